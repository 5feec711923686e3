"""Figures on the integral and on the sums that stand in for it."""

from fractions import Fraction
from functools import partial

import numpy as np

from convlab import paper, signals
from convlab.core.methods.exact import exact
from convlab.core.methods.naive import naive
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.pieces import Signal
from convlab.core.support.formatting import number
from convlab.course.experiments.quadrature import integrand, panels
from convlab.explorer.convergence import ConvergenceTest, signed_error
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import COSINE, INPUTS, given, ladder_chart, parity_curves
from convlab.ui.lessons.knobs import Choice, Range

_SYSTEMS = {"RC circuit": System([Term(1, 1)]), "ringing": System([Term(1, 0.7, 0, 4, 0.4)])}
_COVERED = given(COSINE.words, _SYSTEMS["RC circuit"])
_PAST = "past time τ (s)"


@figure(
    t=Range("Time t (s)", 1.5, 0, 6, 0.05, playable=True, printed=3),
    drive=Choice("Input", tuple(INPUTS)),
    kind=Choice("System", tuple(_SYSTEMS)),
)
def flip_and_slide(t: float, drive: str, kind: str) -> Scene:
    system, (signal, words) = _SYSTEMS[kind], INPUTS[drive]
    return _sliding(system, signal, t, given(words, system))


@figure(
    t=Range("Time t (s)", 0.5, 0, 6, 0.05, playable=True, printed=3.5),
    length=Range("Length of w (s)", 2, 0.5, 3, 0.5),
)
def box_with_box(t: float, length: float) -> Scene:
    system = System.from_impulse_response(signals.pulse(length))
    words = given("a box of height 1 that lasts 3 s", f"a box of height 1 that lasts {number(length)} s")
    return _sliding(system, signals.pulse(3), t, words)


def _sliding(system: System, signal: Signal, t: float, words: str) -> Scene:
    tau, times = np.linspace(-1, 6, 701, dtype=float), np.linspace(0, 6, 241, dtype=float)
    y, now = exact(system, signal, times), float(exact(system, signal, t))
    said = f"At t = {t:.2f} s the shaded area, and so the output, is {number(round(now, 4), 3)}."
    sliding = (
        Curve("x(τ)", tau, signal(tau), "grey"),
        Curve("w(t − τ)", tau, system(t - tau), "orange", "dashed"),
        Curve("their product", tau, integrand(system, signal, t, tau), "blue", "area"),
    )
    traced = (Curve("y so far", times[times <= t], y[times <= t]), Curve("y(t)", [t], [now], "ink", "rings"))
    return Scene(
        words,
        [
            Chart("Flip, slide, multiply", _PAST, "x and w", sliding, said, xlim=(-1, 6), ylim=(-1.2, 1.2)),
            Chart("Integrate", TIME, "y(t)", traced, said, xlim=(0, 6), ylim=(y.min() - 0.1, y.max() + 0.1)),
        ],
        say(said),
    )


def _covered(n: int, dt: float, rule: str) -> tuple[Chart, str]:
    system, signal, t = _SYSTEMS["RC circuit"], COSINE.signal, n * dt
    tau, fine = np.arange(n + 1, dtype=float) * dt, np.linspace(0, t, 300, dtype=float)
    f = integrand(system, signal, t, tau)
    pieces = [
        Curve("", *outline, ("blue", "orange")[k % 2], "area")
        for k, outline in enumerate(panels(tau, f, rule))
    ]
    curves = (
        *pieces,
        Curve("x(τ) w(t − τ)", fine, integrand(system, signal, t, fine), "ink"),
        Curve("samples", tau, f, "blue", "dots"),
    )
    summed, true = naive(system, signal(tau), dt, rule)[-1], float(exact(system, signal, t))
    said = (
        f"At t = {number(t)} s the sum gives {summed:.5f} and the integral {true:.5f}: an error of "
        f"{number(abs(summed - true), 2)}."
    )
    return Chart("The area, in pieces", _PAST, "integrand", curves, said), said


@figure(n=Range("Sample n", 6, 1, 40, 1, playable=True), dt=Choice("Step Δt (s)", (0.5, 0.25, 0.125)))
def trapezoids(n: int, dt: float) -> Scene:
    area, said = _covered(n, dt, "linear")
    outputs, total = np.arange(n + 1), paper.naive_cost(n + 1).multiplications
    work = f"This output takes {n + 1} products, and all of them so far {total}."
    stems = (Curve("products for one output", outputs, outputs + 1, "orange", "stems"),)
    cost = Chart("The work", "sample n", "products", stems, work, xlim=(-1, 41), ylim=(0, 44))
    return Scene(_COVERED, [area, cost], say(f"{said} {work}"))


@figure(
    n=Range("Steps n", 4, 1, 16, 1, playable=True, printed=5), rule=Choice("Rule", ("quadratic", "linear"))
)
def parabolas(n: int, rule: str) -> Scene:
    area, said = _covered(n, 3 / n, rule)
    b = paper.weights(n, rule)
    listed = f"The weights are {', '.join(str(Fraction(weight).limit_denominator(6)) for weight in b)}."
    stems = (Curve("weight of sample m", np.arange(n + 1), b, "blue", "stems"),)
    return Scene(
        _COVERED,
        [area, Chart("The weights", "sample m", "weight", stems, listed, xlim=(-1, 17), ylim=(0, 1.5))],
        say(f"{said} {listed}"),
    )


@figure(
    dt=Range("Step Δt (s)", 0.1, 0.02, 0.4, log=True), drive=Choice("Input", ("cosine", "step", "square"))
)
def two_chains(dt: float, drive: str) -> Scene:
    system, (signal, words) = _SYSTEMS["ringing"], INPUTS[drive]
    t, error = signed_error(system, signal, 4, dt, "quadratic")
    said = (
        f"The largest error is {number(np.abs(error[::2]).max(), 2)} on even samples and "
        f"{number(np.abs(error[1::2]).max(), 2)} on odd ones."
    )
    curves = (
        Curve("", t, error, "grey", "thin"),
        Curve("even n", t[::2], error[::2], "blue", "dots"),
        Curve("odd n", t[1::2], error[1::2], "orange", "rings"),
    )
    ladder = ConvergenceTest(system, signal, 4, 1024).run(partial(recursive, system, rule="quadratic"))
    zigzag = Chart("Error of the two chains", TIME, "recursive − exact", curves, said, xlim=(0, 4))
    return Scene(given(words, system), [zigzag, ladder_chart(*parity_curves(ladder))], say(said))
