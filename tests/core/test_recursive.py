import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import convlab as cl
from tests.support.systems import PAPER_EXAMPLE, RULES, error_of_peak, random_system, seeds, weighted_sum


@pytest.mark.filterwarnings("ignore::convlab.AccuracyWarning")
@pytest.mark.parametrize("rule", ["linear", "quadratic"])
def test_every_length_equals_the_weighted_sum(rule):
    rng = np.random.default_rng(1)
    for length in range(140):
        system, x = random_system(rng), rng.normal(size=length)
        expected = weighted_sum(system, x, 0.05, rule)
        assert error_of_peak(cl.recursive(system, x, 0.05, rule), expected) < 1e-11
        assert error_of_peak(cl.naive(system, x, 0.05, rule), expected) < 1e-11


@given(seeds, st.sampled_from(RULES), st.integers(0, 6000))
def test_recursive_equals_naive(rng, rule, length):
    system, x = random_system(rng, max_power=7), rng.normal(size=length)
    assert error_of_peak(cl.recursive(system, x, 0.004, rule), cl.naive(system, x, 0.004, rule)) < 1e-11


@pytest.mark.parametrize("rule", RULES)
def test_many_poles_across_several_passes(rule, monkeypatch):
    monkeypatch.setattr("convlab.core.fast.engine.WORK_SIZE", 1 << 12)
    rng = np.random.default_rng(2)
    system = cl.System(term for _ in range(30) for term in random_system(rng).terms)
    x = rng.normal(size=17_001)
    assert error_of_peak(cl.recursive(system, x, 1e-3, rule), cl.naive(system, x, 1e-3, rule)) < 1e-11


@pytest.mark.parametrize(
    ("rule", "samples", "order"),
    [
        ("linear", slice(None), 2),
        ("quadratic", slice(0, None, 2), 4),
        ("quadratic", slice(1, None, 2), 3),
        ("zoh", slice(None), 1),
        ("foh", slice(None), 2),
    ],
)
def test_measured_order(rule, samples, order):
    system, signal = cl.System([cl.Term(1.3, 0.7, 0, 4, 0.4)]), cl.signals.sine(2, phase=np.pi / 2)
    steps, errors = [0.02, 0.01, 0.005], []
    for dt in steps:
        t = np.arange(round(2 / dt) + 1) * dt
        errors.append(
            np.abs(cl.recursive(system, signal(t), dt, rule) - cl.exact(system, signal, t))[samples].max()
        )
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("rule", RULES)
def test_rounding_after_ten_million_tiny_steps(rule):
    """At this step, the rules' own error on a step input is below 1e-12."""
    system = cl.System([cl.Term(1, 0.3, 0, 3, 0.4), cl.Term(0.7, 1.5), cl.Term(0.2, 0.5, 2)])
    y = cl.recursive(system, np.broadcast_to(1.0, 10**7), 1e-6, rule)
    picked = np.arange(0, 10**7, 999_983)

    def w(t):
        return mp.exp(-0.3 * t) * mp.cos(3 * t + 0.4) + 0.7 * mp.exp(-1.5 * t) + 0.2 * t**2 * mp.exp(-t / 2)

    assert error_of_peak(y[picked], [float(mp.quad(w, [0, n * 1e-6])) for n in picked]) < 1e-10


@pytest.mark.parametrize(
    ("period", "damping", "peaks"),
    [
        (0.5, 0.02, (2.6944, 2.6945, 2.6760)),
        (1, 0.02, (5.9846, 5.9898, 5.9710)),
        (2, 0.02, (7.4719, 7.5417, 7.4710)),
        (2, 0, (9.9219, 9.9596, 9.9191)),
        (2, 0.05, (5.3768, 5.3750, 5.3750)),
    ],
)
def test_el_centro_peak_displacements(shared_data, period, damping, peaks):
    ground = 386.4 * np.loadtxt(shared_data / "el_centro_1940.csv", delimiter=",", skiprows=1)[:, 1]
    natural = 2 * np.pi / period
    damped = natural * np.sqrt(1 - damping**2)
    oscillator = cl.System([cl.Term(1 / damped, damping * natural, 0, damped, -np.pi / 2)])
    for rule, peak in zip(["linear", "quadratic", "foh"], peaks, strict=True):
        assert np.abs(cl.recursive(oscillator, ground, 0.02, rule)).max() == pytest.approx(peak, abs=5e-5)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("shape", "axis"), [((3, 101), -1), ((101, 3), 0), ((2, 70, 3), 1), ((9000, 5), 1)])
def test_channels_are_independent(rule, shape, axis):
    rng = np.random.default_rng(3)
    system, x = random_system(rng), rng.normal(size=shape)
    y = np.moveaxis(cl.recursive(system, x, 0.05, rule, axis=axis), axis, -1).reshape(-1, shape[axis])
    rows = np.moveaxis(x, axis, -1).reshape(-1, shape[axis])
    for row in (0, 1, -1):
        assert error_of_peak(y[row], cl.naive(system, rows[row], 0.05, rule)) < 1e-11


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (0,)])
def test_empty_arrays_keep_their_shape(shape):
    assert cl.recursive(PAPER_EXAMPLE, np.zeros(shape), 0.1).shape == shape


@pytest.mark.parametrize("method", [cl.recursive, cl.naive])
@pytest.mark.parametrize("x", [[1, 2, 3], (1, 2, 3), np.arange(1, 4, dtype=np.uint8), np.float32([1, 2, 3])])
def test_lists_and_other_number_types(method, x):
    assert method(cl.System([cl.Term()], feedthrough=100), x, 1).tolist() == [100, 201.5, 304]


@pytest.mark.parametrize("rule", RULES)
def test_a_system_without_terms_is_a_gain(rule):
    assert cl.recursive(cl.System([], 2), [1, 2, 3], 0.1, rule).tolist() == [2, 4, 6]


@pytest.mark.parametrize("times", [{"dt": 1.0}, {"t": np.arange(5000.0)}])
def test_an_unstable_pole_overflows_only_when_the_output_does(times):
    system, x = cl.System([cl.Term(decay=-2)]), np.r_[np.zeros(4990), np.ones(10)]
    y = cl.recursive(system, x, rule="zoh", **times)
    assert y[-10:] == pytest.approx(np.expm1(2 * np.arange(10)) / 2, rel=1e-12)


@given(
    seeds, st.sampled_from(RULES), st.lists(st.sampled_from([0, 1, 1, 2, 3, 31, 64, 65, 1001]), min_size=1)
)
def test_any_split_into_chunks_gives_the_batch_result(rng, rule, sizes):
    system, chunks = random_system(rng), [rng.normal(size=size) for size in sizes]
    stream = cl.Convolver(system, 0.003, rule)
    y = np.concatenate([stream.process(chunk) for chunk in chunks])
    assert error_of_peak(y, cl.naive(system, np.concatenate(chunks), 0.003, rule)) < 1e-11


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("bad", [[1.0, np.nan], [[1.0]], ["a"], np.ones(100_000)])
def test_a_refused_chunk_leaves_the_stream_untouched(rule, bad):
    system, x = cl.System([cl.Term(decay=-1)]), np.linspace(1, 2, 100)
    stream = cl.Convolver(system, 0.1, rule)
    first = stream.process(x[:37])
    with pytest.raises((ValueError, TypeError), match=r"chunk|overflows"):
        stream.process(bad)
    assert error_of_peak(np.r_[first, stream.process(x[37:])], cl.naive(system, x, 0.1, rule)) < 1e-12
