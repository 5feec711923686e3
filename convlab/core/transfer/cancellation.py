"""How much of w(t) is lost to rounding when delayed parts nearly cancel.

A pulse of width T and area 1 is a step of height 1/T minus a later one. In series with a slow system, each
part is then 1/T times as large as their sum, and so is its rounding error.
"""

import sys

import numpy as np

from convlab.core.model.system import Segment, System, segments_of
from convlab.core.model.termsum import WEIGHT_ERROR
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow

CANCELLING = (
    "its delayed parts are far larger than their sum, as when a very short pulse is in series with a slow "
    "system. Pass the signal through one of the two and then through the other"
)
# A response below this share of its terms may have been taken for rounding, and dropped altogether.
SMALLEST_KEPT = 10 * WEIGHT_ERROR
# Where a segment is sampled, as shares of its length. They are uneven, so that they miss the zeros of a sine.
_SHARES = np.sqrt([0, 0.03, 0.2, 0.5, 0.8, 1])


@np.errstate(all="ignore")
def cancellation_loss(system: System) -> float:
    """The rounding of the terms up to the longest delay, as a share of the peak of w(t)."""
    if len(system.parts) < 2:
        return 0.0
    try:
        segments = [segment for segment in segments_of(system) if segment.system.terms]
    except ResultOverflow:  # That is reported when the system is used.
        return 0.0
    sampled = [(segment, *_size_and_peak(segment)) for segment in segments]
    size = max((size for segment, size, _ in sampled if segment.end < np.inf), default=0.0)
    peak = max((peak for _, _, peak in sampled), default=0.0)
    if not 0 < size < np.inf:
        return 0.0
    return sys.float_info.epsilon * size / peak if peak > SMALLEST_KEPT * size else 1.0


def _size_and_peak(segment: Segment) -> tuple[float, float]:
    """The largest sum of the terms' envelopes, and the largest sum of the terms themselves."""
    rows = [(x.amplitude, x.decay, x.power, x.frequency, x.phase) for x in segment.system.terms]
    amplitude, decay, power, frequency, phase = np.array(rows).T
    t = _times(segment.length, np.hypot(decay, frequency))[:, None]
    envelopes = amplitude * t**power * np.exp(-decay * t)
    w = (envelopes * np.cos(frequency * t + phase)).sum(axis=1)
    return float(np.nan_to_num(abs(envelopes).sum(axis=1)).max()), float(np.nan_to_num(abs(w)).max())


def _times(length: float, rates: Floats) -> Floats:
    """Times across the segment, and from the fastest pole's time constant to a few of the slowest's."""
    t = _SHARES * length if length < np.inf else np.zeros(1)
    if rates.any():
        t = np.append(t, np.geomspace(0.3 / rates.max(), 10 / rates[rates > 0].min(), 16))
    return t[t <= length]
