"""ADF statistics of random walks rebuilt by the autoregressive wild bootstrap."""

import math
from functools import partial

import numpy as np

from xdlasso._compile import compiled
from xdlasso._roots import cube_root
from xdlasso._types import Floats
from xdlasso.diagnostics.series import detrended
from xdlasso.diagnostics.unit_root import last_t_statistics


def wild_weights(generator: np.random.Generator, draws: int, periods: int) -> Floats:
    """One row a draw: a Gaussian AR(1) with unit variance whose correlation falls to 0.01 in 1.75·T^(1/3).

    The rule is the default of the R package bootUR (Smeekes and Wilms), after Smeekes and Urbain (2014).
    """
    root = 0.01 ** (1 / (1.75 * periods ** (1 / 3)))
    weights = generator.standard_normal((periods, draws))
    weights[1:] *= math.sqrt(1 - root**2)
    for t in range(1, periods):
        weights[t] += root * weights[t - 1]
    return np.ascontiguousarray(weights.T)


def shocks(x: Floats, trend: bool) -> Floats:
    """The residuals of a first-order autoregression: stationary whether or not ``x`` has a unit root."""
    level = detrended(x, trend)
    before, after = level[:-1] - level[:-1].mean(), level[1:] - level[1:].mean()
    return after - (before @ after) / (before @ before) * before


def wild_adf_statistics(innovations: Floats, weights: Floats, trend: bool) -> Floats:
    """For each row of ``weights``, the ADF statistic of the walk from 0 with steps weight × innovation."""
    lags, fixed = cube_root(len(innovations) + 1), 1 + trend
    rows, terms = len(innovations) - lags, fixed + lags + 2
    design = np.zeros((fixed + 1, rows))
    design[:fixed] = np.linspace(-1, 1, rows) ** np.arange(fixed)[:, None]
    # Draws come last in memory, so that elimination runs along them.
    grams = np.zeros((terms, terms, len(weights)))
    _fill_grams(weights * innovations, design, grams, np.empty((lags + 1, lags + 1)))
    return last_t_statistics(grams.transpose(2, 0, 1), rows)


@partial(compiled, fastmath={"reassoc", "contract"})
def _dot(a: Floats, b: Floats) -> float:
    """Over the length of ``a``."""
    total = 0.0
    for t in range(len(a)):
        total += a[t] * b[t]
    return total


@compiled
def _fill_grams(steps: Floats, design: Floats, grams: Floats, shifted: Floats) -> None:
    """The upper triangles of the Gram matrices that `adf_statistics` would form for each walk.

    ``design`` holds the deterministic terms, then room for the lagged level. The lagged changes are one
    series at shifts 0…lags − 1, and the outcome is that series at shift ``lags``, so the product of two of
    them follows from the pair one period earlier by adding a term and dropping one.
    """
    fixed, rows, lags = len(design) - 1, design.shape[1], len(shifted) - 1
    level_at = fixed + lags
    for draw in range(len(steps)):
        step, level = steps[draw], 0.0
        for t in range(lags):
            level += step[t]
        for t in range(rows):
            design[fixed, t] = level
            level += step[lags + t]
        for i in range(fixed + 1):
            for j in range(i, fixed + 1):
                product = _dot(design[i], design[j])
                grams[i if i < fixed else level_at, j if j < fixed else level_at, draw] = product
        for b in range(lags + 1):
            column = fixed + b + (b == lags)
            for i in range(fixed):
                grams[i, column, draw] = _dot(design[i], step[b:])
            grams[min(column, level_at), max(column, level_at), draw] = _dot(design[fixed], step[b:])
            shifted[0, b] = _dot(step[:rows], step[b:])
            for a in range(1, b + 1):
                edges = step[rows + a - 1] * step[rows + b - 1] - step[a - 1] * step[b - 1]
                shifted[a, b] = shifted[a - 1, b - 1] + edges
            for a in range(b + 1):
                grams[fixed + a + (a == lags), column, draw] = shifted[a, b]
