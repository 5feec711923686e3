"""The explorer's charts against time: the output, the impulse response, and the error."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from convlab.core.methods.rules import RULES
from convlab.core.pieces import impulses_of
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.explorer import curves
from convlab.explorer.comparison import Comparison, compare
from convlab.explorer.pins import pin_label
from convlab.explorer.scenario import Scenario, Setting
from convlab.ui.chart import TIME, Chart, Curve, Limits

OUTPUT, RESPONSE, ERROR = "Output", "Impulse response", "Error"
RULE_STYLES = {
    "linear": ("blue", "line"),
    "quadratic": ("orange", "dashed"),
    "zoh": ("purple", "dotted"),
    "foh": ("green", "thin"),
}
_RINGS = 30
# With more samples in view than these, their dots are made smaller, and then left out.
_FEW_SAMPLES, _MOST_DOTS = 80, 320
# The error chart shows this many powers of ten below the largest error.
ERROR_DECADES = 3
# An input is scaled when the output is more than ten times its size, or less than a sixth.
_UNSCALED_DECADES = (-0.8, 1)
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    # A pen, or how to choose one by the number of points in view.
    pen: str | Callable[[int], str] = "line"

    def over(self, window: Limits, points: Callable[[Limits], curves.Points], scale: float = 1.0) -> Curve:
        """A curve that is worked out anew for whatever stretch of time is zoomed to."""
        x, y = points(window)
        pen = self.pen if isinstance(self.pen, str) else self.pen(len(x))
        closer = partial(self.over, points=points, scale=scale)
        return Curve(self.label, x, y if scale == 1 else scale * y, self.colour, pen, closer=closer)


def style_of(rule: str) -> tuple[str, str]:
    """A rule's colour and pen. A rule that has none of its own is drawn in yellow."""
    return RULE_STYLES.get(rule, ("yellow", "dashed"))


def scale_label(scale: float) -> str:
    return f" × {number(scale)}" if scale != 1 else ""


def _dots(count: int) -> str:
    return "dots" if count <= _FEW_SAMPLES else "beads" if count <= _MOST_DOTS else "unseen"


def _samples(result: Comparison, values: Floats, window: Limits, most: int | None = None) -> curves.Points:
    part = result.within(*window)
    stride = max(1, (part.stop - part.start) // most) if most else 1
    part = slice(part.start, min(part.stop, len(values)), stride)
    return result.t[part], values[part]


def whole_time(setting: Setting, result: Comparison) -> Limits:
    return float(result.t[0]), float(result.t[0]) + setting.span


def response_to_input_chart(scenario: Scenario, result: Comparison) -> Chart:
    """The explorer's Output chart."""
    setting, pinned = scenario.setting, scenario.pinned
    window = whole_time(setting, result)
    drawn = _output_curves(setting, result, window)
    if scenario.splits_output and setting.free:
        forced = partial(_samples, result, result.recursive - result.free)
        drawn.append(Look("forced", "ink", "dashed").over(window, forced))
        drawn.append(Look("free", "yellow", "dotted").over(window, partial(_samples, result, result.free)))
    if pinned:
        before = _pinned_result(pinned)
        apart = before.t[0] > window[1] or before.t[-1] < window[0]
        label = pin_label(pinned, setting) + " (at other times)" * bool(apart)
        drawn.append(Curve(label, before.t, before.recursive, "purple", "dashed"))
    return Chart(
        OUTPUT,
        TIME,
        "y",
        tuple(drawn),
        _summary(result),
        xlim=window,
        lead="recursive",
        unit="s",
        marks_output=True,
    )


def output_chart(setting: Setting, result: Comparison) -> Chart:
    """The input and the output together, for a lesson's figure."""
    window = whole_time(setting, result)
    scale = _input_scale(float(np.abs(result.x).max()), result.peak)
    drawn = (
        *input_curves(setting, result, window, result.peak, scale),
        *_output_curves(setting, result, window),
    )
    return Chart("Input and output", TIME, "x and y", drawn, _summary(result), xlim=window, lead="recursive")


def _summary(result: Comparison) -> str:
    y = result.recursive
    when = number(result.t[np.abs(y).argmax()], 6)
    return (
        f"The recursive output peaks at {number(result.peak)}, at t = {when} s, and ends at {number(y[-1])}."
    )


def _output_curves(setting: Setting, result: Comparison, window: Limits) -> list[Curve]:
    drawn = []
    if signal := setting.closed_form:
        drawn.append(
            Look("exact", "grey", "band").over(window, partial(curves.exact_output, setting, signal, result))
        )
    if measured := setting.measurement:
        label = f"measured {measured.name[:_LONGEST_NAME]}"
        drawn.append(Curve(label, measured.t, measured.y, "yellow", "wide"))
    joined = Look("recursive", "blue", lambda count: "joined" if count <= _FEW_SAMPLES else "line")
    drawn.append(joined.over(window, partial(_samples, result, result.recursive)))
    if len(result.naive):
        rings = partial(_samples, result, result.naive, most=_RINGS)
        drawn.append(Look("naive sum", "orange", "rings").over(window, rings))
    return drawn


def input_curves(
    setting: Setting, result: Comparison, window: Limits, arrow_height: float, scale: float = 1.0
) -> list[Curve]:
    """An impulse has no height, so it is drawn as an arrow of the given one."""
    factor = scale_label(scale)
    samples, drawn = partial(_samples, result, result.x), []
    if signal := setting.signal:
        true = partial(curves.true_input, signal, setting.dt, setting.steps, setting.rule)
        drawn.append(Look(f"input{factor}", "grey", "thin").over(window, true, scale))
        for time, area in impulses_of(signal):
            drawn.append(
                Curve("", [time, time], [0, math.copysign(arrow_height or 1, area)], "grey", "arrow")
            )
        drawn.append(Look(f"samples{factor}", "grey", _dots).over(window, samples, scale))
    elif setting.measured:
        name = setting.measured.name[:_LONGEST_NAME] + factor
        drawn.append(
            Look(name, "grey", lambda n: "thin" if n > _MOST_DOTS else _dots(n)).over(window, samples, scale)
        )
    if RULES[setting.rule].is_hold:
        held = partial(curves.held_input, setting, result)
        drawn.append(Look(f"{setting.rule} input{factor}", "ink", "thin").over(window, held, scale))
    return drawn


def _input_scale(input_peak: float, output_peak: float) -> float:
    """A power of ten that keeps the input from flattening the output, or vanishing beside it."""
    if not input_peak or not output_peak:
        return 1.0
    decades, (low, high) = math.log10(output_peak) - math.log10(input_peak), _UNSCALED_DECADES
    return 1.0 if low < decades < high else 10.0 ** min(max(math.floor(decades + 0.3), -300), 300)


@lru_cache(maxsize=1)
def _pinned_result(pinned: Setting) -> Comparison:
    return compare(pinned)


def response_chart(setting: Setting, pinned: Setting | None) -> Chart:
    system, window, dt = setting.system, (0.0, setting.span), setting.step

    def samples(window: Limits) -> curves.Points:
        assert dt
        first, last = math.ceil(window[0] / dt - 1e-9), math.floor(window[1] / dt + 1e-9)
        t = np.arange(first, last + 1 if last - first <= _FEW_SAMPLES else first, dtype=float) * dt
        return t, system(t)

    response = Look("w(t)", "green").over(window, partial(curves.impulse_response, system))
    drawn, w = [response], np.asarray(response.y)
    # A hold integrates w itself, and takes no samples of it.
    if dt and not RULES[setting.rule].is_hold:
        drawn.append(Look("samples", "blue", "dots").over(window, samples))
    if pinned and pinned.system != system:
        drawn.append(Look("pinned", "purple", "dashed").over(window, partial(_pinned_response, pinned)))
    summary = (
        f"w(t) starts at {number(w[0])}, peaks at {number(np.abs(w).max())} and ends at {number(w[-1])}."
    )
    return Chart(RESPONSE, TIME, "w(t)", tuple(drawn), summary, xlim=window, lead="w(t)")


def _pinned_response(pinned: Setting, window: Limits) -> curves.Points:
    """Within its own duration, beyond which it might overflow."""
    end = min(window[1], pinned.span)
    return (
        curves.impulse_response(pinned.system, (window[0], end))
        if window[0] < end
        else (np.zeros(0), np.zeros(0))
    )


def error_chart(setting: Setting, result: Comparison, pinned: Setting | None = None) -> Chart:
    window, drawn, summary = whole_time(setting, result), [], []
    if len(result.error):
        drawn.append(Look("|recursive − exact|", "blue").over(window, partial(curves.error, setting, result)))
        summary.append(f"The largest error against exact is {number(result.error.max(), 3)}.")
    if len(result.naive):
        rounding = result.disagreement.max()
        summary.append(f"Recursive and naive differ by at most {number(rounding, 2)}.")
        # Far below the sampling error, it would only stretch the axis.
        if not drawn or rounding >= 10.0**-ERROR_DECADES * result.error.max():
            t = result.t[: len(result.naive)]
            drawn.append(Curve("|recursive − naive|", t, result.disagreement, "orange", "thin"))
    if not drawn:
        return Chart(
            ERROR,
            "",
            "",
            (),
            "At uneven times there is neither an exact output nor a naive sum to compare with.",
        )
    if pinned and pinned.closed_form:
        error = partial(curves.error, pinned, _pinned_result(pinned))
        drawn.append(Look("pinned", "purple", "dashed").over(window, error))
    limits = _error_range([float(np.max(curve.y, initial=0)) for curve in drawn], result.peak)
    return Chart(
        ERROR, TIME, "absolute error", tuple(drawn), " ".join(summary), ylog=True, xlim=window, ylim=limits
    )


def _error_range(peaks: list[float], output_peak: float) -> Limits:
    """Whole powers of ten, so that the axis seldom moves."""
    rounding = np.finfo(float).eps * (output_peak or 1.0)
    decades = np.clip(np.log10(np.maximum(peaks, max(rounding, 1e-280))), -280, 280)
    return 10.0 ** (math.floor(decades.min() + 0.5) - ERROR_DECADES), 10.0 ** math.ceil(decades.max() + 0.05)
