"""Delimited text as a table."""

import itertools
import re
from collections import Counter

import numpy as np

from convlab.measured.reading import body
from convlab.measured.reading.decoding import split_lines
from convlab.measured.reading.errors import ReadError, quoted
from convlab.measured.reading.grid import NUMBER, SEPARATORS, STAMP, TEXT, find_grid, kind_of, unit_after
from convlab.measured.reading.headings import find_headings
from convlab.measured.reading.layout import Layout, find_layout
from convlab.measured.reading.numerals import to_numbers
from convlab.measured.reading.reshaping import unwrapped, upright
from convlab.measured.reading.settings import find_settings, is_setting, stated_units
from convlab.measured.reading.table import Column, Options, Table
from convlab.measured.reading.units import is_unit, name_and_unit, names_axis, names_time, seconds_in

_ROWS_WITH_SETTINGS_BESIDE = 40


def read_delimited(text: str, options: Options, notes: list[str], *, is_sheet: bool = False) -> Table:
    lines = split_lines(text)
    if wrapped := unwrapped(lines, options, notes):
        return wrapped
    grid = upright(find_grid(lines, options), notes)
    layout = find_layout(grid, options)
    names, units = find_headings(grid, layout)
    width = max(len(layout.shape), len(names)) + 1
    names, units = (cells + [""] * (width - len(cells)) for cells in (names, units))
    rows, texts = body.gather(grid, layout, width, options, notes)
    if not len(rows):
        raise ReadError("The file has no rows of numbers")
    separated = "" if is_sheet or len(layout.shape) == 1 else f", separated by {SEPARATORS[grid.separator]}"
    notes.append(f"The data are in rows {rows[0]} to {rows[-1]}{separated}.")
    if layout.header and not any(names) and NUMBER in map(kind_of, grid.cells(above := layout.header[-1])):
        notes.append(f"Row {above + 1}, {quoted(grid.lines[above])}, was taken as header, not data.")

    kinds = {position: _kind(layout, position, names[position], texts[position]) for position in range(width)}
    beyond = "" if names[len(layout.shape)] else texts[len(layout.shape)]
    body.require_aligned(grid, rows, beyond, texts[layout.positions[-1]], len(layout.shape))
    if grid.separator == "," and options.decimal != ".":
        body.require_whole_numbers(grid, layout, texts)
    numeric = {}
    for position in (position for position, kind in kinds.items() if kind == NUMBER):
        numeric[position], unit = _without_unit(texts[position], "".join(texts[position + 1 : position + 2]))
        units[position] = unit or units[position]
    marks = body.decimal_marks(numeric, rows, grid.separator, options.decimal, notes)
    columns = []
    for position, kind in kinds.items():
        name, unit = (names[position], units[position]) if units[position] else name_and_unit(names[position])
        if kind == NUMBER:
            values = to_numbers(numeric[position], marks[position])
            columns.append(Column(position, values, names[position], name, unit))
        elif kind == STAMP:
            stamps = [cell.strip() for cell in texts[position].split("\n")]
            columns.append(Column(position, np.empty(0), names[position], name, unit, stamps))
        elif name and not (is_setting(name) or names_axis(name)):
            notes.append(f"Column {name!r} holds no numbers.")
    _make_names_distinct(columns)

    beside = rows[:_ROWS_WITH_SETTINGS_BESIDE] - 1
    described = layout.header + [int(n) for n in beside if re.search("[a-zA-Z]{2}", grid.lines[n])]
    _apply_stated_units(columns, stated_units(grid, described))
    decimal = options.decimal or ("," if "," in marks.values() else None)
    return Table(
        columns,
        rows,
        lambda row, position: "".join(grid.cells(row - 1)[position : position + 1]),
        find_settings(grid, described, decimal),
        layout.samples_before,
    )


def _kind(layout: Layout, position: int, name: str, cells: str) -> str:
    """What a column holds. One with a name counts even if it is shorter than the rest."""
    if position in layout.positions:
        return layout.shape[position]
    if name and not is_setting(name):
        filled = itertools.islice(re.finditer(r"\S.*", cells), 200)
        kinds = Counter(kind_of(match[0].strip()) for match in filled)
        if kinds[NUMBER] > kinds[TEXT]:
            return NUMBER
    return TEXT


def _without_unit(cells: str, next_cells: str) -> tuple[str, str]:
    """A column's numbers, and the unit that follows each in its own cell or in the next."""
    if unit := unit_after(cells[:100].partition("\n")[0].strip()):
        return re.sub(rf"(?m){re.escape(unit)} *$", "", cells), unit
    unit = next_cells[:100].partition("\n")[0]
    repeated = is_unit(unit.strip()) and next_cells == "\n".join([unit] * (cells.count("\n") + 1))
    return cells, unit.strip(" -") if repeated else ""


def _make_names_distinct(columns: list[Column]) -> None:
    counts = Counter(column.name for column in columns)
    headings = Counter(column.heading for column in columns)
    for column in columns:
        if column.name and counts[column.name] > 1:
            repeated = headings[column.heading] > 1
            column.name = f"{column.name} (column {column.position + 1})" if repeated else column.heading


def _apply_stated_units(columns: list[Column], units: list[str]) -> None:
    signals = [c for c in columns if not (c.stamps or names_time(c.heading) or names_axis(c.heading))]
    if len(signals) == len(units) + 1 and (not signals[0].heading or seconds_in(signals[0].heading)):
        del signals[0]  # The time.
    if len(signals) == len(units):
        for column, unit in zip(signals, units, strict=True):
            if column.heading and column.name != column.heading:
                column.name = column.name if column.unit == unit else column.heading
            column.unit = unit
