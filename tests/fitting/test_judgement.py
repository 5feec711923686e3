"""Flaws of real records are named, and not spent on modes."""

import numpy as np
import pytest

from convlab import fit

T = np.arange(400.0)
RISE = 30 * (1 - np.exp(-T / 60))
RING = np.exp(-T / 150) * np.cos(T / 3)
STEP = {"input": "step", "offset": True}


def noise(size, seed=0):
    return size * np.random.default_rng(seed).normal(size=len(T))


def says(result, words):
    return any(words in warning for warning in result.warnings)


DRIFTS = {"linear": 0.006 * T, "swaying": 0.4 * np.sin(T / 17), "random walk": noise(0.04, 1).cumsum()}


@pytest.mark.parametrize("kind", DRIFTS)
def test_drift_under_a_step_response(kind):
    result = fit(T, 21 + RISE + DRIFTS[kind] + noise(0.05), **STEP)
    (mode,) = result.modes
    assert (result.gain, mode.time_constant, result.offset) == pytest.approx((30, 60, 21), rel=0.04)
    assert says(result, "drifts")


@pytest.mark.parametrize("kind", DRIFTS)
def test_drift_under_ringing(kind):
    result = fit(T, 10 * RING + DRIFTS[kind] / 2 + noise(0.05), offset=True)
    (mode,) = result.modes
    assert mode.pole == pytest.approx(complex(-1 / 150, 1 / 3), rel=1e-3)
    assert says(result, "drifts")


def test_fitted_drift_is_in_the_model_but_not_in_the_system():
    result = fit(T, 21 + RISE + 0.006 * T, **STEP)
    np.testing.assert_allclose(result.drift(T), 0.006 * T, atol=1e-8)
    assert result([-5, 1e6]) == pytest.approx([21, 51 + 0.006 * T[-1]])


def test_a_ramp_that_is_most_of_the_response_is_the_systems_and_a_small_one_is_drift():
    lag = 1 - np.exp(-T / 10)
    small, large = (fit(T, lag + rise * T / 400 + noise(0.002), input="step") for rise in (0.4, 0.7))
    assert (small.gain, small.drift(400)) == pytest.approx((1, 0.4), rel=0.01)
    assert (len(large.system.poles), large.drift(400)) == (2, 0)


def test_slow_pole_that_the_record_shows_is_not_drift():
    result = fit(T, 20 * (1 - np.exp(-T / 15)) + 8 * (1 - np.exp(-T / 300)) + noise(0.05), **STEP)
    assert sorted(mode.time_constant for mode in result.modes) == pytest.approx([15, 300], rel=0.05)
    assert not says(result, "drift")


@pytest.mark.parametrize(("quantum", "stir"), [(0.5, 0), (2, 0), (0.3223, 0.06)])
def test_quantisation(quantum, stir):
    result = fit(T, (np.round((21.2 + RISE + noise(stir)) / quantum) * quantum).round(2), **STEP)
    assert len(result.system.poles) == 1
    assert says(result, f"quantised in steps of {quantum:.2g}")


def test_no_pole_is_spent_on_what_lies_below_the_rounding():
    # A converter that hardly moves leaves a smooth, patterned error, which poles could follow.
    result = fit(T, np.round(6.3 * np.exp(-T / 90)))
    assert len(result.system.poles) == 1
    assert all(each.score >= 0 for each in result.candidates)


def test_small_glide_gets_one_mode():
    result = fit(T, np.exp(-T / 400) * np.cos(T / 2 + (T / 400) ** 2) + noise(0.005))
    (mode,) = result.modes
    assert 0.5 < mode.pole.imag < 0.505
    assert says(result, "frequency drifts from about 0.5 to 0.505")


@pytest.mark.parametrize("order", [None, 8])
def test_modes_that_follow_a_glide_are_said_to_stand_for_one(order):
    result = fit(T, np.exp(-T / 400) * np.cos(T / 2 + 8 * (T / 400) ** 2) + noise(0.01), order)
    assert result.residual < 0.05
    assert says(result, "stand for this one mode")


def test_two_modes_that_beat_stay_two():
    result = fit(T, np.exp(-T / 300) * (np.cos(T / 2) + 0.4 * np.cos(0.51 * T + 1)) + noise(0.005))
    assert [mode.pole.imag for mode in result.modes] == pytest.approx([0.5, 0.51], rel=1e-3)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("w", "options", "words"),
    [
        (T**3 * np.exp(-T / 600), {}, "After the window the model goes on to 2.9e8"),
        (np.exp(-T / 4_000), {"offset": True}, "The offset is"),
        (1 - np.exp(-T / 4_000), STEP, "After the window the model goes on to 1,"),
        (1 - np.exp(-T / 300), STEP, "has not settled: it is heading for 1,"),
        (np.exp(-T / 60) - np.exp(-T / 62), {}, "cancel heavily"),
    ],
    ids=["t cubed", "offset", "final value", "unsettled", "cancelling"],
)
def test_whatever_is_far_larger_than_the_data_is_remarked_on(w, options, words):
    assert says(fit(T, w, **options), words)


def test_a_ramp_is_not_said_to_be_heading_for_a_final_value():
    result = fit(T, T - 30 * (1 - np.exp(-T / 30)), **STEP)
    assert result.gain == np.inf
    assert says(result, "may integrate its input")
    assert not says(result, "heading for")


@pytest.fixture(scope="module")
def case(shared_data):
    folder = shared_data.parent / "cases"
    if not folder.is_dir():
        pytest.skip("the sample records are not in ../shared/cases")
    return lambda name: np.loadtxt(folder / name, delimiter=",", skiprows=1).T


def test_late_step_of_a_tank(case):
    result = fit(*case("late_step.csv"), delay=True, **STEP)
    (pole,) = result.system.poles
    assert (pole, result.gain, result.offset, result.delay) == pytest.approx((-0.0667, 12, 5, 10), rel=0.005)


def test_heater_with_drift_and_quantisation(case):
    result = fit(*case("heater_step.csv"), **STEP)
    assert 28 < result.gain < 30
    assert result.offset == pytest.approx(22, abs=0.3)
    assert not result.system.poles.imag.any()
    assert all(says(result, words) for words in ("drifts", "quantised", "too small"))


def test_pendulum(case):
    result = fit(*case("swing.csv"))
    (mode,) = result.modes
    assert mode.natural_frequency == pytest.approx(7, abs=0.05)
    assert says(result, "frequency drifts")


def test_with_the_order_given_a_slow_misfit_is_called_drift_and_a_fast_one_is_not():
    slow, fast = (fit(T, RISE + 0.4 * np.sin(T / scale) + noise(0.05), 1, **STEP) for scale in (17, 2))
    assert [says(result, "drifts slowly about the fit") for result in (slow, fast)] == [True, False]


def test_an_amplitude_that_overflows_when_traced_back_to_time_zero_is_refused():
    with pytest.raises(ValueError, match="floating point cannot hold the terms traced back"):
        fit(T + 2e5, RING, 2)
