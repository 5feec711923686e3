"""Impulses, and the samples that stand for them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from convlab.core.pieces.piece import TIME_ROUNDING
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_number


class Impulse(NamedTuple):
    """area · δ(t − time)."""

    time: float
    area: float

    def delayed(self, delay: float) -> Impulse:
        return Impulse(self.time + delay, self.area)

    def scaled(self, factor: float) -> Impulse:
        return Impulse(self.time, finite_number("area", factor * self.area))


def sample_impulses(impulses: Iterable[Impulse], t: Floats) -> Floats:
    """Samples in which the trapezoid rule finds the area and the time of each impulse within the grid."""
    if t.ndim != 1 or len(t) < 2 or not (np.diff(t) > 0).all():
        raise ValueError(
            "an impulse has an area but no value, so t must be a row of two or more increasing times, "
            "over which to spread that area"
        )
    areas = np.zeros(len(t))
    for time, area in impulses:
        after = int(np.searchsorted(t, time - TIME_ROUNDING * time))
        if after < len(t) and t[after] <= time + TIME_ROUNDING * time:
            areas[after] += area
        elif 0 < after < len(t):
            share = (time - t[after - 1]) / (t[after] - t[after - 1])
            areas[after - 1 : after + 1] += area * (1 - share), area * share
    half_steps = np.diff(t) / 2
    weights: Floats = np.append(half_steps, 0) + np.append(0, half_steps)
    return areas / weights
