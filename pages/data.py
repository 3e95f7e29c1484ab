"""Load, fetch, inspect and combine data."""

import streamlit as st

from xdlasso.dashboard import shell, state
from xdlasso.dashboard.show import md

with shell.page():
    st.title("Data", anchor=False)
    st.markdown(md(state.panel().describe()))
