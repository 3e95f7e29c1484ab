"""The figures printed by Gao, Lee, Mei and Shi, for showing beside simulated ones."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from xdlasso.simulation.experiment import Experiment
from xdlasso.simulation.results import CELL_COLUMNS, Results, cell_labels

PUBLISHED_SOURCE = (
    "Gao, Lee, Mei and Shi, LASSO Inference for High Dimensional Predictive Regressions, "
    "Journal of Econometrics 255 (2026)"
)
PUBLISHED_REPS = 2000
PUBLISHED_INTERCEPT = "none"  # what reproduces the tables, though the paper's text speaks of an intercept
COMPARISON_COLUMNS = ["published_size", "published_length", "size_gap", "length_gap"]

_FIXED_IN_PAPER = ("beta1", "gamma1", "tau", "c_zeta", "local_to_unity", "endogeneity")


def published_cells(experiment: Experiment) -> pd.DataFrame:
    """`CELL_COLUMNS`, ``published_size`` and ``published_length`` of the cells that the paper prints.

    Empty if the design is not one of the paper's. The intercept is not matched: see `PUBLISHED_INTERCEPT`.
    """
    paper = Experiment()
    same = all(getattr(experiment, name) == getattr(paper, name) for name in _FIXED_IN_PAPER)
    printed = _published()
    printed = printed[(printed["level"] == experiment.level) & same].drop(columns="level")
    return pd.DataFrame(cell_labels(experiment)).merge(printed, on=CELL_COLUMNS)


def beside_published(results: Results) -> pd.DataFrame:
    """`Results.summary` with the published figures, missing where there are none, and two gaps.

    ``size_gap`` is ours less theirs, in standard errors of that difference; ``length_gap`` is ours over
    theirs, less one.
    """
    table = results.summary().merge(published_cells(results.experiment), on=CELL_COLUMNS, how="left")
    theirs = table["published_size"]
    table["size_gap"] = (table["size"] - theirs) / np.sqrt(
        table["size_se"] ** 2 + theirs * (1 - theirs) / PUBLISHED_REPS
    )
    table["length_gap"] = table["length"] / table["published_length"] - 1
    return table


@cache
def _published() -> pd.DataFrame:
    tables = []
    for name in "published_size_and_length.csv", "published_variance_ratio.csv":
        with files(__package__).joinpath(name).open("rb") as file:
            tables.append(pd.read_csv(file))
    table = pd.concat(tables, ignore_index=True).fillna({"tuning": "", "level": 0.95})
    return table.rename(columns={"size": "published_size", "length": "published_length"})
