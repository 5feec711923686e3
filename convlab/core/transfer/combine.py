"""Systems in parallel, in series and in a loop.

The operands' ratios are combined exactly, and the result is converted like any other H(s). Their numbers
were once rounded, so poles that agree to rounding are shared, and what cancels to rounding is gone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from convlab.core.model.precise import Precise, context, precise
from convlab.core.model.system import System
from convlab.core.model.term import Term, pole_and_weight, term_from
from convlab.core.support.arrays import Complexes
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.convert import Conversion, convert
from convlab.core.transfer.export import poles_and_weights, precise_components, sum_of_fractions
from convlab.core.transfer.origin import origin_of, remember
from convlab.core.transfer.polynomial import Polynomial
from convlab.core.transfer.rational import EPSILON, Rational, rational
from convlab.core.transfer.regroup import needs_regrouping

MAX_ORDER = 64
# How far apart, relatively, two roundings of one number may be.
ROUNDING = 16 * EPSILON
# H(s) is tried along this direction, which passes clear of stable poles and of real ones.
TEST_DIRECTION = complex(0.8, 0.6)
# The coefficients' errors are bounds. Rounding seldom comes to more than this share of them.
TYPICAL_SHARE_OF_BOUND = 0.1
LOST_IN_TERMS = (
    "it depends on values of H(s) that are lost in the rounding of an operand's terms. Make the operands "
    "with from_zpk or from_text, which keep them"
)


class _Rounded(NamedTuple):
    """A polynomial with exact coefficients, and how far off each of them may be."""

    value: Polynomial
    error: Polynomial

    @staticmethod
    def of(value: Polynomial, known_error: Polynomial) -> _Rounded:
        return _Rounded(value, poly.add(known_error, [Fraction(EPSILON) * abs(c) for c in value]))

    @property
    def is_accurate(self) -> bool:
        """Whether no coefficient has lost digits by cancellation."""
        pairs = zip(reversed(self.value), reversed(self.error), strict=False)
        return all(e <= Fraction(MAX_ORDER * ROUNDING) * abs(c) for c, e in pairs)

    def times(self, other: _Rounded) -> _Rounded:
        errors = (
            poly.multiply(p.error, [abs(c) for c in q.value]) for p, q in ((self, other), (other, self))
        )
        return _Rounded(poly.multiply(self.value, other.value), poly.add(*errors))

    def plus(self, other: _Rounded) -> _Rounded:
        total, error = poly.add(self.value, other.value), poly.add(self.error, other.error)
        pairs = zip(poly.padded(total, len(error)), poly.padded(error, len(total)), strict=True)
        return _Rounded(poly.trimmed(c if abs(c) > e else 0 for c, e in pairs), error)


def parallel(a: System, b: System) -> Conversion:
    """a + b. The terms are simply listed together, unless they then cancel too far."""
    feedthrough = _sum([a.feedthrough, b.feedthrough])
    alike = defaultdict(list)
    for term in a.terms + _sharing_poles(b, a).terms:
        alike[pole_and_weight(term)[0], term.power].append(term)
    system = System((term for group in alike.values() for term in _merged(group)), feedthrough)
    if _order(a) + _order(b) <= MAX_ORDER:
        if a.terms and b.terms and needs_regrouping(precise_components(system)):
            return convert(_sum_of_ratios(a, b))
        if origin_of(a) or origin_of(b):
            remember(system, _sum_of_ratios(a, b))
    return Conversion(system, 0.0)


def series(a: System, b: System) -> Conversion:
    """a·b."""
    if not (a.terms and b.terms):
        return Conversion(_amplified(a, b.feedthrough) if a.terms else _amplified(b, a.feedthrough), 0.0)
    (a_num, a_den), (b_num, b_den) = _ratios(a, b)
    return _converted(a_num.times(b_num), a_den.times(b_den), a_num, b_num)


def divided(a: System, b: System) -> Conversion:
    """a/b."""
    if not b.terms:
        return Conversion(_amplified(a, 1 / b.feedthrough), 0.0)
    (a_num, a_den), (b_num, b_den) = _ratios(a, b)
    if not b_num.value:
        raise ZeroDivisionError("division by a system that is zero")
    return _converted(a_num.times(b_den), a_den.times(b_num), a_num, b_num)


def feedback(a: System, b: System) -> Conversion:
    """a/(1 + a·b)."""
    if not (b.terms or b.feedthrough):
        return Conversion(a, 0.0)
    if not _sum([1, a.feedthrough * b.feedthrough]):
        raise ValueError(
            f"the loop has no solution: the feedthroughs {a.feedthrough:g} and {b.feedthrough:g} multiply to "
            "−1, so 1 + a·b vanishes at high frequency"
        )
    (a_num, a_den), (b_num, b_den) = _ratios(a, b)
    return _converted(a_num.times(b_den), a_den.times(b_den).plus(a_num.times(b_num)), a_num, b_num)


OPERATIONS: dict[str, Callable[[System, System], Conversion]] = {
    "+": parallel,
    "-": lambda a, b: parallel(a, _amplified(b, -1.0)),
    "*": series,
    "/": divided,
    "feedback": feedback,
}


def _sum_of_ratios(a: System, b: System) -> Rational:
    (a_num, a_den), (b_num, b_den) = _ratios(a, b)
    return _quotient(a_num.times(b_den).plus(b_num.times(a_den)), a_den.times(b_den))


def _amplified(system: System, gain: float) -> System:
    terms = (replace(term, amplitude=gain * term.amplitude) for term in system.terms if gain)
    result = System(terms, gain * system.feedthrough + 0.0)
    if gain and (h := origin_of(system)):
        num, errors = poly.scaled(h.num, Fraction(gain)), poly.scaled(h.num_errors, Fraction(abs(gain)))
        remember(result, replace(h, num=num, num_errors=errors))
    return result


def _order(system: System) -> int:
    h = origin_of(system)
    return len(h.den) - 1 if h else len(system.poles)


def _ratios(a: System, b: System) -> list[tuple[_Rounded, _Rounded]]:
    if (order := _order(a) + _order(b)) > MAX_ORDER:
        raise ValueError(f"the two systems have {order:,} poles together; the limit is {MAX_ORDER}")
    ratios = (origin_of(system) or sum_of_fractions(system) for system in (a, b))
    return [(_Rounded.of(h.num, h.num_errors), _Rounded.of(h.den, h.den_errors)) for h in ratios]


def _quotient(num: _Rounded, den: _Rounded) -> Rational:
    num_errors, den_errors = (poly.scaled(p.error, 1 / abs(Fraction(den.value[0]))) for p in (num, den))
    return rational(num.value, den.value, rounded=True, errors=(num_errors, den_errors))


def _converted(num: _Rounded, den: _Rounded, *numerators: _Rounded) -> Conversion:
    """num/den, which was made from operands with these numerators."""
    conversion = convert(_quotient(num, den))
    if all(p.is_accurate for p in numerators):
        return conversion
    loss = _inherited_loss(num, den, conversion.system.poles)
    return Conversion(conversion.system, loss, LOST_IN_TERMS) if loss > conversion.loss else conversion


def _inherited_loss(num: _Rounded, den: _Rounded, poles: Complexes) -> float:
    """What the operands' rounding leaves open, as a share of the peak of w.

    One system may pass only a band in which the other's terms cancel down to their rounding. Since
    s·H(s) is about as large as w near t = 1/|s|, it is compared with its error at each pole's time scale.
    """
    mp, peak, error = context(), 0, 0
    top, bottom, top_error, bottom_error = (
        precise(p or [0]) for p in (num.value, den.value, num.error, den.error)
    )
    for rate in set(abs(poles[poles != 0]).tolist()):
        below = mp.polyval(bottom, rate * TEST_DIRECTION)
        if below:
            size = abs(mp.polyval(top, rate * TEST_DIRECTION) / below)
            spread = (mp.polyval(top_error, rate) + size * mp.polyval(bottom_error, rate)) / abs(below)
            peak, error = max(peak, rate * size), max(error, rate * spread)
    return TYPICAL_SHARE_OF_BOUND * float(error / peak) if peak else 0.0


def _sharing_poles(system: System, other: System) -> System:
    """The system, with each pole that is one of the other's but for rounding made exactly that."""
    known = np.array([pole for pole, _ in poles_and_weights(other)] or [np.inf])
    terms = []
    for term in system.terms:
        pole = pole_and_weight(term)[0]
        nearest = known[np.argmin(abs(known - pole))]
        if abs(nearest - pole) <= ROUNDING * abs(pole) and bool(nearest.imag) == bool(pole.imag):
            frequency = np.copysign(nearest.imag, term.frequency)
            term = replace(term, decay=0.0 - nearest.real, frequency=frequency)
        terms.append(term)
    return System(terms, system.feedthrough)


def _sum(values: list[Precise]) -> Precise:
    """Zero if the values cancel to rounding."""
    total = sum(values)
    return total if abs(total) > ROUNDING * max(map(abs, values)) or np.isinf(total) else 0.0


def _merged(alike: list[Term]) -> list[Term]:
    """The sum of terms that have one pole and one power, as one term or none."""
    poles, weights = zip(*map(pole_and_weight, alike), strict=True)
    if not (weight := _sum(list(weights))):
        return []
    return alike if len(alike) == 1 else [term_from(poles[0], alike[0].power, weight)]
