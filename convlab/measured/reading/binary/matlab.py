"""MATLAB files as tables: the variables of one record are the columns, and its scalars are the header."""

import functools
import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.measured.reading.binary.arrays import table_of
from convlab.measured.reading.errors import MAX_COLUMNS, ReadError, pick, quoted_list, require_within
from convlab.measured.reading.table import Options, Table
from convlab.measured.reading.text.settings import settings_in, states_setting
from convlab.measured.reading.trends import rises
from convlab.measured.reading.units import names_time

# Arrays by their paths, such as 'y', 'Scope.signals.values' or 'trial.Ts{2}'.
_Variables = dict[str, NDArray[Any]]

# The header ends in the version, written in either byte order. Versions 6 and 7 count as 5.
_VERSION, _VERSION_5, _VERSION_7_3 = slice(124, 128), (b"\0\1IM", b"\1\0MI"), (b"\0\2IM", b"\2\0MI")


def is_matlab(data: bytes) -> bool:
    return data[_VERSION] in (*_VERSION_5, *_VERSION_7_3) or _is_version_4(data)


def _is_version_4(data: bytes) -> bool:
    """It has no signature, but opens with a type, a shape, a flag and the length of a name."""
    for order, machine in (("<", 0), (">", 1000)):
        kind, rows, columns, is_complex, letters = struct.unpack(order + "5I", data[:20].ljust(20))
        name = data[20 : 20 + min(letters, 65)]
        is_named = name.endswith(b"\0") and name[:-1].decode("latin-1").isidentifier()
        if is_named and 0 <= kind - machine <= 52 and is_complex <= 1 and rows * columns <= len(data):
            return True
    return False


def read_matlab(data: bytes, options: Options) -> tuple[Table, list[str]]:
    """The table, and notes on it. This runs in the guard's worker."""
    variables = _variables(data)
    series = {
        path: _as_rows(array) for path, array in variables.items() if _is_real(array) and array.size > 1
    }
    if not series:
        problem = "The MATLAB file has no vector or matrix of real numbers"
        raise ReadError(f"{problem}; save a table, a timeseries or another object as plain arrays")
    main = _main_variable(series, options)
    chosen = _sampled_like(main, series, variables)
    notes = [f"Read the variables {quoted_list(chosen)}."]
    if others := [path for path, array in variables.items() if array.size > 1 and path not in chosen]:
        notes.append(f"Left out variables that are sampled otherwise or are not real: {quoted_list(others)}.")
    table = _table(chosen, options)
    table.settings = settings_in(_header(main, variables), ".")
    return table, notes


def _is_real(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "biuf" and array.ndim <= 2


def _as_rows(array: NDArray[Any]) -> NDArray[Any]:
    """One signal to a row. The longer axis is time."""
    array = np.atleast_2d(array)
    return array.T if len(array) > array.shape[1] else array


def _field(path: str) -> str:
    """The last name in a path: 'Ts' in 'trial.Ts{2}'."""
    return path.rpartition(".")[2].partition("{")[0]


def _main_variable(series: _Variables, options: Options) -> str:
    """The variable asked for, or else the longest time that has a signal, or else the longest of all."""
    lengths = {path: array.shape[1] for path, array in series.items()}
    if options.sheet is not None:
        return list(series)[pick("sheet", options.sheet, [(path,) for path in series])]
    if (named := str(options.column).partition(":")[0]) in series:
        return named
    shared = [path for path, length in lengths.items() if list(lengths.values()).count(length) > 1]
    times = [path for path in shared if _is_time(path, series[path])]
    return max(times or series, key=lengths.__getitem__)


def _is_time(path: str, rows: NDArray[Any]) -> bool:
    return (names_time(path) or names_time(_field(path))) and rises(rows[0].astype(float))


@functools.lru_cache(maxsize=MAX_COLUMNS)
def _parts(path: str) -> set[tuple[int, str]]:
    return set(enumerate(re.split(r"\.|(?={)", path)))


def _nearest(path: str, others: list[str]) -> list[str]:
    """Of the others that have one field name, those that share most structures and indices with a path."""
    nearness = {other: len(_parts(path) & _parts(other)) for other in others}
    best = {_field(other): nearness[other] for other in sorted(others, key=nearness.__getitem__)}
    return [other for other in others if nearness[other] == best[_field(other)]]


def _sampled_like(main: str, series: _Variables, variables: _Variables) -> _Variables:
    """A file may hold several runs. These series have the main one's length, step, start and times."""
    alike = {path: rows for path, rows in series.items() if rows.shape[1] == series[main].shape[1]}
    clocks = [path for path, rows in alike.items() if len(rows) == 1 and _is_time(path, rows)]
    clocks += [
        path for path in variables if variables[path].size == 1 and states_setting(f"{_field(path)}=1")
    ]
    digests = {path: hash(variables[path].tobytes()) for path in clocks}
    sampling = {path: {digests[clock] for clock in _nearest(path, clocks)} for path in alike}
    return {path: rows for path, rows in alike.items() if sampling[path] == sampling[main]}


def _header(main: str, variables: _Variables) -> list[str]:
    """The scalars that belong to a variable, as header lines. An iddata object gives their unit apart."""
    paths = _nearest(main, [path for path, array in variables.items() if array.size == 1])
    scalars = [(_field(path), variables[path].item()) for path in paths]
    unit = next((str(value) for field, value in scalars if field.casefold() == "timeunit"), "")
    numbers = [(field, float(value)) for field, value in scalars if isinstance(value, int | float)]
    lines = [f"{field} = {value!r} {unit * (field in ('Ts', 'Tstart'))}".strip() for field, value in numbers]
    return [*lines, f"Time unit: {unit}"]


def _table(chosen: _Variables, options: Options) -> Table:
    """A matrix's name labels its columns, but does not say which of them is the time."""
    signals = [(path, n, values) for path, rows in chosen.items() for n, values in enumerate(rows, 1)]
    table = table_of([("", values) for *_, values in signals], options)
    for column, (path, n, _) in zip(table.columns, signals, strict=True):
        column.name = path if len(chosen[path]) == 1 else f"{path}:{n}"
        if column.name == path:
            column.heading = _field(path) if names_time(_field(path)) else path
    return table


def _variables(data: bytes) -> _Variables:
    from scipy.io import loadmat

    if data[_VERSION] in _VERSION_7_3:
        raise ReadError("The file is a MATLAB file of version 7.3; save it again with the option -v7")
    variables: _Variables = {}
    for name, value in loadmat(io.BytesIO(data)).items():
        for path, array in () if name.startswith("__") else _arrays_within(name, value):
            variables[path] = array
            require_within(MAX_COLUMNS, len(variables), "variables")
    return variables


def _arrays_within(name: str, value: object) -> Iterator[tuple[str, NDArray[Any]]]:
    """The numbers and the units of time in a variable, by the paths with which MATLAB would reach them."""
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.kind in "biufc" or (value.dtype.kind == "U" and _field(name).casefold() == "timeunit"):
        yield name, np.asarray(value).squeeze()
    elif value.dtype.names and not type(value).__name__.startswith(("MatlabOpaque", "MatlabFunction")):
        for n, item in enumerate(value.ravel(order="F"), 1):
            for field in value.dtype.names:
                yield from _arrays_within(f"{name}{f'({n})' * (value.size > 1)}.{field}", item[field])
    elif value.dtype.kind == "O":
        for n, item in enumerate(value.ravel(order="F"), 1):
            yield from _arrays_within(f"{name}{{{n}}}", item)
