"""The times over which a response is judged, and the peak it is judged against."""

import math
from dataclasses import dataclass

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.core.transfer.expansion import Component, onto_axes, order_of, summands
from convlab.core.transfer.rational import EPSILON
from convlab.core.transfer.roots import is_in_range

TIME_CONSTANTS = 100.0  # or radians, for an undamped pole; even t^23·e^(−t) is over by then
POINTS_PER_OCTAVE = 6


@dataclass(frozen=True, eq=False)
class CheckTimes:
    """Sample times. A response that never dies away has no one peak, so from index `settled` on
    an error is compared with the peak so far."""

    t: Floats
    settled: int

    def peaks(self, response: Floats) -> Floats:
        so_far: Floats = np.maximum.accumulate(abs(response))
        return so_far.clip(min=float(so_far[self.settled]))


def has_window(components: list[Component]) -> bool:
    """Terms may be given any pole, but only those in range have times that double precision can hold."""
    return all(is_in_range(component.pole) for component in components)


def window_for(
    components: list[Component], end: float = math.inf, radians: float = TIME_CONSTANTS
) -> CheckTimes:
    """Follows each pole for TIME_CONSTANTS, but stops at `end` or when a growing pole has had that many."""
    poles = np.array(
        [complex(onto_axes(component.pole)) for component in components if component.pole] or [1j]
    )
    sizes, rates = abs(poles), abs(poles.real)
    durations = np.where(rates > 0, TIME_CONSTANTS, radians) / np.where(rates > 0, rates, sizes)
    end = min(end, durations.max(), durations[poles.real > 0].min(initial=math.inf))
    first = min(0.05 / sizes.max(), end / 1000)
    t = np.geomspace(first, end, math.ceil(POINTS_PER_OCTAVE * math.log2(end / first)))
    active = np.count_nonzero((t[:, None] >= 0.05 / sizes) & (t[:, None] <= durations), axis=1) > 0
    t = np.array([first * 1e-9, *t[:-1][active[:-1] | (t[:-1] > end / 1000)], end])
    if all(component.pole for component in components) and (poles.real < 0).all():
        return CheckTimes(t, len(t) - 1)
    settling = max(10, order_of(components)) / np.where(poles.real < 0, rates, sizes).min()
    return CheckTimes(t, min(int(np.searchsorted(t, settling)), len(t) - 1))


def rounding_error(components: list[Component], t: Floats) -> Floats:
    """The error to expect from holding and summing the components in double precision."""
    sizes = np.array([abs(complex(pole)) for pole, weights in components for _ in weights])
    error: Floats = EPSILON / 2 * (abs(summands(components, t)) * (1 + np.outer(sizes, t))).sum(axis=0)
    return error


def worst_ratio(error: Floats, peaks: Floats) -> float:
    ratio = float(np.max(np.where(error == 0, 0.0, error / peaks)))
    return math.inf if math.isnan(ratio) else ratio
