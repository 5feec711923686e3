"""Excel workbooks, read as the tab-separated text of one sheet."""

import datetime
import io
import warnings
import zipfile
from typing import Any

from convlab.measured.reading.delimited import read_delimited
from convlab.measured.reading.errors import (
    MAX_COLUMNS,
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
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            text = _sheet_text(data, options, notes)
    except ReadError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise ReadError(f"The file is not a readable xlsx workbook ({quoted(str(error))})") from error
    return read_delimited(text, options, notes, is_sheet=True)


def _sheet_text(data: bytes, options: Options, notes: list[str]) -> str:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_within(
            MAX_UNPACKED_BYTES, sum(item.file_size for item in archive.infolist()), "bytes unpacked"
        )
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise ReadError(
                "The file is a zip archive but not an xlsx workbook; unpack it or export it as CSV"
            )
    sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the data short.
    if options.sheet is None:
        sheet = next(filter(_holds_data, sheets), sheets[0])
    else:
        sheet = sheets[pick("sheet", options.sheet, [(sheet.title,) for sheet in sheets])]
    others = ", ".join(quoted(other.title) for other in sheets[:12] if other is not sheet)
    notes.append(
        f"Read sheet {quoted(sheet.title)}" + (f"; the workbook also has {others}." if others else ".")
    )
    lines: list[str] = []
    size = 0
    for row in sheet.iter_rows(values_only=True):
        lines.append("\t".join([_cell_text(cell, options.decimal or ".") for cell in row]).rstrip("\t"))
        size += max(len(lines[-1]), len(row))
        require_within(MAX_FILE_BYTES, size, "characters in its cells")
        require_within(_MOST_ROWS_IN_A_SHEET, len(lines), "rows")
    return "\n".join(lines)


def _holds_data(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=200, max_col=MAX_COLUMNS, values_only=True)
    return sum(any(type(cell) in (int, float) for cell in row) for row in rows) >= 3


def _cell_text(cell: object, decimal: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        text = repr(cell).replace(".", decimal)
        # A fourth decimal keeps 1.234 from looking like grouped thousands.
        return text + "0" if text[-4:-3] == decimal and "e" not in text else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return " ".join(str(cell).split())
