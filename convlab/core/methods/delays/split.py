"""A system with delays, split into pieces that begin and end on samples.

Each segment of w(t) is covered by as many of the rule's widest panels as fit between samples. Those are a
*branch*: an ordinary system, run on the input of some whole steps ago. What they leave uncovered at either
end is covered by *end panels*: the rule's one-step panel, cut to length, with x interpolated at the cut.
An end panel needs no state, so it is just a factor for each of two samples. So is a feedthrough.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from convlab.core.methods.rules import Rule
from convlab.core.model.system import Segment, System, modes_of, segments_of
from convlab.core.model.termsum import TermSum
from convlab.core.pieces.piece import TIME_ROUNDING
from convlab.core.support.arrays import Floats

# No signal is this many steps long, so whatever comes later is left out.
NEVER = 2.0**52


class Branch(NamedTuple):
    """`system`, run on the input of `lag` samples ago. It forgets what is more than `steps` steps older."""

    lag: int
    system: System
    # A whole number of the rule's widest panels, or None if the response goes on for ever.
    steps: int | None


class EndPanel(NamedTuple):
    """The lags from `near` to `far` steps, which lie within one step. `system` is w from `near` on."""

    near: float
    far: float
    system: System

    @property
    def older(self) -> int:
        """The lag of the older of the two samples that the panel lies between."""
        return math.floor(self.near) + 1


class Tap(NamedTuple):
    """Adds factor · x[n − lag] to y[n], for every n from `first` on."""

    lag: int
    factor: float
    first: int


class Split(NamedTuple):
    """The output is the sum of the branches and the taps. The taps include the end panels."""

    dt: float
    branches: list[Branch]
    end_panels: list[EndPanel]
    taps: list[Tap]

    @property
    def reach(self) -> int:
        """How many past samples of the input must be kept."""
        lags = [lag + (steps or 0) for lag, _, steps in self.branches] + [tap.lag for tap in self.taps]
        return max(lags, default=0)

    @property
    def recursions(self) -> list[tuple[int, System]]:
        """The branches as (lag, system) that never forget. One that ends is cancelled by a later one."""
        found = []
        for lag, system, steps in self.branches:
            found.append((lag, system))
            if steps:
                later = _from_time(system, steps * self.dt).terms
                found.append((lag + steps, System(replace(t, amplitude=-t.amplitude) for t in later)))
        return found

    @np.errstate(all="ignore")
    def output(self, x: NDArray[Any], convolve: Callable[[Branch, NDArray[Any]], Floats]) -> Floats:
        """The output for x[..., sample], given a way to convolve samples with one branch."""
        y, count = np.zeros(x.shape), x.shape[-1]
        for branch in self.branches:
            if branch.lag < count:
                y[..., branch.lag :] += convolve(branch, x[..., : count - branch.lag])
        for lag, factor, first in self.taps:
            if first < count:
                y[..., first:] += np.multiply(x[..., first - lag : count - lag], factor, dtype=float)
        return y


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def split_delays(system: System, dt: float, rule: Rule) -> Split:
    split = Split(dt, [], [], [])
    for segment in segments_of(system):
        start = _in_steps(segment.start, dt)
        if start < NEVER:
            split.taps.extend(_feedthrough_taps(segment.system.feedthrough, start, rule))
            if segment.system.terms:
                _cover(split, segment, rule)
    for panel in split.end_panels:
        split.taps.extend(_panel_taps(panel, dt, rule))
    return split._replace(taps=[tap for tap in split.taps if tap.factor])


def _in_steps(time: float, dt: float) -> float:
    """0.3 s is three steps of 0.1 s, although the quotient is rounded to a little less."""
    steps = min(time / dt, NEVER)
    return float(round(steps)) if abs(steps - round(steps)) <= TIME_ROUNDING * steps else steps


def _cover(split: Split, segment: Segment, rule: Rule) -> None:
    """Adds a segment's branch and end panels to the split."""
    start, end = _in_steps(segment.start, split.dt), _in_steps(segment.end, split.dt)

    def response_from(lag: float) -> System:
        return _from_time(segment.system, (lag - start) * split.dt)

    lag = math.ceil(start)
    if start < min(lag, end):
        split.end_panels.append(EndPanel(start, min(lag, end), response_from(start)))
    if end == NEVER:
        split.branches.append(Branch(lag, response_from(lag), None))
        return
    steps = max(0, math.floor(end) - lag) // rule.chains * rule.chains
    if steps:
        split.branches.append(Branch(lag, response_from(lag), steps))
    for near in range(lag + steps, math.ceil(end)):
        split.end_panels.append(EndPanel(near, min(near + 1, end), response_from(near)))


def _from_time(system: System, time: float) -> System:
    """The system whose response is w(time + t), without the feedthrough."""
    if not time:
        return System(system.terms)
    later = TermSum()
    later.add(system.terms, time, age=time)
    return System(later.terms())


def _feedthrough_taps(feedthrough: float, lag: float, rule: Rule) -> list[Tap]:
    older = math.ceil(lag)
    if older == lag:
        return [Tap(older, feedthrough, older)]
    return _two_taps(older, feedthrough * rule.interpolants(1, np.array([older - lag]))[:, 0])


def _panel_taps(panel: EndPanel, dt: float, rule: Rule) -> list[Tap]:
    length = np.array([(panel.far - panel.near) * dt])
    # The factors for x at the panel's own two ends, which are then interpolated from the samples.
    at_ends = np.zeros(2)
    for modes in modes_of(panel.system):
        at_ends += [modes.output(share)[0] for share in rule.shares(modes, length)]
    places = panel.older - np.array([panel.far, panel.near], dtype=float)
    return _two_taps(panel.older, rule.interpolants(1, places) @ at_ends)


def _two_taps(older: int, factors: Floats) -> list[Tap]:
    """For the samples at both ends of a step. Neither counts until the input has reached the older one."""
    return [Tap(older, float(factors[0]), older), Tap(older - 1, float(factors[1]), older)]
