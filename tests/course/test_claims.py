"""The numbers in the lessons' answers, against closed forms and against what the figures show."""

import math
import re

import numpy as np
import pytest

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.course.exercises import EXERCISES
from convlab.course.experiments import earthquake, loops, windows
from convlab.ui.lessons.figures import FIGURES
from tests.course.reading import LESSONS, source


def curves(name, chart, **values):
    shown = FIGURES[name].scene(**values).charts[chart].curves
    return {curve.label: (np.asarray(curve.x), np.asarray(curve.y)) for curve in shown}


@pytest.mark.parametrize(
    ("lesson", "figure", "values", "quoted"),
    [
        (1, "flip-and-slide", {"t": 3}, ["0.318"]),
        (1, "trapezoids", {}, ["0.032", "28"]),
        (1, "trapezoids", {"n": 12, "dt": 0.25}, ["0.0077", "91"]),
        (2, "one-pole", {"n": 4}, ["0.7788", "0.4054", "0.1947", "0.5104"]),
        (5, "cascade", {"per_stage": 2}, ["12", "22"]),
        (11, "same-samples", {"frequency": 53}, ["9.8"]),
        (11, "warping", {"frequency": 5}, ["4.9"]),
        (11, "warping", {"frequency": 20}, ["15.7"]),
        (11, "warping", {"frequency": 70}, ["25.8"]),
        (12, "filtered-derivative", {}, ["3.98"]),
        (12, "filtered-derivative", {"dt": 0.01}, ["13.8"]),
        (13, "response-spectrum", {}, ["1.04"]),
        (13, "response-spectrum", {"damping": 0.2}, ["0.49"]),
    ],
)
def test_an_answer_quotes_what_its_figure_shows(lesson, figure, values, quoted):
    answers = source(LESSONS[lesson - 1]).split(f'ui.figure("{figure}")')[1].split("</details>")[0]
    readout = re.sub(r"<[^>]*>", " ", FIGURES[figure].scene(**values).readout)
    for number in quoted:
        assert number in answers
        assert re.search(rf"(?<![\d.]){re.escape(number)}", readout)


@pytest.mark.parametrize("length", [0.5, 2, 3])
def test_box_with_box_is_the_length_of_the_overlap(length):
    t, y = curves("box-with-box", 1, t=6, length=length)["y so far"]
    assert y == pytest.approx(np.maximum(np.minimum(t, 3) - np.maximum(t - length, 0), 0), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "x", "w"),
    [
        ("sketch-boxes", "2(u(t)-u(t-1))", "u(t)-u(t-3)"),
        ("sketch-triangle", "u(t)-u(t-1)", "u(t)-u(t-1)"),
    ],
)
def test_a_model_sketch_is_the_convolution(name, x, w):
    ((corners, heights),), t = EXERCISES[name].sketch.curves.values(), np.linspace(0, 5, 51)
    true = cl.exact(cl.System.from_impulse_response(w), cl.signals.from_text(x), t)
    assert np.interp(t, corners, heights) == pytest.approx(true, abs=1e-12)


def test_a_square_wave_takes_both_chains_to_order_one():
    for steps, errors in curves("two-chains", 1, drive="square").values():
        assert np.polyfit(np.log(steps[-3:]), np.log(errors[-3:]), 1)[0] == pytest.approx(1, abs=0.1)


def test_dropping_the_holds_delay_makes_the_output_a_step_early():
    from scipy.signal import lfilter

    R, x = math.exp(-0.1), np.cos(np.arange(20))
    y = cl.recursive(cl.System([cl.Term(1, 1)]), x, 0.1, "zoh")
    assert lfilter([0, 1 - R], [1, -R], x) == pytest.approx(y)
    assert lfilter([1 - R], [1, -R], x)[:-1] == pytest.approx(y[1:])


@pytest.mark.parametrize(("dt", "grows"), [(0.28, False), (0.34, True)])
def test_the_delayed_loop_swings_ever_wider_from_a_step_of_about_three_tenths(dt, grows):
    with quietly():
        y = loops.delayed_loop(loops.ringing_plant(), np.ones(600), dt)
    assert (np.ptp(y[-20:]) > np.ptp(y[:20])) == grows


def test_only_the_hold_gets_the_filtered_derivative_right():
    def error(rule):
        shown = curves("filtered-derivative", 1, rule=rule)
        return np.abs(shown[rule][1] - shown["exact"][1]).max()

    assert error("linear") == pytest.approx(0.19, abs=0.005)
    assert error("foh") < 0.01
    for dt in FIGURES["filtered-derivative"].knobs["dt"].options:
        assert curves("filtered-derivative", 0, rule="foh", dt=dt)["foh"][1][-1] == pytest.approx(
            10, rel=1e-4
        )


def test_the_library_warns_where_the_lessons_say_that_it_does():
    motor, controller = loops.servo()
    with pytest.warns(UserWarning, match="pole at −100"):
        cl.closed_loop(motor, np.ones(600), 0.005, controller=controller)
    with pytest.warns(UserWarning, match="foh"):
        earthquake.sway(earthquake.simulated_record(), 0.04, 0.05, "linear")


@pytest.mark.parametrize(("degrees", "lost"), [(6.2, False), (6.3, True)])
def test_the_command_that_loses_the_rocket(degrees, lost):
    assert (loops.flight(degrees, 3)[0].max() > 12) == lost


def test_interpolating_the_record_brings_the_linear_rule_to_the_hold():
    record = earthquake.simulated_record()

    @quietly()
    def peak(ground, rule):
        return np.abs(earthquake.sway(ground, 0.04, 0.05, rule)).max()

    ratios = [
        peak(earthquake.interpolated(record, parts), "linear") / peak(record, "foh") for parts in (4, 8, 64)
    ]
    assert ratios == pytest.approx([0.95, 0.99, 1], abs=0.003)


def test_the_building_is_drawn_behind_its_ground():
    drawing = FIGURES["swaying-building"].still()
    for foot, head in re.findall(r'd="M(\d+),165 C\S+ \S+ (\d+),76"', drawing) or [(0, 0)]:
        assert int(head) < int(foot)
    pushed = earthquake.GroundMotion("", np.ones(10), 0.02)
    assert earthquake.sway(pushed, 1, 0.05, "foh")[-1] < 0


@pytest.mark.parametrize("seed", range(10))
def test_every_way_of_summing_a_window_is_the_convolution(seed):
    rng = np.random.default_rng(seed)
    x, length, factor = rng.normal(size=40), int(rng.integers(1, 12)), rng.uniform(0.8, 1.1)
    true = np.convolve(x, [0, *factor ** np.arange(length)])[: len(x)]
    assert windows.window_sums(x, length, factor) == pytest.approx(true, abs=1e-12)
    for way in (windows.add_and_drop, windows.restarted):
        assert way(x, length, factor, "float64") == pytest.approx(true, abs=1e-12)


def test_rounding_follows_the_endless_response_unless_the_state_is_restarted():
    second = windows.WINDOW
    box, decaying = (windows.window_errors(decay, "float32", False)[0] for decay in (0, 1))
    assert box[-second:].max() > 10 * box[second : 2 * second].max()
    assert decaying.max() < 2e-6
    assert windows.window_errors(0, "float32", True)[0][-second:].max() == pytest.approx(0.35, abs=0.005)
    assert windows.window_errors(1, "float32", True)[0][-second:].max() < 2e-6
    for precision, seconds in (("float32", 15), ("float64", 36)):
        plain, restarted = windows.window_errors(-1, precision, False)
        assert round(np.argmax(plain > 1) * windows.DT) == seconds
        assert restarted.max() < 100 * np.finfo(precision).eps


@pytest.mark.parametrize(("gain", "dead_time"), [(0.15, 2), (0.79, 2), (0.79, 1), (0.3, 3.25), (1.2, 0)])
def test_the_shower_follows_its_delay_equation(gain, dead_time):
    t, y = curves("dead-time-loop", 0, gain=gain, dead_time=dead_time)["with it"]
    t, y = t[t <= 12], y[t <= 12]
    # Solved one dead time after another, each of which adds a power of t.
    true = -sum(
        (-gain * np.maximum(t - k * dead_time, 0)) ** k / float(math.factorial(k)) for k in range(1, 70)
    )
    assert y == pytest.approx(true, abs=2e-3)


@pytest.mark.parametrize(("gain", "grows"), [(0.78, False), (0.79, True)])
def test_the_showers_swings_grow_above_a_quarter_of_pi(gain, grows):
    t, y = curves("dead-time-loop", 0, gain=gain)["with it"]
    assert (y[t > 32].max() > y[(t > 16) & (t <= 24)].max()) == grows
