"""The recursion as a digital filter. These functions need NumPy alone, and are quick enough to draw by."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.discrete.delayed import delayed_response
from convlab.core.discrete.recursion import DigitalFilter
from convlab.core.discrete.zeros import reliable_zeros
from convlab.core.methods.rules import rule_named
from convlab.core.model.system import System, has_delay, require_no_delay, require_system, segments_of
from convlab.core.support.arrays import Complexes
from convlab.core.support.checks import finite_array, positive_number


def rule_response(system: System, dt: float, rule_name: str, omega: ArrayLike) -> Complexes:
    """The recursion's frequency response H(e^(iωΔt)), in the shape of omega. At a pole it is infinite."""
    frequencies = finite_array("omega", omega)
    if has_delay(require_system(system)):
        response = delayed_response(
            system, positive_number("dt", dt), rule_named(rule_name), frequencies.ravel()
        )
    else:
        response = DigitalFilter(system, dt, rule_name).response(frequencies.ravel())
    return np.where(np.isfinite(response), response, np.inf).reshape(frequencies.shape)


def rule_poles(system: System, dt: float, rule_name: str) -> Complexes:
    """e^(λΔt) for each λ in `system.poles`, in that order, and then any mirror poles in the same order.

    A delay also puts a pole at z = 0 for each of its steps. Those are left out.
    """
    return DigitalFilter(segments_of(system)[-1].system, dt, rule_name).poles


def rule_zeros(system: System, dt: float, rule_name: str) -> Complexes:
    """The recursion's zeros in z, less any that rounding leaves undecided."""
    require_no_delay(system, "a short list of zeros", "take the zeros of each of system.parts")
    return reliable_zeros(system, dt, rule_name)
