"""Charts drawn by matplotlib: quickly onto a cached background for the screen, or whole for a file."""

import io
import math
import textwrap
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from convlab.core.thinning import peak_indices
from convlab.ui.chart import COLOURS, PENS, Chart, Curve
from convlab.ui.limits import LARGEST, Limits, extent, heights_between, steady_limits

# JupyterLab runs widget callbacks on a thread of their own, and matplotlib is not thread-safe.
_LOCK = threading.Lock()
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# At this resolution a point is a CSS pixel.
_DPI = 72
_FONT_SIZE = 11
# Pixels around the axes: left and right together, and top and bottom together.
_SIDE_MARGINS, _END_MARGINS = 70, 44


@dataclass(frozen=True)
class Viewport:
    width: int = 420
    height: int = 250
    density: float = 1.0
    dark: bool = False


class Canvas:
    """One Agg figure. Axes and ticks are drawn when they change; otherwise only the curves are."""

    def __init__(self) -> None:
        self._figure = Figure()
        self._agg: Any = FigureCanvasAgg(self._figure)
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._frame: tuple[Chart, Viewport] | None = None
        self._background: Any = None

    def png(self, chart: Chart, viewport: Viewport) -> bytes:
        before = self._frame[0] if self._frame else None
        aspect = (viewport.width - _SIDE_MARGINS) / (viewport.height - _END_MARGINS)
        frame = _frame_of(chart, before, aspect)
        with _LOCK:
            if (frame, viewport) == self._frame:
                self._agg.restore_region(self._background)
            else:
                self._draw_background(frame, viewport)
            for curve in chart.curves:
                for artist in _artists(curve, self._axes, viewport):
                    self._axes.draw_artist(artist)
            picture = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        file = io.BytesIO()
        picture.save(file, "png", compress_level=1)
        return file.getvalue()

    def _draw_background(self, frame: Chart, viewport: Viewport) -> None:
        width, height = viewport.width, viewport.height
        self._figure.set_dpi(_DPI * viewport.density)
        self._figure.set_size_inches(width / _DPI, height / _DPI)
        self._figure.set_facecolor("#111111" if viewport.dark else "white")
        self._axes.set_position(
            (56 / width, 36 / height, 1 - _SIDE_MARGINS / width, 1 - _END_MARGINS / height)
        )
        _dress(self._axes, frame, viewport)
        # Fixed places spare matplotlib measuring every tick label, and keep the labels from shifting.
        self._axes.yaxis.set_label_coords(-42 / (width - _SIDE_MARGINS), 0.5)
        self._axes.xaxis.set_label_coords(0.5, -21 / (height - _END_MARGINS))
        self._axes.set_title("", y=1)
        self._agg.draw()
        self._background = self._agg.copy_from_bbox(self._figure.bbox)
        self._frame = frame, viewport


def export_charts(charts: Sequence[Chart], format: str) -> bytes:
    """The charts side by side, two to a row, with titles and legends, as a PNG, SVG or PDF file."""
    columns = min(2, len(charts))
    rows = math.ceil(len(charts) / columns)
    viewport = Viewport(440 if columns > 1 else 720, 330, 2.0)
    file = io.BytesIO()
    with _LOCK:
        figure = Figure(
            (columns * viewport.width / _DPI, rows * viewport.height / _DPI), layout="constrained"
        )
        for place, chart in enumerate(charts, 1):
            axes = figure.add_subplot(rows, columns, place)
            _dress(axes, _frame_of(chart, None, 1.6), viewport)
            axes.set_title(chart.title, loc="left", fontsize=_FONT_SIZE + 1, parse_math=False)
            if chart.square:
                axes.set_aspect("equal")
            named = {}
            for curve in chart.curves:
                for artist in _artists(curve, axes, replace(viewport, width=2 * viewport.width)):
                    axes.add_artist(artist)
                    named[curve.label] = artist
            named.pop("", None)
            if named:
                legend = axes.legend(
                    named.values(),
                    named,
                    loc="upper center",
                    bbox_to_anchor=(0.5, -0.2),
                    ncols=2,
                    frameon=False,
                )
                for text in legend.get_texts():
                    text.set_parse_math(False)
        figure.savefig(file, format=format, dpi=_DPI * viewport.density)
    return file.getvalue()


def _frame_of(chart: Chart, before: Chart | None, aspect: float) -> Chart:
    """The chart without its curves and with its limits settled: all that the background shows."""
    if before and (before.xlabel, before.ylabel, before.xlog, before.ylog) != (
        chart.xlabel,
        chart.ylabel,
        chart.xlog,
        chart.ylog,
    ):
        before = None
    xs = [curve.x for curve in chart.curves]
    xlim = chart.xlim or steady_limits(extent(xs, chart.xlog), before.xlim if before else None, chart.xlog)
    ylim = chart.ylim or steady_limits(_y_extent(chart), before.ylim if before else None, chart.ylog)
    if chart.square:
        half = max((xlim[1] - xlim[0]) / aspect, ylim[1] - ylim[0]) / 2
        xlim = (sum(xlim) / 2 - half * aspect, sum(xlim) / 2 + half * aspect)
        ylim = (sum(ylim) / 2 - half, sum(ylim) / 2 + half)
    return replace(
        chart, title="", curves=(), summary="" if chart.curves else chart.summary, xlim=xlim, ylim=ylim
    )


def _y_extent(chart: Chart) -> Limits:
    ys = [heights_between(curve.x, curve.y, chart.xlim) for curve in chart.curves]
    ys += [[0.0] for curve in chart.curves if curve.pen in ("stems", "area")]
    return extent(ys, chart.ylog)


def _dress(axes: Axes, frame: Chart, viewport: Viewport) -> None:
    ink, rule = COLOURS["ink"][viewport.dark], "#3A3A3A" if viewport.dark else "#E4E4E4"
    assert frame.xlim
    assert frame.ylim
    for text in list(axes.texts):
        text.remove()
    if frame.summary:
        message = textwrap.fill(frame.summary, max(12, (viewport.width - 80) // 7))
        style: dict[str, Any] = {"ha": "center", "va": "center", "color": ink, "parse_math": False}
        axes.text(0.5, 0.5, message, transform=axes.transAxes, fontsize=_FONT_SIZE, **style)
    for axis, set_scale, set_limits, label, limits, log, ticks in (
        (
            axes.xaxis,
            axes.set_xscale,
            axes.set_xlim,
            frame.xlabel,
            frame.xlim,
            frame.xlog,
            viewport.width // 70,
        ),
        (
            axes.yaxis,
            axes.set_yscale,
            axes.set_ylim,
            frame.ylabel,
            frame.ylim,
            frame.ylog,
            viewport.height // 45,
        ),
    ):
        if (axis.get_scale() == "log") != log:
            set_limits(1, 10)
            set_scale("log" if log else "linear")
        set_limits(limits)
        labels, suffix = ({}, "") if frame.summary else _ticks(limits, log, max(ticks, 3))
        axis.set_major_locator(FixedLocator(list(labels)))
        axis.set_major_formatter(FuncFormatter(lambda value, _, labels=labels: labels[value]))
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(label + suffix, color=ink, fontsize=_FONT_SIZE, parse_math=False)
    axes.set_facecolor("none")
    axes.set_axisbelow(True)
    axes.grid(color=rule, linewidth=0.8)
    axes.tick_params(colors=ink, labelsize=_FONT_SIZE - 1, length=0, pad=5)
    for spine in axes.spines.values():
        spine.set_color(COLOURS["grey"][viewport.dark])


def _power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def _ticks(limits: Limits, log: bool, count: int) -> tuple[dict[float, str], str]:
    """Tick labels in plain text, which is far quicker than mathtext, and a factor for the axis label."""
    low, high = limits
    if log:
        first, last = math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9)
        stride = max(1, math.ceil((last - first) / (count + 1)))
        return {10.0**k: _power_of_ten(k) for k in range(first, last + 1) if k % stride == 0}, ""
    size = math.log10(max(abs(low), abs(high)))
    exponent = 0 if -1.5 <= size < 4 else 3 * math.floor(size / 3)
    unit = 10.0**exponent
    values = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low / unit, high / unit)
    labels = {
        v * unit: f"{round(v, 12) + 0.0:.10g}".replace("-", "−") for v in values if low <= v * unit <= high
    }
    return labels, f"  ×{_power_of_ten(exponent)}" if exponent else ""


def _artists(curve: Curve, axes: Axes, viewport: Viewport) -> list[Artist]:
    pen, colour = PENS[curve.pen], COLOURS[curve.colour][viewport.dark]
    x, y = np.atleast_1d(np.asarray(curve.x, float), np.asarray(curve.y, float))
    if len(x) > 2 * viewport.width and (x[1:] >= x[:-1]).all():
        first, last = np.searchsorted(x, axes.get_xlim())
        shown = slice(max(first - 1, 0), last + 1)
        x, y = x[shown], y[shown]
        kept = peak_indices(y, viewport.width, x)
        x, y = x[kept], y[kept]
    y = np.clip(y, -LARGEST, LARGEST)
    if axes.get_yscale() == "log":
        y = np.maximum(y, axes.get_ylim()[0] / 2)
    marks: dict[str, Any] = {
        "marker": pen.marker or None,
        "markersize": pen.marker_size,
        "markerfacecolor": "none" if pen.hollow else colour,
        "markeredgewidth": 1.2,
    }
    artists: list[Artist]
    if curve.pen == "area":
        outline = np.column_stack([np.r_[x[:1], x, x[-1:]], np.r_[0, y, 0]])
        artists = [Polygon(outline, facecolor=colour, alpha=pen.opacity, linewidth=0)]
    elif curve.pen == "arrow":
        shape: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 13, "shrinkA": 0, "shrinkB": 0}
        artists = [FancyArrowPatch((x[0], y[0]), (x[1], y[1]), color=colour, linewidth=pen.width, **shape)]
    elif curve.pen == "stems":
        stalks = np.column_stack([np.zeros_like(y), y, np.full_like(y, np.nan)]).ravel()
        artists = [
            Line2D(np.repeat(x, 3), stalks, color=colour, linewidth=pen.width),
            Line2D(x, y, color=colour, linestyle="none", **marks),
        ]
    else:
        dashes: Any = (0, pen.dashes) if pen.dashes else "-" if pen.width else "none"
        artists = [
            Line2D(x, y, color=colour, linewidth=pen.width, linestyle=dashes, alpha=pen.opacity, **marks)
        ]
    for artist in artists:
        artist.set_figure(axes.figure)
        artist.set_transform(axes.transData)
        artist.set_clip_box(axes.bbox)
    return artists
