"""The output of a whole system, (14), (22), (31), (35), (41) and (44), with a trace of every step."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.checks import no_overflow, one_channel, positive_number
from convlab.core.system import System, require_system
from convlab.paper.counting import Tally
from convlab.paper.errata import misprinted, require_errata
from convlab.paper.loops import LOOPS, MAX_SAMPLES, at_rest, require_small_job
from convlab.paper.results import Run, Step
from convlab.paper.tables import REACH, Coefficients, coefficients, require_rule


def convolve(
    system: System, x: ArrayLike, dt: float, rule: str = "linear", *, errata: Iterable[str] = ()
) -> Run:
    """Runs each term through the recursion of its own case, and counts the operations as they happen.

    `errata` lists keys of ERRATA to switch on. The limit is 100,000 samples, and fewer for large systems.
    """
    terms = require_system(system).terms
    dt, rule, keys = positive_number("dt", dt), require_rule(rule), require_errata(errata)
    tally = Tally()
    samples = [tally.counted(sample) for sample in one_channel("x", x, MAX_SAMPLES).tolist()]
    tables = [misprinted(coefficients(term, dt, rule), term, dt, keys) for term in terms]
    require_small_job(tables, len(samples))

    # The feedthrough multiplies the newest sample just as Q does, so it joins Q at no cost.
    Q = system.feedthrough + sum(c.Q for c in tables)
    Q_first = system.feedthrough + sum(c.Q_first for c in tables)
    Q_odd = Q_first if "odd-end-weight" in keys else Q

    loops = [LOOPS[c.case, rule](_counted(c, tally), samples) for c in tables]
    states = [at_rest(c, c.case) for c in tables]
    stored = REACH[rule] * (1 + sum(len(state.P) + len(state.P_bar) for state in states))
    trace = []
    for n, x_n in enumerate(samples):
        if n == 0:
            y = system.feedthrough * x_n  # The integral (1) is still empty.
        else:
            states = [next(loop) for loop in loops]
            y = tally.counted(0.0)  # Section 3 also pays one addition for every term, the first included.
            for state in states:
                y += state.P[-1]
            y += x_n * (Q_first if n == 1 else Q_odd if n % 2 else Q)
        P = tuple(tuple(map(float, state.P)) for state in states)
        P_bar = tuple(tuple(map(float, state.P_bar)) for state in states)
        trace.append(Step(n, P, P_bar, float(y), *tally.take()))
    return Run(no_overflow("The output", np.array([step.y for step in trace])), tuple(trace), stored)


def _counted(c: Coefficients, tally: Tally) -> Coefficients:
    """U and V meet the state at rest, which no sample has touched yet, so they must count for themselves."""
    U, V = (tuple(tuple(map(tally.counted, row)) for row in table) for table in (c.U, c.V))
    return replace(c, U=U, V=V)
