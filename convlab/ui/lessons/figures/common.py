"""Knobs, signals and charts that several figures share."""

import math
from typing import NamedTuple

import numpy as np

from convlab import signals
from convlab.core.model.latex import response_latex
from convlab.core.model.system import System
from convlab.core.pieces import Signal
from convlab.core.support.formatting import number
from convlab.explorer.convergence import Ladder
from convlab.ui.chart import Chart, Curve
from convlab.ui.lessons.knobs import Choice


class DescribedInput(NamedTuple):
    """An input, and the words that complete "The input x is …"."""

    signal: Signal
    words: str


PAPER_RULE = Choice("Rule", ("linear", "quadratic"))
COSINE = DescribedInput(signals.sine(2, phase=math.pi / 2), r"$\cos(2t)$")
STEP = DescribedInput(signals.step(), "a unit step")
PULSE = DescribedInput(signals.pulse(2), "a pulse of height 1 that lasts 2 s")
# Its jumps fall on a sample at every step of a convergence test. Elsewhere they would scatter the errors.
SQUARE = DescribedInput(signals.square(math.pi), "a square wave of height 1 with a period of 2 s")
INPUTS = {"pulse": PULSE, "step": STEP, "cosine": COSINE, "square": SQUARE}


def given(x: str, w: System | str) -> str:
    """What a figure is about. Either is in words that complete "… is"; a system writes itself out."""
    written = w if isinstance(w, str) else f"${response_latex(w.terms, w.feedthrough)}$"
    return f"The input $x$ is {x}. The impulse response $w$ is {written}."


def given_loop(command: str, plant: System | str) -> str:
    return f"The command $r$ is {command}. " + given("the plant's $u$, which the loop decides", plant)


def sampled_response(system: System, dt: float, span: float) -> Chart:
    """w up to the age `span`, with the samples that are all the paper's rules know of it."""
    ages = np.arange(max(span / dt, 2) + 1, dtype=float) * dt
    fine = np.linspace(0, ages[-1], 800, dtype=float)
    curves = (
        Curve("w", fine, system(fine), "ink", "thin"),
        Curve("its samples", ages, system(ages), "orange", "joined"),
    )
    summary = f"The first samples of w are {', '.join(number(w, 3) for w in system(ages[:3]))}."
    return Chart("What the samples show of w", "age (s)", "w", curves, summary, xlim=(0, ages[-1]))


def slope_label(name: str, slope: float | None) -> str:
    return (
        f"{name}: exact" if slope is None else f"{name}: slope {round(slope, 2) + 0.0:.2f}".replace("-", "−")
    )


def ladder_chart(*curves: Curve) -> Chart:
    summary = "; ".join(curve.label for curve in curves) + "."
    return Chart("Convergence test", "step Δt (s)", "largest error", curves, summary, xlog=True, ylog=True)


def ladder_curve(name: str, ladder: Ladder, colour: str, pen: str = "joined") -> Curve:
    return Curve(slope_label(name, ladder.slope(ladder.errors)), ladder.steps, ladder.errors, colour, pen)


def parity_curves(ladder: Ladder) -> tuple[Curve, Curve]:
    return (
        Curve(slope_label("even n", ladder.slope(ladder.even)), ladder.steps, ladder.even, "blue", "joined"),
        Curve(slope_label("odd n", ladder.slope(ladder.odd)), ladder.steps, ladder.odd, "orange", "dashed"),
    )
