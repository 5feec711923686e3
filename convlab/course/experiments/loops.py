"""Feedback loops: solved within each step, delayed by one, and with an actuator that saturates."""

import math
from functools import cache

import numpy as np

from convlab.core.loop.run import closed_loop
from convlab.core.methods.stream import Convolver
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats

ROCKET_DT, ROCKET_SECONDS = 0.02, 8.0
# The pitch acceleration that a unit of nozzle angle gives. The wind gives 1 for a unit of pitch.
NOZZLE_AUTHORITY = 4.0


@cache
def ringing_plant() -> System:
    return System.from_tf([4, 8], [1, 1, 1])


def solved_loop(plant: System, r: Floats, dt: float, rule: str = "linear") -> Floats:
    return closed_loop(plant, r, dt, rule).y


def delayed_loop(plant: System, r: Floats, dt: float) -> Floats:
    """Unit feedback of the output of the step before."""
    stream, outputs = Convolver(plant, dt), [0.0]
    for command in r:
        outputs.append(stream.step(command - outputs[-1]))
    return np.array(outputs[1:])


@cache
def servo() -> tuple[System, System]:
    """A motor, from voltage to angle, and its controller, which has a filtered derivative."""
    return System.from_tf([1], [1, 2, 0]), System.from_tf([3, 10], [0.01, 1])


@cache
def rocket() -> tuple[System, System]:
    """The airframe, from nozzle angle to pitch, and its controller."""
    return System.from_tf([NOZZLE_AUTHORITY], [1, 0, -1]), System.from_tf([2, 5], [0.04, 1])


def pitch_command(degrees: float) -> tuple[Floats, Floats]:
    """(t, r): a smooth turn to the given pitch."""
    t = np.linspace(0, ROCKET_SECONDS, round(ROCKET_SECONDS / ROCKET_DT) + 1, dtype=float)
    return t, -degrees * np.expm1(-2 * t)


def flight(degrees: float, limit: float = math.inf) -> tuple[Floats, Floats]:
    """The pitch and the nozzle's angle, which stays within ±limit."""
    airframe, controller = rocket()
    run = closed_loop(
        airframe,
        pitch_command(degrees)[1],
        ROCKET_DT,
        "foh",
        controller=controller,
        actuator=lambda wanted: min(max(wanted, -limit), limit),
    )
    return run.y, run.u
