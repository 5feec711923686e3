"""The sheets of xlsx workbooks, read by calamine, and of xls workbooks, read by xlrd.

Calamine allocates a sheet's whole rectangle, however few cells are filled, so a sparse sheet must be packed
first. It also rounds times to milliseconds, so their digits are taken from the underlying counts of days.
"""

import datetime
import functools
import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from convlab.measured.reading.binary.sheets import Run, Sheet
from convlab.measured.reading.units import DAY

_Places = dict[str, list[tuple[int, int]]]

_PACKED_COLUMNS = "ABCDEFGHIJKLMNOP"
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:row\b([^<>]*)>|c\b([^<>]*)(?<!/)>(.*?</(?:\w+:)?c>|.*)|c\b([^<>]*)>)", re.DOTALL
)
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,18})["']""")
_TIMES = {datetime.date, datetime.datetime, datetime.time, datetime.timedelta}
# A count of days is good to about 15 digits, which for a date of our time is this many seconds.
_DATE_DIGITS = 5


def xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    # With ragged rows, each row ends at its own last cell, so a stray cell costs next to nothing.
    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, ignore_workbook_corruption=True)
    epoch = datetime.datetime(1904, 1, 1) if book.datemode else datetime.datetime(1899, 12, 30)

    def value(kind: int, content: Any) -> Any:
        if kind == xlrd.XL_CELL_DATE and content < (datetime.datetime.max - epoch).days:
            duration = datetime.timedelta(content)
            return _exact(epoch + duration, content) if content >= 1 else duration
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[content]
        return bool(content) if kind == xlrd.XL_CELL_BOOLEAN else content

    def runs(sheet: Any) -> Iterator[Run]:
        for row in filter(sheet.row_len, range(sheet.nrows)):
            yield row, 0, list(map(value, sheet.row_types(row), sheet.row_values(row)))

    return [Sheet(s.name, bool(s.visibility), functools.partial(runs, s)) for s in book.sheets()]


def xlsx_sheets(parts: dict[str, bytes], pack: bool) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    places: _Places = {}
    for name, part in parts.items():
        if name.endswith(".xml") and b"sheetData" in part:
            part = part.replace(b' t="e"', b' t="str"')  # Calamine would blank errors such as #DIV/0!.
            parts[name] = _packed(part, places) if pack else part
    book = CalamineWorkbook.from_filelike(_zipped(parts))
    load = functools.lru_cache(maxsize=1)(book.get_sheet_by_name)

    @functools.lru_cache(maxsize=1)
    def load_unstyled(name: str) -> Any:
        """Without its styles, a workbook has no times, only the counts of days that they stand for."""
        unstyled = {path: part for path, part in parts.items() if not path.startswith("xl/styles.")}
        return CalamineWorkbook.from_filelike(_zipped(unstyled)).get_sheet_by_name(name)

    def runs(name: str) -> Iterator[Run]:
        day_counts = None
        for count, (row, left, cells) in enumerate(_runs(load(name), places)):
            if day_counts or not _TIMES.isdisjoint(map(type, cells)):
                day_counts = day_counts or itertools.islice(_runs(load_unstyled(name), places), count, None)
                cells = list(map(_exact, cells, next(day_counts)[2]))
            yield row, left, cells

    return [
        Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, functools.partial(runs, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _zipped(parts: dict[str, bytes]) -> io.BytesIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    file.seek(0)
    return file


def _column_index(letters: bytes) -> int:
    return sum(26**place * (letter - ord("A") + 1) for place, letter in enumerate(letters.upper()[::-1])) - 1


def _packed(sheet: bytes, places: _Places) -> bytes:
    """The sheet with its filled cells side by side. The first holds a key to their true `places`."""
    key = f"convlab: packed sheet {len(places)}"
    places[key] = []
    cells = [b' t="str"><v>%s</v></c>' % key.encode()]
    row = column = -1
    for match in _ROW_OR_CELL.finditer(sheet):
        attributes = match[1] or match[2] or match[4] or b""
        reference = _REFERENCE.search(attributes)
        if match[1] is not None:
            row, column = int(reference[2]) - 1 if reference else row + 1, -1
            continue
        row, column = (int(reference[2]) - 1, _column_index(reference[1])) if reference else (row, column + 1)
        if match[3] and min(row, column) >= 0:
            places[key].append((row, column))
            cells.append(_REFERENCE.sub(b"", attributes) + b">" + re.sub(rb"(</?)\w+:", rb"\1", match[3]))
    names = (f"{letter}{n}".encode() for n in itertools.count(1) for letter in _PACKED_COLUMNS)
    body = b"".join(b'<c r="%s"%s' % pair for pair in zip(names, cells, strict=False))
    return b"<worksheet><sheetData><row>%s</row></sheetData></worksheet>" % body


def _runs(sheet: Any, places: _Places) -> Iterator[Run]:
    if sheet.start is None:
        return
    first = sheet.to_python(nrows=1)[0][0]
    if first in places:
        cells = itertools.islice(itertools.chain.from_iterable(sheet.iter_rows()), 1, None)
        placed = dict(zip(places[first], cells, strict=False))
        yield from ((*place, [placed[place]]) for place in sorted(placed) if placed[place] != "")
        return
    left = sheet.start[1]
    for row, cells in enumerate(sheet.iter_rows()):
        if cells.count("") < len(cells):
            yield row, left, cells


def _exact(cell: Any, days: Any) -> Any:
    """A date or a time with the digits that its count of days has. Any other cell stays as it is."""
    if type(cell) not in _TIMES:
        return cell
    if type(cell) is datetime.date:  # Calamine drops the time of a stamp that falls on midnight.
        cell = datetime.datetime.combine(cell, datetime.time())
    if not isinstance(days, int | float):
        return cell
    if not isinstance(cell, datetime.datetime):
        return datetime.timedelta(days=days)
    midnight = cell.replace(hour=0, minute=0, second=0, microsecond=0)
    whole_days = round(days - (cell - midnight).total_seconds() / DAY)
    return midnight + datetime.timedelta(seconds=round((days - whole_days) * DAY, _DATE_DIGITS))
