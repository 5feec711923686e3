"""Section 2.1, a single pole: w = B·exp(−Ct)·cos(Et + F)."""

from collections.abc import Iterator, Sequence

from convlab.paper.loops import recursion
from convlab.paper.results import State
from convlab.paper.tables import CASE_1, Coefficients


@recursion(CASE_1, "linear")
def case1_linear(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (13): the pair (P, P̄) turns, shrinks and is pushed by the last sample."""
    U, V, W, W_bar = c.U[0][0], c.V[0][0], c.W[0], c.W_bar[0]  # (12)
    P, P_bar = c.first[0] * x[0], c.first_bar[0] * x[0]  # x_0 has half weight, (9)
    yield State((P,), (P_bar,))
    for n in range(2, len(x)):
        if c.real_pole:  # V = 0. Section 3 still carries P̄ along, and so does this.
            P, P_bar = U * P + W * x[n - 1], U * P_bar + W_bar * x[n - 1]
        else:
            P, P_bar = (
                U * P - V * P_bar + W * x[n - 1],  # (13a)
                U * P_bar + V * P + W_bar * x[n - 1],  # (13b)
            )
        yield State((P,), (P_bar,))


@recursion(CASE_1, "quadratic")
def case1_quadratic(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (21): two steps at once, so even and odd samples form two separate chains."""
    U, V, W, W_bar, Y, Y_bar = c.U[0][0], c.V[0][0], c.W[0], c.W_bar[0], c.Y[0], c.Y_bar[0]  # (20)
    chains = [(0.0, 0.0), (c.first[0] * x[0], c.first_bar[0] * x[0])]  # n = 0 and n = 1
    yield State((chains[1][0],), (chains[1][1],))
    for n in range(2, len(x)):
        P, P_bar = chains[n % 2]  # from sample n − 2
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]  # b_0 and b_1 of (15)
        if c.real_pole:  # V = 0
            P, P_bar = U * P + W * x_older + Y * x[n - 1], U * P_bar + W_bar * x_older + Y_bar * x[n - 1]
        else:
            P, P_bar = (
                U * P - V * P_bar + W * x_older + Y * x[n - 1],  # (21a)
                U * P_bar + V * P + W_bar * x_older + Y_bar * x[n - 1],  # (21b)
            )
        chains[n % 2] = P, P_bar
        yield State((P,), (P_bar,))
