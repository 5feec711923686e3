"""A whole system run through the methods, with every step traced and counted from outside them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.checks import no_overflow, one_channel, positive_number
from convlab.paper.counting import Tally
from convlab.paper.errata import misprinted, misprinted_for_odd_n, require_errata
from convlab.paper.methods import (
    MAX_SAMPLES,
    METHODS,
    at_rest,
    coefficients,
    require_paper_system,
    require_rule,
    require_small_job,
)
from convlab.paper.results import Run, Step
from convlab.paper.tables import GENERAL, Coefficients


def convolve(
    system: System, x: ArrayLike, dt: float, rule: str = "linear", *, errata: Iterable[str] = ()
) -> Run:
    """Run each term through the recursion of its own case, and count the operations as they happen.

    Parameters
    ----------
    system : System
        The impulse response, as the paper's sum of terms (3).
    x : array_like
        The input at t = 0, Δt, 2Δt, …: up to 100,000 samples, and fewer for large systems.
    dt : float
        The step Δt, in seconds.
    rule : {"linear", "quadratic"}
        The trapezoid rule or Simpson's.
    errata : list of str
        Keys from `ERRATA`, whose errors are to be put back in.

    Returns
    -------
    Run
        The output, and each step's state and operations.

    Examples
    --------
    >>> from convlab import System, Term, paper
    >>> run = paper.convolve(System([Term(decay=1)]), [1, 1, 1, 1], dt=0.1)
    >>> run.y.round(4)
    array([0.    , 0.0952, 0.1814, 0.2594])
    >>> run.trace[3].multiplications, run.trace[3].additions
    (5, 4)
    """
    terms = require_paper_system(system).terms
    dt, rule, keys = positive_number("dt", dt), require_rule(rule), require_errata(errata)
    tally = Tally()
    samples = [tally.counted(sample) for sample in one_channel("x", x, MAX_SAMPLES).tolist()]
    tables = [misprinted(coefficients(term, dt, rule), term, dt, keys) for term in terms]
    require_small_job(tables, len(samples))

    recursions = [METHODS[rule][c.case].recursion(tally.counted_tables(c), samples) for c in tables]
    output = METHODS[rule][_common_case(tables)].output
    even_tables = [*tables, _feedthrough(system, rule)]
    odd_tables = [misprinted_for_odd_n(c, keys) for c in even_tables]

    states = [at_rest(c, c.case) for c in tables]
    stored = RULES[rule].chains * (1 + sum(len(state.P) + len(state.P_bar) for state in states))
    trace = []
    for n in range(len(samples)):
        if n == 0:
            y: float = system.feedthrough * samples[0]  # The integral (1) is still empty.
        else:
            states = [next(recursion) for recursion in recursions]
            y = output(odd_tables if n % 2 else even_tables, states, samples, n)
        P = tuple(tuple(map(float, state.P)) for state in states)
        P_bar = tuple(tuple(map(float, state.P_bar)) for state in states)
        trace.append(Step(n, P, P_bar, float(y), *tally.take()))
    return Run(no_overflow("The output", np.array([step.y for step in trace])), tuple(trace), stored)


def _common_case(tables: list[Coefficients]) -> str:
    cases = {c.case for c in tables}
    return cases.pop() if len(cases) == 1 else GENERAL


def _feedthrough(system: System, rule: str) -> Coefficients:
    """A feedthrough multiplies the newest sample, so it joins the sum of the Q at no cost."""
    nothing = coefficients(Term(amplitude=0), 1.0, rule)
    return replace(nothing, Q=system.feedthrough, Q_first=system.feedthrough)
