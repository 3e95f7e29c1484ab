"""From a grid of cells to dated series: the order in which the reader's decisions are made."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xdlasso._types import Ints
from xdlasso._words import counted, listed
from xdlasso.data.reading import labels
from xdlasso.data.reading.alignment import check_alignment
from xdlasso.data.reading.columns import check_undated, choose_columns
from xdlasso.data.reading.date_column import DateColumn
from xdlasso.data.reading.date_forms import SERIALS
from xdlasso.data.reading.dates import Calendar, build_calendar
from xdlasso.data.reading.extent import NO_NUMBERS, data_rows, has_official_codes
from xdlasso.data.reading.grid import Grid
from xdlasso.data.reading.header import Header, distinct_names, read_header
from xdlasso.data.reading.options import NONE, Options
from xdlasso.data.reading.order import check_distinct_days, in_order, one_row_each
from xdlasso.data.reading.periods import counts_from_elsewhere
from xdlasso.data.reading.reshape import widened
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
        rows = np.arange(1 + (grid.height > 2 and has_official_codes(grid, 0, 1)), grid.height)
    else:
        rows = data_rows(grid, dates, options.header_row, notes)
    if not grid.numbers[rows].any():
        raise XDlassoError(NO_NUMBERS)
    header = read_header(grid, rows, dates, options.header_row, notes)
    check_alignment(grid, rows, header, opened, notes)
    calendar = _calendar(grid, dates, rows, header, options, notes) if dates else None
    if calendar:
        rows = rows[calendar.kept]
    else:
        check_undated(grid, rows, header, options, notes)
    columns, keys = choose_columns(grid, rows, dates, calendar, header, notes)

    body = Body(grid, rows, columns, distinct_names(header.names, columns, []), options, notes)
    numeric = body.numeric()
    dotted = dates is not None and re.match(r"\d\d?\.\d\d?\.", grid.cell(rows[0], dates.columns[0]))
    decimal = body.settle_decimal(opened.delimiter, bool(dotted))
    official = header.codes and options.missing is None  # FRED-MD has no sentinels
    missing = None if official else body.blank_sentinels(header.preamble)
    columns = [column for column, keep in zip(columns, numeric, strict=True) if keep]
    values = body.values if numeric.all() else body.values[:, numeric]
    names = distinct_names(header.names, columns, notes)

    if calendar is None:
        data = pd.DataFrame(values, pd.RangeIndex(1, len(rows) + 1, name="row"), names, copy=False)
    elif keys:
        data = widened(calendar.periods, grid.joined(rows, keys), values, names, rows, notes)
        by = listed([header.title(column) for column in keys])
        notes.append(f"The file is in long format: {by} names {counted(data.shape[1], 'series')}.")
    else:
        check_distinct_days(calendar.periods, calendar.days, rows, calendar.frequency)
        kept = one_row_each(calendar.periods.asi8, calendar.periods, values, rows, notes)
        data = pd.DataFrame(values if kept.all() else values[kept], calendar.periods[kept], names, copy=False)
    data = _without_empty(data, notes)
    if calendar:
        data = in_order(data, calendar.frequency, options.frequency is not None, notes)
    decided: dict[str, str | int | None] = {
        "decimal": decimal,
        "header_row": 0 if header.row is None else header.row + 1,
        "date_column": _column_option(header, dates.columns[0]) if dates else NONE,
        "date_order": calendar.order if calendar else None,
        "frequency": calendar.frequency if calendar else None,
        "missing": missing,
    }
    origins = {name: column for name, column in zip(names, columns, strict=True) if name in data and not keys}
    return Table(data, header, origins, decided)


def _calendar(
    grid: Grid, dates: DateColumn, rows: Ints, header: Header, options: Options, notes: list[str]
) -> Calendar:
    texts = grid.joined(rows, dates.columns)
    stamps = [stamp for row in rows.tolist() if (stamp := dates.stamps[row])]
    calendar = build_calendar(stamps, texts, rows, options, notes)
    where = listed([header.title(column) for column in dates.columns])
    if dates.form == SERIALS and counts_from_elsewhere(calendar.days):
        raise XDlassoError(
            f"The numbers in {where}, such as {texts[0]}, count days, but not from Excel's first day. "
            "Format them as dates in the program that wrote them."
        )
    named = labels.is_a(labels.TIME, header.names[dates.columns[0]])
    if len(dates.columns) > 1:
        notes.append(f"Dates were put together from {where}.")
    elif dates.form and not (named and dates.form in ("years", "yyyymm", "yyyymmdd")):
        notes.append(f"The numbers in {where} were read as dates: {dates.form}.")
    return calendar


def _without_empty(data: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    empty = np.isnan(data.to_numpy()).all(axis=0)
    if empty.all():
        raise XDlassoError("Every value in the table is missing. Choose a file that holds data.")
    if empty.any():
        names = list(data.columns[empty])
        notes.append(f"Left out {counted(len(names), 'series')} with no values: {listed(names)}.")
    return data.loc[:, ~empty] if empty.any() else data


def _column_option(header: Header, column: int) -> str | int:
    """The column's name if that finds it again, or else its number."""
    name = header.names[column]
    findable = name not in ("", NONE) and header.names.count(name) == 1 and not header.shifted
    return name if findable and " " not in name else column + 1
