"""Systems with delays, responses that end and initial values, against their definitions."""

import copy
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import exp, pi, sin
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import convlab as cl
from convlab import System, Term, signals
from convlab.core.model import saved
from convlab.core.model.system import segments_of
from convlab.core.support.limits import MAX_PARTS

SAMPLES = Path(__file__).parents[1] / "samples"
LAG, BOX = System.from_text("1/(2s+1)"), System.from_impulse_response("u(t)-u(t-2)")
# Every corner below is at a multiple of 1/4, so the integrands are smooth between these times.
T = np.arange(33) / 4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
TAU, D_TAU = (T[:-1, None] + (_NODES + 1) / 8).ravel(), np.tile(_WEIGHTS / 8, 32)
ENDING = {
    "u(t)-u(t-2)": lambda t: 1.0 * (t < 2),
    "tri(t-1.25)": lambda t: np.maximum(1 - abs(t - 1.25), 0),
    "sin(pi t)u(1-t)": lambda t: sin(pi * t) * (t < 1),
    "exp(t)u(1-t)": lambda t: exp(t) * (t < 1),
    "t^2 exp(-t)cos(3t) rect((t-1.5)/2)": lambda t: t**2 * exp(-t) * np.cos(3 * t) * (t >= 0.5) * (t < 2.5),
    "rect(t-0.5) - 2rect(t-2.25)": lambda t: 1.0 * (t < 1) - 2 * (t >= 1.75) * (t < 2.75),
}
each_ending = pytest.mark.parametrize("text", ENDING)


def convolved(w, x):
    lag = T[:, None] - TAU
    return (w(abs(lag)) * (lag > 0)) @ (x(TAU) * D_TAU)


def test_textbook_values():
    dead_time = System.from_text("exp(-0.5s)/(2s+1)")
    assert cl.exact(dead_time, signals.from_text("2u(t-1)"), 3) == pytest.approx(2 - 2 * exp(-0.75))
    assert_allclose(cl.exact(BOX, signals.pulse(3), [1, 2.5, 4, 6]), [1, 2, 1, 0])
    spring = System.from_text("1/(3s^2+5s+26)")
    assert cl.exact(spring, 0 * signals.step(), 1, initial=[3, 5]) == pytest.approx(-0.877359, abs=1e-6)


def test_parts_are_in_order_and_equal_delays_merge():
    system = System.from_text("e^(-0.3s)/s + 2 + exp(-0.1s)exp(-0.2s)/(2s+1)")
    assert system.parts == ((0, System([], 2)), (0.3, System([Term()]) + LAG))
    assert len((LAG.delayed(0.1).delayed(0.2) + LAG.delayed(0.3)).parts) == 1
    assert LAG.parts == ((0, LAG),)
    assert LAG.delayed(0) == LAG == LAG.delayed(1) / System([], 1).delayed(1)
    assert (BOX - BOX).terms == ()


def test_equality_hashing_copies_and_repr():
    typed = System.from_text("(1-exp(-2s))/s")
    assert len({BOX, typed, BOX.delayed(1), LAG, LAG.delayed(1), LAG.delayed(2)}) == 5
    assert copy.deepcopy(BOX) == pickle.loads(pickle.dumps(BOX)) == BOX
    assert repr(LAG.delayed(0.5)) == f"{LAG!r}.delayed(0.5)"
    assert BOX._repr_latex_() == r"$w(t) = \begin{cases} 1 & 0 \le t < 2 \\ 0 & t \ge 2 \end{cases}$"
    assert not hasattr(BOX, "terms")


@each_ending
def test_a_response_that_ends_is_its_definition(text):
    system, w = System.from_impulse_response(text), ENDING[text]
    assert_allclose(system(T), w(T), atol=1e-14)
    assert (system(1e6), system.poles.size) == (0, 0)
    omega = np.array([0, 1e-9, 1e-3, 1, pi, 3, 10])
    assert_allclose(
        system.frequency_response(omega), exp(-1j * np.outer(omega, TAU)) @ (w(TAU) * D_TAU), atol=1e-11
    )


@each_ending
@pytest.mark.parametrize(
    "x",
    [
        signals.damped_sine(2, 0.3) * signals.ramp(),
        signals.pulse(0.75).delayed(0.5),
        signals.triangle(2 * pi),
    ],
    ids=["smooth", "pulse", "periodic"],
)
def test_exact_is_the_convolution_integral(text, x):
    system = System.from_impulse_response(text) + LAG.delayed(0.75) + System([], 3).delayed(1)
    expected = convolved(lambda t: ENDING[text](t) + LAG(t - 0.75), x) + 3 * x(T - 1)
    assert_allclose(cl.exact(system, x, T), expected, atol=1e-12)
    assert_allclose(cl.exact(system, signals.impulse(2).delayed(0.5), T), 2 * system(T - 0.5), atol=1e-13)


def test_exact_does_not_drift_long_after_a_growing_response_has_ended():
    system, t = System.from_impulse_response("exp(t)u(1-t)"), 1e5
    expected = (exp(1j * t) * (exp(1 - 1j) - 1) / (1 - 1j)).imag
    assert cl.exact(system, signals.sine(), t) == pytest.approx(expected, abs=1e-10)


@settings(max_examples=12)
@given(st.sampled_from(list(ENDING)), st.sampled_from(list(ENDING)), st.floats(0, 50))
def test_responses_that_end_still_end_in_series(first, second, delay):
    a, b = System.from_impulse_response(first), System.from_impulse_response(second)
    system = a.delayed(delay) * b
    assert_allclose(system(T + delay), convolved(ENDING[first], ENDING[second]), atol=1e-11)
    assert not segments_of(system)[-1].system.terms


def test_connections_multiply_and_add_the_frequency_responses():
    a, b, omega = System.from_text("exp(-0.5s)(s+3)/(s+1)"), BOX + LAG, np.array([0, 0.3, 7])
    h, g = exp(-0.5j * omega) * (1j * omega + 3) / (1j * omega + 1), b.frequency_response(omega)
    for system, expected in [(a, h), (a * b, h * g), (2 - a + b / 4, 2 - h + g / 4), (-(a * b) / a, -g)]:
        assert_allclose(system.frequency_response(omega), expected, atol=1e-13)
    assert System.from_text("exp(-s)/s").frequency_response(0) == np.inf


@pytest.mark.parametrize(
    ("text", "poles"),
    [
        ("exp(-s)/(s+1)^2", [-1, -1]),
        ("(1-exp(-s))/(s(s+2))", [-2]),
        ("(1-exp(-s))/s^2", [0]),
        ("(1-exp(-(s-1)))/(s-1)", []),
        ("(1-exp(-s))/(s-1)", [1]),
        ("1/(s+1000) + exp(-5s)/(s+1)", [-1000, -1]),
    ],
)
def test_the_poles_are_those_that_do_not_cancel_between_parts(text, poles):
    assert sorted(System.from_text(text).poles.real) == poles


def test_a_signal_can_be_the_response():
    x = signals.square(2 * pi) * signals.pulse(2.25) + signals.impulse(3)
    system = System.from_impulse_response(x)
    assert_allclose(system(T), signals.square(2 * pi)(T) * (T < 2.25))
    assert system.feedthrough == 3
    assert System.from_impulse_response("0.5exp(-t/2)") == LAG


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: BOX.terms, "has a delay.*system.parts"),
        (BOX.to_tf, "has a delay.*system.parts"),
        (BOX.to_zpk, "has a delay.*system.parts"),
        (BOX.to_lti, "has a delay.*system.parts"),
        (BOX.feedback, "has a delay.*closed_loop"),
        (lambda: LAG.feedback(LAG.delayed(1)), "has a delay.*closed_loop"),
        (lambda: LAG / (1 + LAG.delayed(1)), "closed_loop"),
        (lambda: LAG / LAG.delayed(1), "negative delay -1 s"),
        (lambda: LAG.delayed(-1), "must not be negative.*instead"),
        (lambda: LAG.delayed(math.nan), "must be finite"),
        (lambda: LAG.delayed(1e308).delayed(1e308), "must be finite"),
        (lambda: System.from_impulse_response(signals.square()), "cut it off"),
        (
            lambda: System.from_impulse_response(signals.square(pi) * signals.pulse(MAX_PARTS)),
            "limit is 1,000",
        ),
        (lambda: System.from_text("((1+exp(-s))(1+exp(-pi s)))^400"), "limit"),
    ],
)
def test_refusals_name_the_cause_and_the_way_round(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@settings(max_examples=15)
@given(st.lists(st.integers(-4, 4), min_size=1, max_size=4), st.data())
def test_the_free_response_solves_the_differential_equation(coefficients, data):
    start = data.draw(st.lists(st.integers(-5, 5), min_size=len(coefficients), max_size=len(coefficients)))
    t = np.linspace(0, 1, 6)

    def slope(_, y):
        return [*y[1:], -np.dot(coefficients, y[::-1])]

    expected = solve_ivp(slope, (0, 1), start, "DOP853", t, rtol=1e-12, atol=1e-12).y[0]
    system = System.from_tf([1], [1, *coefficients])
    for each in (system, system.delayed(0.4)):
        free = cl.exact(each, signals.step(), t, initial=start) - cl.exact(each, signals.step(), t)
        assert_allclose(free, expected, atol=1e-8)


def test_initial_values_hold_before_the_input_makes_the_output_jump():
    y = cl.exact(System.from_text("(2s+1)/(s+1)"), signals.step(), T, initial=3)
    assert_allclose(y, 1 + exp(-T) + 3 * exp(-T))


@pytest.mark.parametrize("numerator", ["1", "(1+exp(-s))"])
def test_crowded_poles_take_one_initial_value_each(numerator):
    system = System.from_text(f"{numerator}/((s+1)(s+1.001)(s+1.002)(s+1.003)(s+1.004))")
    assert len(system.poles) > 5  # They are held as a longer series about their centre.
    assert_allclose(cl.exact(system, 0 * signals.step(), T, initial=[1, -1, 1, -1, 1]), exp(-T), atol=1e-9)


@pytest.mark.parametrize(
    ("text", "initial", "words"),
    [
        ("1/s^2", [1], "has 1 value, but the system has 2 poles"),
        ("(s+1)/((s+1)(s+2))", [1, 2], "has 1 pole.*cancels"),
        ("(1-exp(-s))/s", [1], "no poles.*response ends"),
        ("1/s", [[1]], "one row"),
        ("1/s", [math.inf], "finite"),
    ],
)
def test_wrong_initial_values(text, initial, words):
    with pytest.raises(ValueError, match=words):
        cl.exact(System.from_text(text), signals.step(), 1, initial=initial)


def test_only_a_delay_needs_the_third_format(tmp_path):
    expected = LAG.delayed(0.5) + BOX + System([], 3).delayed(2)
    assert System.load(SAMPLES / "system-v3.json") == expected
    for system, version in [(expected, 3), (LAG.delayed(pi), 3), (LAG.delayed(0), 1)]:
        system.save(tmp_path / "saved.json")
        assert System.load(tmp_path / "saved.json") == system
        assert json.loads((tmp_path / "saved.json").read_text())["version"] == version


def part(delay):
    return {"delay": delay, "terms": [], "feedthrough": 1}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (3, "must be a list"),
        ([part(-1)], "negative delay"),
        ([part("1")], "real number"),
        ([part(2), part(1)], "longer delay"),
        ([{"terms": []}], "lacks 'delay'"),
        ([part(1) | {"parts": []}], "unknown entry"),
        ([part(n) for n in range(MAX_PARTS + 1)], "limit is 1,000"),
    ],
)
def test_damaged_parts_are_refused(parts, words):
    with pytest.raises(ValueError, match=f"damaged.*{words}"):
        saved.system_from_json(json.dumps({"format": "convlab", "version": 3, "system": {"parts": parts}}))


@pytest.mark.parametrize(("width", "count"), [(1e-3, 5), (1e-4, 3), (1e-3, 4), (1e-11, 1)])
def test_parts_that_cancel_beyond_double_precision_are_reported(width, count):
    text = f"((1 - exp(-{width}s))/({width}s))^{count}"
    pulses, lag = cl.System.from_text(text), cl.System.from_text("1/(s+1)")
    for make in (lambda: pulses * lag, lambda: cl.System.from_text(f"{text}/(s+1)")):
        with pytest.warns(cl.AccuracyWarning, match="far larger than their sum") as caught:
            system = make()
        # The static gain is 1.
        error = abs(cl.exact(system, cl.signals.step(), 40) - 1)
        assert error < 3 * caught[0].message.loss
    x = cl.recursive(pulses, np.ones(400), 0.1, "foh")
    assert cl.recursive(lag, x, 0.1, "foh")[-1] == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "(1 - exp(-0.001s))/(s^2 (s+1)(s+5))",
        "(1 - exp(-0.0001s))/(s (10s+1)^3)",
        "((1 - exp(-s))/s)^8",
        "(1 - exp(4 - 0.1s))/(s-40) + exp(-10s)/(s+1)",
        "(1 + exp(-1000s))/(s+1000)^2",
        "(1 - exp(-2pi s))/(s^2+1)",
        "1 - exp(-s)",
    ],
)
def test_ordinary_parts_lose_nothing(text):
    assert cl.parse_system(text).warning is None
