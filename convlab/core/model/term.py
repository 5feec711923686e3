"""One term of an impulse response, the paper's (3b)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from convlab.core.model.precise import Precise, context
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_number, whole_number
from convlab.core.support.limits import MAX_POWER


@dataclass(frozen=True)
class Term:
    """One term B·exp(−Ct)·t^D·cos(Et + F) of an impulse response, with poles at −C ± iE.

    Parameters
    ----------
    amplitude : float
        B.
    decay : float
        C, in 1/s; negative for growth.
    power : int
        D, from 0 to 23. The pole's multiplicity is one more than its highest power.
    frequency : float
        E, in rad/s.
    phase : float
        F, in radians; −π/2 makes a sine.

    Examples
    --------
    >>> Term(2, decay=3, power=1)
    Term(amplitude=2.0, decay=3.0, power=1, frequency=0.0, phase=0.0)
    """

    amplitude: float = 1.0
    decay: float = 0.0
    power: int = 0
    frequency: float = 0.0
    phase: float = 0.0

    def __post_init__(self) -> None:
        for name in ("amplitude", "decay", "frequency", "phase"):
            object.__setattr__(self, name, finite_number(name, getattr(self, name)))
        object.__setattr__(self, "power", whole_number("power", self.power, 0, MAX_POWER))


def pole_and_weight(term: Term) -> tuple[complex, complex]:
    """(λ, c) with term(t) = Re c·t^D·e^(λt), where Im λ ≥ 0 and c is real if λ is."""
    quarter_turns = term.phase / (math.pi / 2)
    # cos(π/2) is 6e-17 in floating point, which would spoil a sine over a very short time.
    if abs(quarter_turns) <= 4 and quarter_turns.is_integer():
        turn = (1 + 0j, 1j, -1 + 0j, -1j)[int(quarter_turns) % 4]
    else:
        turn = complex(math.cos(term.phase), math.sin(term.phase))
    if term.frequency == 0:
        turn = complex(turn.real)
    elif term.frequency < 0:
        turn = turn.conjugate()
    return complex(0.0 - term.decay, abs(term.frequency)), term.amplitude * turn


def term_from(pole: Precise, power: int, weight: Precise) -> Term:
    """Re weight·t^power·e^(pole·t). The amplitude carries the sign, and a sine has the phase −π/2."""
    sign = -1 if weight.real < 0 or (not weight.real and weight.imag > 0) else 1
    phase = float(context().arg(sign * weight))
    return Term(float(sign * abs(weight)), 0.0 - float(pole.real), power, float(pole.imag), phase)


def sample_term(term: Term, t: Floats) -> Floats:
    """The term at times t ≥ 0."""
    pole, weight = pole_and_weight(term)
    growth = np.exp(pole * t) if pole.imag else np.exp(pole.real * t)
    values: Floats = (weight * growth).real * t**term.power
    return values
