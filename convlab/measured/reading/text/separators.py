"""Which mark separates the cells of a text file."""

import itertools
import re

from convlab.measured.reading.errors import ReadError, quoted
from convlab.measured.reading.table import Options
from convlab.measured.reading.text.grid import Grid, opening
from convlab.measured.reading.text.kinds import NUMBER, TEXT, has_words, kind_of
from convlab.measured.reading.text.numerals import is_number

# The earlier ones are preferred, because they seldom occur within a cell.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# A row of nothing but numbers says this many times more about the data than a row with words.
WEIGHT_OF_BARE_NUMBERS = 8

# The first separator wins that scores this share of the best score.
_GOOD_ENOUGH = 0.6
# Scores come from the top rows and from others spread over the opening, and from the start of each.
_TOP_ROWS, _SPREAD_ROWS = 30, 100
_JUDGED_CHARACTERS, _JUDGED_CELLS = 2_000, 20
_BADLY_SPLIT = re.compile(r'[\d\s.,;|+\-eE"]*')
_TWO_INTEGERS = re.compile(r"\s*([+-]?\d{1,300})(?:,(\d+(?:[eE][+-]?\d+)?))?\s*")


def find_grid(lines: list[str], options: Options) -> Grid:
    sample = opening(lines, options.span)
    judged = sample[:_TOP_ROWS] + sample[_TOP_ROWS :: len(sample) // _SPREAD_ROWS + 1]
    scores = {mark: sum(_score(Grid(lines, mark), index) for index in judged) for mark in SEPARATORS}
    separator = next(mark for mark in SEPARATORS if scores[mark] >= _GOOD_ENOUGH * max(scores.values()))
    if separator == "," and _is_one_column(Grid(lines, ","), sample, options):
        separator = " "
    return Grid(lines, separator)


def _score(grid: Grid, index: int) -> int:
    """How well the separator fits a row: 0 unless it splits it into cells with a number among them."""
    line = grid.lines[index][:_JUDGED_CHARACTERS]
    cells = [cell.strip() for cell in grid.split(line)[:_JUDGED_CELLS]]
    kinds = [kind_of(cell) for cell in cells]
    if NUMBER not in kinds or (len(cells) < 2 and grid.separator != " "):
        return 0
    if any(kind == TEXT and _BADLY_SPLIT.fullmatch(cell) for cell, kind in zip(cells, kinds, strict=True)):
        return 0
    return 1 if has_words(line) else WEIGHT_OF_BARE_NUMBERS


def _is_one_column(grid: Grid, sample: list[int], options: Options) -> bool:
    """Whether the commas lie within single numbers, not between two."""
    bare = [index for index in sample if _is_bare(grid.lines[index])]
    texts = [grid.lines[index].strip() for index in bare]
    if _commas_group_thousands(texts):
        return True
    pairs = [match.groups("") for match in map(_TWO_INTEGERS.fullmatch, texts) if match]
    if not pairs or len(pairs) < len(bare) or _are_in_a_header(bare, sample):
        return False
    heading = next(filter(None, map(grid.cells, reversed(range(bare[0])))), [])
    before, after = map(list, zip(*pairs, strict=True))
    answer = options.decimal == "," if options.decimal else _is_decimal_comma(before, after, heading)
    if answer is None:
        row = bare[after.index(next(filter(None, after), ""))]
        problem = f"{quoted(grid.lines[row])} may be one number with a decimal comma, or two columns"
        raise ReadError(problem, "decimal", "',' for one number or '.' for two", row + 1)
    return answer


def _is_bare(line: str) -> bool:
    return not has_words(line) and re.search(r"\d", line) is not None


def _commas_group_thousands(texts: list[str]) -> bool:
    """Whether the column is like 1,234.5 among numbers like 900.5."""
    return all(map(is_number, texts)) and any("." in text and "," not in text for text in texts)


def _are_in_a_header(rows: list[int], sample: list[int]) -> bool:
    return rows[-1] != sample[-1] and len(rows) < len(sample) / 2


def _is_decimal_comma(before: list[str], after: list[str], heading: list[str]) -> bool | None:
    """For rows such as 3,25, from the digits before and after the comma. None if nothing tells."""
    if "-0" in before or any(re.match(r"0\d", digits) for digits in after):
        return True  # No integer is written as in -0,5 or 1,05.
    has_two_names = len(heading) == 2 and not any(map(is_number, heading))
    steps = {later - earlier for earlier, later in itertools.pairwise(map(int, before))}
    counts_up = steps and min(steps) > 0 and (len(steps) == 1 or not heading) and all(after)
    return False if has_two_names or counts_up else len(heading) == 1 or None
