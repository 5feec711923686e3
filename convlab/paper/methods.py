"""The index of the paper's six methods, by case and rule, and the checks that they share."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from convlab.core.model.system import System, require_no_delay
from convlab.core.model.term import Term
from convlab.core.support.checks import ResultOverflow, positive_number
from convlab.paper import case1, case2, general
from convlab.paper.results import State
from convlab.paper.tables import CASE_1, CASE_2, GENERAL, Coefficients, case_of

MAX_SAMPLES = 100_000
# Samples times the entries of every term's table U. Time and memory are proportional to it.
MAX_WORK = 1_500_000


class Method(NamedTuple):
    coefficients: Callable[[Term, float], Coefficients]
    recursion: Callable[[Coefficients, Sequence[float]], Iterator[State]]
    output: Callable[[Sequence[Coefficients], Sequence[State], Sequence[float], int], float]


CASES = {CASE_1: case1, CASE_2: case2, GENERAL: general}
METHODS = {
    "linear": {
        case: Method(file.linear_coefficients, file.linear_recursion, file.linear_output)
        for case, file in CASES.items()
    },
    "quadratic": {
        case: Method(file.quadratic_coefficients, file.quadratic_recursion, file.quadratic_output)
        for case, file in CASES.items()
    },
}


def coefficients(term: Term, dt: float, rule: str = "linear") -> Coefficients:
    """Compute the time-independent coefficients of a term's own case: (12), (20), (39) and their like.

    Parameters
    ----------
    term : Term
        One term of the impulse response.
    dt : float
        The step Δt, in seconds.
    rule : {"linear", "quadratic"}
        The trapezoid rule or Simpson's.

    Returns
    -------
    Coefficients
        The tables that the term's recursion runs on.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(decay=1), dt=0.1)
    >>> print(f"U = {c.U[0][0]:.4f}, W = {c.W[0]:.4f}, Q = {c.Q}")
    U = 0.9048, W = 0.0905, Q = 0.05
    """
    case, dt, rule = case_of(term), positive_number("dt", dt), require_rule(rule)
    try:
        c = METHODS[rule][case].coefficients(term, dt)
        rows = (*c.U, *c.V, c.W, c.W_bar, c.Y, c.Y_bar, c.first, c.first_bar, (c.Q, c.Q_first))
        if all(math.isfinite(value) for row in rows for value in row):
            return c
    except (OverflowError, ValueError):
        pass  # These are how **, exp and cos report what × reports as infinity.
    raise ResultOverflow("A coefficient of the recursion")


def at_rest(c: Coefficients, case: str) -> State:
    zeros = (0.0,) * len(c.U)
    return State(zeros, () if case == CASE_2 else zeros)


def require_rule(rule: object) -> str:
    if not isinstance(rule, str) or rule not in METHODS:
        raise ValueError(
            f"rule must be 'linear' or 'quadratic', the paper's two rules, got {reprlib.repr(rule)}"
        )
    return rule


def require_paper_system(system: System) -> System:
    return require_no_delay(
        system, "the paper's method", "use convlab.recursive or convlab.naive, or pass each of system.parts"
    )


def require_small_job(tables: Sequence[Coefficients], samples: int) -> None:
    entries = sum(len(row) for c in tables for row in c.U)
    if samples * entries > MAX_WORK:
        raise ValueError(
            f"x has {samples:,} samples; for this system the limit of the paper's loops is "
            f"{MAX_WORK // entries:,}. convlab.recursive takes long signals."
        )
