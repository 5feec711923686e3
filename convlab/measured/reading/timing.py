"""The time of each row in seconds, from a column, the header or `dt`."""

import math
import re
from datetime import MAXYEAR

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.days import (
    EPOCH_SECONDS,
    day_numbers,
    is_date,
    seconds_from_days,
    steps_in_days,
)
from convlab.measured.reading.errors import ReadError, quoted, quoted_list
from convlab.measured.reading.spacing import time_grid
from convlab.measured.reading.stamps import elapsed_seconds
from convlab.measured.reading.table import SAME_STEP, Column, Options, Settings, Table
from convlab.measured.reading.trends import are_whole, counts_by_one, falls, usual_step
from convlab.measured.reading.units import DAY, TIME_UNITS, names_time, seconds_in, time_unit_within

_STEP = "the time between samples in seconds"
_TWO_WAYS = "The number in {} can be read in two ways"
_UNITS = f"{', '.join(TIME_UNITS[:-1])} or {TIME_UNITS[-1]}"
_MULTIPLIER = re.compile(r"10 ?[\^*⁻-]|\d/\d|\d[eE]-\d|[x×*] ?10|[(\[][\d.]+ ?\w?s\b")
_SHORTEST_COUNTER = 16


def times_from_step(table: Table, counter: Column | None, options: Options, notes: list[str]) -> Floats:
    step, start = table.stated_step(options), table.settings.start
    if options.dt:
        notes.append(f"The step is the given {step:g} s.")
    else:
        source = _source_of_step(table.settings, counter)
        notes.append(f"The step of {step:g} s comes from {quoted(source)} in the header.")
    if start and math.isnan(start.seconds):
        raise ReadError(_TWO_WAYS.format(quoted(start.text)), "decimal", "'.' or ','")
    if start and start.seconds:
        notes.append(f"The start comes from {quoted(start.text)} in the header.")
    return time_grid(start.seconds if start else 0.0, step, _counts(table, counter, notes))


def _counts(table: Table, counter: Column | None, notes: list[str]) -> Floats:
    """How many steps after the start each row comes."""
    counts = np.arange(len(table.rows), dtype=float) + table.samples_before
    if counter is None or not np.isfinite(counter.values).any():
        return counts
    numbers = _past_overflows(counter, notes)
    if falls(numbers):
        return numbers - float(np.nanmin(numbers))
    first = int(np.argmax(np.isfinite(numbers)))
    offset = float(numbers[first] - counts[first])
    # Beside a stated start, the numbers count from it, unless they simply begin at 1.
    return numbers if table.settings.start and offset != 1 else numbers - offset


def _past_overflows(counter: Column, notes: list[str]) -> Floats:
    """The counts as if the counter had not overflowed, which it does at a power of two."""
    size = float(np.nanmax(counter.values)) + 1
    overflows = np.diff(counter.values, prepend=math.nan) < -size / 2
    if size < _SHORTEST_COUNTER or math.log2(size) % 1 or not overflows.any():
        return counter.values
    notes.append(f"{quoted(counter.label)} starts again after {size - 1:.0f}, and was counted on.")
    counted: Floats = counter.values + size * np.cumsum(overflows)
    return counted


def _source_of_step(settings: Settings, counter: Column | None) -> str:
    """The words of the header that state the step. It must state one, and only one."""
    if not settings.steps:
        unread = quoted_list(settings.unread)
        problem = f"no step could be made of {unread}" if unread else "no step in a header"
        problem += f"; {quoted(counter.label)} only numbers the rows" if counter else ""
        raise ReadError(f"The file has no time column, and {problem}", "dt", _STEP)
    first = settings.steps[0]
    for other in settings.steps:
        if not math.isfinite(other.seconds):
            raise ReadError(_TWO_WAYS.format(quoted(other.text)), "dt", _STEP)
        if not math.isclose(other.seconds, first.seconds, rel_tol=SAME_STEP):
            raise ReadError(f"The header has both {quoted(first.text)} and {quoted(other.text)}", "dt", _STEP)
    return first.text


def note_unused_settings(settings: Settings, step: float | None, notes: list[str]) -> None:
    """Account for every step, rate or calibration in the header that no note has named yet."""
    unnamed = [s for s in settings.steps if not any(quoted(s.text) in note for note in notes)]
    agreeing = [s for s in unnamed if step and math.isclose(s.seconds, step, rel_tol=SAME_STEP)]
    if agreeing:
        notes.append(f"The step agrees with the header's {quoted_list(s.text for s in agreeing)}.")
    if unused := [s.text for s in unnamed if s not in agreeing] + settings.unread:
        notes.append(f"Seen in the header and not used: {quoted_list(unused)}.")


def is_sample_number(column: Column, options: Options) -> bool:
    """Whether a time column is 0, 1, 2, … with no unit, so that a given step can scale it."""
    has_unit = column.stamps or column.unit or options.time_unit or time_unit_within(column.heading)
    return bool(options.dt) and not (has_unit or is_date(column)) and counts_by_one(column.values)


def times_from_column(table: Table, column: Column, options: Options, notes: list[str]) -> Floats:
    if column.stamps:
        return elapsed_seconds(column.stamps, table.rows, options, notes)
    unit = options.time_unit or _stated_unit(table, column)
    if (days := _dates(table, column, options, unit)) is not None:
        notes.append(f"Time is {quoted(column.label)}, read as dates and counted from the earliest.")
        return seconds_from_days(days)
    if not unit:
        return _as_seconds(table, column, notes)
    scale = seconds_in(unit)
    if scale is None:
        problem = f"The unit {quoted(unit)} of {quoted(column.label)} is not a known unit of time"
        raise ReadError(problem, "time_unit", _UNITS)
    notes.append(
        f"Time is {quoted(column.label)}, in {unit}{'' if scale == 1 else ', converted to seconds'}."
    )
    # Dividing by 1000 is exact where multiplying by 0.001 is not.
    seconds: Floats = column.values / round(1 / scale) if scale < 1 else column.values * scale
    return seconds


def _stated_unit(table: Table, column: Column) -> str:
    heading = f"{column.heading} {column.unit}"
    if _MULTIPLIER.search(heading):
        raise ReadError(f"The unit of {quoted(column.heading)} has a multiplier", "time_unit", _UNITS)
    if seconds_in(column.unit):
        return column.unit
    if is_date(column):  # What follows 'Date' in brackets is a format or a zone.
        return ""
    return time_unit_within(heading) or column.unit or table.settings.time_unit


def _dates(table: Table, column: Column, options: Options, unit: str) -> Floats | None:
    """Counts of days: under a heading such as 'date', or as whole days beside the fraction of a day."""
    if unit and seconds_in(unit) != DAY:
        return None
    days = day_numbers(column.values) if is_date(column) or options.time_unit else None
    if days is not None or np.any((column.values < 0) | (column.values > 1)):
        return days
    for whole in map(day_numbers, (other.values for other in table.columns if is_date(other))):
        if whole is not None and are_whole(whole) and (unit or steps_in_days(column.values)):
            return np.asarray(whole + column.values)
    return None


def _as_seconds(table: Table, column: Column, notes: list[str]) -> Floats:
    """Times with no unit are seconds, unless something in the file speaks against it."""
    times = column.values[np.isfinite(column.values)]
    if len(times) > 1 and _unlike_seconds(times, column, table.settings):
        problem = f"{quoted(column.label)} has no unit, and its values do not look like seconds"
        raise ReadError(problem, "time_unit", _UNITS)
    notes.append(f"Time is {quoted(column.label)}, taken to be in seconds.")
    is_in_doubt = table.settings.steps or not names_time(column.heading)
    if is_in_doubt and len(times) > 1 and times[0] <= 1 and counts_by_one(times):
        notes.append(f"{quoted(column.label)} counts in ones: if these are sample numbers, give the step.")
    return column.values


def _unlike_seconds(times: Floats, column: Column, settings: Settings) -> bool:
    """Whether the times look like ms, µs or ns, like a date such as 240131, or like a count of days."""
    scaled = [setting.seconds * factor for setting in settings.steps for factor in (1e3, 1e6, 1e9)]
    return bool(
        any(math.isclose(abs(usual_step(times)), step, rel_tol=SAME_STEP) for step in scaled)
        or times[0] > EPOCH_SECONDS[1]
        or (is_date(column) and not names_time(column.name) and MAXYEAR < times[0] < EPOCH_SECONDS[0])
        or (day_numbers(times) is not None and steps_in_days(times))
    )
