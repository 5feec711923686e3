"""The exercises of lesson 14."""

from math import exp, pi

import numpy as np

from convlab.core.support.formatting import number_latex as tex
from convlab.course.exercises import solutions
from convlab.course.exercises.checking.applied import MovingAverage
from convlab.course.exercises.kinds import Exercise, Numeric
from convlab.course.exercises.programs import Program
from convlab.course.exercises.variants import varied


@varied(M=(4, 5, 8), average=(6, 7.5, 9), newest=(11, 13, 17), oldest=(3, 2, 5))
def _slide_the_window(M: int, average: float, newest: float, oldest: float) -> Numeric:
    others = [(M * average - oldest) / (M - 1)] * (M - 1)
    return Numeric(
        title="Slide the window",
        prompt=f"The last {M} samples have an average of {average}, and the oldest of them is {oldest}. A "
        f"new sample of {newest} arrives. What is the average of the last {M} now?",
        answer=lambda: float(np.mean([*others, newest])),
        mistakes={
            average + newest / M: "That adds the newest sample, but does not drop the oldest.",
            average + newest - oldest: "Each sample has the weight $1/M$ in the average.",
            average + (oldest - newest) / M: "That adds the oldest sample and drops the newest.",
        },
        hints=("You do not need the samples in between.", "The total changes by the newest less the oldest."),
        solution=f"${average} + ({newest} - {oldest})/{M} = {tex(average + (newest - oldest) / M, 3)}$.",
    )


@varied(C=(2, 0.5, 1.5, 3), T=(0.8, 0.4, 0.6, 1.2), dt=(0.2, 0.1))
def _cancel_the_tail(C: float, T: float, dt: float) -> Numeric:
    return Numeric(
        title="Cancel the tail",
        prompt=f"A response is $e^{{-{C}t}}$ until $t = {T}$ s, and zero afterwards. Its recursion at "
        f"$\\Delta t = {dt}$ s takes in $x_{{n-1}} - a\\,x_{{n-1-M}}$, where $M$ steps make {T} s. What is "
        "$a$?",
        answer=lambda: exp(-C * dt) ** round(T / dt),
        mistakes={
            1: "That is right for a box. Here a sample has shrunk by the time that it leaves.",
            exp(-C * dt): "That is the shrinking in one step. The sample has been in the state for $M$.",
            exp(C * T): "The sample has shrunk, not grown, so the exponent is negative.",
        },
        hints=(
            "To remove a sample, subtract what it is worth now.",
            "It has been multiplied by $R$ in each of $M$ steps.",
        ),
        solution=f"$a = R^M = e^{{-{C} \\cdot {T}}} = {tex(exp(-C * T), 3)}$.",
    )


@varied(L=(2, 0.4, 1.5, 4, 5), B=(0.5, 0.2, 0.8, 3))
def _dead_time_gain(L: float, B: float) -> Numeric:
    return Numeric(
        title="How hard may you react?",
        prompt=f"A gain $K$ controls the integrator ${B}/s$, whose output arrives after a dead time of "
        f"{L} s. Above which $K$ does the loop's oscillation grow?",
        answer=lambda: pi / 2 / (B * L),
        mistakes={
            pi / 2 / L: "The plant's own gain is in the loop too.",
            pi / (B * L): "The integrator already lags by a quarter of a turn, so the delay need only add "
            "another quarter.",
            1 / (4 * B * L): "That uses the frequency in Hz. An integrator's gain is one over $\\omega$.",
        },
        hints=(
            "Find the frequency at which the delay is a quarter of a period.",
            "The oscillation holds steady when the gain round the loop is 1 at that frequency.",
        ),
        solution=f"The loop rings at $\\omega = \\pi/(2L) = {tex(pi / 2 / L)}$ rad/s, where its gain is "
        f"${B}K/\\omega$. That is 1 for $K = {tex(pi / 2 / (B * L), 3)}$.",
    )


EXERCISES: dict[str, Exercise] = {
    "slide-the-window": _slide_the_window,
    "cancel-the-tail": _cancel_the_tail,
    "dead-time-gain": _dead_time_gain,
    "write-average": Program(
        title="Write the moving average",
        prompt="Write `moving_average(M, x)`, where $y_n$ is the average of the $M$ samples before $x_n$, "
        "and samples before $x_0$ count as 0. The work for a sample must not depend on $M$. Return the list "
        "$y_0, y_1, \\ldots$, as long as `x`.",
        worked=solutions.moving_average,
        form=MovingAverage(),
        hints=(
            "Start from $y_0 = 0$. Each step adds $x_{n-1}/M$, and takes away the sample that leaves.",
            "Nothing leaves until $n > M$. Mind that Python reads a negative index from the end of a list.",
        ),
        solution="It is the hold of lesson 9 with $R = 1$, and one subtraction more.",
    ),
}
