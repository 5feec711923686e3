"""The integrand of one output sample, and the pieces that a rule lays over it."""

import numpy as np

from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.pieces import Signal
from convlab.core.support.arrays import Floats


def integrand(system: System, signal: Signal, t: float, tau: Floats) -> Floats:
    """x(τ)·w(t − τ)."""
    return signal(tau) * system(np.maximum(t - tau, 0.0)) * (tau <= t * (1 + 1e-12))


def panels(tau: Floats, f: Floats, rule: str) -> list[tuple[Floats, Floats]]:
    """The outline of each trapezoid or parabola through the samples f, from left to right."""
    outlines, chosen = [], RULES[rule]
    for start, stop, _ in chosen.panels(len(f) - 1):
        places = np.linspace(0, stop - start, 30, dtype=float)
        across = np.linspace(tau[start], tau[stop], len(places), dtype=float)
        outlines.append((across, f[start : stop + 1] @ chosen.interpolants(stop - start, places)))
    return outlines
