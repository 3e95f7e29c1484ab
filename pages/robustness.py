"""How far the answer moves with each choice behind it."""

import streamlit as st

from xdlasso.dashboard import answer, question, shell, show, state
from xdlasso.dashboard.robustness.frame import choose_subject
from xdlasso.dashboard.robustness.tabs import tabs
from xdlasso.report import naming

with shell.page():
    question.sidebar()
    st.title("How far can the answer be trusted?", anchor=False)
    st.caption(show.md(f"{naming.question(state.panel(), state.study())} Data: {state.panel().describe()}."))
    if result := answer.current_result():
        tabs(choose_subject(result))
