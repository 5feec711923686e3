"""`read_signal`: from a file of any supported format to one signal and its times."""

from __future__ import annotations

import numbers
import os
import reprlib
from typing import IO, Literal

import numpy as np

from convlab.core.support.arrays import Floats, read_only
from convlab.core.support.checks import positive_number, whole_number
from convlab.measured.reading import clocks, mending, timing
from convlab.measured.reading.errors import MAX_FILE_BYTES, MAX_ROWS, ReadError, quoted
from convlab.measured.reading.formats import read_table
from convlab.measured.reading.recording import Recording
from convlab.measured.reading.roles import Roles, assign_roles
from convlab.measured.reading.table import Column, Options, Table, pick_column
from convlab.measured.reading.units import TIME_UNITS, seconds_in

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

_CHOICES = {
    "decimal": (".", ","),
    "gaps": ("skip", "interpolate"),
    "day_first": (True, False),
    "wrapped": (True, False),
}


def read_signal(
    path: Source,
    column: str | int | None = None,
    dt: float | None = None,
    *,
    time_column: str | int | Literal[False] | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    gaps: str | None = None,
    rows: tuple[int, int | None] | None = None,
    day_first: bool | None = None,
    wrapped: bool | None = None,
) -> Recording:
    """Read one signal from text, a workbook (xlsx, xls, ods), a MATLAB file, WAV or npy.

    The content tells the format. Most files need no option; one that does raises an error that names it.

    Parameters
    ----------
    path : str, path, bytes or binary file
        The file.
    column : str or int, optional
        A signal's name, or its index from 0 in `Recording.columns`. By default the first that is
        not a row number.
    dt : float, optional
        The step in seconds, for a file without usable times.
    time_column : str, int or False, optional
        The time column's name, or its index among all columns of numbers or dates.
        False ignores the file's times.
    time_unit : {"ns", "us", "ms", "s", "min", "h", "d"}, optional
        The time column's unit.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as 1,234.
    encoding : str, optional
        A text encoding, such as "cp1251".
    sheet : str or int, optional
        A worksheet's name or index; by default the first visible one that holds data. In a MATLAB
        file, a variable, to be read with all others that are sampled as it is.
    gaps : {"skip", "interpolate"}, optional
        What to do about missing samples. By default they are an error.
    rows : (int, int or None), optional
        The first and last row to read, counted from 1 as in an editor.
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    wrapped : bool, optional
        Whether one signal runs along the rows, several samples to a line.

    Returns
    -------
    Recording
        The times in seconds, the values, and notes on what was read and assumed.

    Raises
    ------
    ReadError
        The file is unreadable or ambiguous.

    Examples
    --------
    >>> from convlab import read_signal
    >>> recording = read_signal(b"time (ms);force (N)\\n0;1,5\\n2;0,25\\n4;-1")
    >>> recording.dt, recording.unit, recording.values.tolist()
    (0.002, 'N', [1.5, 0.25, -1.0])
    """
    step = None if dt is None else positive_number("dt", dt)
    span = _row_range(rows)
    options = Options(
        column, step, time_column, time_unit, decimal, encoding, sheet, gaps, span, day_first, wrapped
    )
    _check(options)
    notes: list[str] = []
    # Absurd magnitudes end in a message about the times, not in warnings.
    with np.errstate(all="ignore"):
        return _recording(read_table(_load(path), options, notes), options, notes)


def _recording(table: Table, options: Options, notes: list[str]) -> Recording:
    mending.require_two(len(table.rows))
    roles = assign_roles(table, options, notes)
    signals, measured = roles.on_offer(options.column)
    signal = measured[0] if options.column is None else pick_column("column", options.column, signals)
    if options.column is None and len(measured) > 1:
        notes.append(f"Read {quoted(signal.label)}, the first of {len(measured)} signals.")
    try:
        t, values, step = _timed(table, roles, signal, options, notes)
    except ReadError as error:
        whole = [other.label for other in measured if np.isfinite(other.values).all()]
        if options.column is not None or not whole or error.row not in table.rows[np.isnan(signal.values)]:
            raise
        problem = f"{error.problem} (another column, {quoted(whole[0])}, has a number in every row)"
        raise ReadError(problem, error.option, error.wanted, error.row) from None
    timing.note_unused_settings(table.settings, step, notes)
    t = read_only(t + 0.0)  # Some instruments write -0.
    values = read_only(np.ascontiguousarray(values))
    labels = tuple(other.label for other in signals)
    return Recording(t, values, step, signal.label, signal.unit, labels, tuple(notes))


def _timed(
    table: Table, roles: Roles, signal: Column, options: Options, notes: list[str]
) -> tuple[Floats, Floats, float | None]:
    """The signal's times, its values and its step."""
    time = roles.time_of(signal)
    # Of several counters, take one that does not start again.
    counter = min(
        roles.counters, key=lambda column: clocks.lost_rows(column.values, signal).any(), default=None
    )
    if time is not None and timing.is_sample_number(time, options):
        time, counter = None, time
    if time is None:
        t, stated = timing.times_from_step(table, counter, options, notes), table.stated_step(options)
        t, values, step = mending.mended(t, counter, signal, table, options, notes)
        return t, values, stated if step and abs(step - stated) < mending.AGREEMENT * stated else step
    t, values, step = clocks.timed_by(time, table, roles, signal, options, notes)
    if options.dt:
        mending.require_agreement(options.dt, t, step)
    return t, values, step


def _load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            return _load(file)
    data = source.read(MAX_FILE_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(
            f"path must be a path, bytes or a file opened in binary mode, got {reprlib.repr(source)}"
        )
    if memoryview(data).nbytes > MAX_FILE_BYTES:
        raise ReadError(
            f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB; save a part of it"
        )
    return bytes(data)


def _row_range(rows: tuple[int, int | None] | None) -> tuple[int, int | None] | None:
    if rows is None:
        return None
    if not isinstance(rows, tuple | list) or len(rows) != 2:
        raise TypeError(f"rows must be a pair (first, last), got {reprlib.repr(rows)}")
    first = whole_number("the first of rows", rows[0], 1, MAX_ROWS)
    return first, None if rows[1] is None else whole_number("the last of rows", rows[1], first, 10**12)


def _check(options: Options) -> None:
    time_column = None if options.time_column is False else options.time_column
    for name, key in (("column", options.column), ("time_column", time_column), ("sheet", options.sheet)):
        if isinstance(key, bool) or not isinstance(key, str | numbers.Integral | None):
            raise TypeError(f"{name} must be a name or an index, got {reprlib.repr(key)}")
    for name, allowed in _CHOICES.items():
        if (value := getattr(options, name)) not in (None, *allowed):
            raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, got {reprlib.repr(value)}")
    unit = options.time_unit
    if unit is not None and not (isinstance(unit, str) and seconds_in(unit)):
        raise ValueError(f"time_unit must be one of {', '.join(TIME_UNITS)}, got {reprlib.repr(unit)}")
    if not isinstance(options.encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', got {reprlib.repr(options.encoding)}")
