"""One setting convolved three ways."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from convlab.core.accuracy.coarse import quietly
from convlab.core.methods.exact import exact
from convlab.core.methods.naive import naive
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.pieces import impulses_of
from convlab.core.support.arrays import Floats, Indices
from convlab.core.support.thinning import peak_indices
from convlab.explorer.scenario import Setting
from convlab.signals import Signal

# The naive sum stops here, or its n²/2 operations would hold up every frame.
NAIVE_SAMPLES = 5_000
# Past this many samples, the exact output is taken at chosen ones only.
ALL_CHECKED = 5_000
_BINS = 400


@dataclass(frozen=True, eq=False)
class Comparison:
    t: Floats
    x: Floats
    recursive: Floats
    # The first NAIVE_SAMPLES samples; none for uneven times.
    naive: Floats
    # The samples at which `exact` was taken; none if the input has no closed form.
    checked: Indices
    exact: Floats
    # The share of each output that the initial values cause.
    free: Floats

    @cached_property
    def error(self) -> Floats:
        return np.abs(self.recursive[self.checked] - self.exact)

    @cached_property
    def disagreement(self) -> Floats:
        return np.abs(self.recursive[: len(self.naive)] - self.naive)

    @cached_property
    def peak(self) -> float:
        return float(np.abs(self.recursive).max())

    @cached_property
    def error_share(self) -> float:
        """The largest error, as a share of the exact output's peak. Zero if there is no exact output."""
        peak = float(np.abs(self.exact).max(initial=0)) or self.peak
        return float(self.error.max(initial=0)) / peak if peak else 0.0

    def within(self, low: float, high: float) -> slice:
        return samples_within(self.t, low, high)


def samples_within(t: Floats, low: float, high: float) -> slice:
    """The samples between two times, and one beyond each."""
    first, last = t.searchsorted([low, high])
    return slice(max(int(first) - 1, 0), min(int(last) + 1, len(t)))


def free_output(setting: Setting, elapsed: Floats) -> Floats:
    """The free response, so long after the first sample."""
    free = setting.free
    return free(elapsed) if free else np.zeros(len(elapsed))


def exact_at(setting: Setting, signal: Signal, t: Floats) -> Floats:
    return exact(setting.system, signal, t) + free_output(setting, t)


@quietly()
def compare(setting: Setting) -> Comparison:
    t, x = setting.samples()
    system, dt, free = setting.system, setting.step, free_output(setting, t - t[0])
    y = recursive(system, x, dt, setting.rule, t=None if dt else t) + free
    summed = naive(system, x[:NAIVE_SAMPLES], dt, setting.rule) + free[:NAIVE_SAMPLES] if dt else y[:0]
    if (signal := setting.closed_form) is None:
        return Comparison(t, x, y, summed, np.arange(0), y[:0], free)
    checked = telling_samples(x, y)
    checked = checked[comparable(system, signal, t[checked], setting.dt)]
    return Comparison(t, x, y, summed, checked, exact_at(setting, signal, t[checked]), free)


def telling_samples(x: Floats, y: Floats) -> Indices:
    """Where the error can peak: the start, the output's extremes, the input's jumps, and just after."""
    if len(y) <= ALL_CHECKED:
        return np.arange(len(y))
    picked = np.concatenate([np.arange(32), peak_indices(y, _BINS), peak_indices(np.diff(x), _BINS // 2)])
    return np.unique(np.minimum(np.concatenate([picked, picked + 1]), len(y) - 1))


def comparable(system: System, signal: Signal, t: Floats, dt: float) -> Indices:
    """Which times are clear of the impulses. Within a step of one, its spike is only partly summed."""
    clear = np.ones(len(t), bool)
    for (time, _), (delay, _) in product(impulses_of(signal), system.parts):
        clear &= np.abs(t - time - delay) > (1 - 1e-6) * dt
    return np.flatnonzero(clear)
