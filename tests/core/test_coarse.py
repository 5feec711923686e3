import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import convlab as cl
from convlab.core.accuracy import coarse, watch
from convlab.core.accuracy.bound import error_bound
from convlab.core.accuracy.coarse import coarse_step, quietly
from convlab.core.methods.naive import sample_weights
from convlab.core.methods.rules import RULES
from convlab.core.transfer import parse_system
from tests.core import coarse_survey
from tests.core.coarse_survey import caught_from, in_chunks, singly
from tests.support.systems import PAPER_EXAMPLE, error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("error::convlab.AccuracyWarning")
FAST_LAG = cl.System([cl.Term(200, 200)])
DERIVATIVE = cl.System.from_text("s/(0.01s+1)")
METHODS = [cl.recursive, cl.naive, in_chunks, singly]
paper_rules = pytest.mark.parametrize("rule", ["linear", "quadratic"])
every_method = pytest.mark.parametrize("method", METHODS)


def oscillator(period, damping):
    natural = 2 * np.pi / period
    damped = natural * np.sqrt(1 - damping**2)
    return cl.System([cl.Term(natural**2 / damped, damping * natural, 0, damped, -np.pi / 2)])


def advised_step(message):
    return float(str(message).split()[-2])


@every_method
def test_the_warning_names_the_pole_a_step_and_the_hold(method):
    y, (message,) = caught_from(method, FAST_LAG, np.ones(40), 0.1, "linear")
    assert y[-1] == pytest.approx(10)
    assert "too coarse for the pole at −200" in str(message)
    assert (
        str(message).replace(" so far", "").endswith("9 times its peak. Use the foh rule, or Δt = 0.002 s.")
    )
    copy = pickle.loads(pickle.dumps(message))
    assert (copy.loss, str(copy)) == (pytest.approx(9), str(message))
    assert method(FAST_LAG, np.ones(40), 0.1, "foh")[-1] == pytest.approx(1)


def test_the_warning_points_at_the_caller():
    with pytest.warns(cl.AccuracyWarning) as caught:  # noqa: PT031
        cl.recursive(FAST_LAG, [1, 1], 0.1)
        cl.naive(FAST_LAG, [1, 1], 0.1)
        cl.Convolver(FAST_LAG, 0.1).process([1, 1])
        stream = cl.Convolver(FAST_LAG, 0.1)
        stream.step(1), stream.step(1)
    assert [warning.filename for warning in caught] == [__file__] * 4


@every_method
@pytest.mark.parametrize("delay", [0, 0.7312])
@pytest.mark.parametrize(
    ("text", "signal"), [("(3s+10)/(0.01s+1)", "1000 - 1000exp(-t/4)"), ("s/(0.01s+1)", "t")]
)
def test_a_filtered_derivative_is_reported_with_its_true_error(text, signal, delay, method):
    system, x, t = (
        cl.System.from_text(text).delayed(delay),
        cl.signals.from_text(signal),
        np.arange(1001) * 0.005,
    )
    y, (message,) = caught_from(method, system, x(t), 0.005, "linear")
    assert "pole at −100" in str(message)
    if method in (cl.recursive, cl.naive):
        assert message.loss == pytest.approx(error_of_peak(y, cl.exact(system, x, t)), rel=0.01)
        t = np.arange(0, 5, dt := advised_step(message))
        assert error_of_peak(cl.recursive(system, x(t), dt), cl.exact(system, x, t)) < 0.025


@given(seeds, st.sampled_from(["linear", "quadratic"]), st.sampled_from([0.001, 0.03, 0.5]))
def test_the_bound_holds_for_the_worst_input_and_for_smooth_ones(rng, rule, dt):
    system, n = random_system(rng), int(rng.choice([1, 2, 3, 30, 201]))
    if rng.random() < 0.5:
        system = system.delayed(rng.uniform(0, 3) * dt) + random_system(rng).delayed(rng.uniform(3, 20) * dt)
    gaps = sample_weights(system, dt, rule, n) - sample_weights(system, dt, "foh", n)
    bound = error_bound(system, dt, RULES[rule], n + 1)
    for x in (np.sign(gaps), np.ones(n + 1), np.cos(0.1 * np.arange(n + 1))):
        most = bound.per_input * np.abs(x).max() + bound.per_change * np.abs(np.diff(x)).max()
        assert abs(gaps @ x) <= most + 1e-14 * bound.area


@paper_rules
@every_method
def test_a_well_resolved_system_is_not_run_twice(method, rule, monkeypatch):
    pushed = []
    monkeypatch.setattr(coarse, "_measure", None)
    monkeypatch.setattr(watch, "start_stream", lambda *setting: Counting(*setting))

    class Counting(watch.StreamState):
        def stepper(self):
            pushed.append(1)
            return super().stepper()

        process = None

    x = np.cos(np.arange(8000) * 0.002)
    assert error_of_peak(method(PAPER_EXAMPLE, x, 0.001, rule), method(PAPER_EXAMPLE, x, 0.001, "foh")) < 1e-4
    assert len(pushed) < 400


@paper_rules
@pytest.mark.parametrize(
    "system",
    [
        PAPER_EXAMPLE,
        cl.System([cl.Term(1, 1), cl.Term(1e-3, 1e4)]),
        cl.System([cl.Term(1, 1), cl.Term(0, 1e4)]),
        cl.System([cl.Term(1, 1), cl.Term(-1, 1e4)]),
        cl.System([cl.Term(), cl.Term(-1, 200)]),
        cl.System([cl.Term(200, 200)], feedthrough=1e3),
        cl.System([], 2),
        *(oscillator(period, damping) for period in (0.5, 2) for damping in (0, 0.05)),
    ],
)
def test_no_alarm_where_the_result_is_good(system, rule):
    t = np.arange(300) * 0.02
    for method in (cl.recursive, cl.naive):
        y = method(system, np.ones(300), 0.02, rule)
        assert error_of_peak(y, cl.exact(system, cl.signals.step(), t)) < 0.025


@paper_rules
@every_method
@pytest.mark.parametrize("text", ["1/s^2", "1/(s+1)^5", "exp(-0.0505s)/(s^2+s+9)", "(1-exp(-0.1s))/s"])
def test_a_fine_step_raises_no_alarm_however_the_signal_starts(text, method, rule):
    system, t = cl.System.from_text(text), np.arange(400) * 0.001
    for x in (t**0, t**2, 1.0 * (t > 0.1), np.sin(9 * t), 0 * t, t[:2], t[:5] ** 0, t[:53] ** 0):
        assert not caught_from(method, system, x, 0.001, rule)[1]


@paper_rules
@pytest.mark.parametrize("period", [0.005, 0.01, 0.02, 0.03, 0.04, 0.05])
def test_short_period_oscillators_are_caught_even_when_their_samples_vanish(period, rule):
    with pytest.warns(cl.AccuracyWarning, match="the pole at .* ± "):
        cl.recursive(oscillator(period, 0.02), np.ones(1500), 0.02, rule)


def test_the_pole_that_matters_is_blamed_not_the_fastest():
    system = cl.System([cl.Term(1e-6, 1e6), cl.Term(1, 0.5), cl.Term(50, 3, 0, 40), cl.Term(1e-4, 900)])
    with pytest.warns(cl.AccuracyWarning, match="pole at −3 ± 40i"):
        cl.recursive(system, np.ones(100), 0.1)


def test_a_slow_pole_or_a_free_response_can_make_an_error_small():
    system = cl.System([cl.Term(1, 0.001), *FAST_LAG.terms])
    assert caught_from(cl.recursive, system, np.ones(40), 0.1)[1]
    cl.recursive(system, np.ones(100_000), 0.1)
    cl.recursive(system, np.ones(40), 0.1, initial=[1000, 0])
    cl.Convolver(system, 0.1, initial=[1000, 0]).process(np.ones(40))
    with pytest.warns(cl.AccuracyWarning, match="off by 18% of"):
        cl.recursive(FAST_LAG, np.ones(40), 0.1, initial=[50])


def test_rounding_is_not_blamed_on_the_step():
    crowded = parse_system("1/((s+1)^12 (s+2)^12)").system
    for method in (cl.recursive, in_chunks):
        assert not caught_from(method, crowded, np.ones(21), 0.1, "linear")[1]


@pytest.mark.parametrize(
    ("term", "dt"),
    [(cl.Term(1, 1e300), 1), (cl.Term(1, 1), 1e300), (cl.Term(1, -100), 1), (cl.Term(1, 1, 23), 19)],
)
def test_extreme_steps_get_advice_too(term, dt):
    for method in (cl.recursive, singly):
        (message,) = caught_from(method, cl.System([term]), np.ones(30 if term.power else 4), dt, "linear")[1]
        assert 0 < advised_step(message) < dt


def test_each_channel_is_judged_by_its_own_peak():
    t = np.arange(1001) * 0.005
    cl.recursive(DERIVATIVE, [1e6 * np.cos(50 * t), 0 * t], 0.005)
    with pytest.warns(cl.AccuracyWarning, match=r"10\.4 times"):
        cl.recursive(DERIVATIVE, [1e6 * np.cos(50 * t), 0 * t, t], 0.005)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int8, np.float32])
def test_every_type_of_sample_is_measured_alike(dtype):
    x = (np.arange(200) % 2).astype(dtype)
    losses = [
        caught_from(cl.recursive, PAPER_EXAMPLE, each, 0.01, "quadratic")[1][0].loss for each in (x, 1.0 * x)
    ]
    assert losses[0] == pytest.approx(losses[1])


@pytest.mark.parametrize("method", [cl.recursive, in_chunks, singly])
@pytest.mark.parametrize(
    ("system", "rule", "trouble"),
    [(DERIVATIVE, "linear", np.linspace(0, 3e5, 5000)), (PAPER_EXAMPLE, "quadratic", np.arange(300) % 2)],
)
def test_trouble_that_comes_late_is_found_and_reported_once(system, rule, trouble, method):
    calm = np.r_[np.cos(np.arange(40_000) * 1e-3), np.zeros(5)]
    assert not caught_from(method, system, calm, 2e-4, rule)[1]
    assert (
        len(
            caught_from(
                method, system, np.r_[calm, trouble * 50], 2e-4 * (1 if rule == "quadratic" else 4), rule
            )[1]
        )
        == 1
    )


@paper_rules
@pytest.mark.parametrize("zeros", [0, 1, 2, 3, 40])
def test_a_stream_measures_the_true_error_after_leading_zeros(zeros, rule):
    system, x = cl.System([cl.Term(1, 0.01, 0, 1.5)]), np.r_[np.zeros(zeros), np.ones(60)]
    stream = cl.Convolver(system, 1, rule)
    stream.process(x[:zeros])
    (message,), (whole,) = (
        caught_from(stream.process, x[zeros:])[1],
        caught_from(cl.recursive, system, x, 1, rule)[1],
    )
    assert message.loss == pytest.approx(whole.loss)


@pytest.mark.parametrize("method", [in_chunks, singly])
@pytest.mark.parametrize("late", [FAST_LAG.delayed(500), cl.System([cl.Term(1e-17, 0, 7, 30)])])
def test_an_error_that_shows_long_after_its_input_is_found(late, method):
    x = np.r_[np.ones(10), np.zeros(5500)]
    assert len(caught_from(method, 1 + late, x, 0.1, "linear")[1]) == 1


def test_an_unstable_plant_in_a_loop_of_ones_own_raises_no_alarm():
    stream = cl.Convolver(cl.System([cl.Term(1, -10)]), 0.02)
    for _ in range(3000):
        P, Q = stream.peek()
        y = stream.step(20 * (1 - P) / (1 + 20 * Q))
    assert y == pytest.approx(2, rel=0.01)


def test_the_exact_output_is_used_where_it_is_known():
    t, rule = np.arange(60) * 0.1, RULES["linear"]
    for system, omega, hold_helps in [(FAST_LAG, 1, True), (cl.System([cl.Term()]), 15, False)]:
        x = cl.signals.sine(omega)
        with quietly():
            y, true = cl.recursive(system, x(t), 0.1), cl.exact(system, x, t)
        known = np.where(np.arange(60) == 7, np.nan, true)
        found = coarse_step(system, 0.1, rule, x(t)[None], y[None], known[None])
        assert found.error == pytest.approx(error_of_peak(y, true))
        assert ("foh" in found.message) == hold_helps == ("this input" not in found.message)


@paper_rules
@pytest.mark.parametrize("kind", ["step", "ramp", "shaking"])
def test_following_the_advice_clears_the_warning(kind, rule):
    followed = 0
    for system, x, _ in coarse_survey.cases(kind, 12):
        for message in caught_from(cl.recursive, system, x[:200], 1.0, rule)[1]:
            t = np.arange(0, len(x[:200]) - 1, dt := advised_step(message))
            cl.recursive(system, np.interp(t, np.arange(len(x)), x), dt, rule)
            followed += 1
    assert followed


@pytest.mark.parametrize("kind", ["late step", "ramp", "sine on an offset"])
def test_a_slice_of_the_survey(kind):
    tallies = coarse_survey.survey(kind, 6)
    assert tallies["recursive"]["false_alarms"] == 0
    for tally in tallies.values():
        assert 0 < tally["warnings"] < tally["cases"]
        assert tally["misses"] == 0


@pytest.mark.parametrize("saturating", [False, True])
def test_a_slice_of_the_survey_of_loops(saturating):
    tally = coarse_survey.pid_survey(8, saturating)
    assert tally["warnings"] > 0 == tally["false_alarms"] == tally["misses"]


def test_quietly_holds_for_its_own_block_and_thread_alone():
    def run():
        return cl.recursive(FAST_LAG, np.ones(9), 0.1)

    with warnings.catch_warnings(record=True, action="always") as caught:
        with quietly(), ThreadPoolExecutor(1) as other:
            with quietly():
                run()
            run()
            assert not caught
            other.submit(run).result()
        run()
    assert len(caught) == 2


@every_method
@pytest.mark.parametrize("period", [0.14, 10])
def test_el_centro_under_the_quadratic_rule(shared_data, period, method):
    ground, system = cl.read_signal(shared_data / "el_centro_1940.csv").values, oscillator(period, 0.02)
    y, (message,) = caught_from(method, system, ground, 0.02, "quadratic")
    assert period < 1 or "too coarse for this input" in str(message)
    if method is cl.recursive:
        assert message.loss == pytest.approx(error_of_peak(y, cl.recursive(system, ground, 0.02, "foh")))
