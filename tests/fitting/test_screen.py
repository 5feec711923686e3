"""The fitting screen, without a browser."""

import re

import numpy as np
import pytest

import convlab as cl
from convlab.core.model.saved import system_from_json
from convlab.measured.export import columns_to_csv
from convlab.ui.screens.fitter import Fitter
from convlab.ui.widgets.bridge import Bridge

T = np.arange(120) / 10


@pytest.fixture
def used():
    return []


@pytest.fixture
def fitter(used):
    return Fitter(Bridge(), lambda *handed: used.append(handed), "Use")


def test_step_example_reaches_the_explorer_on_the_systems_own_clock(fitter, used):
    fitter.open_step_example()
    assert (fitter.result.gain, fitter.result.delay) == pytest.approx((30, 12.5), rel=0.01)
    assert all(words in fitter.summary.value for words in ("Static gain", "Time constant", "±"))
    assert "<mfrac>" in fitter.formulas.value
    fitter.keep_delay.value = False
    fitter._use()
    ((system, measured, note),) = used
    assert (measured.input, 0 <= measured.t[0] < 2) == ("step", True)
    np.testing.assert_allclose(cl.exact(system, cl.signals.step(), measured.t), measured.y, atol=0.7)
    assert "without its offset and delay" in note


def test_another_column_drives_the_fit(fitter, used):
    level = 7 + 6 * (1 - np.exp(-np.maximum(T - 2.5, 0)))
    fitter.source.open("test.csv", columns_to_csv({"t": T, "level": level, "valve": 30 + 20.0 * (T > 1.95)}))
    assert [label for label, _ in fitter.input.options] == ["an impulse", "a step", "column valve"]
    fitter.input.label, fitter.delay.value = "column valve", True
    assert (fitter.result.gain, fitter.result.offset, fitter.result.delay) == pytest.approx((0.3, 7, 0.5))
    fitter._use()
    ((system, measured, _),) = used
    np.testing.assert_allclose(
        cl.recursive(system, measured.input, 0.1, measured.rule), measured.y, atol=1e-8
    )


def test_a_new_file_brings_its_own_input_column(fitter):
    for height in (2, 4):
        fitter.source.open("test.csv", columns_to_csv({"t": T, "y": 1 - np.exp(-T), "u": height + 0 * T}))
        fitter.input.label = "column u"
        assert fitter.result.gain == pytest.approx(1 / height)


def test_the_input_column_cannot_stay_chosen_once_it_is_the_output(fitter):
    fitter.source.open("test.csv", columns_to_csv({"t": T, "a": 1 - np.exp(-T), "b": 1 + 0 * T}))
    fitter.input.label = "column b"
    fitter.source.options["column"].label = "b"
    assert (fitter.input.label, fitter.result.input) == ("an impulse", "impulse")


def test_dragging_picks_the_window(fitter):
    fitter.open_example()
    fitter.views[0].gesture = {"low": 0.497, "high": 2.004, "serial": 1}
    assert (fitter.start.value, fitter.stop.value, fitter.result.origin) == (0.5, 2, 0.5)
    assert fitter.views[1].chart.xlim == (0.5, 2)


def test_one_residual_is_shown_everywhere(fitter):
    fitter.order.value = 1
    fitter.source.open("test.csv", columns_to_csv({"t": T, "y": 50 + np.exp(-T / 4) * np.cos(4 * T)}))
    shown = [fitter.message.value, fitter.summary.value, fitter.views[1].chart.summary]
    (only,) = {percent for text in shown for percent in re.findall(r"([\d.]+)%", text)}
    assert "poor" in shown[0]
    assert float(only) == pytest.approx(100 * fitter.result.unexplained, rel=0.01)


def test_the_delay_travels_into_the_explorer_and_the_saved_file(fitter, used, monkeypatch):
    saved = []
    monkeypatch.setattr(Bridge, "download", lambda _, name, content: saved.append(system_from_json(content)))
    fitter.open_step_example()
    fitter._use()
    fitter._save()
    ((system, measured, note),) = used
    assert system == saved[0] == fitter.result.system.delayed(fitter.result.delay)
    assert (measured.t[0], "delay" in note) == (0, False)
    np.testing.assert_allclose(cl.exact(system, cl.signals.step(), measured.t), measured.y, atol=0.7)


def test_a_step_test_that_opens_as_an_impulse_gets_a_button(fitter):
    fitter.source.open("test.csv", columns_to_csv({"t": T, "y": 2 - 2 * np.exp(-T)}))
    assert (fitter.result.input, fitter.as_step.layout.display) == ("impulse", None)
    fitter.as_step.click()
    assert (fitter.input.value, fitter.as_step.layout.display) == ("step", "none")
    assert fitter.result.gain == pytest.approx(2)


def test_a_click_switches_to_another_candidate(fitter, used):
    fitter.open_step_example()
    chosen, first_summary = fitter.result, fitter.summary.value
    fitter.candidate.index = 2
    fitter._use()
    assert used[0][0].parts[0][1] == chosen.candidates[2].fit.system != chosen.system
    assert fitter.summary.value != first_summary
    fitter.candidate.index = 0
    assert fitter.summary.value == first_summary


def test_real_poles_and_errors_reach_the_fit(fitter):
    y, sigma = np.exp(-T) * np.cos(T), np.where(T == 3, 1e9, 1)
    fitter.source.open("test.csv", columns_to_csv({"t": T, "y": y + (T == 3), "sigma": sigma}))
    fitter.errors.label = "column sigma"
    assert fitter.result.modes[0].pole == pytest.approx(-1 + 1j)
    fitter.order.value, fitter.real.value = 2, True
    assert not fitter.result.system.poles.imag.any()
    fitter.errors.value = "counts"
    assert "cannot be negative" in fitter.message.value


def test_drift_stays_in_the_residual_that_is_drawn(fitter):
    fitter.input.value = "step"
    fitter.source.open("test.csv", columns_to_csv({"t": T, "y": 1 - np.exp(-2 * T) + 0.01 * T}))
    np.testing.assert_allclose(fitter.views[2].chart.curves[0].y, 0.01 * T, atol=1e-8)
    assert re.search(r"([\d.]+)%", fitter.summary.value)[1] == f"{100 * fitter.result.system_residual:.3g}"
