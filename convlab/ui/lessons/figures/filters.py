"""Figures on the recursion as a digital filter."""

import math

import numpy as np

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Complexes
from convlab.core.support.formatting import number
from convlab.course.experiments.filters import (
    METHODS,
    TUSTIN,
    apparent_frequency,
    digital,
    resonator,
    warped_frequency,
)
from convlab.ui.chart import FREQUENCY, TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import given, sampled_response
from convlab.ui.lessons.knobs import Choice, Range

_ANY_SINE = r"a sine of height 1 at the frequency $\omega$"
# How far from the origin the z-plane is shown.
_REACH = 1.3
_DT = 0.1
_TRUE_FREQUENCIES = np.linspace(0, 70, 701, dtype=float)


def z_plane(title: str, poles: Complexes, zeros: Complexes, summary: str) -> Chart:
    circle = np.exp(1j * np.linspace(0, 2 * math.pi, 200))
    curves = [
        Curve("", circle.real, circle.imag, "grey", "thin"),
        Curve("poles", poles.real, poles.imag, "orange", "crosses"),
    ]
    if len(zeros):
        curves.append(Curve("zeros", zeros.real, zeros.imag, "blue", "rings"))
    reach = max(_REACH, 1.1 * float(np.abs(poles).max()))
    limits = (-reach, reach)
    return Chart(title, "Re z", "Im z", tuple(curves), summary, xlim=limits, ylim=limits, square=True)


@figure(
    decay=Range("Decay C (1/s)", 2, -2, 20, 0.5),
    frequency=Range("Freq. E (rad/s)", 10, 0, 70, 1, playable=True),
)
def pole_map(decay: float, frequency: int) -> Scene:
    system = System([Term(1, decay, 0, frequency)])
    s, z = system.poles, np.exp(system.poles * _DT)
    said = (
        f"With Δt = {_DT} s, one step multiplies the state's size by {number(abs(z[0]), 3)} and turns it by "
        f"{number(math.degrees(frequency * _DT), 3)}°."
    )
    heights = (-75, 75)
    curves = (
        Curve("", [0, 0], heights, "grey", "thin"),
        Curve("poles", s.real, s.imag, "orange", "crosses"),
    )
    s_plane = Chart("The s-plane", "Re s (1/s)", "Im s (rad/s)", curves, said, xlim=(-22, 4), ylim=heights)
    return Scene(
        given("a single impulse", system), [s_plane, z_plane("The z-plane", z, z[:0], said)], say(said)
    )


@figure(frequency=Range("Freq. ω (rad/s)", 10, 1, 70, 1, playable=True, printed=53))
def same_samples(frequency: int) -> Scene:
    t, fine = np.arange(11, dtype=float) * _DT, np.linspace(0, 1, 600, dtype=float)
    lowest = apparent_frequency(frequency, _DT)
    said = f"With Δt = {_DT} s, the slowest cosine through these samples has {number(lowest, 3)} rad/s."
    waves = (
        Curve("the slowest that fits", fine, np.cos(lowest * fine), "green", "band"),
        Curve("the input", fine, np.cos(frequency * fine), "ink", "thin"),
        Curve("its samples", t, np.cos(frequency * t), "orange", "rings"),
    )
    return Scene(
        f"The input $x$ is $\\cos({frequency}t)$.",
        [
            Chart("A cosine and its samples", TIME, "x(t)", waves, said, xlim=(0, 1), ylim=(-1.2, 1.2)),
            _frequency_map("Folding", said, Curve("now", [frequency], [lowest], "ink", "rings")),
        ],
        say(said),
    )


def _frequency_map(title: str, summary: str, *more: Curve) -> Chart:
    folded = [apparent_frequency(omega, _DT) for omega in _TRUE_FREQUENCIES]
    curves = (
        Curve("Nyquist", _TRUE_FREQUENCIES[[0, -1]], [math.pi / _DT] * 2, "grey", "dotted"),
        Curve("aliasing", _TRUE_FREQUENCIES, folded, "orange", "dashed"),
        *more,
    )
    return Chart(title, "true frequency (rad/s)", "it appears at (rad/s)", curves, summary, ylim=(0, 35))


@figure(frequency=Range("Freq. E (rad/s)", 5, 2, 70, 1, playable=True, printed=20))
def warping(frequency: int) -> Scene:
    system, omega = resonator(frequency), np.linspace(0, math.pi / _DT, 800, dtype=float)[:-1]
    warped = warped_frequency(np.array([frequency]), _DT)
    said = (
        f"With Δt = {_DT} s, the system's peak at {frequency} rad/s moves to {number(warped[0], 3)} rad/s in "
        "Tustin's filter."
    )
    gains = (
        Curve("the system", omega, np.abs(system.frequency_response(omega)), "green", "band"),
        Curve(TUSTIN, omega, np.abs(digital(system, _DT, TUSTIN).response(omega))),
    )
    return Scene(
        given(_ANY_SINE, system),
        [
            Chart("Gain", FREQUENCY, "gain", gains, said, ylog=True, ylim=(0.01, 100)),
            _frequency_map(
                "Warping and folding",
                said,
                Curve(TUSTIN, _TRUE_FREQUENCIES, warped_frequency(_TRUE_FREQUENCIES, _DT)),
                Curve("now", [frequency], warped, "ink", "rings"),
            ),
        ],
        say(said),
    )


@figure(frequency=Range("Freq. E (rad/s)", 10, 2, 58, 1, playable=True, printed=45))
def aliasing(frequency: int) -> Scene:
    system, dt = resonator(frequency), _DT
    sampling = 2 * math.pi / dt
    omega, gains = np.linspace(0, sampling, 600, dtype=float), (0.01, 100)
    true = np.abs(system.frequency_response(omega))
    curves = (
        Curve("the system", omega, true, "green", "band"),
        Curve("its nearest copy", omega, true[::-1], "orange", "dashed"),
        Curve("the linear rule", omega, np.abs(digital(system, dt, "linear").response(omega))),
        Curve("Nyquist", [sampling / 2] * 2, gains, "grey", "dotted"),
    )
    said = (
        f"With Δt = {dt} s the Nyquist frequency is {number(sampling / 2, 3)} rad/s. The system rings at "
        f"{frequency} rad/s, and its samples at {number(apparent_frequency(frequency, dt), 3)} rad/s."
    )
    response = Chart("Gain", FREQUENCY, "gain", curves, said, ylog=True, xlim=(0, sampling), ylim=gains)
    return Scene(given(_ANY_SINE, system), [sampled_response(system, dt, 2), response], say(said))


@figure(
    method=Choice("Method", METHODS, printed="quadratic"),
    frequency=Range("Freq. E (rad/s)", 10, 2, 30, 1),
    dt=Choice("Step Δt (s)", (0.1, 0.05, 0.01)),
)
def five_filters(method: str, frequency: int, dt: float) -> Scene:
    system = resonator(frequency)
    chosen, omega = digital(system, dt, method), np.geomspace(1, math.pi / dt, 800, dtype=float)
    true, gain = np.abs(system.frequency_response(omega)), np.abs(chosen.response(omega))
    # Rounding would otherwise show in place of a gain of zero.
    constant, nyquist = np.abs(chosen.response(np.array([0, math.pi / dt]))).round(12)
    said = (
        f"The filter's gain is {number(constant, 3)} for a constant input, where the system's is 1. At the "
        f"Nyquist frequency it is {number(nyquist, 3)}, where the system's is {number(true[-1], 3)}."
    )
    angles = " and ".join(number(a, 3) for a in sorted(np.angle(chosen.poles) / dt) if a > 0)
    rings = f"Its poles ring at {angles} rad/s."
    outside = [number(zero.real, 3) for zero in chosen.zeros if abs(zero.real) > _REACH]
    hidden = f" Beyond the chart there are zeros at {', '.join(outside)}." if outside else ""
    curves = (Curve("the system", omega, true, "green", "band"), Curve(method, omega, gain))
    return Scene(
        given(_ANY_SINE, system),
        [
            Chart(
                "Gain, up to the Nyquist frequency",
                FREQUENCY,
                "gain",
                curves,
                said,
                xlog=True,
                ylog=True,
                xlim=(1, omega[-1]),
                ylim=(true[-1] / 10, 100),
            ),
            z_plane("The z-plane", chosen.poles, chosen.zeros, rings),
        ],
        say(f"{said} {rings}{hidden}"),
    )
