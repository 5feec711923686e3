"""Lines of text as rows of cells: which separator they use, and what each cell holds."""

import contextlib
import csv
import itertools
import re
from dataclasses import dataclass

from convlab.measured.reading.errors import ReadError, quoted
from convlab.measured.reading.numerals import is_missing, is_number
from convlab.measured.reading.stamps import is_stamp
from convlab.measured.reading.table import Options
from convlab.measured.reading.units import is_unit

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
NUMBER, STAMP, TEXT, EMPTY = "nst-"
COMMENT_MARKS = ("#", "%", "//", "!", "* ", "***", ";", "```")

_SAMPLE_LINES = 1_000
_SAMPLE_CHARACTERS = 300_000
_BADLY_SPLIT = re.compile(r'[\d\s.,;|+\-eE"]*')
_WORD = re.compile(r"[^\W\d_]{2}")
_HASH_COMMENT = re.compile(r"#(?![A-Z#]{2}|N/)")  # Not a spreadsheet's #N/A or #REF!.
_RULE = re.compile(r"[-=_~][-=_~+|:\s]{4,}")
_QUANTITY = re.compile(r"([\d.,eE+-]{1,40}) ?([^\W\d]\S{0,11}|°\w?|%)")
_TWO_INTEGERS = re.compile(r"\s*([+-]?\d+)(?:,(\d+(?:[eE][+-]?\d+)?))?\s*")


@dataclass(frozen=True)
class Grid:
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
        if '"' in lines[0] and self.separator != " ":
            with contextlib.suppress(csv.Error):
                rows = list(csv.reader(lines, delimiter=self.separator, skipinitialspace=True))
                if len(rows) == len(lines):  # Otherwise a stray quote has joined rows.
                    return rows
        return list(map(self.split, lines))

    def cells(self, index: int) -> list[str]:
        """The trimmed cells of a row, counted from 0, up to the last that is not empty."""
        cells = [cell.strip() for cell in self.split(self.lines[index])]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def is_aside(self, index: int) -> bool:
        """Whether a row is empty, a comment or a ruled line."""
        cells = self.cells(index)
        if not cells or _RULE.fullmatch(" ".join(cells).lstrip(" :")):
            return True
        return cells[0].startswith(COMMENT_MARKS) and (cells[0] == "###" or not is_missing(cells[0]))


def unit_after(cell: str) -> str:
    """The unit in a cell such as '1.5 ms'."""
    match = _QUANTITY.fullmatch(cell)
    return match[2] if match and is_number(match[1]) and is_unit(match[2]) else ""


def kind_of(cell: str) -> str:
    if is_number(cell) or unit_after(cell):
        return NUMBER
    if is_missing(cell):
        return EMPTY
    return STAMP if is_stamp(cell) else TEXT


def opening(lines: list[str], span: slice) -> list[int]:
    """The rows that the layout is judged from: the first that are neither blank nor comments."""
    found: list[int] = []
    characters = 0
    for index in range(len(lines))[span]:
        if lines[index].strip(" \t,;") and not _HASH_COMMENT.match(lines[index]):
            found.append(index)
            characters += len(lines[index])
            if len(found) == _SAMPLE_LINES or (characters > _SAMPLE_CHARACTERS and len(found) > 20):
                break
    return found


def find_grid(lines: list[str], options: Options) -> Grid:
    """The first separator, in order of how seldom it means anything else, that splits the numbers cleanly."""
    sample = [lines[index][:2_000] for index in opening(lines, options.span)]
    judged = sample[:30] + sample[30 :: len(sample) // 100 + 1]
    scores = {mark: sum(_score(Grid(lines, mark), line) for line in judged) for mark in SEPARATORS}
    separator = next(mark for mark in SEPARATORS if scores[mark] >= 0.6 * max(scores.values()))
    if separator == "," and _is_one_column(lines, options):
        separator = " "
    return Grid(lines, separator)


def _score(grid: Grid, line: str) -> int:
    cells = [cell.strip() for cell in grid.split(line)][:20]
    kinds = [kind_of(cell) for cell in cells]
    if NUMBER not in kinds or (len(cells) < 2 and grid.separator != " "):
        return 0
    if any(kind == TEXT and _BADLY_SPLIT.fullmatch(cell) for cell, kind in zip(cells, kinds, strict=True)):
        return 0
    return 1 if _WORD.search(line) else 8


def _is_one_column(lines: list[str], options: Options) -> bool:
    """Whether rows like 3,25 are single numbers with a decimal comma, not pairs of whole numbers."""
    grid = Grid(lines, ",")
    sample = opening(lines, options.span)
    bare = [n for n in sample if not _WORD.search(lines[n]) and re.search(r"\d", lines[n])]
    wholes = [lines[n].strip() for n in bare]
    if all(map(is_number, wholes)) and any("." in whole and "," not in whole for whole in wholes):
        return True  # As 1,234.5 among 900.5.
    pairs = [match for n in bare if (match := _TWO_INTEGERS.fullmatch(lines[n]))]
    if not pairs or len(pairs) < len(bare) or (bare[-1] != sample[-1] and len(bare) < len(sample) / 2):
        return False
    if options.decimal:
        return options.decimal == ","
    if any(pair[1] == "-0" or re.match(r"0\d", pair[2] or "") for pair in pairs):
        return True
    heading = next((grid.cells(n) for n in reversed(range(bare[0])) if grid.cells(n)), [])
    if len(heading) == 2 and not any(map(is_number, heading)):
        return False
    counts = [int(pair[1][:30]) for pair in pairs]
    steps = {after - before for before, after in itertools.pairwise(counts)}
    if steps and min(steps) > 0 and all(pair[2] for pair in pairs) and (len(steps) == 1 or not heading):
        return False
    if len(heading) == 1:
        return True
    row = next((n for n in bare if "," in lines[n]), bare[0])
    problem = f"{quoted(lines[row])} may be one number with a decimal comma, or two columns"
    raise ReadError(problem, "decimal", "',' for one number or '.' for two", row + 1)
