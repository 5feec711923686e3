"""A chart fitted to a size: its limits, its ticks, and no more points than there are pixels for.

The browser and matplotlib both draw from this, so a download shows what the screen does.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.core.support.thinning import peak_indices
from convlab.ui.chart import PENS, Chart, Curve, Limits
from convlab.ui.limits import LARGEST, extent, heights_between, steady_limits
from convlab.ui.ticks import Ticks, ticks

# The least room for a tick's label, in pixels, along x and along y.
_X_TICK_ROOM, _Y_TICK_ROOM = 60, 26
_FEWEST_TICKS = 4


class Size(NamedTuple):
    """Of the area inside the axes, in pixels."""

    width: int = 350
    height: int = 200


class Axis(NamedTuple):
    label: str
    limits: Limits
    log: bool
    ticks: Ticks


@dataclass(frozen=True, eq=False)
class Trace:
    """The points of a curve that are drawn. Each is one of the curve's own."""

    curve: Curve
    x: Floats
    y: Floats
    floor: Floats | None
    # Whether x never falls, so that a place on the x axis names one point.
    ordered: bool
    # Whether points were left out, so that the line between two says nothing of the values there.
    thinned: bool = False


@dataclass(frozen=True, eq=False)
class Frame:
    x: Axis
    y: Axis
    traces: list[Trace]


def frame_of(chart: Chart, size: Size, before: Frame | None = None) -> Frame:
    """The limits stay those of the frame `before` for as long as they fit."""
    whole = [_whole(curve) for curve in chart.curves]
    kinds = (chart.xlabel, chart.xlog, chart.ylabel, chart.ylog)
    if before and (before.x.label, before.x.log, before.y.label, before.y.log) != kinds:
        before = None
    old_x, old_y = (before.x.limits, before.y.limits) if before else (None, None)
    xlim = chart.xlim or steady_limits(extent((trace.x for trace in whole), chart.xlog), old_x, chart.xlog)
    traces = _thinned([_cropped(trace, xlim) for trace in whole], size.width, chart.xlog)
    ylim = chart.ylim or steady_limits(_y_extent(chart, traces), old_y, chart.ylog)
    if chart.square:
        aspect = size.width / size.height
        half = max((xlim[1] - xlim[0]) / aspect, ylim[1] - ylim[0]) / 2
        xlim = (sum(xlim) / 2 - half * aspect, sum(xlim) / 2 + half * aspect)
        ylim = (sum(ylim) / 2 - half, sum(ylim) / 2 + half)

    def axis(label: str, limits: Limits, log: bool, count: int) -> Axis:
        limits = float(limits[0]), float(limits[1])
        return Axis(
            label, limits, log, ticks(limits, log, max(count, _FEWEST_TICKS)) if traces else Ticks({})
        )

    return Frame(
        axis(chart.xlabel, xlim, chart.xlog, size.width // _X_TICK_ROOM),
        axis(chart.ylabel, ylim, chart.ylog, size.height // _Y_TICK_ROOM),
        whole if chart.square else traces,
    )


def _whole(curve: Curve) -> Trace:
    x, y = np.atleast_1d(np.asarray(curve.x, float), np.asarray(curve.y, float))
    floor = None if curve.floor is None else np.asarray(curve.floor, float)
    return Trace(curve, x, y, floor, ordered=bool((x[1:] >= x[:-1]).all()))


def _picked(trace: Trace, kept: slice | np.ndarray) -> Trace:
    floor = None if trace.floor is None else trace.floor[kept]
    return replace(trace, x=trace.x[kept], y=trace.y[kept], floor=floor)


def _cropped(trace: Trace, xlim: Limits) -> Trace:
    """With one point beyond each end, for the line to leave by."""
    x = trace.x
    if not trace.ordered or not len(x) or (xlim[0] <= x[0] and x[-1] <= xlim[1]):
        return trace
    return _picked(trace, slice(max(x.searchsorted(xlim[0]) - 1, 0), x.searchsorted(xlim[1], "right") + 1))


def _thinned(traces: list[Trace], width: int, log: bool) -> list[Trace]:
    """Curves on the same x keep the same points, so that they can be read together."""
    result = list(traces)
    waiting = [n for n, trace in enumerate(traces) if trace.ordered and len(trace.x) > 2 * width + 2]
    while waiting:
        x = traces[waiting[0]].x
        alike = [n for n in waiting if np.array_equal(traces[n].x, x)]
        along = np.log(np.maximum(x, 1 / LARGEST)) if log else x
        kept = np.unique(np.concatenate([peak_indices(traces[n].y, width, along) for n in alike]))
        for n in alike:
            result[n] = replace(_picked(traces[n], kept), thinned=len(kept) < len(x))
            waiting.remove(n)
    return result


def _y_extent(chart: Chart, traces: list[Trace]) -> Limits:
    heights = [heights_between(trace.x, trace.y, chart.xlim) for trace in traces]
    grounded = [trace for trace in traces if PENS[trace.curve.pen].shape in ("stems", "area")]
    return extent([*heights, *([0.0] for trace in grounded if trace.floor is None)], chart.ylog)
