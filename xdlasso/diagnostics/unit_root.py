"""The augmented Dickey-Fuller and KPSS tests, in NumPy alone so that they cost no import time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyval

from xdlasso._roots import cube_root
from xdlasso._types import Floats
from xdlasso.diagnostics.hypothesis import HypothesisTest
from xdlasso.diagnostics.series import detrended
from xdlasso.errors import XDlassoError

_COLLINEAR = 1e-12  # a regressor with less than this share of its sum of squares left adds nothing
_BATCH_VALUES = 2**17  # regressors held at once: 1 MB, which stays in the processor's cache

# MacKinnon (1994), Journal of Business & Economic Statistics 12(2), as tabulated in statsmodels: the normal
# quantile of the p-value is a polynomial in the statistic. Keyed by whether the regression has a trend:
# (lowest statistic, where the polynomials meet, highest statistic), left polynomial, right polynomial.
_MACKINNON = {
    False: ((-18.83, -1.61, 2.74), (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)),
    True: ((-16.18, -2.89, 0.7), (3.2512, 1.6047, 0.049588), (2.5261, 0.61654, -0.37956, -0.060285)),
}
# Kwiatkowski, Phillips, Schmidt and Shin (1992), Journal of Econometrics 54, Table 1.
_KPSS_LEVELS = (0.10, 0.05, 0.025, 0.01)
_KPSS_CRITICAL = {False: (0.347, 0.463, 0.574, 0.739), True: (0.119, 0.146, 0.176, 0.216)}


@dataclass(frozen=True)
class AdfTest(HypothesisTest):
    lags: int


@dataclass(frozen=True)
class KpssTest(HypothesisTest):
    """Its table runs from 0.01 to 0.10. ``bound`` is ``"<"`` or ``">"`` where p lies beyond, else empty."""

    lags: int
    bound: str

    @property
    def p_text(self) -> str:
        return f"p {self.bound} {self.p_value:.2f}" if self.bound else super().p_text


def adf(x: Floats, *, trend: bool = True) -> AdfTest:
    """The ADF test with a constant, a trend if asked, and ⌊n^(1/3)⌋ lagged changes."""
    statistic = float(adf_statistics(x[:, None], trend=trend)[0])
    if math.isnan(statistic):
        raise _no_noise("ADF")
    null = "the series has a unit root"
    return AdfTest("ADF test", null, statistic, mackinnon_p(statistic, trend=trend), cube_root(len(x)))


def adf_statistics(matrix: Floats, *, trend: bool = True) -> Floats:
    """The t-statistic of each column's lagged level, or NaN where its regression is degenerate."""
    n, columns = matrix.shape
    lags, fixed = cube_root(n), 1 + trend
    rows, terms = n - 1 - lags, fixed + lags + 2
    batch = max(1, _BATCH_VALUES // (rows * terms))
    # For each series: the constant and trend, the lagged changes, the lagged level, and last the change.
    design = np.empty((min(batch, columns), terms, rows))
    design[:, :fixed] = np.linspace(-1, 1, rows) ** np.arange(fixed)[:, None]
    grams = np.empty((columns, terms, terms))
    for first in range(0, columns, batch):
        levels = detrended(np.ascontiguousarray(matrix[:, first : first + batch].T), trend)
        changes, part = sliding_window_view(np.diff(levels), rows, axis=1), design[: len(levels)]
        part[:, fixed:-2], part[:, -2], part[:, -1] = changes[:, :-1], levels[:, lags:-1], changes[:, -1]
        np.matmul(part, part.transpose(0, 2, 1), out=grams[first : first + batch])
    return last_t_statistics(grams, rows)


def last_t_statistics(grams: Floats, rows: int) -> Floats:
    """The last regressor's t-statistic, from Gram matrices that end with the outcome. Overwrites them."""
    terms = grams.shape[1]
    floor = _COLLINEAR * np.diagonal(grams, axis1=1, axis2=2)
    for j in range(terms):
        pivot = grams[:, j, j]
        grams[:, j, j:] /= np.sqrt(np.where(pivot > floor[:, j], pivot, np.nan))[:, None]
        row = grams[:, j, j + 1 :]
        grams[:, j + 1 :, j + 1 :] -= row[:, :, None] * row[:, None, :]
    return grams[:, -2, -1] / grams[:, -1, -1] * math.sqrt(rows - terms + 1)


def mackinnon_p(statistic: float, *, trend: bool = True) -> float:
    """The asymptotic p-value of an ADF statistic. NaN stays NaN."""
    (lowest, middle, highest), left, right = _MACKINNON[trend]
    if statistic < lowest or statistic > highest:
        return float(statistic > highest)
    return math.erfc(-polyval(statistic, left if statistic <= middle else right) / math.sqrt(2)) / 2


def kpss(x: Floats, *, trend: bool = True) -> KpssTest:
    """The KPSS test, with the Bartlett bandwidth of Hobijn, Franses and Ooms (1998)."""
    n, residuals = len(x), detrended(x, trend)
    if np.isnan(residuals[0]):
        raise _no_noise("KPSS")
    pilot = lag_products(residuals, int(n ** (2 / 9)))
    moment, total = 2 * abs(np.arange(len(pilot)) @ pilot), abs(2 * pilot.sum() - pilot[0])
    lags = int(min(1.1447 * (n * (moment / total) ** 2) ** (1 / 3), n - 1)) if total else n - 1
    products = lag_products(residuals, lags)
    long_run = 2 * products @ (1 - np.arange(lags + 1) / (lags + 1)) - products[0]
    statistic = float(np.square(residuals.cumsum()).sum() / (n * long_run))
    critical = _KPSS_CRITICAL[trend]
    p_value = float(np.interp(statistic, critical, _KPSS_LEVELS))
    bound = ">" if statistic < critical[0] else "<" if statistic > critical[-1] else ""
    null = f"the series is stationary around {'a straight line' if trend else 'its mean'}"
    return KpssTest("KPSS test", null, statistic, p_value, lags, bound)


def lag_products(x: Floats, lags: int) -> Floats:
    """Σ xₜxₜ₊ₕ for h = 0…lags."""
    return np.correlate(np.concatenate([x, np.zeros(lags)]), x, "valid")


def _no_noise(test: str) -> XDlassoError:
    return XDlassoError(
        f"The {test} test is undefined for this series, which follows an exact pattern such as a trend or "
        "a seasonal dummy, or moves only at one end. Use another series or period."
    )
