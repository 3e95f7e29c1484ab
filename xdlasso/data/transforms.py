"""Transformations of one series: FRED-MD's seven codes, the reciprocal and the negative log."""

from dataclasses import dataclass

import numpy as np

from xdlasso._types import Flags, Floats
from xdlasso.errors import XDlassoError


@dataclass(frozen=True)
class Transform:
    """A pointwise ``base`` function followed by some ``differences``."""

    label: str
    wording: str  # how the result is named, with {} for the series
    base: str
    differences: int = 0

    @property
    def reach(self) -> int:
        """How many earlier periods one transformed value reads."""
        return self.differences + (self.base == "growth")

    def undefined(self, levels: Floats) -> Flags:
        """The levels that are present but outside the base function's domain."""
        if self.base in ("log", "neglog"):
            return levels <= 0
        return (levels == 0) & (self.base in ("reciprocal", "growth"))

    def __call__(self, levels: Floats) -> Floats:
        """Transform along the first axis. What cannot be computed is NaN; see `undefined` for why."""
        usable = np.where(self.undefined(levels), np.nan, levels)
        match self.base:
            case "log":
                values = np.log(usable)
            case "neglog":
                values = -np.log(usable)
            case "reciprocal":
                values = 1 / usable
            case "growth":
                values = levels / lag(usable) - 1
            case _:
                values = usable
        for _ in range(self.differences):
            values = values - lag(values)
        return values


# The keys are stored in study files and links.
TRANSFORMS = {
    "level": Transform("Level", "{}", "level"),
    "diff": Transform("Change (Δ)", "change in {}", "level", 1),
    "diff2": Transform("Second difference (Δ²)", "second difference of {}", "level", 2),
    "log": Transform("Log", "log of {}", "log"),
    "dlog": Transform("Growth (Δ log)", "growth of {}", "log", 1),
    "dlog2": Transform("Change in growth (Δ² log)", "change in the growth of {}", "log", 2),
    "dpct": Transform("Change in percent change", "change in the percent change of {}", "growth", 1),
    "reciprocal": Transform("Reciprocal (1/x)", "reciprocal of {}", "reciprocal"),
    "neglog": Transform("Negative log", "negative log of {}", "neglog"),
}
BY_CODE = {1: "level", 2: "diff", 3: "diff2", 4: "log", 5: "dlog", 6: "dlog2", 7: "dpct"}
I2_CODES = frozenset({3, 6, 7})
LOG_CODES = frozenset({4, 5, 6})


def transform_key(name: str | int) -> str:
    """The key in `TRANSFORMS` for a key or a FRED-MD code."""
    key = BY_CODE.get(name) if isinstance(name, int | np.integer) else name
    if isinstance(name, bool) or not isinstance(key, str) or key not in TRANSFORMS:
        raise XDlassoError(
            f"“{name}” is not a transformation. Use a code from 1 to 7 or one of: {', '.join(TRANSFORMS)}."
        )
    return key


def lag(values: Floats, periods: int = 1) -> Floats:
    """The values of ``periods`` rows earlier, NaN where there are none."""
    shifted = np.full(values.shape, np.nan)
    shifted[periods:] = values[: max(len(values) - periods, 0)]
    return shifted
