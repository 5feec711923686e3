"""What finite precision does to a recursion, to repeated roots and to a fit."""

import math
from functools import lru_cache

import numpy as np

from convlab.core.support.arrays import Complexes, Floats
from convlab.course.examples import simulated_tap
from convlab.measured.fitting import Fit, fit

ROUNDING_STEPS = 2.0 ** -np.arange(1, 21, dtype=float)
ORDERS = range(1, 15)


@lru_cache(maxsize=8)
def rounding_errors(precision: str, decay: float) -> Floats:
    """The error at t = 1 of the one-pole recursion for C·e^(−Ct) on a step, at each of ROUNDING_STEPS."""
    from scipy.signal import lfilter

    errors = []
    for dt in ROUNDING_STEPS:
        R = math.exp(-decay * dt)
        pushes = np.full(round(1 / dt), dt * decay * R, precision)
        pushes[0] /= 2
        P = lfilter(np.ones(1, precision), np.array([1, -R], precision), pushes)[-1]
        errors.append(abs(float(P) + dt * decay / 2 + math.expm1(-decay)))
    return np.array(errors)


def disturbed_roots(multiplicity: int, disturbance: float) -> Complexes:
    """The roots of (s + 1)^multiplicity, expanded, after its last coefficient is disturbed."""
    coefficients = np.poly([-1.0] * multiplicity)
    coefficients[-1] += disturbance
    return np.roots(coefficients).astype(complex)


def cover_up(roots: Complexes, t: Floats) -> tuple[Floats, float]:
    """The impulse response of 1/Π(s − root) with every root taken as simple, and the largest residue."""
    gaps = roots[:, None] - roots + np.eye(len(roots))
    with np.errstate(all="ignore"):
        residues = 1 / gaps.prod(axis=1)
        return (np.exp(np.outer(t, roots)) @ residues).real, float(np.abs(residues).max())


def short_tap(noise: float, seed: int = 0) -> tuple[Floats, Floats]:
    return simulated_tap(noise, duration=0.8, seed=seed)


@lru_cache(maxsize=64)
def tap_fit(order: int | None, noise: float) -> Fit:
    return fit(*short_tap(noise), order=order)


def misfits(result: Fit, noise: float) -> tuple[float, float]:
    """The root-mean-square misfit on the tap that was fitted, and on 20 others with fresh noise."""
    squares = [np.mean((result(t) - w) ** 2) for t, w in (short_tap(noise, seed) for seed in range(21))]
    return math.sqrt(squares[0]), math.sqrt(np.mean(squares[1:]))
