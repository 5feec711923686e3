"""The equation of one step of a loop.

The controller gives v = Pc + Qc·(r − y), the actuator u = f(v), and the plant y = Pp + Qp·u. Together,

    v + gain·f(v) = demand,    where gain = Qc·Qp and demand = Pc + Qc·(r − Pp).

An actuator that jumps, like a relay, may leave this without a solution: u is too small on one side of the
jump and too large on the other. A real relay would switch back and forth faster than any step. So v is put
at the jump, and u is the value between its two sides that solves the equation: the mean of that switching.
This is Filippov's convention for a sliding mode.
"""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Callable
from math import isfinite
from typing import NamedTuple

import numpy as np

from convlab.core.support.checks import finite_number
from convlab.core.support.formatting import number

# 1 + gain is taken for zero below this.
SINGULAR = 1e-12
# As shares of the equation's largest terms: a residual that is only rounding, and one that is a jump.
SOLVED, JUMP = 1e-14, 1e-6
# Brent's method closes in on a root or a jump until it is known this well, absolutely and relatively.
ABSOLUTE, RELATIVE = 1e-300, 4 * sys.float_info.epsilon
# The secant method usually needs one or two tries. After this many, a search takes over.
SECANT_TRIES = 8
# The search for a change of sign doubles its reach this many times.
DOUBLINGS = 40


class StepFailure(Exception):
    """Why a step cannot be taken. The loop adds which step it is."""


def solve_linear(demand: float, gain: float) -> tuple[float, float]:
    """(v, u) for a loop without an actuator."""
    if abs(1 + gain) < SINGULAR:
        raise StepFailure(
            "the loop is singular: 1 + Q is zero, where Q is the gain around the loop within one step. "
            "Change the gain, the step or the rule."
        )
    v = demand / (1 + gain)
    return v, v


class _Jump(NamedTuple):
    """Where an actuator jumps, and the lower and the higher of its outputs on either side."""

    v: float
    low: float
    high: float


class Actuator:
    """The user's function, with its results checked."""

    def __init__(self, function: Callable[[float], float]) -> None:
        self._function = function
        # The last step's output, and the slope of its equation, make a good first guess at the next.
        self._output, self._slope = 0.0, 1.0
        # The jump that the last step ended on. Finding one takes far longer than staying on it.
        self._jump: _Jump | None = None

    def output(self, v: float) -> float:
        try:
            u = self._function(v)
        except Exception as error:
            raise StepFailure(f"the actuator failed on {number(v)}: {error!r}") from error
        try:
            return finite_number("u", float(u) if isinstance(u, (float, bool, np.bool_)) else u)
        except (TypeError, ValueError):
            raise StepFailure(
                f"the actuator returned {reprlib.repr(u)} for {number(v)}; it must return one finite number."
            ) from None

    def solve(self, demand: float, gain: float) -> tuple[float, float]:
        """(v, u). Where there are several solutions, one near the last step's."""
        if self._jump and gain:
            v, low, high = self._jump
            if low < (u := (demand - v) / gain) < high:
                self._output = u
                return v, u
            self._jump = None
        v = demand - gain * self._output
        u = self.output(v)
        miss = v + gain * u - demand
        for _ in range(SECANT_TRIES):
            if abs(miss) <= SOLVED * (abs(v) + abs(demand)):
                self._output = u
                return v, u
            next_v = v - miss / self._slope
            next_u = self.output(next_v)
            next_miss = next_v + gain * next_u - demand
            if not abs(next_miss) < abs(miss):
                break
            self._slope = (next_miss - miss) / (next_v - v)
            v, u, miss = next_v, next_u, next_miss
        v = self._search(demand, gain, v)
        u, self._slope, self._jump = self.output(v), 1.0, None
        if not _is_root(v + gain * u - demand, v, demand):
            margin = 2 * (ABSOLUTE + RELATIVE * abs(v))
            self._jump = _Jump(v, *sorted([self.output(v - margin), self.output(v + margin)]))
            u = (demand - v) / gain
        self._output = u
        return v, u

    def _search(self, demand: float, gain: float, start: float) -> float:
        """Looks ever further to both sides for a change of sign, and closes in on that root or jump."""
        from scipy.optimize import brentq

        def miss(v: float) -> float:
            return v + gain * self.output(v) - demand

        first, jump = miss(start), None
        # For each side, its last point and whether the miss was positive there.
        sides = dict.fromkeys((-1, 1), (start, first > 0))
        for doubling in range(DOUBLINGS):
            for side, (near, was_positive) in sides.items():
                far = start + side * first * 2**doubling
                if not isfinite(far):
                    break
                there = miss(far)
                sides[side] = far, there > 0
                if there == 0 or (there > 0) != was_positive:
                    v = float(brentq(miss, near, far, xtol=ABSOLUTE, rtol=RELATIVE, maxiter=5000, disp=False))
                    if _is_root(miss(v), v, demand):
                        return v
                    jump = v
            if jump is not None:
                return jump
        raise StepFailure(
            f"the loop has no solution: no v gives v + Q·actuator(v) = {number(demand)}, where "
            f"Q = {number(gain)} is the gain around the loop within one step."
        )


def _is_root(miss: float, v: float, demand: float) -> bool:
    return abs(miss) <= JUMP * (abs(v) + abs(demand))
