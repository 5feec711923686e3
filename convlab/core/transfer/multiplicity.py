"""Recovers the repeated poles that rounding the coefficients has scattered.

Rounding scatters an m-fold root over a radius of about ε^(1/m), so no distance tells a repeated root from
close ones. Instead, a pattern of multiplicities is accepted if some polynomial with that pattern equals the
given one to within the rounding of every coefficient. Changing the unit of time scales a coefficient and
its rounding alike, and so changes nothing.
"""

from itertools import takewhile

import numpy as np

from convlab.core.model.precise import Precise, context, precise
from convlab.core.support.arrays import Complexes
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.clusters import split_at_widest_gap
from convlab.core.transfer.polynomial import Polynomial
from convlab.core.transfer.rational import Rational
from convlab.core.transfer.roots import DistinctRoot

FIT_STEPS = 8
MAX_OVERLAPPING = 8
# A group of roots is tried as a whole if no other root is within this many of its radii.
ISOLATION = 3.5


def intended_poles(h: Rational, roots: list[DistinctRoot]) -> tuple[list[DistinctRoot], list[Precise]]:
    """The simplest poles found that explain h.den within its precision, and how uncertain each is."""
    pairs = zip(h.den[::-1], poly.padded(h.den_errors, len(h.den))[::-1], strict=True)
    at_origin = len(list(takewhile(lambda pair: abs(pair[0]) <= pair[1], pairs)))
    values = sorted((root.value for root in roots for _ in range(root.multiplicity)), key=abs)[at_origin:]
    if not values or sum(z.imag > 0 for z in values) != sum(z.imag < 0 for z in values):
        return roots, [0] * len(roots)
    den = precise(h.den[: len(values) + 1])
    # The rounding in a coefficient scales with the products summed in it, which may have cancelled.
    errors = poly.scaled(poly.product([1, abs(z)] for z in values), h.precision)
    listed = precise(poly.padded(h.den_errors, len(h.den))[: len(den)])
    errors = [max(pair) for pair in zip(errors, listed, strict=True)]
    unmerged = [DistinctRoot(z, values.count(z)) for z in dict.fromkeys(values)]
    guess = _with_conjugates(_guess(den, errors, unmerged, []))
    fitted = _fit(den, errors, guess) if len(guess) < len(unmerged) else None
    fitted = fitted or _fit(den, errors, unmerged)
    if fitted is None:
        return roots, [0] * len(roots)
    poles, uncertainties = fitted
    if at_origin:
        return [*poles, DistinctRoot(context().mpc(0), at_origin)], [*uncertainties, 0]
    return poles, uncertainties


def _guess(
    den: Polynomial, errors: Polynomial, group: list[DistinctRoot], others: list[DistinctRoot]
) -> list[DistinctRoot]:
    """The fewest roots that might stand for the group, trying it whole before splitting it."""
    if len(group) == 1 or all(root.value.imag < 0 for root in group):
        return group
    if merged := _merged(den, errors, group, others):
        return merged
    subgroups = split_at_widest_gap(group, [root.value for root in group])
    return [
        root
        for subgroup in subgroups
        for root in _guess(
            den, errors, subgroup, others + [other for other in group if other not in subgroup]
        )
    ]


def _merged(
    den: Polynomial, errors: Polynomial, group: list[DistinctRoot], others: list[DistinctRoot]
) -> list[DistinctRoot]:
    """Fewer roots that have the group's power sums, or none if the group cannot be taken as a whole."""
    counts = np.array([root.multiplicity for root in group])
    centre = sum(root.value * root.multiplicity for root in group) / int(counts.sum())
    radius = max(abs(root.value - centre) for root in group)
    if any(abs(other.value - centre) <= ISOLATION * radius for other in others):
        return []
    offsets = np.array([complex((root.value - centre) / radius) for root in group])
    moments = np.vander(offsets, 2 * MAX_OVERLAPPING, increasing=True).T @ counts
    if any(root.value.imag <= 0 for root in group):
        moments = moments.real
    for size in range(1, min(len(group) - 1, MAX_OVERLAPPING) + 1):
        merged = [DistinctRoot(centre + radius * z, m) for z, m in _roots_with_moments(moments, size)]
        if merged and all(_could_be_repeated(den, errors, root) for root in merged):
            return merged
    return []


def _with_conjugates(roots: list[DistinctRoot]) -> list[DistinctRoot]:
    """The real roots, and those above the real axis with their conjugates."""
    real = [DistinctRoot(context().mpc(z.real), m) for z, m in roots if abs(z.imag) <= 1e-30 * abs(z)]
    upper = [DistinctRoot(z, m) for z, m in roots if z.imag > 1e-30 * abs(z)]
    return [*real, *upper, *(DistinctRoot(z.conjugate(), m) for z, m in upper)]


def _roots_with_moments(moments: Complexes, size: int) -> list[tuple[complex, int]]:
    """`size` roots with the given power sums (Prony's method), if their multiplicities come out whole.

    Power sums hardly feel the scatter, so this finds repeated roots even where their scatters overlap.
    """
    hankel = moments[np.add.outer(np.arange(size), np.arange(size))]
    recurrence = np.linalg.lstsq(hankel, -moments[size : 2 * size])[0]
    places = np.roots([1, *recurrence[::-1]])
    counts = np.linalg.lstsq(np.vander(places, increasing=True).T, moments[:size])[0]
    whole = np.round(counts.real)
    if whole.min() < 1 or abs(counts - whole).max() > 0.05:
        return []
    return [(complex(z), int(m)) for z, m in zip(places, whole, strict=True)]


def _could_be_repeated(den: Polynomial, errors: Polynomial, root: DistinctRoot) -> bool:
    """A quick necessary test: den and its first m − 2 derivatives vanish there, within rounding."""
    z, m = root
    if m == 1:
        return True
    slack = poly.taylor(errors, abs(z), m - 1)
    return all(abs(c) <= 2 * bound for c, bound in zip(poly.taylor(den, z, m - 1), slack, strict=True))


def _fit(
    den: Polynomial, errors: Polynomial, roots: list[DistinctRoot]
) -> tuple[list[DistinctRoot], list[Precise]] | None:
    """Gauss–Newton on the roots with their multiplicities fixed; None if the misfit exceeds `errors`."""

    def in_errors(p: Polynomial) -> list[complex]:
        return [complex(c / error) for c, error in zip(p, errors[1:], strict=True)]

    for _ in range(FIT_STEPS):
        if sum(m for z, m in roots if z) != len(den) - 1:
            return None
        model = poly.product([1, -z] for z, m in roots for _ in range(m))
        misfit = np.array(in_errors([a - b for a, b in zip(den[1:], model[1:], strict=True)]))
        jacobian = np.array([in_errors(_sensitivity(model, root)) for root in roots]).T
        if not (np.isfinite(misfit).all() and np.isfinite(jacobian).all()):
            return None
        inverse = np.linalg.pinv(jacobian)
        steps = inverse @ misfit
        if abs(jacobian @ steps).max() < 1e-3:
            spreads = abs(inverse).sum(axis=1)
            uncertainties = [abs(z) * float(spread) for (z, _), spread in zip(roots, spreads, strict=True)]
            return (roots, uncertainties) if abs(misfit).max() <= 1 else None
        roots = _moved(roots, steps)
    return None


def _moved(roots: list[DistinctRoot], steps: Complexes) -> list[DistinctRoot]:
    """Each root after its relative step. Real roots stay real, and pairs stay conjugate."""
    moved = []
    for (z, m), step in zip(roots, steps, strict=True):
        new = z + z * complex(step)
        moved.append(DistinctRoot(new if z.imag else new.real, m))
    return _with_conjugates(moved)


def _sensitivity(model: Polynomial, root: DistinctRoot) -> Polynomial:
    """The change in the model for a relative change in one root."""
    # Dividing out a large root magnifies rounding; from the other end, dividing out a small one does.
    z, m = root
    forward = poly.deflate(model, z)[0]
    backward = poly.scaled(poly.deflate(model[::-1], 1 / z)[0][::-1], -1 / z)
    magnitude = context().mag
    turn = max(range(len(model)), key=lambda k: magnitude(model[k]) - k * magnitude(z))
    return poly.scaled(forward[:turn] + backward[turn:], -m * z)
