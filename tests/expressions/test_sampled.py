"""Typed inputs with no closed form, and inputs that begin before t = 0."""

import pickle
import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import exp, pi, sin, sqrt
from numpy.testing import assert_allclose
from scipy.special import dawsn

import convlab as cl
from convlab import signals
from convlab.core.pieces import cut_warning, has_closed_form, impulses_of, without_impulses
from convlab.core.pieces.text import read_signal_text

T = np.arange(41) * 0.1
DEFINITIONS = {
    "sqrt(t)": sqrt,
    "abs(sin(t))": lambda t: abs(sin(t)),
    "|sin 2t| + |cos(t)|": lambda t: abs(sin(2 * t)) + abs(np.cos(t)),
    "exp(-t^2)": lambda t: exp(-t * t),
    "sin(t^2) - 1/(1+t) + ln(1+t) tanh(t)": lambda t: sin(t * t) - 1 / (1 + t) + np.log1p(t) * np.tanh(t),
    "t^1.5 + t^t + 2^(-t^2)": lambda t: t**1.5 + t**t + 2 ** (-t * t),
    "sin(pi t)/(pi t)": np.sinc,
    "sin(pi(t-2))/(pi(t-2))": lambda t: np.sinc(t - 2),
    "(1-cos(t))/t^2": lambda t: np.sinc(t / 2 / pi) ** 2 / 2,
    "exp(-t^30) rect(0.5-t)": lambda t: exp(-(t**30)) * (t < 1),
    "t ln(t)": lambda t: t * np.log(t + (t == 0)),
    "exp(-1/t)/t^1.5": lambda t: np.append(0, exp(-1 / t[1:]) / t[1:] ** 1.5),
    "u(t-1)/t": lambda t: (t >= 1) / np.maximum(t, 1),
    "sqrt(4-t^2)(u(t)-u(t-2))": lambda t: sqrt(np.maximum(4 - t * t, 0)),
    "sign(sin(pi t))": lambda t: (-1.0) ** (np.arange(41) // 10),
    "sinc(2(t-1)) + sinc(0.5)": lambda t: np.sinc(2 * t - 2) + 2 / pi,
    "min(exp(9t^2), 2)u(t)": lambda t: np.minimum(exp(9 * t * t), 2),
    "max(sin(3t), 0)": lambda t: sin(3 * t).clip(0),
    "mod(t, 1) + mod(-7, 3)": lambda t: np.arange(41) % 10 / 10 + 2,
    "u(0.2 - mod(t, 0.3))": lambda t: np.arange(41) % 3 < 2,
    "floor(t/0.3)": lambda t: np.arange(41) // 3,
    "tri(sqrt(t)) + r(sin(t))": lambda t: np.maximum(1 - sqrt(t), 0) + np.maximum(sin(t), 0),
}


@pytest.mark.parametrize("text", DEFINITIONS)
def test_formulas_are_sampled(text):
    x = signals.from_text(text)
    assert not has_closed_form(x)
    assert_allclose(x(T), DEFINITIONS[text](T), rtol=1e-13, atol=1e-15)
    assert x([[-1e-9, -3]]).tolist() == [[0, 0]]
    assert pickle.loads(pickle.dumps(x))(T[7]) == x(T)[7]


def test_a_time_that_rounding_leaves_short_of_a_root_has_its_value():
    assert 3 * 0.3 < 0.9
    assert signals.from_text("sqrt(t-0.9)u(t-0.9) + u(t-0.9)")(3 * 0.3) == 1


def test_the_recursion_of_a_square_root_approaches_dawsons_integral():
    t = np.arange(4001) * 1e-3
    y = cl.recursive(cl.System.from_text("1/(s+1)"), signals.from_text("sqrt(t)")(t), 1e-3, "foh")
    assert_allclose(y, sqrt(t) - dawsn(sqrt(t)), atol=1e-5)


def test_sampled_signals_take_part_in_arithmetic():
    root, square = signals.from_text("sqrt(t)"), signals.square(2.0)
    x = (2 * root.delayed(1) - signals.ramp()) * (root * square + signals.step()) / 4
    expected = (2 * sqrt(np.maximum(T - 1, 0)) - T) * (sqrt(T) * square(T) + 1) / 4
    assert_allclose(x(T), expected, atol=1e-14)
    assert (signals.from_text("1/t") * signals.step().delayed(1))([0, 2]).tolist() == [0, 0.5]
    assert impulses_of(root * signals.impulse().delayed(9)) == ((9, 3),)


def test_impulses_stand_beside_a_sampled_formula():
    x = signals.from_text("sqrt(t)(1 - 3delta(2t-8)) + delta(t) sin(t)/t")
    assert impulses_of(x) == ((0, 1), (4, -3))
    assert_allclose(without_impulses(x)(T), sqrt(T))


@pytest.mark.parametrize(
    ("text", "time"), [("1/t", 0), ("ln(t)", 0), ("1/(t-2)", 2), ("sqrt(1-t)", 1.1), ("exp(t^9)", 2.1)]
)
def test_a_time_with_no_value_is_named(text, time):
    with pytest.raises(ValueError, match=f"no finite real value at t = {time};"):
        signals.from_text(text)(T)


def test_what_needs_a_closed_form_says_so():
    x = signals.step() + signals.from_text("exp(-t^2)")
    for system in (cl.System([], 2), cl.System.from_text("exp(-s)/s")):
        with pytest.raises(ValueError, match=r"no exact output, because exp\(-t\^2\) is not.*recursive"):
            cl.exact(system, x, T)
    with pytest.raises(ValueError, match=r"no recursion has this impulse response.*use fit"):
        cl.System.from_impulse_response(x)


def grown(parts):
    return st.one_of(
        st.tuples(parts, st.sampled_from("+-*"), parts).map(lambda p: "({}){}({})".format(*p)),
        parts.map("-({})".format),
    )


LEAVES = ["t", "2", "exp(-t/2)", "cos(3t+1)", "u(t-0.9)", "u(1.2-t)", "tri(t-2)", "rect(t-1.1)", "|t-3|"]


@given(st.recursive(st.sampled_from(LEAVES), grown, max_leaves=5))
def test_sampling_agrees_with_the_closed_form(text):
    closed, sampled = read_signal_text(text), read_signal_text(f"0*sqrt(t) + {text}")
    assert has_closed_form(closed)
    assert_allclose(sampled(T), closed(T), atol=1e-11)


@pytest.mark.parametrize(
    ("text", "shift"),
    [
        ("u(t+1)", 1),
        ("u(t+1)-u(t-1)", 1),
        ("rect(t)", 0.5),
        ("tri(t/2)", 2),
        ("r(1-|t|)", 1),
        ("sin(pi t)(u(t+3)-u(t+1))", 3),
        ("u(t+5)u(t+2)", 2),
        ("exp(-t^2)rect(t/3)", 1.5),
        ("sqrt(t+1)u(t+1)", 1),
        ("u(1-t^2)", 1),
        ("rect(t^2/18)", 3),
        ("cos(t) u(exp(t+2)-1)", 2),
        ("max(0, 1-|t|)", 1),
        ("max(0, 0.25-t^2)", 0.5),
    ],
)
def test_an_early_edge_is_reported_with_a_shift_that_cures_it(text, shift):
    with pytest.warns(cl.AccuracyWarning, match=rf"cut off.*writing \(t-{shift}\)") as caught:
        x = signals.from_text(text)
    assert (caught[0].filename, str(caught[0].message)) == (__file__, cut_warning(x))
    shifted = read_signal_text(re.sub(r"\bt\b", f"(t-{shift})", text))
    assert cut_warning(shifted) is None
    assert_allclose(shifted(T + shift), x(T), atol=1e-14)


@pytest.mark.parametrize("text", ["exp(t)u(-t)", "exp(-|t|)", "u(-t-1)", "rect(t)", "max(-t, 0)"])
def test_a_response_that_begins_early_is_reported(text):
    with pytest.warns(cl.AccuracyWarning, match="cut off") as caught:
        cl.System.from_impulse_response(text)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "text",
    [
        *("cos(t)", "3", "sin(t+1)", "u(t)", "1 + r(t)", "exp(t)u(1-t)", "rect(t-0.5)", "tri(t-1)", "|t-2|"),
        *("rect(t)u(t)", "exp(-|t|)u(t)", "abs(sin(t))", "sqrt(t)", "exp(-t^2)", "sqrt(|t|)u(t)"),
        *("u(1-t^2)u(t)", "u(1-(t-1)^2)", "u(t^3)", "sign(exp(t)sin(t))", "u(sqrt(t)-1)", "|-exp(-t^2)|"),
        *("min(t, 1)", "max(t, 0)", "max(sin(t), 0)", "u(0.5 - mod(t, 1))", "sinc(t)"),
    ],
)
def test_an_input_that_loses_no_edge_gives_no_warning(text):
    with warnings.catch_warnings(action="error"):
        assert cut_warning(signals.from_text(text)) is None


def test_a_curved_argument_that_ends_at_zero_is_reported():
    with pytest.warns(cl.AccuracyWarning, match="a part before t = 0"):
        signals.from_text("u(1-exp(t))")


def test_the_least_and_the_greatest_of_lines_have_an_exact_output():
    limited = signals.from_text("min(max(t-1, 0), 2)")
    area = np.clip(T - 1, 0, 2) ** 2 / 2 + 2 * np.maximum(T - 3, 0)
    assert_allclose(cl.exact(cl.System.from_text("1/s"), limited, T), area, atol=1e-14)


def test_a_list_of_coefficients_takes_a_gain():
    typed = cl.System.from_text("tf(-5*[1 2], conv(2*[1 1], [1 3]))")
    assert typed == cl.System.from_text("-5(s+2)/(2(s+1)(s+3))")


def test_remainders_may_be_nested():
    assert_allclose(signals.from_text("mod(" * 40 + "t" + ", 1)" * 40)([0.25, 1, 2.5]), [0.25, 0, 0.5])
