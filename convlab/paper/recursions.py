"""The six recursions by name: each checks its input, runs its case's loop and lists the states."""

from __future__ import annotations

import math
import reprlib
from itertools import chain, islice

from numpy.typing import ArrayLike

from convlab.core.support.checks import ResultOverflow, one_channel
from convlab.paper.methods import MAX_SAMPLES, METHODS, at_rest, require_small_job
from convlab.paper.results import State
from convlab.paper.tables import CASE_1, CASE_2, GENERAL, Coefficients


def case1_linear(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (13), for a single pole under the linear rule.

    The loop itself is ``convlab.paper.case1.linear_recursion``.

    Parameters
    ----------
    c : Coefficients
        The linear rule's coefficients for a Case 1 term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P and P̄ at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(decay=1), 0.1, "linear")
    >>> [round(state.P[0], 4) for state in paper.case1_linear(c, [1, 1, 1, 1])]
    [0.0, 0.0452, 0.1314, 0.2094]
    """
    return _states(CASE_1, "linear", c, x)


def case1_quadratic(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (21), for a single pole under the quadratic rule.

    The loop itself is ``convlab.paper.case1.quadratic_recursion``.

    Parameters
    ----------
    c : Coefficients
        The quadratic rule's coefficients for a Case 1 term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P and P̄ at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(decay=1), 0.1, "quadratic")
    >>> [round(state.P[0], 4) for state in paper.case1_quadratic(c, [1, 1, 1, 1])]
    [0.0, 0.0452, 0.1479, 0.2259]
    """
    return _states(CASE_1, "quadratic", c, x)


def case2_linear(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (30), for repeated integration under the linear rule.

    The loop itself is ``convlab.paper.case2.linear_recursion``.

    Parameters
    ----------
    c : Coefficients
        The linear rule's coefficients for a Case 2 term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P, by power, at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(power=1), 0.1, "linear")
    >>> [round(state.P[1], 4) for state in paper.case2_linear(c, [1, 1, 1, 1])]
    [0.0, 0.005, 0.02, 0.045]
    """
    return _states(CASE_2, "linear", c, x)


def case2_quadratic(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (34), for repeated integration under the quadratic rule.

    The loop itself is ``convlab.paper.case2.quadratic_recursion``.

    Parameters
    ----------
    c : Coefficients
        The quadratic rule's coefficients for a Case 2 term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P, by power, at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(power=1), 0.1, "quadratic")
    >>> [round(state.P[1], 4) for state in paper.case2_quadratic(c, [1, 1, 1, 1])]
    [0.0, 0.005, 0.02, 0.045]
    """
    return _states(CASE_2, "quadratic", c, x)


def general_linear(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (40), for any term under the linear rule.

    The loop itself is ``convlab.paper.general.linear_recursion``.

    Parameters
    ----------
    c : Coefficients
        The linear rule's coefficients for any term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P and P̄, by power, at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(decay=1, power=1), 0.1, "linear")
    >>> [round(state.P[1], 4) for state in paper.general_linear(c, [1, 1, 1, 1])]
    [0.0, 0.0045, 0.0172, 0.0365]
    """
    return _states(GENERAL, "linear", c, x)


def general_quadratic(c: Coefficients, x: ArrayLike) -> list[State]:
    """Run recursion (42), for any term under the quadratic rule.

    The loop itself is ``convlab.paper.general.quadratic_recursion``.

    Parameters
    ----------
    c : Coefficients
        The quadratic rule's coefficients for any term.
    x : array_like
        The input at t = 0, Δt, 2Δt, ….

    Returns
    -------
    list of State
        P and P̄, by power, at each sample, starting from rest.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(decay=1, power=1), 0.1, "quadratic")
    >>> [round(state.P[1], 4) for state in paper.general_quadratic(c, [1, 1, 1, 1])]
    [0.0, 0.0045, 0.0175, 0.0368]
    """
    return _states(GENERAL, "quadratic", c, x)


def _states(case: str, rule: str, c: Coefficients, x: ArrayLike) -> list[State]:
    if not isinstance(c, Coefficients):
        raise TypeError(f"c must come from coefficients(term, dt, rule), got {reprlib.repr(c)}")
    if c.rule != rule or case not in (c.case, GENERAL):
        raise ValueError(f"c must be for {case}, {rule} rule, got {c.case}, {c.rule} rule")
    samples = one_channel("x", x, MAX_SAMPLES).tolist()
    require_small_job([c], len(samples))
    states = list(islice(chain([at_rest(c, case)], METHODS[rule][case].recursion(c, samples)), len(samples)))
    if not all(math.isfinite(value) for state in states for value in chain(*state)):
        raise ResultOverflow("The state P")
    return states
