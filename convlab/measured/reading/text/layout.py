"""Where the data sit among titles, settings and footers."""

import itertools
import math
import re
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import (
    MAX_COLUMNS,
    OPENING_ROWS,
    TOP_ROWS,
    ReadError,
    require_within,
    rows_between,
)
from convlab.measured.reading.table import Options
from convlab.measured.reading.text.grid import COMMENT_MARKS, Grid, is_blank, opening
from convlab.measured.reading.text.kinds import EMPTY, NUMBER, STAMP, TEXT, kind_of
from convlab.measured.reading.text.numerals import to_number
from convlab.measured.reading.text.separators import WEIGHT_OF_BARE_NUMBERS
from convlab.measured.reading.text.settings import is_bare_key, may_state_setting
from convlab.measured.reading.trends import is_steady, usual_step
from convlab.measured.reading.units import is_unit, names_time

# A stray row of numbers in a header is not the start: the data begin with this many like rows.
_SHORTEST_RUN = 3
# A row continues the clock below it if it is within this share of a step of doing so.
_CLOCK_TOLERANCE = 0.5
_OPENS_WITH_NUMBER = re.compile(r'[\s"]*[+-]?\.?\d')
_GARBLED_NUMBER = re.compile(
    r"[^\w\s']{0,2}[+-]?\d{0,20}[.,]\d{1,20}\S{0,2}[\d.eE+-]{0,20}"  # 0.1#5
    r"|[+-]?\d{1,20}[^\d\s_-]{1,2}[\d.]{1,20}"  # 5x3
    r"|(?=.*[\x00-\x08\ufffd])\D*\d.*"  # Digits amid the noise of a serial line.
)


@dataclass(frozen=True)
class TextLayout:
    """Rows are counted from 0. `shape` has the kind of each cell in a typical row of data."""

    shape: str
    first_rows: list[int]
    header: list[int]
    samples_before: int  # Cut off the start by the `rows` option.

    @property
    def start(self) -> int:
        return self.first_rows[0]

    @property
    def positions(self) -> list[int]:
        return _positions(self.shape)


def find_layout(grid: Grid, options: Options) -> TextLayout:
    sample = _past_keyed_values(
        grid, [n for n in opening(grid.lines, options.span) if not grid.is_ignored(n)]
    )
    require_within(MAX_COLUMNS, max((len(grid.cells(index)) for index in sample), default=0), "columns")
    shapes = [_shape(grid.cells(index)) for index in sample]
    shape = _usual_shape(shapes)
    if shape is None:
        raise _no_numbers(grid, sample, options)
    first = _start_of_first_run(grid, sample, shapes, shape)
    # Damaged first samples may stand above the run, and so may those that `rows` cuts off.
    rows = deque(sample[first:])
    above = itertools.chain(reversed(sample[:first]), reversed(range(sample[0] if options.rows else 0)))
    for index in itertools.filterfalse(grid.is_ignored, above):
        if not _is_data(grid, index, shape, itertools.islice(rows, TOP_ROWS)):
            break
        rows.appendleft(index)
    before = sum(index < sample[0] for index in rows)
    return TextLayout(shape, list(rows)[before:][:TOP_ROWS], _header(grid, rows[0], options), before)


def values_at(grid: Grid, rows: list[int], position: int) -> Floats:
    """A rough reading of a few cells of one column, good enough to see its trend."""
    cells = (grid.cell(index, position) for index in rows)
    return np.array([to_number(cell, "." if "." in cell else ",") for cell in cells])


def numbers_the_columns(cells: list[str]) -> bool:
    """Whether the cells are (1), (2), (3), which are then neither negatives nor units."""
    return len(cells) > 1 and cells == [f"({n + 1})" for n in range(len(cells))]


def _past_keyed_values(grid: Grid, sample: list[int]) -> list[int]:
    """Some headers give each key as a comment, with its value alone on the next row."""
    for place in reversed(range(len(sample[:TOP_ROWS]) - 1)):
        index = sample[place]
        if index and is_bare_key(grid.lines[index - 1]) and grid.lines[index + 1].startswith(COMMENT_MARKS):
            return sample[place + 1 :]
    return sample


def _shape(cells: list[str]) -> str:
    return TEXT * len(cells) if numbers_the_columns(cells) else "".join(map(kind_of, cells)).rstrip(EMPTY)


def _positions(shape: str) -> list[int]:
    return [position for position, kind in enumerate(shape) if kind in (NUMBER, STAMP)]


def _kinds_at(row: str, shape: str) -> str:
    """What a row holds where the data have numbers or stamps."""
    return "".join(row[position : position + 1] or EMPTY for position in _positions(shape))


def _usual_shape(shapes: list[str]) -> str | None:
    votes: Counter[str] = Counter()
    for shape in shapes:
        if NUMBER in shape:
            votes[shape] += len(_positions(shape)) * (1 if TEXT in shape else WEIGHT_OF_BARE_NUMBERS)
    return votes.most_common(1)[0][0] if votes else None


def _no_numbers(grid: Grid, sample: list[int], options: Options) -> ReadError:
    unseen = itertools.chain(
        range(sample[-1] + 1 if sample else 0, len(grid.lines)), range(len(grid.lines))[: options.span.start]
    )
    found = next((n for n in unseen if _OPENS_WITH_NUMBER.match(grid.lines[n])), None)
    if found is None:
        return ReadError("The file has no rows of numbers" if any(grid.lines) else "The file is empty")
    chosen = f"The rows chosen, from row {options.span.start + 1}, hold no numbers"
    problem = chosen if options.rows else "The file has no rows of numbers near its top"
    return ReadError(problem, "rows", rows_between(found + 1, len(grid.lines)))


def _start_of_first_run(grid: Grid, sample: list[int], shapes: list[str], shape: str) -> int:
    """The place in the sample of the first run of typical rows that is long, or else headed."""

    def may_be_data(place: int) -> bool:
        kinds = _kinds_at(shapes[place], shape)
        return NUMBER in kinds or TEXT not in kinds

    stretches = itertools.groupby(range(len(sample)), may_be_data)
    runs = list(filter(None, ([place for place in run if shapes[place] == shape] for _, run in stretches)))
    needed = min(_SHORTEST_RUN, max(map(len, runs)))
    return next(run[0] for run in runs if len(run) >= needed or _is_headed(grid, sample[run[0]], shape))


def _names_above(grid: Grid, index: int, shape: str) -> list[str]:
    above = next((n for n in reversed(range(index)) if not grid.is_ignored(n)), None)
    names = [] if above is None else grid.cells(above)
    return names if len(names) >= len(shape) and set(map(kind_of, names)) <= {TEXT, EMPTY} else []


def _is_headed(grid: Grid, index: int, shape: str) -> bool:
    names = _names_above(grid, index, shape)
    return len(names) == 1 or any(map(names_time, names))


def _header(grid: Grid, top: int, options: Options) -> list[int]:
    """The rows above the data, but for the earlier data that `rows` passes over."""

    def belongs(index: int) -> bool:
        line = grid.lines[index]
        if options.rows and _OPENS_WITH_NUMBER.match(line):
            return index < TOP_ROWS and may_state_setting(line)
        return not is_blank(line)

    return sorted(itertools.islice(filter(belongs, reversed(range(top))), OPENING_ROWS))


def _is_data(grid: Grid, index: int, usual: str, below: Iterable[int]) -> bool:
    """Whether a row just above the data is a first sample, perhaps damaged, and not the header's end."""
    cells = grid.cells(index)
    shape = _shape(cells)
    kinds = _kinds_at(shape, usual)
    if kinds == _kinds_at(usual, usual):  # Every number is there, but '1000 samples' is a caption.
        return not (grid.separator == " " and TEXT in shape and TEXT not in usual)
    if TEXT in kinds:
        return _is_garbled_sample(grid, index, usual, below)
    # A data frame numbers its columns beside its index, and a lone number may count the rows.
    is_count = cells == ["", *map(str, range(len(cells) - 1))] or (shape == NUMBER and len(cells) == 1)
    is_ruling_or_date = set(cells) <= {"-", ""} or kinds.count(STAMP) > usual.count(STAMP)
    if is_ruling_or_date or (is_count and not _names_above(grid, index, usual)):
        return False
    return TEXT not in shape or (NUMBER in kinds and TEXT in usual)


def _is_garbled_sample(grid: Grid, index: int, usual: str, below: Iterable[int]) -> bool:
    """The same, for a row that has words where numbers should stand."""
    cells, names = grid.cells(index), _names_above(grid, index, usual)
    shape = _shape(cells)
    kinds = _kinds_at(shape, usual)
    words = [cells[position] for position, kind in zip(_positions(usual), kinds, strict=True) if kind == TEXT]
    if all(map(is_unit, words)):
        return False
    if _positions(kinds) and len(cells) <= len(names) and any(map(names_time, names)):
        return True
    if len(words) != 1 or len(shape) != len(usual) or EMPTY in kinds:
        return False
    is_under_names = names and kinds[0] != TEXT  # A setting would open with its key.
    clock = values_at(grid, [index, *below], _positions(usual)[0])
    return bool(is_under_names or _GARBLED_NUMBER.fullmatch(words[0])) or _starts_the_clock(clock)


def _starts_the_clock(clock: Floats) -> bool:
    step = usual_step(clock[1:])
    return is_steady(clock[1:]) and math.isclose(clock[1] - clock[0], step, abs_tol=_CLOCK_TOLERANCE * step)
