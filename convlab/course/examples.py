"""Simulated measurements, for those who bring no file."""

import numpy as np

from convlab import signals
from convlab.core.methods.exact import exact
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.measured.export import columns_to_csv

STRUCK_BEAM = System([Term(1.0, 1.2, 0, 14.0, -1.2), Term(0.45, 3.0, 0, 45.0, 0.5)])
# A heater in a room at 21 °C, whose sensor ends 30 degrees warmer, with a time constant of 40 s.
ROOM, RISE, TIME_CONSTANT = 21.0, 30.0, 40.0
HEATER = System([Term(RISE / TIME_CONSTANT, 1 / TIME_CONSTANT)])


def simulated_tap(noise: float = 0.02, duration: float = 3.0, seed: int = 0) -> tuple[Floats, Floats]:
    """(t, w): the two modes of STRUCK_BEAM at 100 samples a second, with white noise."""
    t = np.arange(round(100 * duration) + 1, dtype=float) / 100
    return t, STRUCK_BEAM(t) + noise * np.random.default_rng(seed).normal(size=len(t))


def simulated_step_test(dead_time: float = 12.5, duration: float = 240.0) -> tuple[Floats, Floats]:
    """(t, y): HEATER switched on at t = 0 and read every 2 s, with white noise of 0.2 degrees."""
    t = np.arange(0, duration + 1, 2, dtype=float)
    rise = exact(HEATER, signals.step(), np.maximum(t - dead_time, 0))
    return t, ROOM + rise + 0.2 * np.random.default_rng(1).normal(size=len(t))


def simulated_file() -> bytes:
    t, w = simulated_tap()
    return columns_to_csv({"time (s)": t, "simulated tap": w})


def simulated_step_file() -> bytes:
    t, y = simulated_step_test()
    return columns_to_csv({"time (s)": t, "simulated heater (°C)": y})
