"""One signal written along the rows, several samples to a line, as in earthquake records."""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import (
    MAX_ROWS,
    OPENING_ROWS,
    ReadError,
    quoted,
    require_within,
    rows_between,
)
from convlab.measured.reading.stamps import is_stamp
from convlab.measured.reading.table import Column, Options, RowNumbers, Table
from convlab.measured.reading.text.fixed_width import numbers_in, numbers_touch
from convlab.measured.reading.text.grid import Grid
from convlab.measured.reading.text.kinds import TEXT, kind_of
from convlab.measured.reading.text.numerals import is_missing, to_numbers
from convlab.measured.reading.text.settings import find_settings
from convlab.measured.reading.trends import is_steady, rises

_COUNT = re.compile(
    r"\b(?:NPTS|NDATA|(?:number|no\.?) of (?:data )?(?:points|samples))\s*[=:]?\s*(\d{1,9})\b"
    r"|(?<![\w.])(\d{1,9}) +(?:(?:data )?points|samples)\b(?! ?(?:/|per))",
    re.IGNORECASE,
)
_UNIT = re.compile(r"units(?: of|:) +([^\W\d][^\s,)]*)|sec, in ([^\s,]+)", re.IGNORECASE)
# The order of the samples is judged from no more rows than the first, and no fewer than the second.
_JUDGED_ROWS, _FEWEST_JUDGED_ROWS = 2_000, 5
# Samples follow each other in one direction if they differ that way by under this share of the other.
_SMOOTHER = 0.7
_FEWEST_TO_A_LINE = 3


@dataclass(frozen=True)
class _Block:
    """A stretch of lines that hold only numbers. `rows` has the cells of its first lines."""

    lines: list[str]
    start: int
    rows: list[list[str]]

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @cached_property
    def stop(self) -> int:
        later = (n for n in range(self.start, len(self.lines)) if not _may_continue(self.lines[n]))
        return next(later, len(self.lines))

    @cached_property
    def filled(self) -> list[int]:
        return [index for index in range(self.start, self.stop) if self.lines[index].strip()]

    @cached_property
    def matrix(self) -> Floats:
        full = [cell for row in self.rows if len(row) == self.width for cell in row]
        matrix = to_numbers("\n".join(full), ".").reshape(-1, self.width)
        return matrix[~np.isnan(matrix).any(axis=1)]

    @cached_property
    def stated_count(self) -> tuple[int, int] | None:
        """The nearest row above that states a count of samples, and that count."""
        for index in reversed(range(self.start)[-OPENING_ROWS:]):
            if match := _COUNT.search(self.lines[index][:200]):
                return index, int(match[1] or match[2])
        return None

    @cached_property
    def changes(self) -> tuple[float, float]:
        """How much values change along the rows, at the worst place in a line, and down the columns."""
        if len(self.matrix) < _FEWEST_JUDGED_ROWS:
            return np.nan, np.nan
        along = np.abs(np.diff(self.matrix.ravel()))[self.width - 1 :].reshape(-1, self.width)
        return float(along.mean(axis=0).max()), float(np.abs(np.diff(self.matrix, axis=0)).mean())


def unwrapped(lines: list[str], options: Options, notes: list[str]) -> Table | None:
    """The table of a wrapped record, or None if the file is laid out in columns."""
    if options.wrapped is False:
        return None
    if options.wrapped:  # Unasked, only numbers between spaces are taken to be wrapped.
        lines = [_between_spaces(line, options.decimal) for line in lines]
    blocks = _blocks(lines, options)
    counted = filter(_holds_stated_count, blocks if len(blocks) > 1 else [])
    block = next(counted, None) or max(blocks, key=lambda block: len(block.rows), default=None)
    if block is None and options.wrapped:
        raise ReadError("The file has no lines of numbers to read along the rows", "wrapped", "false")
    return _table(block, options, notes) if block and (options.wrapped or _is_wrapped(block)) else None


def _is_wrapped(block: _Block) -> bool:
    """The evidence for rows and for columns, from the strongest to the weakest."""
    along, down = block.changes
    first, is_wide = block.matrix[:, 0], block.width >= _FEWEST_TO_A_LINE
    if _holds_pairs(block):
        return True
    if along >= _SMOOTHER * down and is_steady(first):
        return False
    if block.stated_count:
        row, count = block.stated_count
        if len(block.filled) >= count or "NPTS" in block.lines[row].upper():  # NPTS marks a PEER record.
            return len(block.filled) < count
    if _has_names(block):
        return False
    if is_wide and along < _SMOOTHER * down:
        return True
    if len(first) > 2 and rises(first):
        return False
    return _holds_stated_count(block) or (is_wide and _is_fortran_output(block))


def _is_fortran_output(block: _Block) -> bool:
    """Numbers that touch show it. A short last line only hints at it, so the user is asked."""
    along, down = block.changes
    if not down >= _SMOOTHER * along:
        return False
    if numbers_touch(block.lines[block.start : block.start + len(block.rows)]):
        return True
    last = block.filled[-1]
    if len(_cells(block.lines[last])) < block.width:
        problem = f"{quoted(block.lines[last])} is a short last line, so the samples may run along the rows"
        raise ReadError(problem, "wrapped", "true if they do, or false if each column is a signal", last + 1)
    return False


def _between_spaces(line: str, decimal: str | None) -> str:
    spaced = line.replace(",", "." if decimal == "," or ";" in line else " ").replace(";", " ")
    return spaced if numbers_in(spaced) else line


def _cells(line: str) -> list[str]:
    """The numbers of a line within a block, where one may be missing or garbled."""
    if cells := numbers_in(line):
        return cells
    cells = line.split()
    faults = [cell for cell in cells if not numbers_in(cell)]
    garbled = [cell for cell in faults if not is_missing(cell)]
    is_damaged = len(cells) >= _FEWEST_TO_A_LINE and len(faults) < len(cells) and len(garbled) <= 1
    return cells if is_damaged and not is_stamp(cells[0]) else []


def _may_continue(line: str) -> bool:
    return not line.strip() or bool(_cells(line))


def _blocks(lines: list[str], options: Options) -> list[_Block]:
    """The blocks that begin near the top of the file, or the one that the chosen rows begin in."""
    first = min(options.span.start, len(lines) - 1)
    while first > 0 and _may_continue(lines[first]) and _may_continue(lines[first - 1]):
        first -= 1
    blocks: list[_Block] = []
    index, last = first, min(first + OPENING_ROWS, options.span.stop or len(lines), len(lines))
    while index < last:
        rows, size = [], 1
        if len(numbers_in(lines[index])) > 1:
            run = list(itertools.takewhile(_may_continue, lines[index : index + _JUDGED_ROWS]))
            rows, size = list(filter(None, map(_cells, run))), len(run)
            blocks.append(_Block(lines, index, rows))
        index += size
    return blocks


def _holds_stated_count(block: _Block) -> bool:
    """Whether it takes exactly the block's lines to hold the stated count, at several to a line."""
    if block.stated_count is None or len(block.rows) >= block.stated_count[1]:
        return False
    return len(block.filled) == -(-block.stated_count[1] // block.width)


def _holds_pairs(block: _Block) -> bool:
    """Several pairs of a time and a value to a line."""
    if block.width % 2 or block.width < 4 or len(block.matrix) < 2:
        return False
    times = block.matrix.ravel()[::2]
    is_one_ramp = np.all(np.diff(block.matrix.ravel()) > 0)
    return bool(np.all(np.diff(times) > 0) and is_steady(times) and not is_one_ramp)


def _has_names(block: _Block) -> bool:
    """Whether names stand above the columns. Unlike a title's words, they are set apart or numbered."""
    line = next((line for line in reversed(block.lines[: block.start]) if line.strip()), "").strip("#% ")
    apart, words = re.split(r"\t|\s{2,}", line), line.split()
    if len(apart) == block.width:
        return True
    is_list = len(words) == block.width and all(kind_of(word) == TEXT for word in words)
    return is_list and all(re.search(r"[\d(\[_]|^.$", word) for word in words[1:])


def _table(block: _Block, options: Options, notes: list[str]) -> Table:
    lines, per_sample = block.lines, 2 if _holds_pairs(block) else 1
    cells = [_cells(line) for line in lines[block.start : block.stop]]
    rows = np.repeat(np.arange(block.start, block.stop) + 1, list(map(len, cells)))
    require_within(MAX_ROWS, len(rows), "samples")
    values = to_numbers("\n".join(itertools.chain.from_iterable(cells)), ".")
    values = values[: len(values) // per_sample * per_sample].reshape(-1, per_sample)
    rows = rows[::per_sample][: len(values)]
    count = _count(block, values, rows, options)
    first, last = options.rows or (1, None)
    start, stop = np.searchsorted(rows[:count], [first, (last or len(lines)) + 1]).tolist()
    _note_extent(block, notes)
    header = [index for index in range(block.start) if not numbers_in(lines[index])][-OPENING_ROWS:]
    columns = [Column(position, column[start:stop]) for position, column in enumerate(values.T)]
    columns[-1].unit = _unit([lines[index] for index in header])
    settings = find_settings(Grid(lines, " "), header, ".")
    # Where the stated count is not kept, the rows passed over need not be samples.
    before = 0 if count is None else start
    return Table(columns, rows[start:stop], lambda row, position: lines[row - 1], settings, before)


def _count(block: _Block, values: Floats, rows: RowNumbers, options: Options) -> int | None:
    """How many samples there are, less any zeros that pad the last line. None if only `rows` can say."""
    if block.stated_count is None:
        if not options.rows:
            _require_unbroken(block)
        return len(values)
    index, count = block.stated_count
    if len(values) >= count and not values[count:].any():
        return count
    if options.rows:
        return None
    problem = f"{quoted(block.lines[index])} promises {count:,} samples, but {len(values):,} follow"
    # A surplus is most often the end of a header that is itself made of numbers.
    raise ReadError(problem, "rows", rows_between(rows[-count:][0], rows[-1]), index + 1)


def _require_unbroken(block: _Block) -> None:
    """Refuse a damaged line between lines of numbers, which would otherwise cut the record short."""
    lines = block.lines
    for fault, beyond in ((block.start - 1, block.start - 2), (block.stop, block.stop + 1)):
        if 0 <= beyond < len(lines) and len(numbers_in(lines[beyond])) == block.width:
            wanted = rows_between(block.start + 1, block.stop)
            raise ReadError(f"{quoted(lines[fault])} interrupts the data", "rows", wanted, fault + 1)


def _note_extent(block: _Block, notes: list[str]) -> None:
    notes.append(f"The samples run along rows {block.start + 1} to {block.filled[-1] + 1}, line after line.")
    if any(map(numbers_in, block.lines[: block.start][-OPENING_ROWS:])):
        notes.append("The lines of numbers above them were left out.")
    later = (index for index in range(block.stop, len(block.lines)) if numbers_in(block.lines[index]))
    if (index := next(later, None)) is not None:
        notes.append(f"More numbers follow from row {index + 1}, and were left out.")


def _unit(header: list[str]) -> str:
    match = next(filter(None, map(_UNIT.search, reversed(header))), None)
    return (match[1] or match[2]).rstrip(".").lower() if match else ""
