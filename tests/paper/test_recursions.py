import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import convlab as cl
from convlab import paper
from convlab.core.support.checks import ResultOverflow
from convlab.paper import case1, case2, general
from tests.support import systems
from tests.support.systems import PAPER_EXAMPLE, error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("ignore::convlab.AccuracyWarning")  # coarse steps must agree too
both_rules = pytest.mark.parametrize("rule", ["linear", "quadratic"])
both_methods = pytest.mark.parametrize("method", [paper.convolve, paper.weighted_sum])
RINGING = cl.Term(1.3, 0.7, 0, -4, 0.4)
REAL = cl.Term(1.3, 0.7, phase=0.4)
CUBIC = cl.Term(1.3, power=3)
REPEATED = replace(RINGING, power=2)
EVERY_KIND = cl.System([RINGING, REAL, CUBIC, REPEATED, cl.Term(), cl.Term(1, -0.4, 1)], feedthrough=0.6)


def assert_all_agree(system, x, dt, rule):
    y = paper.convolve(system, x, dt, rule).y
    for reference in (systems.weighted_sum, cl.naive, cl.recursive):
        assert error_of_peak(y, reference(system, x, dt, rule)) < 1e-11
    assert error_of_peak(y, paper.weighted_sum(system, x, dt, rule).y) < 1e-11


@both_rules
@given(rng=seeds)
def test_random_systems_give_the_weighted_sum(rule, rng):
    system = random_system(rng)
    system = cl.System([*system.terms, cl.Term(rng.normal(), power=rng.integers(4))], system.feedthrough)
    assert_all_agree(system, rng.normal(size=rng.integers(70)), rng.uniform(0.005, 0.2), rule)


@both_rules
def test_every_length_from_zero_up(rule):
    x = np.random.default_rng(1).normal(size=20)
    for length in range(len(x)):
        assert_all_agree(EVERY_KIND, x[:length], 0.1, rule)


@both_rules
@pytest.mark.parametrize(
    ("system", "dt"),
    [
        (cl.System([], feedthrough=2), 0.1),
        (cl.System([cl.Term(frequency=1, phase=-math.pi / 2)]), 1e-9),
        (cl.System([cl.Term(power=23), cl.Term(1, 1, 23, 2)]), 0.3),
    ],
    ids=["no terms", "a sine over a very short time", "the highest power"],
)
def test_extreme_systems(system, dt, rule):
    x = np.linspace(1, 2, 12)
    assert error_of_peak(paper.convolve(system, x, dt, rule).y, cl.naive(system, x, dt, rule)) < 1e-11


@pytest.mark.parametrize(
    ("recursion", "term", "rule"),
    [
        (paper.case1_linear, RINGING, "linear"),
        (paper.case1_linear, REAL, "linear"),
        (paper.case1_quadratic, RINGING, "quadratic"),
        (paper.case1_quadratic, REAL, "quadratic"),
        (paper.case2_linear, CUBIC, "linear"),
        (paper.case2_quadratic, CUBIC, "quadratic"),
        (paper.general_linear, REPEATED, "linear"),
        (paper.general_quadratic, REPEATED, "quadratic"),
    ],
)
def test_states_and_trace_are_the_sums_that_define_them(recursion, term, rule):
    x, dt = np.random.default_rng(2).normal(size=9), 0.1
    c = paper.coefficients(term, dt, rule)
    states = recursion(c, x)
    trace = paper.convolve(cl.System([term]), x, dt, rule).trace
    assert [(step.P[0], step.P_bar[0]) for step in trace] == states
    for n, state in enumerate(states):
        age = (n - np.arange(n)) * dt
        u = term.amplitude * np.exp(1j * term.phase + complex(-term.decay, term.frequency) * age)
        sums = np.array([dt * (systems.weights(n, rule)[:n] * x[:n]) @ (u * age**p) for p in range(len(c.U))])
        assert pytest.approx(sums.real, abs=1e-14) == state.P
        assert state.P_bar == pytest.approx([] if term is CUBIC else sums.imag, abs=1e-14)
    assert [recursion(c, x[:length]) for length in range(4)] == [states[:length] for length in range(4)]


@pytest.mark.parametrize(
    ("term", "case", "linear", "quadratic"),
    [
        (RINGING, "Case 1", "(13)", "(21)"),
        (cl.Term(), "Case 1", "(13)", "(21)"),
        (CUBIC, "Case 2", "(30)", "(34)"),
        (replace(CUBIC, phase=1), "General case", "(40)", "(42)"),
        (REPEATED, "General case", "(40)", "(42)"),
    ],
)
def test_a_term_gets_its_case_and_the_general_case_covers_it(term, case, linear, quadratic):
    assert paper.case_of(term) == case
    x = [1, -2, 3, 1, 2, 5]
    for rule, equation, general_states in [
        ("linear", linear, paper.general_linear),
        ("quadratic", quadratic, paper.general_quadratic),
    ]:
        c = paper.coefficients(term, 0.1, rule)
        assert (c.case, c.recursion_equation) == (case, equation)
        assert (
            pytest.approx(paper.convolve(cl.System([term]), x, 0.1, rule).trace[-1].P[0])
            == general_states(c, x)[-1].P
        )


@both_rules
@pytest.mark.parametrize(
    ("file", "terms"),
    [(case1, [RINGING, REAL]), (case2, [CUBIC, cl.Term(2)]), (general, EVERY_KIND.terms)],
    ids=["case1", "case2", "general"],
)
def test_each_case_s_file_is_a_whole_method(file, terms, rule):
    coefficients, recursion, output = (
        getattr(file, f"{rule}_{part}") for part in ("coefficients", "recursion", "output")
    )
    x, dt = np.random.default_rng(3).normal(size=9), 0.1
    tables = [coefficients(term, dt) for term in terms]
    steps = zip(*(recursion(c, x) for c in tables), strict=True)
    y = [0.0, *(output(tables, states, x, n) for n, states in enumerate(steps, start=1))]
    assert y == pytest.approx(systems.weighted_sum(cl.System(terms), x, dt, rule), abs=1e-13)


@both_methods
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"system": RINGING}, TypeError, "system must be"),
        ({"x": [1, math.nan]}, ValueError, r"x\[1\] is nan"),
        ({"x": [[1, 2]]}, ValueError, "one-dimensional"),
        ({"x": [1j]}, TypeError, "real numbers"),
        ({"x": np.zeros(100_001)}, ValueError, "the limit is"),
        ({"dt": 0}, ValueError, "dt must be positive"),
        ({"rule": "zoh"}, ValueError, "'linear' or 'quadratic'"),
        ({"system": cl.System([cl.Term(decay=-100)]), "x": [1] * 200}, ResultOverflow, "overflows"),
        ({"system": cl.System([cl.Term(decay=-1e5)])}, ResultOverflow, "overflows"),
        ({"system": cl.System([CUBIC]), "dt": 1e200}, ResultOverflow, "overflows"),
        ({"dt": 1e308}, ResultOverflow, "overflows"),
        ({"x": [1e308] * 9, "system": cl.System([cl.Term(100)])}, ResultOverflow, "overflows"),
    ],
)
def test_bad_input_is_refused(method, change, error, message):
    with pytest.raises(error, match=message):
        method(**{"system": PAPER_EXAMPLE, "x": [1, 2, 3], "dt": 0.1, **change})


def test_a_large_system_lowers_the_limit_on_samples():
    with pytest.raises(ValueError, match=r"limit of the paper's loops is 5,000\."):
        paper.convolve(cl.System([cl.Term(power=23)]), np.zeros(5001), 0.1)


def test_a_named_recursion_checks_its_input():
    with pytest.raises(TypeError, match="c must come from coefficients"):
        paper.case1_linear(RINGING, [1, 2])
    with pytest.raises(ValueError, match="got Case 2, linear"):
        paper.case1_linear(paper.coefficients(CUBIC, 0.1), [1, 2])
    with pytest.raises(ValueError, match="got Case 1, linear"):
        paper.general_quadratic(paper.coefficients(RINGING, 0.1), [1, 2])
    with pytest.raises(ValueError, match="x must be finite"):
        paper.case1_linear(paper.coefficients(RINGING, 0.1), [1, math.inf])
    with pytest.raises(ResultOverflow):
        paper.case1_linear(paper.coefficients(cl.Term(decay=-100), 1), [1] * 20)
    with pytest.raises(TypeError, match="term must be"):
        paper.coefficients(PAPER_EXAMPLE, 0.1)


@pytest.mark.parametrize("text", ["exp(-0.2s)", "(1 - exp(-s))/s"])
def test_a_delay_is_refused_with_the_way_round(text):
    system = cl.System.from_text(text)
    for method in (paper.convolve, paper.weighted_sum):
        with pytest.raises(ValueError, match=r"has a delay.*use convlab.recursive"):
            method(system, [1, 1, 1, 1], 0.1)
    with pytest.raises(ValueError, match=r"has a delay.*use convlab.recursive"):
        paper.step_cost(system)
