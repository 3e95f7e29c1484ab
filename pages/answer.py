"""Does this series predict that one? The sentence, then the picture, the table and the detail."""

from xdlasso.dashboard import answer, question, shell
from xdlasso.dashboard.details import details

with shell.page():
    question.sidebar()
    question.presets()
    answer.title()
    if result := answer.current_result():
        answer.verdict(result)
        answer.estimates(result)
        answer.series(result)
        details(result)
