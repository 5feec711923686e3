"""Convolution by the weighted sum (2), which visits the whole past for every sample."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.accuracy.coarse import coarse_step, is_quiet, warn_of
from convlab.core.methods.rules import rule_named
from convlab.core.methods.sums import direct_factors, direct_outputs
from convlab.core.model.system import System, require_system
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_sum, no_overflow, one_channel, positive_number, whole_number
from convlab.core.support.limits import MAX_NAIVE_SAMPLES
from convlab.core.transfer.initial import free_response


def naive(
    system: System, x: ArrayLike, dt: float, rule: str = "linear", *, initial: ArrayLike | None = None
) -> Floats:
    """What `recursive` computes, summed directly in O(n²) operations. For comparison only.

    Parameters
    ----------
    system : System
        It may have delays. The input is zero before its first sample.
    x : array_like
        The input: one channel of at most 200,000 samples.
    dt : float
        The step between samples, in seconds.
    rule : {"linear", "quadratic", "zoh", "foh"}
        How to integrate between samples; see `recursive`.
    initial : array_like, optional
        y(0⁻), y′(0⁻) and so on, one value for each pole. Their free response is added to the output.

    Returns
    -------
    ndarray
        The output at the same times as x.

    Warns
    -----
    AccuracyWarning
        If the step is too coarse for this rule and this input; see `recursive`.

    Examples
    --------
    >>> import convlab as cl
    >>> integrator = cl.System([cl.Term()])
    >>> cl.naive(integrator, [0, 1, 2, 3], dt=1.0)
    array([0. , 0.5, 2. , 4.5])
    """
    require_system(system)
    chosen, dt = rule_named(rule), positive_number("dt", dt)
    samples = one_channel("x", x, MAX_NAIVE_SAMPLES)
    free = None if initial is None else free_response(system, initial)(np.arange(len(samples)) * dt)
    y = no_overflow("The output", direct_outputs(system, samples, dt, chosen))
    if free is not None:
        y = finite_sum("The output", y, free)
    if not is_quiet():
        warn_of(coarse_step(system, dt, chosen, samples[None], y[None], free=free))
    return y


def sample_weights(system: System, dt: float, rule: str, n: int) -> Floats:
    """The n + 1 factors c_m with y_n = Σ c_m x_m, feedthrough included, in O(n) operations."""
    n = whole_number("n", n, 0, MAX_NAIVE_SAMPLES)
    factors = direct_factors(require_system(system), positive_number("dt", dt), rule_named(rule), n)
    return no_overflow("A sample's weight", factors)
