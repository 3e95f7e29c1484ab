"""Checks and phrases that the steps share. A step's fields may come from a file or a link."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from xdlasso.data.transforms import BY_CODE
from xdlasso.errors import XDlassoError

_NOT_UNICODE = re.compile("[\ud800-\udfff]")


def check_text(value: object, what: str, *, may_be_blank: bool = False) -> None:
    if not isinstance(value, str) or _NOT_UNICODE.search(value):
        raise XDlassoError(f"{what} must be text, not {value!r:.40}.")
    if not (may_be_blank or value.strip()):
        raise XDlassoError(f"{what} is empty. Type one.")


def check_choice(value: object, choices: Collection[str], what: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise XDlassoError(f"{what} must be one of {', '.join(choices)}, not {value!r:.40}.")


def as_code(value: object, name: str) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value not in BY_CODE:
        raise XDlassoError(f"The code of {name} must be a whole number from 1 to 7, not {value!r:.40}.")
    return int(value)


def as_tuple(value: object, what: str) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise XDlassoError(f"{what} must be a list, not {value!r:.40}.")
    return tuple(value)
