"""Which columns may be series, and which number the rows, repeat the date or name each row's series."""

import re

import numpy as np

from xdlasso._types import Ints
from xdlasso._words import listed
from xdlasso.data.reading import labels
from xdlasso.data.reading.cells import NUMBER, TEXT
from xdlasso.data.reading.date_column import DateColumn
from xdlasso.data.reading.dates import Calendar
from xdlasso.data.reading.grid import Grid
from xdlasso.data.reading.header import Header, is_counter
from xdlasso.data.reading.options import NONE, AmbiguousFileError, Options, quoted
from xdlasso.data.reading.periods import as_periods
from xdlasso.data.reading.reshape import series_keys
from xdlasso.errors import XDlassoError

_PARTS = {"year": labels.YEAR, "month": labels.MONTH, "quarter": labels.QUARTER, "day": labels.DAY}
_A_YEAR = re.compile(r"(?<!\d)(1[89]|20)\d\d(?!\d)")


def choose_columns(
    grid: Grid,
    rows: Ints,
    dates: DateColumn | None,
    calendar: Calendar | None,
    header: Header,
    notes: list[str],
) -> tuple[list[int], list[int]]:
    """The columns of values and, in long format, those that name the series."""
    used = grid.kinds[rows].max(axis=0)
    columns = [at for at, name in enumerate(header.names) if used[at] or name]
    columns = [at for at in columns if not dates or at not in dates.columns]
    spare = _row_numbers(grid, rows, dates, header, columns[0], notes) if len(columns) > 1 else []
    if dates and calendar:
        spare += [
            at for at in columns if at not in spare and _repeats_date(grid, rows, dates, calendar, header, at)
        ]
    if spare:
        notes.append(
            f"Left out as row numbers or parts of the date: {listed(list(map(header.title, spare)))}."
        )
    columns = [at for at in columns if at not in spare]
    chosen = [at for at in columns if labels.is_a(labels.VALUE, header.names[at])]
    keys = _keys(grid, rows, columns, calendar, header, bool(chosen))
    columns = [at for at in columns if at not in keys]
    if keys and chosen and (others := [header.title(at) for at in columns if at not in chosen]):
        notes.append(f"The values are in {header.title(chosen[0])}; left out {listed(others)}.")
        columns = chosen
    return columns, keys


def check_undated(grid: Grid, rows: Ints, header: Header, options: Options, notes: list[str]) -> None:
    """Dates in an unknown form must not pass for no dates, since the rows may be in any order."""
    edge = int(np.argmax(grid.kinds[rows].any(axis=0)))
    for column, name in enumerate(header.names if options.date_column is None else ()):
        named = any(labels.is_a(words, name) for words in (labels.DATE, labels.YEAR, labels.MONTH))
        if not named and column != edge:
            continue
        texts, values = [grid.cell(row, column) for row in rows[:50]], grid.values[rows, column]
        wordy = (grid.kinds[rows, column] == TEXT).mean() > 0.5
        alike = wordy and all(
            _A_YEAR.search(text) or (labels.resembles_date(text) and text[0].isdigit()) for text in texts
        )
        if (named or alike) and any(texts) and not (is_counter(values) and values[0] <= 1):
            raise AmbiguousFileError(
                f"{quoted(next(filter(None, texts)))} in {header.title(column)} is not a date in a known "
                "form. Write dates as 1960-01-31, 1960-01, 1960Q1 or 1960, or read the rows in their "
                "order, without dates.",
                "date_column",
                [NONE],
            )
    if options.frequency is not None:
        raise XDlassoError(f"Without dates the data cannot be {options.frequency}. Add a column of dates.")
    notes.append("No dates were read: rows are taken to be consecutive periods, oldest first.")


def _row_numbers(
    grid: Grid, rows: Ints, dates: DateColumn | None, header: Header, column: int, notes: list[str]
) -> list[int]:
    """The first column, if it only numbers the rows as pandas and R do."""
    if header.row is None or (dates and column > dates.columns[0]):
        return []
    values, name = grid.values[rows, column], header.names[column]
    unnamed = not name or name.startswith("Unnamed: ")
    if unnamed and (values % 1 == 0).all() and len(np.unique(values)) == len(values):
        if dates:
            return [column]
        if (np.diff(values) > 0).all() and not is_counter(values):
            notes.append("The row numbers skip, so rows may have been deleted and a lag may be too long.")
            return [column]
    if not (labels.is_a(labels.COUNTER, name) and is_counter(values) and (unnamed or values.min() <= 2)):
        return []
    if not dates and values[0] > values[-1]:
        notes.append("The row numbers run backwards: if the newest row is first, reverse the file.")
    return [column]


def _repeats_date(
    grid: Grid, rows: Ints, dates: DateColumn, calendar: Calendar, header: Header, column: int
) -> bool:
    main = dates.columns[0]
    if grid.values[rows[0], column] == grid.values[rows[0], main]:
        return bool((grid.values[rows, column] == grid.values[rows, main]).all())
    if not labels.is_a(labels.TIME, header.names[column]):
        return False
    days = as_periods(calendar.days, "daily")
    parts = (part for part, words in _PARTS.items() if labels.is_a(words, header.names[column]))
    return any((grid.values[rows, column] == getattr(days, part)).all() for part in parts)


def _keys(
    grid: Grid, rows: Ints, columns: list[int], calendar: Calendar | None, header: Header, has_value: bool
) -> list[int]:
    if not has_value and (calendar is None or calendar.periods.is_unique):
        return []
    kinds = grid.kinds[rows]
    wordy = (kinds == TEXT).sum(axis=0) > (kinds >= NUMBER).sum(axis=0)
    named = [at for at in columns if labels.is_a(labels.KEY, header.names[at])]
    possible = [at for at in columns if wordy[at] or (at in named and len(columns) > 1)][:30]
    candidates = {at: grid.joined(rows, [at]) for at in possible}
    if calendar:
        return series_keys(calendar.periods, candidates, header.names, has_value)
    for at in named:
        if 1 < len(set(candidates.get(at, ()))) < len(rows):
            raise XDlassoError(
                f"{header.title(at)} names several series, but no dates line them up. Add a column of dates."
            )
    return []
