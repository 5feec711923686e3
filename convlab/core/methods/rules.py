"""The rules, as data. Everything else about a rule follows from its entry in RULES.

A rule covers the past with panels. Over each, it integrates the polynomial through some of the panel's
samples: samples of the product x·w for the paper's rules, and of x alone for a hold.
"""

from __future__ import annotations

import math
import reprlib
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from convlab.core.model.integrals import overlap
from convlab.core.model.modes import Modes
from convlab.core.support.arrays import Complexes, Floats, read_only


class Panel(NamedTuple):
    """From sample `start` to sample `stop`, the polynomial through the samples numbered `nodes`."""

    start: int
    stop: int
    nodes: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    label: str
    # The order of the error on smooth input, at the samples that the widest panels reach alone.
    order: int
    # A hold interpolates x and integrates w exactly. The paper's rules interpolate x·w.
    is_hold: bool
    # The nodes of a panel that is 1, 2, … steps wide, counted from its start. The widest panels are laid
    # back from the newest sample, and one narrower panel covers what they leave at the start.
    nodes: tuple[tuple[int, ...], ...]

    def __reduce__(self) -> tuple[object, tuple[str]]:
        """Rules are compared by identity, so a copy or a pickle refers to the entry in RULES."""
        return rule_named, (self.name,)

    @property
    def chains(self) -> int:
        """The steps in the widest panel. The recursion reaches that far back, in as many separate chains."""
        return len(self.nodes)

    @property
    def takes_uneven_steps(self) -> bool:
        return self.is_hold and self.chains == 1

    def panels(self, n: int) -> list[Panel]:
        """The panels that make up y_n, oldest first."""
        opening = n % self.chains
        spans = [(0, opening)] if opening else []
        spans += [(start, start + self.chains) for start in range(opening, n, self.chains)]
        return [Panel(a, b, tuple(a + node for node in self.nodes[b - a - 1])) for a, b in spans]

    def weights(self, width: int) -> Floats:
        """A panel's area in steps, per unit of each of its samples: ⅓, 4/3, ⅓ for Simpson's."""
        return _interpolant(self.nodes[width - 1], width).areas

    def interpolants(self, width: int, places: Floats) -> Floats:
        """[sample, place]: each of a panel's samples' polynomial, so many steps after the panel's start."""
        polynomials = _interpolant(self.nodes[width - 1], width).polynomials
        return polynomials.T @ (1 - places / width) ** np.arange(len(polynomials))[:, None]

    def shares(self, modes: Modes, h: Floats, width: int = 1) -> Complexes:
        """What a panel of `width` steps h adds to the state at its end, per unit of each of its samples.

        The result is indexed [sample, power, pole, h], oldest sample first.
        """
        if not self.is_hold:
            ages = np.arange(width, -1, -1.0)[:, None] * h
            sampled: Complexes = np.multiply(modes.basis(ages), self.weights(width)[:, None] * h)
            return sampled.transpose(2, 0, 1, 3)
        polynomials, m = _interpolant(self.nodes[width - 1], width).polynomials, modes.multiplicity
        span = width * h
        exponents = modes.poles[:, None] * span
        # ∫₀¹ s^p e^(λ·span·s) ds, where s runs back in time from the panel's end.
        moments = np.array([overlap(p, 0, exponents) for p in range(m + len(polynomials) - 1)])
        integrals = sum(row[:, None, None, None] * moments[q : q + m] for q, row in enumerate(polynomials))
        held: Complexes = np.multiply(integrals, span ** np.arange(1, m + 1)[:, None, None])
        return held

    def first_taps(self, modes: Modes, dt: float) -> tuple[Complexes, Complexes]:
        """The state left by a unit sample of each age up to `chains`, and the corrections for the start.

        The taps [power, pole, age] hold where the widest panels reach. The corrections [power, pole,
        chain, sample] are what the first samples add to the state at time chain·dt, beyond their taps.
        """
        step, width = np.array([dt]), self.chains
        shares = self.shares(modes, step, width)
        # A sample on the border of two panels has a share in both.
        shares[0] += modes.advance(shares[-1], np.array([width * dt]))
        taps = shares[::-1, :, :, 0].transpose(1, 2, 0)
        start = np.zeros((*modes.weights.shape, width, width), dtype=complex)
        for chain in range(width):
            opening = self.shares(modes, step, chain)[..., 0].transpose(1, 2, 0) if chain else 0j
            start[:, :, chain, : chain + 1] = opening - taps[..., chain::-1]
        return taps, start

    def taps(self, modes: Modes, dt: float, count: int) -> tuple[Complexes, Complexes]:
        """`first_taps`, for each age below `count`: every further panel moves the same pattern on in time."""
        first, start = self.first_taps(modes, dt)
        later = np.arange(0, count - 1, self.chains, dtype=float) * dt
        repeats = modes.advance(first[..., 1:].swapaxes(1, 2)[..., None], later).transpose(0, 2, 3, 1)
        taps = np.concatenate([first[..., :1], repeats.reshape(*modes.weights.shape, -1)], axis=-1)
        return taps[..., :count], start


RULES = {
    rule.name: rule
    for rule in [
        Rule("linear", "linear (trapezoid)", order=2, is_hold=False, nodes=((0, 1),)),
        Rule("quadratic", "quadratic (Simpson)", order=4, is_hold=False, nodes=((0, 1), (0, 1, 2))),
        Rule("zoh", "zoh (x held constant)", order=1, is_hold=True, nodes=((0,),)),
        Rule("foh", "foh (x linear)", order=2, is_hold=True, nodes=((0, 1),)),
    ]
}


def rule_named(name: object) -> Rule:
    if not isinstance(name, str) or name not in RULES:
        raise ValueError(f"rule must be one of {', '.join(map(repr, RULES))}, got {reprlib.repr(name)}")
    return RULES[name]


class _Interpolant(NamedTuple):
    # [power, sample]: each sample's polynomial in s, which is 0 at the panel's end and 1 at its start.
    polynomials: Floats
    areas: Floats


@cache
def _interpolant(nodes: tuple[int, ...], width: int) -> _Interpolant:
    """Lagrange's polynomials, in exact fractions: each is 1 at its own node and 0 at the others."""
    polynomials, areas = np.zeros((len(nodes), width + 1)), np.zeros(width + 1)
    places = {node: Fraction(width - node, width) for node in nodes}
    for node, own in places.items():
        others = [place for place in places.values() if place != own]
        product = [Fraction(1) / math.prod(own - other for other in others)]
        for other in others:
            shifted = zip([Fraction(0), *product], [*product, Fraction(0)], strict=True)
            product = [low - other * high for low, high in shifted]
        polynomials[:, node] = [float(c) for c in product]
        areas[node] = width * sum(c / (power + 1) for power, c in enumerate(product))
    return _Interpolant(read_only(polynomials), read_only(areas))
