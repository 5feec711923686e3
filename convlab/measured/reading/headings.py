"""The names and units of the columns."""

import re

from convlab.measured.reading.errors import MAX_COLUMNS
from convlab.measured.reading.grid import COMMENT_MARKS, TEXT, Grid, kind_of
from convlab.measured.reading.layout import Layout
from convlab.measured.reading.numerals import is_number
from convlab.measured.reading.settings import is_setting
from convlab.measured.reading.stamps import is_stamp
from convlab.measured.reading.units import (
    is_unit,
    name_and_unit,
    names_axis,
    names_time,
    seconds_in,
    time_unit_within,
    unbracketed,
)

_LONGEST_HEADING = 200
_SPACED_NAME = re.compile(r"[^\s,]+(?: +(?:\([^()]*\)|\[[^\[\]]*\]))?")
# A spreadsheet's mark that what follows is text, not a formula.
_TEXT_MARK = re.compile(r"^'(?=['=+\-@#%/!*;`\d.])")


def find_headings(grid: Grid, layout: Layout) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, by position. Either may be empty."""
    rows: list[list[str]] = []
    for index in reversed(layout.header[-50:]):
        cells = _aligned(grid, index, layout)
        if cells:
            rows.append(cells)
        elif not grid.is_aside(index) and (rows or index < layout.header[-1] - 3):
            break
    if not rows:
        return [], []
    lowest = [rows[0][position] for position in layout.positions if rows[0][position]]
    timed = [cells for cells in rows[:3] if _has_time(cells, layout)]
    in_units = all(map(is_unit, lowest)) or (any(map(seconds_in, lowest)) and rows[0] not in timed)
    if len(rows) > 1 and (in_units or (timed and rows[0] not in timed)):
        names = timed[-1] if timed else rows[1]
        if names is not rows[0]:
            words = [cell for cell in lowest if " " not in cell]
            is_remark = words != lowest and not any(map(is_unit, words))
            return names, [] if is_remark else [unbracketed(cell).strip("-") for cell in rows[0]]
    return rows[0], [unbracketed(cell) if in_units and is_unit(cell) else "" for cell in rows[0]]


def _has_time(cells: list[str], layout: Layout) -> bool:
    return any(names_time(cells[position]) or names_axis(cells[position]) for position in layout.positions)


def _aligned(grid: Grid, index: int, layout: Layout) -> list[str]:
    """A header row's cells over the columns, or nothing if it is not a row of headings."""
    width = len(layout.shape)
    line = grid.lines[index].strip(" ")
    if not line.startswith(("#" + grid.separator, ";")) or grid.separator == " ":
        for mark in COMMENT_MARKS:
            line = line.removeprefix(mark)
    if not re.search(r"\w", line) or line.startswith("sep="):
        return []
    cells = [cell.strip()[:_LONGEST_HEADING] for cell in grid.split(line)[:MAX_COLUMNS]]
    while cells and not cells[-1]:
        cells.pop()
    if 1 < len(cells) == width - 1 and _has_row_names(grid, layout):
        cells.insert(0, "")
    elif grid.separator == " " or len(cells) == 1 < width:
        cells = _spaced(line, cells, width)
    cells += [""] * (width - len(cells))
    return [_TEXT_MARK.sub("", cell) for cell in cells] if _are_headings(cells, layout) else []


def _are_headings(cells: list[str], layout: Layout) -> bool:
    over = [cells[position] for position in layout.positions]
    filled = [cell for cell in over if cell]
    if not filled or is_setting(cells[0]):
        return False
    if len(over) > 1 and name_and_unit(over[0])[0].casefold() in ("t", "time") and time_unit_within(over[0]):
        return True
    if not any(map(is_unit, filled)):
        is_title = len(filled) == 1 < len(over) and " " in over[0]
        if is_title or len(filled) < len(over) - 1:
            return False
    if any(is_stamp(cell) or (is_number(cell) and not cell.isdecimal()) for cell in filled):
        return False
    # Channels may be numbered, but a word and then a number is a setting.
    return not any(map(is_number, filled)) or kind_of(over[0]) != TEXT or _has_time(cells, layout)


def _spaced(line: str, cells: list[str], width: int) -> list[str]:
    """Names that are set out with spaces, and may have spaces in them."""
    if '"' in line:
        return cells
    line = line.strip()
    if width == 1:
        return [] if re.search(r"[:=,]|\d{3}", line) else [line[:_LONGEST_HEADING]]
    unlabelled = re.sub(r"^\w+:\s", "", line)
    for names in (re.split(r"\s{2,}|\t", unlabelled), _SPACED_NAME.findall(unlabelled)):
        if len(names) == width:
            return [name[:_LONGEST_HEADING] for name in names]
    return []


def _has_row_names(grid: Grid, layout: Layout) -> bool:
    """R numbers its rows in a column that has no heading."""
    openings = [line[:3] for line in grid.lines[layout.start : layout.start + 2]]
    return openings == ['"1"', '"2"'] or [text[:2] for text in openings] == ["1 ", "2 "]
