"""The sheets of an ods workbook.

The format writes a run of like rows or cells once, with a count. Calamine would expand every run,
empty ones too, so the XML is read here.
"""

import datetime
import functools
import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

from convlab.measured.reading.binary.sheets import Run, Sheet
from convlab.measured.reading.errors import MAX_CELLS, require_within

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")

# The first row of a run of like rows, how many they are, and each run of like cells in them.
_Rows = tuple[int, int, list[tuple[int, int, object]]]


def ods_sheets(content: IO[bytes]) -> list[Sheet]:
    sheets: list[Sheet] = []
    hidden_styles: set[str | None] = set()
    rows: list[_Rows] = []
    height = 0
    for _, element in ElementTree.iterparse(content):
        if element.tag == _TABLE + "table-row":
            count = _repeats(element, "rows")
            if cells := list(_filled_cells(element)):
                rows.append((height, count, cells))
            height += count
            element.clear()
        elif element.tag == _TABLE + "table":
            is_hidden = element.get(_TABLE + "style-name") in hidden_styles
            sheets.append(Sheet(element.get(_TABLE + "name", ""), is_hidden, functools.partial(_runs, rows)))
            rows, height = [], 0
        elif element.tag == _STYLE + "style" and any(c.get(_TABLE + "display") == "false" for c in element):
            hidden_styles.add(element.get(_STYLE + "name"))
    return sheets


def _repeats(element: ElementTree.Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _filled_cells(row: ElementTree.Element) -> Iterator[tuple[int, int, object]]:
    column = 0
    for cell in row:
        count, value = _repeats(cell, "columns"), _value(cell)
        if value != "":
            yield column, count, value
        column += count


def _value(cell: ElementTree.Element) -> object:
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.findall(_TEXT + "p"))
    kind = cell.get(_OFFICE + "value-type")
    if kind in ("float", "percentage", "currency") and not re.match(r"#[A-Z]|Err:", shown):
        return float(cell.get(_OFFICE + "value", "nan"))
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.get(_OFFICE + "date-value", ""))
    if kind == "time" and (match := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = map(float, match.groups("0")[1:])
        duration = datetime.timedelta(days, seconds, hours=hours, minutes=minutes)
        return -duration if match[1] else duration
    return shown or cell.get(_OFFICE + "string-value", "")


def _runs(rows: list[_Rows]) -> Iterator[Run]:
    filled = sum(count * width for _, count, cells in rows for _, width, _ in cells)
    require_within(MAX_CELLS, filled, "cells")
    for first, count, cells in rows:
        pieces = [(column, [value] * width) for column, width, value in cells]
        yield from ((row, *piece) for row in range(first, first + count) for piece in pieces)
