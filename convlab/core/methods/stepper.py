"""The recursion one sample at a time, in the paper's form y_n = P_n + Q·x_n.

The state says what the samples so far leave in each pole at the next sample, the one after, and so on:
one chain of numbers for each step in the rule's widest panel. A step hands each chain to the one before,
moves the first a whole panel on to become the last, and adds the new sample's share to all.

The numbers are Python's own, since one call to NumPy costs as much as a whole step of a small system.
"""

from __future__ import annotations

from functools import lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np

from convlab.core.fast.engine import State
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats


class _Recipe(NamedTuple):
    """How one sample enters the output, and how each number of the next state is made."""

    Q: float
    # (source, change, share): the number becomes s + change·s + share·x, where s is the old number `source`.
    rows: list[tuple[int, complex, complex]]


class Stepper:
    """`P` and `Q` give the next output, and `push` takes the next sample. Nothing is checked."""

    def __init__(self, system: System, dt: float, rule: Rule, state: State | None = None) -> None:
        """Goes on from the engine's state for one channel, or else starts from rest."""
        self._groups, self._chains = modes_of(system), rule.chains
        self._weights, self._feeds, (*self._opening, self._regular) = _tables(system, dt, rule)
        self._state = [0j] * len(self._regular.rows)
        if state:
            parts = [np.ascontiguousarray(group).reshape(rule.chains, -1).view(complex) for group in state]
            self._state = np.concatenate(parts, axis=1).ravel().tolist()
        # The samples of the start-up, while it lasts.
        self._first: list[float] | None = [] if state is None else None
        self.Q, self._rows = self._opening[0] if state is None else self._regular
        self.P = sum(map(mul, self._weights, self._state), 0j).real

    def push(self, x: float) -> None:
        old, new = self._state, []
        for source, change, share in self._rows:
            s = old[source]
            new.append(s + (change * s + share * x))
        for to, source, factor in self._feeds:
            new[to] += factor * old[source]
        self._state, self.P = new, sum(map(mul, self._weights, new), 0j).real
        if self._first is not None:
            self._first.append(x)
            if len(self._first) < self._chains:
                self.Q, self._rows = self._opening[len(self._first)]
            else:
                self._first, (self.Q, self._rows) = None, self._regular

    def clear(self) -> None:
        """Forgets the past, as if it had been a long run of zeros."""
        self._state, self.P = [0j] * len(self._state), 0.0
        self._first, (self.Q, self._rows) = None, self._regular

    def hand_over(self) -> tuple[State | None, Floats]:
        """A state for the engine, and the samples that have come since that state."""
        if self._first is not None:
            return None, np.array(self._first)
        chains = np.array(self._state).reshape(self._chains, -1)
        parts = np.split(chains, np.cumsum([modes.weights.size for modes in self._groups]), axis=1)
        pairs = zip(self._groups, parts, strict=False)
        state = [part.copy().view(float).reshape(-1, 2 * modes.multiplicity, 1) for modes, part in pairs]
        return state, np.empty(0)


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _tables(
    system: System, dt: float, rule: Rule
) -> tuple[list[complex], list[tuple[int, int, complex]], list[_Recipe]]:
    """The output's weights, M below its diagonal, and a recipe for each first sample and for later ones."""
    groups, chains = modes_of(system), rule.chains
    # A chain's numbers run over [group, pole, power].
    weights = [w for modes in groups for w in modes.weights.T.ravel().tolist()]
    size, (changes, feeds) = len(weights), _moves(groups, chains * dt)
    sources = [*range(size, chains * size), *range(size)]
    changes = [0j] * (len(sources) - size) + changes
    effects = [np.zeros((chains + 1, chains + 1, 0)), *(_effects(modes, rule, dt) for modes in groups)]
    recipes = [
        _Recipe(
            system.feedthrough + float((effect[0] @ weights).real),
            list(zip(sources, changes, effect[1:].ravel().tolist(), strict=True)),
        )
        for effect in np.concatenate(effects, axis=-1)
    ]
    return weights, feeds, recipes


def _moves(groups: tuple[Modes, ...], h: float) -> tuple[list[complex], list[tuple[int, int, complex]]]:
    """M(h), from the first chain to the last: its diagonal less 1, and the rest as (to, from, factor).

    Adding a small change to a number stays accurate at tiny steps, where a factor next to 1 would not.
    """
    changes: list[complex] = []
    feeds: list[tuple[int, int, complex]] = []
    size = sum(modes.weights.size for modes in groups)
    for modes in groups:
        m, moves = modes.multiplicity, modes.transitions(np.array([h]))[..., 0].tolist()
        for pole, change in enumerate(np.expm1(modes.poles * h).tolist()):
            first = len(changes)
            changes += [change] * m
            # The last chain is counted from the end of the state.
            feeds += [(first + d - size, first + p, moves[d][p][pole]) for d in range(m) for p in range(d)]
    return changes, feeds


def _effects(modes: Modes, rule: Rule, dt: float) -> Complexes:
    """[sample, age, number]: the state that x_0, x_1, … leave, and in the last row any later sample."""
    width = rule.chains
    taps, start = rule.first_taps(modes, dt)
    effects = np.array([taps] * (width + 1))
    for n in range(width):
        effects[n, ..., : width - n] += start[:, :, n:, n]
        effects[n, ..., width:] += modes.advance(start[:, :, n, n : n + 1], np.array([width * dt]))
    return effects.transpose(0, 3, 2, 1).reshape(width + 1, width + 1, -1)
