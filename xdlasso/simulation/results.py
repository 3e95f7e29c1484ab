"""Size, coverage, bias and interval length of a run, each with its Monte Carlo standard error."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xdlasso._types import Floats
from xdlasso.errors import XDlassoError
from xdlasso.inference.estimates import critical_value
from xdlasso.simulation.experiment import COEFFICIENTS, ORACLES, Experiment
from xdlasso.simulation.replicate import result_columns

DESIGN_COLUMNS = ["design", "innovations", "errors", "se", "n", "px", "pz"]
CELL_COLUMNS = [*DESIGN_COLUMNS, "hypothesis", "method", "tuning"]
TABLE_COLUMNS = [*CELL_COLUMNS, "size", "length"]
_MEASURES = ("size", "length", "coverage", "bias", "median_bias")
DETAIL_COLUMNS = ["reps", "size_se", "length_se", *(m + end for m in _MEASURES[2:] for end in ("", "_se"))]

Measure = tuple[float, float]  # a value and its standard error


@dataclass(frozen=True, eq=False)
class Results:
    """A fixed number of replications. Every array has one value for each, in order."""

    experiment: Experiment
    rows: Floats

    @property
    def reps(self) -> int:
        return len(self.rows)

    def estimates(self, coefficient: str, method: str) -> Floats:
        return self._column(coefficient, method, "estimate")

    def std_errors(self, coefficient: str, method: str) -> Floats:
        return self._column(coefficient, method, "std_error")

    def t_statistics(self, coefficient: str, method: str, *, centred: bool = False) -> Floats:
        """Against the null of zero, or ``centred`` on the true coefficient."""
        estimates = self.estimates(coefficient, method)
        centre = getattr(self.experiment, coefficient) if centred else 0.0
        return (estimates - centre) / self.std_errors(coefficient, method)

    def replications(self) -> pd.DataFrame:
        """Everything stored, one row a replication."""
        frame = pd.DataFrame(self.rows, columns=result_columns(self.experiment), copy=True)
        return frame.rename_axis("replication")

    def summary(self) -> pd.DataFrame:
        """One row for each hypothesis and method: `TABLE_COLUMNS`, then `DETAIL_COLUMNS`.

        ``size`` is the share of replications that reject a zero null, so it is power where the null is
        false. ``length`` is the intervals' median. Each ``_se`` is a Monte Carlo standard error.
        """
        rows = []
        for cell in cell_labels(self.experiment):
            row = cell | {"reps": self.reps}
            for name, (value, error) in self._measures(str(cell["hypothesis"]), str(cell["method"])).items():
                row |= {name: value, f"{name}_se": error}
            rows.append(row)
        return pd.DataFrame(rows, columns=[*TABLE_COLUMNS, *DETAIL_COLUMNS])

    def _measures(self, hypothesis: str, method: str) -> dict[str, Measure]:
        level = self.experiment.level
        if hypothesis not in COEFFICIENTS:
            # Rounded, so that a bootstrap p-value of exactly 0.05 is not below 1 − 0.95.
            return {"size": share(self._column(hypothesis, method, "p_value") < round(1 - level, 15))}
        estimates = self.estimates(hypothesis, method)
        margins = critical_value(level) * self.std_errors(hypothesis, method)
        misses = estimates - getattr(self.experiment, hypothesis)
        return {
            "size": share(np.abs(estimates) > margins),
            "length": median(2 * margins),
            "coverage": share(np.abs(misses) <= margins),
            "bias": mean(misses),
            "median_bias": median(misses),
        }

    def _column(self, hypothesis: str, method: str, quantity: str) -> Floats:
        columns, name = result_columns(self.experiment), f"{hypothesis}/{method}/{quantity}"
        if name not in columns:
            raise XDlassoError(f"This run has no {name}. It holds: {', '.join(columns)}.")
        return self.rows[:, columns.index(name)]


def cell_labels(experiment: Experiment) -> list[dict[str, object]]:
    """`CELL_COLUMNS` for each hypothesis and method. The oracles have no tuning."""
    design = {name: getattr(experiment, name) for name in DESIGN_COLUMNS}
    return [
        design
        | {"hypothesis": each, "method": method, "tuning": "" if method in ORACLES else experiment.tuning}
        for each, method in experiment.cells
    ]


def share(events: np.ndarray) -> Measure:
    if not len(events):
        return math.nan, math.nan
    rate = float(events.mean())
    return rate, math.sqrt(rate * (1 - rate) / len(events)) if len(events) > 1 else math.nan


def mean(values: Floats) -> Measure:
    if len(values) < 2:
        return float(values[0]) if len(values) else math.nan, math.nan
    return float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values))


def median(values: Floats) -> Measure:
    """The error is read off the order statistics two binomial standard errors either side."""
    if len(values) < 2:
        return mean(values)
    reach = min(1 / math.sqrt(len(values)), 0.5)
    low, middle, high = np.quantile(values, [0.5 - reach, 0.5, 0.5 + reach])
    return float(middle), float(high - low) / (4 * reach * math.sqrt(len(values)))
