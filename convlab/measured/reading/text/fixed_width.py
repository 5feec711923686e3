"""Lines of nothing but numbers, as Fortran writes them: in fields of one width, which may touch."""

import re

from convlab.measured.reading.errors import OPENING_ROWS
from convlab.measured.reading.stamps import is_stamp

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?")
_NUMERIC_LINE = re.compile(r"[\d\s.eEdD+-]+")
_BEFORE_SIGN = re.compile(r"(?<=[\d.])(?=[+-][\d.])")
_TOUCHING_DECIMALS = re.compile(r"\d[+-]\d*\.\d|\.\d+\.\d")


def numbers_in(line: str) -> list[str]:
    """The numbers of a line, or none if it holds anything else."""
    if not _NUMERIC_LINE.fullmatch(line):
        return []
    cells = line.split()
    if all(map(_NUMBER.fullmatch, cells)):
        return cells
    if any(map(is_stamp, cells)):
        return []
    for cells in (_BEFORE_SIGN.sub(" ", line).split(), _equal_fields(line.rstrip())):
        if all(map(_NUMBER.fullmatch, cells)):
            return cells
    return []


def _equal_fields(line: str) -> list[str]:
    """Split numbers that touch with no sign between them: each has one point, and all have one width."""
    count = line.count(".")
    if count < 3 or len(line) % count:
        return [line]
    width = len(line) // count
    return [line[start : start + width].strip() for start in range(0, len(line), width)]


def numbers_touch(lines: list[str]) -> bool:
    return any(_TOUCHING_DECIMALS.search(line) and numbers_in(line) for line in lines)


def spaced_out(lines: list[str]) -> list[str]:
    """The lines, with spaces between numbers that touch, if any do at the top or here and there."""
    if not numbers_touch(lines[:OPENING_ROWS] + lines[:: len(lines) // OPENING_ROWS + 1]):
        return lines
    return [" ".join(numbers_in(line)) or line for line in lines]
