"""Sums, series, loops and H(iω), against python-control, exact fractions and a 60-digit exponential."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from convlab import AccuracyWarning, System, Term
from tests.transfer.oracle import error_of, exact_poly, tf_response, time_scales

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
H = System.from_text


def bare(system):
    """The same terms, with no memory of the H(s) that they came from."""
    return System(system.terms, system.feedthrough)


OPERATIONS = {
    "sum": lambda a, b: a + b,
    "difference": lambda a, b: a - b,
    "series": lambda a, b: a * b,
    "feedback": lambda a, b: a.feedback(b),
    "numbers": lambda a, b: 2 - (a * 3 + 0.5) * (1 + -b / 4) - 1,
    "sensor gain": lambda a, b: (b * a).feedback(0.25),
}
# Few places, so that poles are often shared, repeated or cancelled.
places = st.sampled_from([0, -0.1, -1, -3, 0.5, 2j, -0.3 + 1.7j])


@st.composite
def roots_and_gain(draw):
    zeros, poles = (draw(st.lists(places, min_size=size, max_size=3)) for size in (0, 1))
    zeros, poles = ([*roots, *(z.conjugate() for z in roots if z.imag)] for roots in (zeros, poles))
    return zeros if len(zeros) <= len(poles) else [], poles, draw(st.sampled_from([1, 0.7, -12]))


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
@settings(max_examples=8)
@given(roots_and_gain(), roots_and_gain())
def test_against_python_control(operation, a, b):
    control, omega = pytest.importorskip("control"), np.geomspace(0.07, 50, 9)
    expected = operation(control.zpk(*a), control.zpk(*b))(1j * omega)
    response = operation(System.from_zpk(*a), System.from_zpk(*b)).frequency_response(omega)
    assert_allclose(response, expected, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(
    ("first", "second", "gain"),
    [
        ([-1] * 8, [-1] * 8, 0.5),
        ([-1] * 4, [-1 - 1e-9] * 4, 0.5),
        ([-0.1 + 2j, -0.1 - 2j] * 3, [-0.1 + 2.001j, -0.1 - 2.001j], 1e-3),
        ([-1, -2, -3, -4, -5], [-6], 1e12),
        ([-1e-3, -1e4], [-1e6], 1e7),
    ],
)
@pytest.mark.parametrize("form", [lambda system: system, bare], ids=["converted", "bare terms"])
def test_hard_cases_are_as_accurate_as_a_conversion(first, second, gain, form):
    a, b = form(System.from_zpk([], first, gain)), form(System.from_zpk([], second, 1))
    den, num = exact_poly(first + second), Fraction(gain)
    for system, ratio in [
        (a * b, ([num], den)),
        (a.feedback(b), ([num * c for c in exact_poly(second)], [*den[:-1], den[-1] + num])),
    ]:
        assert error_of(system, *tf_response(*ratio, *time_scales(system.poles))) < 1e-9


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("1/(s-1)", "1/(s+1.000000001)"),
        ("1/((s+1)(s+1.00001)(s+1.00002))", "1e6/((s+1e-3)(s+1e6))"),
        ("1/((s+1)^6(s+2)^6)", "(s+1)^6/(s+90)^6"),
    ],
)
def test_converted_systems_combine_as_their_text_would(a, b):
    t = np.geomspace(1e-3, 10, 60)
    for system, text in [
        ((2 * H(a) + 1) * H(b), f"(2({a})+1)({b})"),
        (H(a).feedback(H(b)), f"({a})/(1+({a})({b}))"),
    ]:
        assert error_of(system, t, H(text)(t)) < 1e-9


def test_bare_terms_cancel_an_unstable_pole_too():
    system = bare(H("(s-0.1)/((s+0.7)^2(s+0.9))")) * bare(H("1/((s-0.1)(s+3))"))
    assert sorted(system.poles.real) == pytest.approx([-3, -0.9, -0.7, -0.7], rel=1e-14)


def test_a_difference_of_close_poles_keeps_its_digits():
    gap, t = 2.0**-40, np.linspace(0, 20, 50)
    difference = System([Term(1, 1)]) - System([Term(1, 1 + gap)])
    assert error_of(difference, t, -np.exp(-t) * np.expm1(-gap * t)) < 1e-12


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: H("1/(s+1)") * H("1/(s+1)"), "1/(s+1)^2"),
        (lambda: H("(s-0.1)/(s+0.7)^2") * H("1/((s-0.1)(s+3))"), "1/((s+0.7)^2(s+3))"),
        (lambda: H("(s^2+0.1)/(s+1)^3") * H("(s+1)^2/(s^2+0.1)"), "1/(s+1)"),
        (lambda: H("(s+0.3)/s") * H("s/(s+0.3)"), "1"),
        (lambda: System.from_tf([1], np.poly([-0.1, -0.2])) + H("10/(s+0.2)"), "10/(s+0.1)"),
        (lambda: H("0.1/(s^2+s+3)+0.1") + H("0.2/(s^2+s+3)+0.2") - H("0.3/(s^2+s+3)+0.3"), "0"),
        (lambda: sum([H("1/s"), H("1/s"), np.float64(2) * H("1/s")]), "4/s"),
        (lambda: 0 * H("1/s") + H("1/(s+1)").feedback(0), "1/(s+1)"),
        (lambda: H("0.01/(s(s+0.2))").feedback(), "0.01/(s+0.1)^2"),
        (lambda: H("0.3/(s-0.1)").feedback(1 / 3), "0.3/s"),
        (lambda: H("6/(s(s+1)(s+2))").feedback(), "6/((s+3)(s^2+2))"),
        (lambda: H("(s+0.3)/(s+1)^2").feedback(H("1/(s+0.3)")), "(s+0.3)/(s^2+2s+2)"),
        (lambda: H("(2s+1)/(s+1)").feedback(), "(2s+1)/(3s+2)"),
        (lambda: 1 / (1 + H("2/(s+0.1)")), "(s+0.1)/(s+2.1)"),
        (lambda: H("1/(s-0.1)") / (1 + H("1/(s-0.1)")), "1/(s+0.9)"),
        (lambda: H("3").feedback(H("1/s")), "3s/(s+3)"),
    ],
)
def test_shared_poles_merge_and_cancelled_ones_go(make, text):
    system, expected = make(), H(text)
    assert len(system.terms) == len(expected.terms)
    for found, wanted in zip(system.to_tf(), expected.to_tf(), strict=True):
        assert_allclose(found, wanted, rtol=1e-13)


def test_a_loss_is_reported_to_the_caller():
    with pytest.warns(AccuracyWarning) as caught:
        H("1/(s+1)^12") * H("1/(s+2)^12")
    assert caught[0].filename == __file__


MANY = System(Term(1, k) for k in range(1, 61))


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: H("s/(s+1)").feedback(-1), ValueError, "no solution"),
        (lambda: H("49").feedback(-1 / 49), ValueError, "no solution"),
        (lambda: MANY.feedback(MANY), ValueError, "120 poles together; the limit is 64"),
        (lambda: MANY * MANY, ValueError, "120 poles together"),
        (lambda: H("1/s^13") * H("1/s^13"), ValueError, "multiplicity 26"),
        (lambda: 1 / H("1/s"), ValueError, "improper"),
        (lambda: 1 / System([Term(0, 1)]), ZeroDivisionError, "zero"),
        (lambda: MANY * np.nan, ValueError, "must be finite"),
        (lambda: MANY.feedback("1"), TypeError, "b must be"),
        (lambda: MANY + 1j, TypeError, "unsupported operand"),
        (lambda: MANY.frequency_response(1j), TypeError, "omega must hold real"),
    ],
)
def test_refusals(make, error, words):
    with pytest.raises(error, match=words):
        make()


@pytest.mark.parametrize(
    "roots",
    [
        signal.butter(12, 3, analog=True, output="zpk"),
        signal.ellip(7, 1, 90, 3, "highpass", analog=True, output="zpk"),
        ([0, 0, 0], [-1, -2, -3, -4, -5, -6, -7, -8], 2),
        ([-5], [-0.01 + 2j, -0.01 - 2j] * 6, 1),
    ],
)
def test_the_frequency_response_keeps_its_digits_far_down_the_slopes(roots):
    omega, (zeros, poles, gain) = np.geomspace(1e-5, 1e7, 37), roots
    expected = [
        complex(gain * mp.fprod(s - z for z in zeros) / mp.fprod(s - p for p in poles)) for s in 1j * omega
    ]
    system = System.from_zpk(*roots)
    assert_allclose(system.frequency_response(omega), expected, rtol=1e-11)
    assert_allclose(bare(system).frequency_response(omega), expected, rtol=1e-10)


def test_the_frequency_response_keeps_shapes_and_is_infinite_at_a_pole():
    assert H("1/s").frequency_response([[0, 2, -2]]).tolist() == [[np.inf, -0.5j, 0.5j]]
    assert H("2").frequency_response(1) == 2


@pytest.mark.parametrize("operation", [System.__mul__, System.feedback])
def test_a_band_that_is_lost_in_the_rounding_of_terms_is_reported(operation):
    slow, high_pass = H("1e-10/(s+0.01)^5"), H("6e17 (s+0.1)^4/((s+500)^2 (s+600)^2 (s+700))")
    t = np.geomspace(1e-3, 2e3, 200)
    true = operation(slow, high_pass)(t)
    with pytest.warns(AccuracyWarning, match="lost in the rounding") as caught:
        result = operation(bare(slow), bare(high_pass))
    assert abs(result(t) - true).max() <= caught[0].message.loss * abs(true).max()
