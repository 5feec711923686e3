"""Figures on feedback loops."""

from functools import cache, partial

import numpy as np

from convlab.core.loop.run import closed_loop
from convlab.core.methods.exact import exact
from convlab.core.methods.recursive import recursive
from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number
from convlab.course.experiments import loops
from convlab.course.experiments.filters import digital
from convlab.explorer.convergence import ConvergenceTest
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import STEP, given_loop, ladder_chart, ladder_curve
from convlab.ui.lessons.figures.filters import z_plane
from convlab.ui.lessons.knobs import Choice, Range

_WAYS = {
    "solved": (loops.solved_loop, "blue", "joined"),
    "delayed": (loops.delayed_loop, "orange", "dashed"),
}
_SECONDS = 6


@cache
def _convergence() -> Chart:
    plant = loops.ringing_plant()
    test = ConvergenceTest(plant.feedback(), STEP.signal, _SECONDS, 1024)
    return ladder_chart(
        *(ladder_curve(name, test.run(partial(way, plant)), *style) for name, (way, *style) in _WAYS.items())
    )


@figure(dt=Range("Step Δt (s)", 0.1, 0.01, 0.5, log=True, printed=0.2))
def loop_delay(dt: float) -> Scene:
    plant = loops.ringing_plant()
    t, fine = np.arange(0, _SECONDS + dt / 2, dt, dtype=float), np.linspace(0, _SECONDS, 300, dtype=float)
    closed = plant.feedback()
    curves, errors = [Curve("exact", fine, exact(closed, STEP.signal, fine), "green", "band")], {}
    for name, (way, colour, pen) in _WAYS.items():
        y = way(plant, STEP.signal(t), dt)
        curves.append(Curve(name, t, y, colour, pen))
        errors[name] = number(np.abs(y - exact(closed, STEP.signal, t)).max(), 2)
    said = f"The largest error is {errors['solved']} when solved, and {errors['delayed']} when delayed."
    output = Chart("Output", TIME, "y(t)", tuple(curves), said, xlim=(0, _SECONDS), ylim=(-0.2, 2))
    return Scene(given_loop(STEP.words, plant), [output, _convergence()], say(said))


@figure(
    dt=Choice("Step Δt (s)", (0.01, 0.005, 0.002, 0.001), start=0.005), rule=Choice("Rule", ("linear", "foh"))
)
def filtered_derivative(dt: float, rule: str) -> Scene:
    (motor, controller), seconds = loops.servo(), 3
    t = np.linspace(0, seconds, round(seconds / dt) + 1, dtype=float)
    y = closed_loop(motor, STEP.signal(t), dt, rule, controller=controller).y
    true = exact((controller * motor).feedback(), STEP.signal, t)
    early, fine = t[: round(0.15 / dt) + 1], np.linspace(0, 0.15, 300, dtype=float)
    u = recursive(controller, STEP.signal(early), dt, rule)
    settles = f"Under a constant error of 1 the controller settles at {number(u[-1], 3)}, and should give 10."
    off = f"The loop's largest error is {number(np.abs(y - true).max(), 2)}."
    alone = (
        Curve("exact", fine, exact(controller, STEP.signal, fine), "green", "band"),
        Curve(rule, early, u, "blue", "joined"),
    )
    closed = (Curve("exact", t, true, "green", "band"), Curve(rule, t, y))
    return Scene(
        given_loop(STEP.words, motor),
        [
            Chart("The controller alone", "time since the step (s)", "u", alone, settles, ylim=(-20, 50)),
            Chart("The whole loop", TIME, "y(t)", closed, off, xlim=(0, seconds), ylim=(-0.5, 1.5)),
        ],
        say(f"{settles} {off}"),
    )


@figure(degrees=Range("Command (°)", 2, 1, 14, 0.1, printed=6), limit=Range("Nozzle limit (°)", 3, 1, 8, 0.5))
def rocket(degrees: float, limit: float) -> Scene:
    t, command = loops.pitch_command(degrees)
    (pitch, nozzle), (free_pitch, free_nozzle) = loops.flight(degrees, limit), loops.flight(degrees)
    holdable = loops.NOZZLE_AUTHORITY * limit
    lost = np.abs(pitch) > holdable
    fate = (
        f"At t = {number(t[lost.argmax()], 2)} s the pitch passes {number(holdable)}°: the rocket is lost."
        if lost.any()
        else f"The pitch peaks at {number(pitch.max(), 3)}° and ends at {number(pitch[-1], 3)}°."
    )
    stuck = f"The nozzle spends {number((np.abs(nozzle) >= limit).sum() * t[1], 2)} s against its stops."
    pitches = (
        Curve("command", t, command, "grey", "dotted"),
        Curve("no limit", t, free_pitch, "green", "band"),
        Curve("limited", t, pitch),
    )
    angles = (Curve("no limit", t, free_nozzle, "green", "band"), Curve("limited", t, nozzle))
    span = (0, t[-1])
    return Scene(
        given_loop(f"${number(degrees)}\\,(1 - e^{{-2t}})$ degrees", loops.rocket()[0]),
        [
            Chart("Pitch", TIME, "y (degrees)", pitches, fate, xlim=span, ylim=(0, 2.5 * degrees)),
            Chart("Nozzle", TIME, "u (degrees)", angles, stuck, xlim=span, ylim=(-2 * limit, 3 * limit)),
        ],
        say(f"{fate} {stuck}"),
    )


@figure(
    gain=Range("Gain K", 2, 0.5, 8, 0.1, printed=4.5),
    dt=Choice("Step Δt (s)", (0.05, 0.1, 0.02)),
    rule=Choice("Rule", tuple(RULES), start="quadratic"),
)
def simpson_loop(gain: float, dt: float, rule: str) -> Scene:
    plant, t = System([Term(gain, 1)]), np.arange(0, 25 + dt / 2, dt, dtype=float)
    y, true = loops.solved_loop(plant, STEP.signal(t), dt, rule), exact(plant.feedback(), STEP.signal, t)
    poles = digital(plant, dt, rule).loop_poles()
    largest = poles[np.abs(poles).argmax()]
    verdict = "outside the unit circle: it is unstable" if abs(largest) > 1 else "inside the unit circle"
    where = f"The simulated loop's outermost pole is at z = {number(largest.real, 6)}, {verdict}."
    said = f"The true output ends at {number(true[-1], 3)}, and the simulated one at {number(y[-1], 3)}."
    error = Curve("|simulated − exact|", t, np.abs(y - true), "blue", "thin")
    return Scene(
        given_loop(STEP.words, plant),
        [
            Chart("Error", TIME, "absolute error", (error,), said, ylog=True, xlim=(0, 25), ylim=(1e-9, 1e9)),
            z_plane("Poles of the simulated loop", poles, poles[:0], where),
        ],
        say(f"{said} {where}"),
    )
