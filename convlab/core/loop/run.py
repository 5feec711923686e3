"""`closed_loop`: steps a controller, an actuator and a plant together."""

from __future__ import annotations

import math
import reprlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.accuracy import AccuracyWarning
from convlab.core.accuracy.coarse import is_quiet, warn_of
from convlab.core.loop.coarse import LoopCheck
from convlab.core.loop.equation import StepFailure
from convlab.core.loop.stability import StabilityWatch
from convlab.core.loop.stepping import Loop
from convlab.core.methods.rules import rule_named
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_number, one_channel, positive_number
from convlab.core.support.limits import MAX_LOOP_SAMPLES


@dataclass(frozen=True, eq=False)
class LoopRun:
    """What `closed_loop` returns: one value of each signal for each sample of the reference.

    Attributes
    ----------
    t : ndarray
        The times, from 0.
    y : ndarray
        The plant's output.
    u : ndarray
        The plant's input, which is the actuator's output.

    Examples
    --------
    >>> import convlab as cl
    >>> run = cl.closed_loop(cl.System(feedthrough=3), [4, 8], dt=0.5)
    >>> run.t, run.u, run.y
    (array([0. , 0.5]), array([1., 2.]), array([3., 6.]))
    """

    t: Floats
    y: Floats
    u: Floats


def closed_loop(
    plant: System,
    r: ArrayLike,
    dt: float,
    rule: str = "linear",
    controller: System | float | None = None,
    actuator: Callable[[float], float] | None = None,
) -> LoopRun:
    """Runs a feedback loop from rest: u = actuator(controller applied to r − y), y = plant applied to u.

    The output at each sample depends on the input at that same sample. That equation is solved at every
    step, so the feedback is not delayed, and the linear and foh rules keep their order of 2.

    Parameters
    ----------
    plant : System
        The system under control. It may have a delay, and so may the controller.
    r : array_like
        Samples of the reference, which y should follow.
    dt : float
        The step between samples, in seconds.
    rule : {"linear", "quadratic", "zoh", "foh"}
        The rule for both the plant and the controller; see `recursive`.
    controller : System or float, optional
        What acts on the error r − y. A number is a plain gain, and the default is 1.
    actuator : callable, optional
        A function from one number to one number, such as a saturation. It is tried on several values
        at each step, so it must remember nothing. It may jump, like a relay. Where neither side of the
        jump balances the loop, u takes the value between them that does, as fast switching would on average.

    Returns
    -------
    LoopRun
        The times `t`, the output `y` and the plant's input `u`.

    Raises
    ------
    ValueError
        Naming the step, if its equation is singular or has no solution, if the actuator fails or returns
        anything but a finite number, or if the loop overflows.

    Warns
    -----
    AccuracyWarning
        If the rule makes the loop unstable, as the quadratic rule often does, or if the step puts y off by
        more than 5% of its peak. That is measured against the exact output, or against the same loop under
        "foh" if there is an actuator or a delay.

    Examples
    --------
    An integrator, driven at no more than one unit a second:

    >>> import numpy as np
    >>> import convlab as cl
    >>> integrator = cl.System([cl.Term()])
    >>> run = cl.closed_loop(
    ...     integrator, np.ones(201), dt=0.01, controller=5, actuator=lambda v: min(max(v, -1), 1)
    ... )
    >>> run.y[::50].round(3)
    array([0.   , 0.5  , 0.926, 0.994, 1.   ])
    """
    if not isinstance(plant, System):
        raise TypeError(f"plant must be a convlab.System, got {reprlib.repr(plant)}")
    if actuator is not None and (isinstance(actuator, System) or not callable(actuator)):
        raise TypeError(f"actuator must be a function of one number, got {reprlib.repr(actuator)}")
    controller = _as_system(controller)
    reference, dt = one_channel("r", r, MAX_LOOP_SAMPLES), positive_number("dt", dt)
    chosen, count = rule_named(rule), len(reference)
    loop = Loop(plant, controller, dt, chosen, actuator)
    watch, watching = StabilityWatch(plant, controller, dt, chosen, count), not is_quiet()
    if watching and actuator is None:
        watching = not _issue(watch.foresee())
    y, u = np.empty(count), np.empty(count)
    lowest, highest = math.inf, -math.inf  # of the actuator's input
    try:
        for begin in range(0, count, watch.window):
            part = slice(begin, begin + watch.window)
            v, u[part], y[part] = loop.advance(reference[part].tolist())
            if watching and loop.actuator:
                lowest, highest = min(lowest, *v), max(highest, *v)
                watching = not _issue(watch.observe(v, loop.actuator.output))
    except StepFailure as failure:
        raise ValueError(f"{loop.where}, {failure}") from failure.__cause__
    if watching:
        slope = (float(u.max()) - float(u.min())) / (highest - lowest) if highest > lowest else 1.0
        warn_of(
            LoopCheck(plant, controller, actuator, chosen, max(1.0, slope)).coarse_step(reference, dt, y, u)
        )
    return LoopRun(np.arange(count, dtype=float) * dt, y, u)


def _as_system(controller: object) -> System:
    if isinstance(controller, System):
        return controller
    try:
        return System(feedthrough=1.0 if controller is None else finite_number("controller", controller))
    except TypeError:
        given = reprlib.repr(controller)
        raise TypeError(f"controller must be a convlab.System or a number, got {given}") from None


def _issue(warning: AccuracyWarning | None) -> bool:
    if warning:
        warnings.warn(warning, stacklevel=3)
    return warning is not None
