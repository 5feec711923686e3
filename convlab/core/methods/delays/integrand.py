"""The function that a rule really integrates, in place of x(τ)·w(t − τ)."""

from __future__ import annotations

import numpy as np

from convlab.core.methods.delays.split import split_delays
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats


def integrand(system: System, x: Floats, dt: float, rule: Rule, tau: Floats) -> Floats:
    """Its values at the times tau, for the output at x's last sample. Feedthroughs have no area in it."""
    split, n = split_delays(system, dt, rule), len(x) - 1
    values, places = np.zeros(len(tau)), tau / dt

    def fill(start: float, stop: float, samples: Floats, response: System, zero_lag: float) -> None:
        """Panels from place `start` to `stop`, over evenly spaced samples. w(0) falls on `zero_lag`."""
        inside = (start <= places) & (places <= stop)
        within = (places[inside] - start) / (stop - start) * (len(samples) - 1)
        if rule.is_hold:
            w = response((zero_lag - places[inside]) * dt)
            values[inside] = _interpolated(rule, samples, within) * w
        else:
            w = response((zero_lag - np.linspace(start, stop, len(samples))) * dt)
            values[inside] = _interpolated(rule, samples * w, within)

    for lag, response, steps in split.branches:
        if (stop := n - lag) > 0:
            start = max(0, stop - steps) if steps else 0
            fill(start, stop, x[start : stop + 1], response, stop)
    for panel in split.end_panels:
        if (older := n - panel.older) >= 0:
            cuts = panel.older - np.array([panel.far, panel.near], dtype=float)
            ends = x[older : older + 2] @ rule.interpolants(1, cuts)
            fill(n - panel.far, n - panel.near, ends, panel.system, n - panel.near)
    return values


def _interpolated(rule: Rule, samples: Floats, places: Floats) -> Floats:
    """The polynomials of the panels that end at the last sample, at places counted in steps."""
    last, width = len(samples) - 1, rule.chains
    opening, values = last % width, np.zeros(len(places))
    early = (places < opening) | (last < width)
    if opening:
        values[early] = samples[: opening + 1] @ rule.interpolants(opening, places[early])
    starts = np.minimum((places[~early] - opening) // width * width + opening, last - width).astype(int)
    by_sample = samples[starts + np.arange(width + 1)[:, None]]
    values[~early] = (by_sample * rule.interpolants(width, places[~early] - starts)).sum(axis=0)
    return values
