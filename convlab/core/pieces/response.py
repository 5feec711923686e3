"""A signal taken as an impulse response: the delayed terms that add up to it."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from convlab.core.model.term import Term
from convlab.core.model.termsum import TermSum
from convlab.core.pieces.inputs import Signal, impulses_of, parts_of, pieces_of, require_closed_form
from convlab.core.pieces.piece import TIME_ROUNDING, Piece
from convlab.core.pieces.products import Product
from convlab.core.support.limits import MAX_PARTS


def delayed_terms(signal: Signal) -> Iterator[tuple[float, list[Term], float]]:
    """Each time at which the signal changes its formula, with the terms and the impulse that begin there.

    The terms are the new formula minus the old one, since the old one's terms go on for ever.
    """
    require_closed_form(
        signal, "no recursion has this impulse response", "use fit to approximate its samples"
    )
    pieces, impulses = _single_pieces(signal), impulses_of(signal)
    edges = [time for piece in pieces for time in (piece.start, piece.end) if time < math.inf]
    times = _distinct([*edges, *(time for time, _ in impulses)])
    areas = [0.0] * len(times)
    for time, area in impulses:
        areas[bisect_right(times, time) - 1] += area
    so_far, previous = TermSum(), 0.0
    for time, area in zip(times, areas, strict=True):
        so_far.advance(time - previous)
        change, just_after = TermSum(), time * (1 + TIME_ROUNDING)
        for piece in pieces:
            if piece.start <= just_after < piece.end:
                change.add([piece.term], time, age=max(time - piece.start, 0.0))
        change.add((replace(term, amplitude=-term.amplitude) for term in so_far.terms()), time)
        change.drop_cancelled()
        terms = change.terms()
        so_far.add(terms, time)
        so_far.drop_cancelled()
        previous = time
        yield time, terms, area


def _single_pieces(signal: Signal) -> list[Piece]:
    """The signal, less its impulses, as pieces that happen once."""
    last = 0.0
    for part in parts_of(signal):
        factors = part.factors if isinstance(part, Product) else (part,)
        if any(factor.period < math.inf for factor in factors):
            last = max(last, min(factor.end for factor in factors))
    if last == math.inf:
        raise ValueError(
            "a square or triangle wave has corners without end, and each corner of w(t) takes a delay; "
            "cut it off, as in signals.square() * signals.pulse(10)"
        )
    return pieces_of(signal, until=last)


def _distinct(times: list[float]) -> list[float]:
    """The times in order. Of those that differ only by rounding, the first stands for all."""
    kept: list[float] = []
    for time in sorted(times):
        if not kept or time > kept[-1] * (1 + TIME_ROUNDING):
            kept.append(time)
    if len(kept) > MAX_PARTS:
        raise ValueError(f"w(t) changes its formula at {len(kept):,} times; the limit is {MAX_PARTS:,}")
    return kept
