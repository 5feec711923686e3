"""Delays at uneven sample times.

A hold gives the input between its samples too. So the delayed times are added to the samples' own, which
changes nothing about the input, and the output is read there.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.uneven import convolve_uneven, increments_of
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of, segments_of
from convlab.core.pieces.piece import TIME_ROUNDING
from convlab.core.support.arrays import Floats, Indices


@np.errstate(all="ignore")
def convolve_delayed_uneven(system: System, x: NDArray[Any], t: Floats, rule: Rule) -> Floats:
    """The output for x[channel, sample], at rest at t[0]. It is not checked for overflow."""
    y = np.zeros(x.shape)
    for start, end, part in segments_of(system) if x.size else ():
        newest = _earlier(t, start)
        begun = newest >= t[0]
        newest = newest[begun]
        oldest = np.maximum(_earlier(t, end)[begun], t[0]) if end < math.inf else t[:1]
        times = np.unique(np.concatenate([t[t < newest.max(initial=t[0])], newest, oldest]))
        held, stops = _held(x, t, times, rule), np.searchsorted(times, newest)
        if end == math.inf:
            y[:, begun] += convolve_uneven(part, held, times, rule)[:, stops]
            continue
        y[:, begun] += part.feedthrough * held[:, stops]
        starts = np.searchsorted(times, oldest)
        for modes in modes_of(part):
            for pole in modes.one_by_one():
                y[:, begun] += _between(pole, held, times, rule, starts, stops)
    return y


def _earlier(t: Floats, delay: float) -> Floats:
    """t − delay, moved onto a sample's time if only rounding has left it short of one."""
    times = t - delay
    latest = np.searchsorted(t, times + TIME_ROUNDING * np.maximum(np.abs(t), delay), "right") - 1
    latest = np.minimum(latest, np.arange(len(t)))
    return np.where(latest >= 0, np.maximum(times, t[latest]), times)


def _held(x: NDArray[Any], t: Floats, times: Floats, rule: Rule) -> Floats:
    """The input at times between the samples, as the hold has it."""
    before = np.searchsorted(t, times, "right") - 1
    after = np.minimum(before + 1, len(t) - 1)
    places = (times - t[before]) / np.where(after > before, t[after] - t[before], 1.0)
    older, newer = rule.interpolants(1, places)
    held: Floats = older * x[:, before] + newer * x[:, after]
    return held


def _between(modes: Modes, x: Floats, t: Floats, rule: Rule, starts: Indices, stops: Indices) -> Floats:
    """The output at each of the samples `stops` from the input since the matching one of `starts`.

    Steps are joined in pairs, the pairs in fours, and so on. Any range of steps is made of at most two
    pieces of each size. Nothing is subtracted, so no rounding error outlasts its window.
    """
    pieces, ends, now = increments_of(modes, x, t, rule), t[1:], t[stops]
    states = np.zeros((*pieces.shape[:-1], len(stops)), dtype=complex)
    while (unfinished := starts < stops).any():
        for edge, piece in ((starts, starts), (stops, stops - 1)):
            unpaired = unfinished & (edge % 2 == 1)
            taken = piece[unpaired]
            states[..., unpaired] += modes.advance(pieces[..., taken], now[unpaired] - ends[taken])
        pieces = modes.advance(pieces[..., :-1:2], ends[1::2] - ends[:-1:2]) + pieces[..., 1::2]
        starts, stops, ends = (starts + 1) // 2, stops // 2, ends[1::2]
    outputs: Floats = np.einsum("pk,pckn->cn", modes.weights, states).real
    return outputs
