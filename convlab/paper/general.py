"""Section 2.3, the general case: w = B·exp(−Ct)·t^D·cos(Et + F).

P[d] is the paper's P^(d), for each power d = 0…D. The text we worked from garbles (39) to (43), so they stand
here as (36) and (37) give them. A unit step into t·exp(−t):

>>> c, x = linear_coefficients(Term(decay=1, power=1), dt=0.1), [1, 1, 1, 1]
>>> for n, state in enumerate(linear_recursion(c, x), start=1):
...     print(f"y_{n} = {linear_output([c], [state], x, n):.4f}")
y_1 = 0.0045
y_2 = 0.0172
y_3 = 0.0365
"""

from collections.abc import Iterator, Sequence
from math import comb, cos, exp, sin

from convlab.core.model.term import Term
from convlab.paper.angles import cos_of_sum, sin_of_sum
from convlab.paper.results import State
from convlab.paper.tables import Coefficients, tabulated


def w(term: Term, p: int, t: float) -> float:
    B, C, E, F = term.amplitude, term.decay, term.frequency, term.phase
    return B * t**p * exp(-C * t) * cos_of_sum(E * t, F)  # (37a)


def w_bar(term: Term, p: int, t: float) -> float:
    B, C, E, F = term.amplitude, term.decay, term.frequency, term.phase
    return B * t**p * exp(-C * t) * sin_of_sum(E * t, F)  # (37b)


# a. The linear rule


def linear_coefficients(term: Term, dt: float) -> Coefficients:
    C, D, E = term.decay, term.power, term.frequency
    R, S, T = exp(-C * dt), cos(E * dt), sin(E * dt)  # (6)
    w_0 = w(term, 0, 0) if D == 0 else 0.0  # (4d)
    powers = range(D + 1)
    return tabulated(
        term,
        "linear",
        U=[[comb(d, p) * dt ** (d - p) * R * S for p in range(d + 1)] for d in powers],  # (39a)
        V=[[comb(d, p) * dt ** (d - p) * R * T for p in range(d + 1)] for d in powers],  # (39b)
        W=[dt * w(term, d, dt) for d in powers],  # (39c)
        W_bar=[dt * w_bar(term, d, dt) for d in powers],  # (39d)
        Q=dt / 2 * w_0,  # (39e)
        # The start: x_0 has half weight, (9).
        first=[dt / 2 * w(term, d, dt) for d in powers],
        first_bar=[dt / 2 * w_bar(term, d, dt) for d in powers],
    )


def linear_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: the rotation of Case 1 inside the binomial sum of Case 2."""
    U, V, W, W_bar, powers = c.U, c.V, c.W, c.W_bar, range(len(c.U))
    P = [c.first[d] * x[0] for d in powers]
    P_bar = [c.first_bar[d] * x[0] for d in powers]
    yield State(tuple(P), tuple(P_bar))
    for n in range(2, len(x)):
        old, old_bar = P, P_bar
        P = [W[d] * x[n - 1] for d in powers]
        P_bar = [W_bar[d] * x[n - 1] for d in powers]
        for d in powers:
            for p in range(d + 1):
                P[d] += U[d][p] * old[p] - V[d][p] * old_bar[p]  # (40a)
                P_bar[d] += U[d][p] * old_bar[p] + V[d][p] * old[p]  # (40b)
        yield State(tuple(P), tuple(P_bar))


def linear_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[-1] for state in states]  # the highest power, D
    Q = [c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (41)


# b. The quadratic rule


def quadratic_coefficients(term: Term, dt: float) -> Coefficients:
    C, D, E = term.decay, term.power, term.frequency
    R, S, T = exp(-2 * C * dt), cos(2 * E * dt), sin(2 * E * dt)  # (18)
    w_0 = w(term, 0, 0) if D == 0 else 0.0  # (4d)
    powers = range(D + 1)
    return tabulated(
        term,
        "quadratic",
        U=[[comb(d, p) * (2 * dt) ** (d - p) * R * S for p in range(d + 1)] for d in powers],  # (43a)
        V=[[comb(d, p) * (2 * dt) ** (d - p) * R * T for p in range(d + 1)] for d in powers],  # (43b)
        W=[2 / 3 * dt * w(term, d, 2 * dt) for d in powers],  # (43c)
        Y=[4 / 3 * dt * w(term, d, dt) for d in powers],  # (43d)
        W_bar=[2 / 3 * dt * w_bar(term, d, 2 * dt) for d in powers],  # (43e)
        Y_bar=[4 / 3 * dt * w_bar(term, d, dt) for d in powers],  # (43f)
        Q=dt / 3 * w_0,  # (43g)
        # The start, (15): y_1 is one trapezoid, P_2 takes 0.5·x_0, and P_3 takes 1.25·x_1.
        first=[dt / 2 * w(term, d, dt) for d in powers],
        first_bar=[dt / 2 * w_bar(term, d, dt) for d in powers],
        Q_first=dt / 2 * w_0,
        start_weights=(0.5, 1.25),
    )


def quadratic_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: two steps at once, so even and odd samples form two separate chains."""
    U, V, W, W_bar, Y, Y_bar, powers = c.U, c.V, c.W, c.W_bar, c.Y, c.Y_bar, range(len(c.U))
    P = [c.first[d] * x[0] for d in powers]
    P_bar = [c.first_bar[d] * x[0] for d in powers]
    yield State(tuple(P), tuple(P_bar))
    zeros = [0.0 for _ in powers]
    chains = [(zeros, zeros), (P, P_bar)]  # n = 0 and n = 1
    for n in range(2, len(x)):
        old, old_bar = chains[n % 2]  # from sample n − 2
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]
        P = [W[d] * x_older + Y[d] * x[n - 1] for d in powers]
        P_bar = [W_bar[d] * x_older + Y_bar[d] * x[n - 1] for d in powers]
        for d in powers:
            for p in range(d + 1):
                P[d] += U[d][p] * old[p] - V[d][p] * old_bar[p]  # (42a)
                P_bar[d] += U[d][p] * old_bar[p] + V[d][p] * old[p]  # (42b)
        chains[n % 2] = P, P_bar
        yield State(tuple(P), tuple(P_bar))


def quadratic_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[-1] for state in states]  # the highest power, D
    Q = [c.Q_first if n == 1 else c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (44)
