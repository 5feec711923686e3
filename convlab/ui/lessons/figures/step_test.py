"""Lesson 10's step test."""

from functools import cache

import numpy as np

from convlab.core.support.formatting import number
from convlab.course.examples import HEATER, RISE, ROOM, TIME_CONSTANT, simulated_step_test
from convlab.measured.fitting import Fit, fit
from convlab.measured.fitting.report import with_error
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure
from convlab.ui.lessons.figures.common import given
from convlab.ui.lessons.knobs import Choice, Switch

_SHOWN = (0, 240)


@cache
def _fitted(dead_time: float, duration: float, delay: bool) -> Fit:
    return fit(*simulated_step_test(dead_time, duration), input="step", offset=True, delay=delay)


@figure(
    dead_time=Choice("Dead time (s)", (0, 5, 12.5, 25), printed=12.5),
    duration=Choice("Record (s)", (240, 120, 60, 40)),
    delay=Switch("Fit a delay", printed=True),
)
def step_test(dead_time: float, duration: float, delay: bool) -> Scene:
    t, y = simulated_step_test(dead_time, duration)
    result, fine = _fitted(dead_time, duration, delay), np.linspace(*_SHOWN, 600, dtype=float)
    modes, poles = result.modes, len(result.system.poles)
    lag = with_error(modes[0].time_constant, modes[0].time_constant_error) if poles == 1 else "no single one"
    late = with_error(result.delay, result.delay_error) if delay else "not fitted"
    rows = [
        ("Poles", "1", str(poles)),
        ("Gain K (°C)", number(RISE), with_error(result.gain, result.gain_error)),
        ("Time constant τ (s)", number(TIME_CONSTANT), lag),
        ("Dead time L (s)", number(dead_time), late),
    ]
    gain = f"a gain of {number(result.gain, 3)}" if np.isfinite(result.gain) else "no finite gain"
    said = f"The fit has {gain} and an order of {poles}."
    outputs = (Curve("simulated data", t, y, "grey", "dots"), Curve("fit", fine, result(fine)))
    responses = (
        Curve("true", fine, HEATER(fine - dead_time), "green", "band"),
        Curve("fit", fine, result.system(fine - result.delay)),
    )
    sensor = f"The simulated sensor starts from {number(ROOM)} °C, is noisy, and lags by the dead time."
    return Scene(
        f"{given('a unit step, which switches the heater on', HEATER)} {sensor}",
        [
            Chart("The step test", TIME, "y (°C)", outputs, said, xlim=_SHOWN, ylim=(15, 60)),
            Chart("The impulse response behind it", TIME, "w(t − L)", responses, said, xlim=_SHOWN),
        ],
        markup.table(["", "True", "Fitted"], rows)
        + "".join(markup.notice(w, "warning") for w in result.warnings),
    )
