"""Delimited text as a table."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import LONGEST_CELL, TOP_ROWS, quoted
from convlab.measured.reading.table import Column, Options, RowNumbers, Table
from convlab.measured.reading.text import body
from convlab.measured.reading.text.decoding import split_lines
from convlab.measured.reading.text.fixed_width import spaced_out
from convlab.measured.reading.text.grid import Grid
from convlab.measured.reading.text.headings import Headings, find_headings
from convlab.measured.reading.text.kinds import NUMBER, STAMP, TEXT, has_words, kind_of, unit_after
from convlab.measured.reading.text.layout import TextLayout, find_layout
from convlab.measured.reading.text.numerals import to_numbers, without_brackets, without_currency
from convlab.measured.reading.text.reshaping import label_count_and_step, transposed_if_wide
from convlab.measured.reading.text.separators import SEPARATORS, find_grid
from convlab.measured.reading.text.settings import find_settings, is_setting, stated_units
from convlab.measured.reading.text.wrapped import unwrapped
from convlab.measured.reading.units import is_unit, name_and_unit, names_axis, names_time, seconds_in


def read_delimited(text: str, options: Options, notes: list[str], *, is_sheet: bool = False) -> Table:
    lines = split_lines(text)
    label_count_and_step(lines, notes)
    if (options.wrapped or not is_sheet) and (wrapped := unwrapped(lines, options, notes)):
        return wrapped
    grid = transposed_if_wide(find_grid(spaced_out(lines), options), notes)
    layout = find_layout(grid, options)
    headings = find_headings(grid, layout, notes, is_sheet=is_sheet and grid.separator == "\t")
    # One column more than the data have catches any cell that has slipped past their end.
    width = max(len(layout.shape), len(headings.names)) + 1
    names, units = ((cells + [""] * width)[:width] for cells in (headings.names, headings.units))
    rows, texts = body.gather(grid, layout, width, options, notes)
    separated = "" if is_sheet or len(layout.shape) == 1 else f", separated by {SEPARATORS[grid.separator]}"
    notes.append(f"The data are in rows {rows[0]} to {rows[-1]}{separated}.")
    body.require_aligned(grid, layout, rows, texts, names)
    if grid.separator == "," and options.decimal != ".":
        body.require_whole_numbers(grid, layout, texts)
    kinds = [_kind(grid, layout, position, name, texts[position]) for position, name in enumerate(names)]
    numerals = _numerals(kinds, texts, units, rows, notes)
    marks = body.decimal_marks(numerals, rows, grid.separator, options.decimal, notes)
    values = {position: to_numbers(cells, marks[position]) for position, cells in numerals.items()}
    columns = list(_columns(kinds, Headings(names, units), values, texts, notes))
    decimal = options.decimal or ("," if "," in marks.values() else None)
    return _described_table(grid, layout, columns, rows, decimal)


def _columns(
    kinds: list[str], headings: Headings, values: dict[int, Floats], texts: list[str], notes: list[str]
) -> Iterator[Column]:
    for position, (kind, heading, unit) in enumerate(zip(kinds, headings.names, headings.units, strict=True)):
        name, unit = (heading, unit) if unit else name_and_unit(heading)
        if kind in (NUMBER, STAMP):
            stamps = list(map(str.strip, texts[position].split("\n"))) if kind == STAMP else []
            yield Column(position, values.get(position, np.empty(0)), heading, name, unit, stamps)
        elif name and not (is_setting(name) or names_axis(name)):
            notes.append(f"Column {name!r} holds no numbers.")


def _kind(grid: Grid, layout: TextLayout, position: int, name: str, cells: str) -> str:
    """What a column holds. One with a name counts even if it is shorter than the rest."""
    if grid.separator == " " and position > 1 and cells.count("(") > cells.count("\n"):
        return TEXT  # Uncertainties, as in 1.25 (0.02), and not negatives.
    if position in layout.positions:
        return layout.shape[position]
    if name and not is_setting(name):
        filled = itertools.islice(re.finditer(r"\S.*", cells), TOP_ROWS)
        kinds = Counter(kind_of(match[0].strip()) for match in filled)
        if kinds[NUMBER] > kinds[TEXT]:
            return NUMBER
    return TEXT


def _numerals(
    kinds: list[str], texts: list[str], units: list[str], rows: RowNumbers, notes: list[str]
) -> dict[int, str]:
    """The text of each column of numbers, bare of brackets and of units, which go into `units`."""
    numerals = {}
    for position in (position for position, kind in enumerate(kinds) if kind == NUMBER):
        cells, unit = _without_unit(texts[position], "".join(texts[position + 1 : position + 2]))
        cells = without_currency(cells)
        numerals[position], units[position] = without_brackets(cells), unit or units[position]
        if numerals[position] != cells:
            row, cell = body.cell_at(cells, cells.index("("), rows)
            notes.append(f"Numbers in brackets were read as negative, as {quoted(cell)} in row {row}.")
    return numerals


def _without_unit(cells: str, next_cells: str) -> tuple[str, str]:
    """A column's numbers, and the unit that follows each in its own cell or in the next."""
    if unit := unit_after(cells[:LONGEST_CELL].partition("\n")[0].strip()):
        return re.sub(rf"(?m){re.escape(unit)} *$", "", cells), unit
    unit = next_cells[:LONGEST_CELL].partition("\n")[0]
    word = unit.strip(" ,;")
    is_word = is_unit(word) and kind_of(word) != NUMBER
    repeated = is_word and next_cells == "\n".join([unit] * (cells.count("\n") + 1))
    return cells, word.strip("-") if repeated else ""


def _described_table(
    grid: Grid, layout: TextLayout, columns: list[Column], rows: RowNumbers, decimal: str | None
) -> Table:
    """The columns, with what the rows above and beside them say of units and of the step."""
    _make_names_distinct(columns)
    beside = (rows[:TOP_ROWS] - 1).tolist()
    described = layout.header + [index for index in beside if _has_remarks(grid, index)]
    _apply_stated_units(columns, stated_units(grid, described))
    settings = find_settings(grid, described, decimal)
    return Table(columns, rows, lambda row, place: grid.cell(row - 1, place), settings, layout.samples_before)


def _has_remarks(grid: Grid, index: int) -> bool:
    return any(has_words(cell) and kind_of(cell) == TEXT and not is_unit(cell) for cell in grid.cells(index))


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
