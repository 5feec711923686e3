"""Partial fractions in high precision, held as the impulse response that belongs to each pole."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from convlab.core.model.precise import BASE_BITS, Precise, context, precise
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.rational import EPSILON, Rational
from convlab.core.transfer.roots import DistinctRoot


class Component(NamedTuple):
    """One pole's share of w(t): e^(pole·t) · Σ weights[k]·t^k. Its conjugate has a component of its own."""

    pole: Precise
    weights: list[Precise]

    def conjugate(self) -> "Component":
        return Component(self.pole.conjugate(), [c.conjugate() for c in self.weights])


def order_of(components: list[Component]) -> int:
    return sum(len(component.weights) for component in components)


def bits_needed(roots: list[DistinctRoot]) -> int:
    """Enough precision to outlast the cancellation between the components of close poles."""
    magnitude = context().mag
    lost = [
        sum((m + n - 1) * max(0, magnitude(z) - magnitude(z - other)) for other, n in roots if other != z)
        for z, m in roots
    ]
    return BASE_BITS + int(max(lost, default=0))


def expand(h: Rational, roots: list[DistinctRoot]) -> list[Component]:
    """The components of h, taking the given roots for those of its denominator."""
    remainder = precise(h.remainder)
    components = []
    for z, m in roots:
        if z.imag < 0:
            continue
        gaps = [z - other for other, n in roots if other != z for _ in range(n)]
        weights = pole_weights([context().mpc(c) for c in poly.taylor(remainder, z, m)], gaps)
        components.append(Component(z, weights))
        if z.imag:
            components.append(components[-1].conjugate())
    return components


def pole_weights(numerator: list[Precise], gaps: Iterable[Precise]) -> list[Precise]:
    """The c[k] in a pole's share Σ c[k]·t^k·e^(pole·t) of the impulse response, in any type of number.

    `numerator` has the Taylor coefficients of the numerator of H(s) about the pole, as many as the pole's
    multiplicity. `gaps` has the pole minus each other pole. Dividing by those factors, one at a time,
    leaves the Taylor series of (s − pole)^m·H(s), whose coefficients are the residues.

    >>> pole_weights([1.0, 0.0], gaps=[2.0])  # 1/((s+1)²(s+3)) at s = −1
    [-0.25, 0.5]
    """
    series = list(numerator)
    for gap in gaps:
        for k in range(len(series)):
            series[k] = (series[k] - (series[k - 1] if k else 0)) / gap
    return [c / math.factorial(k) for k, c in enumerate(reversed(series))]


def surviving_order(h: Rational, root: DistinctRoot, uncertainty: Precise) -> int:
    """The pole's multiplicity, less the zeros that coincide with it within the precision of both."""
    z, m = root
    relative = poly.scaled([abs(c) for c in precise(h.num)], h.precision)
    slack = poly.taylor(poly.add(relative, precise(h.num_errors)), abs(z), m)
    series = poly.taylor(precise(h.num), z, m + 1)
    for k in range(m):
        if abs(series[k]) > slack[k] + (k + 1) * abs(series[k + 1]) * uncertainty:
            return m - k
    return 0


def onto_axes(z: Precise, uncertainty: Precise = 0) -> Precise:
    """Drops a real or imaginary part that is mere rounding beside the other."""
    rounding = 4 * EPSILON * abs(z)
    if abs(z.imag) <= rounding:
        return context().mpc(z.real)
    return context().mpc(0, z.imag) if abs(z.real) <= max(rounding, uncertainty) else z


def summands(components: list[Component], t: Floats) -> Complexes:
    """Each weight's share of the response in double precision, indexed [weight, time], for t > 0."""
    rows = [(complex(pole), k, c) for pole, weights in components for k, c in enumerate(weights)]
    # By logarithms, since a weight or a power of t alone may overflow.
    exponents = np.array([_log(c) + k * np.log(t) + pole * t for pole, k, c in rows]).reshape(-1, len(t))
    shares: Complexes = np.exp(exponents)
    return shares


def _log(c: Precise) -> complex:
    if not c:
        return complex(-math.inf)
    exponent = context().mag(c)
    return complex(np.log(complex(c * context().ldexp(1, -exponent))) + exponent * math.log(2))


def precise_response(components: list[Component], t: Floats) -> Floats:
    mp = context()
    times = [mp.mpf(time) for time in t.tolist()]
    totals = [mp.zero] * len(times)
    for pole, weights in components:
        if pole.imag < 0:
            continue
        rate = pole if pole.imag else pole.real
        factor = poly.scaled(weights[::-1], 2) if pole.imag else [c.real for c in weights[::-1]]
        for i in np.flatnonzero(float(pole.real) * t > -(mp.prec + 1000)):
            totals[i] += (poly.deflate(factor, times[i])[1] * mp.exp(rate * times[i])).real
    return np.array([float(total) for total in totals])
