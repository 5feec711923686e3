"""Whether a step is too coarse, found by measuring the rule's error on the input that was given.

The paper's rules sample w, and foh integrates it exactly against the same samples joined by lines. So the
distance between their outputs is the error that sampling w has caused. The measurement costs a second
convolution, and is left out only where `bound.py` proves that it would find nothing.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.accuracy import AccuracyWarning
from convlab.core.accuracy.bound import ErrorBound, error_bound
from convlab.core.accuracy.diagnosis import REMEDY as REMEDY
from convlab.core.accuracy.diagnosis import TOLERANCE as TOLERANCE
from convlab.core.accuracy.diagnosis import CoarseStep as CoarseStep
from convlab.core.accuracy.diagnosis import MeasuredError, diagnose
from convlab.core.fast.workspace import scratch
from convlab.core.methods.dispatch import convolve
from convlab.core.methods.rules import RULES, Rule
from convlab.core.model.system import System, from_parts
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow

# An output that starts smoothly from zero is at first no larger than its error, however fine the step.
# So the error is held against the peak that the output reaches within this many samples, at least.
ONSET = 16
# The rounding error, as a share of what the terms would give if none cancelled another.
ROUNDING = 1e-14
# The peak of about this many outputs is usually high enough for the bound, and is quicker to find.
PEAK_SAMPLES = 128
# Differences of the input are taken this many at a time, so that they stay in the processor's cache.
CACHE_SAMPLES = 1 << 15

_quiet = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Within this block, and in this thread alone, no warning about a step or a loop is issued."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def is_quiet() -> bool:
    return _quiet.get()


def warn_of(found: CoarseStep | None, stacklevel: int = 3) -> None:
    """Issues the warning, aimed by default at the caller of the function that calls this one."""
    if found:
        warnings.warn(AccuracyWarning(found.error, found.message), stacklevel=stacklevel)


def coarse_step(
    system: System,
    dt: float,
    rule: Rule,
    x: NDArray[Any],
    y: Floats,
    true: Floats | None = None,
    free: Floats | None = None,
) -> CoarseStep | None:
    """What is wrong with the step that gave y[channel, sample] from x, or None if it will do.

    Pass the exact output in `true` if it is known, with NaN at any samples where it is not. Pass the free
    response in `free` if y and `true` include one. Each channel is judged by its own peak.
    """
    if rule.is_hold or x.shape[1] < 2 or not len(x):
        return None
    bound = error_bound(system, dt, rule, x.shape[1])
    if true is None and _is_within_bound(bound, x, y):
        return None
    with np.errstate(all="ignore"):
        try:
            return _measure(system, dt, rule, x, y, true, free)
        except ResultOverflow:  # There is nothing to compare with.
            return None


def _is_within_bound(bound: ErrorBound, x: NDArray[Any], y: Floats) -> bool:
    error = bound.per_input * largest(x)
    if bound.per_change:
        error += bound.per_change * largest_change(x)
    # The true peak may be lower than y's by the error.
    needed = error * (1 + 1 / TOLERANCE)
    if len(y) > 1:
        return bool(
            needed <= _peaks(y[:, :: y.shape[1] // PEAK_SAMPLES + 1]).min() or needed <= _peaks(y).min()
        )
    return (
        needed <= abs(y.item(-1))
        or needed <= largest(y[:, :: y.size // PEAK_SAMPLES + 1])
        or needed <= largest(y)
    )


def _measure(
    system: System,
    dt: float,
    rule: Rule,
    x: NDArray[Any],
    y: Floats,
    true: Floats | None,
    free: Floats | None,
) -> CoarseStep | None:
    def held() -> Floats:
        output = convolve(system, x, dt, RULES[REMEDY])
        return output if free is None else output + free

    reference, count = held() if true is None else true, x.shape[1]
    inputs, errors, peaks = _peaks(x), _peaks(y - reference), _peaks(reference)
    if count <= system.parts[0][0] / dt + ONSET:
        peaks = np.maximum(peaks, inputs * onset_gain(system, dt))
    rounding = ROUNDING * error_bound(system, dt, rule, count).area * inputs
    shares = np.where(errors > rounding, errors / peaks, 0.0)
    worst = int(shares.argmax())
    if not shares[worst] > TOLERANCE:
        return None
    hold_helps = true is None or _peaks(held() - true)[worst] < errors[worst] / 2
    change = largest_change(x[worst : worst + 1])
    found = MeasuredError(float(errors[worst]), float(peaks[worst]), float(inputs[worst]), change, count)
    return diagnose(system, dt, rule, found, bool(hold_helps))


@lru_cache(maxsize=16)
def onset_gain(system: System, dt: float) -> float:
    """The peak of the step response some way past its onset, which follows any dead time."""
    dead_time = system.parts[0][0]
    try:
        prompt = from_parts((delay - dead_time, part) for delay, part in system.parts)
        return largest(convolve(prompt, np.ones((1, 2 * ONSET)), dt, RULES[REMEDY]))
    except ValueError:
        return 0.0


def largest(values: NDArray[Any]) -> float:
    """max|values|, without an array of them. NumPy starts argmax sooner, but runs through max faster."""
    if values.size <= CACHE_SAMPLES:
        return float(max(values.item(values.argmax()), -values.item(values.argmin())))
    return max(float(values.max()), -float(values.min()))


def largest_change(x: NDArray[Any]) -> float:
    """The most that x[channel, sample] changes in one step."""
    most, length = 0.0, max(1, CACHE_SAMPLES // len(x))
    for begin in range(0, x.shape[1] - 1, length):
        piece = x[:, begin : begin + length + 1]
        changes = scratch("changes", len(x), piece.shape[1] - 1)
        with np.errstate(over="ignore"):
            most = max(most, largest(np.subtract(piece[:, 1:], piece[:, :-1], changes, dtype=float)))
    return most


def _peaks(values: NDArray[Any]) -> Floats:
    """max|values| of each channel, passing over NaN."""
    highest, lowest = np.fmax.reduce(values, axis=1), np.fmin.reduce(values, axis=1)
    peaks: Floats = np.maximum(highest.astype(float), -lowest.astype(float))
    return peaks
