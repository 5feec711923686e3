"""Where the data sit among titles, settings and footers."""

import itertools
from collections import Counter
from dataclasses import dataclass

from convlab.measured.reading.errors import DATA_ROWS, MAX_COLUMNS, ReadError, require_within
from convlab.measured.reading.grid import EMPTY, NUMBER, STAMP, TEXT, Grid, kind_of, opening
from convlab.measured.reading.table import Options
from convlab.measured.reading.units import names_time

_MAX_HEADER_ROWS = 1_000


@dataclass(frozen=True)
class Layout:
    """Rows are counted from 0. `shape` has the kind of each cell in a typical row of data."""

    shape: str
    start: int
    header: list[int]
    samples_before: int

    @property
    def positions(self) -> list[int]:
        return _positions(self.shape)


def find_layout(grid: Grid, options: Options) -> Layout:
    sample = [index for index in opening(grid.lines, options.span) if not grid.is_aside(index)]
    require_within(MAX_COLUMNS, max((len(grid.cells(index)) for index in sample), default=0), "columns")
    shapes = [_shape(grid, index) for index in sample]
    votes: Counter[str] = Counter()
    for shape in shapes:
        if NUMBER in shape:
            votes[shape] += len(_positions(shape)) * (1 if TEXT in shape else 8)
    if not votes:
        if options.rows:
            raise ReadError("The chosen rows hold no numbers", "rows", "rows that hold the data")
        if len(grid.lines) > _MAX_HEADER_ROWS:
            raise ReadError("The file has no rows of numbers near its top", "rows", DATA_ROWS)
        raise ReadError("The file has no rows of numbers" if any(grid.lines) else "The file is empty")
    shape = votes.most_common(1)[0][0]

    # A stray row of numbers in a header is not the start: the data begin with a run of like rows.
    runs = [
        list(run)
        for numeric, run in itertools.groupby(range(len(sample)), lambda n: _has_data(shapes[n], shape))
        if numeric
    ]
    typical = [[n for n in run if shapes[n] == shape] for run in runs]
    needed = min(3, max(map(len, typical)))
    first = next(
        run[0] for run in typical if len(run) >= needed or (run and _is_headed(grid, sample[run[0]], shape))
    )
    while first > 0 and _continues_upwards(grid, sample[first - 1], shape):
        first -= 1
    start = sample[first]

    top, samples_before = start, 0
    if options.rows and first == 0:
        while top > 0 and (grid.is_aside(top - 1) or _continues_upwards(grid, top - 1, shape)):
            top -= 1
            samples_before += not grid.is_aside(top)
        while grid.is_aside(top):
            top += 1
    above = (index for index in reversed(range(top)) if grid.lines[index].strip(" \t,;"))
    if options.rows:
        above = (index for index in above if not grid.lines[index][0].isdigit())  # Earlier data.
    return Layout(shape, start, sorted(itertools.islice(above, _MAX_HEADER_ROWS)), samples_before)


def _shape(grid: Grid, index: int) -> str:
    return "".join(map(kind_of, grid.cells(index))).rstrip(EMPTY)


def _positions(shape: str) -> list[int]:
    return [position for position, kind in enumerate(shape) if kind in (NUMBER, STAMP)]


def _kinds_at(row: str, shape: str) -> str:
    return "".join(row[position : position + 1] or EMPTY for position in _positions(shape))


def _has_data(row: str, shape: str) -> bool:
    kinds = _kinds_at(row, shape)
    return NUMBER in kinds or TEXT not in kinds


def _names_above(grid: Grid, index: int, shape: str) -> list[str]:
    above = next((n for n in reversed(range(index)) if not grid.is_aside(n)), None)
    names = [] if above is None else grid.cells(above)
    return names if len(names) >= len(shape) and set(map(kind_of, names)) <= {TEXT, EMPTY} else []


def _is_headed(grid: Grid, index: int, shape: str) -> bool:
    names = _names_above(grid, index, shape)
    return len(names) == 1 or any(map(names_time, names))


def _continues_upwards(grid: Grid, index: int, shape: str) -> bool:
    """Whether the row above the data is data too. A damaged first sample must not pass for a header."""
    row, cells = _shape(grid, index), grid.cells(index)
    kinds = _kinds_at(row, shape)
    if kinds == _kinds_at(shape, shape):
        # '1000 samples' above a single column is a title.
        return not (grid.separator == " " and TEXT in row and TEXT not in shape)
    names = _names_above(grid, index, shape)
    if TEXT in kinds:
        return bool(_positions(kinds)) and any(map(names_time, names)) and len(cells) <= len(names)
    if not names and (cells == ["", *map(str, range(len(cells) - 1))] or row == NUMBER):
        return False  # A data frame's numbered columns beside its index, or a count of the rows.
    if set(cells) <= {"-", ""} or STAMP in kinds.replace(STAMP, "", shape.count(STAMP)):
        return False
    return TEXT not in row or (NUMBER in kinds and TEXT in shape)
