"""Section 2.1, Case 1: single poles, w = B·exp(−Ct)·cos(Et + F).

Each rule goes from its coefficients through its recursion to its output. A unit step into exp(−t):

>>> c, x = linear_coefficients(Term(decay=1), dt=0.1), [1, 1, 1, 1]
>>> for n, state in enumerate(linear_recursion(c, x), start=1):
...     print(f"y_{n} = {linear_output([c], [state], x, n):.4f}")
y_1 = 0.0952
y_2 = 0.1814
y_3 = 0.2594
"""

from collections.abc import Iterator, Sequence
from math import cos, exp, sin

from convlab.core.model.term import Term
from convlab.paper.angles import cos_of_sum, sin_of_sum
from convlab.paper.results import State
from convlab.paper.tables import Coefficients, tabulated


def w(term: Term, t: float) -> float:
    B, C, E, F = term.amplitude, term.decay, term.frequency, term.phase
    return B * exp(-C * t) * cos_of_sum(E * t, F)  # (5a)


def w_bar(term: Term, t: float) -> float:
    B, C, E, F = term.amplitude, term.decay, term.frequency, term.phase
    return B * exp(-C * t) * sin_of_sum(E * t, F)  # (5b)


# a. The linear rule


def linear_coefficients(term: Term, dt: float) -> Coefficients:
    C, E = term.decay, term.frequency
    R = exp(-C * dt)  # (6a)
    S = cos(E * dt)  # (6b)
    T = sin(E * dt)  # (6c)
    return tabulated(
        term,
        "linear",
        U=R * S,  # (12a)
        V=R * T,  # (12b)
        W=dt * w(term, dt),  # (12c)
        W_bar=dt * w_bar(term, dt),  # (12d)
        Q=dt / 2 * w(term, 0),  # (12e)
        # The start: x_0 has half weight, (9).
        first=dt / 2 * w(term, dt),
        first_bar=dt / 2 * w_bar(term, dt),
    )


def linear_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: the pair (P, P̄) turns, shrinks and is pushed by the last sample."""
    U, V, W, W_bar = c.U[0][0], c.V[0][0], c.W[0], c.W_bar[0]  # the only power of t is 0
    P, P_bar = c.first[0] * x[0], c.first_bar[0] * x[0]
    yield State((P,), (P_bar,))
    for n in range(2, len(x)):
        P, P_bar = (
            U * P - V * P_bar + W * x[n - 1],  # (13a)
            U * P_bar + V * P + W_bar * x[n - 1],  # (13b)
        )
        yield State((P,), (P_bar,))


def linear_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[0] for state in states]
    Q = [c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (14)


# b. The quadratic rule


def quadratic_coefficients(term: Term, dt: float) -> Coefficients:
    C, E = term.decay, term.frequency
    R = exp(-2 * C * dt)  # (18a)
    S = cos(2 * E * dt)  # (18b)
    T = sin(2 * E * dt)  # (18c)
    return tabulated(
        term,
        "quadratic",
        U=R * S,  # (20a)
        V=R * T,  # (20b)
        W=2 / 3 * dt * w(term, 2 * dt),  # (20c)
        W_bar=2 / 3 * dt * w_bar(term, 2 * dt),  # (20d)
        Y=4 / 3 * dt * w(term, dt),  # (20e), with the 4/3 that (19) gives
        Y_bar=4 / 3 * dt * w_bar(term, dt),  # (20f)
        Q=dt / 3 * w(term, 0),  # (20g), for every n ≥ 2
        # The start, (15): y_1 is one trapezoid, P_2 takes 0.5·x_0, and P_3 takes 1.25·x_1.
        first=dt / 2 * w(term, dt),
        first_bar=dt / 2 * w_bar(term, dt),
        Q_first=dt / 2 * w(term, 0),
        start_weights=(0.5, 1.25),
    )


def quadratic_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: two steps at once, so even and odd samples form two separate chains."""
    U, V, W, W_bar, Y, Y_bar = c.U[0][0], c.V[0][0], c.W[0], c.W_bar[0], c.Y[0], c.Y_bar[0]
    P, P_bar = c.first[0] * x[0], c.first_bar[0] * x[0]
    yield State((P,), (P_bar,))
    chains = [(0.0, 0.0), (P, P_bar)]  # n = 0 and n = 1
    for n in range(2, len(x)):
        P, P_bar = chains[n % 2]  # from sample n − 2
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]
        P, P_bar = (
            U * P - V * P_bar + W * x_older + Y * x[n - 1],  # (21a)
            U * P_bar + V * P + W_bar * x_older + Y_bar * x[n - 1],  # (21b)
        )
        chains[n % 2] = P, P_bar
        yield State((P,), (P_bar,))


def quadratic_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[0] for state in states]
    Q = [c.Q_first if n == 1 else c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (22)
