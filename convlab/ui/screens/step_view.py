"""The One step tab: one output sample as an area, as the naive sum, and by the recursion."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from convlab.core.methods.rules import RULES
from convlab.core.support.formatting import number
from convlab.core.support.limits import MAX_NAIVE_SAMPLES
from convlab.explorer import step
from convlab.explorer.comparison import Comparison, comparable, exact_at
from convlab.explorer.recursion import multiplications, recursion_in_force
from convlab.explorer.scenario import Scenario, Setting
from convlab.ui import markup
from convlab.ui.chart import Chart, Curve, Limits
from convlab.ui.markup import heading, paragraph
from convlab.ui.screens.equations import line_in_numbers
from convlab.ui.screens.readout import meaning_of_output
from convlab.ui.screens.recursion_view import UNEVEN, legible
from convlab.ui.screens.view import View
from convlab.ui.widgets.base import box
from convlab.ui.widgets.live_html import LiveHtml

TITLE = "The integrand x(τ)·w(t − τ)"
DIGITS = 5
# A longer sum shows this many products at each end, and the rest as one subtotal.
ROWS_AT_EACH_END = 6
# A gap smaller than this share of the integrand is drawn again, magnified; below the second it is rounding.
FAINT_GAP, NO_GAP = 0.1, 1e-11


class StepView(View):
    titles = (TITLE,)
    follows_cursor = True

    def __init__(self, cursor: str) -> None:
        super().__init__(cursor)
        self.verdict, self.naive, self.recursive = (
            LiveHtml("cl-verdict"),
            LiveHtml("cl-sum"),
            LiveHtml("cl-worked"),
        )
        self.widget = box("cl-step", self.verdict, *self.charts, self.naive, self.recursive)

    def show(self, scenario: Scenario, result: Comparison) -> None:
        setting, n, dt = scenario.setting, scenario.n, scenario.setting.step
        if not dt or n > MAX_NAIVE_SAMPLES:
            self.blank(f"The sum is written out up to n = {MAX_NAIVE_SAMPLES:,}." if dt else UNEVEN)
            return
        self.draw(integrand_chart(setting, dt, result, n))
        self.verdict.value = paragraph(_verdict(setting, result, n))
        self.naive.value = _naive(step.naive_sum(setting, dt, result, n))
        self.recursive.value = _recursive(scenario, dt, result, n)

    def blank(self, reason: str) -> None:
        super().blank(reason)
        self.verdict.value = self.naive.value = self.recursive.value = ""


def _verdict(setting: Setting, result: Comparison, n: int) -> str:
    t, y = result.t[n], result.recursive[n]
    said = f"At n = {n:,}, the time is t = {number(t, 6)} s and the output is y = {number(y, DIGITS)}."
    if setting.free:
        said += f" Of that, {number(result.free[n], DIGITS)} is the free response, which the sums leave out."
    if not (signal := setting.closed_form):
        return f"{said} There is no exact output to compare it with."
    if not len(comparable(setting.system, signal, result.t[n : n + 1], setting.dt)):
        return f"{said} This sample is within an impulse's spike, which is only partly summed."
    true = float(exact_at(setting, signal, result.t[n : n + 1])[0])
    return f"{said} The exact output is {number(true, DIGITS)}, so the error is {number(y - true, 2)}."


def _naive(summed: step.NaiveSum) -> str:
    products, count = summed.products, len(summed.x)

    def row(m: int) -> list[str]:
        b = [] if summed.b is None else [str(Fraction(summed.b[m]).limit_denominator(1000))]
        return [
            str(summed.first + m),
            *b,
            *(number(v[m], 4) for v in (summed.weights, summed.x)),
            number(products[m], DIGITS),
        ]

    header = ["$m$", *([] if summed.b is None else ["$b_m$"]), "$c_m$", "$x_m$", "$c_m x_m$"]
    blanks, end = [""] * (len(header) - 2), ROWS_AT_EACH_END
    if count <= 2 * end + 1:
        rows = [row(m) for m in range(count)]
    else:
        between = [f"{count - 2 * end:,} more", *blanks, number(products[end:-end].sum(), DIGITS)]
        rows = [*map(row, range(end)), between, *map(row, range(count - end, count))]
    total = number(products.sum(), DIGITS)
    weight = (
        "is what the rule makes of $w$ over the steps beside sample $m$"
        if summed.b is None
        else r"is $b_m\,\Delta t\,w_{n-m}$"
    )
    title = heading(f"Naive: {_count(count)}, y = {total}")
    return f"{title}{markup.table(header, rows)}<p>{markup.prose(f'The weight $c_m$ {weight}.')}</p>"


def _recursive(scenario: Scenario, dt: float, result: Comparison, n: int) -> str:
    setting = scenario.setting
    recursion = recursion_in_force(setting.system, dt, setting.rule)
    worked, lines = step.worked_lines(recursion, result.x, n), recursion.stage_of(n).lines
    kept, note = legible(scenario, lines, recursion)
    title = heading(f"Recursive: {_count(multiplications(lines))}, y = {number(worked[-1].total, DIGITS)}")
    typeset = "".join(line_in_numbers(recursion, worked[k], n, DIGITS) for k in kept)
    return f'{title}<div class="cl-scroll" tabindex="0">{typeset}</div>{note}'


def _count(products: int) -> str:
    return f"{products:,} multiplication{'s' * (products != 1)}"


def integrand_chart(setting: Setting, dt: float, result: Comparison, n: int) -> Chart:
    if not n:
        return Chart(TITLE, "", "", (), "At n = 0 no time has passed, so the integral is zero.")
    window = float(result.t[0]), float(result.t[n])
    found = step.integrand(setting, dt, result, n, window)
    gap = (
        0.0
        if found.true is None
        else np.abs(found.ruled - found.true).max() / (np.abs(found.ruled).max() or 1)
    )
    magnified = 10.0 ** math.floor(-math.log10(gap) - 0.2) if NO_GAP < gap < FAINT_GAP / 2 else 0.0
    look = partial(_integrand_curves, setting, magnified)

    def closer(place: int, window: Limits) -> Curve:
        return look(step.integrand(setting, dt, result, n, window))[place]

    curves = tuple(replace(curve, closer=partial(closer, place)) for place, curve in enumerate(look(found)))
    summary = f"The output y = {number(result.recursive[n], DIGITS)} is {meaning_of_output(setting)}."
    return Chart(TITLE, "past time τ (s)", "x·w", curves, summary, xlim=window)


def _integrand_curves(setting: Setting, magnified: float, found: step.Integrand) -> list[Curve]:
    """Always the same curves in the same order, though some may be empty."""
    tau, ruled = found.tau, found.ruled
    known = slice(0 if found.true is None else None)
    true = ruled if found.true is None else found.true
    uprights = np.column_stack(
        [np.zeros(len(found.edges)), ruled[found.edges], np.full(len(found.edges), np.nan)]
    )
    faint = known if magnified else slice(0)
    pieces = "hold's pieces" if RULES[setting.rule].is_hold else "rule's pieces"
    return [
        Curve(pieces, tau, ruled, "blue", "area"),
        Curve("", np.repeat(tau[found.edges], 3), uprights.ravel(), "blue", "thin"),
        Curve("gap", tau[known], ruled[known], "orange", "solid area", floor=true[known]),
        Curve("true", tau[known], true[known], "ink", "thin"),
        Curve(f"gap × {number(magnified)}", tau[faint], magnified * (ruled - true)[faint], "orange", "thin"),
        Curve("samples", found.sample_times, found.sample_values, "blue", "dots"),
    ]
