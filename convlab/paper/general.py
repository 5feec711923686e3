"""Section 2.3, any term: w = B·exp(−Ct)·t^D·cos(Et + F). P[d] is the paper's P^(d)."""

from collections.abc import Iterator, Sequence

from convlab.paper.loops import recursion
from convlab.paper.results import State
from convlab.paper.tables import GENERAL, Coefficients


@recursion(GENERAL, "linear")
def general_linear(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (40): the rotation of Case 1 inside the binomial sum of Case 2."""
    U, V, W, W_bar, powers = c.U, c.V, c.W, c.W_bar, range(len(c.U))  # (39)
    P = [c.first[d] * x[0] for d in powers]  # x_0 has half weight, (9)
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


@recursion(GENERAL, "quadratic")
def general_quadratic(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (42): the same sum as (40), two steps at once."""
    U, V, W, W_bar, Y, Y_bar, powers = c.U, c.V, c.W, c.W_bar, c.Y, c.Y_bar, range(len(c.U))  # (43)
    P, P_bar = [c.first[d] * x[0] for d in powers], [c.first_bar[d] * x[0] for d in powers]
    chains = [([0.0] * len(U), [0.0] * len(U)), (P, P_bar)]  # n = 0 and n = 1
    yield State(tuple(P), tuple(P_bar))
    for n in range(2, len(x)):
        old, old_bar = chains[n % 2]  # from sample n − 2
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]  # b_0 and b_1 of (15)
        P = [W[d] * x_older + Y[d] * x[n - 1] for d in powers]
        P_bar = [W_bar[d] * x_older + Y_bar[d] * x[n - 1] for d in powers]
        for d in powers:
            for p in range(d + 1):
                P[d] += U[d][p] * old[p] - V[d][p] * old_bar[p]  # (42a)
                P_bar[d] += U[d][p] * old_bar[p] + V[d][p] * old[p]  # (42b)
        chains[n % 2] = P, P_bar
        yield State(tuple(P), tuple(P_bar))
