"""Step tests, sampled inputs and dead times. The records come from SciPy or from closed forms."""

import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import signal
from scipy.optimize import least_squares

import convlab as cl
from convlab import fit, fit_window
from convlab.measured.fitting.sampled import SampledInput

T = np.arange(200) / 20
RINGING = ([2, 9, 30], np.polymul([1, 0.7], [1, 0.8, 16]))
NOISE = np.random.default_rng(0).normal(size=(2, len(T)))


def says(result, words):
    return any(words in warning for warning in result.warnings)


def lag(t, tau=1.5, late=0.0):
    return 1 - np.exp(-np.maximum(t - late, 0) / tau)


def two_lags(t, late=0.0):
    return (2 * lag(t, 2, late) - 0.5 * lag(t, 0.5, late)) / 1.5


def driven(x, transfer=RINGING, linear=True):
    return signal.lsim(transfer, x, np.arange(len(x)) / 20, interp=linear)[1]


def assert_transfer(result, num, den, rtol=1e-7):
    s = 1j * np.array([0.1, 1, 4, 10])
    found = np.divide(*(np.polyval(part, s) for part in result.system.to_tf()))
    np.testing.assert_allclose(found, np.polyval(num, s) / np.polyval(den, s), rtol=rtol)
    assert len(result.system.poles) == len(den) - 1


@pytest.mark.parametrize(
    "transfer",
    [
        ([2], [0.5, 1]),
        RINGING,
        ([1, 0], [1, 2]),
        ([-1, 1], [1, 3, 2]),
        ([8], [1, 6, 12, 8]),
        ([1], [1, 1, 0]),
    ],
    ids=["lag", "ringing", "high-pass", "inverse", "triple", "integrator"],
)
def test_step_response_gives_the_system_itself(transfer):
    y = signal.step(transfer, T=T)[1]
    result = fit(T, y, input="step")
    assert_transfer(result, *transfer)
    np.testing.assert_allclose(cl.recursive(result.system, np.ones(len(T)), T[1], "zoh"), y, atol=1e-8)
    assert (result.delay, result.input) == (0, "step")


def test_samples_before_the_step_are_its_baseline():
    result = fit(T - 3, 5 + 2 * lag(T - 3) + 0.01 * NOISE[0], input="step", offset=True)
    assert (result.offset, result.gain) == pytest.approx((5, 2), abs=0.005)
    assert result.warnings == ()


def test_step_before_the_first_sample():
    result = fit(T + 2, 2 * lag(T + 2), input="step")
    assert_transfer(result, [2], [1.5, 1])
    assert says(result, "long before the first sample")


INPUTS = {
    "noise": NOISE[0],
    "chirp": np.sin(T**2),
    "pulse": np.exp(-(((T - 1) / 0.1) ** 2)),
    "switched": np.repeat(np.sign(NOISE[0, :20]), 10),
    "constant": np.full(len(T), 50.0),
}


@pytest.mark.parametrize(("name", "linear"), [*((name, True) for name in INPUTS), ("switched", False)])
def test_response_to_samples_gives_the_system_and_the_hold(name, linear):
    y = driven(INPUTS[name], linear=linear)
    result = fit(T - 4, y, input=INPUTS[name])
    assert_transfer(result, *RINGING)
    np.testing.assert_allclose(result(T - 4), y, atol=1e-8)
    np.testing.assert_allclose(cl.recursive(result.system, INPUTS[name], T[1], result.rule), y, atol=1e-8)
    assert (result.origin, result.input) == (-4, "samples")


def test_feedthrough_of_a_sampled_input():
    transfer = ([3, 0, 0], [1, 0.8, 16])
    assert_transfer(fit(T, driven(NOISE[0], transfer), input=NOISE[0]), *transfer)


def test_input_that_moves_from_one_steady_level_to_another():
    result = fit(T, 40 + 6 * lag(T, late=2), input=30 + 20.0 * (T > 1.99), offset=True)
    assert_transfer(result, [0.3], [1.5, 1])
    assert (result.offset, result.input_offset, result(1e3)) == pytest.approx((40, 30, 46))


def test_uneven_times_across_several_blocks():
    t = np.sort(np.r_[0, np.random.default_rng(0).uniform(0, 10, 4_300)])
    # A ramp is linear between any samples, so this closed form is the exact response.
    assert_transfer(fit(t, 2 * (t - 1.5 * lag(t)), 1, input=t), [2], [1.5, 1])


def test_the_even_stand_in_for_a_rough_input_drives_a_system_alike():
    rng = np.random.default_rng(0)
    knots, x = np.r_[0, (np.arange(1, 499) + rng.uniform(0, 0.5, 498)) / 499, 1], rng.normal(size=500)
    even, fine = SampledInput(knots, x, 1, even=False).evened(), np.linspace(0, 1, 20_000)
    true, alike = (
        signal.lsim(([1], [1, 20, 100**2]), np.interp(fine, *points), fine)[1]
        for points in [(knots, x), (even.knots, even.samples)]
    )
    # Plain interpolation is off by about a tenth.
    assert np.std(alike - true) < 0.01 * np.std(true)


def test_long_record_of_a_sampled_input():
    x, noise = np.random.default_rng(1).normal(size=(2, 12_000))
    num, den, _ = signal.cont2discrete(RINGING, 0.05, "foh")
    x[0] = 0
    result = fit(np.arange(len(x)) / 20, signal.lfilter(num[0], den, x) + 0.01 * noise, input=x)
    assert_transfer(result, *RINGING, rtol=0.01)
    assert result.warnings == ()


@settings(max_examples=6, phases=[Phase.generate])
@given(st.floats(0, 6), st.integers(-9, 5), st.integers(-20, 20), st.sampled_from([lag, two_lags]))
def test_dead_time_is_found_between_samples_in_any_units(late, time_exponent, value_exponent, shape):
    second, volt = 10.0**time_exponent, 10.0**value_exponent
    result = fit(T * second, 3 * volt * shape(T, late=late), input="step", delay=True)
    assert (result.delay / second, result.gain / volt) == pytest.approx((late, 3), abs=1e-6)
    assert len(result.system.poles) == (1 if shape is lag else 2)


@pytest.mark.parametrize("quarters", [3, 125])
def test_dead_time_of_a_sampled_input(quarters):
    x = np.r_[0, NOISE[0, 1:]]
    fine = np.arange(4 * len(T) - 3) / 80
    y = signal.lsim(RINGING, np.interp(fine - quarters / 80, T, x), fine)[1][::4]
    result = fit(T, y, input=x, delay=True)
    assert result.delay == pytest.approx(quarters / 80, abs=1e-7)
    assert_transfer(result, *RINGING)


@pytest.mark.parametrize(("wave", "found"), [(np.sin, 2.033), (np.cos, 2.05)])
def test_dead_time_of_an_impulse_is_exact_unless_the_response_jumps(wave, found):
    w = np.where(T < 2.033, 0, np.exp(2.033 - T) * wave(5 * (T - 2.033)))
    result = fit(T, w, delay=True)
    assert result.delay == pytest.approx(found, abs=1e-8)
    assert abs(result.delay - 2.033) <= 2 * result.delay_error + 1e-8
    np.testing.assert_allclose(result(T), w, atol=1e-9)


def test_optimum_and_errors_are_those_of_scipy_started_from_the_truth():
    y = 5 + 3 * two_lags(T, 1.23) + 0.02 * NOISE[0]

    def misfit(p):
        offset, gain, late, slow, fast = p
        return offset + gain * (slow * lag(T, slow, late) - fast * lag(T, fast, late)) / (slow - fast) - y

    peer = least_squares(misfit, [5, 3, 1.23, 2, 0.5], jac="3-point", ftol=1e-14, xtol=1e-14)
    errors = np.sqrt(np.diag(np.linalg.inv(peer.jac.T @ peer.jac)) * 2 * peer.cost / (len(T) - 5))
    result = fit(T, y, input="step", offset=True, delay=True)
    slow, fast = sorted(result.modes, key=lambda mode: -mode.time_constant)
    names = [
        (result, "offset"),
        (result, "gain"),
        (result, "delay"),
        (slow, "time_constant"),
        (fast, "time_constant"),
    ]
    np.testing.assert_allclose([getattr(*name) for name in names], peer.x, rtol=1e-5)
    np.testing.assert_allclose([getattr(owner, f"{name}_error") for owner, name in names], errors, rtol=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {"input": "step", "offset": True},
        {"input": "step"},
        {"offset": True},
        {"input": 1.0 * (T > 0.99), "offset": True},
    ],
    ids=["step", "no offset", "impulse", "samples"],
)
def test_late_onset_is_reported_when_no_delay_was_asked_for(options):
    result = fit(T, 5 + 12 * lag(T, late=2) + 0.04 * NOISE[0], **options)
    assert result.delay == 0
    (found,) = re.findall(r"starts late, (?:at about t =|about) ([\d.]+)", " ".join(result.warnings))
    assert float(found) == pytest.approx(1 if result.input == "samples" else 2, abs=0.05)


def test_gentle_start_is_not_called_late():
    assert fit(T, two_lags(T) + 0.003 * NOISE[0], input="step", offset=True).warnings == ()


def test_mistaken_input_or_baseline_is_pointed_out():
    assert says(fit(T, 2 * lag(T)), "as a step response does")
    assert says(fit(T, 21 + 2 * lag(T), input="step"), "fit an offset")


def test_window_cuts_the_input_with_the_output():
    x = np.where(T < 3, NOISE[0], 0) + (T > 4.99)
    y = np.where(T < 3, NOISE[1], 2 * lag(T, late=5))
    assert_transfer(fit_window(T, y, 4, input=x), [2], [1.5, 1])


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"input": "ramp"}, ValueError, "'impulse', 'step' or one sample for each of the 200 times"),
        ({"input": cl.signals.step()}, ValueError, "one sample for each"),
        ({"input": T[1:]}, ValueError, r"got shape \(199,\)"),
        ({"input": 0 * T}, ValueError, "zero throughout"),
        ({"input": np.where(T == 1, np.inf, T)}, ValueError, r"input\[20\] is inf"),
        ({"delay": 0.5}, TypeError, "delay must be True or False"),
        ({"t": T[:3], "w": T[:3], "delay": True, "offset": True}, ValueError, "an offset and a delay needs"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        fit(**{"t": T, "w": lag(T)} | arguments)


@settings(max_examples=15, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.floats(1e-3, 10), st.floats(-1e6, 1e6), st.floats(1e-3, 9)), min_size=5, max_size=12
    ),
    st.sampled_from(["impulse", "step", "samples"]),
    st.booleans(),
    st.booleans(),
)
def test_any_short_record_gets_a_fit_and_a_report(rows, input, offset, delay):
    steps, w, x = np.array(rows).T
    result = fit_window(
        np.cumsum(steps), w, input=x if input == "samples" else input, offset=offset, delay=delay
    )
    assert 0 <= result.residual <= 1 + 1e-6
    assert result.delay >= 0
    assert "nan" not in result.report()
