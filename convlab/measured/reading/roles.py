"""Which columns count the rows, which are time, and which are signals."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from convlab.measured.reading.counters import R_LABELS, counters_before, headed_as_counters, may_serve_as_time
from convlab.measured.reading.days import EPOCH_SECONDS, day_numbers, is_date
from convlab.measured.reading.errors import ReadError, quoted, quoted_list
from convlab.measured.reading.table import SAME_STEP, Column, Options, Table, pick_column
from convlab.measured.reading.time_headings import headed_as_time, is_labelled_as_time
from convlab.measured.reading.trends import counts_by_one, falls, is_steady, rises, steps_of
from convlab.measured.reading.units import names_axis

_MIDNIGHT = " 00:00:00"  # A workbook gives a date as its first instant.
_ABOUT_THE_STEP = re.compile(r"samp|interval|dwell|time|\bdt\b|(?<![a-z])[pnuµm]s\b", re.IGNORECASE)


@dataclass(frozen=True)
class Roles:
    times: list[Column]
    counters: list[Column]
    signals: list[Column]

    def time_of(self, signal: Column) -> Column | None:
        """Where each signal has its own time column, that is the nearest on its left."""
        before = [column for column in self.times if column.position < signal.position]
        return before[-1] if before else next(iter(self.times), None)

    def on_offer(self, wanted: str | int | None) -> tuple[list[Column], list[Column]]:
        """The columns to choose from, with any row number that is named, and the measured ones."""
        signals = self.signals + [c for c in _without(self.counters, self.signals) if c.label == wanted]
        return signals, _without(signals, self.counters) or signals


def assign_roles(table: Table, options: Options, notes: list[str]) -> Roles:
    if not table.may_hold_time and options.time_column is None:
        return Roles([], [], table.columns)
    counters = headed_as_counters(table)
    columns = _without(table.numeric, counters)
    headed = headed_as_time(columns)
    if options.time_column is False:
        times = []
    elif options.time_column is not None:
        times = [with_date(pick_column("time_column", options.time_column, table.columns), table)]
        headed = [column for column in headed if rises(column.values)]
    elif not (times := _declared_times(headed, table, options)):
        times, counters = _told_by_values(columns, counters, table, options, notes)
    signals = _signals(_without(columns, [*headed, *times, *counters]), times)
    if counters := _without(counters, times) + (counters_before(times[0], signals) if times else []):
        notes.append(f"Taken to number the rows: {quoted_list(column.label for column in counters)}.")
    # Programs choose a signal by its index, so a row number that has ever had one keeps its place.
    signals += [column for column in counters if times and R_LABELS.fullmatch(column.heading)]
    return Roles(times, counters, [column for column in table.columns if column in signals])


def _signals(columns: list[Column], times: list[Column]) -> list[Column]:
    """Dates are no signals. Nor is a second clock, beside a time that starts again."""
    restarts = any(np.any(steps_of(time.values) < 0) and not falls(time.values) for time in times)
    clocks = [c for c in columns if is_date(c) or (restarts and is_labelled_as_time(c) and rises(c.values))]
    if clocks == columns:
        raise ReadError("The file has times but no signal beside them")
    return _without(columns, clocks)


def _without(columns: list[Column], others: list[Column]) -> list[Column]:
    return [column for column in columns if column not in others]


def _declared_times(headed: list[Column], table: Table, options: Options) -> list[Column]:
    """The columns headed as time, or else the clock times or dates.

    Adjacent time columns are the same clock in different units, so the first is used.
    A count of ms or ns since 1970 does not say which of these it is, so any other time is better.
    """
    elapsed = [column for column in headed if options.time_unit or not column.values[0] > EPOCH_SECONDS[1]]
    positions = {column.position for column in elapsed or headed}
    firsts = [column for column in elapsed or headed if column.position - 1 not in positions]
    return firsts or _stamps(table) or _dates_as_numbers(table, options)


def _stamps(table: Table) -> list[Column]:
    """The first column of clock times, or else of dates."""
    stamped = sorted((column for column in table.columns if column.stamps), key=_holds_dates)
    return [with_date(column, table) for column in stamped[:1]]


def with_date(time: Column, table: Table) -> Column:
    """A time column, joined with its other half if the file has the date and the time of day apart."""
    stamped = [column for column in (time, *table.columns) if column.stamps]
    date = next(filter(_holds_dates, stamped), None)
    clock = next((column for column in stamped if not _holds_dates(column)), None)
    if not (time.stamps and date and clock and re.match(r"\d\d?:", clock.stamps[0])):
        return time
    pairs = zip(date.stamps, clock.stamps, strict=True)
    return replace(clock, stamps=[f"{day.removesuffix(_MIDNIGHT)} {hour}" for day, hour in pairs])


def _holds_dates(column: Column) -> bool:
    stamps = column.stamps
    return ":" not in stamps[0] or all(stamp.endswith(_MIDNIGHT) for stamp in filter(None, stamps))


def _dates_as_numbers(table: Table, options: Options) -> list[Column]:
    leading = [] if options.dt else table.columns[:1]
    dates = (c for c in filter(is_date, table.columns) if c in leading or day_numbers(c.values) is not None)
    return [column for column in dates if rises(column.values) or falls(column.values)][:1]


def _told_by_values(
    columns: list[Column], counters: list[Column], table: Table, options: Options, notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The times and the counters, in a file that heads no column as time."""
    step = table.stated_step(options)
    mentions_step = any(map(_ABOUT_THE_STEP.search, table.settings.unread))
    rising = _rising(columns)
    if not counters and _first_is_row_number(columns, rising, step, mentions_step):
        counters, rising = columns[:1], _steady_second(columns, rising)
        columns = columns if rising else []
    if step:
        found = _clocks_beside_step(columns, rising, step)
    else:
        axis = [c for c in table.columns[:1] if c in counters and may_serve_as_time(c) and not mentions_step]
        found = _steady_clocks(columns, rising) or axis or _uneven_clock(columns, rising)
    if not found:
        return [], counters
    time = found[0]
    notes.append(f"No column is headed as time; {quoted(time.label)} was taken because it runs like a clock.")
    # Some programs repeat the times before every signal.
    repeats = [column for column in columns[2:-1] if np.array_equal(column.values, time.values)]
    return [time, *_without(repeats, [time])], counters


def _rising(columns: list[Column]) -> list[Column]:
    """Those that may be the time. Past the first place, a column with a name of its own is a signal."""
    nameless = [c for c in columns if c is columns[0] or c.heading in ("", "0") or names_axis(c.heading)]
    return [column for column in nameless if len(columns) > 1 and not column.unit and rises(column.values)]


def _first_is_row_number(
    columns: list[Column], rising: list[Column], step: float, mentions_step: bool
) -> bool:
    """A first column of 0, 1, 2, … is the time only if nothing else in the file can give it."""
    if not rising or rising[0] is not columns[0] or not counts_by_one(rising[0].values):
        return False
    may_be_years = rising[0].heading and rising[0].values[0] > 1
    return bool(step or _steady_second(columns, rising) or (mentions_step and not may_be_years))


def _steady_second(columns: list[Column], rising: list[Column]) -> list[Column]:
    return [column for column in columns[1:-1][:1] if column in rising and is_steady(column.values)]


def _clocks_beside_step(columns: list[Column], rising: list[Column], step: float) -> list[Column]:
    """Where the step is known, a rising column is a signal unless it looks like a clock."""
    return (
        [c for c in rising if math.isclose(np.mean(steps_of(c.values)), step, rel_tol=SAME_STEP)]
        or [column for column in rising if column is columns[0] and is_steady(column.values)]
        or [column for column in rising if names_axis(column.heading)]
    )


def _steady_clocks(columns: list[Column], rising: list[Column]) -> list[Column]:
    steady = [column for column in rising if is_steady(column.values)]
    axes = [column for column in rising if names_axis(column.heading)]
    if axes and (axes[0] in steady or len(columns) == 2):
        return axes
    return steady if steady and (columns[0] in steady or columns[0] not in rising) else []


def _uneven_clock(columns: list[Column], rising: list[Column]) -> list[Column]:
    """The first column, if it rises unevenly or has the newest row first."""
    if len(columns) < 2:
        return []
    first = columns[0]
    if rises(first.values) and (first.heading or any(is_steady(column.values) for column in rising)):
        # With a name of its own or a steady rival, it may as well be a signal that rises.
        problem = f"No column is headed as time, though {quoted(first.heading or first.label)} rises"
        wanted = f"the column that holds the time, such as {quoted(first.label)}, or give the step instead"
        raise ReadError(problem, "time_column", wanted)
    is_nameless = not first.heading or names_axis(first.heading)
    return (
        [first]
        if first in rising or (is_nameless and falls(first.values) and is_steady(-first.values))
        else []
    )
