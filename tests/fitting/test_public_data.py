"""Fits of measured and certified data, with the windows a user would pick."""

import numpy as np
import pytest

from convlab.measured.fitting import fit, fit_window


@pytest.fixture(scope="module")
def table(shared_data):
    return lambda name, skip=1: np.loadtxt(shared_data / name, delimiter=",", skiprows=skip).T


def hertz(result):
    """The frequencies of the oscillating terms, largest term first."""
    return np.array([term.frequency / (2 * np.pi) for term in result.system.terms if term.frequency])


@pytest.mark.parametrize("order", [3, None])
def test_lanczos3_reaches_the_certified_values(shared_data, order):
    y, x = np.loadtxt(shared_data / "nist_Lanczos3.dat", skiprows=60).T
    result = fit(x, y, order)
    assert np.sum((result.system(x) - y) ** 2) == pytest.approx(1.6117193594e-08, rel=1e-8, abs=0)
    found = sorted((term.decay, term.amplitude) for term in result.system.terms)
    certified = [(0.95498101505, 0.086816414977), (2.9515951832, 0.84400777463), (4.9863565084, 1.5825685901)]
    np.testing.assert_allclose(found, certified, rtol=1e-5)
    assert result.warnings == ()


@pytest.mark.parametrize(("first", "order"), [(0, None), (10, 11), (0, 12)])
def test_hammer_modes(table, first, order):
    t, _, response = table("hammer_vtb_case1.csv")[:, first:]
    result = fit(t, response, order)
    assert hertz(result)[0] == pytest.approx(212.09, abs=0.05)
    for mode in (34, 579):
        assert np.abs(hertz(result) - mode).min() < 0.5
    assert result.residual < 0.03
    assert len(result.system.poles) <= 20
    if order is None:
        assert np.sum(np.abs(hertz(result) - 212) < 5) == 1
        assert np.abs(result.system(np.linspace(t[-1], 500, 10_000))).max() < 1


def test_hammer_response_from_its_force(table):
    t, force, response = table("hammer_vtb_case1.csv")
    result = fit(t, response, input=force)
    np.testing.assert_allclose(hertz(result), [212.09, 579, 34], atol=0.1)
    assert any("baseline drifts" in warning for warning in result.warnings)


@pytest.mark.parametrize("order", [3, 5, None])
@pytest.mark.parametrize("offset", [False, True])
def test_oscilloscope_ringing(table, order, offset):
    t, _, volts = table("scope_pmt_ringdown.csv", skip=2)
    result = fit_window(t, volts, 0, 550e-9, order=order, offset=offset)
    assert hertz(result)[0] == pytest.approx(40.8e6, abs=0.05e6)
    assert len(result.system.poles) <= 9


def test_whole_capture_is_fitted_from_the_trigger(table):
    t, _, volts = table("scope_pmt_ringdown.csv", skip=2)
    result = fit(t, volts)
    assert hertz(result)[0] == pytest.approx(40.8e6, abs=0.05e6)
    assert any("first 1,000 of the samples" in warning for warning in result.warnings)


def test_window_that_starts_before_the_trigger_is_told_where_to_start(table):
    t, _, volts = table("scope_pmt_ringdown.csv", skip=2)
    poor, advice, *_ = fit_window(t, volts).warnings
    assert "poor" in poor
    assert -10e-9 < float(advice.split("t = ")[1].split(",")[0]) <= 0


def test_heave_with_four_poles(table):
    t, heave, _ = table("floating_cylinder_irf.csv")
    result = fit(t, heave, 4)
    assert len(result.system.poles) == 4
    assert result.residual == pytest.approx(np.linalg.norm(result(t) - heave) / np.linalg.norm(heave))
    assert result.residual < 0.007


def test_heave_gets_a_modest_order(table):
    t, heave, _ = table("floating_cylinder_irf.csv")
    result = fit(t, heave)
    assert len(result.system.poles) <= 8
    assert result.residual < 0.001


@pytest.mark.parametrize("order", [6, 8, None])
def test_surge_is_stable(table, order):
    t, _, surge = table("floating_cylinder_irf.csv")
    result = fit(t, surge, order)
    assert result.system.poles.real.max() < 0
    assert result.residual < 0.035
    assert any("stability boundary" in warning for warning in result.warnings)


def test_surge_is_unstable_when_allowed(table):
    t, _, surge = table("floating_cylinder_irf.csv")
    result = fit(t, surge, 6, stable=False)
    assert result.system.poles.real.max() > 0.05
    assert result.residual < fit(t, surge, 6).residual
    assert any("unstable" in warning for warning in result.warnings)


def test_simulator_output_at_uneven_steps(shared_data):
    t, current = np.loadtxt(shared_data / "ltspice_transient.txt", skiprows=1).T
    result = fit(t, current)
    assert hertz(result)[0] == pytest.approx(100e6, rel=1e-4)
    assert len(result.system.poles) == 4
    assert result.residual < 1e-3
