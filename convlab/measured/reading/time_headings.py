"""Which columns are headed as time, by a word or by a unit."""

import re

from convlab.measured.reading.days import is_date
from convlab.measured.reading.table import Column
from convlab.measured.reading.trends import falls, is_steady, rises
from convlab.measured.reading.units import (
    name_and_unit,
    names_axis,
    names_time,
    seconds_in,
    time_unit_within,
    words_beside_unit,
)

_PLAIN_TIME_NAMES = ("t", "time", "t_s", "time_s", "timestamp", "zeit")
_T_OR_T1 = re.compile(r"[tT][^_]?(?:_.*)?")


def headed_as_time(columns: list[Column]) -> list[Column]:
    worded = [column for column in columns if is_worded_as_time(column, column is columns[0])]
    if not worded:
        return _in_units_of_time(columns)
    rising = [column for column in worded if rises(column.values)]
    plain = [column for column in worded if name_and_unit(column.heading)[0].casefold() in _PLAIN_TIME_NAMES]
    if plain and not any(column in rising for column in plain):
        return plain  # So that its fault is seen, and no other column silently stands in for it.
    return rising or _newest_first(worded, columns)


def is_labelled_as_time(column: Column) -> bool:
    return bool(
        column.stamps or is_worded_as_time(column, False) or seconds_in(column.unit) or is_date(column)
    )


def is_worded_as_time(column: Column, leads: bool) -> bool:
    if not names_time(column.heading):
        return False
    in_time_units = seconds_in(column.unit) or time_unit_within(column.heading)
    if in_time_units or not _T_OR_T1.fullmatch(name_and_unit(column.heading)[0]):
        return True
    # T may be a temperature, and T1 a thermocouple.
    return not column.unit and (column.heading == "t" or (leads and is_steady(column.values)))


def _in_units_of_time(columns: list[Column]) -> list[Column]:
    """The first rising column in such units, and its like. Any other is a signal, such as a delay."""
    timed = [c for c in columns if seconds_in(c.unit) or (len(c.name) > 1 and seconds_in(c.name))]
    rising = [column for column in timed if rises(column.values)]
    alike = [column for column in rising if column.heading == rising[0].heading or names_axis(column.heading)]
    return alike or _newest_first(timed, columns)


def _newest_first(candidates: list[Column], columns: list[Column]) -> list[Column]:
    """Times that fall. A later column with a longer name, such as 'time left', is a signal instead."""
    plain = [c for c in candidates if c is columns[0] or _is_one_time_word(c.heading)]
    return [column for column in plain if falls(column.values)]


def _is_one_time_word(heading: str) -> bool:
    return names_time(heading) and len(words_beside_unit(heading)) == 1
