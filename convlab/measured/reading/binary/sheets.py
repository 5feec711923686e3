"""What a workbook of any kind is read into, and a sheet as tab-separated lines."""

import datetime
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from convlab.measured.reading.errors import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    OPENING_ROWS,
    ReadError,
    require_within,
)

# A row's index, counted from 0, the index of its first cell, and its cells from there on.
Run = tuple[int, int, list[Any]]

# Up to this many stray cells are left out: those past the last column, or below OPENING_ROWS empty rows.
_MOST_STRAYS = 20


@dataclass(frozen=True)
class Sheet:
    """`runs` gives the filled cells in order, so empty ones cost nothing. A row may come in pieces."""

    name: str
    is_hidden: bool
    runs: Callable[[], Iterable[Run]]


def sheet_text(sheet: Sheet, decimal: str, notes: list[str]) -> str:
    lines: dict[int, str] = {}
    strays: list[str] = []
    size = 0
    for row, column, cells in sheet.runs():
        if column + len(cells) > MAX_COLUMNS:
            cells = _within_the_columns(row, column, cells, strays, len(lines))
        text = _floats_text(cells, decimal) if row > OPENING_ROWS else ""
        text = text or "\t".join([_cell_text(cell, decimal) for cell in cells]).rstrip("\t")
        if column and text:
            so_far = lines.get(row, "")
            size -= len(so_far)
            text = so_far + "\t" * (column - so_far.count("\t")) + text
        if text:
            lines[row] = text
            size += len(text)
            require_within(MAX_FILE_BYTES, size, "characters in its cells")
    if strays := strays + _take_strays_below(lines):
        notes.append(f"Left out stray cells far from the rest: {', '.join(strays)}.")
    height = max(lines, default=-1) + 1
    require_within(MAX_ROWS, height, "rows")
    return "\n".join(map(lines.get, range(height), itertools.repeat("")))


def _within_the_columns(
    row: int, first: int, cells: list[Any], strays: list[str], rows_above: int
) -> list[Any]:
    """The cells before the last column allowed. The names of the others are added to `strays`."""
    kept = cells[: max(0, MAX_COLUMNS - first)]
    beyond = enumerate(cells[len(kept) :], first + len(kept))
    strays += [cell_name(row, column) for column, cell in beyond if cell != ""]
    is_all_there_is = rows_above < 2 and row > OPENING_ROWS
    if len(strays) > _MOST_STRAYS or (strays and is_all_there_is):
        limits = f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"
        raise ReadError(f"The sheet reaches to cell {strays[-1]}, past the limits of {limits}")
    return kept


def _take_strays_below(lines: dict[int, str]) -> list[str]:
    """Remove the few cells that lie far below all others, and return their names."""
    last = list(lines)[1:][-_MOST_STRAYS - 1 :]
    pairs = itertools.pairwise(last)
    first = next((below for above, below in pairs if below - above > OPENING_ROWS), math.inf)
    far = {row: lines[row].split("\t") for row in last if row >= first}
    names = [
        cell_name(row, column) for row, cells in far.items() for column, cell in enumerate(cells) if cell
    ]
    if len(names) > _MOST_STRAYS:
        return []
    for row in far:
        del lines[row]
    return names


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _floats_text(cells: list[Any], decimal: str) -> str:
    """A quick way for rows of floats, or else "". Added zeros keep 1.234 from looking like thousands."""
    try:
        text = "000\t".join(map(float.__repr__, cells)) + "000"
    except TypeError:
        return ""
    return "" if "e" in text or not cells else text.replace(".", decimal)


def _cell_text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0").replace(".", decimal)
        # A fourth decimal keeps 1.234 from looking like grouped thousands.
        return text + "0" if text[-4:-3] == decimal and "e" not in text else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        days, minutes = divmod(minutes, 24 * 60)
        clock = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return f"{days:.0f} days {clock}" if days else clock
    return " ".join(str(cell).split())
