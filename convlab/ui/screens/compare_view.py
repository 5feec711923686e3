"""The Accuracy tab: the impulse response, the error, and how the error falls with the step."""

from convlab.core.methods.rules import RULES
from convlab.core.support.formatting import number
from convlab.explorer.advice import too_coarse
from convlab.explorer.comparison import Comparison
from convlab.explorer.scenario import Scenario, Setting
from convlab.explorer.slopes import Convergence, convergence, slope_near
from convlab.ui.chart import Chart, Curve
from convlab.ui.screens.charts import ERROR, RESPONSE, error_chart, response_chart, style_of
from convlab.ui.screens.readout import accuracy_notes
from convlab.ui.screens.view import View
from convlab.ui.widgets.live_html import LiveHtml

CONVERGENCE = "Error against Δt"
NO_EXACT = "This input has no closed form, so there is no exact output to compare with."


class CompareView(View):
    titles, with_cursor = (RESPONSE, ERROR, CONVERGENCE), (RESPONSE, ERROR)

    def __init__(self, cursor: str) -> None:
        super().__init__(cursor)
        self.notes = LiveHtml()
        self.widget.children += (self.notes,)

    def show(self, scenario: Scenario, result: Comparison) -> None:
        self.draw(*compare_charts(scenario, result))
        self.notes.value = accuracy_notes(scenario.setting, result)


def compare_charts(scenario: Scenario, result: Comparison) -> list[Chart]:
    setting, pinned = scenario.setting, scenario.pinned
    return [
        response_chart(setting, pinned),
        error_chart(setting, result, pinned),
        convergence_chart(setting, result),
    ]


def convergence_chart(setting: Setting, result: Comparison) -> Chart:
    if not setting.closed_form:
        return Chart(CONVERGENCE, "", "", (), NO_EXACT)
    found = convergence(setting)
    curves = [
        Curve(rule, ladder.steps, ladder.errors, colour, "joined" if rule == setting.rule else pen)
        for rule, ladder in found.ladders.items()
        if rule not in found.exact_rules
        for colour, pen in [style_of(rule)]
    ]
    own, slope = found.ladders[setting.rule], slope_text(setting, result, found)
    if RULES[setting.rule].chains == 2:
        curves.append(Curve("even n", own.steps, own.even, style_of(setting.rule)[0], "crosses"))
    now = own.steps == setting.dt
    curves.append(Curve("now", own.steps[now], own.errors[now], "ink", "rings"))
    coarsest, finest = (f"{number(own.errors[n], 2)} at Δt = {number(own.steps[n], 2)} s" for n in (0, -1))
    over = f" up to t = {number(found.horizon, 3)} s" if found.horizon else ""
    summary = f"The {setting.rule} rule's largest error{over} goes from {coarsest} to {finest}."
    title = f"{CONVERGENCE}: {slope}"
    return Chart(
        title, f"step Δt (s){over and ', errors' + over}", "largest error", tuple(curves), summary, True, True
    )


def slope_text(setting: Setting, result: Comparison, found: Convergence) -> str:
    if too_coarse(setting, result):
        return "no slope, Δt is too coarse"
    if found.misses_events:
        return "no slope, x switches later"
    ladder = found.ladders[setting.rule]
    # Under a rule with panels two steps wide, the even and the odd samples converge at their own rates.
    chains = (
        {"even": ladder.even, "odd": ladder.odd} if RULES[setting.rule].chains == 2 else {"": ladder.errors}
    )
    slopes = {
        name: slope_near(setting.dt, ladder.steps, errors, found.rounding) for name, errors in chains.items()
    }
    # Rounded first, so that a level line has the slope 0.00 and not −0.00.
    measured = [
        f"{round(s, 2) + 0.0:.2f} {name}".strip() for name, s in slopes.items() if isinstance(s, float)
    ]
    return (
        f"slope {', '.join(measured)}".replace("-", "−") if measured else f"no slope, {slopes.popitem()[1]}"
    )
