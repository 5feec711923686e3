"""A model's poles and form in a record's own units, and the calculus of the functions (scale·x)^p e^(λx).

Each pole owns consecutive columns: a cosine and, for a pair, a sine for each power p in turn.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from convlab.core.support.arrays import Floats

# How far `parted` moves the outermost poles, in units of their scale.
PARTING = 0.2
# Two cycles in the record tell a frequency from its neighbour or from zero. A baseline may wander with ten.
RESOLVED, WANDER = 4 * np.pi, 20 * np.pi


class Pole(NamedTuple):
    """A real pole, or a conjugate pair if the frequency is not 0. Rates are per record."""

    decay: float
    frequency: float = 0.0
    multiplicity: int = 1

    @property
    def rate(self) -> complex:
        return complex(-self.decay, self.frequency)

    @property
    def width(self) -> int:
        """Columns for each power of x; also the number of its rates that are free."""
        return 2 if self.frequency else 1

    @property
    def order(self) -> int:
        return self.width * self.multiplicity

    @property
    def swings(self) -> bool:
        """Whether it makes at least half a cycle before it fades or the record ends."""
        return self.frequency > np.pi * self.scale

    @property
    def scale(self) -> float:
        """How far the pole must move for its term to change shape."""
        return abs(self.decay) + 1


Poles = tuple[Pole, ...]


class Form(NamedTuple):
    """Everything about a model but its poles and amplitudes."""

    # When the input reaches the system, counted from the first sample, and whether that time is fitted.
    start: float = 0.0
    delayed: bool = False
    # Poles less zeros: 0 passes part of the input straight through, and 2 or more makes w(0) = 0.
    relative_degree: int = 1
    # The degree of the drift's polynomial, and the frequencies of the sinusoids that interfere.
    drift: int = 0
    tones: tuple[float, ...] = ()
    # For a sampled input: how it runs between samples, the level that it is measured from, and whether
    # the system was already in motion, so that there is a free response.
    rule: str = "foh"
    rest: float = 0.0
    moving: bool = False


def order_of(poles: Sequence[Pole]) -> int:
    return sum(pole.order for pole in poles)


def column_spans(poles: Poles, start: int = 0) -> Iterator[slice]:
    for pole in poles:
        yield slice(start, start + pole.order)
        start += pole.order


def raised(poles: Poles) -> Poles:
    """The poles with one more power each, which spans the derivatives by their rates."""
    return tuple(pole._replace(multiplicity=pole.multiplicity + 1) for pole in poles)


def parted(pole: Pole) -> Poles:
    """A repeated pole as that many simple ones, whose decays are spread about its own."""
    shifts = PARTING * pole.scale * np.linspace(-1, 1, pole.multiplicity)
    return tuple(Pole(pole.decay + float(shift), pole.frequency) for shift in shifts)


def differentiation(poles: Poles) -> Floats:
    """The matrix that takes the amplitudes of w to those of dw/dx."""
    matrix = np.zeros((order_of(poles),) * 2)
    for pole, span in zip(poles, column_spans(poles), strict=True):
        turn = np.array([[-pole.decay, pole.frequency], [-pole.frequency, -pole.decay]])
        for power, first in enumerate(range(span.start, span.stop, pole.width)):
            own = slice(first, first + pole.width)
            matrix[own, own] = turn[: pole.width, : pole.width]
            if power:
                matrix[first - pole.width : first, own] = power * pole.scale * np.eye(pole.width)
    return matrix


def initial_derivatives(poles: Poles, count: int) -> Floats:
    """The rows that take amplitudes to w(0), w′(0) and so on."""
    rows, derivative = np.zeros((count, order_of(poles))), differentiation(poles)
    rows[:1, [span.start for span in column_spans(poles)]] = 1
    for index in range(1, count):
        rows[index] = rows[index - 1] @ derivative
    return rows


def areas(poles: Poles) -> Floats:
    """The row that takes amplitudes to the integral of w, which is the static gain."""
    return np.asarray(-np.linalg.solve(differentiation(poles).T, initial_derivatives(poles, 1)[0]))
