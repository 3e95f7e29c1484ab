"""Does this series predict that one? The sentence, then the picture, the table and the detail."""

from functools import partial

import streamlit as st

from xdlasso.dashboard import answer, compare, export, opening, question, shell
from xdlasso.dashboard.details import details
from xdlasso.report.answer_document import answer_document

with shell.page():
    question.sidebar()
    question.presets()
    answer.title()
    with (toolbar := st.container(horizontal=True, gap="xsmall")):
        opening.uploader()  # before the answer, so that it is there when the question is refused
    if result := answer.current_result():
        with toolbar:
            export.menu("answer", partial(answer_document, result))
            compare.pin_button(result)
        answer.verdict(result)
        answer.estimates(result)
        answer.series(result)
        details(result)
