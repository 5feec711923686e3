"""The state kept for each pole, and how it moves through time.

A pole λ of multiplicity m has the basis u_p(t) = t^p e^(λt), p < m. Its state is the input
convolved with each u_p. Left alone for a time h, the state is multiplied by the triangular matrix
M(h)[d, p] = e^(λh) · binom(d, p) · h^(d−p).

States are complex arrays indexed [power, pole, ...]; times broadcast against the trailing axes.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from convlab.core.model.term import Term, pole_and_weight
from convlab.core.support.arrays import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Modes:
    """Poles of one multiplicity, one of each conjugate pair: w(t) = Re Σ weights[p, k] · u_p(t)."""

    poles: Complexes
    weights: Complexes

    @property
    def multiplicity(self) -> int:
        return len(self.weights)

    @cached_property
    def oscillating(self) -> tuple[bool, ...]:
        """Which poles stand for a complex pair."""
        return tuple(bool(pole.imag) for pole in self.poles.tolist())

    def one_by_one(self) -> list["Modes"]:
        """Each pole by itself."""
        return [Modes(self.poles[k : k + 1], self.weights[:, k : k + 1]) for k in range(len(self.poles))]

    def basis(self, t: Floats) -> Complexes:
        """u_p(t), indexed [power, pole, ...] for times of any shape."""
        growth: Complexes = np.exp(np.multiply.outer(self.poles, t))[None]
        if self.multiplicity == 1:
            return growth
        return np.concatenate([growth * t**p for p in range(self.multiplicity)])

    def advance(self, state: Complexes, h: Floats) -> Complexes:
        """M(h) · state, for a state [power, pole, n or 1] and n times h."""
        moved: Complexes = state * np.exp(self.poles[:, None] * h)
        # From the top down, so that each power still reads the lower ones as they were.
        for d in range(self.multiplicity - 1, 0, -1):
            for p in range(d):
                moved[d] += math.comb(d, p) * h ** (d - p) * moved[p]
        return moved

    def accumulate(self, states: Complexes, t: Floats) -> None:
        """Turns the increments at the times t into states, in place, each adding to the one before.

        The odd ones are found by solving a problem of half the size, and the even ones from those.
        """
        if len(t) > 1:
            states[..., 1::2] += self.advance(states[..., :-1:2], t[1::2] - t[:-1:2])
            self.accumulate(states[..., 1::2], t[1::2])
            states[..., 2::2] += self.advance(states[..., 1:-1:2], t[2::2] - t[1:-1:2])

    def transitions(self, h: Floats) -> Complexes:
        """The matrices M(h), indexed [d, p, pole, n]."""
        identity = np.eye(self.multiplicity, dtype=complex)
        return self.advance(identity[:, :, None, None], h)

    def output(self, state: Complexes) -> Floats:
        """What a state [power, pole, n] contributes to y."""
        return (self.weights.ravel() @ state.reshape(self.weights.size, -1)).real


def group_modes(terms: Iterable[Term]) -> tuple[Modes, ...]:
    """Merges terms that share a pole, so that its state is kept once."""
    by_pole: dict[complex, dict[int, complex]] = defaultdict(lambda: defaultdict(complex))
    for term in terms:
        pole, weight = pole_and_weight(term)
        by_pole[pole][term.power] += weight
    by_multiplicity: dict[int, list[complex]] = defaultdict(list)
    for pole, weights in by_pole.items():
        by_multiplicity[max(weights) + 1].append(pole)
    return tuple(
        Modes(np.array(poles), np.array([[by_pole[pole][p] for pole in poles] for p in range(multiplicity)]))
        for multiplicity, poles in by_multiplicity.items()
    )
