"""Tables of other shapes: one value a row, dates along the top, or a column for each month."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xdlasso._types import Floats, Ints
from xdlasso._words import counted, listed
from xdlasso.data.reading import labels, limits
from xdlasso.data.reading.cells import MISSING, NUMBER, TEXT
from xdlasso.data.reading.date_forms import month_number, number_form, written_date
from xdlasso.data.reading.grid import Grid
from xdlasso.data.reading.order import one_row_each
from xdlasso.errors import XDlassoError


def series_keys(
    periods: pd.PeriodIndex, candidates: Mapping[int, list[str]], names: list[str], has_value: bool
) -> list[int]:
    """The columns that say which series each row belongs to, if the table is in long format."""
    named = [column for column in candidates if labels.is_a(labels.KEY, names[column])]
    dates = periods.asi8.tolist()
    distinct = len(set(dates))
    if distinct == len(dates):
        return [column for column in named if has_value and len(set(candidates[column])) < distinct][:1]
    usable = [column for column in dict.fromkeys([*named, *candidates]) if all(candidates[column])]
    usable = [c for c in usable if c in named or 2 * len(set(candidates[c])) <= len(dates)]
    keys: list[int] = []

    def cells(columns: list[int]) -> int:
        return len(set(zip(dates, *(candidates[column] for column in columns), strict=True)))

    while usable and distinct < len(dates):
        best = max(usable, key=lambda column: cells([*keys, column]))
        found = cells([*keys, best])
        # A remark that differs between two copies of a date does not make them two series.
        if found == distinct or (best not in named and found < 1.1 * distinct):
            break
        keys.append(best)
        distinct = found
    return sorted(keys)


def widened(
    periods: pd.PeriodIndex, keys: list[str], values: Floats, names: list[str], rows: Ints, notes: list[str]
) -> pd.DataFrame:
    """A column for each key and each column of values, in order of first appearance."""
    if not all(map(str.strip, keys)):
        row = next(row for row, key in zip(rows, keys, strict=True) if not key.strip())
        raise XDlassoError(f"Row {row + 1:,} does not name its series. Name it or delete it.")
    owners, distinct = pd.factorize(np.array(keys, object))
    slots, ordinals = pd.factorize(periods.asi8)
    limits.check_shape(len(ordinals), len(distinct) * len(names))
    kept = one_row_each(owners * len(ordinals) + slots, periods, values, rows, notes, keys)
    wide = np.full((len(ordinals), len(distinct), len(names)), np.nan)
    wide[slots[kept], owners[kept]] = values[kept]
    columns = [key if len(names) == 1 else f"{key} {name}" for key in distinct for name in names]
    index = pd.PeriodIndex.from_ordinals(ordinals, freq=periods.freq)
    return pd.DataFrame(wide.reshape(len(ordinals), -1), index, columns).sort_index()


def stacked_months(data: pd.DataFrame, name: str, notes: list[str]) -> pd.DataFrame | None:
    """One monthly series out of a row for each year and a column for each month, as the BLS prints them."""
    months = [column for column in data.columns if month_number(column)]
    if [month_number(column) for column in months] != list(range(1, 13)):
        return None
    index = pd.period_range(data.index[0].asfreq("M", "start"), periods=12 * len(data), name=data.index.name)
    series = pd.Series(data[months].to_numpy().ravel(), index)
    others = [column for column in data.columns if column not in months]
    notes.append(
        "The columns of months were read as one monthly series"
        + (f", without {listed(others)}" if others else "")
        + ". To keep them apart, set frequency to annual."
    )
    return series.loc[series.first_valid_index() : series.last_valid_index()].to_frame(name)


def turned(grid: Grid, notes: list[str]) -> Grid | None:
    """The grid with rows and columns swapped, if its dates run along a row and names down a column."""
    for top in np.flatnonzero(grid.filled >= 3)[:30].tolist():
        columns = _dates_along(grid, top)
        if not columns:
            continue
        rows = (top + 1 + np.flatnonzero((grid.kinds[top + 1 :, columns] >= NUMBER).any(axis=1))).tolist()
        worded = np.isin(grid.kinds[rows, : columns[0]], (TEXT, MISSING)).all(axis=0)
        sides = np.flatnonzero(worded).tolist() if rows else []
        if sides:
            side = max(sides, key=lambda column: len({grid.cell(row, column) for row in rows}))
            limits.check_shape(len(columns), len(rows))
            notes.append(
                f"Dates run along row {top + 1:,}, so the {counted(len(rows), 'row')} of numbers under it "
                f"became series, named from column {side + 1}."
            )
            return grid.transposed([top, *rows], [side, *columns])
    return None


def _dates_along(grid: Grid, row: int) -> list[int]:
    texts = grid.row(row)
    numeric = np.flatnonzero(grid.kinds[row] >= NUMBER).tolist()
    columns = [at for at in np.flatnonzero(grid.kinds[row] == TEXT).tolist() if written_date(texts[at])]
    if len(numeric) > len(columns):
        form = number_form([(float(grid.values[row, at]), texts[at]) for at in numeric[:60]])
        columns = numeric if form and form[1] == 1 and not grid.numbers[:row].any() else []
    if len(columns) < 3 or 2 * len(columns) < grid.filled[row]:
        return []
    return list(range(columns[0], columns[-1] + 1))
