"""Splits text into numbers, names and signs."""

import re
import reprlib
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from convlab.core.expressions.errors import ParseError

MAX_TEXT_LENGTH = 4_000
MAX_DIGITS = 100
MAX_DECIMAL_EXPONENT = 400

SYMBOLS = frozenset({"s", "t", "z", "j", "e", "pi", "°"})
SYSTEM_FUNCTIONS = frozenset({"tf", "zpk", "conv", "feedback"})
PAIR_FUNCTIONS = frozenset({"min", "max", "mod"})
FUNCTIONS = SYSTEM_FUNCTIONS.union(
    PAIR_FUNCTIONS,
    {"exp", "sqrt", "ln", "log", "log10", "log2", "abs", "floor", "ceil", "frac"},
    {"sign", "u", "ramp", "rect", "tri", "delta"},
    {"sin", "sinc", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan"},
)
_SPELLINGS = {
    **{name: name for name in SYMBOLS | FUNCTIONS},
    **{"S": "s", "π": "pi", "√": "sqrt", "sgn": "sign", "cdot": "*", "times": "*"},
    **{"arcsin": "asin", "arccos": "acos", "arctan": "atan", "dfrac": "frac", "tfrac": "frac"},
    **{"r": "ramp", "Λ": "tri", "Π": "rect"},
    **dict.fromkeys(("vert", "lvert", "rvert"), "|"),
    **dict.fromkeys("iIJ", "j"),
    **dict.fromkeys(("U", "H", "θ", "theta", "step", "heaviside"), "u"),
    **dict.fromkeys(("δ", "dirac", "diracdelta", "impulse"), "delta"),
}
# Longest first, so that "sinh" is not taken for "sin". Case matters only in single letters: T is not t.
_NAME = re.compile(
    "|".join(f"(?ai:{name})" if name[1:] else name for name in sorted(_SPELLINGS, key=len, reverse=True))
)

_LOOKALIKES = str.maketrans("−–‐‑·⋅∙•×∗÷⁄∕∣𝑠𝑡𝑒𝜋𝛿", "----******///|steπδ")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵗ", "0123456789+-t")
# As in "H(s) =", "y_1 =" or "y(0.5) ≈", but not "H(z) =" or "x(t-1) =", which would change the meaning.
_LABEL = re.compile(r"[\s$]*([^\W\d]\w{0,15}(\{\w{1,15}\})?\s*([(\[]\s*([sSt]|[0-9.]+)\s*[)\]]\s*)?)?[=≈]")
_OPENING = re.compile(r"\s*(\\left\s*)?[(\[{]")
_TOKEN = re.compile(
    r"(?P<decoration>\\(left|right|[bB]igg?[lr]?|mathrm|operatorname|displaystyle)(?![a-z])"
    r"|\\[,;! ()\[\]]|\$|(np|numpy|math|control|ct)\.)"
    r"|(?P<number>(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)([eE](?P<exponent>[-+]?[0-9]+))?)"
    r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹ᵗ]+)"
    r"|\\?(?P<word>log(10|2)(?=\s*\()|[A-Za-zπδθΛΠ]+|[√°])"
    r"|\.?(?P<operator>\*\*|[*/^])|(?P<sign>[-+!()\[\]{},;|])|\S"
)


class Token(NamedTuple):
    kind: str  # "number", "symbol", "function", "end" or the sign itself
    start: int
    end: int
    name: str = ""
    value: Fraction = Fraction(0)


def tokenize(text: str) -> list[Token]:
    """The tokens, without a label in front or a semicolon behind, and then one of the kind "end"."""
    if not isinstance(text, str):
        raise TypeError(f"text must be a string, got {reprlib.repr(text)}")
    if len(text) > MAX_TEXT_LENGTH:
        message = f"the text has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}"
        raise ParseError(message, MAX_TEXT_LENGTH)
    plain = text.translate(_LOOKALIKES)
    label = _LABEL.match(plain)
    tokens = list(_scan(plain, label.end() if label else 0, len(plain)))
    if tokens and tokens[-1].kind == ";":
        tokens.pop()
    return [*tokens, Token("end", len(text), len(text))]


def _scan(text: str, begin: int, stop: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(text, begin, stop):
        start, end = match.span()
        if match["number"]:
            yield _number(match)
        elif match["superscript"]:
            yield from (Token("^", start, start), Token("(", start, start))
            yield from _scan(" " * start + match[0].translate(_SUPERSCRIPTS), start, end)
            yield Token(")", end, end)
        elif match["word"]:
            yield from _names(text, start, *match.span("word"))
        elif sign := match["operator"] or match["sign"]:
            yield Token(sign.replace("**", "^"), start, end)
        elif not match["decoration"]:
            raise ParseError(_not_understood(match[0]), start)


def _number(match: re.Match[str]) -> Token:
    start, end = match.span()
    if end - start > MAX_DIGITS:
        raise ParseError(f"this number is longer than the limit of {MAX_DIGITS} characters", start)
    exponent = int(match["exponent"] or 0)
    if abs(exponent) > MAX_DECIMAL_EXPONENT:
        raise ParseError(
            f"the power of ten in this number is past the limit of {MAX_DECIMAL_EXPONENT}", start
        )
    if re.match(r"e\s*([-+(]|$)", match.string[end:]):
        raise ParseError("it is unclear what this e means; write as in 2e-3, 2e^(-t) or 2*e", end)
    return Token("number", start, end, value=Fraction(match["digits"]) * Fraction(10) ** exponent)


def _names(text: str, start: int, first_letter: int, end: int) -> Iterator[Token]:
    """A word may be several names run together, as in 2πt or tsin(t)."""
    word, at = text[first_letter:end], first_letter
    while at < end:
        match = _NAME.match(text, at, end)
        # The ramp r needs its bracket, or a word such as "rise" would be read as a product.
        if not match or (match[0] == "r" and not _OPENING.match(text, match.end())):
            raise ParseError(_not_understood(word, text[first_letter - 1 : first_letter]), first_letter)
        name = _SPELLINGS.get(match[0]) or _SPELLINGS[match[0].lower()]
        kind = "symbol" if name in SYMBOLS else "function" if name in FUNCTIONS else name
        yield Token(kind, start, match.end(), name)
        start = at = match.end()


def _not_understood(word: str, before: str = "") -> str:
    if (before, word) in (("\f", "rac"), ("\t", "imes"), ("\r", "ight")):
        return 'Python has swallowed a backslash here; put r before the string, as in r"\\frac{1}{s}"'
    if word in ("<", ">", "≤", "≥"):
        return "a comparison is not understood; write a condition as a step, such as u(t-1) for t ≥ 1"
    return (
        f"{word[:20]!r} is not understood; "
        "use numbers, + - * / ^, brackets, and names such as pi, sqrt, exp and sin"
    )
