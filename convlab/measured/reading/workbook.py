"""Excel workbooks, read as the tab-separated text of one sheet."""

import datetime
import io
import re
import zipfile
from typing import Any

from convlab.measured.reading.delimited import read_delimited
from convlab.measured.reading.errors import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_UNPACKED_BYTES,
    ReadError,
    quoted,
    require_within,
)
from convlab.measured.reading.table import Options, Table, pick

_MOST_ROWS_IN_A_SHEET = 1_048_576


def read_workbook(data: bytes, options: Options, notes: list[str]) -> Table:
    try:
        text = _sheet_text(_vetted(data), options, notes)
    except ReadError:
        raise
    except Exception as error:  # The zip and XML readers raise many kinds.
        raise ReadError(f"The file is not a readable xlsx workbook ({quoted(str(error))})") from error
    return read_delimited(text, options, notes, is_sheet=True)


def _vetted(data: bytes) -> io.BytesIO:
    """The workbook within limits, and with errors such as #DIV/0! as text, or calamine blanks them."""
    vetted = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(vetted, "w") as copy:
        require_within(
            MAX_UNPACKED_BYTES, sum(item.file_size for item in archive.infolist()), "bytes unpacked"
        )
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise ReadError(
                "The file is a zip archive but not an xlsx workbook; unpack it or export it as CSV"
            )
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            if b"sheetData" in part:
                _require_small_range(part)
                part = part.replace(b' t="e"', b' t="str"')
            copy.writestr(name, part)
    vetted.seek(0)
    return vetted


def _require_small_range(sheet: bytes) -> None:
    """Calamine allocates the whole rectangle, so one stray cell in a far corner could take all memory."""
    names = set(re.findall(rb" r=[\"']([A-Z]{2,9})", sheet))
    width = max(
        (sum(26**k * (letter - 64) for k, letter in enumerate(name[::-1])) for name in names), default=1
    )
    # Columns A to Z fit at any height, and finding only the long row numbers is much quicker.
    digits = 1 if names else 7
    height = max(map(int, re.findall(rb" r=[\"'][A-Z]*+(\d{%d,18})" % digits, sheet)), default=1)
    require_within(_MOST_ROWS_IN_A_SHEET, height, "rows")
    require_within(MAX_CELLS, width * height, "cells up to a sheet's furthest one")


def _sheet_text(file: io.BytesIO, options: Options, notes: list[str]) -> str:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(file)
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if options.sheet is None:
        sheet = next(filter(_holds_data, map(book.get_sheet_by_name, names)), None)
        sheet = sheet or book.get_sheet_by_name(names[0])
    else:
        sheet = book.get_sheet_by_name(names[pick("sheet", options.sheet, [(name,) for name in names])])
    others = ", ".join(quoted(name) for name in names[:12] if name != sheet.name)
    notes.append(
        f"Read sheet {quoted(sheet.name)}" + (f"; the workbook also has {others}." if others else ".")
    )
    lines: list[str] = []
    size, decimal = 0, options.decimal or "."
    for row in sheet.to_python(skip_empty_area=False):
        lines.append("\t".join([_cell_text(cell, decimal) for cell in row]).rstrip("\t"))
        size += len(lines[-1])
        require_within(MAX_FILE_BYTES, size, "characters in its cells")
    return "\n".join(lines)


def _holds_data(sheet: Any) -> bool:
    return sum(any(type(cell) in (int, float) for cell in row) for row in sheet.to_python(nrows=200)) >= 3


def _cell_text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0").replace(".", decimal)
        # A fourth decimal keeps 1.234 from looking like grouped thousands.
        return text + "0" if text[-4:-3] == decimal and "e" not in text else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(cell) is datetime.date:  # Calamine drops the time of a stamp that falls on midnight.
        return f"{cell} 00:00:00"
    return " ".join(str(cell).split())
