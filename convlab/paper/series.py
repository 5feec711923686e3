"""The weighted sum (2) as a plain double loop, counted like the recursions."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.model.system import System
from convlab.core.support.checks import no_overflow, one_channel, positive_number, whole_number
from convlab.core.support.limits import MAX_NAIVE_SAMPLES
from convlab.paper.counting import Tally
from convlab.paper.methods import require_paper_system, require_rule
from convlab.paper.results import Run, Step

MAX_SUM_SAMPLES = 3_000


def _linear_weights(n: int) -> list[float]:
    """(9), and the b_n of (4c)."""
    return [1 / 2, *[1.0] * (n - 1), 1 / 2] if n else [0.0]


def _quadratic_weights(n: int) -> list[float]:
    """(15) times its factor 2/3, and the b_n of (4c)."""
    if n < 2:
        return _linear_weights(n)
    opening = [1 / 2, 5 / 6] if n % 2 else [1 / 3]  # an odd n opens with one trapezoid
    return [*opening, *[4 / 3, 2 / 3] * (n // 2 - 1), 4 / 3, 1 / 3]


_WEIGHTS = {"linear": _linear_weights, "quadratic": _quadratic_weights}


def weights(n: int, rule: str = "linear") -> list[float]:
    """List the weights b_0 … b_n with which the sum (2) gives y_n.

    Parameters
    ----------
    n : int
        The number of the output sample.
    rule : {"linear", "quadratic"}
        The trapezoid rule, or Simpson's, which opens with one trapezoid when n is odd.

    Returns
    -------
    list of float
        The n + 1 weights, oldest sample first.

    Examples
    --------
    >>> from convlab import paper
    >>> paper.weights(3)
    [0.5, 1.0, 1.0, 0.5]
    >>> [3 * b for b in paper.weights(4, "quadratic")]
    [1.0, 4.0, 2.0, 4.0, 1.0]
    """
    n = whole_number("n", n, 0, MAX_NAIVE_SAMPLES)
    return _WEIGHTS[require_rule(rule)](n)


def weighted_sum(system: System, x: ArrayLike, dt: float, rule: str = "linear") -> Run:
    """Compute the sum (2) over the whole past at every sample, and count the operations as they happen.

    Parameters
    ----------
    system : System
        The impulse response.
    x : array_like
        The input at t = 0, Δt, 2Δt, …: up to 3,000 samples.
    dt : float
        The step Δt, in seconds.
    rule : {"linear", "quadratic"}
        The trapezoid rule or Simpson's.

    Returns
    -------
    Run
        The output, and each step's operations. The sum has no state, so every P is empty.

    Examples
    --------
    >>> from convlab import System, Term, paper
    >>> run = paper.weighted_sum(System([Term(decay=1)]), [1, 1, 1, 1], dt=0.1)
    >>> run.y.round(4)
    array([0.    , 0.0952, 0.1814, 0.2594])
    >>> [step.multiplications for step in run.trace]
    [1, 2, 3, 4]
    """
    require_paper_system(system)
    dt, rule = positive_number("dt", dt), require_rule(rule)
    tally = Tally()
    samples = [tally.counted(sample) for sample in one_channel("x", x, MAX_SUM_SAMPLES).tolist()]
    w = system(no_overflow("The time", np.array([k * dt for k in range(len(samples))]))).tolist()

    # Like U and W in the recursions, Δt·b·w_k does not depend on x and is tabulated beforehand.
    # Every value that b takes has appeared by n = 5.
    scaled = {b: [dt * b * w_k for w_k in w] for n in range(6) for b in weights(n, rule)}
    for table in scaled.values():
        table[:1] = [entry + system.feedthrough for entry in table[:1]]

    trace = []
    for n in range(len(samples)):
        b = weights(n, rule)
        y = scaled[b[0]][n] * samples[0]
        for m in range(1, n + 1):
            y += scaled[b[m]][n - m] * samples[m]  # (2)
        trace.append(Step(n, (), (), float(y), *tally.take()))
    y_values = no_overflow("The output", np.array([step.y for step in trace]))
    return Run(y_values, tuple(trace), stored=len(samples) + len(w))
