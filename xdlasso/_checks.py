"""Checks on single arguments, each returning the value in its plain Python type."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from xdlasso.errors import XDlassoError


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise XDlassoError(f"{name} cannot be {value!r}. Use one of: {', '.join(options)}.")
    return value


def number(name: str, value: object, above: float = -math.inf, below: float = math.inf) -> float:
    """A finite number strictly between the bounds."""
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if above < float(value) < below:
                return float(value)
        except OverflowError:
            pass
    bounds = [f"{side} {at:g}" for side, at in (("above", above), ("below", below)) if math.isfinite(at)]
    wanted = f"a number {' and '.join(bounds)}" if bounds else "a finite number"
    raise XDlassoError(f"{name} cannot be {value!r}. Use {wanted}.")


def whole(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise XDlassoError(f"{name} cannot be {value!r}. Use a whole number from {least:,} to {most:,}.")


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise XDlassoError(f"{name} cannot be {value!r}. Use text.")
    return value


def settle(frozen: object, **values: object) -> None:
    """Store checked values in a frozen dataclass, from its ``__post_init__``."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
