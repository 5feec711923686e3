"""The step, start and units that a header states, above or beside the data."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from convlab.measured.reading.errors import TOP_ROWS
from convlab.measured.reading.table import Settings, StatedTime
from convlab.measured.reading.text.grid import Grid
from convlab.measured.reading.text.kinds import unit_after
from convlab.measured.reading.text.numerals import evident_decimal, is_number, to_number
from convlab.measured.reading.units import is_unit, seconds_in

# The words after _ALONE are common, so they count only at the start of a cell.
_ALONE = r"(?:^[#%/!*\s]*|(?<=[,;\t\"])\s?)"
_KEYS = {
    "step": r"\b(?:sampl(?:e|ing)[ _]?(?:interval|period|time)|time[ _]?(?:step|increment|interval)"
    r"|delta[ _]?[xt]|[dδ]t|[xt][ _]?inc(?:r|rement)?|t[ _]?interval|abtastintervall)"
    rf"|{_ALONE}(?:increment|interval|step(?: size)?|ts)",
    "rate": r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|(?:scan|data)[ _]?rate|sampled at|fs"
    rf"|abtastrate)|{_ALONE}rate",
    "start": rf"\b(?:[xt]_?0|[xt][ _]?(?:org|origin|zero|start)|start[ _]?time)|{_ALONE}start",
}
_LOGGING = r"(?:log(?:ging)?|record(?:ing)?|acquisition|measur(?:ement|ing)|scan|storage)[ _]?"
_PER_SAMPLE = r" ?(?:/|per) ?(?:ch(?:an(?:nel)?|n)?|bin|sample|point|pt|frame)\b"
_PER_SECOND = r"(?:samples|scans|points|frames) ?(?:/|per) ?s(?:ec(?:ond)?)?\b"
_NUMBER = (
    r"(?P<number>[+-]?(?:\d+(?:[.,]\d+| \d{3}(?!\d))*\.?|\.\d+)(?:[eEdD][+-]?\d+)?)"
    r"(?![\d:/^-]|\.\d| ?[×x*] ?10)"
)
_LEADING_NUMBER = rf"(?<![\w.,/^+-])(?<!\d ){_NUMBER}"
_GAP = r"(?P<gap>[\s:=,;\"]{1,40})"
_UNIT = r"(?:(?:[^\W\d_]+(?:/| per )|per )(?:[mu]?s(?:ec\w*)?|min\w*|h(?:our|r)?|day)\b|[^\W\d_]+)"
_VALUE = (
    rf"(?:[ _]?[(\[]?(?:in )?(?P<before>(?!(?:of|is)\b){_UNIT})[)\]]?)??(?: of| is)?"
    rf"{_GAP}(?:CH\d:\s*)?{_NUMBER}"
    rf"(?:(?P<space>[\s,;\"(\[]{{0,4}})(?!CH\d)(?P<after>{_UNIT}))?"
)
_STATEMENTS = [(key, re.compile(f"(?:{words}){_VALUE}", re.IGNORECASE)) for key, words in _KEYS.items()]
# These can mean other things too, so they give the step only if none of the above does.
# A duration is a step that must have a unit.
_LOOSE_STATEMENTS = [
    (key, re.compile(pattern, re.IGNORECASE))
    for key, pattern in [
        ("duration", rf"{_LEADING_NUMBER} ?(?P<after>[^\W\d_]+?){_PER_SAMPLE}"),
        ("duration", rf"\b(?P<before>[^\W\d_]+?){_PER_SAMPLE}[)\]]?{_GAP}{_NUMBER}"),
        ("duration", rf"\b(?:{_LOGGING}interval|time{_PER_SAMPLE}){_VALUE}"),
        ("duration", rf"\b(?:dwell(?: time)?|time calibration|(?:bin|channel) ?width){_VALUE}"),
        ("duration", rf"\b(?:spaced at|intervals of|(?:sampled|logged|recorded) every){_VALUE}"),
        ("rate", rf"\b(?:{_LOGGING}(?:rate|freq(?:uency)?)|frame ?rate|abtastfrequenz){_VALUE}"),
        ("rate", rf"\b(?:{_PER_SECOND}|sps|srate){_GAP}{_NUMBER}"),
        ("rate", rf"{_LEADING_NUMBER} ?(?:{_PER_SECOND}|(?P<after>[kMG]?(?:sps|sa?/s))\b)"),
    ]
]
# Whatever has one of these words and a number is reported, even if it cannot be used.
_MENTION = re.compile(
    r"samp\w{0,5}[ _.]{0,3}(?:rate|freq|int|per|time)|time[ _]?(?:step|base|res)|hresolution|step[ _]?size"
    r"|scale[ _]?factor|abtast|interval|increment|[ck]alib|dwell|bin[ _]?(?:width|size)"
    rf"|(?<![a-z])(?:rate|delta|dt|fs|sr|[kmg]?hz|[sf]ps)(?![a-z])|s{_PER_SAMPLE}|\d ?[pnuµm]s\b",
    re.IGNORECASE,
)
_LONE_NUMBER = re.compile(r"(?<![^\W_])\d")
_HAS_VALUE = re.compile(r"[:=] *[+-]?\.?\d")
_KEY = re.compile("|".join(_KEYS.values()), re.IGNORECASE)
_BARE_KEY = re.compile(
    rf"[#%/!*\s]*(?:{_KEY.pattern}|\w?s{_PER_SAMPLE})(?: ?[(\[]\w+[)\]])?[:\s]*", re.IGNORECASE
)
_VALUE_THEN_KEY = re.compile(
    rf"[#%*\s]*{_NUMBER}(?: ?(?P<unit>\w?(?:s|sec|Hz))\b)?[\s/#%!*=:;,]+(?P<key>\D+)"
)
_OTHER_KEY = re.compile(
    r"(?:vertical|horizontal) .*|source|model|labels?|operator|units?|[xy][ _]?units?.*|record length|.*:",
    re.IGNORECASE,
)
_ALSO_A_NAME = re.compile(r"time|^step$", re.IGNORECASE)
_RATE_UNIT = re.compile(r"([kKMG]?)(?i:hz|hertz|[sf]ps|(?:s|sa|samples|(?=per ))(?:(?:/| ?per )(\w+))?)")
# After these words, 0:01:30 and '1 min 30 s' are lengths of time.
_PART = r"(\d{1,3}) ?(h(?:ours?|rs?)?|m(?:in[a-z]*)?|s(?:ec[a-z]*)?)(?![a-z])"
_LONG_STEP = re.compile(
    r"(?:interval|period|rate)[\s:=,;\"]{1,40}"
    rf"(?P<length>\d\d?:\d\d:\d\d(?:\.\d+)?|{_PART}(?: ?{_PART}){{1,2}})(?![\d.]| ?(?:-|to\b|[AP]M))",
    re.IGNORECASE,
)
_PART_SECONDS = {"h": 3600, "m": 60, "s": 1}
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_TIME_UNIT = re.compile(r"\b(?:horizontal|time|x)[ _]?units?(?:_label)?[\s:=,;\"]+([^\W\d]+)", re.IGNORECASE)
_TIME_REMARK = re.compile(
    rf"(?:{_ALONE}|: )(?:(?:times?|t)(?: is| are)?(?: in)?[ _/(\[]+|units?[\s:=,;]+)"
    r"([^\W\d_]+)\b(?![)\]]? ?[:=])",
    re.IGNORECASE,
)
_SIGNAL_UNIT = re.compile(r"(?:vertical|y)[ _]?units?(?:_label)?:?", re.IGNORECASE)
_MARKS = '#%/!* \t"'
_LONGEST_KEY, _MOST_KEYS_IN_A_ROW = 40, 100
# Only this much of a line is searched. One at the top may hold all the settings, as JSON.
_LONGEST_LINE, _LONGEST_LATER_LINE = 3_000, 300


def is_setting(cell: str) -> bool:
    """Whether a cell names a setting, not a column."""
    return bool(_OTHER_KEY.fullmatch(cell) or (_KEY.fullmatch(cell) and not _ALSO_A_NAME.search(cell)))


def is_bare_key(line: str) -> bool:
    """Whether a line is a comment that names a step or a rate, and leaves its value to the next."""
    return len(line) < _LONGEST_KEY and line.startswith(("#", "%")) and _BARE_KEY.fullmatch(line) is not None


def may_state_setting(line: str) -> bool:
    line = line[:_LONGEST_LINE]
    return bool(_KEY.search(line) or _MENTION.search(line))


def states_setting(line: str) -> bool:
    settings = settings_in([_key_first(line[:_LONGEST_LINE])], None)
    return bool(settings.steps or settings.start)


def find_settings(grid: Grid, rows: list[int], decimal: str | None) -> Settings:
    return settings_in((line for index in rows for line in _wordings(grid, index)), decimal)


def settings_in(lines: Iterable[str], decimal: str | None) -> Settings:
    settings = Settings()
    found: dict[str, list[StatedTime]] = defaultdict(list)
    for line in map(_in_seconds, lines):
        plain = list(_stated(line, _STATEMENTS, decimal))
        for key, setting in plain:
            found["start" if key == "start" else "step"].append(setting)
        loose = [] if plain else [setting for _, setting in _stated(line, _LOOSE_STATEMENTS, decimal)]
        found["loose"] += loose[:1]
        if not (plain or loose) and _MENTION.search(line) and _LONE_NUMBER.search(line):
            settings.unread.append(line.strip(_MARKS))
        settings.time_unit = _time_unit(line, settings.time_unit)
    settings.steps = found["step"] or found["loose"]
    settings.unread += [setting.text for setting in found["loose"] if found["step"]]
    settings.start = next(reversed(found["start"]), None)
    return settings


def _in_seconds(line: str) -> str:
    if not (match := _LONG_STEP.search(line)):
        return line
    length = match["length"].lower()
    parts = re.findall(_PART, length) or zip(length.split(":"), "hms", strict=True)
    seconds = sum(float(number) * _PART_SECONDS[unit[0]] for number, unit in parts)
    return line.replace(match["length"], f"{seconds:.12g} s")


def stated_units(grid: Grid, rows: list[int]) -> list[str]:
    """The units of the signals, where a setting lists them."""
    for cells in map(grid.cells, rows):
        keys = [position for position, cell in enumerate(cells) if _SIGNAL_UNIT.fullmatch(cell)]
        after = (itertools.takewhile(_may_be_unit, cells[position + 1 :]) for position in keys)
        if units := [cell.rpartition(":")[2] for cells in after for cell in cells]:
            return units
    return []


def _may_be_unit(cell: str) -> bool:
    return 0 < len(cell) < _LONGEST_KEY and not is_number(cell) and not is_setting(cell)


def _time_unit(line: str, so_far: str) -> str:
    if unit := _TIME_UNIT.search(line):
        return unit[1]
    remark = _TIME_REMARK.search(line)
    return so_far or (remark[1] if remark and seconds_in(remark[1]) else "")


def _wordings(grid: Grid, index: int) -> Iterator[str]:
    """A row, with any value that stands before or below its key rewritten as 'key = value'."""
    line = grid.lines[index][: _LONGEST_LINE if index < TOP_ROWS else _LONGEST_LATER_LINE]
    reworded = _key_first(line)
    yield reworded
    if reworded != line:
        return
    names = [line] if is_bare_key(line) else grid.cells(index)[:_MOST_KEYS_IN_A_ROW]
    for position, name in enumerate(names):
        is_key = len(name) < _LONGEST_KEY and (_KEY.match(name) or is_bare_key(name))
        if is_key and not _HAS_VALUE.search(name) and not any(map(is_number, names[position + 1 :])):
            yield from (f"{name.strip()} = {value}" for value in _value_below(grid, index, position))


def _key_first(line: str) -> str:
    turned = _VALUE_THEN_KEY.fullmatch(line)
    if turned and _KEY.match(turned["key"]):
        return f"{turned['key'].strip()} = {turned['number']} {turned['unit'] or ''}"
    return line


def _value_below(grid: Grid, index: int, position: int) -> list[str]:
    """The number under a key, or under its unit. A bare one with another below it begins a column."""
    cells = [grid.cell(n, position) for n in range(index + 1, min(index + 4, len(grid.lines)))]
    value, following, *_ = *itertools.dropwhile(lambda cell: not cell or is_unit(cell), cells), "", ""
    return [value] if unit_after(value) or (is_number(value) and not is_number(following)) else []


def _stated(
    line: str, statements: list[tuple[str, re.Pattern[str]]], decimal: str | None
) -> Iterator[tuple[str, StatedTime]]:
    for key, statement in statements:
        match = statement.search(line)
        setting = match and _setting(key, match, decimal)
        if setting and (key == "start" or not setting.seconds <= 0):  # NaN passes, to be asked about.
            yield key, setting


def _setting(key: str, match: re.Match[str], decimal: str | None) -> StatedTime | None:
    parts = defaultdict(str, match.groupdict(""))
    (number, after), gap = _number_and_unit(key, parts), parts["gap"]
    unit = parts["before"] or after
    key = "step" if key == "rate" and _is_a_duration(unit, match) else key
    end = match.end() if after or not gap else match.start("number") + len(number)
    text = match.string[match.start() : end].strip(_MARKS)
    is_caption = gap == " " and not unit and text.lower().startswith("st")  # 'Step 2' and 'Start 1'
    value = _value(number, _scale(key, unit), decimal)
    if value is None or is_caption:
        return None
    return StatedTime(1 / value if key == "rate" and value else value, text)


def _number_and_unit(key: str, parts: dict[str, str]) -> tuple[str, str]:
    """What was matched after a key, less whatever belongs to the next cell."""
    number, after, gap = parts["number"], parts["after"], parts["gap"]
    if "," in gap and '"' not in gap and "," in number:  # Commas separate the cells here.
        return number.partition(",")[0], ""
    is_unit_of_key = _scale(key, after) is not None or after == "ms" or parts["space"] in ("", " ")
    return number, after if is_unit_of_key else ""


def _is_a_duration(unit: str, match: re.Match[str]) -> bool:
    """Whether a 'rate' is really a step, as in '2 s'. It is not in '2 S' (samples), '2 s^-1' or '2 min=0'."""
    is_whole_unit = not match.string.startswith(("^", "-", "⁻", "*", "=", ":"), match.end())
    return unit.islower() and bool(seconds_in(unit)) and is_whole_unit


def _value(number: str, scale: float | None, decimal: str | None) -> float | None:
    mark = evident_decimal(number) or decimal or (None if "," in number else ".")
    value = to_number(number, mark) if mark else math.nan
    return None if scale is None or math.isinf(value) else float(f"{value * scale:.15g}")


def _scale(key: str, unit: str) -> float | None:
    if not unit:
        return None if key == "duration" else 1.0
    if key != "rate":
        return seconds_in(unit)
    match = _RATE_UNIT.fullmatch(unit)
    per = match and seconds_in(match[2] or "s")
    return _PREFIXES[match[1]] / per if match and per else None
