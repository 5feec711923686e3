"""A sum of terms that can be moved along in time, and from which terms that cancel disappear.

A response that ends is a sum of delayed responses that do not: a box is a step minus a later step. In
floating point the later ones cancel the earlier ones only nearly, and what is left could grow without end.
So each weight carries a bound on its rounding error, and a weight within its bound counts as zero.
"""

import cmath
import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass

from convlab.core.model.term import Term, pole_and_weight, term_from
from convlab.core.support.checks import ResultOverflow

# The relative errors allowed for. A weight may have been through several conversions, or typed to 15 digits.
WEIGHT_ERROR = 1e-13
TIME_ERROR = 4 * sys.float_info.epsilon
POLE_ERROR = 16 * sys.float_info.epsilon


@dataclass
class _Weight:
    value: complex = 0j
    error: float = 0.0


class TermSum:
    """Re Σ weight·t^power·e^(pole·t), where t counts from the present time."""

    def __init__(self) -> None:
        self._weights: dict[complex, list[_Weight]] = {}

    def __bool__(self) -> bool:
        return bool(self._weights)

    def add(self, terms: Iterable[Term], time: float, age: float = 0.0) -> None:
        """Add terms that began `age` seconds ago. The present `time` tells how finely it was rounded."""
        for term in terms:
            pole, value = pole_and_weight(term)
            added = [_Weight() for _ in range(term.power)]
            added.append(_Weight(value, abs(value) * (WEIGHT_ERROR + TIME_ERROR * time * abs(pole))))
            if term.power:
                added[-2].error = abs(value) * term.power * TIME_ERROR * time
            weights = self._weights.setdefault(self._known(pole), [])
            weights += [_Weight() for _ in range(len(added) - len(weights))]
            for weight, more in zip(weights, _advanced(pole, added, age), strict=False):
                weight.value += more.value
                weight.error += more.error

    def advance(self, seconds: float) -> None:
        """Move the present time on."""
        self._weights = {pole: _advanced(pole, weights, seconds) for pole, weights in self._weights.items()}

    def drop_cancelled(self) -> None:
        for pole, weights in list(self._weights.items()):
            for weight in weights:
                real, imag = (x if abs(x) > weight.error else 0.0 for x in _components(weight.value))
                weight.value = complex(real, imag)
            # A weight that has decayed to zero, with its error, has not cancelled. Its pole is still there.
            while weights and weights[-1].error and not weights[-1].value:
                weights.pop()
            if not weights:
                del self._weights[pole]

    def terms(self) -> list[Term]:
        return [
            term_from(pole, power, weight.value)
            for pole, weights in self._weights.items()
            for power, weight in enumerate(weights)
            if weight.value
        ]

    def unit_terms(self) -> list[Term]:
        """For each pole that has not cancelled, its highest power of t with the weight 1."""
        return [term_from(pole, len(weights) - 1, 1 + 0j) for pole, weights in self._weights.items()]

    def _known(self, pole: complex) -> complex:
        """The pole already in the sum that this one equals but for rounding, or else the pole itself."""
        if pole in self._weights:
            return pole
        alike = (other for other in self._weights if bool(other.imag) == bool(pole.imag))
        return next((other for other in alike if abs(other - pole) <= POLE_ERROR * abs(pole)), pole)


def _components(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def _advanced(pole: complex, weights: list[_Weight], seconds: float) -> list[_Weight]:
    """The weights of f(t + seconds), by the binomial theorem."""
    if not seconds:
        return weights
    moved = [_Weight() for _ in weights]
    try:
        growth = cmath.exp(pole * seconds)
        for power, weight in enumerate(weights if growth else ()):
            for lower in range(power + 1):
                factor = growth * math.comb(power, lower) * seconds ** (power - lower)
                moved[lower].value += factor * weight.value
                moved[lower].error += abs(factor) * weight.error
    except (OverflowError, ValueError):
        raise ResultOverflow("w(t)") from None
    if not all(math.isfinite(math.hypot(*_components(weight.value), weight.error)) for weight in moved):
        raise ResultOverflow("w(t)")
    return moved
