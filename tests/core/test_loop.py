import math
import warnings

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.signal import lsim

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.core.loop.linear import true_loop, true_output
from convlab.core.loop.stability import StabilityWatch
from convlab.core.methods.rules import rule_named
from tests.support.systems import RULES, error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("error::convlab.AccuracyWarning")
NUM, DEN = [4, 8], [1, 1, 1]
PLANT = cl.System.from_tf(NUM, DEN)
INTEGRATOR = cl.System([cl.Term()])


def lag(gain):
    return cl.System([cl.Term(gain, 1)])


def saturation(limit):
    return lambda v: min(max(v, -limit), limit)


def dead_zone(v):
    return v - saturation(0.05)(v)


ACTUATORS = [
    None,
    saturation(0.3),
    np.tanh,
    dead_zone,
    np.cbrt,
    lambda v: v + v**3,
    lambda v: math.tanh(1e6 * v),
]


@given(seeds, st.sampled_from(RULES), st.sampled_from(ACTUATORS))
def test_every_sample_satisfies_the_loop_as_the_direct_sum_has_it(rng, rule, actuator):
    plant, controller = (cl.System(random_system(rng).terms, rng.choice([0, 0.7])) for _ in range(2))
    r = rng.normal(size=60)
    with quietly():
        run = cl.closed_loop(plant, r, 0.01, rule, controller, actuator)
        assert error_of_peak(run.y, cl.naive(plant, run.u, 0.01, rule)) < 1e-11
        v = cl.naive(controller, r - run.y, 0.01, rule)
    # The actuators rise, so an error in v has these bounds in u.
    low, high = (np.array([(actuator or float)(each + slack) for each in v]) for slack in (-1e-11, 1e-11))
    assert (low - 1e-15 <= run.u).all()
    assert (run.u <= high + 1e-15).all()


@pytest.mark.parametrize(("rule", "order"), [("linear", 2), ("foh", 2), ("zoh", 1), ("quadratic", 3)])
def test_the_rule_keeps_its_order_in_the_loop(rule, order):
    errors = []
    for dt in (0.01, 0.005):
        with quietly():
            run = cl.closed_loop(PLANT, np.ones(round(2 / dt) + 1), dt, rule)
        true = control.step_response(control.feedback(control.tf(NUM, DEN)), run.t).outputs
        errors.append(error_of_peak(run.y, true))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


def test_feedthrough_in_both_blocks_matches_python_control():
    plant, controller = ([1, 3], [1, 1]), ([2, 1], [1, 0])
    run = cl.closed_loop(
        cl.System.from_tf(*plant), np.ones(2001), 0.001, "foh", cl.System.from_tf(*controller)
    )
    g, k = control.tf(*plant), control.tf(*controller)
    assert error_of_peak(run.y, control.step_response(control.feedback(g * k), run.t).outputs) < 1e-6
    assert error_of_peak(run.u, control.step_response(control.feedback(k, g), run.t).outputs) < 1e-6


@pytest.mark.parametrize("rule", ["linear", "foh"])
def test_saturation_matches_solve_ivp(rule):
    """An unstable plant, 1/(s² − 1), under the lead (8s + 16)/(0.1s + 1) = 80 − 640/(s + 10)."""
    limit = saturation(2)

    def slopes(_, state):
        y, speed, filtered = state
        return speed, y + limit(80 * (0.5 - y) - 640 * filtered), 0.5 - y - 10 * filtered

    plant, lead = cl.System.from_text("1/(s^2-1)"), cl.System.from_text("(8s+16)/(0.1s+1)")
    run = cl.closed_loop(plant, np.full(5001, 0.5), 0.001, rule, lead, limit)
    true = solve_ivp(slopes, (0, 5), [0, 0, 0], t_eval=run.t, rtol=1e-9, atol=1e-11).y[0]
    assert (run.u.min(), run.u.max()) == (-2, 2)
    assert error_of_peak(run.y, true) < 2e-4


def test_an_unstable_plant_stays_accurate_however_long_the_run():
    run = cl.closed_loop(cl.System([cl.Term(1, -10)]), np.ones(5000), 0.02, "foh", controller=20)
    assert run.y[100:] == pytest.approx(2, rel=1e-8)


def test_a_relay_works_where_the_step_is_explicit():
    run = cl.closed_loop(INTEGRATOR, np.full(300, 1.003), 0.01, "zoh", actuator=np.sign)
    assert run.y[:100] == pytest.approx(run.t[:100])
    assert run.y[100:] == pytest.approx(1.003, abs=0.01)


def test_a_falling_actuator_and_an_empty_reference():
    assert cl.closed_loop(cl.System([], 3), [4], 1, actuator=lambda v: -v).y == pytest.approx([6])
    assert cl.closed_loop(PLANT, [], 0.01, "quadratic").y.shape == (0,)


def beyond(limit, result):
    return lambda v: result() if v > limit else v


@pytest.mark.parametrize(
    ("plant", "actuator", "message"),
    [
        (cl.System([], -1), None, r"step 0 \(t = 0 s\), the loop is singular"),
        (cl.System([cl.Term(-20)]), None, r"step 1 \(t = 0.1 s\), the loop is singular"),
        (cl.System([], -1), float, "step 1 .* no solution"),
        (cl.System([], -1), lambda v: v * v, "step 1 .* no solution"),
        (lag(0), beyond(2.5, lambda: math.nan), "step 3 .* actuator returned nan for 3"),
        (lag(0), beyond(2.5, lambda: None), "step 3 .* actuator returned None"),
        (lag(0), beyond(2.5, lambda: 1j), "step 3 .* actuator returned 1j"),
        (lag(0), beyond(2.5, lambda: [1, 2]), r"step 3 .* actuator returned \[1, 2\]"),
        (lag(0), beyond(2.5, lambda: 1 / 0), "step 3 .* actuator failed on 3: ZeroDivisionError"),
        (cl.System([cl.Term(1, -1000)]), None, "step 9 .* overflows"),
        (cl.System([cl.Term(1, -1000)]), np.tanh, "step 9 .* overflows"),
    ],
)
def test_a_step_that_fails_is_named(plant, actuator, message):
    with quietly(), pytest.raises(ValueError, match=message):
        cl.closed_loop(plant, np.arange(50), 0.1, actuator=actuator)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plant": 2}, "plant must be a convlab.System"),
        ({"controller": "1/s"}, "controller must be a convlab.System or a number"),
        ({"controller": math.inf}, "controller must be finite"),
        ({"actuator": 1}, "actuator must be a function"),
        ({"actuator": PLANT}, "actuator must be a function"),
        ({"r": [0, math.nan]}, r"r\[1\] is nan"),
        ({"r": 1}, "r must be a one-dimensional"),
        ({"r": np.broadcast_to(0.0, 10**8)}, "the limit is 20,000,000"),
        ({"dt": 0}, "dt must be positive"),
        ({"rule": "euler"}, "rule must be one of"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cl.closed_loop(**{"plant": PLANT, "r": [1, 1], "dt": 0.01} | change)


def warned(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        run = cl.closed_loop(*arguments, **options)
    assert all(warning.filename == __file__ for warning in caught)
    return run, [str(warning.message) for warning in caught]


def test_simpsons_instability_is_announced_before_it_happens():
    run, (message,) = warned(lag(6), np.ones(601), 0.05, "quadratic")
    assert np.abs(run.y).max() > 1e9
    assert "quadratic rule makes this loop unstable" in message
    assert "Use the linear rule" in message
    assert f"doubles every {10 / np.log2(run.y[600] / run.y[400]):.2g} s" in message
    for actuator in (None, float):
        with pytest.raises(cl.AccuracyWarning):  # and not the overflow that would follow
            cl.closed_loop(lag(6), np.ones(20_000), 0.05, "quadratic", actuator=actuator)


@pytest.mark.parametrize(
    ("gain", "actuator", "unstable"),
    [
        (2.9, None, False),
        (3.1, None, True),
        (2.9, saturation(5), False),
        (3.2, saturation(5), True),
        (6, saturation(1), True),
        (60, saturation(1), True),
        (6, saturation(0.01), False),  # never leaves its limit
        (6, lambda v: 0.4 * v, False),
        (2, lambda v: 3 * v, True),
        (6, dead_zone, True),
        (2.5, lambda v: v + 0.3 * v**3, False),  # steep only at first
    ],
)
def test_the_warning_follows_the_actuators_gain(gain, actuator, unstable):
    run, messages = warned(lag(gain), np.ones(601), 0.05, "quadratic", actuator=actuator)
    zigzag = np.abs(np.diff(run.y, 4))
    assert len(messages) == unstable == (zigzag[-1] > zigzag[100] + 1e-12 or zigzag[-1] > 1)


@pytest.mark.parametrize(("swing", "noticed"), [(3e-5, True), (3e-6, False)])
def test_a_small_zigzag_on_a_large_demand_is_noticed_unless_it_is_at_rest(swing, noticed):
    watch = StabilityWatch(lag(6), cl.System([], 1), 0.05, rule_named("quadratic"), 1000)
    demands = [1000, 1000 * (1 + swing)] * 16
    assert any(watch.observe(demands, float) for _ in range(4)) == noticed


@given(seeds, st.sampled_from(RULES))
def test_the_warning_agrees_with_what_the_loop_then_does(rng, rule):
    plant = control.zpk(
        [-rng.uniform(1, 5)], [-rng.uniform(0.2, 3), *np.roots([1, 1, 2])], rng.uniform(0.1, 6)
    )
    controller = control.tf([rng.uniform(1, 4), rng.uniform(0.5, 2)], [1, 2])
    true_growth = control.feedback(plant * controller).poles().real.max()
    blocks = [cl.System.from_lti(block) for block in (plant, controller)]
    run, messages = warned(blocks[0], np.eye(1, 2000)[0], 0.1, rule, blocks[1])
    growth = np.log(np.abs(run.y[-200:]).max() / np.abs(run.y[-1200:-1000]).max()) / 100
    if abs(growth) > 0.005 and true_growth < 0:
        assert sum("unstable" in message for message in messages) == (growth > 0)


@pytest.mark.parametrize("rule", ["linear", "foh"])
@pytest.mark.parametrize("plant", ["1/(s-2)", "1/s^2", "1/(s(s+1)(s+2))", "8/(s(s+1)(s+2))"])
def test_no_blame_for_what_the_true_loop_does(plant, rule):
    assert warned(cl.System.from_text(plant), np.ones(3000), 0.01, rule)[1] == []


def test_other_rules_and_coarse_steps_warn_too():
    assert "Use the linear rule." in warned(lag(50), np.ones(30), 0.05, "zoh")[1][0]
    assert "too coarse" in warned(lag(1), np.ones(30), 0.1, controller=cl.System([cl.Term(200, 200)]))[1][0]


@pytest.mark.parametrize("rule", ["linear", "foh"])
@pytest.mark.parametrize(
    ("plant", "controller", "pole"),
    [("1/(s+1)", "1000", "−1001"), ("1/(s(s+4))", "400", "−2 ± 19.9i"), ("(s+300)/(s+1)", "1", "−150.5")],
)
def test_a_gain_that_outruns_the_step_is_reported_and_the_advice_works(plant, controller, pole, rule):
    plant, controller = cl.System.from_text(plant), cl.System.from_text(controller)
    true = control.feedback(control.tf(*plant.to_tf()) * control.tf(*controller.to_tf()))

    def error(dt):
        run = cl.closed_loop(plant, np.ones(round(2 / dt)), dt, rule, controller)
        return error_of_peak(run.y, control.step_response(true, run.t).outputs)

    with pytest.warns(cl.AccuracyWarning, match=f"closed loop's pole at {pole}") as caught:
        found = error(0.05)
    (warning,) = caught
    assert warning.filename == __file__
    assert warning.message.loss == pytest.approx(found, rel=1e-6)
    assert error(float(str(warning.message).split()[-2])) < 0.025


def test_a_fast_pole_that_hardly_shows_in_the_loop_raises_no_alarm():
    plant = cl.System.from_text("1/((s+1)(0.0001s+1))")
    run = cl.closed_loop(plant, np.ones(300), 0.02, "foh")
    assert error_of_peak(run.y, cl.exact(plant.feedback(), cl.signals.step(), run.t)) < 1e-3


MOTOR, FILTERED_PD = cl.System.from_text("1/(s^2+2s)"), cl.System.from_text("(3s+10)/(0.01s+1)")


@pytest.mark.parametrize(("actuator", "delay"), [(None, 0), (saturation(20), 0), (None, 0.0523)])
def test_a_filtered_derivative_is_reported_and_both_remedies_work(actuator, delay):
    def run(dt, rule):
        return cl.closed_loop(MOTOR.delayed(delay), np.ones(round(3 / dt)), dt, rule, FILTERED_PD, actuator).y

    with pytest.warns(
        cl.AccuracyWarning, match="controller's pole at −100: .* Use the foh rule, or"
    ) as caught:
        y = run(0.005, "linear")
    (warning,), true = caught, run(0.001, "foh")[::5]
    assert warning.filename == __file__
    assert warning.message.loss == pytest.approx(error_of_peak(y, true), rel=0.05)
    assert error_of_peak(run(0.005, "foh"), true) < 0.01
    dt = float(str(warning.message).split()[-2])
    assert dt >= 0.001
    assert error_of_peak(run(dt, "linear")[:: round(0.01 / dt)], true[::2]) < 0.03
    if not (actuator or delay):
        assert (y[100], true[100]) == pytest.approx((0.731, 0.9048), abs=5e-4)


def test_the_loop_is_judged_on_the_reference_that_it_is_given():
    t = np.arange(200) * 0.05
    assert not warned(lag(1000), np.sin(t), 0.05)[1]
    run, (message,) = warned(lag(1000), np.cos(t), 0.05)
    error = error_of_peak(run.y, cl.exact(lag(1000).feedback(), cl.signals.from_text("cos(t)"), t))
    assert f"off by {error:.0%} of its peak. Use Δt" in message
    assert not warned(lag(1000), 0 * t, 0.05)[1]
    assert not warned(cl.System.from_text("1/s^3"), [1, 1, 1], 0.01)[1]


@pytest.mark.parametrize("rule", ["linear", "foh"])
@pytest.mark.parametrize(("actuator", "delay"), [(float, 0), (None, 1e-5)])
def test_an_error_that_foh_shares_is_measured_too(actuator, delay, rule):
    with pytest.warns(cl.AccuracyWarning, match=r"for this loop: .* Use Δt") as caught:
        run = cl.closed_loop(lag(1000).delayed(delay), np.ones(400), 0.1, rule, actuator=actuator)
    true = cl.exact(lag(1000).feedback(), cl.signals.step(), run.t)
    assert caught[0].message.loss == pytest.approx(error_of_peak(run.y, true), rel=0.01)
    dt = float(str(caught[0].message).split()[-2])
    run = cl.closed_loop(lag(1000).delayed(delay), np.ones(400), dt, rule, actuator=actuator)
    assert error_of_peak(run.y, cl.exact(lag(1000).feedback(), cl.signals.step(), run.t)) < 0.035


@pytest.mark.parametrize("relay", [lambda v: v > 0, lambda v: np.greater(v, 0)])
def test_a_relay_may_answer_true_or_false(relay):
    runs = [cl.closed_loop(lag(3), np.ones(99), 0.01, actuator=each) for each in (relay, heater)]
    assert np.array_equal(runs[0].u, runs[1].u)


def test_a_plants_pole_is_named_too():
    (message,) = warned(cl.System([cl.Term(100, 200)]), np.ones(50), 0.01, actuator=saturation(9))[1]
    assert "the plant's pole at −200" in message


@given(seeds, st.booleans())
def test_the_exact_loop_matches_scipy(rng, is_staircase):
    plant, controller = random_system(rng, 1), cl.System([cl.Term(0.3, 2)], 0.2)
    r, t = rng.normal(size=200), np.arange(200) * 0.01
    closed = control.feedback(control.ss(control.tf(*plant.to_tf())) * control.tf(*controller.to_tf()))
    true = lsim((closed.A, closed.B, closed.C, closed.D), r, t, interp=not is_staircase)[1]
    assert error_of_peak(true_output(true_loop(plant, controller), r, 0.01, is_staircase), true) < 1e-8


def heater(v):
    return 1.0 if v > 0 else 0.0


@pytest.mark.parametrize("rule", ["linear", "foh"])
def test_a_thermostat_holds_its_set_point_at_the_right_duty_cycle(rule):
    """The room, 40/(10s + 1), reaches 20 at t = 10 ln 2, and cools from 20 to 10 in the same time."""
    calls, t = [], np.arange(4000) * 0.01
    room, r = cl.System.from_text("40/(10s+1)"), np.where(t < 20, 20, 10)
    run = cl.closed_loop(room, r, 0.01, rule, actuator=lambda v: calls.append(v) or heater(v))
    true = np.where(
        t < 20, np.minimum(40 * (1 - np.exp(-t / 10)), 20), np.maximum(20 * np.exp(2 - t / 10), 10)
    )
    assert error_of_peak(run.y, true) < 1e-3
    assert run.y[700:2000] == pytest.approx(20, abs=1e-12)
    assert (run.u[1000:2000].mean(), run.u[3000:].mean()) == pytest.approx((0.5, 0.25), abs=1e-3)
    assert (run.u.min(), run.u.max()) == (0, 1)
    assert len(calls) < 30_000


@pytest.mark.parametrize("rule", ["linear", "foh"])
@pytest.mark.parametrize("actuator", [np.sign, np.round, heater, lambda v: 2 * heater(v - 0.3) - 1])
@pytest.mark.parametrize("plant", ["3/(s+1)", "3/((s+1)(0.3s+1))", "(0.1s+3)/(s+1)", "3exp(-0.2s)/(s+1)"])
def test_on_a_jump_the_actuators_output_lies_between_its_two_sides(plant, actuator, rule):
    plant, r = cl.System.from_text(plant), np.full(500, 1.3)
    run = cl.closed_loop(plant, r, 0.01, rule, 2, actuator)
    low, high = (np.array([actuator(2 * e + slack) for e in r - run.y]) for slack in (-1e-9, 1e-9))
    assert ((low <= run.u) & (run.u <= high)).all()
    with quietly():
        assert error_of_peak(run.y, cl.naive(plant, run.u, 0.01, rule)) < 1e-11


@pytest.mark.parametrize("rule", ["linear", "foh"])
def test_a_gain_inside_the_actuator_counts_as_one_in_the_plant_does(rule):
    true = 1000 / 1001 * (1 - np.exp(-1001 * np.arange(60) * 0.1))
    with pytest.warns(cl.AccuracyWarning, match="too coarse for this loop") as caught:
        run = cl.closed_loop(
            cl.System.from_text("1/(s+1)"), np.ones(60), 0.1, rule, actuator=lambda v: 1000 * v
        )
    assert caught[0].message.loss == pytest.approx(np.abs(run.y - true).max(), rel=0.02)
