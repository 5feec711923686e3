"""Known systems are recovered from their samples."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from scipy.signal import lfilter

from benchmarks.fitting import recovered
from convlab import System, Term
from convlab.measured.fitting import fit

T = np.linspace(0, 10, 400)
LONG = np.linspace(0, 10, 100_000)
RINGING = System([Term(1, 0.3, 0, 4, 0.5), Term(-0.7, 1)])


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


def random_system(seed, modes):
    """Pairs anywhere, and up to two real poles."""
    uniform = np.random.default_rng(seed).uniform
    return System(
        Term(uniform(0.3, 3), 10 ** uniform(-1.3, 0.3), 0, uniform(1, 60) * (k % 7 != 3), uniform(-1, 1))
        for k in range(modes)
    )


def assert_same_poles(result, system, rtol):
    found = result.system.poles
    assert len(found) == len(system.poles)
    for pole in system.poles:
        assert np.abs(found - pole).min() <= rtol * abs(pole)


def test_lightly_damped_cosine_is_one_term_in_real_units():
    t = np.linspace(0, 10, 10_000)
    (term,) = fit(t, 2.1 * np.cos(20 * np.pi * t) * np.exp(-0.0343 * t)).system.terms
    assert (term.amplitude, term.decay, term.frequency) == pytest.approx((2.1, 0.0343, 20 * np.pi), rel=1e-10)
    assert (term.power, term.phase) == pytest.approx((0, 0), abs=1e-10)


@pytest.mark.parametrize("modes", range(1, 16))
def test_random_systems_without_noise(modes):
    system, t = random_system(modes, modes), np.linspace(0, 20, 1_000)
    result = fit(t, system(t))
    assert result.residual < 1e-10
    assert_same_poles(result, system, 1e-6)


@pytest.mark.parametrize("level", [1e-8, 1e-4, 1e-2, 0.3])
def test_error_falls_with_the_noise(level):
    system = random_system(1, 6)
    clean = system(T)
    result = fit(T, clean + level * clean.std() * noise(len(T)))
    assert np.std(result(T) - clean) < 0.5 * level * clean.std()
    assert len(result.system.poles) <= len(system.poles)


def test_optimum_is_the_one_scipy_finds_from_the_true_values():
    w = RINGING(T) + 2 + 0.05 * noise(len(T))

    def misfit(p):
        return p[0] * np.exp(-p[1] * T) * np.cos(p[2] * T + p[3]) + p[4] * np.exp(-p[5] * T) + p[6] - w

    peer = least_squares(misfit, [1, 0.3, 4, 0.5, -0.7, 1, 2], ftol=1e-14, xtol=1e-14)
    result = fit(T, w, 3, offset=True)
    np.testing.assert_allclose(result(T) - w, peer.fun, atol=1e-6)
    assert result.offset == pytest.approx(peer.x[6], abs=1e-6)


@pytest.mark.parametrize("term", [Term(2, 1, 1), Term(1, 2, 7), Term(3, 1, 3, 5, 0.4)])
def test_repeated_pole_is_one_term(term):
    (found,) = fit(T, System([term])(T)).system.terms
    assert vars(found) == pytest.approx(vars(term), abs=1e-8)


@pytest.mark.parametrize("order", [None, 6])
def test_repeated_poles_in_noise(order):
    system = System([Term(2, 1, 1), Term(1, 0.6, 1, 5)])
    result = fit(T, system(T) + 1e-3 * noise(len(T)), order)
    assert_same_poles(result, system, 1e-2)
    assert len(set(result.system.poles)) == 3


def test_close_poles_stay_apart_when_the_data_parts_them():
    system = System([Term(1, 1), Term(1, 1.02)])
    assert_same_poles(fit(T, system(T)), system, 1e-7)


@settings(max_examples=20)
@given(st.integers(-15, 9), st.integers(-200, 200), st.floats(0, 3))
def test_units_and_start_do_not_matter(time_exponent, value_exponent, start):
    second, volt = 10.0**time_exponent, 10.0**value_exponent
    result = fit((T + start) * second, RINGING(T + start) * volt)
    np.testing.assert_allclose(result.system(T * second) / volt, RINGING(T), atol=1e-9)


def test_noisy_fit_is_the_same_in_nanoseconds_and_hours():
    w = RINGING(T) + 0.05 * noise(len(T))
    np.testing.assert_allclose(fit(T * 1e-9, w)(T * 1e-9), fit(T * 3600, w)(T * 3600), atol=1e-6)


UNEVEN = {
    "random": np.sort(np.random.default_rng(0).uniform(0, 10, 500)),
    "jittered": T + 0.01 + 0.002 * noise(len(T)),
    "logarithmic": np.geomspace(1e-3, 10, 500),
    "holes": np.delete(T, np.r_[40:90, 150:260]),
}


@pytest.mark.parametrize("spacing", UNEVEN)
def test_uneven_times(spacing):
    system = System([*RINGING.terms, Term(1, 0.5, 0, 23)])
    t = UNEVEN[spacing]
    assert_same_poles(fit(t, system(t)), system, 1e-8)
    assert_same_poles(fit(t, system(t) + 1e-3 * noise(len(t))), system, 1e-2)


@pytest.mark.parametrize("seed", [13, 25, 27, 37, 44])
def test_crowded_modes_at_random_times(seed):
    """Each order gains little here until the last, so the search must not give up early."""
    assert recovered(seed, uneven=True, noise=0) == (True, True)


def test_time_constants_over_seven_decades():
    system, t = System(Term(1, decay) for decay in (1e5, 1e3, 10, 0.1, 0.004)), np.geomspace(1e-6, 1e3, 300)
    assert_same_poles(fit(t, system(t)), system, 1e-8)


@pytest.mark.parametrize(("level", "rtol"), [(0, 1e-8), (0.01, 0.02)])
def test_long_record_with_slow_fast_and_near_nyquist_modes(level, rtol):
    system = System([Term(1, 0.2), Term(2, 300), Term(1, 0.4, 0, 3), Term(1, 0.1, 0, 30_000)])
    assert_same_poles(fit(LONG, system(LONG) + level * noise(len(LONG))), system, rtol)


@pytest.mark.parametrize("order", [None, 5])
def test_long_record_shows_a_mode_far_below_the_noise(order):
    system, t = System([*RINGING.terms, Term(0.003, 0.05, 0, 900)]), LONG[::4]
    assert_same_poles(fit(t, system(t) + 0.02 * noise(len(t)), order), system, 0.01)


SPOILED = {
    "quantised": lambda w: np.round(w * 64) / 64,
    "six digits": lambda w: np.array([float(f"{value:.6g}") for value in w]),
    "single precision": lambda w: w.astype(np.float32),
    "coloured noise": lambda w: w + 0.005 * lfilter([1], [1, -0.8], noise(len(w))),
    "proportional noise": lambda w: w * (1 + 0.02 * noise(len(w))),
}


@pytest.mark.parametrize("kind", SPOILED)
def test_imperfect_data_gets_no_extra_poles(kind):
    assert_same_poles(fit(T, SPOILED[kind](RINGING(T))), RINGING, 0.05)


def test_growth_is_recovered_only_when_allowed():
    system = System([Term(1, -0.5, 0, 3)])
    assert_same_poles(fit(T, system(T), stable=False), system, 1e-10)
    held = fit(T, system(T), 2)
    assert held.system.poles.real.max() < 0
    assert any("stability boundary" in warning for warning in held.warnings)


def test_given_order_is_kept_and_more_poles_fit_no_worse():
    w = RINGING(T) + 0.05 * noise(len(T))
    results = [fit(T, w, order) for order in (1, 2, 3, 5, 8)]
    assert [len(result.system.poles) for result in results] == [1, 2, 3, 5, 8]
    assert (np.diff([result.residual for result in results]) < 0).all()
    assert "another order" in results[1].warnings[0]
    assert [("random noise" in warning) for warning in results[2].warnings] == [True]
    assert any("Fewer poles" in warning for warning in results[-1].warnings)
