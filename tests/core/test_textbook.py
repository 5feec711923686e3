"""Convolutions from a first signals course, against closed forms worked out from the integral."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin

import convlab as cl
from tests.support.systems import error_of_peak


def r(t):
    return np.maximum(t, 0)


def rise(t, rate=1):
    """The step response of rate/(s + rate)."""
    return 1 - exp(-rate * r(t))


def between(t, start, end):
    return np.clip(t, start, end)


BOX, TRIANGLE, HALF_SINE = "u(t) - u(t-1)", "tri(t-1)", "sin(pi t) u(1-t)"
# name: (w, x, y). These inputs are staircases that jump after t = 0.
STAIRCASES = {
    "equal boxes make a triangle": (BOX, BOX, lambda t: r(1 - abs(t - 1))),
    "unequal boxes make a trapezoid": (
        "u(t)-u(t-2)",
        "u(t)-u(t-3)",
        lambda t: r(np.minimum(2, 2.5 - abs(t - 2.5))),
    ),
    "shifted boxes": ("u(t-1)-u(t-2)", "2u(t-0.5)-2u(t-1.5)", lambda t: 2 * r(1 - abs(t - 2.5))),
    "a lag with dead time": ("0.5 exp(-(t-0.5)/2) u(t-0.5)", "2u(t-1)", lambda t: 2 * rise(t - 1.5, 0.5)),
    "a pulse through a lag": ("exp(-t)", "u(t)-u(t-2)", lambda t: rise(t) - rise(t - 2)),
    "a triangle and a box": (
        TRIANGLE,
        BOX,
        lambda t: (r(t) ** 2 - 3 * r(t - 1) ** 2 + 3 * r(t - 2) ** 2 - r(t - 3) ** 2) / 2,
    ),
    "a sawtooth and a box": (
        "t u(2-t)",
        BOX,
        lambda t: (between(t, 0, 2) ** 2 - between(t - 1, 0, 2) ** 2) / 2,
    ),
    "a matched filter": (
        "-u(t) + 2u(t-1) - u(t-2)",
        "u(t) - 2u(t-1) + u(t-2)",
        lambda t: np.interp(t, [0, 1, 2, 3, 4], [0, -1, 2, -1, 0]),
    ),
}
# These are continuous after t = 0.
CONTINUOUS = {
    "a box and a step": ("u(t)-u(t-2)", "u(t)", lambda t: between(t, 0, 2)),
    "a box and a ramp": (BOX, "t", lambda t: np.where(t < 1, t**2 / 2, t - 0.5)),
    "a box and a decay": ("u(t)-u(t-2)", "exp(-t)", lambda t: exp(-r(t - 2)) - exp(-t)),
    "a box cancels a whole period": (BOX, "sin(2pi t)", lambda t: (t < 1) * sin(pi * t) ** 2 / pi),
    "two triangles make a cubic spline": (
        TRIANGLE,
        TRIANGLE,
        lambda t: (r(2 - abs(t - 2)) ** 3 - 4 * r(1 - abs(t - 2)) ** 3) / 6,
    ),
    "a half sine and a step": (HALF_SINE, "u(t)", lambda t: (1 - cos(pi * between(t, 0, 1))) / pi),
    "two half sines": (
        HALF_SINE,
        HALF_SINE,
        lambda t: (sin(pi * (near := r(1 - abs(t - 1)))) / pi - near * cos(pi * near)) / 2,
    ),
    "a cut-off growth and a decay": (
        "exp(t) u(1-t)",
        "exp(-t)",
        lambda t: exp(-t) * (exp(2 * between(t, 0, 1)) - 1) / 2,
    ),
    "a cut-off decay at resonance": ("exp(-t) u(2-t)", "exp(-t)", lambda t: between(t, 0, 2) * exp(-t)),
    "two decays and a delay": (
        "exp(-2(t-1)) u(t-1)",
        "exp(-t)",
        lambda t: exp(-r(t - 1)) - exp(-2 * r(t - 1)),
    ),
    "a delayed oscillator at resonance": (
        "sin(t-1) u(t-1)",
        "cos(t)",
        lambda t: r(t - 1) * sin(t - 1) / 2,
    ),
    "an echo and a smear": (
        "delta(t) + 0.5delta(t-1) + u(t-2) - u(t-3)",
        "sin(t)",
        lambda t: sin(t) + 0.5 * sin(r(t - 1)) + cos(r(t - 3)) - cos(r(t - 2)),
    ),
}
PROBLEMS = STAIRCASES | CONTINUOUS


@pytest.mark.filterwarnings("error::convlab.AccuracyWarning")
@pytest.mark.parametrize("name", PROBLEMS)
def test_exact_and_every_rule_at_its_order(name):
    w, x, y = PROBLEMS[name]
    system, signal, t = cl.System.from_impulse_response(w), cl.signals.from_text(x), np.linspace(0, 6, 173)
    assert error_of_peak(cl.exact(system, signal, t), y(t)) < 1e-13
    # Samples place a jump only to within a step, unless the rule holds them constant and so is exact.
    orders = {"linear": 1, "quadratic": 1, "zoh": np.inf, "foh": 1}
    if name in CONTINUOUS:
        orders = {"linear": 2, "quadratic": 4, "zoh": 1, "foh": 2}
    for rule, order in orders.items():
        errors = []
        for dt in (0.01, 0.005):
            t = np.arange(round(6 / dt)) * dt
            errors.append(error_of_peak(cl.recursive(system, signal(t), dt, rule)[::2], y(t)[::2]))
        assert errors[1] < max(1e-13, errors[0] / 2 ** (order - 0.05)), rule
        assert errors[1] < max(1e-13, 10 * 0.005**order), rule
