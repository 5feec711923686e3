"""An input as a sum of pieces and impulses, and its arithmetic."""

from __future__ import annotations

import numbers
from collections import defaultdict
from collections.abc import Iterable
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.pieces.impulses import Impulse, sample_impulses
from convlab.core.pieces.piece import Piece, require_few_pieces
from convlab.core.pieces.products import Product, multiply
from convlab.core.pieces.sampled import SampledPiece, shortened
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_array, finite_number, no_overflow
from convlab.core.support.limits import MAX_POWER


class Signal:
    """An input x(t) that is zero before t = 0.

    Make one with the functions of `convlab.signals`. Signals can be added, subtracted, multiplied by each
    other and by numbers, and delayed. Calling one gives its samples. `exact` gives its output in closed
    form, unless it was typed as a formula that has none, such as sqrt(t).

    Examples
    --------
    >>> from convlab import signals
    >>> x = 2 * signals.ramp() * signals.pulse(width=3) - signals.step().delayed(1)
    >>> x([0, 1, 2, 3])
    array([ 0.,  1.,  3., -1.])
    """

    # Lets a NumPy number on the left of * defer to __rmul__.
    __array_ufunc__ = None
    _cut_warning: str | None = None

    def __init__(self, *pieces: Piece | Product | SampledPiece | Impulse) -> None:
        require_few_pieces(len(pieces))
        self._pieces = pieces

    @np.errstate(over="ignore", invalid="ignore")
    def __call__(self, t: ArrayLike) -> Floats:
        """Sample the signal. At a jump the sample takes the value after it.

        Parameters
        ----------
        t : array_like
            Times in seconds. If the signal holds impulses, they must be a row of two or more that increase.
            An impulse among them is given to the nearest samples, so that the trapezoid rule finds its area.

        Returns
        -------
        ndarray
            x(t), in the shape of `t`.

        Examples
        --------
        >>> from convlab import signals
        >>> signals.pulse(width=1)([-1, 0, 0.5, 1])
        array([0., 1., 1., 0.])
        """
        times = finite_array("t", t)
        x = sum((piece(times) for piece in _with_values(self)), np.zeros(times.shape))
        if times.size and (impulses := impulses_of(self)):
            x += sample_impulses(impulses, times)
        return no_overflow("The signal", x)[()]

    def delayed(self, delay: float) -> Signal:
        """The same signal, starting later.

        Parameters
        ----------
        delay : float
            Seconds, not negative.

        Returns
        -------
        Signal
            x(t − delay).

        Examples
        --------
        >>> from convlab import signals
        >>> signals.ramp().delayed(2)([1, 2, 3])
        array([0., 0., 1.])
        """
        delay = finite_number("delay", delay)
        if delay < 0:
            raise ValueError(f"delay must not be negative, got {delay:g}")
        return Signal(*(piece.delayed(delay) for piece in self._pieces))

    def __add__(self, other: Signal) -> Signal:
        return Signal(*self._pieces, *other._pieces) if isinstance(other, Signal) else NotImplemented

    def __radd__(self, other: int) -> Signal:
        """Makes `sum(signals)` work."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __mul__(self, factor: float | Signal) -> Signal:
        if isinstance(factor, Signal):
            return _product(self, factor)
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        scale = finite_number("factor", factor)
        return Signal(*(piece.scaled(scale) for piece in self._pieces))

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Signal:
        return self * (1 / finite_number("divisor", divisor))

    def __neg__(self) -> Signal:
        return self * -1.0

    def __sub__(self, other: Signal) -> Signal:
        return self + -other

    def __repr__(self) -> str:
        return f"<Signal of {len(self._pieces)} piece(s)>"


def _product(a: Signal, b: Signal) -> Signal:
    if shared := dict(impulses_of(a)).keys() & dict(impulses_of(b)):
        raise ValueError(f"both signals have an impulse at t = {min(shared):g}, and δ·δ has no meaning")
    sifted = []
    for impulses, other in ((impulses_of(a), b), (impulses_of(b), a)):
        values = without_impulses(other)([time for time, _ in impulses])
        sifted += [impulse.scaled(value) for impulse, value in zip(impulses, values.tolist(), strict=True)]
    products: list[Piece | Product | SampledPiece] = []
    for (left_formulas, left), (right_formulas, right) in product(_by_formulas(a), _by_formulas(b)):
        formulas = left_formulas + right_formulas
        products += [SampledPiece(piece, formulas) if formulas else piece for piece in multiply(left, right)]
        require_few_pieces(len(products))
    return Signal(*products, *sifted)


def _by_formulas(signal: Signal) -> Iterable[tuple[tuple[tuple[str, float], ...], list[Piece | Product]]]:
    """The signal's pieces, grouped by the sampled formulas that multiply them. Most have none."""
    groups = defaultdict(list)
    for piece in _with_values(signal):
        sampled = piece if isinstance(piece, SampledPiece) else SampledPiece(piece, ())
        groups[sampled.formulas].append(sampled.envelope)
    return groups.items()


def require_signal(signal: object) -> Signal:
    if not isinstance(signal, Signal):
        advice = "samples have no closed form, so pass those to recursive"
        if isinstance(signal, str):
            advice = "convlab.signals.from_text reads a formula"
        raise TypeError(f"signal must come from convlab.signals, got {type(signal).__name__}; {advice}")
    return signal


def _with_values(signal: Signal) -> list[Piece | Product | SampledPiece]:
    return [piece for piece in require_signal(signal)._pieces if not isinstance(piece, Impulse)]


def sampled_of(signal: Signal) -> list[SampledPiece]:
    """What the signal holds of typed formulas with no closed form, such as sqrt(t)."""
    return [piece for piece in _with_values(signal) if isinstance(piece, SampledPiece)]


def has_closed_form(signal: Signal) -> bool:
    """Whether `exact` can take the signal."""
    return not sampled_of(signal)


def require_closed_form(signal: Signal, what: str, way_round: str) -> None:
    if sampled := sampled_of(signal):
        text, _ = sampled[0].formulas[0]
        raise ValueError(
            f"{what}, because {shortened(text)} is not made of exponentials, sines, steps and whole powers "
            f"of t up to {MAX_POWER}; {way_round}"
        )


def parts_of(signal: Signal) -> list[Piece | Product]:
    """Everything in the signal but its impulses and its sampled formulas."""
    return [piece for piece in _with_values(signal) if not isinstance(piece, SampledPiece)]


def without_impulses(signal: Signal) -> Signal:
    """The part of the signal that has a value at every time."""
    return Signal(*_with_values(signal))


def cut_warning(signal: Signal) -> str | None:
    """For a signal that was typed with a part before t = 0, the sentences that say so."""
    return signal._cut_warning


def with_cut_warning(signal: Signal, message: str | None) -> Signal:
    marked = Signal(*signal._pieces)
    marked._cut_warning = message
    return marked


def impulses_of(signal: Signal) -> tuple[Impulse, ...]:
    """Pairs (time, area) in order of time, with impulses at the same time added up."""
    areas: dict[float, float] = defaultdict(float)
    for piece in signal._pieces:
        if isinstance(piece, Impulse):
            areas[piece.time] += piece.area
    return tuple(Impulse(time, area) for time, area in sorted(areas.items()) if area)


def pieces_of(signal: Signal, until: float) -> list[Piece]:
    """Pieces that add up to `parts_of` the signal, up to that time."""
    parts = parts_of(signal)
    products = [part for part in parts if isinstance(part, Product)]
    count = sum(max(map(len, product.repeats(until))) for product in products)
    require_few_pieces(count, "up to the last time, a product with a periodic signal")
    plain = [part for part in parts if isinstance(part, Piece)]
    return plain + [piece for product in products for piece in product.pieces(until)]
