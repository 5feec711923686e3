"""The one integral behind the hold rules and the exact outputs."""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from convlab.core.support.arrays import Complexes, Floats


def overlap(p: int, q: int, a: Complexes, b: Complexes | complex = 0j) -> Complexes:
    """∫₀¹ s^p e^(as) · (1−s)^q e^(b(1−s)) ds, a confluent hypergeometric function of a − b.

    Integration by parts gives a finite sum in 1/(a − b), which cancels ruinously near resonance.
    There the function's power series, summed to rounding level, takes over.
    """
    gap = a - b
    near = np.abs(gap) <= p + q + 1
    if near.all():
        return _by_series(p, q, gap, b)
    result = np.empty_like(gap)
    a, b = np.broadcast_arrays(a, b)
    far = ~near
    result[near] = _by_series(p, q, gap[near], b[near])
    result[far] = np.exp(b[far]) * _end_term(p, q, -gap[far]) + np.exp(a[far]) * _end_term(q, p, gap[far])
    return result


def _end_term(p: int, q: int, gap: Complexes) -> Complexes:
    inverse = 1 / gap
    factors = [float((-1) ** j * math.comb(q, j) * math.factorial(p + j)) for j in range(q, -1, -1)]
    term: Complexes = np.polyval(factors, inverse) * inverse ** (p + 1)
    return term


def _by_series(p: int, q: int, gap: Complexes, b: Complexes | complex) -> Complexes:
    centre, coefficients = _series(p, q)
    # Horner's rule takes the least arithmetic, and a table of powers the fewest calls.
    if gap.size > 32:
        series = np.polyval(coefficients[::-1], gap)
    else:
        series = gap[..., None] ** np.arange(len(coefficients)) @ coefficients
    value: Complexes = np.exp(b + centre * gap) * series
    return value


@cache
def _series(p: int, q: int) -> tuple[float, Floats]:
    """The series about the centre of mass of s^p (1−s)^q, where its terms cancel least."""
    centre, radius = Fraction(p + 1, p + q + 2), p + q + 1
    area = math.factorial(p) * math.factorial(q) / math.factorial(p + q + 1)
    # Kummer's equation gives the coefficients a three-term recurrence.
    series = [Fraction(1), Fraction(0)]
    while (abs(series[-2]) + abs(series[-1]) * radius) * radius ** (len(series) - 2) > 1e-19:
        k = len(series) - 1
        following = k * (1 - 2 * centre) * series[k] + centre * (1 - centre) * series[k - 1]
        series.append(following / ((k + 1) * (k + radius + 1)))
    return float(centre), area * np.array(series, dtype=float)
