"""Polynomials as lists in descending powers, over any kind of number. The zero polynomial is []."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import dropwhile
from typing import Any

Polynomial = list[Any]


def trimmed(p: Iterable[Any]) -> Polynomial:
    return list(dropwhile(lambda c: not c, p))


def padded(p: Polynomial, length: int) -> Polynomial:
    return [0] * (length - len(p)) + p


def scaled(p: Polynomial, factor: Any) -> Polynomial:
    return [c * factor for c in p]


def add(p: Polynomial, q: Polynomial) -> Polynomial:
    return trimmed(a + b for a, b in zip(padded(p, len(q)), padded(q, len(p)), strict=True))


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    result = [0] * (len(p) + len(q) - 1) if p and q else []
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            result[i + j] += a * b
    return result


def product(factors: Iterable[Polynomial]) -> Polynomial:
    result = [1]
    for factor in factors:
        result = multiply(result, factor)
    return result


def derivative(p: Polynomial) -> Polynomial:
    return [c * (len(p) - 1 - i) for i, c in enumerate(p[:-1])]


def deflate(p: Polynomial, x: Any) -> tuple[Polynomial, Any]:
    """The quotient of p by (s − x), and p(x)."""
    partial = [0]
    for c in p:
        partial.append(partial[-1] * x + c)
    return partial[1:-1], partial[-1]


def taylor(p: Polynomial, x: Any, count: int) -> list[Any]:
    """The first coefficients of p(x + h), in ascending powers of h."""
    series = []
    for _ in range(count):
        p, value = deflate(p, x)
        series.append(value)
    return series


def primitive(p: Sequence[int | Fraction]) -> list[int]:
    """The multiple of p whose coefficients are whole numbers with no common factor."""
    common = math.lcm(*(c.denominator for c in p))
    whole = [c.numerator * (common // c.denominator) for c in p]
    content = math.gcd(*whole)
    return [c // content for c in whole]


def exact_quotient(p: list[int], q: list[int]) -> list[int] | None:
    """p / q if that has whole coefficients and leaves no remainder."""
    rest, quotient = list(p), []
    for i in range(len(p) - len(q) + 1):
        factor, remainder = divmod(rest[i], q[0])
        if remainder:
            return None
        quotient.append(factor)
        for j, c in enumerate(q):
            rest[i + j] -= factor * c
    return None if any(rest) else quotient


def common_factor(p: list[int], q: list[int]) -> tuple[list[int], list[int], list[int]]:
    """(g, p/g, q/g), where g is the greatest common divisor of two nonzero polynomials.

    Euclid's algorithm swells the coefficients. Instead read g from the digits of gcd(p(x), q(x)) in a
    large base x (Char, Geddes and Gonnet's method): if the reading divides both, it is the greatest.
    """
    if len(p) == 1 or len(q) == 1:
        return [1], p, q
    bits = min(max(map(abs, p)), max(map(abs, q))).bit_length() + 16
    while True:
        base = (1 << bits) + 1
        value = math.gcd(deflate(p, base)[1], deflate(q, base)[1])
        digits = []
        while value:
            value, digit = divmod(value + base // 2, base)
            digits.append(digit - base // 2)
        divisor = primitive(digits[::-1])
        p_rest, q_rest = exact_quotient(p, divisor), exact_quotient(q, divisor)
        if p_rest and q_rest:
            return divisor, p_rest, q_rest
        bits += bits // 2


def squarefree_factors(p: list[int]) -> list[tuple[list[int], int]]:
    """Pairs (f, m) such that the roots of f are simple, and are the roots of p of multiplicity m."""
    if len(p) == 1:
        return []
    repeated, distinct, _ = common_factor(p, derivative(p))
    factors, multiplicity = [], 1
    while len(distinct) > 1:
        distinct, factor, repeated = common_factor(distinct, repeated)
        if len(factor) > 1:
            factors.append((factor, multiplicity))
        multiplicity += 1
    return factors
