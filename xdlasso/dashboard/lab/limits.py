"""What the dashboard will simulate. The command line takes the rest."""

from collections.abc import Sequence
from functools import cache

from xdlasso.dashboard.lab.jobs import Job
from xdlasso.dashboard.lab.plan import Plan
from xdlasso.simulation import Experiment, estimate_seconds
from xdlasso.simulation.timing import describe_seconds

MAX_MINUTES = 15
MAX_REPS = 20_000
# These keep one replication, which cannot be interrupted, to a few seconds.
MAX_ROWS = 2_000
MAX_COLUMNS = 600
STATED = (
    f"The Lab runs up to {MAX_MINUTES} minutes at a time, {MAX_REPS:,} replications, n = {MAX_ROWS:,} and "
    f"{MAX_COLUMNS:,} regressors."
)


def too_large(experiments: Sequence[Experiment]) -> str:
    if (rows := max(e.n for e in experiments)) > MAX_ROWS:
        return f"n = {rows:,} is too many periods."
    if (columns := max(e.px + e.pz for e in experiments)) > MAX_COLUMNS:
        return f"{columns:,} regressors are too many."
    return ""


def excess(job: Job, target: int) -> str:
    """What is over the limits, or nothing."""
    if problem := too_large([each.runs[0].experiment for each in job.work]):
        return problem
    if target > MAX_REPS:
        return f"{target:,} replications are too many."
    if (seconds := job.seconds(target)) > 60 * MAX_MINUTES:
        return f"This would take {describe_seconds(seconds)}."
    return ""


def is_heavy(job: Job, target: int) -> bool:
    """Whether this is over twice the work of the Lab's default, on any machine."""
    return job.seconds(target) > 2 * _default_seconds()


@cache
def _default_seconds() -> float:
    return estimate_seconds(Plan().experiment, Plan().reps)
