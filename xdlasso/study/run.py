"""Answering a study, period by period."""

from collections.abc import Sequence
from itertools import pairwise

from xdlasso._threads import thread_map
from xdlasso._types import Progress
from xdlasso.data.panel import Panel
from xdlasso.errors import XDlassoError
from xdlasso.study.engine import edited_panel, regression_for
from xdlasso.study.parts import Period
from xdlasso.study.result import Answer, Refusal, StudyResult
from xdlasso.study.sample import Sampler
from xdlasso.study.study import Study


def run_study(study: Study, panel: Panel, progress: Progress | None = None) -> StudyResult:
    """`Study.run` without its warnings; the caller shows ``result.problems``."""
    edited = edited_panel(panel, study.steps)
    sampler = Sampler(study, edited)

    def answer(named: tuple[str, Period]) -> Answer | Refusal:
        name, period = named
        try:
            sample = sampler.cut(period)
            fit = regression_for(sample, study.settings).fit(range(sample.tested), study.settings)
        except XDlassoError as error:
            return Refusal(name, period, str(error))
        return Answer(name, period, sample, fit)

    outcomes = thread_map(
        answer, zip(_distinct_names(study.periods), study.periods, strict=True), progress=progress
    )
    answers = tuple(outcome for outcome in outcomes if isinstance(outcome, Answer))
    refusals = tuple(outcome for outcome in outcomes if isinstance(outcome, Refusal))
    if not answers:
        alike = len({refusal.reason for refusal in refusals}) == 1
        raise XDlassoError(refusals[0].reason if alike else "\n".join(map(str, refusals)))
    controls = sampler.controls
    shortfalls = (text for one in answers for text in sampler.shortfall(one.name, one.sample))
    problems = (*controls.problems, *shortfalls, *map(str, refusals))
    return StudyResult(
        study, panel, edited, answers, refusals, (*controls.notes, *_shared_rows(answers)), problems
    )


def _shared_rows(answers: Sequence[Answer]) -> list[str]:
    """Eras typed in months can meet inside one row of quarterly or annual data."""
    return [
        f"“{one.name}” and “{other.name}” both hold {one.sample.last}."
        for one, other in pairwise(answers)
        if one.sample.last == other.sample.first
    ]


def _distinct_names(periods: Sequence[Period]) -> list[str]:
    names: list[str] = []
    for period in periods:
        name, copy = period.name, 1
        while name in names:
            copy += 1
            name = f"{period.name} ({copy})"
        names.append(name)
    return names
