"""cos(angle + F) and sin(angle + F), without rounding the sum.

A sine has the phase F = −π/2, which is a little off in floating point. Added to a tiny angle, it would
swamp it. The addition theorem keeps the two apart, and takes a quarter turn exactly.
"""

from math import cos, sin

from convlab.core.model.term import Term, pole_and_weight


def cos_of_sum(angle: float, F: float) -> float:
    cos_F, sin_F = _cos_and_sin(F)
    return cos(angle) * cos_F - sin(angle) * sin_F


def sin_of_sum(angle: float, F: float) -> float:
    cos_F, sin_F = _cos_and_sin(F)
    return sin(angle) * cos_F + cos(angle) * sin_F


def _cos_and_sin(F: float) -> tuple[float, float]:
    _, turn = pole_and_weight(Term(frequency=1.0, phase=F))
    return turn.real, turn.imag
