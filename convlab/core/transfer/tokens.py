"""Splits the text of a transfer function into numbers and signs."""

import re
from fractions import Fraction
from typing import NamedTuple

MAX_TEXT_LENGTH = 4_000
MAX_DIGITS = 100
MAX_DECIMAL_EXPONENT = 400

_LOOKALIKES = str.maketrans("−–‐‑·⋅∙•×∗÷⁄∕S𝑠", "----******///ss")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_LABEL = re.compile(r"\s*[A-Za-z]\w{0,15}\s*(\(\s*s\s*\)\s*)?=")
_TOKEN = re.compile(
    r"(?P<number>(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)([eE](?P<exponent>[-+]?[0-9]+))?)"
    r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<name>[A-Za-z]+)|(?P<sign>\*\*|[-+*/^()\[\]{},;])|\S"
)


class ParseError(ValueError):
    """The text is not a transfer function. `position` is the index in it where the trouble is."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message, position)
        self.message = message
        self.position = position

    def __str__(self) -> str:
        return f"{self.message} (at character {self.position + 1})"


class Token(NamedTuple):
    kind: str  # "number", "s", "end" or the sign itself
    start: int
    end: int
    value: Fraction = Fraction(0)
    digits: int = 0


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_TEXT_LENGTH:
        message = f"the text has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}"
        raise ParseError(message, MAX_TEXT_LENGTH)
    plain = text.translate(_LOOKALIKES)
    label = _LABEL.match(plain)
    tokens = []
    for match in _TOKEN.finditer(plain, label.end() if label else 0):
        start, end = match.span()
        if match["number"]:
            tokens.append(_number(match["digits"], match["exponent"] or "0", start, end))
        elif match["superscript"]:
            power = match[0].translate(_SUPERSCRIPTS)
            tokens += [Token("^", start, start), _number(power, "0", start, end)]
        elif match["sign"] or match[0] == "s":
            tokens.append(Token(match[0].replace("**", "^"), start, end))
        else:
            raise ParseError(_unknown(text[start:end]), start)
    return [*tokens, Token("end", len(text), len(text))]


def _number(digits: str, exponent: str, start: int, end: int) -> Token:
    if end - start > MAX_DIGITS:
        raise ParseError(f"this number is longer than the limit of {MAX_DIGITS} characters", start)
    if abs(int(exponent)) > MAX_DECIMAL_EXPONENT:
        raise ParseError(
            f"the power of ten in this number is past the limit of {MAX_DECIMAL_EXPONENT}", start
        )
    significant = len(digits.replace(".", "").strip("0"))
    return Token("number", start, end, Fraction(digits) * Fraction(10) ** int(exponent), significant)


def _unknown(word: str) -> str:
    if word in ("e", "exp"):
        return "a delay or exponential is not a ratio of polynomials in s; write powers of ten as in 1e-3"
    if word == "z":
        return "z belongs to discrete-time systems, which are not supported; write H(s) in terms of s"
    if word in ("i", "j"):
        return "coefficients must be real; write a pair of complex roots as a quadratic, like s^2+2s+5"
    return f"{word[:20]!r} is not understood; use numbers, s, + - * / ^ and brackets"
