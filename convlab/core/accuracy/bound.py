"""A true bound on how far one of the paper's rules can be from foh, whatever the input.

The linear rule weighs a sample by Δt·w at its age, and foh by the integral of w against the sample's
triangle. Taylor's theorem puts the sum of the differences below Δt²/6 · ∫|w″|, plus Δt²/6 · max|w′| for each
half triangle at an end. A rule with wider panels is the linear rule plus multiples of the second
differences of x·w, and so its bound also depends on how much x changes from one sample to the next.

Each term of w is bounded by itself. Terms that cancel each other, or a feedthrough, therefore leave the
bound as large as it was while they make the output small, and the bound then rightly fails to excuse them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from convlab.core.methods.rules import Rule
from convlab.core.model.system import System, has_delay, segments_of
from convlab.core.model.term import Term


class ErrorBound(NamedTuple):
    """|rule − foh| ≤ per_input · max|x| + per_change · max|x[n] − x[n−1]|."""

    per_input: float
    per_change: float
    # At least ∫|w|, with no term cancelling another. Rounding errors are in proportion to it.
    area: float


@lru_cache(maxsize=64)
def error_bound(system: System, dt: float, rule: Rule, samples: int) -> ErrorBound:
    """For the first `samples` outputs."""
    width, ripple = rule.chains, _ripple(rule)
    # A segment's branch has two ends, and so has each of its end panels.
    ends = 2 + 2 * (width + 1) * has_delay(system)
    per_input = per_change = total_area = 0.0
    for term, duration in terms_in_reach(system, (samples - 1) * dt):
        (area, _), (slope_area, steepest), (curvature_area, _) = (sizes(term, k, duration) for k in range(3))
        per_input += dt * dt * ((1 / 6 + ripple) * curvature_area + ends / 6 * steepest)
        per_change += 2 * ripple * (width - 1) * (area / width + dt * slope_area)
        total_area += area
    if math.isinf(ripple):
        return ErrorBound(math.inf, 0.0, total_area)
    return ErrorBound(per_input, per_change, total_area)


def terms_in_reach(system: System, duration: float) -> Iterator[tuple[Term, float]]:
    """Each term that acts within the duration, and for how long it does."""
    for start, end, part in segments_of(system):
        if start < duration:
            yield from ((term, min(end, duration) - start) for term in part.terms if term.amplitude)


def sizes(term: Term, derivative: int, duration: float) -> tuple[float, float]:
    """Upper bounds on the area under, and the peak of, the absolute value of a derivative of the term."""
    rate, area, peak = math.hypot(term.decay, term.frequency), 0.0, 0.0
    try:
        # Leibniz's rule, where j of the derivatives fall on the power of t.
        for j in range(min(derivative, term.power) + 1):
            factor = math.comb(derivative, j) * math.perm(term.power, j) * rate ** (derivative - j)
            envelope_area, envelope_peak = _envelope(term.power - j, term.decay, duration)
            area, peak = area + factor * envelope_area, peak + factor * envelope_peak
    except OverflowError:
        return math.inf, math.inf
    return abs(term.amplitude) * area, abs(term.amplitude) * peak


def _envelope(power: int, decay: float, duration: float) -> tuple[float, float]:
    """The same two bounds for t^power · e^(−decay·t), from 0 to the duration."""
    highest = min(duration, power / decay) if decay > 0 else duration
    peak = highest**power * math.exp(-decay * highest)
    if decay > 0 and decay * duration > power + 1:
        return math.factorial(power) * (1 / decay) ** (power + 1), peak
    return peak * (min(duration, -1 / decay) if decay < 0 else duration), peak


@cache
def _ripple(rule: Rule) -> float:
    """The largest multiple of a second difference by which the rule's panels differ from trapezoids.

    It is 1/6 for Simpson's. It is infinite for a rule that is not exact for straight lines.
    """
    largest = 0.0
    for width in range(1, rule.chains + 1):
        trapezoids = np.convolve(np.ones(width), [0.5, 0.5])
        multiples = np.cumsum(np.cumsum(rule.weights(width) - trapezoids))
        if not np.allclose(multiples[-2:], 0):
            return math.inf
        largest = max(largest, float(np.abs(multiples).max()))
    return largest
