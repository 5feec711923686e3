"""A live chart. The kernel sends the points in view; the browser draws them and reads them out."""

import math
from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import traitlets

from convlab.ui.chart import COLOURS, FREQUENCY, PENS, TIME, Chart, Limits
from convlab.ui.framing import Axis, Frame, Size, Trace, frame_of
from convlab.ui.widgets.base import on_change, script
from convlab.ui.widgets.relay import Relayed

# A narrower window, as a share of its distance from zero, would show only rounding.
NARROWEST_WINDOW = 1e-10
_SMALLEST_SIZE, _LARGEST_SIZE = Size(80, 50), Size(4000, 2000)


class ChartView(Relayed, anywidget.AnyWidget):
    _esm = script(
        "numbers.js",
        "writing.js",
        "cursor_state.js",
        "chart_paint.js",
        "chart_read.js",
        "chart_cursor.js",
        "chart_integrand.js",
        "chart_view.js",
    )

    # The points and their words travel in one message, so they never disagree.
    frame = traitlets.Dict().tag(sync=True)
    # [width, height] inside the axes, as the browser reports it.
    size: "traitlets.List[float]" = traitlets.List().tag(sync=True)
    # The stretch of x that is zoomed to; empty for all of it.
    window: "traitlets.List[float]" = traitlets.List().tag(sync=True)
    # The latest drag that selects: {"low", "high", "serial"}.
    gesture = traitlets.Dict().tag(sync=True)
    # The name of the explorer's cursor, if the chart shows it. A click on the chart then moves it.
    cursor = traitlets.Unicode().tag(sync=True)

    def __init__(
        self,
        width: int = 420,
        height: int = 250,
        on_select: Callable[[float, float], object] | None = None,
        cursor: str = "",
    ) -> None:
        """The size is a guess that serves until the browser reports the real one.

        With `on_select(low, high)`, a drag selects instead of zooming.
        """
        super().__init__(cursor=cursor)
        self.chart: Chart | None = None
        self._size = Size(width, height)
        self._frame: Frame | None = None
        self._on_select = on_select
        on_change(self, self._resize, "size")
        on_change(self, lambda _: self._paint(afresh=True), "window")
        on_change(self, self._follow, "gesture")

    @property
    def shown(self) -> Chart | None:
        """The chart as far as it is in view."""
        return self.chart and self.chart.zoomed(self._window())

    def draw(self, chart: Chart) -> None:
        if chart == self.chart and not self.window:
            self.chart = chart  # It may look the same, and yet differ from close up.
            return
        before, self.chart = self.chart, chart
        if self.window and before and (before.xlabel, before.xlim) != (chart.xlabel, chart.xlim):
            self.window = []
        else:
            self._paint()

    def _window(self) -> Limits | None:
        if len(self.window) != 2 or not self.chart or self.chart.square:
            return None
        low, high = map(float, self.window)
        if self.chart.xlim:
            low, high = max(low, self.chart.xlim[0]), min(high, self.chart.xlim[1])
        wide = math.isfinite(high - low) and high - low > NARROWEST_WINDOW * max(abs(low), abs(high))
        return (low, high) if wide and (low > 0 or not self.chart.xlog) else None

    def _resize(self, seen: list[float]) -> None:
        size = Size(*map(int, np.clip(seen, _SMALLEST_SIZE, _LARGEST_SIZE)))
        if size != self._size:
            self._size = size
            self._paint(afresh=True)

    def _follow(self, gesture: dict[str, Any]) -> None:
        if "low" in gesture and self._on_select:
            self._on_select(gesture["low"], gesture["high"])

    def _paint(self, afresh: bool = False) -> None:
        if not (chart := self.shown):
            return
        frame = frame_of(chart, self._size, None if afresh else self._frame)
        arrays = [array for trace in frame.traces for array in _arrays(trace)]
        self._frame = frame
        self.frame = {
            "title": chart.title,
            "summary": chart.summary,
            "x": _axis(frame.x),
            "y": _axis(frame.y),
            "curves": [_curve(trace) for trace in frame.traces],
            "points": np.concatenate([np.zeros(0), *arrays]).astype("<f8").tobytes(),
            "lead": chart.lead,
            "square": chart.square,
            "linked": chart.xlabel in (TIME, FREQUENCY),
            "zoomed": self._window() is not None,
            "selects": self._on_select is not None,
            "unit": chart.unit,
            "cursor": {"along": "time" if chart.xlabel == TIME else "n", "marksOutput": chart.marks_output},
            "integrand": chart.integrand.tables(frame.x.limits) if chart.integrand else None,
        }


def _arrays(trace: Trace) -> list[Any]:
    return [trace.x, trace.y] if trace.floor is None else [trace.x, trace.y, trace.floor]


def _axis(axis: Axis) -> dict[str, Any]:
    return {
        "label": axis.label,
        "factor": axis.ticks.factor,
        "limits": axis.limits,
        "log": axis.log,
        "ticks": list(axis.ticks.labels.items()),
    }


def _curve(trace: Trace) -> dict[str, Any]:
    curve = trace.curve
    return vars(PENS[curve.pen]) | {
        "label": curve.label,
        "slides": curve.slides,
        "colours": COLOURS[curve.colour],
        "count": len(trace.x),
        "floored": trace.floor is not None,
        "ordered": trace.ordered,
        "thinned": trace.thinned,
    }
