"""The transfer function of the recursion.

Past its start, a rule of W chains is time-invariant. The newest sample reaches the output directly, the W
before it leave the rule's taps in the state of each pole, and older ones leave those taps moved on by
M(W·Δt). So

    H(z) = direct + Re weights · (1 − M·z^−W)^−1 · Σ taps[age]·z^−age,   age = 1 … W,

where Re acts on the coefficients and not on z. Each pole λ gives the W solutions of z^W = e^(λWΔt).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from convlab.core.methods.rules import rule_named
from convlab.core.methods.statespace import recursion_form
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import no_overflow, positive_number
from convlab.core.transfer.rational import EPSILON


class Section(NamedTuple):
    """The part of the filter that belongs to one real pole or one pair. Its state is a column."""

    a: Floats
    b: Floats
    c: Floats
    multiplicity: int
    is_pair: bool
    factor: complex  # e^(λWΔt), exactly as it stands in `a`


class DigitalFilter:
    """A system's recursion under one rule and step."""

    @np.errstate(all="ignore")
    def __init__(self, system: System, dt: float, rule_name: str) -> None:
        self._groups, rule = modes_of(system), rule_named(rule_name)
        self._system, self.dt, self.chains = system, positive_number("dt", dt), rule.chains
        self._rule = rule
        self._taps = [rule.taps(modes, self.dt, rule.chains + 1)[0] for modes in self._groups]
        self._moves = [modes.transitions(np.array([rule.chains * self.dt])) for modes in self._groups]
        for table in self._taps + self._moves:
            no_overflow("One step of the recursion", np.abs(table).astype(float))
        newest = [modes.weights * taps[..., 0] for modes, taps in zip(self._groups, self._taps, strict=True)]
        shares = np.concatenate([[system.feedthrough], *(share.ravel() for share in newest)])
        # Where w(0) is zero, its terms cancel only to rounding, which would add a spurious zero.
        direct = float(shares.real.sum())
        self.direct = direct if abs(direct) > 4 * EPSILON * abs(shares).sum() else 0.0

    @property
    def poles(self) -> Complexes:
        turns = np.exp(2j * math.pi * np.arange(self.chains) / self.chains).round(15)
        return np.outer(turns, np.exp(self._system.poles * self.dt)).ravel()

    @np.errstate(all="ignore")
    def response(self, omega: Floats) -> Complexes:
        """H(z) at z = e^(iωΔt), for a row of ω. The conjugate poles' share is found at −ω."""
        both = 1j * np.concatenate([omega, -omega])
        delays = np.exp(-self.dt * np.outer(np.arange(1, self.chains + 1), both))
        total = np.zeros(len(both), dtype=complex)
        for modes, taps, move in zip(self._groups, self._taps, self._moves, strict=True):
            # 1 − M·z^−W is triangular. expm1 keeps its diagonal accurate at small steps.
            diagonal = -np.expm1((modes.poles[:, None] - both) * (self.chains * self.dt))
            state = taps[..., 1:] @ delays
            for d in range(modes.multiplicity):
                state[d] = (state[d] + delays[-1] * (move[d, :d] * state[:d]).sum(axis=0)) / diagonal
            total += (modes.weights[..., None] * state).sum(axis=(0, 1))
        response: Complexes = self.direct + (total[: len(omega)] + total[len(omega) :].conj()) / 2
        return response

    def sections(self) -> list[Section]:
        sections = []
        for pole in (pole for modes in self._groups for pole in modes.one_by_one()):
            a, b, c, _ = recursion_form([pole], self.dt, self._rule)
            is_pair = pole.oscillating[0]
            # The first number of the first chain feeds the real and imaginary parts that begin the last.
            last = len(a) - len(a) // self.chains
            factor = complex(a[0, last], a[0, last + 1] if is_pair else 0.0)
            sections.append(Section(a.T, b, c, pole.multiplicity, is_pair, factor))
        return sections
