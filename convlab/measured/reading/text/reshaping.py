"""Text that is rewritten before it is read as a table."""

import math
import re

import numpy as np

from convlab.measured.reading.errors import MAX_ROWS, TOP_ROWS, quoted, require_within
from convlab.measured.reading.table import SAME_STEP
from convlab.measured.reading.text.fixed_width import numbers_in
from convlab.measured.reading.text.grid import Grid, is_blank, opening
from convlab.measured.reading.text.numerals import is_number, to_number

_COUNT, _STEP = r"([1-9]\d{0,8})", r"((?:\d{0,9}\.)?\d{1,20}(?:[eE][+-]?\d{1,3})?)"
_OLD_PEER = re.compile(rf"\s*{_COUNT}[\s,]+{_STEP}\s+NPTS\s*,\s*DT.*", re.IGNORECASE)
# A count of fewer samples than this matches by chance too easily.
_SMALLEST_COUNT = 5
# Rows are exchanged with columns if there are at most this many, and each is long beside that.
_MOST_SIGNALS_IN_ROWS, _SHORTEST_ROW = 8, 5


def label_count_and_step(lines: list[str], notes: list[str]) -> None:
    """Rewrite a bare '4000 0.01' above the data, on one row or two, as a comment that labels both."""
    first = next(
        (n for n, line in enumerate(lines[:TOP_ROWS]) if _cells(line) or _OLD_PEER.fullmatch(line)), 0
    )
    if match := _OLD_PEER.fullmatch(lines[first]):
        lines[first] = f"NPTS={match[1]}, DT={match[2]}"
    for stop in (first + 1, first + 2):
        header = list(filter(None, map(_cells, lines[first:stop])))
        numbers = [
            cell for cells in header for cell in dict.fromkeys(cells)
        ]  # Each column may give the count.
        if len(header) < stop - first or len(numbers) > 2:
            return
        for count, step, *_ in ([*numbers, ""], [*numbers[::-1], ""]):
            if _are_count_and_step(count, step, header, lines[stop:]):
                meaning = "a count of samples and a step" if step else "the count of samples"
                notes.append(
                    f"Row {first + 1}, {quoted(' '.join(lines[first:stop]))}, was taken as {meaning}."
                )
                lines[first:stop] = [f"# {count} samples, DT={step}" if step else "", ""][: stop - first]
                return


def _cells(line: str) -> list[str]:
    return numbers_in(re.sub("[,;]", " ", line))


def _are_count_and_step(count: str, step: str, header: list[list[str]], below: list[str]) -> bool:
    """Whether the rows below bear them out, and show that they are not just the first samples."""
    rows = list(filter(None, map(_cells, below[:TOP_ROWS])))
    is_count = re.fullmatch(_COUNT, count) and int(count) >= _SMALLEST_COUNT
    if not (rows and is_count) or (step and not (re.fullmatch(_STEP, step) and float(step))):
        return False
    if header == [[count, step]] and _times_have(float(step), int(count), rows):
        return True
    if _may_be_samples(count, header, rows):
        return False
    return sum(not is_blank(line) for line in below) in (
        int(count),
        step and math.ceil(int(count) / len(rows[0])),
    )


def _may_be_samples(count: str, header: list[list[str]], rows: list[list[str]]) -> bool:
    """Whether the data too have whole numbers where the count stands."""
    if len(set(header[0])) == 1:
        return not all("." in "".join(row) for row in rows)
    return all(len(row) == 2 and row[header[0].index(count)].lstrip("+-").isdecimal() for row in rows[:2])


def _times_have(step: float, count: int, rows: list[list[str]]) -> bool:
    """Whether the first column has the step and could not follow the count as a time."""
    times = np.array([to_number(row[0], ".") for row in rows])
    has_step = np.allclose(np.diff(times), step, rtol=SAME_STEP, atol=0)
    return len(rows) > 2 and len(rows[0]) > 1 and has_step and count > times[1]


def transposed_if_wide(grid: Grid, notes: list[str]) -> Grid:
    """The grid, turned if it is a few long rows of numbers, each perhaps led by its name."""
    filled = opening(grid.lines, slice(None))
    if not 0 < len(filled) <= _MOST_SIGNALS_IN_ROWS:
        return grid
    rows = [grid.cells(index) for index in filled if not grid.is_ignored(index)]
    if len(set(map(len, rows))) != 1 or len(rows[0]) < max(_SHORTEST_ROW, 2 * len(rows) + 1):
        return grid
    if not all(is_number(cell) for row in rows for cell in row[1:4]):
        return grid
    require_within(MAX_ROWS, len(rows[0]), "samples")
    notes.append("The samples run along the rows, so rows and columns were exchanged.")
    return Grid(["\t".join(cells) for cells in zip(*rows, strict=True)], "\t")
