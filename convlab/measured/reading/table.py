"""What every format is read into, and the options that steer the reading."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from convlab.measured.reading.errors import pick

RowNumbers = NDArray[np.int64]

# Two steps within this share of each other are the same step, written with more or fewer digits.
SAME_STEP = 0.01


@dataclass(frozen=True)
class Options:
    column: str | int | None = None
    dt: float | None = None
    time_column: str | int | Literal[False] | None = None
    time_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    gaps: str | None = None
    rows: tuple[int, int | None] | None = None
    day_first: bool | None = None
    wrapped: bool | None = None

    @property
    def span(self) -> slice:
        """The chosen rows, counted from 0."""
        first, last = self.rows or (1, None)
        return slice(first - 1, last)


@dataclass(eq=False)
class Column:
    """Numbers, with NaN where there is none. A column of dates or clock times has `stamps` instead."""

    position: int
    values: NDArray[Any]
    heading: str = ""
    name: str = ""
    unit: str = ""
    stamps: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.name or f"column {self.position + 1}"


@dataclass(frozen=True)
class StatedTime:
    """A time in seconds that the header states; NaN if its number can be read in two ways."""

    seconds: float
    text: str


@dataclass
class Settings:
    steps: list[StatedTime] = field(default_factory=list)
    start: StatedTime | None = None
    time_unit: str = ""
    unread: list[str] = field(default_factory=list)  # What may be a step, a rate or a calibration.


@dataclass
class Table:
    columns: list[Column]
    rows: RowNumbers
    cell: Callable[[int, int], str] | None = None  # The text at a row and a position.
    settings: Settings = field(default_factory=Settings)
    samples_before: int = 0  # Cut off the start by the `rows` option.
    may_hold_time: bool = True

    def stated_step(self, options: Options) -> float:
        """The step that the caller gives, or else the header's, or else 0."""
        return options.dt or next((step.seconds for step in self.settings.steps), 0.0)

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if not column.stamps]


def pick_column(option: str, key: str | int, columns: Sequence[Column]) -> Column:
    return columns[pick(option, key, [(column.label, column.heading) for column in columns])]
