"""State-space forms of a system without delay and of its recursion."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convlab.core.fast.realform import RealForm
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats


class StateSpace(NamedTuple):
    """With s a row vector: the next s, or ds/dt, is s·a + b·x, and y = s·c + d·x."""

    a: Floats
    b: Floats
    c: Floats
    d: float

    def then(self, other: StateSpace) -> StateSpace:
        """The two in series."""
        below = np.zeros((len(other.b), len(self.b)))
        a = np.block([[self.a, np.outer(self.c, other.b)], [below, other.a]])
        b, c = np.r_[self.b, self.d * other.b], np.r_[self.c * other.d, other.c]
        return StateSpace(a, b, c, self.d * other.d)

    def closed(self, gain: float = 1.0) -> StateSpace:
        """From r to y, with x = gain·(r − y). If that is singular, the numbers are not finite."""
        share = float(np.divide(gain, 1 + gain * self.d))
        a = self.a - share * np.outer(self.c, self.b)
        return StateSpace(a, share * self.b, (1 - share * self.d) * self.c, share * self.d)

    def poles(self) -> Complexes | None:
        """None if there are none, or if the numbers are not finite."""
        if not (len(self.a) and np.isfinite(self.a).all()):
            return None
        return np.linalg.eigvals(self.a).astype(complex)


def _gain(feedthrough: float) -> StateSpace:
    return StateSpace(np.zeros((0, 0)), np.zeros(0), np.zeros(0), feedthrough)


def continuous_form(system: System) -> StateSpace:
    if not (groups := modes_of(system)):
        return _gain(system.feedthrough)

    def at_power(power: int, modes: Modes) -> Complexes:
        return np.eye(modes.multiplicity, 1, -power) * np.ones_like(modes.poles)

    # At t = 0, u is (1, 0, 0, …) and its slope is (λ, 1, 0, …).
    form = RealForm(groups)
    a = form.matrices([at_power(0, modes) * modes.poles + at_power(1, modes) for modes in groups])[0]
    b = form.parts([at_power(0, modes) for modes in groups])[0]
    return StateSpace(a, b, form.weights, system.feedthrough)


def recursion_form(groups: Sequence[Modes], dt: float, rule: Rule, feedthrough: float = 0.0) -> StateSpace:
    """The recursion of `stepper.py` for these poles, after its start-up.

    Each step, a chain hands its state to the one before, and the last is fed from the first through M.
    """
    if not groups:
        return _gain(feedthrough)
    form = RealForm(groups)
    taps = form.parts([rule.first_taps(modes, dt)[0] for modes in groups])
    a = np.eye(rule.chains * form.size, k=-form.size)
    a[: form.size, -form.size :] = form.moves(np.array([rule.chains * dt]))[0]
    c = np.r_[form.weights, np.zeros(len(a) - form.size)]
    return StateSpace(a, taps[1:].ravel(), c, feedthrough + float(taps[0] @ form.weights))
