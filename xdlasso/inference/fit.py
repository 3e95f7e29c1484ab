"""`fit`: the test on arrays or frames that the caller has already aligned."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from xdlasso.errors import XDlassoError
from xdlasso.inference.inputs import as_matrix
from xdlasso.inference.regression import Regression
from xdlasso.inference.result import Fit
from xdlasso.inference.settings import Settings


def fit(
    y: Any,
    W: Any,
    targets: str | int | Iterable[str | int] | None = None,
    *,
    tau: float = 0.5,
    c_zeta: float = 5.0,
    tuning: str = "cv",
    folds: int = 10,
    lam: float | None = None,
    mu: float | None = None,
    intercept: str = "fit",
    se: str = "homoskedastic",
    level: float = 0.95,
    null: float | Sequence[float] = 0.0,
) -> Fit:
    """Test whether the ``targets`` predict ``y`` with the other columns of ``W`` held fixed.

    Args:
        y: The outcome, oldest first, with no missing value.
        W: The regressors, already lagged: row t of ``W`` was known before ``y[t]``. Rows are paired by
            position. `Study` transforms, lags and handles missing values for you.
        targets: Names or positions of the tested columns. May be omitted if ``W`` has one column.
        tau, c_zeta, tuning, folds, lam, mu, intercept, se, level, null: See `Settings`.

    Example:
        >>> import numpy as np, xdlasso
        >>> draws = np.random.default_rng(0).normal(size=(200, 31))
        >>> W = draws[:, 1:].cumsum(axis=0)
        >>> result = xdlasso.fit(0.5 * W[:, 0] + draws[:, 0], W, targets=[0])
        >>> bool(result.wald().p_value < 0.01)
        True
    """
    settings = Settings(
        tau=tau,
        c_zeta=c_zeta,
        tuning=tuning,
        folds=folds,
        lam=lam,
        mu=mu,
        intercept=intercept,
        se=se,
        level=level,
        null=tuple(null) if isinstance(null, Sequence) and not isinstance(null, str) else null,
    )
    outcome, _ = as_matrix("y", y)
    regressors, names = as_matrix("W", W)
    if outcome.shape[1] != 1:
        raise XDlassoError(f"y has {outcome.shape[1]} columns. Give one outcome at a time.")
    if len(outcome) != len(regressors):
        raise XDlassoError(
            f"y has {len(outcome)} rows and W has {len(regressors)}. Cut them to the same rows, "
            "so that row t of W was known before y[t]."
        )
    columns, notes = _positions(targets, names), _alignment_notes(y, W)
    return Regression(outcome[:, 0], regressors, names, intercept=intercept, folds=folds).fit(
        columns, settings, notes
    )


def _positions(targets: Any, names: list[str]) -> list[int]:
    if targets is None and len(names) == 1:
        return [0]
    single = isinstance(targets, str) or not isinstance(targets, Iterable)
    wanted = [] if targets is None else [targets] if single else list(targets)
    if not wanted:
        raise XDlassoError("No predictor is being tested. Pass targets=[...] with names or positions in W.")
    counts, columns = Counter(names), []
    for target in wanted:
        if isinstance(target, str) and counts[target] == 1:
            columns.append(names.index(target))
        elif isinstance(target, str) and counts[target]:
            raise XDlassoError(
                f"W has {counts[target]} columns named {target}. Rename them, or give a position."
            )
        elif (
            isinstance(target, int | np.integer)
            and not isinstance(target, bool)
            and abs(target + 0.5) < len(names)
        ):
            columns.append(int(target) % len(names))
        else:
            raise XDlassoError(
                f"W has no column {target!r}. "
                f"Use a position from 0 to {len(names) - 1} or a name such as {names[0]}."
            )
    if len(set(columns)) < len(columns):
        raise XDlassoError("targets names the same column twice. List each once.")
    return columns


def _alignment_notes(y: Any, W: Any) -> list[str]:
    indexes = [data.index for data in (y, W) if isinstance(data, pd.Series | pd.DataFrame)]
    for index in indexes:
        if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and not index.is_monotonic_increasing:
            raise XDlassoError(
                "The rows are not in time order. Sort y and W oldest first, with .sort_index()."
            )
    if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
        return ["y and W have different indexes; their rows were paired by position."]
    return []
