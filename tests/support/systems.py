"""Random systems, and references computed from the definition."""

import numpy as np
from hypothesis import strategies as st

import convlab as cl
from convlab.core.methods import rules

RULES = list(rules.RULES)
PAPER_EXAMPLE = cl.System([cl.Term(1, 0.3, 0, 3, 0.4), cl.Term(0.5, 0.8, 0, 7, -1), cl.Term(0.7, 1.5)])
seeds = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def random_system(rng, max_power=3):
    """Real, complex, repeated, zero and unstable poles, sometimes with a feedthrough."""
    terms = [
        cl.Term(
            rng.uniform(0.2, 2) * rng.choice([-1, 1]),
            rng.choice([0.0, rng.uniform(0, 3), rng.uniform(-0.5, 0)]),
            rng.choice([0, rng.integers(max_power + 1)]),
            rng.choice([0.0, rng.uniform(-10, 10)]),
            rng.uniform(-1.2, 1.2),
        )
        for _ in range(rng.integers(1, 5))
    ]
    return cl.System(terms, rng.choice([0.0, rng.normal()]))


def error_of_peak(actual, expected):
    assert np.shape(actual) == np.shape(expected)
    peak = np.max(np.abs(expected), initial=0)
    return np.max(np.abs(actual - np.asarray(expected)), initial=0) / (peak or 1)


def weights(n, rule):
    """The b_m of the sum (2), assembled panel by panel."""
    b = np.zeros(n + 1)
    trapezoids = n if rule == "linear" else n % 2
    for m in range(trapezoids):
        b[m : m + 2] += [1 / 2, 1 / 2]
    for m in range(trapezoids, n, 2):
        b[m : m + 3] += [1 / 3, 4 / 3, 1 / 3]
    return b


def weighted_sum(system, x, dt, rule):
    t = np.arange(len(x)) * dt
    w = sum(
        term.amplitude * np.exp(-term.decay * t) * t**term.power * np.cos(term.frequency * t + term.phase)
        for term in system.terms
    )
    sums = [dt * (weights(n, rule) * x[: n + 1]) @ w[n::-1] for n in range(len(x))]
    return np.array(sums) + system.feedthrough * x
