import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

import convlab as cl
from tests.support.systems import error_of_peak, random_system, seeds

holds = st.sampled_from(["zoh", "foh"])


def state_space(system):
    """A real Jordan form, written from the terms."""
    blocks, b, c = [], [], []
    for term in system.terms:
        size = term.power + 1
        turn = [[-term.decay, -term.frequency], [term.frequency, -term.decay]]
        blocks.append(np.kron(np.eye(size), turn) + np.kron(np.diag(np.arange(1, size), -1), np.eye(2)))
        b += [np.cos(term.phase), np.sin(term.phase)] + [0, 0] * term.power
        c += [0, 0] * term.power + [term.amplitude, 0]
    return scipy.linalg.block_diag(*blocks), np.c_[b], np.array([c]), system.feedthrough


@given(seeds, holds)
def test_holds_match_lsim(rng, rule):
    system, x, dt = random_system(rng, max_power=7), rng.normal(size=200), 10 ** rng.uniform(-2, 0)
    _, expected, _ = scipy.signal.lsim(state_space(system), x, np.arange(200) * dt, interp=rule == "foh")
    assert error_of_peak(cl.recursive(system, x, dt, rule), expected) < 1e-10
    assert error_of_peak(cl.naive(system, x, dt, rule), expected) < 1e-10


def held_response(term, x, t, rule):
    """The held input as steps and ramps, each answered by an incomplete gamma function."""
    with mp.workdps(150):
        rate = mp.mpc(term.decay, -term.frequency)

        def moment(p, span):
            tail = mp.exp(-rate * span) * sum((rate * span) ** k / mp.factorial(k) for k in range(p + 1))
            return mp.factorial(p) * (1 - tail) / rate ** (p + 1)

        y = []
        for n in range(len(t)):
            total = 0
            for m in range(n):
                far, near = mp.mpf(t[n]) - t[m], mp.mpf(t[n]) - t[m + 1]
                slope = (mp.mpf(x[m + 1]) - x[m]) / (far - near) if rule == "foh" else 0
                area, first = (moment(p, far) - moment(p, near) for p in (term.power, term.power + 1))
                total += (x[m] + slope * far) * area - slope * first
            y.append(float((term.amplitude * mp.expj(term.phase) * total).real))
    return y


@pytest.mark.parametrize("rule", ["zoh", "foh"])
@pytest.mark.parametrize("size", [1e-9, 1e-5, 0.01, 0.99, 1.01, 2.5, 7.9, 9.1, 40, 1e4])
def test_holds_are_accurate_however_fast_the_pole(rule, size):
    x = np.random.default_rng(4).normal(size=5)
    for power in (0, 1, 7):
        for decay, frequency in [(1, 0), (0.6, 0.8), (0, 1)]:
            term = cl.Term(1, decay * size, power, frequency * size, 0.3)
            expected = held_response(term, x, np.arange(5.0), rule)
            assert error_of_peak(cl.recursive(cl.System([term]), x, 1.0, rule), expected) < 1e-11


@pytest.mark.parametrize("rule", ["zoh", "foh"])
def test_uneven_times_against_high_precision(rule):
    rng = np.random.default_rng(5)
    t, x = np.cumsum(10 ** rng.uniform(-6, 0.5, 14)) - 3, rng.normal(size=14)
    for term in [cl.Term(2, 0.4, 3, 5, 1), cl.Term(1, 1e4), cl.Term(1, -0.2, 1)]:
        y = cl.recursive(cl.System([term]), x, t=t, rule=rule)
        assert error_of_peak(y, held_response(term, x, t, rule)) < 1e-11


@given(seeds, holds, st.sampled_from([1, 2, 3, 50, 9000]))
def test_uneven_times_equal_a_fine_grid_through_them(rng, rule, count):
    system, dt = random_system(rng), 2.0**-11
    picked = np.r_[0, np.cumsum(rng.integers(1, 5, count - 1))]
    x, grid = rng.normal(size=(2, count)), np.arange(picked[-1] + 1)
    held = x[:, np.searchsorted(picked, grid, "right") - 1]
    fine = held if rule == "zoh" else [np.interp(grid, picked, row) for row in x]
    expected = cl.recursive(system, fine, dt, rule)[:, picked]
    assert error_of_peak(cl.recursive(system, x, t=picked * dt, rule=rule), expected) < 1e-11
