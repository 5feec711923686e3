"""The inside of the paper's recursions, step by step."""

import numpy as np

from convlab import paper
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Complexes, Floats


def state_history(term: Term, x: Floats, dt: float, rule: str = "linear") -> Complexes:
    """P + iP̄, indexed [sample, power]."""
    trace = paper.convolve(System([term]), x, dt, rule).trace
    return np.array([np.array(step.P[0]) + 1j * np.array(step.P_bar[0] or 0.0) for step in trace])


def past_shares(term: Term, x: Floats, dt: float, n: int) -> Floats:
    """The n summands Δt·b_m·x_m·w_(n−m) of P_n, under the linear rule."""
    shares: Floats = dt * np.array(paper.weights(n)[:-1]) * x[:n] * System([term])(np.arange(n, 0, -1) * dt)
    return shares


def aged(term: Term, dt: float, state: complex) -> complex:
    """A Case 1 state one step later, before the new sample pushes it."""
    c = paper.coefficients(term, dt)
    return state * complex(c.U[0][0], c.V[0][0])
