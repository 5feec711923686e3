"""What drove the system, and so what each function of a pole looks like in the record."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.model.integrals import overlap
from convlab.core.support.arrays import Floats
from convlab.measured.fitting.poles import Form, Pole, Poles

# After this many time constants a term is far below rounding, even with a high power of x.
VANISHED = 100.0

# For one pole, a row for each power. Rows may stop short, where the rest is zero.
Powers = list[NDArray[Any]]


class Excitation:
    """A unit impulse or a unit step. `SampledInput` overrides the methods for any other input."""

    def __init__(self, name: str) -> None:
        self.name = name

    def responses(self, poles: Poles, form: Form, blocks: Iterable[Floats]) -> Iterator[list[Powers]]:
        """For each block of times since the start, the input convolved with each pole's functions."""
        response = impulse_response if self.name == "impulse" else step_response
        return ([response(pole, since) for pole in poles] for since in blocks)

    def values(self, form: Form, since: Floats) -> tuple[Floats, Floats]:
        """The input and its slope at times since the start."""
        return np.full(len(since), float(self.name == "step")), np.zeros(len(since))

    def smoothness(self, form: Form) -> int:
        """0 for an impulse, 1 for an input that jumps and 2 for a continuous one."""
        return int(self.name == "step")


def impulse_response(pole: Pole, x: Floats) -> Powers:
    alive = x[: x.searchsorted(VANISHED / pole.decay)] if pole.decay > VANISHED else x
    powers: Powers = [np.exp((pole.rate if pole.frequency else -pole.decay) * alive)]
    ramp = pole.scale * alive
    for _ in range(1, pole.multiplicity):
        powers.append(powers[-1] * ramp)
    return powers


def step_response(pole: Pole, x: Floats) -> Powers:
    if abs(pole.rate) < 1:
        # Integration by parts would divide by a rate near zero.
        exponents = np.asarray(pole.rate * x, dtype=complex)
        return [(pole.scale * x) ** p * x * overlap(p, 0, exponents) for p in range(pole.multiplicity)]
    rate = pole.rate if pole.frequency else -pole.decay
    integrals: Powers = []
    for p, function in enumerate(impulse_response(pole, x)):
        integral = -p * pole.scale * integrals[-1] if p else np.full(len(x), -1, function.dtype)
        integral[: len(function)] += function
        integrals.append(integral / rate)
    return integrals
