"""Typed inputs, products and impulses, against their definitions and the convolution integral."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import cos, exp, pi, sin
from numpy.testing import assert_allclose

import convlab as cl
from convlab import signals
from convlab.core.expressions import ParseError
from convlab.core.pieces import impulses_of, without_impulses
from tests.support.systems import error_of_peak

SYSTEM = cl.System([cl.Term(1, 0.5, 0, 3, 0.4), cl.Term(-2, 1, 2)], feedthrough=0.3)
T = np.arange(33) / 8


def u(x):
    return np.where(x >= 0, 1.0, 0.0)


def integral(x):
    """The output at the times T, for an input that is smooth between them."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    tau = (T[:-1, None] + (nodes + 1) / 16).ravel()
    return SYSTEM(T[:, None] - tau) @ (x(tau) * np.tile(weights, 32) / 16) + SYSTEM.feedthrough * x(T)


def assert_is(signal, x):
    assert_allclose(signal(T), x(T), atol=1e-13 * max(1, abs(x(T)).max()))
    expected = integral(x)
    assert_allclose(cl.exact(SYSTEM, signal, T), expected, atol=1e-12 * max(1, abs(expected).max()))


DEFINITIONS = {
    "t*exp(-t) + u(t-2)": lambda t: t * exp(-t) + u(t - 2),
    "x(t) = sin(2*pi*t)+0.5;": lambda t: sin(2 * pi * t) + 0.5,
    "u(t-1)-H(t-2)": lambda t: u(t - 1) - u(t - 2),
    "exp(-(t-1))*u(t-1)": lambda t: exp(1 - t) * u(t - 1),
    "u(2-t) + 1": lambda t: 2 - u(t - 2),
    "tri(t-1) - 2Λ((t-2)/2)": lambda t: np.maximum(1 - abs(t - 1), 0) - np.maximum(2 - abs(t - 2), 0),
    "r(t) - 2r(t-1) + tr(t-2)": lambda t: t - 2 * (t - 1) * u(t - 1) + t * (t - 2) * u(t - 2),
    "2|t-2||t-1| + ||t-2|-1|": lambda t: 2 * abs(t - 2) * abs(t - 1) + abs(abs(t - 2) - 1),
    r"e^-|t-1| \left|t-3\right| + \lvert t-2 \rvert": lambda t: exp(-abs(t - 1)) * abs(t - 3) + abs(t - 2),
    "t²e^-t sin 2πt": lambda t: t**2 * exp(-t) * sin(2 * pi * t),
    "3te⁻²ᵗu(t)": lambda t: 3 * t * exp(-2 * t),
    "sin(t)^2 - cos^3(2t+30°)": lambda t: sin(t) ** 2 - cos(2 * t + pi / 6) ** 3,
    "(t-1)^3/3!*Heaviside(2t-3)": lambda t: (t - 1) ** 3 / 6 * u(t - 1.5),
    r"\frac{t}{2}e^{-t}\cos\left(3t-\frac{\pi}{4}\right)": lambda t: t / 2 * exp(-t) * cos(3 * t - pi / 4),
    "t.^2.*exp(-t)": lambda t: t**2 * exp(-t),
    "0.5^t + t/exp(2t) + sinh(t)cosh(t)": lambda t: 0.5**t + t * exp(-2 * t) + np.sinh(2 * t) / 2,
    "(exp(2jt) - exp(-2jt))/(2j)": lambda t: sin(2 * t),
    "exp(-abs(t-2)) sgn(t-1)": lambda t: exp(-abs(t - 2)) * (2 * u(t - 1) - 1),
    "ramp(1-abs(t-2)) + rect((1-t)/2)": lambda t: np.maximum(1 - abs(t - 2), 0) + 1 - u(t - 2),
    "sin(3(t-1)u(t-1)) + u(u(t-2)-1/2)": lambda t: sin(3 * (t - 1)) * u(t - 1) + u(t - 2),
    "sin(t)^2+cos(t)^2-1": lambda t: 0 * t,
    "sign(r(t-1))": lambda t: u(t - 1),
    "-2": lambda t: 0 * t - 2,
}


@pytest.mark.parametrize("text", DEFINITIONS)
def test_typed_inputs(text):
    assert_is(signals.from_text(text), DEFINITIONS[text])


def test_late_switching_neither_overflows_nor_cancels():
    age = np.array([0, 1 / 128, 1])
    assert_allclose(signals.from_text("exp(-100(t-50))u(t-50)")(50 + age), exp(-100 * age), rtol=1e-13)
    assert_allclose(signals.from_text("(t-1000)^9 u(t-1000)")(1000 + age), age**9, rtol=1e-13)
    assert signals.from_text("exp(t)(u(t-1)-u(t-2))")(1e4) == 0


LEAVES = {
    "t": (signals.ramp(), lambda t: t),
    "exp(-t/2)": (signals.exponential(0.5), lambda t: exp(-t / 2)),
    "sin(3t+1)": (signals.sine(3, phase=1), lambda t: sin(3 * t + 1)),
    "u(t-1)sin(2(t-1))": (signals.sine(2).delayed(1), lambda t: u(t - 1) * sin(2 * t - 2)),
    "2u(2.5-t)": (signals.pulse(2.5, 2), lambda t: 2 - 2 * u(t - 2.5)),
}


def joined(a, operator, b):
    join = {"+": lambda p, q: p + q, "-": lambda p, q: p - q, "*": lambda p, q: p * q}[operator]
    return f"({a[0]}){operator}({b[0]})", join(a[1], b[1]), lambda t: join(a[2](t), b[2](t))


@given(
    st.recursive(
        st.sampled_from([(text, *rest) for text, rest in LEAVES.items()]),
        lambda parts: st.builds(joined, parts, st.sampled_from("**+-"), parts),
        max_leaves=6,
    )
)
def test_text_and_arithmetic_agree_with_the_definition(case):
    text, signal, x = case
    assert_is(signals.from_text(text), x)
    assert_is(signal, x)


def test_products_with_periodic_signals():
    square, triangle = signals.square(2 * pi), signals.triangle(pi / 0.75)
    for a, b in [(square, signals.damped_sine(3)), (signals.ramp().delayed(1), triangle), (square, triangle)]:
        assert_is(a * b, lambda t, a=a, b=b: a(t) * b(t))
    burst = (2 * (square * signals.pulse(2.25)) * square.delayed(0.25)).delayed(0.5)
    assert_is(burst, lambda t: 2 * square(t - 0.5) * square(t - 0.75) * (t < 2.75))
    assert abs(cl.exact(SYSTEM, burst, 1e8)) < 1e-300
    with pytest.raises(ValueError, match="product with a periodic signal may have 10,000 pieces"):
        cl.exact(SYSTEM, square * signals.sine(), 1e8)


@pytest.mark.parametrize(
    ("text", "impulses"),
    [
        ("delta(t)", [(0, 1)]),
        ("3δ(t-1) - δ(4-2t) + t", [(1, 3), (2, -0.5)]),
        (r"e^{-t}\delta(t-2) + dirac(t)u(t)", [(0, 1), (2, math.exp(-2))]),
        ("delta(t-1)delta(t-2) + delta(t) - delta(t)", []),
    ],
)
def test_typed_impulses(text, impulses):
    assert list(impulses_of(signals.from_text(text))) == impulses


def test_an_impulse_gives_the_impulse_response_and_sifts():
    x = signals.impulse(2).delayed(0.9) * signals.ramp() - signals.impulse() + signals.step()
    assert impulses_of(x) == ((0, -1), (0.9, 1.8))
    assert without_impulses(x)(1) == 1
    t = np.arange(10)[::-1] * 0.3  # the time meant as 0.9 falls just short of it
    expected = 1.8 * SYSTEM(t.round(9) - 0.9) - SYSTEM(t) + cl.exact(SYSTEM, signals.step(), t)
    assert_allclose(cl.exact(SYSTEM, x, t), expected, atol=1e-14)
    with pytest.raises(ValueError, match="both signals have an impulse at t = 0"):
        x * signals.impulse()


@given(st.lists(st.floats(0.01, 1), min_size=1, max_size=6), st.floats(0, 1))
def test_samples_have_the_area_and_the_time_of_the_impulse(steps, place):
    t = np.cumsum([0, *steps])
    x = signals.impulse(3).delayed(place * t[-1])(t)
    assert np.trapezoid(x, t) == pytest.approx(3, rel=1e-13)
    assert np.trapezoid(x * t, t) == pytest.approx(3 * place * t[-1], abs=1e-13)
    assert not signals.impulse().delayed(t[-1] + 0.01)(t).any()


def test_the_recursion_converges_on_an_impulse_between_samples():
    system, x = cl.System([cl.Term(1, 1, 2, 3)]), signals.from_text("delta(t) + delta(t-1/3)")
    for dt in (1e-2, 1e-3):
        t = np.arange(0, 4, dt)
        assert error_of_peak(cl.recursive(system, x(t), dt), cl.exact(system, x, t)) < 2 * dt**2


@pytest.mark.parametrize("t", [0.0, [0.0], [1, 0], [0, 0, 1], [[0, 1]]], ids=str)
def test_an_impulse_is_never_a_silent_zero(t):
    with pytest.raises(ValueError, match="two or more increasing times"):
        signals.impulse()(t)


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("‸sinc(pi t)", "two definitions"),
        ("min(t‸)", "second argument of min"),
        ("‸max(delta(t), 1)", "max of an impulse"),
        ("(t‸>1)", "as a step"),
        ("t‸!", "without t"),
        ("sqrt(t) + ‸j", "real numbers only"),
        ("sqrt(t) + ‸delta(sin(t))", "an impulse is written"),
        ("‸sqrt(delta(t))", "an impulse is written"),
        ("‸conv(u(t), u(t))", "belongs to a system"),
        ("‸|t-2", "never closed"),
        ("e^-2‸|t|", "where this power of e ends"),
        ("1/2‸|t|", "above or below the line"),
        ("‸rise(t)", "'rise' is not understood"),
        ("u(t-‸T)", "'T' is not understood"),
        ("2*‸1(t-1)", "unit step"),
        ("e^-2‸t", "where this power of e ends"),
        ("1/(‸s+1)", "in terms of t"),
        ("exp(‸jt)", "must be real"),
        ("‸u(jt)", "real argument"),
        ("1‸/u(t-1)", "divides by zero"),
        ("delta(t)‸^2", "no meaning"),
        ("‸exp(delta(t))", "no meaning"),
        ("‸delta(t+1)", "before t = 0"),
        ("‸delta(1)", "with t in its argument"),
        ("‸delta(t)/t", "no finite real value at t = 0"),
        ("‸exp(100(t-10))u(10-t)", "beyond double precision"),
        ("‸u(t-1e400)", "beyond double precision"),
        ("(sin(t)+sin(pi t)+sin(e t))‸^400", "limit of 20,000 terms"),
    ],
)
def test_refusals_name_the_cause_and_the_place(marked, words):
    with pytest.raises(ParseError, match=words) as caught:
        signals.from_text(marked.replace("‸", ""))
    assert caught.value.position == marked.index("‸")
