"""Section 2.2, repeated integration: w = B·t^D. P[d] is the paper's P^(d)."""

from collections.abc import Iterator, Sequence

from convlab.paper.loops import recursion
from convlab.paper.results import State
from convlab.paper.tables import CASE_2, Coefficients


@recursion(CASE_2, "linear")
def case2_linear(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (30), with U[d][p] = binom(d, p)·Δt^(d−p) and W[d] = B·Δt^(d+1)."""
    U, W, D = c.U, c.W, len(c.U) - 1
    P = [c.first[d] * x[0] for d in range(D + 1)]  # x_0 has half weight, (9)
    yield State(tuple(P))
    for n in range(2, len(x)):
        for d in range(D, -1, -1):  # Highest power first: it needs the old values of the lower ones.
            P[d] += W[d] * x[n - 1]  # (30); the term p = d has the factor 1
            for p in range(d):
                P[d] += U[d][p] * P[p]
        yield State(tuple(P))


@recursion(CASE_2, "quadratic")
def case2_quadratic(c: Coefficients, x: Sequence[float]) -> Iterator[State]:
    """Recursion (34), with U[d][p] = binom(d, p)·(2Δt)^(d−p), W[d] = ⅔·B·Δt·(2Δt)^d and
    Y[d] = 4/3·B·Δt^(d+1)."""
    U, W, Y, D = c.U, c.W, c.Y, len(c.U) - 1
    chains = [[0.0] * (D + 1), [c.first[d] * x[0] for d in range(D + 1)]]  # n = 0 and n = 1
    yield State(tuple(chains[1]))
    for n in range(2, len(x)):
        P = chains[n % 2]  # from sample n − 2, and updated in place
        x_older = x[n - 2] if n >= 4 else c.start_weights[n - 2] * x[n - 2]  # b_0 and b_1 of (15)
        for d in range(D, -1, -1):  # Highest power first: it needs the old values of the lower ones.
            P[d] += W[d] * x_older + Y[d] * x[n - 1]  # (34); the term p = d has the factor 1
            for p in range(d):
                P[d] += U[d][p] * P[p]
        yield State(tuple(P))
