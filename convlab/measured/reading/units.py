"""The words that headers use for time and for units."""

import re

DAY = 86_400
# What the `time_unit` option offers.
TIME_UNITS = ("ns", "us", "ms", "s", "min", "h", "d")

_SECONDS = {
    1e-15: "fs femtosecond",
    1e-12: "ps psec picosecond",
    1e-9: "ns nsec nanosec nanosecond nanos",
    1e-6: "us μs usec μsec microsec microsecond micros mikrosekunde",
    1e-3: "ms msec millisec millisecond millis millisekunde",
    1.0: "s sec second sek sekunde seconde seg segundo secondi с сек 秒",
    60.0: "min minute minuto",
    3600.0: "h hr hour stunde heure hora",
    float(DAY): "d day",
}
_SECONDS_IN = {word: seconds for seconds, words in _SECONDS.items() for word in words.split()}
_SECONDS_IN |= {"мс": 1e-3, "мкс": 1e-6, "нс": 1e-9}
_TIME_WORD = re.compile(
    r"(?<![^\W\d_])(?:(?:date|elapsed|rel|run)?time(?:stamp)?s?|elapsed|(?:mess|uhr)?zeit|temps|tiempo|tempo|tijd|tid"
    r"|czas|čas|aika|idő|zaman|время|час|时间|時間|時刻|시간)(?![^\W\d_])|^t(?![^\W_])|^t\d$|^tout$"
    r"|^sampling ?instants$|^epoch[ _(\[]+[mun]?s\b"
)
_AXIS = re.compile(r"x(?:[-_ ]?(?:axis|values?))?(?: ?[(\[].*)?")
_DATE_WORD = re.compile(r"(?<![^\W\d_])(?:date(?:s|time|num)?|datum|fecha|дата|m?jd)(?![^\W\d_])|日期|日付")
_DATE = re.compile(rf"(?:{_DATE_WORD.pattern})(?:[ _/&+-]*(?:and )?(?:time|uhrzeit|zeit|hora|heure))?")
_COUNTED = (
    r"(?:sample|row|(?:data ?)?point|pt|scan|ch(?:an(?:nel)?|nl?)?|kanal|canal|(?:time[ _]?)?bin|frame|record"
    r"|reading|obs(?:ervation)?|packet)"
)
_COUNTER = re.compile(
    rf"(?:{_COUNTED}[ _.]*)?(?:index|idx|no\.?|nr\.?|num(?:ber|mer)?|#|id)"
    r"|(?:s[lr]?|serial)[ _.]+no\.?|time[ _]?(?:index|idx)|(?:sample|frame|packet)[ _]?count(?:er)?"
    rf"|{_COUNTED}s?\.?|sequence|seq|counter|iter(?:ation)?"
)
_BRACKETED = re.compile(r"(.*?)(\s*)[(\[{<]([^()\[\]]*)[)\]}>]")
_UNIT = re.compile(
    r"[pnuµμmckM]?(?:V|A|N|Pa|W|Hz|g|m|K|Nm|rad)(?:/\S+)?|°\w?|%|-|dB\w*|a\.u\."
    r"|(?i:(?:milli)?(?:volt|amp|ampere|newton|watt)s?|deg\w*|counts?)"
)


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time in seconds; None for any other word."""
    word = unit.strip().rstrip(".").casefold()
    if word in _SECONDS_IN:
        return _SECONDS_IN[word]
    return _SECONDS_IN.get(word[:-1]) if len(word) > 2 and word[-1] in "sn" else None


def words_of(heading: str) -> str:
    """The heading in lower case, with camelCase taken apart."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading).casefold()


def names_time(heading: str) -> bool:
    return _TIME_WORD.search(words_of(heading)) is not None


def names_date(name: str) -> bool:
    return _DATE.fullmatch(words_of(name)) is not None


def mentions_date(heading: str) -> bool:
    return _DATE_WORD.search(words_of(heading)) is not None


def names_axis(heading: str) -> bool:
    return _AXIS.fullmatch(heading.casefold()) is not None


def names_counter(heading: str) -> bool:
    return _COUNTER.fullmatch(heading.casefold()) is not None


def is_unit(cell: str) -> bool:
    known = seconds_in(cell) or _UNIT.fullmatch(cell) or cell.casefold() in ("sequence", "counter")
    return bool(known) or unbracketed(cell) != cell


def unbracketed(cell: str) -> str:
    match = _BRACKETED.fullmatch(cell)
    return match[3].strip() if match and not match[1] else cell


def name_and_unit(heading: str) -> tuple[str, str]:
    """'Force (N)' is a name and a unit; 'V(out)' is only a name."""
    match = _BRACKETED.fullmatch(heading)
    if match and match[1]:
        name, space, unit = match.groups()
        if (
            space
            or heading.endswith("]")
            or names_time(name)
            or seconds_in(unit)
            or (len(name) > 1 and is_unit(unit))
        ):
            return name, unit.strip()
    return heading, ""


def words_beside_unit(heading: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", words_of(heading)) if not seconds_in(word)]


def time_unit_within(heading: str) -> str:
    """The unit in a heading such as t_ms, 'time in µs', TimeMs or 'Time (ms) run 1'."""
    words = re.findall(r"[^\W\d_]+", words_of(heading))
    return next((word for word in reversed(words) if seconds_in(word) and word != "d"), "")
