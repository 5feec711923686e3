"""Times from a column, or from a second one where the first restarts, repeats or has gaps."""

import contextlib

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import ReadError, quoted
from convlab.measured.reading.mending import mended
from convlab.measured.reading.roles import Roles, with_date
from convlab.measured.reading.table import SAME_STEP, Column, Options, Table
from convlab.measured.reading.time_headings import is_labelled_as_time
from convlab.measured.reading.timing import times_from_column
from convlab.measured.reading.trends import falls, is_steady


def timed_by(
    time: Column, table: Table, roles: Roles, signal: Column, options: Options, notes: list[str]
) -> tuple[Floats, Floats, float | None]:
    """A signal's times, values and step. Where `time` would cost rows, another column is used or advised."""
    remarks: list[str] = []
    t = times_from_column(table, time, options, remarks)
    lost = lost_rows(t, signal)
    others = [c for c in table.columns if lost.any() and c not in (signal, *roles.counters)]
    other, its_times = _better_clock(others, int(lost.sum()), signal, table, options) or (None, t)
    if other and options.time_column is None and is_labelled_as_time(other) and _restarts(t, its_times):
        notes.append(f"{quoted(time.label)} runs backwards, so {quoted(other.label)} was used instead.")
        return timed_by(with_date(other, table), table, roles, signal, options, notes)
    notes += remarks
    try:
        return mended(t, time, signal, table, options, notes)
    except ReadError as error:
        if other is None or error.row not in table.rows[lost]:
            raise
        wanted = f"{quoted(other.label)}, which runs on where {quoted(time.label)} does not"
        raise ReadError(error.problem, "time_column", wanted, error.row) from None


def _steps(t: Floats) -> Floats:
    """How far each row's time is past all those above it, also if the newest comes first."""
    t = np.where(np.isfinite(t), -t if falls(t) else t, np.nan)
    return np.asarray(t - np.fmax.accumulate(np.append(-np.inf, t[:-1])))


def lost_rows(t: Floats, signal: Column) -> NDArray[np.bool_]:
    """The rows whose value cannot be used, because their time is missing or does not advance."""
    return np.asarray(~(_steps(t) > 0) & np.isfinite(signal.values))


def _better_clock(
    columns: list[Column], lost: int, signal: Column, table: Table, options: Options
) -> tuple[Column, Floats] | None:
    """The first column that never runs backwards and loses fewer rows, with its times."""
    unlabelled = [column for column in columns if not column.unit and is_steady(column.values)]
    for column in [*filter(is_labelled_as_time, columns), *unlabelled]:
        with contextlib.suppress(ReadError):
            t = times_from_column(table, with_date(column, table), options, [])
            if lost_rows(t, signal).sum() < lost and not np.any(_steps(t) < 0):
                return column, t
    return None


def _restarts(t: Floats, other: Floats) -> bool:
    """Whether `t` is the other clock but for being set back, as the time within a test's step is."""
    agree = np.isclose(np.diff(t), np.diff(other), rtol=SAME_STEP, atol=0)
    return bool(np.any(_steps(t) < 0)) and 2 * int(agree.sum()) > len(agree)
