"""The recursion as a filter, against `recursive`, SciPy's own discretisation and known zeros."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy import signal

from convlab import System, Term, exact, recursive, signals
from convlab.core.discrete import rule_poles, rule_response, rule_zeros
from convlab.core.methods.rules import RULES
from tests.support.systems import error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("ignore::convlab.AccuracyWarning")
H = System.from_text


def filtered(digital, x):
    return signal.dlsim(digital, x)[1].ravel()


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=8)
@given(seeds)
def test_the_filter_is_the_recursion_once_started(rule, rng):
    system, x = random_system(rng), rng.normal(size=150)
    x[: RULES[rule].chains] = 0
    assert error_of_peak(filtered(system.to_dlti(0.05, rule), x), recursive(system, x, 0.05, rule)) < 1e-11


def test_the_start_up_is_what_the_manual_states():
    system, dt = System([Term(1, 0.5, 0, 3, 0.4), Term(2, 1, 1)]), 0.1
    t = np.arange(40) * dt
    x, w, odd = np.cos(t), system(t), np.arange(40) % 2
    excess = {
        "zoh": 0 * t,
        "linear": dt / 2 * x[0] * w,
        "quadratic": np.where(odd, dt / 6 * (5 * x[0] * w - x[1] * system(t - dt)), dt / 3 * x[0] * w),
        "foh": exact(system, signals.ramp(x[0] / dt) * signals.pulse(dt), t + dt),
    }
    for rule, expected in excess.items():
        assert_allclose(
            filtered(system.to_dlti(dt, rule), x) - recursive(system, x, dt, rule), expected, atol=1e-14
        )


@pytest.mark.parametrize("rule", ["zoh", "foh"])
def test_the_holds_are_scipys(rule):
    num, den, _ = signal.cont2discrete(([2, 1, 3], [1, 2, 5]), 0.1, rule)
    ours = System.from_tf([2, 1, 3], [1, 2, 5]).to_dlti(0.1, rule).to_tf()
    assert_allclose([ours.num, ours.den], [num[0], den], rtol=1e-12)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("text", ["1/(s+1)^8", "(s^2+9)/((s^2+2s+4)^3(s+4))", "s^2/(s+1)^2"])
def test_small_steps_and_high_multiplicity(text, rule):
    system, dt = H(text), 1e-3
    digital, x = system.to_dlti(dt, rule), np.sin(np.maximum(np.arange(4000) - 1, 0) * dt)
    expected = recursive(system, x, dt, rule)
    assert error_of_peak(filtered(digital, x), expected) < 1e-11
    omega = np.array([0.1, 1, 2.5, np.pi / dt - 1])
    response = rule_response(system, dt, rule, omega)
    assert error_of_peak(signal.dfreqresp(digital, omega * dt)[1], response) < 1e-10
    assert error_of_peak(response[:3], system.frequency_response(omega[:3])) < 3 * dt ** min(
        RULES[rule].order, 2
    )


@pytest.mark.parametrize("rule", RULES)
def test_second_order_sections(rule):
    system, x = H("(s+3)/((s+1)^2(s^2+s+4))"), np.maximum(np.arange(300) - 1, 0) % 50
    digital = system.to_dlti(0.05, rule)
    sections = signal.zpk2sos(digital.zeros, digital.poles, digital.gain)
    delay = len(digital.poles) - len(digital.zeros)  # zpk2sos drops it
    expected = recursive(system, x, 0.05, rule)[delay:]
    assert error_of_peak(signal.sosfilt(sections, x)[: len(expected)], expected) < 1e-10


@pytest.mark.parametrize("rule", RULES)
def test_the_response_is_the_transform_of_the_pulse_response(rule):
    system, dt = System([Term(1, 2, 2, 3, 0.4), Term(2, 3)], 0.5), 0.1
    omega, n = np.array([[0, 2], [-7, 31]]), np.arange(-2, 300)
    expected = np.exp(-1j * omega[..., None] * n * dt) @ recursive(system, n == 0, dt, rule)
    assert_allclose(rule_response(system, dt, rule, omega), expected, atol=1e-14)


def test_the_quadratic_rule_has_mirror_poles():
    poles = np.exp(np.array([-1 + 2j, -1 - 2j]) * 0.1).tolist()
    assert rule_poles(H("1/(s^2+2s+5)"), 0.1, "linear").tolist() == poles
    assert rule_poles(H("1/(s^2+2s+5)"), 0.1, "quadratic").tolist() == [*poles, -poles[0], -poles[1]]


@pytest.mark.parametrize(
    ("text", "rule", "numerator"),
    [
        ("1/s", "linear", [1, 1]),
        ("1/s", "quadratic", [1, 4, 1]),
        ("1/s", "zoh", [1]),
        ("1/s^5", "zoh", [1, 26, 66, 26, 1]),  # the Eulerian numbers
        ("2", "foh", [1]),
    ],
)
def test_known_zeros(text, rule, numerator):
    for zeros in (rule_zeros(H(text), 1e-3, rule), H(text).to_dlti(1e-3, rule).zeros):
        assert_allclose(zeros, np.sort(np.roots(numerator)), rtol=1e-12)


def test_zeros_that_rounding_decides_are_not_drawn():
    system = H("(s+7)/((s+1)(s+2)(s+3)(s+4)(s+5)(s+6))")
    assert_allclose(rule_zeros(system, 0.1, "zoh"), system.to_dlti(0.1, "zoh").zeros, rtol=1e-9)
    assert_allclose(rule_zeros(system, 1e-6, "zoh"), [np.exp(-7e-6)], rtol=1e-9)


def test_it_behaves_as_scipys_own_objects_do():
    digital = H("1/(s+1)^2").to_dlti(0.5, "zoh")
    assert isinstance(digital, signal.dlti)
    for same in (digital, copy.deepcopy(digital), pickle.loads(pickle.dumps(digital)), digital.to_zpk()):
        t, (y,) = same.step(n=5)
        assert_allclose(y.ravel(), 1 - (1 + t) * np.exp(-t), atol=1e-15)
    assert filtered(H("2").to_dlti(1), [1, 2]).tolist() == [2, 4]
    with pytest.raises(ValueError, match="discrete-time"):
        System.from_lti(digital)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: H("1/s").to_dlti(0), "dt must be positive"),
        (lambda: H("1/s").to_dlti(1, "tustin"), "rule must be one of"),
        (lambda: H("1/(s-1000)").to_dlti(1), "overflows"),
        (lambda: System(Term(1, k, 23, 1) for k in range(100)).to_dlti(1), "4,800 poles"),
        (lambda: System(Term(1, k) for k in range(129)).to_dlti(1).zeros, "limit for its zeros"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_scipys_converting_constructors_leave_the_filter_whole():
    digital = H("(s+3)/((s+1)(s+2))").to_dlti(0.1, "zoh")
    num, den, _ = signal.cont2discrete(([1, 3], [1, 3, 2]), 0.1)
    for form in (signal.ZerosPolesGain, signal.StateSpace, signal.TransferFunction):
        assert_allclose(filtered(form(digital), np.ones(9)), signal.lfilter(num[0], den, np.ones(9)))
    assert_allclose(digital.poles, np.exp([-0.1, -0.2]))
