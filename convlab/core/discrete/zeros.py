"""The zeros of the recursion.

Small steps crowd them round z = ±1, where no polynomial in z could hold them. In v = (z − 1)/(z + 1) they
are merely small or large. So the numerator is worked out exactly, in whole numbers, and solved for v.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from convlab.core.discrete.recursion import DigitalFilter
from convlab.core.model.precise import context
from convlab.core.model.system import System
from convlab.core.model.term import pole_and_weight
from convlab.core.support.arrays import Complexes
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.rational import EPSILON
from convlab.core.transfer.roots import exact_roots

MAX_POLES_FOR_ZEROS = 128
KEPT_BITS = 256
FARTHEST_ZERO = 1e30  # beyond it, a zero changes the filter by less than rounding

# The terms are changed by about this share, as rounding might have changed them.
PERTURBATION = 32 * EPSILON
# How far a zero may then move, as a share of its distance from the nearest pole or from the unit circle.
MAX_SHIFT = 0.03


def zeros_and_gain(recursion: DigitalFilter) -> tuple[Complexes, float]:
    """Every zero, and k in H(z) = k·Π(z − zeros)/Π(z − poles), to double precision."""
    in_z, unit = _numerator(recursion)
    if not in_z:
        return np.zeros(0, dtype=complex), 0.0
    in_v = _in_v(in_z)
    # The numerator is unit·in_v(v)·((z + 1)/2)^degree, and (v − root)·(z + 1) = (1 − root)·z − (1 + root).
    gain = context().mpf(in_v[0]) * unit.numerator / unit.denominator / 2 ** (len(in_z) - 1)
    zeros = [-1 + 0j] * (len(in_z) - len(in_v))
    for root, multiplicity in exact_roots([_shortened(c) for c in in_v]):
        near = abs(1 - root) * FARTHEST_ZERO > 1
        gain *= (1 - root if near else -1 - root) ** multiplicity
        zeros += [complex((1 + root) / (1 - root))] * multiplicity if near else []
    return np.sort(np.array(zeros, dtype=complex)), float(gain.real)


def reliable_zeros(system: System, dt: float, rule_name: str) -> Complexes:
    """The zeros, quickly and well enough for a picture.

    With many distinct poles and a small step, H is below the rounding of its terms over much of the plane.
    The zeros there are accidents of that rounding. They move when the terms are perturbed, and are
    left out.
    """
    recursion = DigitalFilter(system, dt, rule_name)
    zeros = _rough_zeros(recursion)
    perturbed = _rough_zeros(DigitalFilter(_perturbed(system, dt), dt, rule_name))
    moved, room = (abs(zeros[:, None] - z).min(axis=1, initial=np.inf) for z in (perturbed, recursion.poles))
    return np.sort(zeros[moved <= MAX_SHIFT * np.maximum(room, 1 - abs(zeros))])


def _perturbed(system: System, dt: float) -> System:
    poles = [pole_and_weight(term)[0] for term in system.terms]
    terms = (
        replace(
            term,
            amplitude=term.amplitude * (1 + PERTURBATION * math.cos(k * k)),
            decay=term.decay + PERTURBATION / dt * math.cos(poles.index(pole) ** 2),
        )
        for k, (term, pole) in enumerate(zip(system.terms, poles, strict=True))
    )
    return System(terms, system.feedthrough)


@np.errstate(all="ignore")
def _rough_zeros(recursion: DigitalFilter) -> Complexes:
    in_z = _numerator(recursion)[0]
    in_v = _in_v(in_z)
    largest = max(map(abs, in_v), default=1)
    v = np.roots([c / largest for c in in_v]).astype(complex)
    zeros: Complexes = np.append((1 + v) / (1 - v), [-1] * (len(in_z) - 1 - len(v)))
    return zeros[np.isfinite(zeros)]


def _numerator(recursion: DigitalFilter) -> tuple[list[int], Fraction]:
    """Π(z − poles)·H(z) as whole coefficients, and their unit."""
    if (order := len(recursion.poles)) > MAX_POLES_FOR_ZEROS:
        raise ValueError(f"the filter has {order:,} poles; the limit for its zeros is {MAX_POLES_FOR_ZEROS}")
    sections = recursion.sections()
    numbers = np.concatenate([[recursion.direct], *(x.ravel() for s in sections for x in (s.a, s.b, s.c))])
    bits = max(x.as_integer_ratio()[1].bit_length() for x in numbers.tolist())
    # Multiplying every matrix by 2^bits makes it whole. That gives 2^bits·H in the variable 2^bits·z.
    den, pulse_response = [1], [*_whole([recursion.direct], bits), *[0] * order]
    gap = [0] * (recursion.chains - 1)
    for section in sections:
        a, state, c = (_whole(x, bits) for x in (section.a, section.b, section.c))
        for age in range(1, order + 1):
            pulse_response[age] += c @ state
            state = a @ state
        x, y = _whole([section.factor.real, section.factor.imag], recursion.chains * bits)
        own = [1, *gap, -2 * x, *gap, x * x + y * y] if section.is_pair else [1, *gap, -x]
        den = poly.product([den] + [own] * section.multiplicity)
    scaled = poly.multiply(den, pulse_response)[: order + 1]
    in_z = poly.trimmed(c << bits * (order - k) for k, c in enumerate(scaled))
    return in_z, Fraction(1, 2 ** (bits * (order + 1)))


def _in_v(in_z: list[int]) -> list[int]:
    """Horner's rule with z = (1 + v)/(1 − v), multiplied through by (1 − v)^degree."""
    in_v, falling = list[int](), [1]
    for coefficient in in_z:
        in_v = poly.add(poly.multiply(in_v, [1, 1]), poly.scaled(falling, coefficient))
        falling = poly.multiply(falling, [-1, 1])
    return in_v


def _whole(values: ArrayLike, bits: int) -> NDArray[Any]:
    """Exactly values·2^bits, as Python's integers."""
    ratios = map(float.as_integer_ratio, np.ravel(values).tolist())
    return np.array([(top << bits) // bottom for top, bottom in ratios], dtype=object).reshape(
        np.shape(values)
    )


def _shortened(c: int) -> int:
    excess = max(0, c.bit_length() - KEPT_BITS)
    return c >> excess << excess
