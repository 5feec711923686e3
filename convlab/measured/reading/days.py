"""Dates that a spreadsheet or a program has written as numbers."""

import datetime
import math

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.spacing import even_step, resolution
from convlab.measured.reading.table import Column
from convlab.measured.reading.trends import are_whole, usual_step
from convlab.measured.reading.units import DAY, mentions_date, names_date

# Seconds since 1970 lie between these. Larger times count milliseconds or less.
EPOCH_SECONDS = (1e8, 1e11)

# The years 1927 to 2173 in a spreadsheet's count of days; about the same in MATLAB's, and in Julian days.
_DAY_COUNTS = ((1e4, 1e5), (7.0e5, 8.0e5), (2.42e6, 2.52e6))
_YYYYMMDD = (1900_01_01, 2200_01_01)
# Loggers are set to these steps, in seconds; in days they are numbers like 0.000694.
_LOGGER_STEPS = (1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 300, 600, 900, 1200, 1800, 3600, 7200)
_LOGGER_TOLERANCE = 0.005
# Dates that are not evenly spaced are rounded to the first of these, in seconds, that fits them all.
_TICKS = (60, 10, 1, 1e-3)


def is_date(column: Column) -> bool:
    """Whether a column of numbers is headed as a date, or else speaks of one and has such values."""
    if column.stamps or not mentions_date(column.heading):
        return False
    return names_date(column.name) or day_numbers(column.values) is not None


def day_numbers(values: Floats) -> Floats | None:
    """Counts of days, if the values are such counts or are spelled like 20240131."""
    low, high = np.nanmin(values, initial=math.inf), np.nanmax(values, initial=-math.inf)
    if any(first <= low <= high < last for first, last in _DAY_COUNTS):
        return values
    if _YYYYMMDD[0] <= low <= high < _YYYYMMDD[1] and are_whole(values):
        distinct, places = np.unique(values, return_inverse=True)
        return np.array(list(map(_ordinal, distinct)))[places]
    return None


def _ordinal(yyyymmdd: float) -> float:
    try:
        return datetime.date.fromisoformat(f"{yyyymmdd:.0f}").toordinal()
    except ValueError:
        return math.nan


def steps_in_days(values: Floats) -> bool:
    """Whether the step is not a round number, but is a usual logger's step if its unit is the day."""
    steps, usual = np.abs(np.diff(values)), abs(usual_step(values))
    ordinary = steps[np.abs(steps - usual) < usual / 2]
    step = float(ordinary.mean()) if len(ordinary) else 0.0
    is_round = math.isclose(step, float(f"{step:.2g}"), rel_tol=1e-6)
    return not is_round and any(math.isclose(step * DAY, s, rel_tol=_LOGGER_TOLERANCE) for s in _LOGGER_STEPS)


def seconds_from_days(days: Floats) -> Floats:
    """Seconds since the earliest, without the jitter that the last digit of a day leaves in them."""
    known = days[np.isfinite(days)]
    if len(known) < 2 or not np.ptp(known):
        return days * 0
    t: Floats = (days - known.min()) * DAY
    last_place = 0.0 if are_whole(known) else DAY * resolution(np.sort(known))
    ordered = np.sort(t)
    if len(known) == len(t) and (step := even_step(ordered, last_place)):
        return np.round(t / step) * step
    for tick in _TICKS:
        rounded: Floats = np.round(t / tick) * tick
        if 2 * last_place < tick and np.nanmax(np.abs(rounded - t)) <= last_place:
            return rounded
    return t
