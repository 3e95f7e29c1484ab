"""From dates as written to periods: day and month order, centuries and frequency."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xdlasso._types import Flags, Ints
from xdlasso._words import counted
from xdlasso.data.reading.date_forms import Stamp, ordered
from xdlasso.data.reading.options import DATE_ORDERS, FREQUENCIES, AmbiguousFileError, Options, quoted
from xdlasso.errors import XDlassoError

_ORDER_NAMES = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}
_UNIT_FREQUENCY = {"day": "daily", "month": "monthly", "quarter": "quarterly", "year": "annual"}
_STEP_DAYS = dict(zip(FREQUENCIES, ((1, 5), (6, 8), (25, 36), (85, 97), (358, 372)), strict=True))
_MONTHS_IN = {"monthly": (1, "M"), "quarterly": (3, "Q-DEC"), "annual": (12, "Y-DEC")}
_WEEKDAYS = ("THU", "FRI", "SAT", "SUN", "MON", "TUE", "WED")  # from 1 January 1970
_OTHER_ORIGINS = (1462, 21916, 25569)  # days from Excel's origin to those of old Macs, Stata and SAS, and R
_YEARS_AHEAD = 15  # forecasts reach about this far, so a two-digit year beyond it is in the past


@dataclass(frozen=True)
class Calendar:
    """The period of each row that is ``kept``, and its day counted from 1970."""

    periods: pd.PeriodIndex
    days: Ints
    kept: Flags
    frequency: str
    order: str | None


def build_calendar(
    stamps: list[Stamp], texts: Sequence[str], rows: Ints, options: Options, notes: list[str]
) -> Calendar:
    """Args: ``texts`` and ``rows`` are each date as written and its place in the grid, for messages."""
    stamps = _numbered(stamps, texts, options.frequency, notes)
    stamps, order = _in_order(stamps, texts, rows, options, notes)
    kept = _of_one_unit(stamps, texts, options.frequency, notes)
    stamps = [stamp for stamp, keep in zip(stamps, kept, strict=True) if keep]
    days = _days(stamps)
    if any(stamp.year < 100 for stamp in stamps):
        first, last = np.array([days.min(), days.max()], "datetime64[D]").astype("datetime64[Y]")
        notes.append(f"Years have two digits and were read as {first} to {last}.")
    finest = min(FREQUENCIES.index(_UNIT_FREQUENCY[unit]) for unit in {stamp.unit for stamp in stamps})
    possible = FREQUENCIES[finest:]
    if options.frequency not in (None, *possible):
        raise AmbiguousFileError(
            f"Dates such as {quoted(texts[0])} cannot be {options.frequency}.", "frequency", possible
        )
    frequency = options.frequency or _frequency(days, possible)
    return Calendar(_periods(days, frequency), days, kept, frequency, order)


def _numbered(
    stamps: list[Stamp], texts: Sequence[str], frequency: str | None, notes: list[str]
) -> list[Stamp]:
    """Decide whether the number in 1960:1 counts months or quarters."""
    numbered = [at for at, stamp in enumerate(stamps) if stamp.unit == "numbered"]
    if not numbered:
        return stamps
    parts, years = {stamps[at].month for at in numbered}, {stamps[at].year for at in numbered}
    example = texts[numbered[0]]
    quarters = max(parts) <= 4 and frequency != "monthly" and len(parts) > 1
    if quarters and frequency is None:
        if len(years) == 1 and len(example) < 7:
            cause = f"{quoted(example)} may be a month or a quarter."
            raise AmbiguousFileError(cause, "frequency", ["monthly", "quarterly"])
        iso = len(example) == 7 and example[4] == "-"
        quarters = len(years) > 1 and not iso and (len(example) < 7 or (4 in parts and parts != {1, 4}))
    elif quarters and parts == {1, 4} and len(example) >= 7:
        quarters = False  # January and April
    if quarters:
        notes.append(f"Dates such as {quoted(example)} never count past 4, so they were read as quarters.")
    unit, months = ("quarter", 3) if quarters else ("month", 1)
    return [
        Stamp(unit, stamp.year, months * (stamp.month - 1) + 1) if stamp.unit == "numbered" else stamp
        for stamp in stamps
    ]


def _in_order(
    stamps: list[Stamp], texts: Sequence[str], rows: Ints, options: Options, notes: list[str]
) -> tuple[list[Stamp], str | None]:
    """Decide the order of 01/02/03 once for the whole column."""
    unordered = {stamp: at for at, stamp in reversed(list(enumerate(stamps))) if stamp.unit == "unordered"}
    if not unordered:
        return stamps, None
    readings, failures = {}, {}
    for order in [options.date_order] if options.date_order else DATE_ORDERS:
        read = {stamp: ordered(stamp, order) for stamp in unordered}
        if failed := [unordered[stamp] for stamp, date in read.items() if date is None]:
            at = min(failed)
            failures[order] = f"{quoted(texts[at])} in row {rows[at] + 1:,} cannot be {_ORDER_NAMES[order]}"
        else:
            readings[order] = [read.get(stamp) or stamp for stamp in stamps]
    if not readings:
        fix = "Change date_order." if options.date_order else "Write every date in the same order."
        raise XDlassoError(f"The date {', and '.join(list(failures.values())[:2])}. {fix}")
    example = texts[max(unordered.values(), key=lambda at: stamps[at].year != stamps[at].month)]
    order = _likeliest({order: _days(read) for order, read in readings.items()}, options.frequency, example)
    if options.date_order is None and (order != "mdy" or (len(readings) > 1 and len(unordered) < 24)):
        notes.append(f"Dates such as {quoted(example)} were read {_ORDER_NAMES[order]}.")
    return readings[order], order


def _likeliest(readings: dict[str, Ints], frequency: str | None, example: str) -> str:
    if len(readings) == 1:
        return next(iter(readings))
    shares, calendars, on_first = {}, {}, set()
    for order, days in readings.items():
        days = np.unique(days)
        found = frequency or _usual_step(days) or "daily"
        periods = _periods(readings[order], found)
        steps = np.diff(_periods(days, found).asi8)
        if found == "daily":
            dates = days.astype("datetime64[D]")
            steps = np.minimum(steps, np.maximum(1, np.busday_count(dates[:-1], dates[1:])))
        shares[order], calendars[order] = np.mean(steps == 1) if steps.size else 1.0, periods
        if found in _MONTHS_IN and (_periods(days, "daily").day == 1).all():
            on_first.add(order)
    best = max(shares.values())
    close = [order for order, share in shares.items() if share >= best - 0.05]
    # 1/1, 1/2 and 1/3 of one year are the firsts of three months, not the first three days of January.
    firsts = [order for order in shares if order in on_first and shares[order] >= 0.5]
    lasting = [order for order in firsts if np.ptp(readings[order]) > 360]
    close = [order for order in firsts if order in close] or lasting or close + firsts
    if len(close) > 1 and "ymd" in close and firsts:
        close.remove("ymd")
    if best >= 0.5 and all(calendars[order].equals(calendars[close[0]]) for order in close):
        return close[0]
    ways = " or ".join(_ORDER_NAMES[order] for order in readings)
    raise AmbiguousFileError(
        f"Dates such as {quoted(example)} can be read {ways}.",
        "date_order",
        list(readings),
    )


def _of_one_unit(stamps: list[Stamp], texts: Sequence[str], frequency: str | None, notes: list[str]) -> Flags:
    """Some publishers list years, quarters and months in one column."""
    units = np.array([_UNIT_FREQUENCY[stamp.unit] for stamp in stamps])
    if "monthly" in units:
        units[units == "daily"] = "monthly"  # a spreadsheet turns some months into their first days
    present = [name for name in FREQUENCIES if name in units]
    if len(present) == 1:
        return np.ones(len(stamps), bool)
    if frequency not in present:
        examples = " and ".join(quoted(texts[int(np.argmax(units == name))]) for name in present)
        raise AmbiguousFileError(f"The dates mix periods such as {examples}.", "frequency", present)
    kept = np.asarray(units == frequency)
    notes.append(f"Left out {counted(int((~kept).sum()), 'row')} with dates that are not {frequency}.")
    return kept


def _days(stamps: list[Stamp]) -> Ints:
    years, months, days = np.array([stamp[1:] for stamp in stamps], np.int64).T
    short = years < 100
    if short.any():
        years[short] = _with_centuries(years[short])
    starts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]").astype("datetime64[D]")
    return np.asarray(starts.astype(np.int64) + days - 1)


def _with_centuries(years: Ints) -> Ints:
    """Follow the rows through the turn of a century, and end as late as is plausible."""
    latest = datetime.date.today().year + _YEARS_AHEAD
    steps = (np.diff(years) + 50) % 100 - 50
    if np.abs(steps).max(initial=0) > 10:  # not in order of time
        return latest - (latest - years) % 100
    running = years[0] + np.concatenate([[0], np.cumsum(steps)])
    return np.asarray(running + (latest - running.max()) // 100 * 100)


def counts_from_elsewhere(days: Ints) -> bool:
    """Whether day numbers taken as Excel's start or end months only when counted from another origin."""

    def aligned(shift: int) -> bool:
        return any((_periods(days + shift + edge, "daily").day == 1).all() for edge in (0, 1))

    return len(np.unique(days)) > 2 and not aligned(0) and any(map(aligned, _OTHER_ORIGINS))


def _median_step(days: Ints) -> int:
    steps = np.sort(np.diff(np.unique(days)))
    return int(steps[(len(steps) - 1) // 2]) if steps.size else 0


def _usual_step(days: Ints) -> str | None:
    step = _median_step(days)
    return next((name for name, (least, most) in _STEP_DAYS.items() if least <= step <= most), None)


def _frequency(days: Ints, possible: Sequence[str]) -> str:
    found, step = _usual_step(days), _median_step(days)
    if found is not None:
        return found
    if not step:
        if possible[0] != "daily":
            return possible[0]
        raise AmbiguousFileError("One date does not show how far apart rows are.", "frequency", possible)
    distinct = np.unique(days)
    raise AmbiguousFileError(
        f"The dates are typically {step:,} days apart, which is not a day, week, month, quarter or year. "
        "They can go on a finer calendar, with empty rows between.",
        "frequency",
        [name for name in reversed(possible) if _periods(distinct, name).is_unique],
    )


def _periods(days: Ints, frequency: str) -> pd.PeriodIndex:
    if frequency == "daily":
        return pd.PeriodIndex.from_ordinals(days, freq="D")
    if frequency == "weekly":  # weeks end on the usual weekday; a date moved by a holiday joins the nearest
        weekday = int(np.bincount(days % 7).argmax())
        ends = days + 3 - (days - weekday + 3) % 7
        return _periods(ends, "daily").asfreq(f"W-{_WEEKDAYS[weekday]}")
    length, code = _MONTHS_IN[frequency]
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return pd.PeriodIndex.from_ordinals(months // length, freq=code)
