"""Section 2.2, Case 2: repeated integration, w = B·t^D.

P[d] is the paper's P^(d), for each power d = 0…D. The paper gives the constants of (30) and (34) no letters,
so they borrow those of the general case. A unit step into w = t:

>>> c, x = linear_coefficients(Term(power=1), dt=0.1), [1, 1, 1, 1]
>>> for n, state in enumerate(linear_recursion(c, x), start=1):
...     print(f"y_{n} = {linear_output([c], [state], x, n):.4f}")
y_1 = 0.0050
y_2 = 0.0200
y_3 = 0.0450
"""

from collections.abc import Iterator, Sequence
from math import comb

from convlab.core.model.term import Term
from convlab.paper.results import State
from convlab.paper.tables import Coefficients, tabulated

# a. The linear rule


def linear_coefficients(term: Term, dt: float) -> Coefficients:
    B, D = term.amplitude, term.power
    w_0 = B if D == 0 else 0.0  # (4d)
    powers = range(D + 1)
    return tabulated(
        term,
        "linear",
        U=[[comb(d, p) * dt ** (d - p) for p in range(d + 1)] for d in powers],  # (27)
        W=[B * dt ** (d + 1) for d in powers],  # (30)
        Q=dt / 2 * w_0,  # (4c)
        # The start: x_0 has half weight, (9).
        first=[B / 2 * dt ** (d + 1) for d in powers],
    )


def linear_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: each power gathers the old values of itself and of the powers below it."""
    U, W, powers = c.U, c.W, range(len(c.U))
    P = [c.first[d] * x[0] for d in powers]
    yield State(tuple(P))
    for n in range(2, len(x)):
        old = P
        P = [W[d] * x[n - 1] for d in powers]
        for d in powers:
            for p in range(d + 1):
                P[d] += U[d][p] * old[p]  # (30)
        yield State(tuple(P))


def linear_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[-1] for state in states]  # the highest power, D
    Q = [c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (31)


# b. The quadratic rule


def quadratic_coefficients(term: Term, dt: float) -> Coefficients:
    B, D = term.amplitude, term.power
    w_0 = B if D == 0 else 0.0  # (4d)
    powers = range(D + 1)
    return tabulated(
        term,
        "quadratic",
        U=[[2 ** (d - p) * comb(d, p) * dt ** (d - p) for p in range(d + 1)] for d in powers],  # (33)
        W=[B * 4 / 3 * dt ** (d + 1) * 2 ** (d - 1) for d in powers],  # (34), with the 4/3 that (19) gives
        Y=[B * 4 / 3 * dt ** (d + 1) for d in powers],
        Q=dt / 3 * w_0,  # (4c)
        # The start, (15): y_1 is one trapezoid, P_2 takes 0.5·x_0, and P_3 takes 1.25·x_1.
        first=[B / 2 * dt ** (d + 1) for d in powers],
        Q_first=dt / 2 * w_0,
        start_weights=(0.5, 1.25),
    )


def quadratic_recursion(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """For n = 1, 2, …: two steps at once, so even and odd samples form two separate chains."""
    U, W, Y, powers = c.U, c.W, c.Y, range(len(c.U))
    P = [c.first[d] * x[0] for d in powers]
    yield State(tuple(P))
    chains = [[0.0 for _ in powers], P]  # n = 0 and n = 1
    for n in range(2, len(x)):
        old = chains[n % 2]  # from sample n − 2
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]
        P = [W[d] * x_older + Y[d] * x[n - 1] for d in powers]
        for d in powers:
            for p in range(d + 1):
                P[d] += U[d][p] * old[p]  # (34)
        chains[n % 2] = P
        yield State(tuple(P))


def quadratic_output(
    terms: Sequence[Coefficients], states: Sequence[State], x: Sequence[float], n: int
) -> float:
    P = [state.P[-1] for state in states]  # the highest power, D
    Q = [c.Q_first if n == 1 else c.Q for c in terms]
    return sum(P) + x[n] * sum(Q)  # (35)
