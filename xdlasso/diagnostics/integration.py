"""Each series' order of integration, by the bootstrap sequential quantile test of Smeekes (2015)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xdlasso._checks import number, whole
from xdlasso._types import Floats, Progress
from xdlasso.diagnostics.hypothesis import HypothesisTest
from xdlasso.diagnostics.series import as_floats, longest_run, random_generator, require_length
from xdlasso.diagnostics.unit_root import adf_statistics
from xdlasso.diagnostics.wild_adf import shocks, wild_adf_statistics, wild_weights
from xdlasso.errors import XDlassoError

LEAST_OBSERVATIONS = 30
_BLOCKS = 20  # each step takes 5% of the series


@dataclass(frozen=True)
class QuantileTest(HypothesisTest):
    """One step of the sequence. If it rejects, the ``columns`` of its block are taken as stationary."""

    columns: tuple[int, ...]


@dataclass(frozen=True)
class IntegrationOrders:
    """``orders``, ``observations`` and ``notes`` have one entry for each column.

    An order is 0, 1 or 2, or ``None`` for a column that could not be tested. A note says why, or that only
    part of the column was used, and is otherwise empty.
    """

    orders: tuple[int | None, ...]
    observations: tuple[int, ...]
    notes: tuple[str, ...]
    steps_on_changes: tuple[QuantileTest, ...]
    steps_on_levels: tuple[QuantileTest, ...]
    level: float
    draws: int

    def summary(self) -> str:
        counts = [f"{self.orders.count(order):,} I({order})" for order in (0, 1, 2)]
        if untested := self.orders.count(None):
            counts.append(f"{untested:,} not tested")
        return (
            f"Bootstrap sequential quantile test at {100 * self.level:g}%, {self.draws:,} draws: "
            f"{', '.join(counts)}."
        )


@dataclass(frozen=True, eq=False)
class _Series:
    """A column's levels or changes, from row ``start`` of the panel, and their ADF statistic."""

    column: int
    start: int
    values: Floats
    trend: bool
    statistic: float


def integration_orders(
    levels: ArrayLike,
    *,
    level: float = 0.05,
    draws: int = 499,
    seed: int | np.random.Generator = 0,
    progress: Progress | None = None,
) -> IntegrationOrders:
    """Classify each column as I(0), I(1) or I(2). Take logs first where they are wanted.

    Changes are tested first, around a constant: a column that keeps its unit root there is I(2). The others'
    levels are then tested around a trend. A column with missing values is tested on its longest unbroken
    stretch. Columns are ranked against each other, so one's order can depend on which others are given.
    """
    test = "Testing orders of integration"
    panel = as_floats(levels, test, 2)
    require_length(len(panel), LEAST_OBSERVATIONS, test)
    level, draws = number("level", level, 0, 1), whole("draws", draws, 1, 100_000)
    if 1 / (draws + 1) > level:
        raise XDlassoError(
            f"{draws:,} draws can never reject at level {level:g}. "
            f"Use at least {np.ceil(1 / level) - 1:,.0f} draws."
        )
    weights = wild_weights(random_generator(seed), draws, len(panel))

    runs = [longest_run(column) for column in panel.T]
    notes, changes, undifferenced = [], [], {}
    for column, run in enumerate(runs):
        note, pair = _prepare(column, panel[:, column], run)
        notes.append(note)
        if pair:
            changes.append(pair[0])
            undifferenced[column] = pair[1]

    done, total = 0, 2 * len(changes)

    def advance(count: int = 1) -> None:
        nonlocal done
        done += count
        if progress and count:
            progress(done, total)

    at_most_one, steps_on_changes = _sequence(changes, "changes", weights, level, advance)
    advance(len(changes) - len(at_most_one))
    candidates = [undifferenced[column] for column in at_most_one]
    stationary, steps_on_levels = _sequence(candidates, "levels", weights, level, advance)
    orders = dict.fromkeys(undifferenced, 2) | dict.fromkeys(at_most_one, 1) | dict.fromkeys(stationary, 0)
    return IntegrationOrders(
        orders=tuple(orders.get(column) for column in range(len(runs))),
        observations=tuple(run.stop - run.start for run in runs),
        notes=tuple(notes),
        steps_on_changes=steps_on_changes,
        steps_on_levels=steps_on_levels,
        level=level,
        draws=draws,
    )


def _prepare(column: int, values: Floats, run: slice) -> tuple[str, tuple[_Series, _Series] | None]:
    """A column's note, and its changes and levels if they can be tested."""
    x, observed = values[run], int(np.isfinite(values).sum())
    if len(x) < LEAST_OBSERVATIONS:
        return f"Not tested: it has {len(x)} observations in a row and needs {LEAST_OBSERVATIONS}.", None
    changes, levels = (
        _Series(column, start, part, trend, float(adf_statistics(part[:, None], trend=trend)[0]))
        for start, part, trend in ((run.start + 1, np.diff(x), False), (run.start, x, True))
    )
    if math.isnan(changes.statistic + levels.statistic):
        return "Not tested: it is constant or follows an exact pattern, such as a trend.", None
    partial = f"Tested on its longest unbroken stretch, {len(x):,} of {observed:,} observations."
    return partial if len(x) < observed else "", (changes, levels)


def _sequence(
    series: list[_Series], subject: str, weights: Floats, level: float, advance: Callable[[], None]
) -> tuple[list[int], tuple[QuantileTest, ...]]:
    """The columns whose unit root is rejected, and the steps taken."""
    ranked = sorted(series, key=lambda one: one.statistic)
    simulated = np.empty((len(weights), len(ranked)))
    for place, one in enumerate(ranked):
        # Every series takes the same weight on the same date, which keeps the dependence between them.
        own = weights[:, one.start + 1 : one.start + len(one.values)]
        simulated[:, place] = wild_adf_statistics(shocks(one.values, one.trend), own, one.trend)
        advance()
    steps, rejected = [], 0
    for end in sorted(
        {(block * len(ranked) + _BLOCKS // 2) // _BLOCKS for block in range(_BLOCKS + 1)} - {0}
    ):
        order = end - rejected - 1
        rivals = np.partition(simulated[:, rejected:], order, axis=1)[:, order]
        statistic = ranked[end - 1].statistic
        p_value = (1 + int(np.count_nonzero(rivals <= statistic))) / (1 + len(rivals))
        null = f"{rejected} of the {len(ranked)} series have stationary {subject}, rather than {end} or more"
        block = tuple(one.column for one in ranked[rejected:end])
        steps.append(QuantileTest("Sequential quantile test", null, statistic, p_value, block))
        if p_value > level:
            break
        rejected = end
    return [one.column for one in ranked[:rejected]], tuple(steps)
