"""The lab report, and whether its standard errors mean what they say."""

import numpy as np
import pytest
from scipy import signal

from benchmarks.fitting_errors import EXPERIMENTS, simulate
from convlab import System, fit
from convlab.measured.fitting.report import mode_figures, with_error

T = np.arange(200) / 20
NOISE = np.random.default_rng(0).normal(size=len(T))


def test_errors_cover_the_truth_about_as_often_as_they_claim():
    runs = [simulate(truth, "white", 8) for truth in EXPERIMENTS.values()]
    scores = np.concatenate([scores for scores, _, _ in runs])
    assert len(scores) > 120
    assert 0.55 < np.mean(scores < 1) < 0.8
    assert 0.88 < np.mean(scores < 2) < 1
    assert not any(warned for _, _, warned in runs)


def test_correlated_noise_is_said_to_make_them_too_small():
    scores, _, warned = simulate(EXPERIMENTS["step, one lag and a delay"], "correlated", 4)
    assert np.mean(np.array(scores) < 2) < 0.8
    assert warned == 4


def test_the_natural_frequency_and_its_error_are_given_in_hertz_too():
    result = fit(T, np.exp(-T / 4) * np.cos(2 * np.pi * T) + 0.02 * NOISE)
    (mode,) = result.modes
    value, error = map(float, mode_figures(mode)["Natural frequency (Hz)"].replace("−", "-").split(" ± "))
    assert (value, error) == pytest.approx((1, mode.natural_frequency_error / (2 * np.pi)), rel=0.05)


def test_report_of_a_noisy_second_order_step():
    y = signal.step(([50], [1, 2, 25]), T=T)[1] + 0.01 * NOISE
    result = fit(T, y, input="step")
    (mode,) = result.modes
    figures = result.gain, mode.natural_frequency, mode.damping_ratio, mode.time_constant
    assert figures == pytest.approx((2, 5, 0.2, 1), rel=0.01)
    transfer, gain, *rest = result.report().splitlines()
    # The data needs no zero, so the numerator is a number.
    assert float(transfer.removeprefix("H(s) = ").split("/")[0]) == pytest.approx(result.gain)
    assert gain == f"Static gain: {with_error(result.gain, result.gain_error)}"
    assert f"  Damping ratio: {with_error(mode.damping_ratio, mode.damping_ratio_error)}" in rest


@pytest.mark.parametrize(
    "text", ["(1-s)/((s+1)(s+3))", "s^2/(s^2+s+9)", "1/(s(s+1))", "2+1/(s+1)^2-3/(s^2+s+9)+s/(s^2+s+50)"]
)
def test_reported_transfer_function_can_be_typed_back_in(text):
    system = System.from_text(text)
    report = fit(T, signal.step(system.to_tf(), T=T)[1], input="step").report()
    typed = System.from_text(report.removeprefix("H(s) = ").split("\nStatic")[0])
    np.testing.assert_allclose(typed(T), system(T), atol=1e-5)
    assert typed.feedthrough == pytest.approx(system.feedthrough)


def test_gain_of_an_impulse_response_counts_from_the_origin():
    assert fit(T + 2, 3 * (T + 2) * np.exp(-(T + 2) / 2)).gain == pytest.approx(12)


def test_delay_of_zero_does_not_spoil_the_other_errors():
    result = fit(T, 1 - np.exp(-T) + 0.002 * NOISE - 0.004 * (T == 0), input="step", offset=True, delay=True)
    assert (result.delay, result.delay_error < T[1], result.gain_error < 0.01) == (0, True, True)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-0.066696, 0.00041, "−0.0667 ± 0.00041"),
        (4469.2, 743, "4470 ± 740"),
        (0.003, 0.52, "0.003 ± 0.52"),
        (1.0, np.inf, "1 ± unknown"),
        (np.inf, np.inf, "infinite"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error) == text
