"""Samples that run along the rows instead of down the columns."""

import re

import numpy as np

from convlab.measured.reading.errors import MAX_ROWS, ReadError, quoted, require_within
from convlab.measured.reading.grid import Grid, opening
from convlab.measured.reading.numerals import is_number, to_numbers
from convlab.measured.reading.settings import find_settings
from convlab.measured.reading.table import Column, Options, Table

_COUNT = re.compile(r"\b(?:NPTS|number of (?:points|samples))\s*[=:]\s*(\d{1,9})", re.IGNORECASE)
_COUNT_THEN_STEP = re.compile(r"\s*(\d{1,9})\s+([\d.]+)\s+NPTS\s*,\s*DT", re.IGNORECASE)
# Fixed-width numbers touch when a minus sign fills the space between them.
_TOUCHING = re.compile(r"(?<=\d)(?=-)")
_MOST_SIGNALS_IN_ROWS = 8


def unwrapped(lines: list[str], options: Options, notes: list[str]) -> Table | None:
    """One signal, several samples to a line, under a header that counts them, as in earthquake records."""
    header = [line[:200] for line in lines[:30]]
    for index, line in enumerate(header):
        if old := _COUNT_THEN_STEP.match(line):
            header[index] = f"NPTS={old[1]}, DT={old[2]}"
    counted = next(((n, int(m[1])) for n, line in enumerate(header) if (m := _COUNT.search(line))), None)
    if counted is None:
        return None
    stated, count = counted
    start = next((n for n in range(stated + 1, len(header)) if _holds_only_numbers(header[n])), None)
    if start is None or sum(bool(line.strip()) for line in lines[start:]) >= count:
        return None
    cells = [_TOUCHING.sub(" ", line).split() for line in lines[start:]]
    rows = np.repeat(np.arange(start + 1, len(lines) + 1), list(map(len, cells)))
    require_within(MAX_ROWS, len(rows), "samples")
    values = to_numbers("\n".join(cell for row in cells for cell in row), ".")
    if len(values) < count or values[count:].any():
        if "NPTS" not in header[stated].upper():
            return None
        problem = f"{quoted(lines[stated])} promises {count:,} samples, but {len(values):,} follow"
        raise ReadError(problem, row=stated + 1)
    notes.append(f"The {count:,} samples that row {stated + 1} announces were read along the rows.")
    unit = re.search(r"units of (\S+)", " ".join(header[:start]), re.IGNORECASE)
    first, last = options.rows or (1, None)
    span = slice(
        int(np.searchsorted(rows, first)), min(count, int(np.searchsorted(rows, last or np.inf, "right")))
    )
    return Table(
        [Column(0, values[span], unit=unit[1].rstrip(".,").lower() if unit else "")],
        rows[span],
        lambda row, position: lines[row - 1],
        find_settings(Grid(header, " "), list(range(start)), "."),
        span.start,
    )


def _holds_only_numbers(line: str) -> bool:
    cells = _TOUCHING.sub(" ", line).split()
    return len(cells) > 1 and "," not in line and all(map(is_number, cells[:5]))


def upright(grid: Grid, notes: list[str]) -> Grid:
    """The grid, turned if it is a few long rows of numbers, each perhaps led by its name."""
    filled = opening(grid.lines, slice(None))
    if not 0 < len(filled) <= _MOST_SIGNALS_IN_ROWS:
        return grid
    rows = [grid.cells(index) for index in filled if not grid.is_aside(index)]
    if not rows or not all(
        len(row) > max(4, 2 * len(rows)) and all(map(is_number, row[1:4])) for row in rows
    ):
        return grid
    if len(set(map(len, rows))) > 1:
        return grid
    require_within(MAX_ROWS, len(rows[0]), "samples")
    notes.append("The samples run along the rows, so rows and columns were exchanged.")
    return Grid(["\t".join(cells) for cells in zip(*rows, strict=True)], "\t")
