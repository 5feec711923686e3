"""Origins, windows, warnings, degenerate data and bad arguments."""

import dataclasses
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab.measured.fitting import MAX_FIT_SAMPLES, fit, fit_window

T = np.linspace(0, 10, 201)
W = np.exp(-0.3 * T) * np.cos(4 * T)
NOISE = np.random.default_rng(0).normal(size=len(T))


def says(result, words):
    return any(words in warning for warning in result.warnings)


def test_result_is_frozen_and_evaluates_with_its_offset():
    result = fit(T, W + 5, offset=True)
    assert result.offset == pytest.approx(5)
    assert result(0.0) == pytest.approx(6)
    np.testing.assert_allclose(result.system(T), W, atol=1e-12)
    assert result.warnings == ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.offset = 0


def test_large_offset_does_not_flatter_a_bad_fit():
    result = fit(T, 1e6 + W, 1, offset=True)
    assert result.residual == pytest.approx(np.std(result(T) - 1e6 - W) / np.std(W))
    assert says(result, "poor")
    assert says(fit(T, 1e6 + W, 1), "poor")


def test_small_signal_on_a_large_offset():
    np.testing.assert_allclose(fit(T, 1e9 + W, offset=True).system(T), W, atol=1e-6)


def test_late_start_is_reproduced_at_the_callers_times():
    w = W + T**2 * np.exp(-T)
    result = fit(T + 30, w, 5)
    np.testing.assert_allclose(result.system(T + 30), w, atol=1e-9)
    assert says(result, "origin")


@pytest.mark.parametrize("w", [W, np.exp(T), T**5 * np.exp(-T)], ids=["decay", "growth", "repeated"])
def test_start_too_late_for_floating_point_names_origin(w):
    with pytest.raises(ValueError, match=r"origin=5000\.0"):
        fit(T + 5000, w, stable=False)


def test_idle_fast_pole_does_not_spoil_a_late_start():
    result = fit(T + 100, W + 0.01 * NOISE + 0.04 * (T == 0), 3)
    np.testing.assert_allclose(result(T + 100), W, atol=0.05)


@pytest.mark.parametrize("origin", [-30.0, 5000.0, 1.7e9])
def test_origin_moves_the_systems_zero(origin):
    result = fit(T + origin, W, origin=origin)
    assert (result.origin, len(result.system.terms)) == (origin, 1)
    np.testing.assert_allclose(result.system(T), W, atol=1e-6)
    np.testing.assert_allclose(result(T + origin), W, atol=1e-6)


def test_samples_before_the_origin_count_for_the_offset_and_the_residual():
    t, w = np.r_[T[:-1] - 10, T], np.r_[np.full(200, 2.0), W + 2] + 0.01 * np.r_[NOISE[1:], NOISE[::-1]]
    result = fit(t, w, offset=True)
    assert np.mean(result(t) - w) == pytest.approx(0, abs=1e-9)
    assert result.residual == pytest.approx(np.std(result(t) - w) / np.std(w))
    assert says(result, "first 200 of the samples")


def test_window_includes_its_ends_and_counts_from_its_first_sample():
    t = np.arange(100) * 0.1
    result = fit_window(t, np.where((t > 0.35) & (t < 0.75), np.exp(-t), 9), 0.35, 0.7, order=2)
    assert result.origin == t[4]
    assert result.system(0) == pytest.approx(np.exp(-0.4))
    assert fit_window(T, W, 2, origin=0).system(0) == pytest.approx(1)


@pytest.mark.parametrize("order", [None, 3])
def test_progress_rises_from_0_to_1(order):
    seen = []
    fit(T, W + 0.01 * NOISE, order, progress=seen.append)
    assert (seen[0], seen[-1]) == (0, 1)
    assert seen == sorted(seen)
    assert len(set(seen)) > 4


@pytest.mark.parametrize("order", [None, 2])
@pytest.mark.parametrize(("level", "offset"), [(0, False), (0, True), (0.3, True)])
def test_flat_data_has_no_terms(level, offset, order):
    result = fit(T, np.full(len(T), level), order, offset)
    assert (result.system.terms, result.offset, result.residual) == ((), level, 0)
    assert says(result, "does not vary")


def test_constant_without_an_offset_is_a_pole_at_the_boundary():
    result = fit(T, np.full(len(T), 0.3))
    assert result.residual < 1e-12
    assert len(result.warnings) == 1
    assert says(result, "have an offset")


def test_noise_has_no_terms():
    result = fit(T, NOISE)
    assert (result.system.terms, result.residual) == ((), 1)
    assert says(result, "poor")


def test_two_samples_give_one_pole_and_a_caution():
    result = fit([0, 1], [2, 1])
    assert result.system.poles == pytest.approx([-np.log(2)])
    assert says(result, "only 2 samples")


def test_cancelling_terms_are_reported():
    assert says(fit(T, np.exp(-T) - np.exp(-1.001 * T)), "cancel")


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.floats(1e-3, 10), st.floats(-1e6, 1e6)), min_size=5, max_size=14),
    st.sampled_from([None, 1, 2]),
    st.booleans(),
)
def test_any_short_record_gets_a_stable_fit_no_worse_than_nothing(rows, order, offset):
    steps, w = np.array(rows).T
    result = fit_window(np.cumsum(steps), w, order=order, offset=offset)
    assert 0 <= result.residual <= 1 + 1e-6
    assert (result.system.poles.real < 0).all()


def test_memory_is_a_small_multiple_of_the_data():
    t = np.linspace(0, 10, 100_000)
    w = np.cos(4 * t) * np.exp(-t) + 0.01 * np.random.default_rng(0).normal(size=len(t))
    fit(T, W + NOISE)  # so that SciPy's import is not counted
    tracemalloc.start()
    try:
        fit(t, w)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40 * w.nbytes


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"w": W[:-1]}, ValueError, "equally long"),
        ({"t": [T], "w": [W]}, ValueError, "one-dimensional"),
        ({"t": [0], "w": [1]}, ValueError, "at least 2 samples"),
        ({"t": T[::-1]}, ValueError, "t must increase"),
        ({"w": np.where(T == 1, np.nan, W)}, ValueError, r"w\[20\] is nan"),
        ({"w": W * 1j}, TypeError, "w must hold real"),
        ({"w": W * 1e308}, ValueError, "w must stay below"),
        ({"t": np.broadcast_to(0.0, MAX_FIT_SAMPLES + 1)}, ValueError, "the limit is"),
        ({"order": 0}, ValueError, "order must be"),
        ({"order": 101}, ValueError, "from 1 to 100"),
        ({"order": "3"}, TypeError, "order"),
        ({"t": T[:6], "w": W[:6], "order": 3, "offset": True}, ValueError, "at least 7 samples"),
        ({"offset": 0.5}, TypeError, "offset must be True or False"),
        ({"stable": "no"}, TypeError, "stable"),
        ({"origin": np.inf}, ValueError, "origin"),
        ({"t": T - 30}, ValueError, "set origin"),
        ({"progress": 1}, TypeError, "progress"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        fit(**{"t": T, "w": W} | arguments)


def test_too_much_work_is_refused():
    t = np.arange(500_000.0)
    with pytest.raises(ValueError, match="product is limited"):
        fit(t, t, 100)


@pytest.mark.parametrize(("start", "stop"), [(5, 4), (11, None), (1.01, 1.06)])
def test_empty_window(start, stop):
    with pytest.raises(ValueError, match="times run from 0 to 10"):
        fit_window(T, W, start, stop)
