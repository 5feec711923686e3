"""Whether a step is too coarse for a loop, found by measuring its error on the reference that was given.

Feedback can make a small error in a block large, and a loop faster than any of its blocks, so the whole
loop is measured. The output is compared with the exact one if the loop is linear and has no delay, and
else with that of the same loop under foh, at a shorter step if the loop is too fast for foh as well.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from convlab.core.accuracy.bound import error_bound
from convlab.core.accuracy.coarse import ONSET, ROUNDING, largest
from convlab.core.accuracy.diagnosis import (
    REMEDY,
    TARGET,
    TOLERANCE,
    CoarseStep,
    MeasuredError,
    describe,
    place,
    round_step,
    suspects,
)
from convlab.core.loop.equation import StepFailure
from convlab.core.loop.linear import has_matrices, true_loop, true_output
from convlab.core.loop.stepping import Loop
from convlab.core.methods.rules import RULES, Rule
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow

# A step is tried on this many samples before it is advised, and at most this many steps are tried.
TRIAL_SAMPLES, TRIALS = 2048, 5
# The foh rule is trusted with a loop whose gain stays below this at the frequencies that the step hardly
# resolves, which are given in radians per step.
SMALL_GAIN, HIGH_FREQUENCIES = 0.5, np.geomspace(0.25, np.pi, 8)
# Otherwise its step is halved until that holds, or until it has this many steps to take.
MAX_FINE_STEPS = 1 << 13
# The foh loop runs this many samples at a time, since Python's lists take far more memory than an array.
CHUNK = 4096


class LoopCheck(NamedTuple):
    plant: System
    controller: System
    actuator: Callable[[float], float] | None
    rule: Rule
    # The actuator's gain over the range in which it worked. Gentler actuators count as 1.
    slope: float = 1.0

    @np.errstate(all="ignore")
    def coarse_step(self, r: Floats, dt: float, y: Floats, u: Floats) -> CoarseStep | None:
        """What is wrong with the step that gave y and u from r, or None if it will do."""
        foh_is_best = not self._is_solvable and self._substeps(dt, len(r)) == 1
        if len(r) < 2 or (foh_is_best and self.rule.name == REMEDY):
            return None
        # A very short run is held against the peak that it would soon have reached.
        true = self._best_output(np.append(r, np.full(max(0, ONSET + 1 - len(r)), r[-1])), dt)
        error, peak = largest(y - true[: len(r)]), largest(true)
        rounding = ROUNDING * error_bound(self.plant, dt, self.rule, len(r)).area * largest(u)
        if not error > TOLERANCE * peak + rounding:
            return None
        share = float(np.divide(error, peak))
        hold_helps = foh_is_best or (
            largest(self._output(RULES[REMEDY], r, dt) - true[: len(r)]) <= min(TOLERANCE * peak, error / 2)
        )
        culprit = self._block_pole(r, dt, y, u) if hold_helps else self._loop_pole()
        cause = describe(dt, culprit or "this loop", self.rule, share)
        return CoarseStep(share, self._step_that_does(r, dt, share, peak), cause, hold_helps)

    @property
    def _is_solvable(self) -> bool:
        return self.actuator is None and has_matrices(self.plant, self.controller)

    def _best_output(self, r: Floats, dt: float) -> Floats:
        if not self._is_solvable:
            substeps = self._substeps(dt, len(r))
            finer = np.interp(np.arange((len(r) - 1) * substeps + 1) / substeps, np.arange(len(r)), r)
            return self._output(RULES[REMEDY], finer, dt / substeps)[::substeps]
        is_staircase = self.rule is RULES["zoh"]
        return true_output(true_loop(self.plant, self.controller), r, dt, is_staircase)

    def _substeps(self, dt: float, count: int) -> int:
        """Into how many parts foh must cut each step."""
        direct, substeps = self.plant.feedthrough * self.controller.feedthrough, 1
        while substeps == 1 or substeps * max(count, ONSET) < MAX_FINE_STEPS:
            omega = np.minimum(HIGH_FREQUENCIES * substeps / dt, np.finfo(float).max)
            gain = self.plant.frequency_response(omega) * self.controller.frequency_response(omega)
            # Every rule has the feedthroughs exactly.
            if self.slope * np.abs(gain - direct).max() < SMALL_GAIN * abs(1 + self.slope * direct):
                break
            substeps *= 2
        return substeps

    def _output(self, rule: Rule, r: Floats, dt: float) -> Floats:
        """NaN if the loop cannot be run, so that it compares as neither right nor wrong."""
        loop, y = Loop(self.plant, self.controller, dt, rule, self.actuator), np.empty(len(r))
        try:
            for begin in range(0, len(r), CHUNK):
                y[begin : begin + CHUNK] = loop.advance(r[begin : begin + CHUNK].tolist())[2]
        except (StepFailure, ResultOverflow):
            y[:] = np.nan
        return y

    def _block_pole(self, r: Floats, dt: float, y: Floats, u: Floats) -> str | None:
        """The pole whose term is likely to be furthest off, as a share of its own block's output."""
        found = []
        for name, block, x, output in (
            ("plant", self.plant, u, y),
            ("controller", self.controller, r - y, u),
        ):
            # A controller's output may start with a spike, so its mean size stands for its peak.
            if not self.rule.is_hold and (size := float(np.abs(output).mean())):
                terms = suspects(block, dt, MeasuredError(size, size, largest(x), 0.0, len(r)))
                found += [(term.error / size, f"the {name}'s pole at {place(term.pole)}") for term in terms]
        share, culprit = max(found, default=(0.0, None))
        return culprit if share > TARGET else None

    def _loop_pole(self) -> str | None:
        poles = true_loop(self.plant, self.controller).poles() if self._is_solvable else None
        return None if poles is None else f"the closed loop's pole at {place(poles[np.abs(poles).argmax()])}"

    def _step_that_does(self, r: Floats, dt: float, share: float, peak: float) -> float:
        """Shortens the step as the rule's order suggests, until a trial on the start of r bears it out."""
        moving, step = r[np.argmax(r != 0) :], dt
        for _ in range(TRIALS):
            step = round_step(step * (TARGET / share) ** (1 / min(self.rule.order, 2)))
            places = np.arange(min(TRIAL_SAMPLES, len(moving) * dt / step)) * step / dt
            finer = np.interp(places, np.arange(len(moving)), moving)
            error = largest(self._output(self.rule, finer, step) - self._best_output(finer, step))
            if not (share := float(np.divide(error, peak))) > TARGET:
                break
        return step
