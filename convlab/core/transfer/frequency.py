"""H(iω)."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import numpy as np

from convlab.core.model.integrals import overlap
from convlab.core.model.precise import precise
from convlab.core.model.system import Segment, System, has_delay, modes_of, segments_of
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.transfer.doubles import to_double
from convlab.core.transfer.export import double_roots, poles_and_weights, sum_of_fractions
from convlab.core.transfer.origin import origin_of

# The fractions may cancel to this share of their size before the zeros are worth finding.
MAX_CANCELLATION = 1e-4


@np.errstate(all="ignore")
def frequency_response(system: System, omega: Floats) -> Complexes:
    s = (1j * omega.ravel()).astype(complex)
    response = _with_delays(system, s) if has_delay(system) else _without_delay(system, s)
    return np.where(np.isfinite(response), response, np.inf).reshape(omega.shape)


def _without_delay(system: System, s: Complexes) -> Complexes:
    """The sum of the partial fractions, except where they cancel, as they do far down a steep slope.

    There the product of the zeros over the product of the poles keeps its relative accuracy.
    """
    response, size = _fractions(system, s)
    if (cancelled := abs(response) < MAX_CANCELLATION * size).any():
        with suppress(ValueError):  # Past the limits of `to_zpk`, the sum has to do.
            response[cancelled] = _products(system, s[cancelled])
    return response


def _with_delays(system: System, s: Complexes) -> Complexes:
    """The sum over the parts, except near a pole that cancels between them, such as s = 0 for a box.

    There the transforms of the segments of w(t) are smaller than those of the parts, and so lose less.
    """
    response, size = _total((np.exp(-delay * s) * _without_delay(part, s) for delay, part in system.parts), s)
    doubtful = np.flatnonzero(~np.isfinite(response) | (abs(response) < MAX_CANCELLATION * size))
    if doubtful.size:
        near = s[doubtful]
        other, other_size = _total((_transform(segment, near) for segment in segments_of(system)), near)
        better = ~(size[doubtful] < other_size)
        response[doubtful[better]] = other[better]
    return response


def _total(summands: Iterable[Complexes], s: Complexes) -> tuple[Complexes, Floats]:
    """The sum, and the sum of the magnitudes."""
    total, size = np.zeros(len(s), dtype=complex), np.zeros(len(s))
    for summand in summands:
        total += summand
        size += abs(summand)
    return total, size


def _transform(segment: Segment, s: Complexes) -> Complexes:
    """∫ w(t)·e^(−st) dt over the segment."""
    length = segment.length
    shift: Complexes = np.exp(-segment.start * s)
    if math.isinf(length):
        return shift * _without_delay(segment.system, s)
    total = np.full(len(s), complex(segment.system.feedthrough))
    for modes in modes_of(segment.system):
        for power, weights in enumerate(modes.weights * np.float64(length) / 2):
            for poles, halves in ((modes.poles, weights), (modes.poles.conj(), weights.conj())):
                total += (
                    np.float64(length) ** power * halves @ overlap(power, 0, (poles[:, None] - s) * length)
                )
    total *= shift
    return total


def _fractions(system: System, s: Complexes) -> tuple[Complexes, Floats]:
    response, size = np.full(len(s), complex(system.feedthrough)), np.full(len(s), abs(system.feedthrough))
    for pole, weights in poles_and_weights(system):
        for k, weight in enumerate(weights):
            half = weight * math.factorial(k) / 2
            for z, residue in ((pole, half), (pole.conjugate(), half.conjugate())) if weight else ():
                fraction = residue * (1 / (s - z)) ** (k + 1)
                response += fraction
                size += abs(fraction)
    return response, size


@lru_cache(maxsize=16)
def _roots(coefficients: tuple[Fraction, ...]) -> Complexes:
    return double_roots(list(coefficients))


def _products(system: System, s: Complexes) -> Complexes:
    origin = origin_of(system)
    num = (origin or sum_of_fractions(system)).num
    zeros, poles = _roots(tuple(num)), _roots(tuple(origin.den)) if origin else system.poles
    response = np.full(len(s), complex(to_double(*precise(num[:1] or [0]))))
    # One pole and one zero at a time, so that nothing overflows on the way.
    for k, pole in enumerate(poles):
        response *= (s - zeros[k] if k < len(zeros) else 1) / (s - pole)
    return response
