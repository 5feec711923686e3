"""What the explorer's tabs of results have in common."""

from convlab.explorer.comparison import Comparison
from convlab.explorer.scenario import Scenario
from convlab.ui.chart import Chart
from convlab.ui.widgets.base import box
from convlab.ui.widgets.chart_view import ChartView


class View:
    """Charts side by side. A view with more to show puts that into `widget`."""

    titles: tuple[str, ...] = ()
    # The charts that show the cursor's line.
    with_cursor: tuple[str, ...] = ()
    # Whether the kernel must show the view anew when the cursor moves.
    follows_cursor = False

    def __init__(self, cursor: str) -> None:
        """`cursor` is the name of the cursor in the browser."""
        self.charts = [
            ChartView(240, 150, cursor=cursor if title in self.with_cursor else "") for title in self.titles
        ]
        self.widget = box("cl-view", *self.charts)

    def show(self, scenario: Scenario, result: Comparison) -> None:
        raise NotImplementedError

    def draw(self, *charts: Chart) -> None:
        for view, chart in zip(self.charts, charts, strict=True):
            view.draw(chart)

    def blank(self, reason: str) -> None:
        """For a setting that this view has nothing to show of."""
        self.draw(*(Chart(title, "", "", (), reason) for title in self.titles))
