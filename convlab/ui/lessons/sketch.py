"""A sketch as a small SVG: the model answer, or empty axes to draw on.

matplotlib would slow a live page, and a key may hold thousands of these.
"""

from html import escape

import numpy as np

from convlab.course.exercises.kinds import Sketch
from convlab.ui.chart import Chart, Curve
from convlab.ui.framing import Size, frame_of

_PLOT = Size(380, 150)
_LEFT, _TOP, _RIGHT, _BELOW, _LEGEND_ROW = 64, 8, 16, 40, 17
_DASHES = ("none", "7 4", "2 3", "9 3 2 3")


def sketch_svg(sketch: Sketch) -> str:
    curves = tuple(
        Curve(label, x, y, pen="stems" if sketch.stems else "line") for label, (x, y) in sketch.curves.items()
    )
    frame = frame_of(Chart("", sketch.xlabel, sketch.ylabel, curves), _PLOT)

    def across(x: float) -> float:
        return round(float(np.interp(x, frame.x.limits, (0, _PLOT.width))), 1)

    def down(y: float) -> float:
        return round(float(np.interp(y, frame.y.limits, (_PLOT.height, 0))), 1)

    parts = []
    for x, label in frame.x.ticks.labels.items():
        parts += [_grid(f"M{across(x)} 0V{_PLOT.height}"), _text(across(x), _PLOT.height + 15, label)]
    for y, label in frame.y.ticks.labels.items():
        parts += [_grid(f"M0 {down(y)}H{_PLOT.width}"), _text(-5, down(y) + 4, label, "end")]
    labels = [label for label in sketch.curves if label]
    for index, trace in enumerate(frame.traces):
        points = [(across(x), down(y)) for x, y in zip(trace.x, trace.y, strict=True) if np.isfinite(x + y)]
        if sketch.stems:
            outline = "".join(f"M{x} {down(0)}V{y}m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0" for x, y in points)
        else:
            outline = "M" + " ".join(f"{x} {y}" for x, y in points)
        pen = f'class="cl-curve" stroke-dasharray="{_DASHES[index % len(_DASHES)]}"'
        parts.append(f'<path {pen} d="{outline}"/>')
        if label := trace.curve.label:
            y = _PLOT.height + _BELOW + _LEGEND_ROW * labels.index(label) + 6
            parts += [f'<path {pen} d="M0 {y}h30"/>', _text(36, y + 4, label, "start")]
    xlabel, ylabel = (axis.label + axis.ticks.factor for axis in (frame.x, frame.y))
    return _framed("".join(parts), xlabel, ylabel, "The model sketch", legend_rows=len(labels))


def empty_axes_svg(sketch: Sketch) -> str:
    """Squared paper without numbers, since choosing the scales is part of the question."""
    square = 19
    columns = "".join(f"M{x} 0V{_PLOT.height}" for x in range(square, _PLOT.width, square))
    rows = "".join(f"M0 {y}H{_PLOT.width}" for y in range(square, _PLOT.height, square))
    return _framed(_grid(columns + rows), sketch.xlabel, sketch.ylabel, "Empty axes")


def _framed(inside: str, xlabel: str, ylabel: str, what: str, legend_rows: int = 0) -> str:
    width, height = _LEFT + _PLOT.width + _RIGHT, _TOP + _PLOT.height + _BELOW + _LEGEND_ROW * legend_rows
    return (
        f'<svg class="cl-sketch" viewBox="{-_LEFT} {-_TOP} {width} {height}" role="img" '
        f'aria-label="{escape(f"{what}: {ylabel} against {xlabel}")}">{inside}'
        f'<rect width="{_PLOT.width}" height="{_PLOT.height}"/>'
        f"{_text(_PLOT.width / 2, _PLOT.height + 32, xlabel)}"
        f'<g transform="rotate(-90)">{_text(-_PLOT.height / 2, 14 - _LEFT, ylabel)}</g></svg>'
    )


def _grid(outline: str) -> str:
    return f'<path class="cl-grid" d="{outline}"/>'


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'
