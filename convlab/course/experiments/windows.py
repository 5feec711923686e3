"""Responses that end: the recursion that adds and drops samples, its rounding, and the cure for that."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from convlab.core.support.arrays import Floats

# The experiment on rounding has a window of 1 s.
WINDOW, DT, SAMPLES = 100, 0.01, 6000
GLITCH_AT, GLITCH_SIZE = 1000, 1e9


def noisy_level(count: int) -> Floats:
    """A level that jumps from 1 to 3 halfway, read with noise."""
    level = np.where(np.arange(count) < count // 2, 1.0, 3.0)
    return (level + np.random.default_rng(1).normal(0, 0.3, count)).round(1)


def window_sums(x: Floats, length: int, factor: float = 1.0) -> Floats:
    """For each n, the sum of the `length` samples before x_n. A step of age multiplies one by `factor`."""
    windows = sliding_window_view(np.concatenate([np.zeros(length), x[:-1]]), length)
    sums: Floats = (windows * factor ** np.arange(length)[::-1]).sum(axis=1)
    return sums


def add_and_drop(x: Floats, length: int, factor: float, precision: str) -> Floats:
    """The same sums by the recursion, with every operation rounded to `precision`."""
    rounded = np.dtype(precision).type
    samples, R, a = x.astype(precision), rounded(factor), rounded(factor**length)
    y = np.zeros(len(x), precision)
    for n in range(1, len(x)):
        oldest = samples[n - 1 - length] if n > length else 0
        y[n] = R * y[n - 1] + (samples[n - 1] - a * oldest)
    return y.astype(float)


def restarted(x: Floats, length: int, factor: float, precision: str) -> Floats:
    """As `add_and_drop`, but a second state only adds, and replaces the first once it holds a full window."""
    rounded = np.dtype(precision).type
    samples, R, a = x.astype(precision), rounded(factor), rounded(factor**length)
    y, fresh = np.zeros(len(x), precision), rounded(0)
    for n in range(1, len(x)):
        oldest = samples[n - 1 - length] if n > length else 0
        y[n] = R * y[n - 1] + (samples[n - 1] - a * oldest)
        fresh = R * fresh + samples[n - 1]
        if n % length == 0:
            y[n], fresh = fresh, rounded(0)
    return y.astype(float)


@lru_cache(maxsize=16)
def window_errors(decay: float, precision: str, has_glitch: bool) -> tuple[Floats, Floats]:
    """The relative errors of `add_and_drop` and `restarted`, for e^(−decay·t) cut off at WINDOW steps."""
    x, factor = np.random.default_rng(0).uniform(0, 1, SAMPLES), float(np.exp(-decay * DT))
    if has_glitch:
        x[GLITCH_AT] = GLITCH_SIZE
    true = window_sums(x, WINDOW, factor)[1:]
    plain, cured = (way(x, WINDOW, factor, precision)[1:] for way in (add_and_drop, restarted))
    return np.abs(plain / true - 1), np.abs(cured / true - 1)
