"""Which columns only number the rows, and so are no signals."""

import re

import numpy as np

from convlab.measured.reading.table import Column, Table
from convlab.measured.reading.time_headings import is_worded_as_time
from convlab.measured.reading.trends import are_whole, counts_by_one, is_steady, rises, steps_of
from convlab.measured.reading.units import names_axis, names_counter, names_time

# Elsewhere than in the first column, these may well be signals.
_LEADING_COUNTS = ("n", "i", "k", "count", "step", "tick", "cycle", "line")
# What pandas and R call the labels of the rows, which sorting or filtering may have left in any order.
_PANDAS_LABELS, R_LABELS = re.compile(r"Unnamed: 0.*"), re.compile(r"[Rr]ow[._ ]?[Nn]ames?")
_SAVED_INDEX = re.compile(r"(?:Unnamed: \d+|level_\d|index)(?:\.\d+)*(?:_[xy])?|X(?:\.\d+)+|\.\.\.\d+")
# Headings of plain sample numbers. The empty heading is one, since it is how an index is saved.
_SAMPLE_NUMBER = re.compile(
    r"(?:(?:sample|row|point|scan)[ _]?)?(?:index|idx|no\.?|nr\.?|num(?:ber)?|#|id)"
    r"|samples?|sequence|seq|counter|row|points?|scan|unnamed: 0|(?-i:[nik])|",
    re.IGNORECASE,
)


def headed_as_counters(table: Table) -> list[Column]:
    if len(table.numeric) < 2:
        return []
    whole = [column for column in table.numeric if are_whole(column.values)]
    has_time = any(is_worded_as_time(column, leads=False) for column in table.columns)
    return [c for c in whole if _is_index(c, table, has_time) or _is_named_count(c, table)]


def counters_before(time: Column, signals: list[Column]) -> list[Column]:
    """Whatever its name, a count before the time is a row number, provided that a signal follows it."""
    leading = [column for column in signals[:-1] if column.position < time.position and not column.unit]
    return [c for c in leading if counts_by_one(c.values) and np.all(steps_of(c.values) > 0)]


def may_serve_as_time(counter: Column) -> bool:
    """A count of cycles or channels is an axis in its own right. A sample number needs a step."""
    is_sample_number = _SAMPLE_NUMBER.fullmatch(counter.name) or names_counter(counter.unit)
    return rises(counter.values) and not (is_sample_number and counts_by_one(counter.values))


def _is_named_count(column: Column, table: Table) -> bool:
    is_first, values = column is table.columns[0], column.values
    if not (names_counter(column.name) or names_counter(column.unit)):
        return (
            is_first
            and column.name.casefold() in _LEADING_COUNTS
            and not column.unit
            and counts_by_one(values)
        )
    if is_first and (is_steady(values) or is_steady(-values)):
        return True
    # A 'reading' that is all the file has beside its times is the signal, whatever its values.
    has_other_signal = any(other is not column and not names_time(other.heading) for other in table.columns)
    return has_other_signal and counts_by_one(values)


def _is_index(column: Column, table: Table, has_time: bool) -> bool:
    """Whether a column is the index that a data frame was saved with."""
    heading = column.heading
    if _PANDAS_LABELS.fullmatch(heading) or R_LABELS.fullmatch(heading):
        return True
    if heading or column.position != 0:
        # An axis of 0, 1, 2, … only numbers the rows if something else gives the time.
        is_axis = names_axis(column.name) and not column.unit
        is_spare = (is_axis and table.settings.steps) or (has_time and _is_x_or_leading_year(column))
        return bool(_SAVED_INDEX.fullmatch(heading) or is_spare) and counts_by_one(column.values)
    if has_time:
        return rises(column.values)
    return any(other.heading or other.stamps for other in table.columns) and counts_by_one(column.values)


def _is_x_or_leading_year(column: Column) -> bool:
    """X is what R calls a saved index."""
    return column.heading == "X" or (column.position == 0 and column.heading.casefold() == "year")
