"""A live chart: the kernel draws the picture at the size, density and theme that the browser reports."""

from dataclasses import asdict
from typing import Any

import anywidget
import traitlets

from convlab.ui.chart import COLOURS, PENS, Chart
from convlab.ui.drawing import Canvas, Viewport
from convlab.ui.widgets.base import asset, on_change


class ChartView(anywidget.AnyWidget):
    _esm = asset("chart_view.js")

    # The picture and its words travel in one message, so they never disagree.
    frame = traitlets.Dict().tag(sync=True)
    viewport = traitlets.Dict().tag(sync=True)

    def __init__(self, width: int = 420, height: int = 250) -> None:
        """The size is a guess that serves until the browser reports the real one."""
        super().__init__()
        self.chart: Chart | None = None
        self._canvas = Canvas()
        self._viewport = Viewport(width, height)
        on_change(self, self._resize, "viewport")

    def draw(self, chart: Chart) -> None:
        if chart != self.chart:
            self.chart = chart
            self._paint()

    def _resize(self, seen: dict[str, Any]) -> None:
        viewport = Viewport(
            min(max(int(seen["width"]), 160), 2000),
            min(max(int(seen["height"]), 120), 1000),
            min(max(float(seen["density"]), 1.0), 3.0),
            bool(seen["dark"]),
        )
        if viewport != self._viewport:
            self._viewport = viewport
            self._paint()

    def _paint(self) -> None:
        if self.chart:
            dark = self._viewport.dark
            self.frame = {
                "png": self._canvas.png(self.chart, self._viewport),
                "title": self.chart.title,
                "summary": self.chart.summary,
                "legend": [
                    {"label": c.label, "colour": COLOURS[c.colour][dark], "pen": c.pen, **asdict(PENS[c.pen])}
                    for c in self.chart.curves
                    if c.label
                ],
            }
