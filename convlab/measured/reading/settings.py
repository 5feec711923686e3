"""The step, start and units that a header states, above or beside the data."""

import itertools
import math
import re

from convlab.measured.reading.grid import Grid
from convlab.measured.reading.numerals import evident_decimal, is_number, to_number
from convlab.measured.reading.table import Setting, Settings
from convlab.measured.reading.units import seconds_in

# The words in the second half of each key are common, so they count only at the start of a cell.
_ALONE = r"(?:^[#%/!*\s]*|(?<=[,;\t\"])\s?)"
_KEYS = {
    "step": r"\b(?:sampl(?:e|ing)[ _]?(?:interval|period|time)|time[ _]?(?:step|increment|interval)"
    r"|delta[ _]?[xt]|[dδ]t|[xt][ _]?inc(?:r|rement)?|abtastintervall)"
    rf"|{_ALONE}(?:increment|interval|step(?: size)?|ts)",
    "rate": r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|(?:scan|data)[ _]?rate|sampled at|fs"
    rf"|abtastrate)|{_ALONE}rate",
    "start": rf"\b(?:[xt]_?0|[xt][ _]?(?:org|origin|zero|start)|start[ _]?time)|{_ALONE}start",
}
_VALUE = (
    r"(?:[ _]?[(\[]?(?:in )?(?P<before>[^\W\d_][^\W\d_]*(?:/s)?)[)\]]?)??"
    r"(?P<gap>[\s:=,;\"]{1,40})(?:CH\d:\s*)?"
    r"(?P<number>[+-]?(?:\d+(?:[.,]\d+| \d{3}(?!\d))*\.?|\.\d+)(?:[eE][+-]?\d+)?)"
    r"(?![\d:/^-]|\.\d| ?[×x*] ?10)"
    r"(?:(?P<space>[\s,;\"(\[]{0,4})(?P<after>[^\W\d_]+(?:/s\w*)?))?"
)
_STATEMENTS = {key: re.compile(f"(?:{words}){_VALUE}", re.IGNORECASE) for key, words in _KEYS.items()}
_KEY = re.compile("|".join(_KEYS.values()), re.IGNORECASE)
_OTHER_KEY = re.compile(
    r"(?:vertical|horizontal) .*|source|model|labels?|operator|units?|[xy][ _]?units?.*|record length|.*:",
    re.IGNORECASE,
)
_RATE_UNIT = re.compile(r"([kKMG]?)(?i:hz|hertz|sps|(?:s|sa|samples)(?:/s\w*)?)")
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_TIME_UNIT = re.compile(r"\b(?:horizontal|time|x)[ _]?units?(?:_label)?[\s:=,;\"]+([^\W\d]+)", re.IGNORECASE)
_TIME_REMARK = re.compile(
    rf"(?:{_ALONE}|: )(?:(?:times?|t)(?: is| are)?(?: in)?[ _/(\[]+|units?[\s:=,;]+)"
    r"([^\W\d_]+)\b(?![)\]]? ?[:=])",
    re.IGNORECASE,
)
_SIGNAL_UNIT = re.compile(r"(?:vertical|y)[ _]?units?(?:_label)?:?", re.IGNORECASE)
_LONGEST_LINE = 1_000


def is_setting(cell: str) -> bool:
    """Whether a cell names a setting, not a column."""
    return bool(_OTHER_KEY.fullmatch(cell) or (_KEY.fullmatch(cell) and "time" not in cell.lower()))


def find_settings(grid: Grid, rows: list[int], decimal: str | None) -> Settings:
    settings = Settings()
    for index in rows:
        for line in (grid.lines[index][:_LONGEST_LINE], *_stacked(grid, index)):
            for key, statement in _STATEMENTS.items():
                match = statement.search(line)
                setting = match and _setting(key, match, decimal)
                if setting and key == "start":
                    settings.start = setting
                elif setting and not setting.seconds <= 0:
                    settings.steps.append(setting)
            if unit := _TIME_UNIT.search(line):
                settings.time_unit = unit[1]
            elif (remark := _TIME_REMARK.search(line)) and seconds_in(remark[1]):
                settings.time_unit = settings.time_unit or remark[1]
    return settings


def stated_units(grid: Grid, rows: list[int]) -> list[str]:
    """The units of the signals, where a setting lists them."""
    for cells in map(grid.cells, rows):
        keys = [position for position, cell in enumerate(cells) if _SIGNAL_UNIT.fullmatch(cell)]
        after = (itertools.takewhile(_may_be_unit, cells[position + 1 :]) for position in keys)
        if units := [cell.rpartition(":")[2] for cells in after for cell in cells]:
            return units
    return []


def _may_be_unit(cell: str) -> bool:
    return 0 < len(cell) < 30 and not is_number(cell) and not is_setting(cell)


def _stacked(grid: Grid, index: int) -> list[str]:
    """Settings whose value stands below their name, each rewritten as one line."""
    names = grid.cells(index)[:100]
    below = [grid.cells(n) for n in range(index + 1, min(index + 3, len(grid.lines)))]
    found = []
    for position, name in enumerate(names):
        if len(name) < 40 and _KEY.match(name) and not any(map(is_number, names[position + 1 :])):
            values = [cells[position] for cells in below if position < len(cells)]
            numbers = [value for value in values if is_number(value)]
            if len(numbers) == 1:  # Any more make it a column.
                found.append(f"{name} = {numbers[0]}")
    return found


def _setting(key: str, match: re.Match[str], decimal: str | None) -> Setting | None:
    number, after = match["number"], match["after"] or ""
    if "," in match["gap"] and '"' not in match["gap"] and "," in number:
        number, after = number.partition(",")[0], ""
    mark = evident_decimal(number) or decimal or (None if "," in number else ".")
    value = to_number(number, mark) if mark else math.nan
    if _scale(key, after) is None and match["space"] not in ("", " "):
        after = ""  # The next cell, not a unit.
    unit = match["before"] or after
    if match["gap"] == " " and not unit and match[0].lower().lstrip("#%/!* ").startswith("st"):
        return None  # 'Step 2' and 'Start 1' are captions.
    scale = _scale(key, unit)
    if scale is None or math.isinf(value):
        return None
    value = float(f"{value * scale:.15g}")
    seconds = 1 / value if key == "rate" and value else value
    end = match.end("after") if after else match.start("number") + len(number)
    return Setting(seconds, match.string[match.start() : end].strip('#%/!* \t"'))


def _scale(key: str, unit: str) -> float | None:
    if not unit:
        return 1.0
    if key != "rate":
        return seconds_in(unit)
    match = _RATE_UNIT.fullmatch(unit)
    return _PREFIXES[match[1]] if match else None
