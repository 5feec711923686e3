import copy
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.core.discrete import rule_poles, rule_response, rule_zeros
from convlab.core.methods.delays import integrand, split_delays
from convlab.core.methods.naive import sample_weights
from convlab.core.methods.rules import RULES as RULE_TABLE
from tests.support.systems import RULES, error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("ignore::convlab.AccuracyWarning")
every_rule, rules = pytest.mark.parametrize("rule", RULES), st.sampled_from(RULES)
DT = 0.01
response = cl.System.from_impulse_response
SHAPES = ["1", "t", "exp(t)", "exp(-3t) cos(9t+1)", "t^2 exp(-t) + sin(4t)"]


def random_time(rng):
    """Whole steps or not, from less than one step to several hundred."""
    steps = rng.choice([1, 2, 3, 5, 40, 70, 130, 300]) * rng.uniform(0.3, 1.2)
    return float(rng.choice([steps, np.ceil(steps)]) * DT)


def delayed_system(rng):
    """A response that ends, one with a dead time, or both."""
    ending = response(f"({rng.choice(SHAPES)}) u({random_time(rng)!r} - t)")
    ending = ending.delayed(rng.choice([0, random_time(rng)]))
    lasting = random_system(rng, 2).delayed(random_time(rng))
    return [ending, lasting, ending + lasting][rng.integers(3)]


def streamed(stream, x, rng):
    y = []
    while len(y) < len(x):
        chunk = x[len(y) :][: rng.choice([0, 1, 2, 7, 50, 400])]
        y += [stream.step(sample) for sample in chunk] if rng.random() < 0.5 else list(stream.process(chunk))
    return y


@given(seeds, rules)
def test_recursive_naive_and_streamed_agree(rng, rule):
    system, x = delayed_system(rng), rng.normal(size=(2, rng.choice([1, 2, 5, 900, 900, 900])))
    y = cl.recursive(system, x, DT, rule)
    for channel, output in zip(x, y, strict=True):
        assert error_of_peak(output, cl.naive(system, channel, DT, rule)) < 1e-11
    assert error_of_peak(streamed(cl.Convolver(system, DT, rule), x[0], rng), y[0]) < 1e-11
    n = rng.integers(x.shape[1])
    assert abs(sample_weights(system, DT, rule, n) @ x[0, : n + 1] - y[0, n]) <= 1e-11 * np.abs(y).max()


@given(seeds, rules)
def test_adding_the_newest_and_dropping_the_oldest_gives_the_same(rng, rule):
    system, x = delayed_system(rng), rng.normal(size=800)
    split, y = split_delays(system, DT, RULE_TABLE[rule]), np.zeros(800)
    for lag, part in split.recursions:
        y[lag:] += cl.recursive(part, x[: 800 - lag], DT, rule)
    for lag, factor, first in split.taps:
        y[first:] += factor * x[first - lag : 800 - lag]
    assert error_of_peak(y, cl.recursive(system, x, DT, rule)) < 1e-8


def by_quadrature(system, x, t, rule, n):
    """The convolution integral of the staircase or the polygon through the samples."""

    def held(time):
        if time < t[0] - 1e-12:
            return 0.0
        return np.interp(time, t, x) if rule == "foh" else x[np.searchsorted(t, time + 1e-12) - 1]

    corners = np.unique(np.clip([*t, *(t[n] - delay for delay, _ in system.parts)], t[0], t[n]))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    halves = np.diff(corners)[:, None] / 2
    tau = corners[:-1, None] + halves * (nodes + 1)
    area = (halves * weights * np.vectorize(held, otypes=[float])(tau) * system(t[n] - tau)).sum()
    return area + sum(part.feedthrough * held(t[n] - delay) for delay, part in system.parts)


@given(seeds, st.sampled_from(["zoh", "foh"]), st.booleans())
def test_the_holds_are_exact_at_even_and_uneven_times(rng, rule, even):
    system, x = delayed_system(rng), rng.normal(size=420)
    t = np.arange(420) * DT if even else 3 + np.cumsum(rng.uniform(0.1, 2, 420)) * DT
    y = cl.recursive(system, [x, -x], t=t, rule=rule)
    assert np.array_equal(y[0], -y[1])
    if even:
        assert error_of_peak(cl.recursive(system, x, DT, rule), y[0]) < 1e-10
    for n in (0, 2, rng.integers(420), 419):
        assert abs(y[0, n] - by_quadrature(system, x, t, rule, n)) <= 1e-10 * np.abs(y).max()


@given(seeds, rules)
def test_the_integrand_has_the_output_for_its_area(rng, rule):
    system, x = delayed_system(rng), rng.normal(size=rng.choice([2, 3, 50, 451]))
    n = len(x) - 1
    corners = np.unique(np.clip([*np.arange(n + 1) * DT, *(n * DT - t for t, _ in system.parts)], 0, None))
    nodes, weights = np.polynomial.legendre.leggauss(6)
    halves = np.diff(corners)[:, None] / 2
    tau = (corners[:-1, None] + halves * (nodes + 1)).ravel()
    area = (halves * weights).ravel() @ integrand(system, x, DT, RULE_TABLE[rule], tau)
    impulses = sum(cl.System([], part.feedthrough).delayed(delay) for delay, part in system.parts)
    expected = cl.recursive(system, x, DT, rule) - cl.recursive(impulses, x, DT, rule)
    assert area == pytest.approx(expected[-1], abs=1e-10)


@every_rule
def test_a_delay_of_whole_steps_only_shifts_the_output(rule):
    system, x = cl.System.from_text("(s^2+3)/(s^2+s+4)"), np.random.default_rng(0).normal(size=50)
    for delay, steps in [(0.3, 3), (0.7, 7), (3 * 0.1, 3), (1e300, 50)]:
        expected = np.r_[np.zeros(steps), cl.recursive(system, x, 0.1, rule)][:50]
        assert error_of_peak(cl.recursive(system.delayed(delay), x, 0.1, rule), expected) < 1e-14


@pytest.mark.parametrize(
    ("text", "steps", "orders"),
    [
        ("(s+2)/(s^2+s+4)", 0.37, {"zoh": 1, "linear": 2, "foh": 2, "quadratic": 3}),
        ("(s+2)/(s^2+s+4)", 0, {"quadratic": 4}),
        ("(s+2)/(s+1)", 0.37, {"zoh": 1, "linear": 2, "foh": 2, "quadratic": 2}),
    ],
)
def test_the_orders_with_a_delay(text, steps, orders):
    x = cl.signals.from_text("cos(2t + 1)")
    for rule, order in orders.items():
        errors = []
        for dt in (0.004, 0.002):
            system, t = cl.System.from_text(text).delayed(0.4 + steps * dt), np.arange(round(4 / dt)) * dt
            errors.append(np.abs(cl.recursive(system, x(t), dt, rule) - cl.exact(system, x, t))[::2].max())
        assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(
    ("rule", "dt"), [("linear", 1e-3), ("quadratic", 0.0013), ("zoh", 0.07), ("foh", 0.01)]
)
def test_rounding_does_not_grow_in_two_million_samples(rule, dt):
    system, x = response("exp(t)*u(1-t)"), np.random.default_rng(0).normal(size=2_000_000)
    expected = cl.naive(system, x[-4000:], dt, rule)[2000:]
    assert error_of_peak(cl.recursive(system, x, dt, rule)[-2000:], expected) < 1e-13
    stream = cl.Convolver(system, dt, rule)
    for chunk in np.array_split(x[:-2000], 97):
        stream.process(chunk)
    assert error_of_peak([stream.step(sample) for sample in x[-2000:]], expected) < 1e-13


@pytest.mark.parametrize("text", ["exp(t) u(1-t)", "exp(60t) u(1-t)", "t^9 exp(-900t) u(1-t)", "t^20 u(1-t)"])
def test_neither_steep_responses_nor_a_huge_sample_leave_a_trace(text):
    system, x = response(text), np.random.default_rng(0).normal(size=6000)
    x[10] = 1e30
    expected, stream = cl.naive(system, x, DT, "foh")[112:], cl.Convolver(system, DT, "foh")
    assert error_of_peak(cl.recursive(system, x, DT, "foh")[112:], expected) < 1e-12
    assert error_of_peak([stream.step(sample) for sample in x][112:], expected) < 1e-12
    uneven = cl.recursive(system, x, t=np.arange(6000) * DT, rule="foh")
    assert error_of_peak(uneven[112:], expected) < 1e-9


def test_a_long_box_is_a_moving_sum():
    x = np.random.default_rng(0).integers(-9, 10, 3_000_000)
    sums = np.cumsum(np.r_[np.zeros(100_001), x[:-1]])
    y = cl.recursive(response("u(t) - u(t-100000)"), x, 1, "zoh")
    assert np.abs(y - (sums[100_000:] - sums[:-100_000])).max() < 1e-9


def test_a_streams_memory_is_limited_and_does_not_grow():
    with pytest.raises(ValueError, match=r"30,000,000 steps.* limit is 20,000,000\. Use a longer step"):
        cl.Convolver(response("u(t) - u(t-30)"), 1e-6)
    stream = cl.Convolver(response("u(t-1) - u(t-2)"), 1e-3)
    stream.process(np.ones(500_000))
    tracemalloc.start()
    for _ in range(50):
        stream.process(np.ones(20_000))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 600_000


@every_rule
def test_a_refused_chunk_changes_nothing_and_copies_go_their_own_way(rule):
    system, x = 1e10 * response("exp(t) u(0.255-t) + u(t-0.1)"), np.random.default_rng(0).normal(size=200)
    stream, y = cl.Convolver(system, DT, rule), []
    for chunk in np.array_split(x, 17):
        for size in (3, 90):
            with pytest.raises(ValueError, match="overflows"):
                stream.process(np.full(size, 1e308))
        for other in (copy.copy(stream), pickle.loads(pickle.dumps(stream))):
            assert other.peek() == pytest.approx(stream.peek())
            other.step(5.0), other.process(np.ones(30))
        y += [*stream.process(chunk[:5]), *map(stream.step, chunk[5:])]
    assert error_of_peak(y, cl.naive(system, x, DT, rule)) < 1e-12


@pytest.mark.parametrize("times", [{"dt": 0.1}, {"t": [0, 0.1, 0.3]}])
def test_a_bad_sample_is_named_although_it_has_not_reached_the_output(times):
    with pytest.raises(ValueError, match=r"x\[2\] is nan"):
        cl.recursive(cl.System.from_text("exp(-5s)/s"), [1, 2, np.nan], rule="foh", **times)


@every_rule
def test_no_samples_give_no_output(rule):
    box = response("u(t) - u(t-1)")
    assert cl.recursive(box, [], DT, rule).shape == cl.naive(box, [], DT, rule).shape == (0,)
    assert cl.recursive(box, np.zeros((0, 500)), DT, rule).shape == (0, 500)
    assert cl.recursive(box, [], t=[], rule="foh").shape == (0,)


@given(seeds, rules)
def test_the_frequency_response_is_that_of_the_samples_weights(rng, rule):
    system = response(f"({rng.choice(SHAPES)}) u({random_time(rng)!r} - t)").delayed(random_time(rng))
    system += cl.System.from_text("(s+1)/(s+30)").delayed(random_time(rng))
    omega, by_age = np.array([0, 4, 9, 77, np.pi / DT]), sample_weights(system, DT, rule, 1000)[::-1]
    expected = np.exp(-1j * np.outer(omega, np.arange(1001) * DT)) @ by_age
    assert error_of_peak(rule_response(system, DT, rule, omega), expected) < 1e-10
    assert rule_poles(system, DT, rule)[0] == pytest.approx(np.exp(-0.3))


def test_what_cannot_hold_a_delay_names_the_way_round():
    system = cl.System.from_text("exp(-s)/(s+1)")
    for call in (lambda: rule_zeros(system, DT, "foh"), lambda: system.to_dlti(DT)):
        with pytest.raises(ValueError, match=r"has a delay.* system\.parts"):
            call()


@given(seeds, rules)
def test_every_sample_of_a_loop_with_delays_satisfies_the_direct_sum(rng, rule):
    plant, controller, r = delayed_system(rng), 1 + 0.1 * delayed_system(rng), rng.normal(size=300)
    with quietly():
        run = cl.closed_loop(plant, r, DT, rule, controller, np.tanh)
    assert error_of_peak(run.y, cl.naive(plant, run.u, DT, rule)) < 1e-11
    assert error_of_peak(run.u, np.tanh(cl.naive(controller, r - run.y, DT, rule))) < 1e-11


@pytest.mark.parametrize("rule", ["linear", "foh"])
def test_a_loop_with_dead_time_follows_the_method_of_steps(rule):
    """y′(t) = 1 − y(t − 1) from t = 1 on, which is solved one second at a time."""
    run = cl.closed_loop(cl.System.from_text("exp(-s)/s"), np.ones(1700), 0.003, rule)
    true = sum(
        (-1) ** (k + 1) * np.maximum(run.t - k, 0) ** k / np.prod(range(1, k + 1)) for k in range(1, 6)
    )
    assert error_of_peak(run.y, true) < 3e-6


@every_rule
def test_initial_values_match_the_differential_equation(rule):
    system, t = cl.System.from_text("exp(-0.255s)/(3s^2+5s+26)"), np.arange(700) * DT
    x, rng = np.full(700, 40.0), np.random.default_rng(0)

    def slopes(time, y):
        return y[1], (40 * (time > 0.255) - 5 * y[1] - 26 * y[0]) / 3

    true = solve_ivp(slopes, (0, 7), [3, 5], t_eval=t, rtol=1e-9, atol=1e-9).y[0]
    y = cl.recursive(system, x, DT, rule, initial=[3, 5])
    assert error_of_peak(y, true) < 1e-4
    assert error_of_peak(cl.naive(system, x, DT, rule, initial=[3, 5]), y) < 1e-12
    assert error_of_peak(streamed(cl.Convolver(system, DT, rule, initial=[3, 5]), x, rng), y) < 1e-12


def test_initial_values_alone():
    system, y_at_1 = cl.System.from_text("1/(3s^2+5s+26)"), pytest.approx(-0.877359, abs=1e-6)
    assert cl.recursive(system, np.zeros((3, 2)), 0.5, axis=0, initial=[3, 5])[2, 1] == y_at_1
    assert cl.recursive(system, [0, 0, 0], t=[7, 7.1, 8], rule="zoh", initial=[3, 5])[2] == y_at_1
    stream = cl.Convolver(system, 1, initial=[3, 5])
    assert (stream.peek()[0], stream.step(0), stream.peek()[0]) == (
        pytest.approx(3),
        pytest.approx(3),
        y_at_1,
    )
    for method in (
        cl.recursive,
        cl.naive,
        lambda system, _, dt, initial: cl.Convolver(system, dt, initial=initial),
    ):
        with pytest.raises(ValueError, match="initial has 1 value, but the system has 2 poles"):
            method(system, [0, 0], 0.1, initial=[3])
