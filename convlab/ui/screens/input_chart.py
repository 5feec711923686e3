"""The Input chart: the input, the flipped response that slides along it, and the area under their product."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from convlab.core.methods import delays
from convlab.core.pieces import impulses_of, without_impulses
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.core.support.thinning import peak_indices
from convlab.explorer import curves, integrand
from convlab.explorer.comparison import Comparison
from convlab.explorer.scenario import Setting
from convlab.ui.chart import TIME, Chart, Curve, Limits
from convlab.ui.limits import LARGEST, extent, rounded_limits
from convlab.ui.screens.charts import input_curves, scale_label, whole_time
from convlab.ui.widgets.cursor import as_bytes

INPUT = "Input"
# The response and the area share the input's axis. They are rescaled if they differ by a larger factor.
_COMPARABLE_SIZES = 4
_RESPONSE_BINS = 600


@dataclass(frozen=True)
class FlippedResponse:
    """The two curves that move with the cursor, with the factors that they are drawn at."""

    setting: Setting
    result: Comparison
    response_scale: float
    area_scale: float

    def tables(self, window: Limits) -> dict[str, Any]:
        ages, w = curves.impulse_response(self.setting.system, (0.0, window[1] - window[0]))
        kept = peak_indices(w, _RESPONSE_BINS, ages)
        found = integrand.tables(self.setting, self.result, window)
        return {
            "ages": as_bytes(ages[kept]),
            "response": as_bytes(self.response_scale * w[kept]),
            "areaScale": self.area_scale,
            "start": found.start,
            "step": found.step,
            "x": as_bytes(found.x),
            "isHold": found.is_hold,
            "pointsAStep": found.points_a_step,
            "polynomials": [polynomials.tolist() for polynomials in found.polynomials],
            "branches": [branch._asdict() | {"w": as_bytes(branch.w)} for branch in found.branches],
            "endPanels": [panel._asdict() | {"shapes": panel.shapes.tolist()} for panel in found.end_panels],
        }


def input_chart(setting: Setting, result: Comparison) -> Chart:
    window, signal = whole_time(setting, result), setting.signal
    # An impulse's spike would dwarf the rest of an input, so there it runs off the chart.
    smooth = without_impulses(signal)(result.t) if signal and impulses_of(signal) else result.x
    x = np.array(extent([smooth if smooth.any() else result.x, [0]], False))
    w = np.array(extent([curves.impulse_response(setting.system, (0.0, setting.span))[1], [0]], False))
    with np.errstate(over="ignore"):
        products = np.clip(np.outer(x, w), -LARGEST, LARGEST)
    flipped = FlippedResponse(setting, result, _scale(w, x), _scale(products, x))
    drawn = (
        Curve(f"product x·w{scale_label(flipped.area_scale)}", [], [], "blue", "area", slides="area"),
        *input_curves(setting, result, window, arrow_height=float(np.abs(x).max())),
        Curve(f"flipped response w{scale_label(flipped.response_scale)}", [], [], "green", slides="response"),
    )
    ylim = rounded_limits(extent([x, flipped.response_scale * w, flipped.area_scale * products], False))
    summary = (
        f"The input runs between {number(result.x.min())} and {number(result.x.max())}. The impulse response "
        "is drawn backwards from the cursor, and the area under their product is the output there."
    )
    return Chart(
        INPUT, TIME, "x", drawn, summary, xlim=window, ylim=ylim, lead="samples", unit="s", integrand=flipped
    )


def _scale(values: Floats, x: Floats) -> float:
    """A power of ten that brings the values near the input's size."""
    size, wanted = float(np.abs(values).max()), float(np.abs(x).max())
    if not size or not wanted or 1 / _COMPARABLE_SIZES <= size / wanted <= _COMPARABLE_SIZES:
        return 1.0
    return 10.0 ** min(max(round(math.log10(wanted) - math.log10(size)), -300), 300)


def held_at(chart: Chart, n: int) -> Chart:
    """The chart with its moving curves as they are at sample n, for a download."""
    flipped = chart.integrand
    if not isinstance(flipped, FlippedResponse) or not chart.xlim:
        return chart
    setting, result = flipped.setting, flipped.result
    now = float(result.t[n])
    if now <= chart.xlim[0]:
        return chart
    ages, w = curves.impulse_response(setting.system, (0.0, now - result.t[0]))
    tau = np.linspace(chart.xlim[0], now, integrand.POINTS)
    start, step, x, rule = integrand.samples_to_draw(setting, result, (float(result.t[0]), now))
    x = x[: round((now - start) / step) + 1]
    area = delays.integrand(setting.system, x, step, rule, tau - start)
    points = {
        "response": (now - ages[::-1], flipped.response_scale * w[::-1]),
        "area": (tau, flipped.area_scale * area),
    }
    still = (
        replace(c, x=points[c.slides][0], y=points[c.slides][1]) if c.slides else c for c in chart.curves
    )
    return replace(chart, title=f"{INPUT}, at n = {n:,}", curves=tuple(still), integrand=None)
