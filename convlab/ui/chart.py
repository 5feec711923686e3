"""What a figure shows, as data. The live view, the downloads and the handouts all draw from this."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

TIME = "time t (s)"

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


# Curves differ in shape as well as colour: a line inside a band under rings stays three curves.
PENS = {
    "line": Pen(1.6),
    "thin": Pen(0.9),
    "dashed": Pen(1.4, dashes=(4, 2)),
    "dotted": Pen(1.8, dashes=(1, 1.4)),
    "band": Pen(6, opacity=0.33),
    "dots": Pen(marker="o", marker_size=4),
    "rings": Pen(marker="o", marker_size=7, hollow=True),
    "crosses": Pen(marker="x", marker_size=8),
    "joined": Pen(1.6, marker="o", marker_size=4),
    "stems": Pen(1.4, marker="o", marker_size=4),
    "area": Pen(1.0, opacity=0.3),
    "arrow": Pen(2.0),
}


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve with an empty label stays out of the legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = "blue"
    pen: str = "line"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Curve)
            and (self.label, self.colour, self.pen) == (other.label, other.colour, other.pen)
            and np.array_equal(self.x, other.x)
            and np.array_equal(self.y, other.y)
        )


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
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    # One unit is as long on both axes, so that a rotation looks like one.
    square: bool = False
