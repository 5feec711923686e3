"""The initial state, weights, real poles, interference and merged lags, beside SciPy on the true model."""

import pickle

import numpy as np
import pytest
from scipy import signal
from scipy.optimize import curve_fit

import convlab as cl
from convlab import fit, fit_window

T = np.arange(300) / 30
STEP = {"input": "step", "offset": True}


def noise(size, seed=0, count=300):
    return size * np.random.default_rng(seed).normal(size=count)


def says(result, words):
    return any(words in warning for warning in result.warnings)


def lags(result):
    return sorted(mode.time_constant for mode in result.modes)


def peer(model, y, truth, **options):
    """SciPy's least squares on the true model, started from the truth: (values, standard errors)."""
    values, covariance = curve_fit(model, T, y, truth, method="trf", jac="3-point", xtol=1e-13, **options)
    return values, np.sqrt(np.diag(covariance))


SQUARE = 2.0 * ((np.arange(300) + 25) // 45 % 2)


def running(_, gain, slow, fast, level, slope):
    """Two lags that the square wave finds with this output and slope."""
    plant = [[0, 1], [-1 / (slow * fast), -1 / slow - 1 / fast]], [[0], [gain / (slow * fast)]], [[1, 0]], 0
    return signal.lsim(plant, SQUARE, T, [level, slope], interp=False)[1]


@pytest.fixture(scope="module")
def in_motion():
    y = running(T, 0.8, 0.9, 0.2, 1.1, -0.7) + noise(0.003)
    return y, fit(T, y, input=SQUARE)


def test_a_record_that_starts_in_motion_gets_its_initial_state(in_motion):
    y, result = in_motion
    values, errors = peer(running, y, [0.8, 0.9, 0.2, 1.1, -0.7])
    np.testing.assert_allclose([result.gain, *lags(result)[::-1], *result.initial], values, rtol=1e-5)
    found = [result.gain_error, *sorted((mode.time_constant_error for mode in result.modes), reverse=True)]
    np.testing.assert_allclose(found, errors[:3], rtol=1e-3)
    assert result.warnings == ()
    assert "Initial values" in result.report()


def test_the_initial_values_are_those_that_recursive_takes(in_motion):
    _, result = in_motion
    again = cl.recursive(result.system, SQUARE, T[1], result.rule, initial=result.initial)
    np.testing.assert_allclose(again, result(T), atol=1e-9)


def test_a_record_that_starts_at_rest_gets_none():
    assert fit(T, running(T, 0.8, 0.9, 0.2, 0, 0) + noise(0.003), input=SQUARE).initial == ()


def test_initial_state_offset_and_delay_together():
    fine = np.arange(1800) / 120
    wave = 1 + 2.0 * ((np.arange(1800) // 4 + 25) // 45 % 2)
    y = 4 + signal.lsim(([3], [0.7, 1]), wave, fine, interp=False)[1][600 - 9 :: 4][:300]
    result = fit(T, y, input=wave[600::4], offset=True, delay=True)
    assert (result.gain, *lags(result), result.offset, result.delay) == pytest.approx((3, 0.7, 4, 9 / 120))
    np.testing.assert_allclose(result(T), y, atol=1e-8)


def test_sigma_weights_the_samples_as_curve_fit_does():
    def decay(t, size, lag, level):
        return size * np.exp(-t / lag) + level

    counts = np.random.default_rng(0).poisson(decay(T, 5_000, 1.2, 20)).astype(float)
    values, errors = peer(decay, counts, [5_000, 1.2, 20], sigma=counts**0.5)
    for result in (
        fit(T, counts, offset=True, sigma=counts**0.5),
        fit_window(np.r_[-1, T], np.r_[0, counts], 0, offset=True, sigma=np.r_[0, 7 * counts**0.5]),
    ):
        (mode,) = result.modes
        np.testing.assert_allclose([mode.time_constant, result.offset], values[1:], rtol=1e-6)
        np.testing.assert_allclose([mode.time_constant_error, result.offset_error], errors[1:], rtol=1e-3)


def test_sigma_weights_the_samples_before_the_step_too():
    y, sigma = 5 + (1 - np.exp(-np.maximum(T - 3, 0))) + noise(0.01), np.ones(300)
    y[:10], sigma[:10] = 50, 1e6
    assert fit(T, y, origin=3, sigma=sigma, **STEP).offset == pytest.approx(5, abs=0.005)


def test_sigma_shows_a_tail_that_is_far_below_the_first_samples_errors():
    clean = np.exp(-4 * T) + 1e-4 * np.exp(-T / 2)
    assert lags(fit(T, clean * (1 + noise(0.03)), sigma=clean)) == pytest.approx([0.25, 2], rel=0.01)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"sigma": T}, ValueError, "sigma must be above zero"),
        ({"sigma": -1 - T}, ValueError, "sigma must be above zero"),
        ({"sigma": [1, 2]}, ValueError, "each of the 300 times"),
        ({"sigma": np.where(T == 1, np.nan, 1)}, ValueError, r"sigma\[30\] is nan"),
        ({"real": "yes"}, TypeError, "real must be True or False"),
    ],
)
def test_bad_arguments(options, error, words):
    with pytest.raises(error, match=words):
        fit(T, np.exp(-T), **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", [lambda t: np.exp(-(t**1.15)), lambda t: 1 / (1 + t) ** 2])
def test_a_short_monotone_decay_gets_no_oscillation(shape, seed):
    t = np.linspace(0, 2.5, 14)
    assert not fit(t, shape(t) + noise(0.01, seed, 14)).system.poles.imag.any()


@pytest.mark.parametrize("order", [None, 3])
def test_real_forbids_even_a_clear_oscillation(order):
    y = np.exp(-T) * np.cos(1.2 * T) + noise(0.002)
    assert fit(T, y, order).system.poles.imag.any()
    candidates = fit(T, y, order, real=True).candidates
    assert not any(candidate.fit.system.poles.imag.any() for candidate in candidates)
    assert candidates[0].order == (order or candidates[0].order) > 0


def humming(t, gain, lag, size, frequency, phase):
    return gain * (1 - np.exp(-t / lag)) + size * np.cos(frequency * t + phase)


@pytest.fixture(scope="module")
def hum():
    y = humming(T, 3, 1.2, 0.1, 15, 1) + noise(0.01)
    return y, fit(T, y, input="step")


def test_hum_is_named_and_fitted_apart(hum):
    y, result = hum
    (tone,) = result.interference
    found = [result.gain, *lags(result), tone.amplitude, tone.frequency, tone.phase]
    values, errors = peer(humming, y, [3, 1.2, 0.1, 15, 1])
    np.testing.assert_allclose(found, values, rtol=1e-5)
    assert result.gain_error == pytest.approx(errors[0], rel=1e-3)
    assert says(result, "2.39 Hz does not decay, so it may be interference")
    assert "Interference at 2.38" in result.report()


def test_with_the_order_given_hum_is_named_and_its_removal_offered(hum):
    result = fit(T, hum[0], 3, input="step")
    assert (len(result.system.poles), says(result, "may be interference")) == (3, True)
    assert any(each.order == 1 and each.fit.interference for each in result.candidates)


def test_hum_under_a_sampled_input():
    result = fit(T, running(T, 0.8, 0.9, 0.2, 0, 0) + 0.05 * np.sin(23 * T) + noise(0.003), input=SQUARE)
    assert lags(result) == pytest.approx([0.2, 0.9], rel=0.02)
    assert [tone.frequency for tone in result.interference] == pytest.approx([23], rel=1e-3)


def test_a_converters_pattern_is_several_tones():
    result = fit(T, 2 * np.exp(-T / 2) + np.resize([0.03, -0.02, 0.01, -0.02], 300) + noise(0.003))
    assert lags(result) == pytest.approx([2], rel=0.002)
    assert sorted(tone.frequency / (2 * np.pi) for tone in result.interference) == pytest.approx(
        [7.5, 15], rel=0.01
    )


def test_an_oscillation_that_is_most_of_the_response_stays_in_the_system():
    result = fit(T, np.sin(15 * T) + 0.5 * np.exp(-T) + noise(0.01))
    assert (len(result.system.poles), result.interference) == (3, ())
    assert says(result, "may be interference")


def test_the_first_residual_is_that_of_the_system_alone():
    y = 3 * (1 - np.exp(-2 * T)) + 0.05 * T + noise(0.003)
    result = fit(T, y, input="step")
    alone = np.std(y, ddof=0) ** -1 * np.sqrt(
        np.mean((cl.exact(result.system, cl.signals.step(), T) - y) ** 2)
    )
    assert result.system_residual == pytest.approx(alone)
    assert result.unexplained < alone / 20
    first, second = (line for line in result.report().splitlines() if line.startswith("Residual"))
    assert first == f"Residual: {100 * alone:.3g}% of the data's variation"
    assert "with the drift taken out" in second


@pytest.mark.parametrize("seed", range(4))
def test_close_lags_lie_within_their_errors_whether_merged_or_not(seed):
    y = 1 - (1.3 * np.exp(-T / 1.3) - np.exp(-T)) / 0.3 + noise(0.01, seed)
    result = fit(T, y, 2, delay=True, **STEP)
    assert result.delay == 0
    assert says(result, "cannot be separated") == (len(result.modes) == 1)
    modes = sorted(result.modes, key=lambda mode: mode.time_constant)
    for mode, truth in ((modes[0], 1), (modes[-1], 1.3)):
        assert abs(mode.time_constant - truth) < 2.5 * mode.time_constant_error < 0.6


def test_a_double_integrator_is_not_called_two_lags():
    t = np.linspace(0, 1, 100)
    result = cl.fit(t, t**2 + 0.003 * np.random.default_rng(1).normal(size=100), input="step", order=2)
    assert [(mode.multiplicity, mode.time_constant) for mode in result.modes] == [(2, np.inf)]
    assert not any("lags" in warning for warning in result.warnings)


def test_candidates_are_whole_fits_in_the_order_of_their_scores(hum):
    y, result = hum
    chosen, *others = result.candidates
    assert (chosen.fit, chosen.score, chosen.description) == (result, 0, "1 real pole, 1 interfering tone")
    assert 0 < others[0].score <= others[1].score <= others[-1].score
    assert len({candidate.order for candidate in others}) > 1
    for candidate in others:
        assert len(candidate.fit.system.poles) == candidate.order
        assert candidate.fit.residual == pytest.approx(
            np.linalg.norm(candidate.fit(T) - y) / np.linalg.norm(y)
        )
        assert candidate.description in result.report()
    assert pickle.loads(pickle.dumps(result)).candidates == result.candidates


def test_in_white_noise_a_score_is_a_difference_of_schwarzs_criterion():
    y = np.exp(-T) + 0.5 * np.exp(-5 * T) + noise(0.02)
    result = fit(T, y)
    one = next(candidate for candidate in result.candidates if candidate.description == "1 real pole")
    schwarz = (300 - 4) * 2 * np.log(one.fit.residual / result.residual) - 2 * (np.log(300) + 2)
    # The local noise is itself an estimate, and can only lower the evidence.
    assert 0.6 * schwarz < one.score <= schwarz + 1e-6


def test_candidates_do_not_depend_on_arrays_that_the_caller_reuses():
    y = np.exp(-T) + noise(0.01)
    result = fit(T, y)
    y[:] = 0
    assert result.candidates[1].fit.residual == pytest.approx(result.residual, rel=0.05)
