"""A system's frequency response, and that of its recursion, up to the Nyquist frequency."""

import math
from dataclasses import dataclass

import numpy as np

from convlab.core.discrete import rule_response
from convlab.core.model.system import System
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import ResultOverflow

POINTS = 300
# Each resonance gets points of its own, at these multiples of its width from its centre.
_AROUND_A_PEAK = np.array([-8, -4, -2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 4, 8])
# An undamped peak is endless, so it is drawn as if it had this width against its frequency.
_NARROWEST_PEAK = 1e-4
_HALF_TURN = 0.95 * math.pi
_FEWEST_DECADES, _MOST_DECADES = 2, 8


@dataclass(frozen=True, eq=False)
class Responses:
    omega: Floats
    true: Complexes
    ruled: Complexes

    def phases(self) -> tuple[Floats, Floats]:
        """In degrees, without jumps of a whole turn, and starting together."""
        true, ruled = _phase(self.true), _phase(self.ruled)
        return true, ruled + 360 * round((true[0] - ruled[0]) / 360)


def _phase(values: Complexes) -> Floats:
    steps, sizes = np.diff(np.unwrap(np.angle(values))), np.abs(values)
    # At a root on the axis the phase turns by half: down at a pole and up at a zero, as with any damping.
    at_a_pole = sizes[:-1] > np.append(0, sizes[:-2])
    steps -= math.tau * (at_a_pole & (steps > _HALF_TURN)) - math.tau * (~at_a_pole & (steps < -_HALF_TURN))
    phase: Floats = np.degrees(np.angle(values[0]) + np.append(0, np.cumsum(steps)))
    return phase


def band(system: System, dt: float) -> tuple[float, float]:
    """From a decade below the slowest pole to the Nyquist frequency, π/Δt."""
    nyquist, rates = math.pi / dt, np.abs(system.poles)
    slowest = float(rates[rates > 0].min(initial=nyquist / 10))
    return min(max(slowest / 10, nyquist / 10**_MOST_DECADES), nyquist / 10**_FEWEST_DECADES), nyquist


def responses(system: System, dt: float, rule: str, window: tuple[float, float]) -> Responses:
    low, high = window
    poles = np.unique(system.poles[system.poles.imag >= 0])
    # A pole shows at its frequency or its alias's, and its mirror image as far below the Nyquist frequency.
    folded = np.abs(np.angle(np.exp(1j * poles.imag * dt))) / dt
    centres = np.concatenate([poles.imag, folded, math.pi / dt - folded])[:, None]
    widths = np.maximum(np.tile(np.abs(poles.real), 3)[:, None], _NARROWEST_PEAK * centres)
    peaks = (centres + widths * (_AROUND_A_PEAK + 0.01)).ravel()
    # The band's very end is left out, since a mirror pole can lie exactly there.
    omega = np.union1d(
        np.geomspace(low, high * (1 - 1e-4), POINTS), peaks[(peaks > low) & (peaks < high * (1 - 1e-4))]
    )
    true, ruled = system.frequency_response(omega), rule_response(system, dt, rule, omega)
    finite = np.isfinite(true) & np.isfinite(ruled)
    if not finite.any():
        raise ResultOverflow("The frequency response")
    return Responses(omega[finite], true[finite], ruled[finite])
