"""What a figure shows, as data. The live view, the downloads and the handouts all draw from this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

# Charts on one screen that share one of these x labels are read and zoomed together.
TIME, FREQUENCY = "time t (s)", "frequency ω (rad/s)"

Limits = tuple[float, float]

# Okabe and Ito's colour-blind-safe palette, as (on light, on dark).
COLOURS = {
    "blue": ("#0072B2", "#56B4E9"),
    "orange": ("#D55E00", "#FF8F40"),
    "green": ("#009E73", "#2BC79B"),
    "purple": ("#B85C94", "#E09BC2"),
    "yellow": ("#C98A00", "#F0E442"),
    "grey": ("#808080", "#9A9A9A"),
    "ink": ("#222222", "#E6E6E6"),
}


@dataclass(frozen=True)
class Pen:
    width: float = 0.0
    dashes: tuple[float, ...] = ()
    marker: Literal["", "o", "x"] = ""
    marker_size: float = 0.0
    hollow: bool = False
    opacity: float = 1.0
    shape: Literal["path", "area", "stems", "arrow"] = "path"


# Curves differ in shape as well as colour: a line inside a band under rings stays three curves.
PENS = {
    "line": Pen(1.6),
    "thin": Pen(0.9),
    "dashed": Pen(1.4, dashes=(4, 2)),
    "dotted": Pen(1.8, dashes=(1, 1.4)),
    "band": Pen(6, opacity=0.33),
    "wide": Pen(4, opacity=0.8),
    "dots": Pen(marker="o", marker_size=4),
    "rings": Pen(marker="o", marker_size=7, hollow=True),
    "crosses": Pen(marker="x", marker_size=8),
    "joined": Pen(1.6, marker="o", marker_size=4),
    "beads": Pen(marker="o", marker_size=2.6),
    # For values that are too many to mark, but can still be read by pointing.
    "unseen": Pen(),
    "stems": Pen(1.4, marker="o", marker_size=4, shape="stems"),
    "area": Pen(1.0, opacity=0.3, shape="area"),
    "solid area": Pen(1.0, opacity=0.75, shape="area"),
    "arrow": Pen(2.0, shape="arrow"),
}


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve with an empty label stays out of the legend, and is not read out."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = "blue"
    pen: str = "line"
    # The other edge of an area, if that is not zero.
    floor: ArrayLike | None = None
    # For a curve that has more to show from close up: makes it anew between two values of x.
    closer: "Callable[[Limits], Curve] | None" = field(default=None, repr=False)
    # These two move with the explorer's cursor, so the browser makes their points from `Chart.integrand`.
    slides: Literal["", "response", "area"] = ""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Curve)
            and (self.label, self.colour, self.pen) == (other.label, other.colour, other.pen)
            and _same(self.x, other.x)
            and _same(self.y, other.y)
            and _same(self.floor, other.floor)
        )


def _same(a: ArrayLike | None, b: ArrayLike | None) -> bool:
    return a is b or (a is not None and b is not None and np.array_equal(a, b))


class SlidingIntegrand(Protocol):
    def tables(self, window: Limits) -> dict[str, Any]:
        """What chart_integrand.js needs to draw the integrand of any sample in the window."""


@dataclass(frozen=True)
class Chart:
    title: str
    xlabel: str
    ylabel: str
    curves: tuple[Curve, ...]
    # The text alternative, with the key numbers. A chart with no curves shows it instead of them.
    summary: str = ""
    xlog: bool = False
    ylog: bool = False
    xlim: Limits | None = None
    ylim: Limits | None = None
    # One unit is as long on both axes, so that a rotation looks like one.
    square: bool = False
    # The label of the curve whose points a reading steps along. By default, the one with the most.
    lead: str = ""
    # With a unit, a live chart saves the line for the x axis's label, and writes the unit by its last number.
    unit: str | None = None
    # Whether the explorer's cursor marks the output's sample on this chart.
    marks_output: bool = False
    integrand: SlidingIntegrand | None = None

    def zoomed(self, window: Limits | None) -> "Chart":
        if window is None:
            return self
        curves = tuple(curve.closer(window) if curve.closer else curve for curve in self.curves)
        return replace(self, curves=curves, xlim=window)
