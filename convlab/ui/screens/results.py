"""The explorer's right-hand side: the input and the output with the cursor between them, and the tabs."""

from functools import lru_cache, partial

from convlab.core.support.checks import ResultOverflow
from convlab.explorer import advice, edits
from convlab.explorer.comparison import Comparison, compare
from convlab.explorer.scenario import VIEWS, Scenario
from convlab.explorer.work import tabulated_samples
from convlab.ui import markup
from convlab.ui.chart import Chart
from convlab.ui.screens import readout
from convlab.ui.screens.binding import Binding
from convlab.ui.screens.charts import OUTPUT, response_to_input_chart
from convlab.ui.screens.compare_view import CompareView
from convlab.ui.screens.frequency_view import FrequencyView
from convlab.ui.screens.idea_view import IdeaView
from convlab.ui.screens.input_chart import INPUT, held_at, input_chart
from convlab.ui.screens.recursion_view import RecursionView
from convlab.ui.screens.step_view import StepView
from convlab.ui.screens.view import View
from convlab.ui.widgets.base import box, html, sentence, show
from convlab.ui.widgets.chart_view import ChartView
from convlab.ui.widgets.cursor import Cursor, as_bytes
from convlab.ui.widgets.live_html import LiveHtml
from convlab.ui.widgets.tabs import Tabbed

_VIEWS = {
    "idea": IdeaView,
    "compare": CompareView,
    "step": StepView,
    "recursion": RecursionView,
    "frequency": FrequencyView,
}


class Results:
    def __init__(self, binding: Binding) -> None:
        # Moving the cursor, or turning to another tab, leaves the curves as they are.
        self._compare = lru_cache(maxsize=1)(compare)
        self.cursor = Cursor()
        self.input, self.output = (ChartView(900, 120, cursor=self.cursor.name) for _ in range(2))
        self.figures, self.remarks = LiveHtml("cl-headlines"), html("", "cl-remarks")
        self.refit = binding.button(
            "Fit the time scale", edits.fit_time_scale, "Choose a duration and a Δt that suit this system"
        )
        makers = {name: partial(view, self.cursor.name) for name, view in _VIEWS.items()}
        self.views: Tabbed[View] = Tabbed("Results", VIEWS, makers)
        advice_row = box("cl-row cl-advice", self.remarks, self.refit)
        signals = box("cl-panel cl-signals", self.input, self.cursor, self.output, self.figures, advice_row)
        self.widget = box("cl-results", signals, self.views.widget.add_class("cl-panel"))

    def show(self, scenario: Scenario) -> None:
        setting, view = scenario.setting, self.views.open(scenario.view)
        try:
            result = self._compare(setting)
            self._show_cursor(scenario, result)
            self.input.draw(input_chart(setting, result))
            self.output.draw(response_to_input_chart(scenario, result))
            self.figures.value = readout.figures(scenario, result)
            self.remarks.value = readout.remarks(scenario, result)
            show(self.refit, advice.needs_other_times(setting, result))
        except ValueError as error:
            self._show_failure(error, view)
            show(self.refit, isinstance(error, ResultOverflow) and advice.has_other_times(setting))
        else:
            _show_view(view, scenario, result)

    def follow_cursor(self, scenario: Scenario) -> None:
        """Sends what the browser cannot work out: a tab's text, or a row that a long signal's tables lack."""
        if not self.cursor.samples:
            return
        result, view = self._compare(scenario.setting), self.views.panels[scenario.view]
        self._show_cursor(scenario, result)
        if view.follows_cursor:
            _show_view(view, scenario, result)

    def charts_for_download(self, scenario: Scenario) -> list[Chart]:
        views = [self.input, self.output, *self.views.panels[scenario.view].charts]
        charts = [chart for view in views if (chart := view.shown)]
        return [held_at(charts[0], scenario.n), *charts[1:]]

    def _show_cursor(self, scenario: Scenario, result: Comparison) -> None:
        numbers = tabulated_samples(scenario)
        columns = {"n": numbers, "t": result.t[numbers], "y": result.recursive[numbers]}
        with self.cursor.hold_sync():
            self.cursor.samples = {name: as_bytes(column) for name, column in columns.items()} | {
                "meaning": readout.meaning_of_output(scenario.setting)
            }
            self.cursor.n = scenario.n

    def _show_failure(self, error: ValueError, view: View) -> None:
        reason = "The numbers overflow." if isinstance(error, ResultOverflow) else "There is no result."
        self.cursor.samples = {}
        self.input.draw(Chart(INPUT, "", "", (), reason))
        self.output.draw(Chart(OUTPUT, "", "", (), reason))
        view.blank(reason)
        self.figures.value, self.remarks.value = "", markup.notice(sentence(error), "error")


def _show_view(view: View, scenario: Scenario, result: Comparison) -> None:
    try:
        view.show(scenario, result)
    except ValueError as error:  # One tab's numbers can overflow where the output does not.
        view.blank(sentence(error))
