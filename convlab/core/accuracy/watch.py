"""The measurement of `coarse.py` for a stream, whose input is known only so far.

While the bound of `bound.py` keeps the error negligible, nothing is measured. When it no longer does, foh
runs beside the stream until it does again. Such a run starts from rest, and so leaves out the error that
earlier samples cause, which is the negligible one.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from convlab.core.accuracy.bound import error_bound
from convlab.core.accuracy.coarse import ONSET, ROUNDING, largest, largest_change, onset_gain
from convlab.core.accuracy.diagnosis import REMEDY, TOLERANCE, CoarseStep, MeasuredError, diagnose
from convlab.core.methods.delays.stream import DelayedState
from convlab.core.methods.dispatch import start_stream
from convlab.core.methods.rules import RULES, Rule
from convlab.core.methods.state import StreamState
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow

# An error within this share of the peak may go unmeasured.
NEGLIGIBLE = TOLERANCE / 5
# The bound is taken for an input this many times the largest so far, so that it seldom needs renewing.
HEADROOM = 1.25
# A sample's error may show long after it. The bound covers at least this many steps past the last delay.
LOOKAHEAD = 4096
# A feedback loop can hold an unstable system still, but the foh run has no loop around it and would drift
# away. So with single samples, a run is started afresh once an unstable pole has grown by e to this power.
MAX_DRIFT_GROWTH = 1.0
# The output is outgrowing its error while their ratio falls to this share of itself within `ONSET` samples.
OUTGROWING = 0.8


class StreamWatch:
    """Sees each chunk or sample with its output, and says when the step has proved too coarse.

    `forced` is the output without the free response, which no rule changes.
    """

    def __init__(self, system: System, dt: float, rule: Rule) -> None:
        self._setting = system, dt, rule
        growth = float(system.poles.real.max(initial=0)) * dt
        self._delay = math.ceil(system.parts[-1][0] / dt)
        self._longest_run = self._delay + MAX_DRIFT_GROWTH / growth + 1 if growth else math.inf
        self._count, self._last = 0, 0.0
        # The largest so far: input, change of the input in one step, output, and measured error.
        self._input = self._change = self._peak = self._error = 0.0
        # Single samples need no check while the first three stay within these limits, up to this count.
        self._input_limit = self._change_limit = self._peak_limit = 0.0
        self._next_look = 0
        # The foh run and its first sample. If it began after the stream, the rule runs again from there too.
        self._runs: list[StreamState | DelayedState] = []
        self._run_began = 0
        # Since which sample the error has been too large for the peak, and its share of the peak then.
        self._too_large_since: int | None = None
        self._share_then = 0.0

    def see_sample(self, x: float, forced: float, y: float) -> CoarseStep | None:
        count = self._count
        if (
            count < self._next_look
            and abs(x) <= self._input_limit
            and abs(y) <= self._peak_limit
            and abs(x - self._last) <= self._change_limit
        ):
            self._count, self._last = count + 1, x
            return None
        self._note(abs(x), abs(x - self._last) if count else 0.0)
        if count - self._run_began > self._longest_run:
            self._runs = []
        error = 0.0
        if not self._runs or count % ONSET == 0:
            self._start_or_stop(1, abs(y), self._longest_run)
        if self._runs:
            steppers = [run.stepper() for run in self._runs]
            held, ours, *_ = *(stepper.P + stepper.Q * x for stepper in steppers), forced
            for stepper in steppers:
                stepper.push(x)
            error = ours - held
        self._count, self._last = count + 1, x
        return self._judge(abs(error), abs(y - error), count)

    @np.errstate(all="ignore")
    def see_chunk(self, x: Floats, forced: Floats, y: Floats) -> CoarseStep | None:
        begin, peak = self._count, largest(y)
        self._note(largest(x), abs(x.item(0) - self._last) if begin else 0.0)
        if self._setting[2].chains > 1:
            self._note(0.0, largest_change(x[None]))
        self._start_or_stop(len(x), peak, math.inf)
        self._count, self._last = begin + len(x), x.item(-1)
        if not self._runs:
            return self._judge(0.0, peak, begin)
        try:
            held, ours, *_ = *(run.process(x) for run in self._runs), forced
        except ResultOverflow:  # There is nothing to compare with.
            self._runs = []
            return None
        errors = ours - held
        peak = largest(y - errors)
        first = int(np.argmax(np.abs(errors) > TOLERANCE * max(peak, self._peak)))
        return self._judge(largest(errors), peak, begin + first)

    def _note(self, x: float, change: float) -> None:
        self._input, self._change = max(self._input, x), max(self._change, change)

    def _start_or_stop(self, more: int, peak: float, longest_run: float) -> None:
        """Decides by the bound whether the next samples must be measured."""
        system, dt, rule = self._setting
        horizon = 1 << (self._count + more + LOOKAHEAD).bit_length()
        bound = error_bound(system, dt, rule, math.ceil(min(horizon + self._delay, longest_run)))
        peak = max(peak, self._peak)
        # The bound depends on how fast the input changes only if the rule has wide panels.
        change = self._change if bound.per_change else 2 * self._input
        error = HEADROOM * (bound.per_input * self._input + bound.per_change * change)
        # Stopping takes a margin, so that a borderline stream does not start and stop by turns.
        if error <= NEGLIGIBLE * peak / (2 if self._runs else 1) and self._too_large_since is None:
            self._runs, self._next_look = [], horizon - LOOKAHEAD
            self._input_limit, self._change_limit = HEADROOM * self._input, HEADROOM * change
            self._peak_limit = HEADROOM * peak
        elif not self._runs:
            self._next_look, self._run_began = 0, self._count
            rules = [RULES[REMEDY], rule] if self._count else [RULES[REMEDY]]
            self._runs = [start_stream(system, dt, each) for each in rules]
            # The step from the last sample to the next one belongs to the run, with its whole panel.
            for run in self._runs:
                for _ in range(min(self._count, rule.chains)):
                    run.stepper().push(self._last)

    def _judge(self, error: float, peak: float, sample: int) -> CoarseStep | None:
        """Takes in the latest error and peak. `sample` is where that error began."""
        if not math.isfinite(error):
            self._runs = []
            return None
        self._error, self._peak = max(self._error, error), max(self._peak, peak)
        if self._error <= TOLERANCE * self._peak:
            self._too_large_since = None
            return None
        system, dt, rule = self._setting
        share = self._error / self._peak if self._peak else math.inf
        if self._too_large_since is None:
            self._too_large_since, self._share_then = sample, share
        # Wait if the output has only just begun, or if it is growing faster than its error.
        if self._count - self._too_large_since > ONSET and share < OUTGROWING * self._share_then:
            self._too_large_since, self._share_then = self._count, share
        peak = self._peak
        if self._count - self._too_large_since <= ONSET:
            peak = max(peak, self._input * onset_gain(system, dt))
        if self._error <= TOLERANCE * peak:
            return None
        samples = math.ceil(min(self._count, self._longest_run + rule.chains))
        if self._error <= ROUNDING * error_bound(system, dt, rule, samples).area * self._input:
            self._error, self._too_large_since = 0.0, None
            return None
        found = diagnose(
            system, dt, rule, MeasuredError(self._error, peak, self._input, self._change, self._count)
        )
        return replace(found, cause=f"{found.cause} so far")
