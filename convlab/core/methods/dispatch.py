"""Chooses between the ways to run a system with delays and one without. Nothing here warns."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from convlab.core.fast.engines import convolve_even
from convlab.core.fast.uneven import convolve_uneven
from convlab.core.methods.delays.stream import DelayedState
from convlab.core.methods.delays.uneven import convolve_delayed_uneven
from convlab.core.methods.delays.window import convolve_delayed
from convlab.core.methods.rules import Rule
from convlab.core.methods.state import StreamState
from convlab.core.model.system import System, has_delay
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import no_overflow


def convolve(system: System, x: NDArray[Any], dt: float, rule: Rule) -> Floats:
    """The output for x[channel, sample], from rest. Raises ResultOverflow if x or it is not finite."""
    if not has_delay(system):
        return convolve_even(system, x, dt, rule)
    # The last samples have not reached the output yet, so its check does not cover them.
    return no_overflow("The output", convolve_delayed(system, no_overflow("x", x), dt, rule))


def convolve_at(system: System, x: NDArray[Any], t: Floats, rule: Rule) -> Floats:
    """The same for samples at the increasing times t."""
    if not has_delay(system):
        return convolve_uneven(system, x, t, rule)
    return no_overflow("The output", convolve_delayed_uneven(system, no_overflow("x", x), t, rule))


def start_stream(system: System, dt: float, rule: Rule) -> StreamState | DelayedState:
    return DelayedState(system, dt, rule) if has_delay(system) else StreamState(system, dt, rule)
