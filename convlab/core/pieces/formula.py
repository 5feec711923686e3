"""Sums of weight · t^power · e^(rate·t), with complex weights and rates: the algebra of terms.

It runs at WORKING_BITS, which the caller sets. Double precision would not do: exp(-100(t-10)) has the
weight e^1000, and (t-100)^8 cancels almost entirely when it is shifted to t = 100.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from convlab.core.expressions.constants import exponential, total
from convlab.core.model.precise import Precise, context
from convlab.core.model.term import Term, pole_and_weight, term_from
from convlab.core.support.limits import MAX_POWER


class Monomial(NamedTuple):
    weight: Precise
    power: int = 0
    rate: Precise = 0


Formula = list[Monomial]


def collected(monomials: Iterable[Monomial]) -> Formula:
    """Like monomials added up, and those that cancel left out."""
    alike = defaultdict(list)
    for monomial in monomials:
        alike[monomial.power, complex(monomial.rate)].append(monomial)
    sums = (group[0]._replace(weight=total(m.weight for m in group)) for group in alike.values())
    return [monomial for monomial in sums if monomial.weight]


def scaled(f: Formula, factor: Precise) -> Formula:
    return [m._replace(weight=factor * m.weight) for m in f]


def conjugate(f: Formula) -> Formula:
    return [Monomial(weight.conjugate(), power, rate.conjugate()) for weight, power, rate in f]


def power_of_product(f: Formula, g: Formula) -> int:
    return max(m.power for m in f) + max(m.power for m in g) if f and g else 0


def product(f: Formula, g: Formula) -> Formula:
    if (power := power_of_product(f, g)) > MAX_POWER:
        raise ValueError(f"the power of t reaches {power}; the limit is {MAX_POWER}")
    return collected(
        Monomial(a.weight * b.weight, a.power + b.power, total([a.rate, b.rate])) for a in f for b in g
    )


def advanced(f: Formula, time: Precise) -> Formula:
    """f(t + time)."""
    if not time:
        return f
    time = context().mpf(time)
    grown = [m._replace(weight=m.weight * exponential(m.rate * time)) for m in f]
    return collected(
        Monomial(weight * math.comb(power, k) * time ** (power - k), k, rate)
        for weight, power, rate in grown
        for k in range(power + 1)
    )


def from_terms(terms: Iterable[Term]) -> Formula:
    halves = []
    for term in terms:
        pole, weight = map(context().mpc, pole_and_weight(term))
        halves.append(Monomial(weight / 2, term.power, pole))
    return collected(halves + conjugate(halves))


def to_terms(f: Formula) -> list[Term]:
    """The terms of a real formula, less those that stay too small for double precision."""
    terms = []
    for weight, power, rate in f:
        too_small = abs(weight) < sys.float_info.min
        if max(2 * abs(weight), abs(rate)) > sys.float_info.max or (too_small and rate.real > 0):
            raise ValueError("the signal has a term beyond double precision")
        if rate.imag >= 0 and not too_small:
            terms.append(term_from(rate, power, 2 * weight if rate.imag else weight.real))
    return terms
