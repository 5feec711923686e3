"""The record that carries a term's time-independent coefficients from its case to its recursion."""

from __future__ import annotations

import reprlib
from dataclasses import dataclass

from convlab.core.model.term import Term
from convlab.paper.results import Row

CASE_1, CASE_2, GENERAL = "Case 1", "Case 2", "General case"

# The equations of the recursion, of its coefficients and of the output.
EQUATIONS = {
    (CASE_1, "linear"): ("(13)", "(12)", "(14)"),
    (CASE_1, "quadratic"): ("(21)", "(20)", "(22)"),
    (CASE_2, "linear"): ("(30)", "(30)", "(31)"),
    (CASE_2, "quadratic"): ("(34)", "(34)", "(35)"),
    (GENERAL, "linear"): ("(40)", "(39)", "(41)"),
    (GENERAL, "quadratic"): ("(42)", "(43)", "(44)"),
}


@dataclass(frozen=True)
class Coefficients:
    """One term's coefficients, as `coefficients` returns them, indexed by the power d = 0…D.

    Attributes
    ----------
    case, rule : str
        Which of the six recursions they are for.
    U, V : tuple of tuple of float
        ``U[d][p]`` and ``V[d][p]`` carry power p ≤ d of the old state into power d of the new one.
    W, W_bar : tuple of float
        The weights, in P and P̄, of x_(n−1) under the linear rule and of x_(n−2) under the quadratic.
    Y, Y_bar : tuple of float
        The weights of x_(n−1) under the quadratic rule; empty under the linear.
    Q : float
        The weight of x_n in y_n.
    first, first_bar : tuple of float
        The weights of x_0 in P_1 and P̄_1. The first step is one trapezoid under either rule.
    Q_first : float
        The weight of x_1 in y_1.
    start_weights : tuple of float
        Under the quadratic rule, the extra factors of x_0 in P_2 and of x_1 in P_3, from (15).
    real_pole : bool
        Whether E = 0, so that V is zero.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> c = paper.coefficients(Term(power=2), dt=0.5)
    >>> c.case, c.U[2], c.W
    ('Case 2', (0.25, 1.0, 1.0), (0.5, 0.25, 0.125))
    """

    case: str
    rule: str
    U: tuple[Row, ...]
    V: tuple[Row, ...]
    W: Row
    W_bar: Row
    Y: Row
    Y_bar: Row
    Q: float
    first: Row
    first_bar: Row
    Q_first: float
    start_weights: Row
    real_pole: bool

    @property
    def recursion_equation(self) -> str:
        """The paper's number for the recursion.

        Returns
        -------
        str

        Examples
        --------
        >>> from convlab import Term, paper
        >>> paper.coefficients(Term(decay=1), dt=0.1).recursion_equation
        '(13)'
        """
        return EQUATIONS[self.case, self.rule][0]

    @property
    def coefficient_equation(self) -> str:
        """The paper's number for these coefficients.

        Returns
        -------
        str

        Examples
        --------
        >>> from convlab import Term, paper
        >>> paper.coefficients(Term(decay=1), dt=0.1).coefficient_equation
        '(12)'
        """
        return EQUATIONS[self.case, self.rule][1]

    @property
    def output_equation(self) -> str:
        """The paper's number for the output.

        Returns
        -------
        str

        Examples
        --------
        >>> from convlab import Term, paper
        >>> paper.coefficients(Term(decay=1), dt=0.1).output_equation
        '(14)'
        """
        return EQUATIONS[self.case, self.rule][2]


def case_of(term: Term) -> str:
    """Name the section of the paper that covers a term.

    Parameters
    ----------
    term : Term
        B·exp(−Ct)·t^D·cos(Et + F).

    Returns
    -------
    str
        "Case 1" if D = 0, else "Case 2" if C = E = F = 0, else "General case".

    Examples
    --------
    >>> from convlab import Term, paper
    >>> paper.case_of(Term(decay=1, frequency=3)), paper.case_of(Term(power=2))
    ('Case 1', 'Case 2')
    """
    if not isinstance(term, Term):
        raise TypeError(f"term must be a convlab.Term, got {reprlib.repr(term)}")
    if term.power == 0:
        return CASE_1
    return CASE_2 if term.decay == term.frequency == term.phase == 0 else GENERAL


def tabulated(
    term: Term,
    rule: str,
    *,
    U: float | list[list[float]],
    Q: float,
    V: float | list[list[float]] | None = None,
    Q_first: float | None = None,
    start_weights: Row = (),
    **weights: float | list[float],
) -> Coefficients:
    """Give every case the same shape: a lone number is for the power 0, and what Case 2 lacks is zero."""
    rows = {name: _row(value) for name, value in weights.items()}
    rows.setdefault("Y", ())
    for name in ("W", "Y", "first"):
        rows.setdefault(f"{name}_bar", _zeros(rows[name]))
    return Coefficients(
        case=case_of(term),
        rule=rule,
        U=_table(U),
        V=tuple(map(_zeros, _table(U))) if V is None else _table(V),
        Q=Q,
        Q_first=Q if Q_first is None else Q_first,
        start_weights=start_weights,
        real_pole=term.frequency == 0,
        **rows,
    )


def _row(value: float | list[float]) -> Row:
    return tuple(value) if isinstance(value, list) else (value,)


def _table(value: float | list[list[float]]) -> tuple[Row, ...]:
    return tuple(map(tuple, value)) if isinstance(value, list) else ((value,),)


def _zeros(row: Row) -> Row:
    return (0.0,) * len(row)
