"""Which of all the series predict the outcome?"""

import streamlit as st

from xdlasso.dashboard import question, screen, shell, state
from xdlasso.dashboard.show import md
from xdlasso.report.screen import screen_title

with shell.page():
    question.sidebar()
    st.title(md(screen_title(state.study(), state.panel())), anchor=False)
    st.caption("Each control and predictor in the sidebar is tested in turn, with all the others held fixed.")
    period, adjustment = screen.choices()
    if found := screen.current_screen(period):
        screen.finding(found, adjustment)
        screen.ranking(found, adjustment)
