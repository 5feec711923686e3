"""A function of t ≥ 0 that follows one formula after another, while it is being read from text."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from convlab.core.expressions.constants import total
from convlab.core.model.precise import Precise
from convlab.core.pieces import formula
from convlab.core.pieces.formula import Formula


class Stretch(NamedTuple):
    """A formula in t, which holds from `start` until the next stretch starts."""

    start: Precise
    formula: Formula


class Piecewise:
    """Stretches in order from t = 0, and impulses as pairs (time, area)."""

    def __init__(
        self, stretches: Iterable[Stretch], impulses: Iterable[tuple[Precise, Precise]] = ()
    ) -> None:
        # If stretches start at the same time in double precision, all but the last have no length.
        lasting = {float(stretch.start): stretch for stretch in stretches}.values()
        self.stretches = [next(alike) for _, alike in groupby(lasting, key=lambda stretch: stretch.formula)]
        self.impulses = list(impulses)
        self._starts = [float(stretch.start) for stretch in self.stretches]

    def spans(self) -> Iterator[tuple[Precise, Precise, Formula]]:
        """(start, end, formula) for each stretch."""
        ends = [*(stretch.start for stretch in self.stretches[1:]), math.inf]
        return ((start, end, f) for (start, f), end in zip(self.stretches, ends, strict=True))

    def formula_at(self, time: Precise) -> Formula:
        return self.stretches[bisect_right(self._starts, float(time)) - 1].formula

    def value_at(self, time: Precise) -> Precise:
        return total(m.weight for m in formula.advanced(self.formula_at(time), time) if not m.power)


def aligned(functions: list[Piecewise]) -> Iterator[tuple[Precise, list[Formula]]]:
    """Each time at which any of the functions switches, with the formulas that all follow from there."""
    starts = {float(start): start for function in functions for start, _ in function.stretches}
    for _, start in sorted(starts.items()):
        yield start, [function.formula_at(start) for function in functions]
