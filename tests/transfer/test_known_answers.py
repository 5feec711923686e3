"""Partial fractions worked out by hand, most of them from bugs reported against other tools."""

import math
import threading
from dataclasses import astuple

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from convlab import System, Term, exact, signals

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
SINE = -math.pi / 2


@pytest.mark.parametrize(
    ("num", "den", "terms"),
    [
        ([768], [1, 12, 86, 300, 625], [Term(6, 3, 0, 4, SINE), Term(-24, 3, 1, 4)]),
        ([1], [1, 2, 0, 0, 0], [Term(1 / 8), Term(-1 / 4, 0, 1), Term(1 / 4, 0, 2), Term(-1 / 8, 2)]),
        ([1, 0, 1], [1, 0, 18, 0, 81], [Term(5 / 27, 0, 0, 3, SINE), Term(4 / 9, 0, 1, 3)]),
        (
            [1.9, 19.886, 63.326, 28.764],
            [1, 10.59, 21.974, 9.588, 0],
            [Term(3), Term(0.4, 0.6), Term(-2, 2), Term(0.5, 7.99)],
        ),
        ([1], np.poly([-1] * 6), [Term(1 / 120, 1, 5)]),
        ([1e18], np.poly([-1e6] * 3), [Term(5e17, 1e6, 2)]),
        ([1], np.poly([-0.1] * 8), [Term(1 / 5040, 0.1, 7)]),
        ([1, 0], np.convolve([1, 0, 0.1], [1, 0, 0.1]), [Term(0.5 / 0.1**0.5, 0, 1, 0.1**0.5, SINE)]),
        ([1, 0.1], np.poly([-0.1 + 0.3j, -0.1 - 0.3j]), [Term(1, 0.1, 0, 0.3)]),
        ([0, 0, 3], [0, 2, 0, 0], [Term(1.5, 0, 1)]),
        (np.poly([0.1, -0.3]), np.poly([0.1, -0.3, -0.7, -0.7]), [Term(1, 0.7, 1)]),
        (np.poly([-0.3] * 2), np.poly([-0.3] * 5), [Term(0.5, 0.3, 2)]),
        ([1, -1], [1, 0, -1], [Term(1, 1)]),
    ],
)
def test_terms_are_clean(num, den, terms):
    system = System.from_tf(num, den)
    # With no absolute tolerance, a zero must be exactly zero.
    assert_allclose([astuple(term) for term in system.terms], [astuple(term) for term in terms], rtol=1e-14)
    assert system.feedthrough == 0


def test_tiny_coefficients_are_kept():
    system = System.from_tf([2e-16, 1e-16], [1, 1])
    assert system == System([Term(-1e-16, 1)], feedthrough=2e-16)
    assert system.to_tf()[0].tolist() == [2e-16, 1e-16]


def test_a_slow_pole_beside_a_zero_stays_in_the_step_response():
    system = System.from_tf([1.067e5, 5.791e4], [10.67, 1.067e5, 5.791e4])
    t = np.geomspace(1e-6, 20, 60)
    expected = 1 - 1.000054283 * np.exp(-9999.457234 * t) + 5.428250297e-5 * np.exp(-0.5427661043 * t)
    assert_allclose(exact(system, signals.step(), t), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("num", "den", "gain"),
    [([0], [1, 1], 0), (3, 2, 1.5), ([2, 2], [1, 1], 2), ([0.1, 0.3], [1, 3], 0.1)],
)
def test_a_constant_is_all_feedthrough(num, den, gain):
    assert System.from_tf(num, den) == System([], gain)


def test_zpk_cancels_and_pairs_its_roots():
    system = System.from_zpk([2, -1 + 1j, -1 - 1j], [-1 - 1j, 2, -3 + 1e-17j, -1 + 1j], 4)
    assert system == System([Term(4, 3)])
    assert System.from_zpk([], np.exp([0.5j * np.pi, -0.5j * np.pi]), 1) == System([Term(1, 0, 0, 1, SINE)])
    assert System.from_zpk([], [-1], 0) == System()


def test_conversion_is_independent_of_mpmath_settings_and_of_threads():
    den = np.poly([-0.3] * 4 + [-0.7])
    expected, results = System.from_tf([1], den), []
    threads = [threading.Thread(target=lambda: results.append(System.from_tf([1], den))) for _ in range(3)]
    with mpmath.workdps(3):
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert mpmath.mp.dps == 3
    assert results == [expected] * 3
