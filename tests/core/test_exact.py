import mpmath as mp
import numpy as np
import pytest
from hypothesis import given

import convlab as cl
from convlab import signals
from convlab.core.model.integrals import overlap
from tests.support.systems import error_of_peak, random_system, seeds

TIMES = [0.0, 0.3, 1.7, 4.0]

# Each signal, its definition, and the times at which that is not smooth.
DEFINITIONS = {
    "step": (signals.step(2), lambda t: 2, []),
    "ramp": (signals.ramp(0.5), lambda t: t / 2, []),
    "sine": (signals.sine(3, 2, 0.4), lambda t: 2 * mp.sin(3 * t + 0.4), []),
    "exponential": (signals.exponential(0.7), lambda t: mp.exp(-0.7 * t), []),
    "damped sine": (signals.damped_sine(3, 0.5), lambda t: mp.exp(-t / 2) * mp.sin(3 * t), []),
    "pulse": (signals.pulse(1.2, 3), lambda t: 3 * (t < 1.2), [1.2]),
    "narrow pulse": (signals.pulse(1e-9), lambda t: 1 * (t < 1e-9), [1e-9]),
    "square": (signals.square(4), lambda t: 1 if mp.sin(4 * t) >= 0 else -1, np.arange(6) * np.pi / 4),
    "triangle": (
        signals.triangle(4, 2),
        lambda t: 4 / mp.pi * mp.asin(mp.sin(4 * t)),
        np.arange(11) * np.pi / 8,
    ),
    "combination": (
        np.float64(2) * signals.ramp().delayed(1) - signals.sine(2).delayed(0.5) / 4,
        lambda t: 2 * max(t - 1, 0) - mp.sin(2 * max(t - 0.5, 0)) / 4,
        [0.5, 1],
    ),
}


@mp.workdps(22)
def integral(system, x, corners, t):
    def integrand(tau):
        age = t - tau
        return x(tau) * sum(
            v.amplitude * mp.exp(-v.decay * age) * age**v.power * mp.cos(v.frequency * age + v.phase)
            for v in system.terms
        )

    cuts = sorted({0, t, *(c for c in [*corners, 1, 2, 3] if c < t)})
    return float(mp.quad(integrand, cuts, method="gauss-legendre") + system.feedthrough * x(t))


@pytest.mark.parametrize("name", DEFINITIONS)
@pytest.mark.parametrize(
    "system",
    [
        cl.System([cl.Term(1, 0.5, 0, 3, 0.4), cl.Term(-2, 0.7)], feedthrough=0.3),
        cl.System([cl.Term(1, 0.5, 7, 3, 1)]),
        cl.System([cl.Term(1, 0, 2), cl.Term(1, -0.8, 1), cl.Term(3, 0, 0, 4)]),
    ],
)
def test_exact_equals_the_integral(name, system):
    signal, x, corners = DEFINITIONS[name]
    assert signal(TIMES) == pytest.approx([float(x(t)) for t in TIMES], abs=1e-13)
    expected = [integral(system, x, corners, t) for t in TIMES]
    assert error_of_peak(cl.exact(system, signal, TIMES), expected) < 1e-10


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize("power", [0, 3, 7])
def test_at_and_near_resonance(gap, power):
    for name, term in [
        ("sine", cl.Term(1, 0, power, 3 + gap)),
        ("damped sine", cl.Term(1, 0.5 + gap, power, 3, 1)),
        ("exponential", cl.Term(1, 0.7 - gap, power)),
        ("ramp", cl.Term(1, gap, power)),
        ("square", cl.Term(1, 0, power, 4 + gap)),
    ]:
        (signal, x, corners), system = DEFINITIONS[name], cl.System([term])
        expected = [integral(system, x, corners, t) for t in TIMES]
        assert error_of_peak(cl.exact(system, signal, TIMES), expected) < 1e-10


def test_a_million_periods_at_resonance():
    # Each half period of the square wave adds 2 to the swing of the undamped oscillator.
    oscillator = cl.System([cl.Term(1, 0, 0, 1, -np.pi / 2)])
    assert cl.exact(oscillator, signals.square(1), 2e6 * np.pi) == pytest.approx(-4e6, rel=1e-10)


@given(seeds)
def test_overlap_is_kummers_function(rng):
    p, q = int(rng.integers(25)), int(rng.integers(2))
    z = (p + q + 1) * rng.choice([0.01, 0.5, 0.999, 1.001, 3]) * np.exp(1j * rng.uniform(0, 2 * np.pi))
    with mp.workdps(40):
        expected = complex(mp.beta(p + 1, q + 1) * mp.hyp1f1(p + 1, p + q + 2, z))
    assert overlap(p, q, np.array([z]))[0] == pytest.approx(expected, rel=1e-12, abs=0)


@given(seeds)
def test_holds_are_exact_on_their_own_kind_of_input(rng):
    system, t = random_system(rng), np.arange(400) * 0.05
    for rule, signal in [
        ("zoh", signals.square(np.pi / 0.3).delayed(0.15) + signals.pulse(0.7)),
        ("foh", signals.triangle(np.pi / 0.7).delayed(0.1) + signals.step()),
    ]:
        assert error_of_peak(cl.recursive(system, signal(t), 0.05, rule), cl.exact(system, signal, t)) < 1e-10


def test_a_sample_on_a_jump_takes_the_value_after_it():
    t = np.arange(5) * 0.3
    assert t[3] < 0.9
    assert signals.step().delayed(0.9)(t).tolist() == [0, 0, 0, 1, 1]
    assert signals.pulse(0.9)(t).tolist() == [1, 1, 1, 0, 0]
    assert signals.square(np.pi / 0.1)(np.arange(1000) * 0.1).tolist() == [1, -1] * 500


def test_nothing_happens_before_time_zero_and_shapes_are_kept():
    system, t = cl.System([cl.Term(decay=1000)], 1), [[-5.0, -1e-9]]
    assert system(t).tolist() == signals.square()(t).tolist() == [[0, 0]]
    assert cl.exact(system, sum([signals.step(), signals.triangle()]), t).tolist() == [[0, 0]]
