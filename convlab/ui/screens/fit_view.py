"""What the fitting screen shows of a record and its fit."""

import math
from dataclasses import replace

import numpy as np

from convlab.core.model.latex import product_latex, signed
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.explorer.measurement import Measurement
from convlab.measured.fitting import Fit, report
from convlab.measured.fitting.result import disturbance, figures, fitted_apart, residuals, system_response
from convlab.measured.reading import Recording
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.screens.readout import equation, response_formula

TITLES = ("What was read", "Fit over the data", "Residual")
_LEGEND = (
    f"{report.ABOUT_ERRORS} An offset, drift or interference is not part of the system, and is not saved."
)
# With more samples than this, dots would run together.
_MOST_DOTS = 400


def record_chart(data: Recording, window: slice, input: Floats | None) -> Chart:
    curves = [
        Curve(data.name[:60], data.t, data.values, "grey", "thin"),
        Curve("window", data.t[window], data.values[window], "blue", "thin"),
    ]
    if input is not None and np.ptp(input):
        rescaled = np.interp(input, (input.min(), input.max()), (data.values.min(), data.values.max()))
        curves.append(Curve("input, rescaled", data.t, rescaled, "green", "thin"))
    summary = f"{len(data.t):,} samples from {number(data.t[0])} to {number(data.t[-1])} s."
    return Chart(TITLES[0], TIME, axis_label(data), tuple(curves), summary, xlim=(data.t[0], data.t[-1]))


def columns(result: Fit, t: Floats, w: Floats) -> dict[str, Floats]:
    """What the charts draw and a download holds. The fit is that of the system which the user takes away."""
    apart = disturbance(result, t)
    model = result(t) - apart
    named = {"t (s)": t, "data": w, "fit": model, "residual": w - model}
    return named | ({fitted_apart(result): apart} if fitted_apart(result) else {})


def fit_charts(named: dict[str, Floats], result: Fit, label: str) -> list[Chart]:
    t, w, model, residual, *apart = named.values()
    curves = (Curve("data", t, w, "grey", "dots" if len(t) <= _MOST_DOTS else "line"), Curve("fit", t, model))
    misfits = [Curve("data − fit", t, residual, "orange", "thin")]
    misfits += [Curve(f"{fitted_apart(result)}, fitted apart", t, y, "purple", "thin") for y in apart]
    largest = f"Data and fit differ by at most {number(np.abs(residual).max(), 3)}."
    span = t[0], t[-1]
    return [
        Chart(TITLES[1], TIME, label, curves, f"The residual is {_residual_words(result)}.", xlim=span),
        Chart(TITLES[2], TIME, label, tuple(misfits), largest, xlim=span),
    ]


def _residual_words(result: Fit) -> str:
    return residuals(result)["Residual"]


def measurement(result: Fit, t: Floats, w: Floats, name: str, delay: float) -> Measurement:
    """The record for the explorer: from the input's start, with only the forced response and `delay`."""
    forced = system_response(replace(result, _free=None), t)
    since, y = t - result.origin - result.delay + delay, w - result(t) + forced
    if result._held is None:
        return Measurement(since[since >= 0], y[since >= 0], result.input, name, result.rule)
    # The input keeps its samples, so a delay between two of them is taken up by the output.
    times, values, _ = result._held
    kept = times <= since[-1] * (1 + 1e-12)
    return Measurement(times[kept], np.interp(times[kept], since, y), values[kept], name, result.rule)


def note(result: Fit, name: str, keeps_delay: bool) -> str:
    """What the explorer says of a system that came from here."""
    parts = {
        "offset": result.offset,
        "free response": result.initial,
        fitted_apart(result): fitted_apart(result),
        "delay": result.delay and not keeps_delay,
    }
    removed = " and ".join(part for part, fitted in parts.items() if fitted)
    without = f" The measurement is drawn without its {removed}." if removed else ""
    return f"Fitted to “{name}”, with a residual of {_residual_words(result)}.{without}"


def summary(result: Fit) -> str:
    named = residuals(result) | {"Poles": str(len(result.system.poles))} | figures(result)
    if result.origin:
        named["The input starts at"] = f"{number(result.origin)} s"
    modes = (
        markup.heading(f"Mode {index}") + markup.figures(report.mode_figures(mode))
        for index, mode in enumerate(result.modes, 1)
    )
    return markup.figures(named) + "".join(modes) + markup.paragraph(_LEGEND)


def formulas(result: Fit) -> str:
    return f'<div class="cl-formulas">{_transfer_formula(result)}{response_formula(result.system)}</div>'


def _transfer_formula(result: Fit) -> str:
    try:
        fractions = report.fractions(result.system, result._relative_degree, math.isfinite(result.gain))
        return equation("H(s)", signed(_fraction_latex(*fraction) for fraction in fractions))
    except ValueError as error:
        return markup.paragraph(f"H(s) cannot be written out: {error}")


def _fraction_latex(num: Floats, den: Floats) -> str:
    summands = ([product_latex(*monomial) for monomial in report.monomials(part)] for part in (num, den))
    above, below = ("".join(signed(each)) or "0" for each in summands)
    return rf"\frac{{{above}}}{{{below}}}" if len(den) > 1 else above


def axis_label(data: Recording) -> str:
    return f"value ({data.unit[:12]})" if data.unit else "value"
