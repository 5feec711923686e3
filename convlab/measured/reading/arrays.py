"""WAV and npy files as tables."""

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from convlab.measured.reading.errors import MAX_COLUMNS, MAX_ROWS, ReadError, quoted, require_within
from convlab.measured.reading.table import Column, Options, Setting, Table
from convlab.measured.reading.units import name_and_unit


def read_wav(data: bytes, options: Options, notes: list[str]) -> Table:
    from scipy.io import wavfile

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            rate, samples = wavfile.read(io.BytesIO(data))
    except Exception as error:  # A damaged header surfaces as any of several built-in errors.
        raise ReadError(f"The file is not a readable PCM or float WAV ({quoted(str(error))})") from error
    if any("EOF" in str(warning.message) for warning in caught):
        notes.append("The file is shorter than its header says; it may have been cut off.")
    require_within(MAX_ROWS, len(samples), "samples")
    if samples.dtype.kind != "f":
        # SciPy aligns 24-bit samples to the left of 32 bits; 8-bit samples alone are unsigned.
        full_scale = 2.0 ** (8 * samples.dtype.itemsize - 1)
        samples = samples / full_scale - (samples.dtype.kind == "u")
        notes.append("Samples were scaled so that full scale is 1.")
    channels = samples.T if samples.ndim == 2 else [samples]
    table = _table({f"channel {n}": values for n, values in enumerate(channels, 1)}, options)
    if rate > 0:
        table.settings.steps.append(Setting(1 / rate, f"{rate} Hz"))
    table.may_hold_time = False
    return table


def read_npy(data: bytes, options: Options, notes: list[str]) -> Table:
    array = _npy_array(data)
    if array.dtype.names and array.ndim == 1:
        return _table({name: array[name] for name in array.dtype.names}, options)
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2:
        raise ReadError(f"The array has shape {array.shape}; one or two dimensions are wanted")
    if array.ndim == 2 and array.shape[1] > array.shape[0]:
        notes.append(f"The array has shape {array.shape}, so each of its rows was taken as a column.")
        array = array.T
    require_within(MAX_COLUMNS, math.prod(array.shape[1:]), "columns")
    return _table(dict(enumerate(array.T if array.ndim == 2 else [array])), options)


def _npy_array(data: bytes) -> NDArray[Any]:
    """The array, as a view of the bytes: nothing is unpickled, and a false shape allocates nothing."""
    stream = io.BytesIO(data)
    try:
        major, _ = npy.read_magic(stream)
        shape, fortran, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(
            stream
        )
        if dtype.hasobject:
            raise ValueError("it holds Python objects, not numbers")
        flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        return flat.reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # The header is parsed as a Python literal, which can fail in many ways.
        raise ReadError(f"The file is not a readable npy array ({quoted(str(error))})") from error


def _table(arrays: dict[Any, NDArray[Any]], options: Options) -> Table:
    require_within(MAX_COLUMNS, len(arrays), "columns")
    columns = []
    for position, (key, values) in enumerate(arrays.items()):
        if values.dtype.kind not in "biuf" or values.ndim != 1:
            raise ReadError(f"The array holds {values.dtype}; columns of real numbers are wanted")
        require_within(MAX_ROWS, len(values), "samples")
        heading = key if isinstance(key, str) else ""
        with np.errstate(all="ignore"):
            values = values[options.span].astype(float)
        columns.append(Column(position, values, heading, *name_and_unit(heading)))
    if not columns:
        raise ReadError("The array is empty")
    before = options.span.start
    return Table(columns, np.arange(len(columns[0].values)) + before + 1, samples_before=before)
