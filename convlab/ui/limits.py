"""Axis limits that hold still: new ones make the picture jump."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.support.formatting import round_up
from convlab.ui.chart import Limits

# Past these, tick arithmetic overflows.
LARGEST, SMALLEST = 1e290, 1e-290


def extent(arrays: Iterable[ArrayLike], log: bool) -> Limits:
    """The range of the values that can be drawn; in decades on a log axis."""
    values = np.concatenate([np.zeros(0), *(np.ravel(array) for array in arrays)])
    values = np.clip(values[np.isfinite(values)], -LARGEST, LARGEST)
    if log:
        values = np.log10(values[values > SMALLEST])
    return (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)


def heights_between(x: ArrayLike, y: ArrayLike, xlim: Limits | None) -> ArrayLike:
    """The values that a curve takes within the limits of x, where it crosses them included."""
    x, y = np.asarray(x, float).ravel(), np.asarray(y, float).ravel()
    if xlim is None or not len(x) or (x[1:] < x[:-1]).any():
        return y
    first, last = np.searchsorted(x, xlim)
    crossings = np.interp(xlim, x, y, left=np.nan, right=np.nan)
    return np.concatenate([y[first:last], crossings])


def steady_limits(data: Limits, current: Limits | None, log: bool) -> Limits:
    """The current limits, unless the data has left them or shrunk well inside."""
    return _steady_decades(data, current) if log else _steady_linear(data, current)


def _steady_decades(data: Limits, current: Limits | None) -> Limits:
    low, high = data
    margin = 0.04 * (high - low) + 0.05
    fresh = (
        10.0 ** max(math.floor(2 * (low - margin)) / 2, -300),
        10.0 ** min(math.ceil(2 * (high + margin)) / 2, 300),
    )
    if current and current[0] <= 10**low and 10**high <= current[1]:
        decades = [math.log10(top) - math.log10(bottom) for bottom, top in (current, fresh)]
        if decades[0] <= 1.25 * decades[1] + 1:
            return current
    return fresh


def _steady_linear(data: Limits, current: Limits | None) -> Limits:
    low, high = data
    if (
        current
        and current[0] <= low
        and high <= current[1]
        and high - low >= 0.45 * (current[1] - current[0])
    ):
        return current
    if high - low <= max(1e-9 * abs(high), SMALLEST):
        margin = abs(high) / 2 if abs(high) > SMALLEST else 1.0
        return low - margin, high + margin
    # Data that has just crossed a limit will probably go on, so it gets more room on that side.
    below, above = _just_outside(data, current or data)
    return low - (0.3 if below else 0.08) * (high - low), high + (0.3 if above else 0.08) * (high - low)


def rounded_limits(data: Limits) -> Limits:
    """Limits a little beyond the data, in steps coarse enough that they seldom move."""
    low, high = data
    if high - low <= SMALLEST:
        return low - 1, high + 1
    step, margin = round_up((high - low) / 12), (high - low) / 25
    return step * math.floor((low - margin) / step), step * math.ceil((high + margin) / step)


def _just_outside(data: Limits, current: Limits) -> tuple[bool, bool]:
    near = (current[1] - current[0]) / 4
    return 0 < current[0] - data[0] < near, 0 < data[1] - current[1] < near
