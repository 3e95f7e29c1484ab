"""Load, fetch, inspect and combine data."""

import streamlit as st

from xdlasso.dashboard import shell
from xdlasso.dashboard.data import overview

with shell.page():
    st.title("Data", anchor=False)
    overview.summary()
    overview.tabs()
