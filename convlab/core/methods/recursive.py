"""Recursive convolution of a whole signal."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.accuracy.coarse import coarse_step, is_quiet, warn_of
from convlab.core.methods.dispatch import convolve, convolve_at
from convlab.core.methods.rules import RULES, Rule, rule_named
from convlab.core.methods.stream import Convolver
from convlab.core.model.system import System, require_system
from convlab.core.support import checks
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow
from convlab.core.transfer.initial import free_response

# Convolver can be imported from here too.
__all__ = ["Convolver", "recursive"]


def recursive(
    system: System,
    x: ArrayLike,
    dt: float | None = None,
    rule: str = "linear",
    *,
    t: ArrayLike | None = None,
    axis: int = -1,
    initial: ArrayLike | None = None,
) -> Floats:
    """The system's output for a sampled input, with a fixed amount of work for each sample.

    Parameters
    ----------
    system : System
        It may have delays, which need not be whole steps. The input is zero before its first sample.
    x : array_like
        The input samples. There may be many channels; see `axis`.
    dt : float, optional
        The step between samples, in seconds. Give either this or `t`.
    rule : {"linear", "quadratic", "zoh", "foh"}
        How to integrate between samples. "linear" (order 2) and "quadratic" (order 4, or 3 on odd
        samples) are the paper's rules: they interpolate the product x·w, and need a step that is short
        against every pole. "zoh" (order 1) and "foh" (order 2) interpolate x alone, by steps and by
        lines, and take any step.
    t : array_like, optional
        Increasing sample times, which need not be even. Only for "zoh" and "foh".
    axis : int
        The axis of x along which time runs.
    initial : array_like, optional
        y(0⁻), y′(0⁻) and so on, one value for each pole. Their free response is added to the output.
        Without them the system starts at rest, and the first output is its feedthrough alone.

    Returns
    -------
    ndarray
        The output at the same times, in the shape of x.

    Warns
    -----
    AccuracyWarning
        If one of the paper's rules puts the output more than 5% of its peak away from what "foh" gives.

    See Also
    --------
    Convolver : The same for a signal that arrives in chunks, or one sample at a time.
    exact : The true output for a signal in closed form.

    Examples
    --------
    A unit step through 1/(s + 1), whose true output is 1 − exp(−t):

    >>> import numpy as np
    >>> import convlab as cl
    >>> lag = cl.System([cl.Term(amplitude=1, decay=1)])
    >>> cl.recursive(lag, np.ones(4), dt=0.1).round(4)
    array([0.    , 0.0952, 0.1814, 0.2594])
    >>> cl.recursive(lag, np.ones(3), t=[0, 0.1, 5], rule="foh").round(4)
    array([0.    , 0.0952, 0.9933])

    With no input, from y(0⁻) = 2:

    >>> cl.recursive(lag, np.zeros(3), dt=1.0, initial=[2]).round(4)
    array([2.    , 0.7358, 0.2707])
    """
    require_system(system)
    chosen, samples = rule_named(rule), checks.real_array("x", x)
    if samples.ndim == 0:
        raise ValueError(f"x must be a sequence of samples, got the single number {samples}")
    axis = checks.whole_number("axis", axis, -samples.ndim, samples.ndim - 1)
    if (dt is None) == (t is None):
        raise TypeError("give either dt, the step between samples, or t, their times")
    if isinstance(dt, (list, tuple, np.ndarray)) and np.ndim(dt):
        raise TypeError("dt must be one number, got a sequence; pass sample times as t=")
    along = samples.swapaxes(axis, -1)
    *others, count = along.shape
    channels = along.reshape(math.prod(others), count)
    from_initial = None if initial is None else free_response(system, initial)
    times = None if t is None else _sample_times(t, count, chosen)
    step = checks.positive_number("dt", dt) if times is None else 0.0
    try:
        y = (
            convolve(system, channels, step, chosen)
            if times is None
            else convolve_at(system, channels, times, chosen)
        )
    except ResultOverflow:
        checks.require_finite("x", samples)
        raise
    free = None
    if from_initial is not None:
        free = from_initial(np.arange(count) * step if times is None else times - times[:1])
        y = checks.finite_sum("The output", y, free)
    if times is None and not is_quiet():
        warn_of(coarse_step(system, step, chosen, channels, y, free=free))
    return y.reshape(along.shape).swapaxes(axis, -1)


def _sample_times(t: ArrayLike, count: int, rule: Rule) -> Floats:
    if not rule.takes_uneven_steps:
        names = " or ".join(repr(name) for name, other in RULES.items() if other.takes_uneven_steps)
        raise ValueError(f"sample times t need rule {names}; the {rule.name} rule needs an even step dt")
    times = checks.finite_array("t", t)
    if times.shape != (count,):
        raise ValueError(f"t must hold one time for each of the {count} samples, got shape {times.shape}")
    checks.require_increasing("t", times)
    return times
