"""A system with delays, for a signal that arrives in chunks or one sample at a time."""

from __future__ import annotations

import copy

import numpy as np

from convlab.core.methods.delays.split import Branch, split_delays
from convlab.core.methods.delays.window import convolve_branch, window_for
from convlab.core.methods.rules import Rule
from convlab.core.methods.state import StreamState
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import no_overflow

# For a window of up to this many steps, a direct sum is the quickest way to find its later outputs.
SHORT_WINDOW = 256


class DelayLine:
    """The input's latest samples, by their numbers. At least `reach` of them stay when more are added."""

    def __init__(self, reach: int) -> None:
        self.count = 0
        self._reach, self._first, self._samples = reach, 0, np.empty(0)

    def append(self, x: float) -> None:
        if self.count - self._first == len(self._samples):
            self._make_room(1)
        self._samples[self.count - self._first] = x
        self.count += 1

    def extended(self, chunk: Floats) -> DelayLine:
        """A line with the chunk added. This one stays as it is, and only one of the two may be used on."""
        line = copy.copy(self)
        if line.count + len(chunk) - line._first > len(line._samples):
            line._make_room(len(chunk))
        line.between(line.count, line.count + len(chunk))[:] = chunk
        line.count += len(chunk)
        return line

    def at(self, n: int) -> float:
        return self._samples.item(n - self._first)

    def between(self, begin: int, end: int) -> Floats:
        return self._samples[begin - self._first : end - self._first]

    def trim(self) -> None:
        """Gives back the memory that a long chunk took."""
        if len(self._samples) > 4 * (self._reach + SHORT_WINDOW):
            self._make_room(0)

    def _make_room(self, more: int) -> None:
        """Leaves as much spare room as is kept, so that a sample is seldom copied."""
        kept = self.between(max(0, self.count - self._reach), self.count)
        self._first = self.count - len(kept)
        self._samples = np.concatenate([kept, np.zeros(more + len(kept) + SHORT_WINDOW)])


class _BranchState:
    """One branch. If its response ends, it is run by overlap-add, in blocks as long as the response.

    Within a block no sample is old enough to be forgotten, so the ordinary recursion serves. Between blocks
    its state is cleared, and what the past still owes the new block is summed afresh from the delay line.
    No rounding error therefore outlasts its block.
    """

    def __init__(self, branch: Branch, dt: float, rule: Rule) -> None:
        self.lag, self._branch, self._dt, self._rule = branch.lag, branch, dt, rule
        self._state = StreamState(branch.system, dt, rule)
        # The samples that the present block has taken, and what earlier blocks add to each of its outputs.
        self._taken = 0
        self._overlap: Floats | None = None
        self._factors: Floats | None = None

    def process(self, line: DelayLine, begin: int, end: int) -> Floats:
        """The output for the line's samples from `begin` to `end`. Arrays are replaced, never changed."""
        steps, count = self._branch.steps, end - begin
        self._state = copy.copy(self._state)
        if self._taken == steps and count < self._taken:
            self._start_block(line, begin, steps)
            self._state = self._state.cleared()
        if steps and self._taken + count > steps:
            past = min(begin, steps)
            self._taken = steps
            x = line.between(begin - past, end)
            return convolve_branch(self._branch, x[None], self._dt, self._rule)[0, past:]
        y = self._state.process(line.between(begin, end))
        if self._overlap is not None:
            y = y + self._overlap[self._taken : self._taken + count]
        self._taken += count
        return y

    def peek(self, line: DelayLine, n: int) -> tuple[float, float]:
        """P and Q for the line's sample n, which is the next."""
        stepper = self._state.stepper()
        if self._taken == self._branch.steps:
            self._start_block(line, n, self._taken)
            stepper.clear()
        return stepper.P + (0.0 if self._overlap is None else self._overlap.item(self._taken)), stepper.Q

    def push(self, x: float) -> None:
        self._state.stepper().push(x)
        self._taken += 1

    def _start_block(self, line: DelayLine, n: int, steps: int) -> None:
        past, self._taken = line.between(n - steps, n), 0
        if steps > SHORT_WINDOW:
            window = window_for(self._branch.system, steps, self._dt, self._rule)
            self._overlap = window.run(np.concatenate([past, np.zeros(steps)]))[steps:]
            return
        if self._factors is None:
            window = window_for(self._branch.system, steps, self._dt, self._rule)
            self._factors = window.run(np.eye(1, steps + 1)[0])
        self._overlap = np.convolve(past, self._factors)[steps:]


class DelayedState:
    """What `StreamState` is for a system without delay. It is its own stepper, with `P`, `Q` and `push`."""

    def __init__(self, system: System, dt: float, rule: Rule) -> None:
        split = split_delays(system, dt, rule)
        self._line, self._taps = DelayLine(split.reach), split.taps
        self._branches = [_BranchState(branch, dt, rule) for branch in split.branches]
        self.P = self.Q = 0.0

    @np.errstate(all="ignore")
    def process(self, chunk: Floats) -> Floats:
        """The output for the next samples. If it overflows, nothing has changed."""
        begin, line = self._line.count, self._line.extended(chunk)
        branches, y = [copy.copy(branch) for branch in self._branches], np.zeros(len(chunk))
        for branch in branches:
            if (first := max(begin, branch.lag)) < line.count:
                y[first - begin :] += branch.process(line, first - branch.lag, line.count - branch.lag)
        for lag, factor, first in self._taps:
            if (first := max(begin, first)) < line.count:
                y[first - begin :] += factor * line.between(first - lag, line.count - lag)
        no_overflow("The output", y)
        line.trim()
        self._line, self._branches = line, branches
        return y

    def stepper(self) -> DelayedState:
        """Works out P and Q for the next sample."""
        line, n, P, Q = self._line, self._line.count, 0.0, 0.0
        for branch in self._branches:
            if branch.lag <= n:
                settled, factor = branch.peek(line, n - branch.lag)
                if branch.lag:
                    P += settled + factor * line.at(n - branch.lag)
                else:
                    P, Q = P + settled, Q + factor
        for lag, factor, first in self._taps:
            if first <= n:
                if lag:
                    P += factor * line.at(n - lag)
                else:
                    Q += factor
        self.P, self.Q = P, Q
        return self

    def push(self, x: float) -> None:
        line, n = self._line, self._line.count
        line.append(x)
        for branch in self._branches:
            if branch.lag <= n:
                branch.push(line.at(n - branch.lag))
        self.stepper()
