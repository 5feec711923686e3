"""The roots of an exact polynomial, to far more than double precision.

mpmath's `polyroots` and SymPy's `nroots` would be shorter, but on tight clusters of roots they are several
times slower, and on some they fail.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from convlab.core.model.precise import BASE_BITS, Precise, context, precise
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.clusters import split_at_widest_gap
from convlab.core.transfer.polynomial import Polynomial

ROOT_RANGE = 1e100
SWEEPS = 6
# These two bound the time that any polynomial can take.
MAX_STEPS = 1_200
MAX_BITS = 3_072


class DistinctRoot(NamedTuple):
    value: Precise
    multiplicity: int


def is_in_range(value: Precise) -> bool:
    return not value or bool(1 / ROOT_RANGE <= abs(value) <= ROOT_RANGE)


def require_in_range(value: Precise) -> None:
    if not is_in_range(value):
        raise ValueError(
            f"H(s) has a root of size {context().nstr(context().mpf(abs(value)), 3)}; roots must be zero "
            f"or from {1 / ROOT_RANGE:g} to {ROOT_RANGE:g} in size"
        )


def with_roots(upper_roots: list[complex]) -> Polynomial:
    """The exact monic polynomial with these roots, and with the conjugate of each that is complex."""
    parts = [(Fraction(root.real), Fraction(root.imag)) for root in upper_roots]
    return poly.product([1, -2 * x, x * x + y * y] if y else [1, -x] for x, y in parts)


def exact_roots(p: Polynomial) -> list[DistinctRoot]:
    """Every distinct root. Real roots are exactly real, and the others exactly conjugate."""
    nonzero = poly.trimmed(p[::-1])[::-1]
    roots = [DistinctRoot(context().mpc(0), len(p) - len(nonzero))] if len(nonzero) < len(p) else []
    for factor, multiplicity in poly.squarefree_factors(poly.primitive(nonzero)):
        roots += [DistinctRoot(value, multiplicity) for value in _simple_roots(factor)]
    return roots


def _simple_roots(p: list[int]) -> list[Precise]:
    """Aberth's iteration, in rounds that raise the precision when a root needs it."""
    moving = _seeds(precise(p))
    settled: list[Precise] = []
    bits, steps = BASE_BITS, 0
    while steps < MAX_STEPS and bits <= MAX_BITS:
        imprecise: list[Precise] = []
        with context().workprec(bits):
            coefficients = precise(p)
            if steps:
                moving = _reseeded(coefficients, moving, settled)
            for _ in range(SWEEPS):
                steps += len(moving) * (1 + bits // 1000)
                moving = _aberth_sweep(coefficients, moving, settled, imprecise)
            moving += imprecise
            if not moving:
                return _mirrored(settled)
        if imprecise:
            bits *= 2
    raise ValueError(
        "H(s) has distinct roots too close to tell apart; make them equal, fewer or further apart"
    )


def _seeds(p: Polynomial) -> list[Precise]:
    """First guesses: NumPy's roots, found separately for each group of roots of like size."""
    mp = context()
    if not p[-1]:
        return [*_seeds(p[:-1]), mp.mpc(0)]
    logs = [mp.mag(c) if c else -math.inf for c in p]
    # The slopes of the upper hull of log|coefficient| are the logarithms of the roots' sizes.
    groups: list[tuple[int, int]] = []
    start, first_slope, last_slope = 0, math.inf, math.inf
    while start < len(p) - 1:
        slope, end = max(((logs[j] - logs[start]) / (j - start), j) for j in range(start + 1, len(p)))
        if last_slope - slope > 12 or first_slope - slope > 30:
            groups.append((start, end))
            first_slope = slope
        else:
            groups[-1] = (groups[-1][0], end)
        start, last_slope = end, slope
    seeds = []
    for start, end in groups:
        unit = abs(p[end] / p[start]) ** (mp.one / (end - start))
        local = [complex(c / p[start] / unit**k) for k, c in enumerate(p[start : end + 1])]
        # The small offset separates equal guesses, and frees those that symmetry would hold on a line.
        offsets = 1 + 1e-9 * np.exp(1j * np.arange(1, len(local)))
        seeds += [unit * mp.mpc(z) for z in np.roots(local) * offsets]
    return seeds


def _aberth_sweep(
    p: Polynomial, moving: list[Precise], settled: list[Precise], imprecise: list[Precise]
) -> list[Precise]:
    """Improves each moving root once, and returns those that need another sweep.

    The others join `settled`, or `imprecise` if it takes more precision to place them.
    """
    magnitude, sizes = context().mag, [abs(c) for c in p]
    waiting, moved = list(moving), list[Precise]()
    while waiting:
        z = waiting.pop()
        value, slope = poly.taylor(p, z, 2)
        repulsions = [1 / (z - other) for other in (*waiting, *moved, *settled, *imprecise) if other != z]
        damped_slope = slope - value * sum(repulsions)
        step = value / damped_slope if damped_slope else z / 1024
        # As powers of two: the distance to the nearest neighbour, and how far rounding can move z.
        spacing = min([magnitude(z), *(-magnitude(r) for r in repulsions)])
        rounding = magnitude(poly.deflate(sizes, abs(z))[1]) - context().prec - magnitude(slope)
        if magnitude(step) < spacing - 64 and rounding < spacing - 100:
            settled.append(z - step)
        elif magnitude(step) < rounding + 8:
            imprecise.append(z)
        else:
            moved.append(z - step)
    return moved


def _reseeded(p: Polynomial, group: list[Precise], others: list[Precise]) -> list[Precise]:
    """The iteration converges slowly on a tight cluster, so it starts again from p shifted to its centre."""
    centre, radius = _centre_and_radius(group)
    if not radius:
        return group
    if all(abs(z - centre) > 2 * radius for z in others):
        fresh = _seeds_near(p, centre, len(group))
        if len(fresh) == len(group) and 0 < _centre_and_radius(fresh)[1] < radius / 1.5:
            group = fresh
            centre, radius = _centre_and_radius(group)
    # A tight group is magnified, as its gaps may be too fine for double precision.
    places = [4 + (z - centre) / radius for z in group] if radius < abs(centre) / 2 else group
    return [
        z
        for part in split_at_widest_gap(group, places)
        for z in _reseeded(p, part, others + [other for other in group if other not in part])
    ]


def _centre_and_radius(group: list[Precise]) -> tuple[Precise, Precise]:
    centre = sum(group) / len(group)
    return centre, max(abs(z - centre) for z in group) if len(group) > 1 else 0


def _seeds_near(p: Polynomial, centre: Precise, count: int) -> list[Precise]:
    """A cluster of m roots is centred on a simple root of the (m − 1)th derivative."""
    flattened = p
    for _ in range(count - 1):
        flattened = poly.derivative(flattened)
    for _ in range(8):
        value, slope = poly.taylor(flattened, centre, 2)
        centre -= value / slope if slope else 0
    local = poly.taylor(p, centre, count + 1)[::-1]
    return [centre + z for z in _seeds(local)] if local[0] else []


def _mirrored(roots: list[Precise]) -> list[Precise]:
    mirrored = []
    for z in roots:
        require_in_range(z)
        if min(roots, key=lambda other: abs(other - z.conjugate())) is z:
            mirrored.append(context().mpc(z.real))
        elif z.imag > 0:
            mirrored += [z, z.conjugate()]
    return mirrored
