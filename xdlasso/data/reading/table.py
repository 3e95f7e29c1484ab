"""From a grid of cells to dated series: the order in which the reader's decisions are made."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xdlasso._types import Ints
from xdlasso._words import counted, listed
from xdlasso.data.reading import labels
from xdlasso.data.reading.alignment import check_alignment
from xdlasso.data.reading.cells import NUMBER, TEXT
from xdlasso.data.reading.date_column import DateColumn
from xdlasso.data.reading.date_forms import SERIALS
from xdlasso.data.reading.extent import NO_NUMBERS, data_rows
from xdlasso.data.reading.grid import Grid
from xdlasso.data.reading.header import Header, distinct_names, is_counter, read_header
from xdlasso.data.reading.options import NONE, AmbiguousFileError, Options, quoted
from xdlasso.data.reading.order import check_distinct_days, in_order, one_row_each
from xdlasso.data.reading.periods import Calendar, build_calendar, counts_from_elsewhere
from xdlasso.data.reading.reshape import series_keys, widened
from xdlasso.data.reading.source import Opened
from xdlasso.data.reading.values import Body
from xdlasso.errors import XDlassoError


@dataclass
class Table:
    """The series, with the grid column of each where it has one, and the options that were decided."""

    data: pd.DataFrame
    header: Header
    origins: dict[str, int] = field(default_factory=dict)
    decided: dict[str, str | int | None] = field(default_factory=dict)


def read_table(
    grid: Grid, dates: DateColumn | None, opened: Opened, options: Options, notes: list[str]
) -> Table:
    if opened.frame is not None and dates is None:
        rows = np.arange(1, grid.height)
    else:
        rows = data_rows(grid, dates, options.header_row, notes)
    if not grid.numbers[rows].any():
        raise XDlassoError(NO_NUMBERS)
    header = read_header(grid, rows, dates, options.header_row, notes)
    check_alignment(grid, rows, header, opened, notes)
    calendar, texts = None, [""]
    if dates:
        texts = [
            " ".join(parts) for parts in zip(*(_texts(grid, rows, at) for at in dates.columns), strict=True)
        ]
        calendar = _calendar(dates, texts, rows, header, options, notes)
        rows = rows[calendar.kept]
    else:
        _check_undated(grid, rows, header, options, notes)
    columns = _other_columns(grid, rows, dates, calendar, header, notes)
    keys = _keys(grid, rows, columns, calendar, header) if calendar else []
    columns = [column for column in columns if column not in keys]
    spare = []
    if keys and (chosen := [at for at in columns if labels.is_a(labels.VALUE, header.names[at])]):
        columns, spare = (
            chosen,
            [header.names[at] or f"column {at + 1}" for at in columns if at not in chosen],
        )
    body = Body(grid, rows, columns, distinct_names(header.names, columns, []), options, notes)
    numeric = body.numeric()
    _note_left_out(body, numeric, notes)
    decimal = body.settle_decimal(opened.delimiter, bool(re.match(r"\d\d?\.\d\d?\.", texts[0])))
    missing = (
        options.missing if header.codes and not options.missing else body.blank_sentinels(header.preamble)
    )
    columns = [column for column, keep in zip(columns, numeric, strict=True) if keep]
    values = body.values if numeric.all() else body.values[:, numeric]
    names = distinct_names(header.names, columns, notes)
    if calendar is None:
        data = pd.DataFrame(values, pd.RangeIndex(1, len(rows) + 1, name="row"), names, copy=False)
    elif keys:
        owners = [" ".join(parts) for parts in zip(*(_texts(grid, rows, at) for at in keys), strict=True)]
        data = widened(calendar.periods, owners, values, names, rows, notes)
        by = listed([quoted(header.names[at] or f"column {at + 1}") for at in keys])
        without = f" Left out: {listed(spare)}." if spare else ""
        notes.append(f"The file is in long format: {by} names {counted(data.shape[1], 'series')}.{without}")
    else:
        check_distinct_days(calendar.periods, calendar.days, rows, calendar.frequency)
        kept = one_row_each(calendar.periods.asi8, calendar.periods, values, rows, notes)
        data = pd.DataFrame(values if kept.all() else values[kept], calendar.periods[kept], names, copy=False)
    if calendar:
        data = in_order(data, calendar.frequency, options.frequency is not None, notes)
    decided = {
        "decimal": decimal,
        "header_row": 0 if header.row is None else header.row + 1,
        "date_column": _column_option(header, dates.columns[0]) if dates else NONE,
        "date_order": calendar.order if calendar else None,
        "frequency": calendar.frequency if calendar else None,
        "missing": missing,
    }
    return Table(data, header, {} if keys else dict(zip(names, columns, strict=True)), decided)


def _texts(grid: Grid, rows: Ints, column: int) -> list[str]:
    texts = grid.column(column)
    return [texts[row] for row in rows.tolist()]


def _column_option(header: Header, column: int) -> str | int:
    name = header.names[column]
    findable = name not in ("", NONE) and header.names.count(name) == 1 and not header.shifted
    return name if findable and " " not in name else column + 1


def _calendar(
    dates: DateColumn, texts: list[str], rows: Ints, header: Header, options: Options, notes: list[str]
) -> Calendar:
    stamps = [stamp for row in rows.tolist() if (stamp := dates.stamps[row])]
    calendar = build_calendar(stamps, texts, rows, options, notes)
    names = [quoted(header.names[at]) if header.names[at] else f"column {at + 1}" for at in dates.columns]
    if dates.form == SERIALS and counts_from_elsewhere(calendar.days):
        raise XDlassoError(
            f"The numbers in {names[0]}, such as {texts[0]}, count days, but not from Excel's first day. "
            "Format them as dates in the program that wrote them."
        )
    if len(names) > 1:
        notes.append(f"Dates were put together from {listed(names)}.")
    elif dates.form and not (
        dates.form[:4] in ("yyyy", "year") and " " not in dates.form and _is_time(header, dates)
    ):
        notes.append(f"The numbers in {names[0]} were read as dates: {dates.form}.")
    return calendar


def _is_time(header: Header, dates: DateColumn) -> bool:
    return labels.is_a(labels.TIME, header.names[dates.columns[0]])


def _check_undated(grid: Grid, rows: Ints, header: Header, options: Options, notes: list[str]) -> None:
    """Dates in an unknown form must not pass for no dates, since the rows may be in any order."""
    if options.date_column is None:
        edge = int(np.argmax(grid.kinds[rows].any(axis=0)))
        for column, name in enumerate(header.names):
            named = any(labels.is_a(words, name) for words in (labels.DATE, labels.YEAR, labels.MONTH))
            if not named and column != edge:
                continue
            texts = [grid.cell(row, column) for row in rows[:50]]
            wordy = (grid.kinds[rows, column] == TEXT).mean() > 0.5
            alike = wordy and all(labels.resembles_date(text) and text[0].isdigit() for text in texts)
            alike |= wordy and all(re.search(r"(?<!\d)(1[89]|20)\d\d(?!\d)", text) for text in texts)
            values = grid.values[rows, column]
            if (named or alike) and any(texts) and not (is_counter(values) and values[0] <= 1):
                raise AmbiguousFileError(
                    f"{quoted(next(filter(None, texts)))} in {quoted(name or f'column {column + 1}')} is "
                    "not a date in a known form. Write dates as 1960-01-31, 1960-01, 1960Q1 or 1960, or "
                    "read the rows in their order, without dates.",
                    "date_column",
                    [NONE],
                )
    if options.frequency is not None:
        raise XDlassoError(f"Without dates the data cannot be {options.frequency}. Add a column of dates.")
    notes.append("No dates were read: rows are taken to be consecutive periods, oldest first.")


def _other_columns(
    grid: Grid,
    rows: Ints,
    dates: DateColumn | None,
    calendar: Calendar | None,
    header: Header,
    notes: list[str],
) -> list[int]:
    """The columns that are left without the dates, row numbers and parts of the date."""
    used = grid.kinds[rows].any(axis=0)
    columns = [at for at, name in enumerate(header.names) if used[at] or name]
    columns = [at for at in columns if not dates or at not in dates.columns]
    spare = []
    for at in columns[:2]:
        if at <= (dates.columns[0] if dates else columns[0]) and header.row is not None and len(columns) > 1:
            values, name = grid.values[rows, at], header.names[at]
            unnamed = not name or name.startswith("Unnamed: ")
            shuffled = unnamed and dates and (values % 1 == 0).all() and len(set(values)) == len(values)
            if shuffled or (
                labels.is_a(labels.COUNTER, name) and is_counter(values) and (unnamed or values.min() <= 2)
            ):
                spare.append(at)
                if not dates and values[0] > values[-1]:
                    notes.append(
                        "The row numbers run backwards: if the newest row is first, reverse the file."
                    )
    if calendar and dates:
        parts = {labels.YEAR: "year", labels.MONTH: "month", labels.QUARTER: "quarter", labels.DAY: "day"}
        days = pd.PeriodIndex.from_ordinals(calendar.days, freq="D")
        for at in columns:
            part = next((part for words, part in parts.items() if labels.is_a(words, header.names[at])), None)
            if part and (grid.values[rows, at] == getattr(days, part)).all():
                spare.append(at)
            elif dates.form and np.array_equal(
                grid.values[rows[:9], at], grid.values[rows[:9], dates.columns[0]]
            ):
                spare += [at] * np.array_equal(grid.values[rows, at], grid.values[rows, dates.columns[0]])
    if spare:
        shown = listed([quoted(header.names[at]) if header.names[at] else f"column {at + 1}" for at in spare])
        notes.append(f"Left out as row numbers or parts of the date: {shown}.")
    return [at for at in columns if at not in spare]


def _keys(grid: Grid, rows: Ints, columns: list[int], calendar: Calendar, header: Header) -> list[int]:
    has_value = any(labels.is_a(labels.VALUE, header.names[at]) for at in columns)
    if calendar.periods.is_unique and not has_value:
        return []
    kinds = grid.kinds[rows]
    wordy = (kinds == TEXT).sum(axis=0) > (kinds >= NUMBER).sum(axis=0)
    possible = [at for at in columns if wordy[at] or labels.is_a(labels.KEY, header.names[at])][:30]
    if len(possible) == len(columns):
        possible = [at for at in possible if wordy[at]]
    candidates = {at: _texts(grid, rows, at) for at in possible}
    return series_keys(calendar.periods, candidates, header.names, has_value)


def _note_left_out(body: Body, numeric: np.ndarray, notes: list[str]) -> None:
    if not numeric.any():
        raise XDlassoError(NO_NUMBERS)
    wordy = (body.kinds == TEXT).any(axis=0)
    for chosen, what in ((~numeric & wordy, "of text"), (~numeric & ~wordy, "with no values")):
        if names := [body.names[at] for at in np.flatnonzero(chosen)]:
            notes.append(f"Left out {counted(len(names), 'column')} {what}: {listed(names)}.")
