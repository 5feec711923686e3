"""The rules as digital filters, with Tustin's method beside them."""

import math
from typing import NamedTuple

import numpy as np

from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Complexes, Floats

TUSTIN = "Tustin"
METHODS = (*RULES, TUSTIN)


class Filter(NamedTuple):
    zeros: Complexes
    poles: Complexes
    factor: float
    dt: float

    def response(self, omega: Floats) -> Complexes:
        z = np.exp(1j * omega * self.dt)[:, None]
        values: Complexes = self.factor * (z - self.zeros).prod(axis=1) / (z - self.poles).prod(axis=1)
        return values

    def loop_poles(self) -> Complexes:
        """The poles with unit feedback round the filter: the roots of 1 + H_d(z)."""
        return np.roots(np.polyadd(np.poly(self.poles), self.factor * np.poly(self.zeros))).astype(complex)


def resonator(frequency: float) -> System:
    """Poles at −1 ± i·frequency, and a gain of 1 for a constant input."""
    return System([Term((1 + frequency**2) / frequency, 1, 0, frequency, -math.pi / 2)])


def digital(system: System, dt: float, method: str) -> Filter:
    """`method` is one of METHODS."""
    from scipy.signal import bilinear_zpk

    if method == TUSTIN:
        zeros, poles, factor = bilinear_zpk(*system.to_zpk(), fs=1 / dt)
        return Filter(zeros, poles, factor, dt)
    discrete = system.to_dlti(dt, method)
    return Filter(discrete.zeros, discrete.poles, discrete.gain, dt)


def apparent_frequency(frequency: float, dt: float) -> float:
    """The lowest frequency that has the same samples."""
    return abs(math.remainder(frequency, 2 * math.pi / dt))


def warped_frequency(frequency: Floats, dt: float) -> Floats:
    """Where Tustin's filter does what the system does at `frequency`."""
    return 2 / dt * np.arctan(frequency * dt / 2)
