"""Checking and preparing the series that the diagnostics test."""

import numpy as np
from numpy.typing import ArrayLike

from xdlasso._checks import whole
from xdlasso._types import Floats
from xdlasso.errors import XDlassoError

_ROUNDING = 1e-13  # variation below this share of a series' size is taken for rounding error


def as_floats(values: ArrayLike, test: str, dimensions: int) -> Floats:
    """An array of floats with this many dimensions. A single series passes for a one-column matrix."""
    try:
        if np.asarray(values).dtype.kind not in "fiubO":
            raise TypeError
        array: Floats = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise XDlassoError(f"{test} needs real numbers. Drop or convert the other values.") from None
    if array.ndim == 1 and dimensions == 2:
        return array[:, None]
    if array.ndim != dimensions:
        wanted = "one series" if dimensions == 1 else "one row a period and one column a series"
        raise XDlassoError(f"{test} cannot use an array of shape {array.shape}. Give {wanted}.")
    return array


def require_length(n: int, least: int, test: str) -> None:
    if n < least:
        raise XDlassoError(f"{test} needs at least {least} observations and has {n}. Use a longer period.")


def complete_series(values: ArrayLike, least: int, test: str) -> Floats:
    """One finite series that varies, divided by its largest size so that no square overflows."""
    x = as_floats(values, test, 1)
    require_length(len(x), least, test)
    if len(missing := np.flatnonzero(~np.isfinite(x))):
        raise XDlassoError(
            f"{test} cannot use missing or infinite values; the series has {len(missing)}, the first in "
            f"row {missing[0]}. Drop or fill them."
        )
    x = x / (np.abs(x).max() or 1.0)
    if np.ptp(x) <= _ROUNDING:
        raise XDlassoError(
            f"{test} needs at least {least} observations that vary, and this series is constant. "
            "Use another series or period."
        )
    return x


def longest_run(x: Floats) -> slice:
    """The longest stretch with no missing or infinite value, and the latest one among equals."""
    edges = np.flatnonzero(np.diff(np.isfinite(x), prepend=False, append=False))
    if not len(edges):
        return slice(0, 0)
    start, stop = max(edges.reshape(-1, 2)[::-1].tolist(), key=lambda run: run[1] - run[0])
    return slice(start, stop)


def detrended(rows: Floats, trend: bool) -> Floats:
    """Each row less its mean, and its straight line if ``trend``, with largest size 1.

    A row that holds a missing value, or of which only rounding error is left, comes back as NaN.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        left = rows / np.abs(rows).max(axis=-1, keepdims=True)
        left -= left.mean(axis=-1, keepdims=True)
        if trend:
            time = np.arange(rows.shape[-1]) - (rows.shape[-1] - 1) / 2
            left -= (left @ time / (time @ time))[..., None] * time
        size = np.abs(left).max(axis=-1, keepdims=True)
        left /= np.where(size > _ROUNDING, size, np.nan)
    return left


def random_generator(seed: int | np.random.Generator) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(whole("seed", seed, 0, 2**64 - 1))
