"""Why ordinary tests fail on persistent predictors, in six steps for a projector."""

from xdlasso.dashboard import shell
from xdlasso.dashboard.learn import course

with shell.page():
    course.arrive()
    course.navigation()
    course.lesson()
