"""The state of all the poles as one real row vector, which one matrix moves through time.

A chain's parts run over [group, power, pole], with a real and an imaginary part for each. A real pole's
imaginary part is always zero, and is left out. The whole state is the chains side by side.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from convlab.core.model.modes import Modes
from convlab.core.support.arrays import Complexes, Floats, Indices

# For each group, its multiplicity and which of its poles are complex.
_Structure = tuple[tuple[int, tuple[bool, ...]], ...]


class RealForm:
    """For one or more groups of poles, kept in `chains` copies."""

    def __init__(self, groups: Sequence[Modes], chains: int = 1) -> None:
        self._groups = groups
        structure = tuple([(modes.multiplicity, modes.oscillating) for modes in groups])
        self._kept, self._sources, self._factors = _pattern(structure, chains)
        self.size = len(self._factors)
        # A chain's output is its parts times these.
        self.weights = self.parts([modes.weights.conj() for modes in groups])[0]

    def parts(self, states: Sequence[Complexes]) -> Floats:
        """[n, part] of one chain, from each group's states [power, pole, n]."""
        rows = [state.reshape(state.shape[0] * state.shape[1], -1) for state in states]
        numbers = rows[0] if len(rows) == 1 else np.concatenate(rows)
        return numbers.T.copy().view(float).take(self._kept, axis=1)

    def moves(self, h: Floats) -> Floats:
        """[n, from, to]: the matrices that move the whole state on by each time h."""
        return self.matrices([modes.basis(h) for modes in self._groups])

    def matrices(self, bases: Sequence[Complexes]) -> Floats:
        """M[d, p] = binom(d, p) · u_(d−p) as real matrices, given each group's values of u."""
        return self.parts(bases).take(self._sources, axis=1) * self._factors


@lru_cache(maxsize=16)
def _pattern(structure: _Structure, chains: int) -> tuple[Indices, Indices, Floats]:
    """The parts that are kept; and for each entry of a move, which part of u it is, times what."""
    every = [
        (group, power, pole, imaginary)
        for group, (multiplicity, swings) in enumerate(structure)
        for power in range(multiplicity)
        for pole in range(len(swings))
        for imaginary in (False, True)
    ]
    kept = [
        n for n, (group, _, pole, imaginary) in enumerate(every) if structure[group][1][pole] >= imaginary
    ]
    place = {every[n]: k for k, n in enumerate(kept)}
    sources, factors = np.zeros((len(kept), len(kept)), dtype=np.intp), np.zeros((len(kept), len(kept)))
    for (group, d, pole, imaginary), to in place.items():
        for p in range(d + 1):
            for from_imaginary in (False, True):
                if (origin := place.get((group, p, pole, from_imaginary))) is not None:
                    # (a + ib)(c + id) = ac − bd + i(ad + bc)
                    sources[origin, to] = place[group, d - p, pole, imaginary != from_imaginary]
                    factors[origin, to] = math.comb(d, p) * (-1 if from_imaginary and not imaginary else 1)
    return np.array(kept), np.tile(sources, (chains, chains)), np.kron(np.eye(chains), factors).astype(float)
