"""Whether times are evenly spaced, apart from rounding."""

import math

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats

# Jitter below this share of a step is always rounding; up to the second, only if the digits explain it.
_NEGLIGIBLE_JITTER, _MOST_JITTER = 1e-3, 0.3


def even_step(t: Floats, last_place: float | None = None) -> float | None:
    """The step of increasing times that are even but for rounding in their last place; otherwise None."""
    step = float(t[-1] - t[0]) / (len(t) - 1)
    if not 0 < step < math.inf:
        return None
    jitter = _jitter(t, step)
    if jitter > _NEGLIGIBLE_JITTER * step:
        if np.max(np.abs(np.diff(t) - step)) > 2 * _MOST_JITTER * step:
            return None
        # The two ends are as coarsely rounded as the rest; a line through all the times is better.
        counts = np.arange(len(t)) - (len(t) - 1) / 2
        step = float(counts @ (t - t[0]) / (counts @ counts))
        jitter = _jitter(t, step)
        # A handful of round times can be near a grid by chance.
        limit = (_MOST_JITTER if len(t) >= 12 else 0.03) * step
        if jitter > min(limit, 0.75 * (last_place or resolution(t))):
            return None
    slack = (2 * jitter + 2 * math.ulp(max(-t[0], t[-1]))) / (len(t) - 1)
    by_step, by_rate = _shortest(step, slack), _shortest(1 / step, slack / step / step)
    return by_step[1] if by_step[0] <= by_rate[0] else 1 / by_rate[1]


def even_times(t: Floats, step: float) -> Floats:
    """The times without their rounding jitter."""
    jitter = _jitter(t, step)
    if jitter <= 4 * math.ulp(max(-t[0], t[-1])):
        return t
    start = _shortest(float(t[0]), min(2 * jitter, _NEGLIGIBLE_JITTER * step))[1]
    return time_grid(start, step, np.arange(len(t), dtype=float))


def time_grid(start: float, step: float, counts: Floats) -> Floats:
    """start + step × counts, with an exact 0 where the grid passes through it."""
    steps = start / step
    if abs(steps) < 1e12 and abs(steps - round(steps)) < 1e-9:
        return (counts + round(steps)) * step
    return start + counts * step


def holes(t: Floats) -> NDArray[np.intp]:
    """The samples that follow a hole in otherwise steady sampling."""
    steps = np.diff(t)
    usual = np.median(steps)
    long = steps > 1.6 * usual
    rest = steps[~long]
    steady = len(rest) >= max(4, 3 * long.sum()) and np.all(np.abs(rest - usual) <= 0.35 * usual)
    slower_stretch = 2 * np.sum(long[1:] & long[:-1]) >= long.sum() > 2
    return np.flatnonzero(long & (steady and not slower_stretch)) + 1


def _jitter(t: Floats, step: float) -> float:
    """How far the times stray from the nearest grid with this step."""
    return float(np.ptp(t - t[0] - step * np.arange(len(t)))) / 2


def resolution(t: Floats) -> float:
    """The last place of the largest times, as printed or as stored in binary."""
    sample = np.abs(np.concatenate([t[:100], t[:: len(t) // 100 + 1], t[-100:]]))
    digits = max(_shortest(value, 4 * math.ulp(value))[0] for value in sample.tolist())
    largest = max(-t[0], t[-1])
    printed = 10.0 ** (math.floor(math.log10(largest * (1 - 1e-12))) - digits + 1)
    # Past seven digits, the times may be single-precision numbers printed in full.
    are_single = digits > 6 and np.all(np.abs(sample.astype(np.float32) - sample) <= printed)
    single = float(np.finfo(np.float32).eps) * largest if are_single else 0.0
    return float(max(printed + single, 2 * math.ulp(largest)))


def _shortest(value: float, slack: float) -> tuple[int, float]:
    """The fewest significant digits that come within `slack` of a value, and the number they spell."""
    for digits in range(1, 17):
        rounded = float(f"{value:.{digits}g}")
        if abs(rounded - value) <= slack:
            return digits, rounded
    return 17, value
