"""Arrays as tables, and npy files as arrays."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.measured.reading.errors import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, ReadError, require_within
from convlab.measured.reading.table import Column, Options, Table
from convlab.measured.reading.units import name_and_unit


def require_size(samples: int, columns: int) -> None:
    require_within(MAX_ROWS, samples, "samples")
    require_within(MAX_COLUMNS, columns, "columns")
    require_within(MAX_CELLS, samples * columns, "cells")


def table_of(arrays: list[tuple[str, NDArray[Any]]], options: Options) -> Table:
    """Columns of one length, each with its heading, which may be empty."""
    if not arrays:
        raise ReadError("The array is empty")
    require_size(len(arrays[0][1]), len(arrays))
    columns = []
    for position, (heading, values) in enumerate(arrays):
        if values.dtype.kind not in "biuf" or values.ndim != 1:
            raise ReadError(f"The array holds {values.dtype}; columns of real numbers are wanted")
        columns.append(Column(position, values[options.span].astype(float), heading, *name_and_unit(heading)))
    before = options.span.start
    return Table(columns, np.arange(len(columns[0].values)) + before + 1, samples_before=before)


def read_npy(data: bytes, options: Options, notes: list[str]) -> Table:
    array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.dtype.names and array.ndim == 1:
        return table_of([(name, array[name]) for name in array.dtype.names], options)
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2:
        raise ReadError(f"The array has shape {array.shape}; one or two dimensions are wanted")
    if array.ndim == 2 and array.shape[1] > array.shape[0]:
        notes.append(f"The array has shape {array.shape}, so each of its rows was taken as a column.")
        array = array.T
    require_size(len(array), math.prod(array.shape[1:]))
    return table_of([("", values) for values in np.atleast_2d(array.T)], options)
