"""The time-independent coefficients, computed once before the first step: (12), (20), (39) and (43)."""

import cmath
import math
import reprlib
from dataclasses import dataclass

from convlab.core.checks import ResultOverflow, positive_number
from convlab.core.term import Term, pole_and_weight
from convlab.paper.results import Row

CASE_1, CASE_2, GENERAL = "Case 1", "Case 2", "General case"

# How many samples back the recursion of each rule reaches.
REACH = {"linear": 1, "quadratic": 2}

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
    """U[d][p] and V[d][p] carry power p of the old state into power d of the new one, for p ≤ d.
    W[d] and Y[d] weight the samples: W the older, Y the newer. The linear rule has no Y."""

    case: str
    rule: str
    U: tuple[Row, ...]
    V: tuple[Row, ...]
    W: Row
    W_bar: Row
    Y: Row
    Y_bar: Row
    Q: float
    # The first step is one trapezoid under either rule: P_1 = first·x_0, and y_1 uses Q_first.
    first: Row
    first_bar: Row
    Q_first: float
    # Quadratic rule: the b_0 of even n and the b_1 of odd n in (15).
    start_weights: Row
    real_pole: bool

    @property
    def recursion_equation(self) -> str:
        return EQUATIONS[self.case, self.rule][0]

    @property
    def coefficient_equation(self) -> str:
        return EQUATIONS[self.case, self.rule][1]

    @property
    def output_equation(self) -> str:
        return EQUATIONS[self.case, self.rule][2]


def require_rule(rule: object) -> str:
    if not isinstance(rule, str) or rule not in REACH:
        raise ValueError(
            f"rule must be 'linear' or 'quadratic', the paper's two rules, got {reprlib.repr(rule)}"
        )
    return rule


def case_of(term: Term) -> str:
    """Which section applies: "Case 1" if D = 0, else "Case 2" if C = E = F = 0, else "General case"."""
    if not isinstance(term, Term):
        raise TypeError(f"term must be a convlab.Term, got {reprlib.repr(term)}")
    if term.power == 0:
        return CASE_1
    return CASE_2 if term.decay == term.frequency == term.phase == 0 else GENERAL


def coefficients(term: Term, dt: float, rule: str = "linear") -> Coefficients:
    """The tables that the term's recursion runs on."""
    case, dt, rule = case_of(term), positive_number("dt", dt), require_rule(rule)
    try:
        c = _tabulate(term, dt, case, rule)
        rows = (*c.U, *c.V, c.W, c.W_bar, c.Y, c.Y_bar, c.first, c.first_bar, (c.Q, c.Q_first))
        if all(math.isfinite(value) for row in rows for value in row):
            return c
    except (OverflowError, ValueError):
        pass  # These are how ** and cmath.exp report what × reports as infinity.
    raise ResultOverflow("A coefficient of the recursion")


def _tabulate(term: Term, dt: float, case: str, rule: str) -> Coefficients:
    powers = range(term.power + 1)
    pole = complex(-term.decay, term.frequency)
    # B·e^(iF), with the core's exact quarter turns, so that a sine starts at exactly zero.
    _, start = pole_and_weight(Term(term.amplitude, frequency=1.0, phase=term.phase))

    def samples(weight: float, t: float) -> tuple[Row, Row]:
        """weight·Δt·w(t) and weight·Δt·w̄(t) for every power, from (37)."""
        values = [weight * dt * t**p * start * cmath.exp(pole * t) for p in powers]
        return tuple(value.real for value in values), tuple(value.imag for value in values)

    h = REACH[rule] * dt
    R, S, T = (
        math.exp(-term.decay * h),
        math.cos(term.frequency * h),
        math.sin(term.frequency * h),
    )  # (6), (18)
    pascal = [[math.comb(d, p) * h ** (d - p) for p in range(d + 1)] for d in powers]
    w_0 = start.real if term.power == 0 else 0.0  # (4d)
    linear = rule == "linear"
    W, W_bar = samples(1, dt) if linear else samples(2 / 3, 2 * dt)
    Y, Y_bar = ((), ()) if linear else samples(4 / 3, dt)
    first, first_bar = samples(1 / 2, dt)
    return Coefficients(
        case=case,
        rule=rule,
        U=tuple(tuple(entry * R * S for entry in row) for row in pascal),
        V=tuple(tuple(entry * R * T for entry in row) for row in pascal),
        W=W,
        W_bar=W_bar,
        Y=Y,
        Y_bar=Y_bar,
        Q=dt * w_0 / (2 if linear else 3),
        first=first,
        first_bar=first_bar,
        Q_first=dt * w_0 / 2,
        start_weights=() if linear else (0.5, 1.25),
        real_pole=term.frequency == 0,
    )
