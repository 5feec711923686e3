"""The rows of data, gathered into columns of numbers."""

import itertools
import re

import numpy as np

from convlab.measured.reading.errors import (
    LONGEST_CELL,
    MAX_CELLS,
    ReadError,
    faulty_row,
    quoted,
    require_within,
)
from convlab.measured.reading.table import Options, RowNumbers
from convlab.measured.reading.text.grid import Grid
from convlab.measured.reading.text.kinds import NUMBER, TEXT, kind_of
from convlab.measured.reading.text.layout import TextLayout
from convlab.measured.reading.text.numerals import evident_decimal, is_number

_CHUNK = 500
_GARBLED_NUMBER = re.compile(r"[(<>~+-]?[\d.,]+\S*$")
_BARE_HUNDREDS = re.compile(r"^ *[+-]?[1-9]\d\d *$", re.MULTILINE)
_SUMMARIES = ("total", "sum", "mean", "average", "min", "max", "minimum", "maximum")
_DIGITS_ONLY = str.maketrans("", "", "0123456789.,:/eET+- \n")


def gather(
    grid: Grid, layout: TextLayout, width: int, options: Options, notes: list[str]
) -> tuple[RowNumbers, list[str]]:
    """The numbers of the rows that hold data, and each column's text, with a cell to a line."""
    stop = _end_of_data(grid, layout, options, notes)
    require_within(MAX_CELLS, (stop - layout.start) * (width - 1), "cells")
    header = {tuple(grid.cells(index)) for index in layout.header}
    pieces: list[list[str]] = [[] for _ in range(width)]
    kept = np.ones(stop - layout.start, dtype=bool)
    first_number = layout.positions[0]
    for start in range(layout.start, stop, _CHUNK):
        rows = grid.split_rows(start, min(start + _CHUNK, stop))
        columns = _transposed(rows, width)
        if not _all_plain(columns[first_number]) or (first_number and columns[0].strip()):
            keep = [_is_data(grid, start + n, cells, first_number, header) for n, cells in enumerate(rows)]
            kept[start - layout.start :][: len(keep)] = keep
            rows = list(itertools.compress(rows, keep))
            columns = _transposed(rows, width)
        if rows:
            for piece, column in zip(pieces, columns, strict=True):
                piece.append(column)
    if not kept.any():
        raise ReadError("The file has no rows of numbers")
    numbers = np.arange(layout.start + 1, stop + 1)
    if not kept.all():
        skipped = numbers[~kept]
        notes.append(
            f"Skipped rows that are empty, comments or headings: {len(skipped):,}, from row {skipped[0]}."
        )
    return numbers[kept], ["\n".join(piece) for piece in pieces]


def _transposed(rows: list[list[str]], width: int) -> list[str]:
    columns = list(map("\n".join, itertools.islice(itertools.zip_longest(*rows, fillvalue=""), width)))
    return columns + ["\n" * (len(rows) - 1)] * (width - len(columns))


def _all_plain(cells: str) -> bool:
    packed = f"\n{cells.replace(' ', '')}\n"
    return not (cells.translate(_DIGITS_ONLY) or "\n\n" in packed or "--" in packed)


def _is_data(
    grid: Grid, index: int, cells: list[str], first_number: int, header: set[tuple[str, ...]]
) -> bool:
    if first_number == 0 and cells and cells[0][:1].isdigit():
        return True
    return bool(cells) and not grid.is_ignored(index) and tuple(grid.cells(index)) not in header


def _end_of_data(grid: Grid, layout: TextLayout, options: Options, notes: list[str]) -> int:
    """Where the footer begins: rows at the end that open with words."""
    stop = min(options.span.stop or len(grid.lines), len(grid.lines))
    footer = None
    while stop - 1 > layout.start:
        if grid.lines[stop - 1] and not grid.is_ignored(stop - 1):
            if not _is_footer(grid.cells(stop - 1), layout):
                break
            footer = stop - 1
        stop -= 1
    if footer is not None:
        notes.append(f"Left out a footer from row {footer + 1}: {quoted(grid.lines[footer])}.")
    return stop


def _is_footer(cells: list[str], layout: TextLayout) -> bool:
    kinds = "".join(map(kind_of, cells[: len(layout.shape)]))
    first = layout.positions[0]
    opens_with_words = kinds[first : first + 1] == TEXT and not _GARBLED_NUMBER.match(cells[first])
    is_summary = cells[0].rstrip(":").lower() in _SUMMARIES
    return opens_with_words or is_summary or (TEXT in kinds[:first] and NUMBER not in kinds[first:])


def decimal_marks(
    columns: dict[int, str], rows: RowNumbers, separator: str, given: str | None, notes: list[str]
) -> dict[int, str]:
    """Each column's decimal mark: the one it proves, else the given one, else the likely one."""
    evident = {position: evident_decimal(cells) for position, cells in columns.items()}
    shared = set(filter(None, evident.values()))
    usual = next(iter(shared)) if len(shared) == 1 else None
    marks = {}
    for position, cells in columns.items():
        mark = evident[position] or given or _likely_mark(cells, usual, separator, rows)
        marks[position] = mark
        grouping = cells.find("," if mark == "." else ".")
        if grouping >= 0:
            row, cell = cell_at(cells, grouping, rows)
            if is_number(cell):
                notes.append(f"Thousands are taken to be grouped, as in {quoted(cell)} in row {row}.")
    if "," in marks.values():
        notes.append("Commas in numbers were read as decimal marks.")
    return marks


def _likely_mark(cells: str, usual: str | None, separator: str, rows: RowNumbers) -> str:
    """The decimal mark of a column in which every mark has three digits after it."""
    mark = next((mark for mark in ",." if mark in cells), None)
    if mark is None or mark == usual:
        return usual or "."
    has_hundreds = separator != "," and _BARE_HUNDREDS.search(cells)  # As 750 among 1.250.
    if usual is None and (mark == "." or separator == ";") and not has_hundreds:
        return mark
    if usual and cells.count(mark) != cells.count("\n") + 1:
        return usual  # Only the larger numbers have the mark, as with thousands.
    row, cell = cell_at(cells, cells.index(mark), rows)
    problem = f"the mark in {quoted(cell)} may set off decimals or thousands"
    raise ReadError(problem, "decimal", "the file's decimal mark, '.' or ','", row)


def require_whole_numbers(grid: Grid, layout: TextLayout, columns: list[str]) -> None:
    """Refuse decimal commas in a file that commas also separate: each number would be cut in two."""
    if len(layout.shape) < 3 or any("." in cells or "," in cells for cells in columns):
        return
    names = grid.cells(layout.header[-1]) if layout.header else []
    too_few_names = 1 < len(names) < len(layout.shape) and NUMBER not in map(kind_of, names)
    if too_few_names or (not names and any(re.search(r"(?m)^0\d", cells) for cells in columns)):
        problem = f"the commas in {quoted(grid.lines[layout.start])} may mark decimals as well as columns"
        wanted = "'.' if these are whole numbers, or save the file with semicolons"
        raise ReadError(problem, "decimal", wanted, layout.start + 1)


def cell_at(cells: str, offset: int, rows: RowNumbers) -> tuple[int, str]:
    """The row and the text of the cell at an offset in a column's text."""
    start = cells.rfind("\n", 0, offset) + 1
    return int(rows[cells.count("\n", 0, offset)]), cells[start : start + LONGEST_CELL].partition("\n")[
        0
    ].strip()


def require_aligned(
    grid: Grid, layout: TextLayout, rows: RowNumbers, texts: list[str], names: list[str]
) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    count = len(layout.shape)
    beyond, last = "" if names[count] else texts[count], texts[layout.positions[-1]]
    if extra := re.search(r"^ *[+-]?[.,]?\d[\d.,eE+-]* *$", beyond, re.MULTILINE):
        row, fault = cell_at(beyond, extra.start(), rows)[0], "has more numbers than the other rows"
    elif grid.separator == " " and (short := f"\n{last}\n".find("\n\n")) >= 0:
        row, fault = cell_at(last, short, rows)[0], f"does not have the {count} cells of the other rows"
    else:
        return
    raise faulty_row(f"{quoted(grid.lines[row - 1])} {fault}", row, rows[0], rows[-1])
