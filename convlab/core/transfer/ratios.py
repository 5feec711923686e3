"""Exact arithmetic on ratios of polynomials in s, which may be complex or improper along the way."""

import math
from fractions import Fraction
from typing import NamedTuple

from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.rational import CONJUGATE_TOLERANCE, MAX_DEGREE

MAX_BITS = 4_096


class Ratio(NamedTuple):
    """(real + j·imag)/den, for polynomials with whole coefficients."""

    real: list[int]
    imag: list[int]
    den: list[int]


ZERO, ONE, MINUS_ONE = Ratio([], [], [1]), Ratio([1], [], [1]), Ratio([-1], [], [1])
S, J = Ratio([1, 0], [], [1]), Ratio([], [1], [1])


def bounded(real: list[int], imag: list[int], den: list[int]) -> Ratio:
    """Every intermediate result passes through here, so no step can be large."""
    if not den:
        raise ZeroDivisionError
    if (degree := max(len(real), len(imag), len(den)) - 1) > MAX_DEGREE:
        raise ValueError(f"the degree reaches {degree} here; the limit is {MAX_DEGREE}")
    content = math.gcd(*real, *imag, *den)
    ratio = Ratio(*([c // content for c in p] for p in (real, imag, den)))
    if max(c.bit_length() for p in ratio for c in p) > MAX_BITS:
        digits = int(MAX_BITS * math.log10(2))
        raise ValueError(f"the coefficients grow past the limit of {digits:,} digits here")
    return ratio


def times(a: Ratio, b: Ratio) -> Ratio:
    real = poly.add(poly.multiply(a.real, b.real), poly.scaled(poly.multiply(a.imag, b.imag), -1))
    imag = poly.add(poly.multiply(a.real, b.imag), poly.multiply(a.imag, b.real))
    den = poly.multiply(a.den, b.den)
    if a.imag and b.imag and _is_rounding(imag, real):
        # The ratio is real again, so cancel the common factor that `inverse` introduced.
        _, real, den = poly.common_factor(real, den)
        imag = []
    return bounded(real, imag, den)


def _is_rounding(imag: list[int], real: list[int]) -> bool:
    pairs = zip(poly.padded(imag, len(real)), poly.padded(real, len(imag)), strict=True)
    return all(abs(y) <= Fraction(CONJUGATE_TOLERANCE) * abs(x) for y, x in pairs)


def plus(a: Ratio, b: Ratio) -> Ratio:
    _, a_only, b_only = poly.common_factor(a.den, b.den)
    real = poly.add(poly.multiply(a.real, b_only), poly.multiply(b.real, a_only))
    imag = poly.add(poly.multiply(a.imag, b_only), poly.multiply(b.imag, a_only))
    return bounded(real, imag, poly.multiply(a.den, b_only))


def inverse(a: Ratio) -> Ratio:
    if not a.imag:
        return bounded(a.den, [], a.real)
    size = poly.add(poly.multiply(a.real, a.real), poly.multiply(a.imag, a.imag))
    return bounded(poly.multiply(a.den, a.real), poly.scaled(poly.multiply(a.den, a.imag), -1), size)
