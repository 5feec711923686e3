import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy.signal import dfreqresp, dlsim

import convlab as cl
from convlab.core.accuracy.bound import error_bound
from convlab.core.discrete import rule_response, rule_zeros
from convlab.core.methods.naive import sample_weights
from convlab.core.methods.rules import RULES, Panel, Rule
from tests.support.systems import error_of_peak, random_system, seeds

pytestmark = pytest.mark.filterwarnings("ignore::convlab.AccuracyWarning")
TRAPEZOID, PARABOLA, CUBIC = (0, 1), (0, 1, 2), (0, 1, 2, 3)
# Rules that the product has never heard of.
NEW_RULES = [
    Rule("three-eighths", "Simpson's 3/8", order=4, is_hold=False, nodes=(TRAPEZOID, PARABOLA, CUBIC)),
    Rule("rectangle", "left rectangles", order=1, is_hold=False, nodes=((0,),)),
    Rule("midpoint", "midpoints", order=2, is_hold=False, nodes=((0,), (1,))),
    Rule("next", "x held backwards", order=1, is_hold=True, nodes=((1,),)),
    Rule("soh", "x by parabolas", order=4, is_hold=True, nodes=(TRAPEZOID, PARABOLA)),
]


@pytest.fixture(params=[*RULES.values(), *NEW_RULES], ids=lambda rule: rule.name)
def rule(request, monkeypatch):
    monkeypatch.setitem(RULES, request.param.name, request.param)
    return request.param


def by_definition(system, x, dt, rule, n):
    """Fits each panel's polynomial, and integrates it by Gauss's rule."""
    places, weights = np.polynomial.legendre.leggauss(12)
    total = system.feedthrough * x[n]
    for start, stop, nodes in rule.panels(n):
        nodes, m = np.array(nodes), start + (stop - start) * (places + 1) / 2
        values = x[nodes] if rule.is_hold else x[nodes] * system((n - nodes) * dt)
        curve = Polynomial.fit(nodes, values, len(nodes) - 1, domain=[start, stop])(m)
        total += dt * (stop - start) / 2 * weights @ (curve * system((n - m) * dt) if rule.is_hold else curve)
    return total


def test_panels_and_weights_are_the_textbook_ones():
    assert RULES["quadratic"].panels(5) == [(0, 1, (0, 1)), (1, 3, (1, 2, 3)), (3, 5, (3, 4, 5))]
    assert RULES["zoh"].panels(2) == [Panel(0, 1, (0,)), Panel(1, 2, (1,))]
    assert RULES["linear"].panels(0) == []
    assert RULES["quadratic"].weights(2).tolist() == [1 / 3, 4 / 3, 1 / 3]
    assert NEW_RULES[0].weights(3).tolist() == [3 / 8, 9 / 8, 9 / 8, 3 / 8]


def test_one_definition_is_enough(rule):
    rng = np.random.default_rng(0)
    for length in (1, 2, 3, 4, 5, 6, 7, 14):
        system, x, dt = random_system(rng), rng.normal(size=length), 0.02
        expected = [by_definition(system, x, dt, rule, n) for n in range(length)]
        weighed = [sample_weights(system, dt, rule.name, n) @ x[: n + 1] for n in range(length)]
        assert error_of_peak(weighed, expected) < 1e-12
        assert error_of_peak(cl.naive(system, x, dt, rule.name), expected) < 1e-12
        assert error_of_peak(cl.recursive(system, x, dt, rule.name), expected) < 1e-12


def test_long_signals_and_streams_follow_the_definition_too(rule):
    rng = np.random.default_rng(1)
    system, x = random_system(rng), rng.normal(size=5000)
    expected, stream = cl.naive(system, x, 0.002, rule.name), cl.Convolver(system, 0.002, rule.name)
    assert error_of_peak(cl.recursive(system, x, 0.002, rule.name), expected) < 1e-11
    pieces = [stream.process(chunk) for chunk in np.split(x, [1, 2, 700, 701])]
    assert error_of_peak(np.concatenate(pieces), expected) < 1e-11
    stream = cl.Convolver(system, 0.002, rule.name)
    pieces = [[stream.step(sample) for sample in x[:8]], stream.process(x[8:-1]), [stream.step(x[-1])]]
    assert error_of_peak(np.concatenate(pieces), expected) < 1e-11


def test_a_loop_follows_the_definition_too(rule):
    plant = cl.System([cl.Term(2, 1, 0, 3)], feedthrough=0.5)
    run = cl.closed_loop(plant, np.ones(50), 0.02, rule.name)
    assert error_of_peak(run.y, cl.naive(plant, 1 - run.y, 0.02, rule.name)) < 1e-13


def test_delays_need_nothing_more(rule):
    system = cl.System.from_impulse_response("exp(t) cos(3t) u(1.0137-t) + exp(-t) u(t-1.5)").delayed(0.0213)
    signal, t = cl.signals.from_text("exp(-t/3)"), np.arange(400) * 0.01
    y, stream = cl.recursive(system, signal(t), 0.01, rule.name), cl.Convolver(system, 0.01, rule.name)
    assert error_of_peak(y, cl.exact(system, signal, t)) < 10 * 0.01 ** min(rule.order, 2.5)
    assert error_of_peak(cl.naive(system, signal(t), 0.01, rule.name), y) < 1e-12
    pieces = [*map(stream.step, signal(t[:150])), *stream.process(signal(t[150:]))]
    assert error_of_peak(pieces, y) < 1e-12


def test_the_digital_filter_needs_nothing_more(rule):
    system, omega = cl.System([cl.Term(1.3, 0.7, 1, 4, 0.4), cl.Term(2, 3)], 0.5), np.array([0.5, 4, 20])
    digital, x = system.to_dlti(0.1, rule.name), np.r_[0, 0, 0, np.random.default_rng(0).normal(size=40)]
    assert error_of_peak(dlsim(digital, x)[1].ravel(), cl.recursive(system, x, 0.1, rule.name)) < 1e-12
    assert (
        error_of_peak(dfreqresp(digital, omega * 0.1)[1], rule_response(system, 0.1, rule.name, omega))
        < 1e-10
    )
    assert all(np.abs(digital.zeros - zero).min() < 1e-6 for zero in rule_zeros(system, 0.1, rule.name))


@pytest.mark.parametrize("rule", [rule for rule in NEW_RULES if not rule.is_hold], indirect=True)
def test_the_warning_needs_nothing_more(rule):
    lag = cl.System.from_text("1/(s+1)")
    gaps = sample_weights(lag, 0.1, rule.name, 50) - sample_weights(lag, 0.1, "foh", 50)
    bound = error_bound(lag, 0.1, rule, 51)
    assert np.abs(gaps).sum() <= bound.per_input + 2 * bound.per_change
    for convolve in (lambda x: cl.recursive(lag, x, 3, rule.name), cl.Convolver(lag, 3, rule.name).process):
        with pytest.warns(cl.AccuracyWarning, match=f"with the {rule.name} rule"):
            convolve(np.ones(50))


def test_the_declared_order_is_the_measured_one(rule):
    system, signal = cl.System([cl.Term(1.3, 0.7, 0, 4, 0.4)]), cl.signals.sine(2, phase=1)
    errors = []
    for dt in (0.01, 0.005):
        t = np.arange(round(2 / dt) + 1) * dt
        error = cl.recursive(system, signal(t), dt, rule.name) - cl.exact(system, signal, t)
        errors.append(np.abs(error[:: rule.chains]).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(rule.order, abs=0.1)


@given(seeds, st.sampled_from(list(RULES)), st.integers(0, 3000))
def test_sample_weights_give_the_output(rng, name, n):
    system, x = random_system(rng), rng.normal(size=n + 1)
    y = cl.recursive(system, x, 0.003, name)
    assert abs(sample_weights(system, 0.003, name, n) @ x - y[n]) <= 1e-11 * np.abs(y).max()
