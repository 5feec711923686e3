"""The names and units of the columns."""

import re
from dataclasses import dataclass

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import LONGEST_CELL, MAX_COLUMNS, quoted
from convlab.measured.reading.stamps import is_stamp
from convlab.measured.reading.text.grid import COMMENT_MARKS, Grid, trimmed
from convlab.measured.reading.text.kinds import NUMBER, STAMP, TEXT, kind_of
from convlab.measured.reading.text.layout import TextLayout, numbers_the_columns, values_at
from convlab.measured.reading.text.numerals import is_number
from convlab.measured.reading.text.settings import is_setting, may_state_setting, states_setting
from convlab.measured.reading.trends import are_whole, counts_by_one, is_steady, rises
from convlab.measured.reading.units import (
    is_unit,
    name_and_unit,
    names_axis,
    names_counter,
    names_date,
    names_time,
    seconds_in,
    time_unit_within,
    unbracketed,
)

# Headings may stand this many rows above the header's end, and take up this many rows.
_FURTHEST_HEADING, _MOST_HEADING_ROWS = 3, 3
_SPACED_NAME = re.compile(r"[^\s,]+(?: +(?:\([^()]*\)|\[[^\[\]]*\]))?")
# As in 'Filter: 50 Hz' and 'Step Information: R=1K  (Run: 1/2)'.
_CAPTION = re.compile(r"^\w+: +[-+.]?\d|: +\w+ ?= ?[-+.]?\d")
_DECIMAL_NUMBER = re.compile(r"\d[.,]\d")
# A spreadsheet's mark that what follows is text, not a formula.
_TEXT_MARK = re.compile(r"^'(?=['=+\-@#%/!*;`\d.])")


@dataclass(frozen=True)
class Headings:
    """Names and units by position, either of which may be empty, and the row that has the names."""

    names: list[str]
    units: list[str]
    row: int | None = None


def find_headings(grid: Grid, layout: TextLayout, notes: list[str], *, is_sheet: bool) -> Headings:
    """In a sheet every name stands over its column. In text, a missing name shifts those after it."""
    headings = _names_and_units(_heading_rows(grid, layout), layout)
    if layout.header:
        _note_row_above(grid, layout, headings, notes)
    return headings if is_sheet else _matched_to_columns(grid, layout, headings, notes)


def _heading_rows(grid: Grid, layout: TextLayout) -> list[tuple[int, list[str]]]:
    """The lowest rows of the header that fit over the columns, from the bottom up."""
    rows = []
    for index in reversed(layout.header):
        if cells := _aligned(grid, index, layout):
            rows.append((index, cells))
        elif not grid.is_ignored(index) and (rows or _is_too_far_up(grid, index, layout.header[-1])):
            break
    return rows[:_MOST_HEADING_ROWS]


def _is_too_far_up(grid: Grid, index: int, last: int) -> bool:
    """Whether to stop looking for names. Captions of earlier runs, which open alike, are passed over."""
    is_caption = grid.lines[index].partition(" ")[0] == grid.lines[last].partition(" ")[0]
    return index < last - _FURTHEST_HEADING and not is_caption


def _names_and_units(rows: list[tuple[int, list[str]]], layout: TextLayout) -> Headings:
    if not rows:
        return Headings([], [])
    index, lowest = rows[0]
    over = [lowest[position] for position in layout.positions if lowest[position]]
    timed = [row for row in rows if _has_time(row[1], layout)]
    lacks_time = rows[0] not in timed
    in_units = all(map(is_unit, over)) or (lacks_time and any(map(seconds_in, over)))
    upper = timed[-1:] or (rows[1:2] if in_units else [])
    if upper and upper[0] != rows[0] and (in_units or lacks_time):
        return Headings(upper[0][1], _units_row(lowest, over), upper[0][0])
    return Headings(lowest, _units_among(lowest) if in_units else [], index)


def _units_among(cells: list[str]) -> list[str]:
    return [unbracketed(cell) if is_unit(cell) else "" for cell in cells]


def _units_row(cells: list[str], over: list[str]) -> list[str]:
    """The units in the row below the names, unless that row is a remark."""
    is_remark = any(" " in cell for cell in over) and not any(
        is_unit(cell) for cell in over if " " not in cell
    )
    return [] if is_remark else [unbracketed(cell).strip("-") for cell in cells]


def _has_time(cells: list[str], layout: TextLayout) -> bool:
    return any(names_time(cells[position]) or names_axis(cells[position]) for position in layout.positions)


def _uncommented(grid: Grid, index: int) -> str:
    line = grid.lines[index].strip(" ")
    if not line.startswith(("#" + grid.separator, ";")) or grid.separator == " ":
        for mark in COMMENT_MARKS:
            line = line.removeprefix(mark)
    return line


def _aligned(grid: Grid, index: int, layout: TextLayout) -> list[str]:
    """A header row's cells over the columns, or nothing if it is not a row of headings."""
    width, line = len(layout.shape), _uncommented(grid, index)
    if not re.search(r"\w", line) or line.startswith("sep="):
        return []
    cells = trimmed(grid.split(line)[:MAX_COLUMNS])
    if 1 < len(cells) == width - 1 and _has_row_names(grid, layout):
        cells.insert(0, "")
    elif grid.separator == " " or len(cells) == 1 < width:
        cells = cells if '"' in line else _spaced(line.strip(), layout)
    cells = [cell[:LONGEST_CELL] for cell in cells] + [""] * (width - len(cells))
    cells = _without_settings_beside(cells, layout.positions[0])
    return [_TEXT_MARK.sub("", cell) for cell in cells] if _are_headings(cells, layout) else []


def _without_settings_beside(cells: list[str], margin: int) -> list[str]:
    """Blank any setting left of the data. It opens with a known key, or has an empty cell after it."""
    is_set_apart = cells[0] and margin > 1 and not cells[margin - 1]
    return [""] * margin + cells[margin:] if is_set_apart or is_setting(cells[0]) else cells


def _are_headings(cells: list[str], layout: TextLayout) -> bool:
    over = [cells[position] for position in layout.positions]
    filled = [cell for cell in over if cell]
    if not filled or is_setting(cells[0]) or all(map(is_number, over)) or numbers_the_columns(cells):
        return False
    if len(over) > 1 and name_and_unit(over[0])[0].casefold() in ("t", "time") and time_unit_within(over[0]):
        return True
    if _is_title(over, filled) or any(map(_is_reading, filled)):
        return False
    # Channels may be numbered, but a word and then a number is a setting.
    return not any(map(is_number, filled)) or kind_of(over[0]) != TEXT or _has_time(cells, layout)


def _is_title(over: list[str], filled: list[str]) -> bool:
    is_phrase = len(filled) == 1 < len(over) and " " in over[0]
    has_units = any(map(is_unit, filled)) or _has_units(filled)
    return (is_phrase or len(filled) < len(over) - 1) and not has_units


def _has_units(names: list[str]) -> bool:
    return all(is_unit(name_and_unit(name)[1]) for name in names)


def _is_reading(cell: str) -> bool:
    return is_stamp(cell) or (is_number(cell) and not cell.isdecimal())


def _spaced(line: str, layout: TextLayout) -> list[str]:
    """Names that are set out with spaces, and may have spaces in them."""
    width = len(layout.shape)
    if states_setting(line) or _CAPTION.search(line):
        return []
    if width == 1:
        return [] if re.search(r"[:=,]|\d{3}|\s(?://|[#!;])", line) else [line]
    unlabelled = re.sub(r"^\w+:\s", "", line)
    splits = (re.split(r"\s{2,}|\t", unlabelled), _SPACED_NAME.findall(unlabelled))
    # One name too few could be any title, unless each has a unit or one name covers date and clock.
    short = [names for names in splits if _has_units(names) or layout.shape.startswith(STAMP * 2)]
    fitting = [names for names in splits if len(names) == width]
    return next(iter(fitting + [names for names in short if len(names) == width - 1]), [])


def _has_row_names(grid: Grid, layout: TextLayout) -> bool:
    """R numbers its rows in a column that has no heading."""
    openings = [line[:3] for line in grid.lines[layout.start : layout.start + 2]]
    return openings == ['"1"', '"2"'] or [text[:2] for text in openings] == ["1 ", "2 "]


def _note_row_above(grid: Grid, layout: TextLayout, headings: Headings, notes: list[str]) -> None:
    """Say so if the header's last row might have been data, or names."""
    index = layout.header[-1]
    cells = trimmed(grid.split(_uncommented(grid, index)))
    row = f"Row {index + 1}, {quoted(grid.lines[index])},"
    if may_state_setting(grid.lines[index]) and headings.row != index:
        return
    over = [cell for position, cell in enumerate(cells) if position in layout.positions]
    has_reading = any(is_number(cell) or is_stamp(cell) or _DECIMAL_NUMBER.search(cell) for cell in over)
    if has_reading and not grid.is_ignored(index):
        notes.append(f"{row} was taken as header, not data.")
    elif headings.row is None and cells and len(cells) != len(layout.shape) > 1:
        notes.append(f"{row} does not give one name to each column, and was not used.")


def _matched_to_columns(grid: Grid, layout: TextLayout, headings: Headings, notes: list[str]) -> Headings:
    """The headings, moved if they are one too few or too many and the data show where."""
    if headings.row is None:
        return headings
    names, width = trimmed(headings.names), len(layout.shape)
    has_as_many_cells = len({len(grid.split(grid.lines[n])) for n in (headings.row, layout.start)}) == 1
    has_empty_name = has_as_many_cells and grid.separator != " "
    if len(names) == width:
        return headings
    units, outcome = headings.units, "they were matched from the left"
    if len(names) == width - 1 and not has_empty_name and _first_is_unnamed(grid, layout, headings):
        names, units, outcome = ["", *names], ["", *units], "the first column was taken to have none"
    elif len(names) == width + 1 and _date_and_time_share_a_cell(names, layout):
        names, units, outcome = names[1:], units[1:], "the first two were taken to share a column"
    count = len(trimmed(headings.names))
    notes.append(f"Row {headings.row + 1} has {count} names for {width} columns; {outcome}.")
    return Headings(names, units, headings.row)


def _first_is_unnamed(grid: Grid, layout: TextLayout, headings: Headings) -> bool:
    """Whether a logger put a clock or a count before the columns that the device named."""

    def values(position: int) -> Floats:
        return values_at(grid, layout.first_rows, position)

    def is_clock(position: int) -> bool:
        return layout.shape[position] == STAMP or rises(values(position))

    if layout.shape.startswith(STAMP * 2):
        return True
    for position, name in enumerate(trimmed(headings.names)):
        if _names_a_clock(name) or any(map(seconds_in, headings.units[position : position + 1])):
            beside = values(position + 1)
            if names_time(name) and counts_by_one(values(0)) and is_steady(beside) and not are_whole(beside):
                return True  # An index, and then the time.
            return is_clock(position + 1) and not is_clock(position)
    return bool(headings.names[0]) and is_clock(0)


def _names_a_clock(heading: str) -> bool:
    name, unit = name_and_unit(heading)
    if name[:1] == "T" and len(name) <= 2 and not seconds_in(unit):
        return False  # A temperature.
    return bool(time_unit_within(heading)) or any(
        names(name) for names in (names_time, names_date, names_axis, names_counter)
    )


def _date_and_time_share_a_cell(names: list[str], layout: TextLayout) -> bool:
    return layout.shape.startswith(STAMP + NUMBER) and names_date(names[0]) and names_time(names[1])
