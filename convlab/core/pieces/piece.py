"""A term that switches on and off."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from convlab.core.model.term import Term, sample_term
from convlab.core.support.arrays import Floats

MAX_PIECES = 10_000
MAX_PERIODS = 1e9
# n·Δt can land this far short, relatively, of a jump that it is meant to hit.
TIME_ROUNDING = 8 * float(np.finfo(float).eps)


def just_after(t: Floats) -> Floats:
    return t + TIME_ROUNDING * np.abs(t)


def require_few_pieces(count: float, what: str = "a signal") -> None:
    if count > MAX_PIECES:
        raise ValueError(f"{what} may have {MAX_PIECES:,} pieces, got {count:,.0f}")


@dataclass(frozen=True)
class Piece:
    """term(time since it switched on), for `length` seconds from `start`, and again every `period`."""

    term: Term
    start: float = 0.0
    length: float = math.inf
    period: float = math.inf

    @property
    def end(self) -> float:
        """When it switches off for good."""
        return self.start + self.length if math.isinf(self.period) else math.inf

    def delayed(self, delay: float) -> Piece:
        return replace(self, start=self.start + delay)

    def scaled(self, factor: float) -> Piece:
        return replace(self, term=replace(self.term, amplitude=factor * self.term.amplitude))

    def locate(self, t: Floats) -> tuple[Floats, Floats]:
        """The periods completed by each time, and the time since the last start (negative before)."""
        elapsed = t - self.start
        if math.isinf(self.period):
            return np.zeros(t.shape), elapsed
        periods = np.maximum(np.floor(elapsed / self.period), 0.0)
        if periods.max(initial=0) > MAX_PERIODS:
            raise ValueError(
                f"t spans {periods.max():.3g} periods of the signal; the limit is {MAX_PERIODS:g}"
            )
        return periods, elapsed - periods * self.period

    def __call__(self, t: Floats) -> Floats:
        later = just_after(t)
        _, since = self.locate(later)
        on = (since >= 0) & (since < self.length)
        return np.where(on, sample_term(self.term, np.clip(since - (later - t), 0, self.length)), 0.0)
