"""Reads H(s) as people type it, in exact arithmetic. Nothing is evaluated as code.

sum     = product {("+" | "-") product}
product = signed {"*" signed | "/" signed | power}
signed  = {"+" | "-"} power
power   = (number | "s" | "(" sum ")") ["^" whole number]
"""

import math
from fractions import Fraction
from typing import NamedTuple

from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.rational import MAX_DEGREE, Rational, improper_message, rational
from convlab.core.transfer.tokens import ParseError, Token, tokenize

MAX_NESTING = 50
MAX_EXPONENT = 400
MAX_BITS = 4_096
ROUNDED_DIGITS = 15  # a number this long was printed from floating point

_CLOSING = {"(": ")", "[": "]", "{": "}"}


class _Ratio(NamedTuple):
    num: list[int]
    den: list[int]


def parse(text: str) -> Rational:
    tokens = tokenize(text)
    kinds = {token.kind for token in tokens}
    reader = _Reader(tokens)
    num, den = reader.lists() if "[" in kinds and "s" not in kinds else reader.sum()
    reader.expect("end", "an operator or the end of the text")
    if len(num) > len(den):
        raise ParseError(improper_message(len(num) - 1, len(den) - 1), tokens[0].start)
    return rational(num, den, rounded=any(token.digits >= ROUNDED_DIGITS for token in tokens))


def _bounded(num: list[int], den: list[int], at: Token) -> _Ratio:
    """Every intermediate result passes through here, so no step can be large."""
    if not den:
        raise ParseError("this divides by zero", at.start)
    if (degree := max(len(num), len(den)) - 1) > MAX_DEGREE:
        raise ParseError(f"the degree reaches {degree} here; the limit is {MAX_DEGREE}", at.start)
    content = math.gcd(*num, *den)
    ratio = _Ratio([c // content for c in num], [c // content for c in den])
    if max(c.bit_length() for c in ratio.num + ratio.den) > MAX_BITS:
        digits = int(MAX_BITS * math.log10(2))
        raise ParseError(f"the coefficients grow past the limit of {digits:,} digits here", at.start)
    return ratio


def _times(a: _Ratio, b: _Ratio, at: Token) -> _Ratio:
    return _bounded(poly.multiply(a.num, b.num), poly.multiply(a.den, b.den), at)


def _plus(a: _Ratio, b: _Ratio, at: Token) -> _Ratio:
    _, a_only, b_only = poly.common_factor(a.den, b.den)
    num = poly.add(poly.multiply(a.num, b_only), poly.multiply(b.num, a_only))
    return _bounded(num, poly.multiply(a.den, b_only), at)


class _Reader:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.index += 1
        return token

    def expect(self, kind: str, wanted: str) -> Token:
        if token := self.take(kind):
            return token
        found = {"end": "the text ends", "number": "found a number"}.get(self.next.kind)
        raise ParseError(f"expected {wanted}, but {found or f'found {self.next.kind!r}'}", self.next.start)

    def sign(self) -> int:
        sign = 1
        while token := self.take("+", "-"):
            sign *= -1 if token.kind == "-" else 1
        return sign

    def sum(self) -> _Ratio:
        total = self.product()
        while (operator := self.next).kind in ("+", "-"):
            total = _plus(total, self.product(), operator)
        return total

    def product(self) -> _Ratio:
        result, dividing = self.signed(), False
        while True:
            at = self.next
            if self.take("*", "/"):
                dividing = at.kind == "/"
                factor = self.signed()
                result = _times(result, _Ratio(factor.den, factor.num) if dividing else factor, at)
            elif at.kind not in ("s", *_CLOSING):
                return result
            elif dividing:
                raise ParseError(
                    "it is unclear whether this factor is above or below the line; "
                    "put brackets round the whole denominator, or * before the factor",
                    at.start,
                )
            else:
                result = _times(result, self.power(), at)

    def signed(self) -> _Ratio:
        sign = self.sign()
        num, den = self.power()
        return _Ratio(poly.scaled(num, sign), den)

    def power(self) -> _Ratio:
        base = self.atom()
        caret = self.take("^")
        if not caret:
            return base
        exponent = self.exponent()
        if self.next.kind == "^":
            raise ParseError("a power of a power is ambiguous; add brackets", self.next.start)
        if exponent < 0:
            base = _bounded(base.den, base.num, caret)
        result = _Ratio([1], [1])
        for bit in f"{abs(exponent):b}":
            result = _times(result, result, caret)
            if bit == "1":
                result = _times(result, base, caret)
        return result

    def exponent(self) -> int:
        bracket = self.take(*_CLOSING)
        sign = self.sign()
        number = self.expect("number", "a whole number as the power")
        if number.value.denominator != 1 or abs(number.value) > MAX_EXPONENT:
            message = f"a power must be a whole number from -{MAX_EXPONENT} to {MAX_EXPONENT}"
            raise ParseError(message, number.start)
        if bracket:
            self.expect(_CLOSING[bracket.kind], f"{_CLOSING[bracket.kind]!r} after a whole-number power")
        return sign * int(number.value)

    def atom(self) -> _Ratio:
        if self.take("s"):
            return _Ratio([1, 0], [1])
        bracket = self.take(*_CLOSING)
        if not bracket:
            value = self.expect("number", "a number, s or a bracket").value
            return _Ratio(poly.trimmed([value.numerator]), [value.denominator])
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ParseError(f"brackets are nested past the limit of {MAX_NESTING}", bracket.start)
        inside = self.sum()
        if self.next.kind == "end":
            raise ParseError("this bracket is never closed", bracket.start)
        self.expect(_CLOSING[bracket.kind], f"an operator or {_CLOSING[bracket.kind]!r}")
        self.depth -= 1
        return inside

    def lists(self) -> _Ratio:
        top = self.coefficients()
        divider = self.take(",", ";") or self.expect("/", "'/' or ',' and then the denominator's list")
        bottom = self.coefficients()
        return _times(top, _Ratio(bottom.den, bottom.num), divider)

    def coefficients(self) -> _Ratio:
        """A list in brackets or one bare number, as a polynomial over a constant."""
        first = self.next
        bracketed = self.take("[")
        values = [self.coefficient()]
        while bracketed and not self.take("]"):
            if self.next.kind == "end":
                raise ParseError("this bracket is never closed", first.start)
            if not self.take(","):
                self.require_new_entry()
            if self.next.kind != "]":
                values.append(self.coefficient())
        common = math.lcm(*(value.denominator for value in values))
        return _bounded(poly.trimmed(int(value * common) for value in values), [common], first)

    def require_new_entry(self) -> None:
        """[1 -2] has two entries, but [1 - 2] and [1-2] could be a subtraction."""
        before, token, after = self.tokens[self.index - 1 : self.index + 2]
        if before.end == token.start or (token.kind in ("+", "-") and token.end != after.start):
            raise ParseError("a list holds plain numbers, with commas or spaces between them", token.start)

    def coefficient(self) -> Fraction:
        return self.sign() * self.expect("number", "a coefficient").value
