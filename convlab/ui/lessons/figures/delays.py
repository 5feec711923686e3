"""Figures on responses that end, and on a dead time in a loop."""

import math

import numpy as np

from convlab import signals
from convlab.core.loop.run import closed_loop
from convlab.core.methods.exact import exact
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.experiments import windows
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import STEP, given, given_loop
from convlab.ui.lessons.knobs import Choice, Range, Switch

_READINGS = 40
# The decay rate of each response that is cut off, and the words for it.
_SHAPES = {"box": (0, "1"), "decaying": (1, "e^{-t}"), "growing": (-1, "e^{t}")}
_SHAPE = Choice("Response", tuple(_SHAPES))
_PRECISIONS = {"single": "float32", "double": "float64"}
# The chart of errors ends here, so that the small ones can still be seen.
_HOPELESS_ERROR = 1e3


def _cut_off(shape: str, length: float) -> str:
    return f"${_SHAPES[shape][1]}$ until $t = {length:g}$ s, and zero afterwards"


@figure(
    n=Range("Sample n", 12, 1, _READINGS - 1, 1, playable=True, printed=24),
    length=Range("Window M", 5, 1, 16, 1),
)
def sliding_window(n: int, length: int) -> Scene:
    x, m = windows.noisy_level(_READINGS), np.arange(_READINGS)
    y, inside = windows.window_sums(x, length) / length, slice(max(n - length, 0), n)
    leaving = n - 1 - length
    oldest = x[leaving] if leaving >= 0 else 0.0
    said = (
        f"By the recursion, $y_{{{n}}} = {y[n - 1]:.3f} + ({x[n - 1]} - {oldest})/{length} = "
        f"{y[n - 1] + (x[n - 1] - oldest) / length:.3f}$. Adding up the window gives {y[n]:.3f}."
    )
    samples = [
        Curve("", m, x, "grey", "dots"),
        Curve("the window", m[inside], x[inside], "blue", "stems"),
        Curve("added", [n - 1], [x[n - 1]], "green", "rings"),
    ]
    if leaving >= 0:
        samples.append(Curve("dropped", [leaving], [oldest], "orange", "crosses"))
    averages = (Curve("", m, x, "grey", "dots"), Curve("y so far", m[: n + 1], y[: n + 1], "blue", "joined"))
    summary, span = f"The average of the {length} samples before sample {n} is {y[n]:.3f}.", (-1, _READINGS)
    return Scene(
        given("a level that jumps from 1 to 3, with noise", f"a box of area 1 that lasts {length} steps"),
        [
            Chart("The window", "sample m", "x", tuple(samples), summary, xlim=span, ylim=(0, 4.5)),
            Chart("The moving average", "sample n", "y", averages, summary, xlim=span, ylim=(0, 4.5)),
        ],
        say(said),
    )


@figure(shape=_SHAPE, length=Range("Length T (s)", 1, 0.5, 3, 0.25))
def two_copies(shape: str, length: float) -> Scene:
    decay, t = _SHAPES[shape][0], np.linspace(0, 4, 801, dtype=float)
    endless = System([Term(1, decay)])
    tail = math.exp(-decay * length) * endless.delayed(length)

    def curves(whole: Floats, late: Floats) -> tuple[Curve, ...]:
        return (
            Curve("their difference", t, whole - late, "green", "band"),
            Curve("endless", t, whole),
            Curve("delayed copy", t, late, "orange", "dashed"),
        )

    whole, late = (exact(system, signals.step(), t) for system in (endless, tail))
    said = (
        f"At t = 4 s the two outputs are {number(whole[-1], 3)} and {number(late[-1], 3)}. Their difference "
        f"is {number(whole[-1] - late[-1], 3)}."
    )
    ends = f"The two responses cancel from t = {length:g} s on."
    return Scene(
        given(STEP.words, _cut_off(shape, length)),
        [
            Chart("Impulse responses", TIME, "w(t)", curves(endless(t), tail(t)), ends, xlim=(0, 4)),
            Chart("Outputs", TIME, "y(t)", curves(whole, late), said, xlim=(0, 4)),
        ],
        say(said),
    )


@figure(
    shape=Choice("Response", tuple(_SHAPES), printed="growing"),
    precision=Choice("Precision", tuple(_PRECISIONS)),
    has_glitch=Switch("One wild sample"),
    restarts=Switch("Restart the state", printed=True),
)
def window_rounding(shape: str, precision: str, has_glitch: bool, restarts: bool) -> Scene:
    plain, cured = windows.window_errors(_SHAPES[shape][0], _PRECISIONS[precision], has_glitch)
    t = np.arange(1, windows.SAMPLES, dtype=float) * windows.DT
    curves = [Curve("add and drop", t, plain, "orange", "thin")]
    last = slice(-windows.WINDOW, None)
    said = f"In the last second, adding and dropping has a relative error of {number(plain[last].max(), 2)}."
    if restarts:
        curves.append(Curve("with restarts", t, cured, "blue", "thin"))
        said += f" With restarts it is {number(cured[last].max(), 2)}."
    glitch = f", except for one of $10^9$ at {windows.GLITCH_AT * windows.DT:g} s" if has_glitch else ""
    shown = (float(np.finfo(_PRECISIONS[precision]).eps) / 100, min(10 * float(plain.max()), _HOPELESS_ERROR))
    errors = Chart("Rounding error", TIME, "relative error", tuple(curves), said, ylog=True, ylim=shown)
    return Scene(
        given(f"100 random samples a second, between 0 and 1{glitch}", _cut_off(shape, 1)),
        [errors],
        say(said),
    )


@figure(
    gain=Range("Gain K (1/s)", 0.15, 0.05, 1.2, 0.01, printed=0.7),
    dead_time=Range("Dead time L (s)", 2, 0, 4, 0.25),
)
def dead_time_loop(gain: float, dead_time: float) -> Scene:
    dt, seconds = 0.05, 40
    t = np.linspace(0, seconds, round(seconds / dt) + 1, dtype=float)
    y = closed_loop(System([Term()]).delayed(dead_time), STEP.signal(t), dt, controller=gain).y
    product = gain * dead_time
    said = (
        f"K times L is {number(product, 3)}, which is {'above' if product > math.pi / 2 else 'below'} "
        f"π/2 = 1.571. The output reaches {number(y.max(), 3)} at most."
    )
    curves = (
        Curve("command", t, STEP.signal(t), "grey", "dotted"),
        Curve("with no dead time", t, -np.expm1(-gain * t), "green", "band"),
        Curve("with it", t, y),
    )
    return Scene(
        given_loop(STEP.words, f"a unit step that starts at {number(dead_time)} s"),
        [Chart("Temperature", TIME, "y(t)", curves, said, xlim=(0, seconds), ylim=(-1, 3))],
        say(said),
    )
