"""The exercises of lessons 11 to 13."""

from math import atan, exp, pi, sqrt, tan

import numpy as np

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number_latex as tex
from convlab.course.exercises import solutions
from convlab.course.exercises.checking.applied import GainLoop, TustinFilter
from convlab.course.exercises.kinds import Exercise, Numeric
from convlab.course.exercises.programs import Program
from convlab.course.exercises.variants import varied
from convlab.course.experiments.earthquake import GRAVITY, oscillator, pseudo_acceleration
from convlab.course.experiments.filters import TUSTIN, apparent_frequency, digital


@varied(C=(5, 4, 6, 8, 12, 15), dt=(0.1, 0.08, 0.12, 0.15, 0.25))
def _filter_pole(C: float, dt: float) -> Numeric:
    return Numeric(
        title="A pole in the z-plane",
        prompt=f"The linear rule runs $H(s) = 1/(s + {C})$ at $\\Delta t = {dt}$ s. At which $z$ is the "
        "filter's pole?",
        answer=lambda: float(digital(System([Term(1, C)]), dt, "linear").poles[0].real),
        mistakes={
            1 - C * dt: "That is Euler's pole, the first two terms of the exponential's series.",
            exp(C * dt): "The pole of $H(s)$ is at $-C$, so the exponent is negative.",
            exp(-C): "The filter moves in steps, so $\\Delta t$ belongs in the exponent.",
            -C: "That is the pole in the $s$-plane.",
        },
        hints=("The pole is the factor by which the state shrinks in one step.", "$z = e^{s\\Delta t}$."),
        solution=f"$z = e^{{-{C} \\cdot {dt}}} = {tex(exp(-C * dt), 3)}$.",
    )


@varied(f=(70, 62, 66, 74, 77), rate=(100, 80, 90, 96, 105, 110))
def _alias(f: float, rate: float) -> Numeric:
    return Numeric(
        title="Where the ringing goes",
        prompt=f"A system rings at {f} Hz, and the linear rule runs it at {rate} samples a second. At what "
        "frequency, in Hz and below the Nyquist frequency, does the filter ring?",
        answer=lambda: apparent_frequency(2 * pi * f, 1 / rate) / (2 * pi),
        unit="Hz",
        mistakes={
            f: "That is above the Nyquist frequency, where samples cannot follow.",
            rate / 2: "That is the Nyquist frequency. The ringing folds back over it.",
            f - rate / 2: "That is how far the ringing lies above the Nyquist frequency. It appears as far "
            "below.",
        },
        hints=("The Nyquist frequency is half the sampling rate.", "Fold the frequency back over it."),
        solution=f"The nearest copy of the resonance is at ${rate} - {f} = {rate - f}$.",
    )


@varied(E=(20, 14, 16, 18, 22, 25), dt=(0.1, 0.07, 0.08, 0.09, 0.11))
def _warping(E: float, dt: float) -> Numeric:
    half = E * dt / 2
    return Numeric(
        title="Tustin's warping",
        prompt=f"An undamped oscillator rings at {E} rad/s. At what frequency, in rad/s, does its filter by "
        f"Tustin's method ring, with $\\Delta t = {dt}$ s?",
        answer=lambda: float(np.angle(digital(System([Term(1, 0, 0, E)]), dt, TUSTIN).poles).max() / dt),
        unit="rad/s",
        mistakes={
            E: "The paper's rules and the holds keep the frequency. Tustin's method moves the pole.",
            2 / dt * tan(half): "That is the system that would give a filter of this frequency. Invert it.",
            2 * atan(half): "That is the angle turned in one step. Divide by $\\Delta t$.",
            atan(half) / dt: "The numerator and the denominator each give that angle, so it doubles.",
        },
        hints=(
            "The pole at $s = iE$ goes to $z = (1 + s\\Delta t/2)/(1 - s\\Delta t/2)$.",
            "The angle of $z$ is the frequency times $\\Delta t$.",
        ),
        solution=f"The angle of $z$ is twice the arctangent of ${tex(half)}$, so the frequency is "
        f"${tex(2 * atan(half))}/{dt} = {tex(2 * atan(half) / dt, 3)}$.",
    )


@varied(K=(4, 5, 8, 10), P=(0.3, 0.2, 0.4, 0.6), Q=(0.05, 0.1, 0.15))
def _solve_the_step(K: float, P: float, Q: float) -> Numeric:
    y = (P + K * Q) / (1 + K * Q)
    return Numeric(
        title="One step of a loop",
        prompt=f"A plant's next output is $y = {P} + {Q}\\,u$, and its controller is $u = {K}\\,(r - y)$. "
        "What is $y$ for the command $r = 1$?",
        answer=lambda: float(np.linalg.solve([[1, -Q], [K, 1]], [P, K])[0]),
        mistakes={
            P + K * Q * (1 - P): "That feeds back $P$. The controller sees $y$, which includes $Q\\,u$.",
            P + K * Q: "That leaves the feedback out.",
            K * (1 - y): "That is $u$. The question asks for the output.",
        },
        hints=("Put the controller's equation into the plant's.", "Collect $y$ on one side."),
        solution=f"$y = (P + KQr)/(1 + KQ) = {tex(P + K * Q)}/{tex(1 + K * Q)} = {tex(y, 3)}$.",
    )


@varied(K=(40, 8, 16, 25, 50, 80), B=(2, 0.5, 4, 5, 10))
def _longest_delay(K: float, B: float) -> Numeric:
    return Numeric(
        title="How late is too late?",
        prompt=f"A gain of {K} controls the integrator ${B}/s$. The linear rule simulates the loop, with the "
        "error fed back one step late. Above which $\\Delta t$, in seconds, does the simulation blow up?",
        answer=lambda: 2 / (K * B),
        unit="s",
        mistakes={
            2 / K: "The plant's own gain is in the loop too.",
            1 / (K * B): "That is the loop's time constant. The roots multiply to half of gain times step.",
        },
        hints=(
            "The gain round the loop is the controller's times the plant's.",
            "The product of the two poles is that gain times $\\Delta t/2$, and must stay below 1.",
        ),
        solution=f"The gain round the loop is ${tex(K * B)}$, so $\\Delta t = 2/{tex(K * B)} = "
        f"{tex(2 / (K * B), 3)}$.",
    )


@varied(nozzle=(6, 3, 5, 8), wind=(2, 1.5, 4), limit=(5, 4, 7))
def _pitch_to_hold(nozzle: float, wind: float, limit: float) -> Numeric:
    return Numeric(
        title="The point of no return",
        prompt=f"A rocket's pitch $y$ accelerates at ${wind}\\,y + {nozzle}\\,u$. Its nozzle angle $u$ is "
        f"limited to ±{limit}°. What is the largest pitch, in degrees, at which it can be held?",
        answer=lambda: nozzle * limit / wind,
        unit="deg",
        mistakes={
            nozzle * limit: "That is the nozzle's largest pitch acceleration. Balance the wind's against it.",
            wind * limit / nozzle: "The ratio is upside down: a stronger nozzle holds a larger pitch.",
            nozzle * limit / sqrt(wind): "The square root gives the unstable pole, not the balance.",
        },
        hints=("A pitch that is held does not accelerate.", "Put the nozzle hard against its stop."),
        solution=f"With $u = -{limit}$ the two terms cancel at $y = {nozzle} \\cdot {limit}/{wind} = "
        f"{tex(nozzle * limit / wind, 3)}$.",
    )


@varied(B=(2, 0.5, 4, 5, 8), C=(5, 1.5, 6, 7, 10, 12))
def _simpson_gain(B: float, C: float) -> Numeric:
    return Numeric(
        title="Simpson's limit",
        prompt=f"A gain $K$ controls the plant ${B}/(s + {C})$. The quadratic rule simulates the loop with a "
        "very short step. Above which $K$ is the simulation unstable?",
        answer=lambda: 3 / float(System([Term(B, C)]).frequency_response(0).real),
        mistakes={
            3: "The limit of 3 is on the gain round the whole loop, which includes the plant's.",
            C / B: "There the loop's gain for a constant is 1. An alternating signal meets only a third.",
            3 / B: "The plant's gain for a constant input is $H(0)$, not its numerator.",
        },
        hints=(
            "An alternating signal meets minus a third of the loop's gain for a constant.",
            "It sustains itself when that reaches $-1$.",
        ),
        solution=f"The loop's gain for a constant is ${B}K/{C}$, which reaches 3 at "
        f"$K = {tex(3 * C / B, 3)}$.",
    )


@varied(T=(0.5, 0.2, 0.4, 0.8, 1.5, 2), percent=(5, 2, 3, 7, 10))
def _building_decay(T: float, percent: float) -> Numeric:
    damping = percent / 100
    return Numeric(
        title="A building as a term",
        prompt=f"A building has a period of {T} s and {percent}% of critical damping. What is the decay rate "
        "$C$ of its impulse response, in 1/s?",
        answer=lambda: oscillator(T, damping).terms[0].decay,
        unit="1/s",
        mistakes={
            damping / T: "That uses the frequency in Hz. $\\omega$ is in rad/s.",
            4 * pi * damping / T: "That is the coefficient of $s$. Completing the square halves it.",
            2 * pi * percent / T: f"{percent}% is a damping ratio of {damping}.",
        },
        hints=("$\\omega = 2\\pi/T$.", "Complete the square in $s^2 + 2\\zeta\\omega s + \\omega^2$."),
        solution=f"$C = \\zeta\\omega = {damping} \\cdot {tex(2 * pi / T)} = "
        f"{tex(2 * pi * damping / T, 3)}$.",
    )


@varied(T=(0.5, 0.4, 0.6, 0.8, 1.2, 1.5), cm=(5, 2, 3, 4, 7))
def _read_the_spectrum(T: float, cm: float) -> Numeric:
    omega, metres = 2 * pi / T, cm / 100
    return Numeric(
        title="From sway to force",
        prompt=f"A building with a period of {T} s sways by {cm} cm at most. What is its "
        "pseudo-acceleration, in g? Take g as 9.81 m/s².",
        answer=lambda: float(pseudo_acceleration(np.array([T]), np.array([metres]))[0]),
        unit="g",
        mistakes={
            omega**2 * metres: "That is in m/s². Divide by g.",
            omega**2 * cm / GRAVITY: "The sway is in centimetres, and g in metres.",
            omega * metres / GRAVITY: "Stiffness over mass is $\\omega^2$, not $\\omega$.",
            metres / T**2 / GRAVITY: "That uses the frequency in Hz. $\\omega$ is in rad/s.",
        },
        hints=(
            "The columns' force is stiffness times sway.",
            "Divided by the mass, it is $\\omega^2$ times the sway.",
        ),
        solution=f"$\\omega^2 = {tex(omega**2)}$, and ${tex(omega**2)} \\cdot {metres}/9.81 = "
        f"{tex(omega**2 * metres / GRAVITY, 3)}$.",
    )


@varied(steps=(3, 2.5, 3.5, 5, 6), dt=(0.02, 0.01, 0.005, 0.004, 0.008, 0.025))
def _short_period(steps: float, dt: float) -> Numeric:
    half, period = pi / steps, round(steps * dt, 6)
    # The formula of the lesson, with no damping: R = 1.
    settled = half * np.sin(2 * half) / (1 - np.cos(2 * half))
    return Numeric(
        title="Too few samples to a period",
        prompt=f"A very lightly damped building has a period of {period} s, and the record's step is {dt} s. "
        "Under a steady push, what fraction of the true sway does the linear rule find?",
        answer=lambda: (
            float(digital(oscillator(period, 0), dt, "linear").response(np.zeros(1))[0].real)
            * (2 * pi / period) ** 2
        ),
        mistakes={
            1: "That is what foh finds. The linear rule sees only the samples of $w$.",
            1 / settled: "That is the true sway over the computed one. Turn it over.",
            1 - settled: "That is the fraction that is lost.",
        },
        hints=(
            "With no damping $R = 1$ and $E = \\omega$. Divide the rule's sway by the true $1/\\omega^2$.",
            "With $\\theta = \\omega\\Delta t$ the ratio is $\\theta\\sin\\theta/(2 - 2\\cos\\theta)$.",
        ),
        solution=f"One step turns by $\\theta = {tex(2 * half)}$ rad, so "
        f"$\\theta\\sin\\theta/(2 - 2\\cos\\theta) = {tex(settled, 3)}$.",
    )


EXERCISES: dict[str, Exercise] = {
    "filter-pole": _filter_pole,
    "alias": _alias,
    "warping": _warping,
    "write-tustin": Program(
        title="Write Tustin's filter",
        prompt="Write `tustin_pole(B, C, x, dt)`, which runs $H(s) = B/(s + C)$ by Tustin's method. Start "
        "from $y_0 = 0$, and return the list $y_0, y_1, \\ldots$, as long as `x`.",
        worked=solutions.tustin_pole,
        form=TustinFilter(),
        hints=(
            "Apply one trapezoid to $dy/dt = B\\,x - C\\,y$, and solve for $y_n$.",
            "Work out two coefficients before the loop: one for $y_{n-1}$, and one that both samples share.",
        ),
        solution="There is no exponential in it. Tustin's pole is a fraction that comes close to "
        "$e^{-C\\Delta t}$ when the step is short.",
    ),
    "solve-the-step": _solve_the_step,
    "longest-delay": _longest_delay,
    "pitch-to-hold": _pitch_to_hold,
    "simpson-gain": _simpson_gain,
    "write-loop": Program(
        title="Write the loop",
        prompt="Write `gain_loop(B, C, K, x, dt)`. A gain $K$ controls the plant $B/(s + C)$, which runs by "
        "the linear rule. `x` holds the samples of the command, so $u_n = K(x_n - y_n)$. Solve each step "
        "with no delay, and return the list $y_0, y_1, \\ldots$, as long as `x`.",
        worked=solutions.gain_loop,
        form=GainLoop(),
        hints=(
            "Start from your one-pole program of lesson 2. Its input is now $u$, and $y_0 = 0$ gives $u_0$.",
            "In each step find $P_n$ from the old $u$, then the new $u$ from $P_n$, and then $y_n$.",
        ),
        solution="The loop adds one line to the recursion, between $P_n$ and $y_n$.",
    ),
    "building-decay": _building_decay,
    "read-the-spectrum": _read_the_spectrum,
    "short-period": _short_period,
}
