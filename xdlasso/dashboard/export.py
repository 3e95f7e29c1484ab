"""The menu that takes a page's results away."""

from collections.abc import Callable

import streamlit as st

from xdlasso.report.document import Document
from xdlasso.report.plain import to_csv


def menu(key: str, build: Callable[[], Document]) -> None:
    """Download buttons. ``build`` runs on a click, off the script thread, so it must not use Streamlit."""

    def main_table() -> str:
        return to_csv(next(part.table for part in build().sections if part.table is not None))

    with st.popover("Export", icon=":material/download:", key=f"{key}.export"):
        st.download_button("CSV", main_table, f"xdlasso-{key}.csv", key=f"{key}.export.csv", on_click="ignore")
