"""Workbooks, read as the tab-separated text of one sheet.

This runs in the guard's worker, which starts quickly because nothing here imports NumPy.
"""

import io
import itertools
import zipfile

from convlab.measured.reading.binary.excel import xls_sheets, xlsx_sheets
from convlab.measured.reading.binary.opendocument import ods_sheets
from convlab.measured.reading.binary.sheets import Sheet, sheet_text
from convlab.measured.reading.errors import OPENING_ROWS, ReadError, pick, quoted, quoted_list

# A sheet holds data if numbers stand in this many of its opening rows.
_FEWEST_ROWS = 3


def workbook_text(data: bytes, sheet: str | int | None, decimal: str, pack: bool) -> tuple[str, list[str]]:
    """The text of the chosen sheet, and notes on it."""
    notes: list[str] = []
    return sheet_text(_chosen(_sheets(data, pack), sheet, notes), decimal, notes), notes


def _sheets(data: bytes, pack: bool) -> list[Sheet]:
    if not data.startswith(b"PK"):
        return xls_sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if any(name.startswith("xl/") for name in names):
            return xlsx_sheets({name: archive.read(name) for name in names}, pack)
        if "content.xml" in names:
            return ods_sheets(archive.open("content.xml"))
    raise ReadError("The file is a zip archive but not a workbook; unpack it or export it as CSV")


def _chosen(sheets: list[Sheet], key: str | int | None, notes: list[str]) -> Sheet:
    if not sheets:
        raise ReadError("The workbook has no sheet of cells")
    if key is None:
        chosen = _first_with_data(sheets)
    else:
        chosen = sheets[pick("sheet", key, [(sheet.name,) for sheet in sheets])]
    others = quoted_list(s.name + " (hidden)" * s.is_hidden for s in sheets if s is not chosen)
    notes.append(
        f"Read sheet {quoted(chosen.name)}" + (f"; the workbook also has {others}." if others else ".")
    )
    return chosen


def _first_with_data(sheets: list[Sheet]) -> Sheet:
    visible = [sheet for sheet in sheets if not sheet.is_hidden] or sheets
    if found := next(filter(_holds_data, visible), None):
        return found
    if hidden := [sheet.name for sheet in sheets if sheet not in visible and _holds_data(sheet)]:
        raise ReadError("Only hidden sheets hold rows of numbers", "sheet", f"one of {quoted_list(hidden)}")
    return visible[0]


def _holds_data(sheet: Sheet) -> bool:
    rows = itertools.islice(itertools.groupby(sheet.runs(), lambda run: run[0]), OPENING_ROWS)
    numeric = (runs for _, runs in rows if any(type(c) in (int, float) for *_, cells in runs for c in cells))
    return len(list(itertools.islice(numeric, _FEWEST_ROWS))) == _FEWEST_ROWS
