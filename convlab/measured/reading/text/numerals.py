"""Numbers as people and programs spell them."""

import math
import re

import numpy as np

from convlab.core.support.arrays import Floats

_EXPONENT = r"(?:[eEdD][+-]?\d+)?"
_GROUPS = {".": ",' ", ",": ".' "}
_PLAIN = {mark: rf"[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}" for mark in _GROUPS}
_GROUPED = {
    mark: rf"[+-]?[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+(?:[{mark}]\d*)?" for mark, groups in _GROUPS.items()
}
_SPELLING = {mark: re.compile(f"{_PLAIN[mark]}|{_GROUPED[mark]}") for mark in _GROUPS}
_WITHOUT_GROUPS = {mark: str.maketrans(mark + "dD", ".ee", groups) for mark, groups in _GROUPS.items()}
# A mark cannot be grouping thousands unless it has one to three digits before it and three after.
_NOT_GROUPING = {
    mark: re.compile(
        rf"[{mark}](?:(?!\d{{3}}(?![\deEdD]))|(?<!\d.)|(?<=\d{{4}}.)|(?<=0.)(?<!\d0.)|(?<=[{groups}]\d{{3}}.))\d"
    )
    for mark, groups in _GROUPS.items()
}
_MISSING = re.compile(
    r"|[+-]?(?:nan|inf(?:inity)?|∞|1\.#\w+)|n/?a|n\.a\.|null|none|missing|err(?:or)?|over\w*|#[A-Z/0]+[!?]|#N/?[AV]"
    r"|#{3,}|-{1,4}|[—?.]|\*+",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"^ *\(([\d.,][\d.,' ]*(?:[eE][+-]?\d+)?)\) *$", re.MULTILINE)
_CURRENCY_SIGNS = "$€£¥"
_CURRENCY = re.compile(rf"^( *[-(]?)[{_CURRENCY_SIGNS}] *(?=[-(]?[\d.])", re.MULTILINE)


def without_currency(cells: str) -> str:
    """Cells, one to a line, with $1.5 as 1.5."""
    return _CURRENCY.sub(r"\1", cells) if any(sign in cells for sign in _CURRENCY_SIGNS) else cells


def without_brackets(cells: str) -> str:
    """Cells, one to a line, with an accountant's (1.5) as -1.5."""
    return _BRACKETED.sub(r"-\1", cells) if "(" in cells else cells


def is_number(cell: str) -> bool:
    return any(spelling.fullmatch(cell) for spelling in _SPELLING.values())


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def to_number(cell: str, decimal: str) -> float:
    """The cell's value, or NaN if it is not a number with this decimal mark."""
    cell = cell.strip()
    if not _SPELLING[decimal].fullmatch(cell):
        return math.nan
    return float(cell.translate(_WITHOUT_GROUPS[decimal]))


def evident_decimal(cells: str) -> str | None:
    """The decimal mark that a column (a cell to a line) proves it uses. 1,234 and 1.234 prove nothing."""
    present = [mark for mark in _GROUPS if mark in cells]
    if len(present) < 2:
        return next((mark for mark in present if _NOT_GROUPING[mark].search(cells)), None)
    proofs = {mark: len(_NOT_GROUPING[mark].findall(cells)) for mark in present}
    return max(proofs, key=proofs.__getitem__) if any(proofs.values()) else None


def to_numbers(cells: str, decimal: str) -> Floats:
    """The values of a column (a cell to a line), with NaN for every cell that is not a number."""
    pieces = []
    start = 0
    while start <= len(cells):
        # In pieces, so that one odd cell sends only its neighbours down the slow path.
        stop = cells.find("\n", start + 20_000)
        stop = len(cells) if stop < 0 else stop
        pieces.append(_piece_to_numbers(cells[start:stop], decimal))
        start = stop + 1
    return np.concatenate(pieces)


def _piece_to_numbers(cells: str, decimal: str) -> Floats:
    # float() would take 1_000, and a point where the decimal mark is a comma.
    if "_" not in cells and (decimal == "." or "." not in cells):
        try:
            return np.array(list(map(float, cells.replace(decimal, ".").split("\n"))))
        except ValueError:
            pass
    return np.array([to_number(cell, decimal) for cell in cells.split("\n")])
