"""Lines of text as rows of cells."""

import contextlib
import csv
import re
from dataclasses import dataclass

from convlab.measured.reading.errors import OPENING_ROWS
from convlab.measured.reading.text.numerals import is_missing

COMMENT_MARKS = ("#", "%", "//", "!", "* ", "***", ";", "```")

# If rows are very long, the layout is judged from fewer of them: this much text, but at least this many.
_OPENING_CHARACTERS, _FEWEST_OPENING_ROWS = 300_000, 21
_HASH_COMMENT = re.compile(r"#(?![A-Z#]{2}|N/)")  # Not a spreadsheet's #N/A or #REF!.
_RULED_LINE = re.compile(r"[-=_~][-=_~+|:\s]{4,}")


@dataclass(frozen=True)
class Grid:
    """Rows are counted from 0. The separator " " stands for any run of white space."""

    lines: list[str]
    separator: str

    def split(self, line: str) -> list[str]:
        if '"' in line:
            line = line.replace("\t", " ").strip() if self.separator == " " else line
            with contextlib.suppress(csv.Error):
                return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return line.split(None if self.separator == " " else self.separator)

    def split_rows(self, start: int, stop: int) -> list[list[str]]:
        lines = self.lines[start:stop]
        if '"' not in "".join(lines):
            separator = None if self.separator == " " else self.separator
            return [line.split(separator) for line in lines]
        if '"' in lines[0] and self.separator != " ":
            with contextlib.suppress(csv.Error):
                rows = list(csv.reader(lines, delimiter=self.separator, skipinitialspace=True))
                if len(rows) == len(lines):  # Otherwise a stray quote has joined rows.
                    return rows
        return list(map(self.split, lines))

    def cells(self, index: int) -> list[str]:
        """The trimmed cells of a row, up to the last that is not empty."""
        return trimmed(self.split(self.lines[index]))

    def cell(self, index: int, position: int) -> str:
        return "".join(self.cells(index)[position : position + 1])

    def is_ignored(self, index: int) -> bool:
        """Whether a row is empty, a comment or a ruled line."""
        cells = self.cells(index)
        if not cells or _RULED_LINE.fullmatch(" ".join(cells).lstrip(" :")):
            return True
        return cells[0].startswith(COMMENT_MARKS) and (cells[0] == "###" or not is_missing(cells[0]))


def trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_blank(line: str) -> bool:
    return not line.strip(" \t,;")


def opening(lines: list[str], span: slice) -> list[int]:
    """The rows that the layout is judged from: the first that are neither blank nor comments."""
    found: list[int] = []
    characters = 0
    for index in range(len(lines))[span]:
        if lines[index] and not is_blank(lines[index]) and not _HASH_COMMENT.match(lines[index]):
            found.append(index)
            characters += len(lines[index])
            if len(found) >= (OPENING_ROWS if characters <= _OPENING_CHARACTERS else _FEWEST_OPENING_ROWS):
                break
    return found
