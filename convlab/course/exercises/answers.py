"""Reading an answer as people type it: any expression for a number, and perhaps a unit."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from convlab.core.expressions import ParseError, read_number

LONGEST_ANSWER = 200

_PREFIXES = {
    "": 1,
    "p": 1e-12,
    "n": 1e-9,
    "u": 1e-6,
    "µ": 1e-6,
    "μ": 1e-6,
    "m": 1e-3,
    "c": 1e-2,
    "k": 1e3,
    "M": 1e6,
    "G": 1e9,
}
_PREFIX_WORDS = {"": 1, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "centi": 1e-2, "kilo": 1e3, "mega": 1e6}
# Symbol: its names, its size in the base units, and their powers.
_UNITS: dict[str, tuple[str, float, dict[str, int]]] = {
    "s": ("sec second", 1, {"s": 1}),
    "sec": ("", 1, {"s": 1}),
    "min": ("minute", 60, {"s": 1}),
    "h": ("hour", 3600, {"s": 1}),
    "Hz": ("hz hertz", 1, {"cycle": 1, "s": -1}),
    "rad": ("radian", 1, {"rad": 1}),
    "deg": ("degree °", math.pi / 180, {"rad": 1}),
    "V": ("volt", 1, {"V": 1}),
    "v": ("", 1, {"V": 1}),
    "A": ("amp ampere", 1, {"A": 1}),
    "Ω": ("ohm", 1, {"V": 1, "A": -1}),
    "F": ("farad", 1, {"A": 1, "s": 1, "V": -1}),
    "H": ("henry", 1, {"V": 1, "s": 1, "A": -1}),
    "W": ("watt", 1, {"V": 1, "A": 1}),
    "J": ("joule", 1, {"V": 1, "A": 1, "s": 1}),
    "N": ("newton", 1, {"N": 1}),
    "Pa": ("pascal", 1, {"N": 1, "m": -2}),
    "kg": ("kilogram", 1, {"N": 1, "s": 2, "m": -1}),
    "m": ("metre meter", 1, {"m": 1}),
    "g": ("", 9.80665, {"m": 1, "s": -2}),
    "dB": ("db decibel", 1, {"dB": 1}),
    "%": ("percent", 0.01, {}),
}
_TAKE_PREFIXES = {"s", "sec", "Hz", "rad", "V", "v", "A", "Ω", "F", "H", "W", "J", "N", "Pa", "m"}
# What a pure number may be a count of.
_COUNTED = re.compile(
    r"[x×]|times|fold|(st|nd|rd|th)([ -]order)?|"
    r"(sample|step|multiplication|mult|product|operation|op|value|number|parameter|pole|state)s?"
)
_LEADS_TO_THE_ANSWER = re.compile(
    r"(?i)[=≈~<>≤≥]|^[x×±]|\b(?:about|approx\w*|factor(?: of)?|order(?= ))\b\.?"
)
_PLAIN_SIGNS = str.maketrans({"⁻": "-", "¹": "1", "²": "2", "³": "3", "−": "-", "\N{OHM SIGN}": "Ω"})


@dataclass(frozen=True)
class _Unit:
    size: float
    powers: dict[str, int]

    @property
    def dimension(self) -> dict[str, int]:
        return {base: power for base, power in self.powers.items() if base not in ("rad", "cycle")}


def read_answer(text: str, unit: str = "", about: float = 1.0) -> float:
    """The number that a student means, in the unit that the question asks for.

    Parameters
    ----------
    text : str
        What was typed.
    unit : str
        What a bare number is in. Empty for a pure number.
    about : float
        The size of the right answer, which decides whether 2,375 is thousands or has a decimal comma.

    Returns
    -------
    float

    Examples
    --------
    >>> read_answer("3.5 ms", "s")
    0.0035
    >>> read_answer("N = 1/4 + 0,5")
    0.75
    """
    if len(text) > LONGEST_ANSWER:
        raise ValueError(f"an answer may have at most {LONGEST_ANSWER} characters")
    if not text.strip():
        raise ValueError("type a number, such as 0.25, 1/4 or 2.5e-1")
    # Of `b = 5/6 ≈ 0.83...` the last part is the answer.
    result = _LEADS_TO_THE_ANSWER.split(text.strip(" $"))[-1].strip().rstrip(".…")
    if unit and not _read_unit(unit.removeprefix("1")):
        result = result.removesuffix(unit).strip()  # a lecturer's unit that has no known multiples
    plain = _with_plain_digits(result, about)
    plain = re.sub(r"(?<=[\d)])\s+1\s*/\s*(?=[^\W\d])", "/", plain)  # 2 1/s is 2/s
    plain = re.sub(r"(?<=\d)\s*[xX]\s*(?=10)", "×", plain)
    # The longest unit first, so that 3 ms is not 3 m of seconds.
    for start in range(1, len(plain)):
        number, rest = plain[:start], plain[start:].strip()
        splits_a_word = number[-1].isalpha() and plain[start].isalpha()
        if not splits_a_word and (typed := _read_unit(rest)):
            return _number(number) * _ratio(typed, rest, unit)
    return _number(plain)


def _number(text: str) -> float:
    try:
        return read_number(text)
    except ParseError as error:
        raise ValueError(error.message) from None


def _with_plain_digits(text: str, about: float) -> str:
    """Without what separates thousands, with a point for a decimal comma, and with 2⅜ as a sum."""

    def joined(match: re.Match[str]) -> str:
        digits = match[0].replace(match[1], "")
        is_ambiguous = match[0].count(",") == 1 and not match[2]
        # The two readings are a thousandfold apart, so the nearer one is meant.
        return match[0] if is_ambiguous and abs(about) < float(digits) / math.sqrt(1000) else digits

    grouped = r"(?<![\d.,])[1-9]\d{0,2}([, '\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(\.\d*)?(?!\d)"
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub(grouped, joined, text))
    text = re.sub(r"(?:(\d+) ?)?([¼-¾⅐-⅞])", _as_a_sum, text)
    return re.sub(r"^(-?)(\d+) +(\d+/\d+)", r"\1(\2 + \3)", text)


def _as_a_sum(mixed: re.Match[str]) -> str:
    return f"({mixed[1] or 0} + {unicodedata.normalize('NFKC', mixed[2]).replace('⁄', '/')})"


def _read_unit(text: str) -> _Unit | None:
    """A product and quotient of units, such as rad/s, /s, s^-1 or m/s², or what is being counted."""
    text = re.sub(r"\bper\b", "/", text.translate(_PLAIN_SIGNS))
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].removeprefix("1")
    if _COUNTED.fullmatch(text.lower().removeprefix("-")):
        return _Unit(1, {})
    factor = r"\s*([/*·]?)\s*([^\W\d]+|[%°])(?:(?:\^|\*\*)?[({]?(-?[1-3])[)}]?)?"
    size, powers, position = 1.0, Counter[str](), 0
    while position < len(text):
        match = re.compile(factor).match(text, position)
        if not match or not (named := _named_unit(match[2])):
            return None
        power = int(match[3] or 1) * (-1 if match[1] == "/" else 1)
        size *= named.size**power
        powers.update({base: power * own for base, own in named.powers.items()})
        position = match.end()
    return _Unit(size, {base: power for base, power in powers.items() if power}) if text else None


def _named_unit(word: str) -> _Unit | None:
    for symbol, (names, size, powers) in _UNITS.items():
        prefixes = _PREFIXES if symbol in _TAKE_PREFIXES else {"": 1}
        symbols = {prefix + symbol: scale for prefix, scale in prefixes.items()}
        words = {prefix + name: scale for prefix, scale in _PREFIX_WORDS.items() for name in names.split()}
        if scale := symbols.get(word) or words.get(word.lower()) or words.get(word.lower().removesuffix("s")):
            return _Unit(scale * size, powers)
    return None


def _ratio(typed: _Unit, written: str, unit: str) -> float:
    """How many of the unit asked for make one of the unit typed."""
    asked = _read_unit(unit.removeprefix("1")) if unit else _Unit(1, {})
    if asked is None:
        raise ValueError(f"the answer is in {unit}, so it cannot be in {written}")
    if typed.dimension != asked.dimension:
        wanted = f"in {unit}, or a multiple of that" if unit else "a pure number"
        raise ValueError(f"the answer is {wanted}, so it cannot be in {written}")
    # A hertz is 2π rad/s. Against a plain 1/s, neither radians nor cycles count.
    has_radians = "rad" in typed.powers or "rad" in asked.powers
    cycles = typed.powers.get("cycle", 0) - asked.powers.get("cycle", 0)
    return typed.size / asked.size * (math.tau**cycles if has_radians else 1)
