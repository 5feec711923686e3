"""Figures on buildings in an earthquake."""

from functools import lru_cache

import numpy as np

from convlab.core.accuracy.coarse import REMEDY
from convlab.core.methods.rules import RULES
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.experiments.earthquake import (
    GRAVITY,
    GroundMotion,
    interpolated,
    oscillator,
    peak_sways,
    pseudo_acceleration,
    simulated_record,
    sway,
)
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import given, sampled_response
from convlab.ui.lessons.ground_motion import Record
from convlab.ui.lessons.knobs import Choice, Range

_DAMPING = Range("Damping ζ", 0.05, 0, 0.3, 0.01)
_RIVAL = Choice("Compare with", tuple(rule for rule in RULES if rule != REMEDY))
_TABULATED = np.array([0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5])
_PERIODS = np.union1d(np.geomspace(0.02, 5, 110)[1:-1], _TABULATED)
_CENTIMETRES, _MILLIMETRES = 100, 1000
# Beyond this the record is in another unit than the one it was given. No earthquake has reached it.
_IMPLAUSIBLE_PEAK = 10 * GRAVITY


def _shaking(ground: GroundMotion) -> str:
    return f"minus the ground's acceleration in {ground.name}, with Δt = {number(ground.dt)} s"


def _record_chart(ground: GroundMotion) -> Chart:
    t, title = ground.t, f"The ground in {ground.name}"
    summary = f"The ground's acceleration peaks at {number(ground.peak / GRAVITY, 3)} g."
    curve = Curve("ground", t, ground.acceleration / GRAVITY, "ink", "thin")
    return Chart(title, TIME, "acceleration (g)", (curve,), summary, xlim=(0, t[-1]))


@lru_cache(maxsize=8)
def _peak_sways(ground: GroundMotion, damping: float, rule: str) -> Floats:
    return peak_sways(ground, _PERIODS, damping, rule)


@figure(period=Range("Period T (s)", 1, 0.02, 5, log=True, printed=0.05), damping=_DAMPING, rule=_RIVAL)
def one_building(period: float, damping: float, rule: str) -> Scene:
    ground, system = simulated_record(), oscillator(period, damping)
    held, other = (_CENTIMETRES * sway(ground, period, damping, name) for name in (REMEDY, rule))
    said = (
        f"With {number(period / ground.dt, 3)} samples to a period, the sway peaks at "
        f"{number(np.abs(held).max(), 3)} cm by {REMEDY}, and at "
        f"{number(np.abs(other).max(), 3)} cm by {rule}."
    )
    curves = (Curve(REMEDY, ground.t, held, "green", "band"), Curve(rule, ground.t, other, "blue", "thin"))
    return Scene(
        given(_shaking(ground), system),
        [
            _record_chart(ground),
            Chart("The building", TIME, "sway (cm)", curves, said, xlim=(0, ground.t[-1])),
            sampled_response(system, ground.dt, 3 * period),
        ],
        say(said),
    )


@figure(parts=Choice("Cut each step into", (1, 2, 4, 8, 16), printed=4))
def finer_steps(parts: int) -> Scene:
    record, period, damping = simulated_record(), 0.04, 0.05
    fine = interpolated(record, parts)
    held = _MILLIMETRES * sway(record, period, damping, REMEDY)
    linear = _MILLIMETRES * sway(fine, period, damping, "linear")
    said = (
        f"With {2 * parts} samples to a period, the linear rule finds a peak sway of "
        f"{number(np.abs(linear).max(), 3)} mm. On the record's own samples, {REMEDY} finds "
        f"{number(np.abs(held).max(), 3)} mm."
    )
    strongest = record.t[np.abs(record.acceleration).argmax()]
    span = (strongest - 0.2, strongest + 0.2)
    ground = (
        Curve("interpolated", fine.t, fine.acceleration / GRAVITY, "blue", "beads"),
        Curve("recorded", record.t, record.acceleration / GRAVITY, "ink", "rings"),
    )
    sways = (Curve(REMEDY, record.t, held, "green", "band"), Curve("linear", fine.t, linear))
    return Scene(
        given(_shaking(fine), f"that of a building with a period of {period} s"),
        [
            Chart("The strongest shaking", TIME, "acceleration (g)", ground, said, xlim=span),
            Chart("The building", TIME, "sway (mm)", sways, said, xlim=span),
        ],
        say(said),
    )


@figure(period=Range("Period T (s)", 0.1, 0.02, 5, log=True, playable=True, printed=0.5))
def spectrum_point(period: float) -> Scene:
    ground, damping = simulated_record(), 0.05
    force = pseudo_acceleration(np.array([period]), sway(ground, period, damping, REMEDY))
    spectrum = pseudo_acceleration(_PERIODS, _peak_sways(ground, damping, REMEDY))
    worst, so_far = np.abs(force).argmax(), period > _PERIODS
    peak = abs(force[worst])
    said = f"For a period of {number(period, 3)} s, the force peaks at {number(peak, 3)} times the weight."
    history = (
        Curve("ω² y", ground.t, force, "blue", "thin"),
        Curve("its peak", [ground.t[worst]], [force[worst]], "orange", "rings"),
    )
    points = (
        Curve("shorter periods", [*_PERIODS[so_far], period], [*spectrum[so_far], peak]),
        Curve("this period", [period], [peak], "orange", "rings"),
    )
    top, span = 1.2 * spectrum.max(), (_PERIODS[0], _PERIODS[-1])
    return Scene(
        given(_shaking(ground), oscillator(period, damping)),
        [
            Chart("One building", TIME, "force over weight", history, said, ylim=(-top, top)),
            Chart("The peaks", "period T (s)", "A (g)", points, said, xlog=True, xlim=span, ylim=(0, top)),
        ],
        say(said),
    )


@figure(ground=Record(), damping=_DAMPING, rule=_RIVAL)
def response_spectrum(ground: GroundMotion, damping: float, rule: str) -> Scene:
    sways = {name: _peak_sways(ground, damping, name) for name in (REMEDY, rule)}
    held, other = (pseudo_acceleration(_PERIODS, peaks) for peaks in sways.values())
    peak, span = ground.peak / GRAVITY, (_PERIODS[0], _PERIODS[-1])
    said = (
        f"The ground peaks at {number(peak, 3)} g. By {REMEDY} the spectrum peaks at "
        f"{number(held.max(), 3)} g, for a period of {number(_PERIODS[held.argmax()], 3)} s."
    )
    curves = (
        Curve(REMEDY, _PERIODS, held, "green", "band"),
        Curve(rule, _PERIODS, other),
        Curve("the ground's peak", span, [peak, peak], "grey", "dotted"),
    )
    spectrum = Chart(
        "Response spectrum",
        "period T (s)",
        "pseudo-acceleration A (g)",
        curves,
        said,
        xlog=True,
        xlim=span,
        ylim=(0, 1.3 * held.max()),
    )
    columns = {"Period (s)": _PERIODS, f"A by {REMEDY} (g)": held}
    columns |= {f"Sway by {name} (cm)": _CENTIMETRES * peaks for name, peaks in sways.items()}
    rows = np.column_stack(list(columns.values()))[np.isin(_PERIODS, _TABULATED)]
    table = markup.table(list(columns), ([*map(number, row)] for row in rows))
    doubt = markup.notice("No earthquake is that strong. Check the record's unit.", "warning")
    return Scene(
        given(_shaking(ground), "that of a damped oscillator, for each period in turn"),
        [_record_chart(ground), spectrum],
        say(said) + doubt * (ground.peak > _IMPLAUSIBLE_PEAK) + table,
    )
