"""Dates and clock times, as seconds from the first."""

import datetime
import functools
import math
import re

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import ReadError, quoted
from convlab.measured.reading.table import Options, RowNumbers
from convlab.measured.reading.units import DAY

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d{{1,6}} days?|\d\d?[- ]{_MONTH}[- ](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}}"
)
_STAMP = re.compile(
    rf"(?:({_DATE})(?:T|,? +|_|$))?"
    r"(?:(\d{1,4}):([0-5]\d)(?::([0-6]\d))?(?:[.,:](\d{1,20}))?"
    r" ?([AP]M)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?",
    re.IGNORECASE,
)
_HOUR = 3600
# A clock that goes back by more than this share of its period has rolled over, as at midnight.
_ROLLOVER = 0.9
# A time that runs past midnight may gain a date: '1 day', or the day after a spreadsheet's day 0.
_DAYS_AFTER_A_BARE_CLOCK = (
    1,
    *(datetime.date(*day).toordinal() for day in [(1899, 12, 31), (1900, 1, 1), (1904, 1, 2)]),
)


def is_stamp(cell: str) -> bool:
    return bool(cell) and _STAMP.fullmatch(cell) is not None


def elapsed_seconds(cells: list[str], rows: RowNumbers, options: Options, notes: list[str]) -> Floats:
    """Seconds since the earliest stamp, with NaN for every cell that is not one."""
    dates: dict[str, int] = {}
    which = np.zeros(len(cells), dtype=int)
    # Whole seconds and fractions are kept apart, so that nanoseconds survive beside years.
    whole, fraction = np.full(len(cells), math.nan), np.zeros(len(cells))
    period = DAY
    for n, cell in enumerate(cells):
        match = _STAMP.fullmatch(cell) if cell else None
        if match is None:
            continue
        date, hours, minutes, seconds, digits, half, zone = match.groups("")
        if hours and not (seconds or date or half) and _ends_in_seconds(cell, digits, options, int(rows[n])):
            hours, minutes, seconds, period = "0", hours, minutes, _HOUR
        hour = int(hours or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hours or 0)
        whole[n] = _HOUR * hour + 60 * int(minutes or 0) + int(seconds or 0) - _zone_offset(zone)
        fraction[n] = float("0." + digits)
        which[n] = dates.setdefault(date, len(dates))
    if any(dates):
        days = _day_numbers(list(dates), options.day_first, rows[np.argmax(which > 0)])
        whole += DAY * days[which]
    else:
        whole += _rollovers(whole, period, rows, notes)
    first = np.lexsort((fraction, whole))[0]
    elapsed: Floats = (whole - whole[first]) + (fraction - fraction[first])
    notes.append(f"Time is counted from {quoted(cells[first])}.")
    return np.round(elapsed, 12)


def _ends_in_seconds(cell: str, fraction: str, options: Options, row: int) -> bool:
    if not fraction and options.time_unit not in ("s", "min"):
        problem = f"{quoted(cell)} may be hours and minutes, or minutes and seconds"
        raise ReadError(problem, "time_unit", "min or s, the unit of its last part", row)
    return options.time_unit != "min"


def _rollovers(clock: Floats, period: int, rows: RowNumbers, notes: list[str]) -> Floats:
    """The seconds lost to rollovers since the first row; negative if the newest comes first."""
    known = np.flatnonzero(np.isfinite(clock))
    period = DAY if np.any(clock >= _HOUR) else period
    steps = np.diff(clock[known])
    direction = -1 if np.sum(steps < 0) > np.sum(steps > 0) + 1 else 1
    passes = np.zeros(len(clock))
    passes[known[1:]] = direction * steps < -_ROLLOVER * period
    if passes.any():
        mark = "midnight" if period == DAY else "the hour"
        notes.append(f"The clock passes {mark} in row {rows[np.argmax(passes)]}.")
    return direction * period * np.cumsum(passes)


@functools.lru_cache(maxsize=64)
def _zone_offset(zone: str) -> int:
    if zone[:1] not in ("+", "-"):
        return 0
    digits = zone[1:].replace(":", "")
    return int(zone[0] + "60") * (60 * int(digits[:2]) + int(digits[2:] or 0))


def _day_numbers(dates: list[str], day_first: bool | None, second_date_row: int) -> Floats:
    orders = (True, False) if day_first is None else (day_first,)
    readings = [np.array([_day_number(date, order) for date in dates]) for order in orders]
    readings.sort(key=lambda days: int(np.isnan(days).sum()))
    best, other = readings[0], readings[-1]
    if np.isfinite(other).all() and not np.array_equal(np.diff(best), np.diff(other)):
        problem = f"the date {quoted(dates[1])} may have its day or its month first"
        raise ReadError(problem, "day_first", "true or false", int(second_date_row))
    if "" in dates and (earliest := np.nanmin(best, initial=math.inf)) in _DAYS_AFTER_A_BARE_CLOCK:
        best[dates.index("")] = earliest - 1
    return best


def _day_number(date: str, day_first: bool) -> float:
    try:
        if "day" in date.lower():  # A duration.
            return int(date.split()[0])
        first, second, third = re.split(r"[-/., ]+", date)
        if first.isalpha():
            first, second = second, first
        if len(first) == 4:
            year, month, day = int(first), int(second), int(third)
        else:
            year = int(third) + (2000 if len(third) == 2 else 0)
            if second.isalpha():
                month, day = _MONTHS.index(second[:3].lower()) + 1, int(first)
            else:
                month, day = (int(second), int(first)) if day_first else (int(first), int(second))
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        return math.nan
