"""From terms back to H(s)."""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache

import numpy as np

from convlab.core.model.precise import Precise, context, precise
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.doubles import to_double
from convlab.core.transfer.expansion import Component, bits_needed, expand, summands
from convlab.core.transfer.polynomial import Polynomial
from convlab.core.transfer.rational import EPSILON, Rational
from convlab.core.transfer.regroup import ACCEPTABLE_LOSS
from convlab.core.transfer.roots import DistinctRoot, exact_roots, with_roots
from convlab.core.transfer.window import has_window, rounding_error, window_for

MAX_EXPORTED_POLES = 100
UNNOTICED_ROUNDINGS = 10


def poles_and_weights(system: System) -> list[tuple[complex, list[complex]]]:
    """Pairs (λ, c) with w(t) = Re Σ c[k]·t^k·e^(λt), slowest first; one λ of each conjugate pair."""
    pairs = [
        (complex(pole), weights.tolist())
        for modes in modes_of(system)
        for pole, weights in zip(modes.poles, modes.weights.T, strict=True)
    ]
    return sorted(pairs, key=lambda pair: (-pair[0].real, pair[0].imag))


def precise_components(system: System) -> list[Component]:
    components = []
    for pole, weights in poles_and_weights(system):
        component = Component(
            context().mpc(pole), [context().mpc(c) / (2 if pole.imag else 1) for c in weights]
        )
        components += [component, component.conjugate()] if pole.imag else [component]
    return components


def to_tf(system: System) -> tuple[Floats, Floats]:
    h = sum_of_fractions(system)
    return _doubles(h.num or [0]), _doubles(h.den)


def to_zpk(system: System) -> tuple[Complexes, Complexes, float]:
    num = sum_of_fractions(system).num
    return np.sort(double_roots(num)), system.poles, _doubles(num[:1] or [0]).item()


def double_roots(p: Polynomial) -> Complexes:
    return np.array([complex(z) for z, m in exact_roots(p or [1]) for _ in range(m)], dtype=complex)


@lru_cache(maxsize=8)
@np.errstate(all="ignore")
def sum_of_fractions(system: System) -> Rational:
    """H(s) over every pole of the system, with the error that the numerator inherits from the terms.

    A coefficient no larger than its error is taken for zero, unless the impulse response would show it.
    """
    poles = system.poles.tolist()
    if len(poles) > MAX_EXPORTED_POLES:
        raise ValueError(f"system has {len(poles):,} poles; the limit for conversion is {MAX_EXPORTED_POLES}")
    roots = [DistinctRoot(context().mpc(pole), count) for pole, count in Counter(poles).items()]
    den = with_roots([pole for pole in poles if pole.imag >= 0])
    with context().workprec(bits_needed(roots)):
        num, sizes = (poly.padded([_fraction(c.real) for c in p], len(den)) for p in _numerator(system))
        errors = [4 * Fraction(EPSILON) * size for size in sizes]
        noise = [c if abs(c) <= error else 0 for c, error in zip(num, errors, strict=True)]
        if any(noise) and _shows(expand(Rational(poly.trimmed(noise), den, 0.0, [], []), roots), system):
            return Rational(poly.trimmed(num), den, 0.0, [], [])
    kept = poly.trimmed(c - dropped for c, dropped in zip(num, noise, strict=True))
    return Rational(kept, den, 0.0, errors[len(errors) - len(kept) :], [])


def _shows(change: list[Component], system: System) -> bool:
    """Whether a change in the impulse response stands out from its peak and from its rounding."""
    components = precise_components(system)
    if not has_window(components):
        return False
    window = window_for(components)
    peaks = window.peaks(summands(components, window.t).sum(axis=0).real)
    unnoticed = ACCEPTABLE_LOSS * peaks + UNNOTICED_ROUNDINGS * rounding_error(components, window.t).max()
    return bool((abs(summands(change, window.t).sum(axis=0)) > unnoticed).any())


def _numerator(system: System) -> tuple[Polynomial, Polynomial]:
    """The numerator of the sum of the fractions, and the same with nothing cancelling."""
    mp = context()
    num, den = [mp.mpc(system.feedthrough)], [mp.mpc(1)]
    num_sizes, den_sizes = [abs(num[0])], [mp.one]
    for pole, weights in precise_components(system):
        residues = [c * math.factorial(k) for k, c in enumerate(weights)]
        num, den = _add_fractions(num, den, pole, residues)
        num_sizes, den_sizes = _add_fractions(num_sizes, den_sizes, -abs(pole), [abs(r) for r in residues])
    return num, num_sizes


def _fraction(value: Precise) -> Fraction:
    x = context().convert(value)
    exact: Fraction = int(context().sign(x)) * int(x.man) * Fraction(2) ** x.exp
    return exact


def _add_fractions(
    num: Polynomial, den: Polynomial, pole: complex, residues: Polynomial
) -> tuple[Polynomial, Polynomial]:
    """num/den + Σ residues[k]/(s − pole)^(k+1)."""
    widened = den
    for residue in residues:
        num = poly.add(poly.multiply(num, [1, -pole]), poly.scaled(den, residue))
        widened = poly.multiply(widened, [1, -pole])
    return num, widened


def _doubles(p: Polynomial) -> Floats:
    return np.array([to_double(c) for c in precise(p)])
