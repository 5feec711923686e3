"""Pieces multiplied together."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from convlab.core.expressions.constants import WORKING_BITS
from convlab.core.model.precise import context
from convlab.core.model.term import Term
from convlab.core.pieces import formula
from convlab.core.pieces.piece import Piece, require_few_pieces
from convlab.core.support.arrays import Floats


@dataclass(frozen=True)
class Product:
    """Pieces multiplied together, one or more of them periodic.

    No two periods need be alike, so it becomes plain pieces only once the last time of interest is known.
    """

    factors: tuple[Piece, ...]

    def delayed(self, delay: float) -> Product:
        return Product(tuple(factor.delayed(delay) for factor in self.factors))

    def scaled(self, factor: float) -> Product:
        return Product((self.factors[0].scaled(factor), *self.factors[1:]))

    def __call__(self, t: Floats) -> Floats:
        return reduce(np.multiply, (factor(t) for factor in self.factors))

    def repeats(self, until: float) -> list[range]:
        """For each factor, the numbers of the periods that matter up to that time."""
        begin = max(factor.start for factor in self.factors)
        end = min(until, *(factor.end for factor in self.factors))
        ends = (factor.locate(np.array([begin, end]))[0] for factor in self.factors)
        return [range(int(first), int(last) + 1) for first, last in ends]

    def pieces(self, until: float) -> list[Piece]:
        each_once = (
            [Piece(f.term, f.start + (n * f.period if n else 0), f.length) for n in periods]
            for f, periods in zip(self.factors, self.repeats(until), strict=True)
        )
        return reduce(_multiply_once, each_once)


def multiply(left: Sequence[Piece | Product], right: Sequence[Piece | Product]) -> list[Piece | Product]:
    """The product of two sums."""
    (left_once, left_periodic), (right_once, right_periodic) = _split(left), _split(right)
    require_few_pieces(len(left_periodic) * len(right) + len(left_once) * len(right_periodic))
    pairs = [(a, b) for a in left_periodic for b in right]
    pairs += [(a, b) for a in right_periodic for b in left_once]
    waiting = [Product(a.factors + (b.factors if isinstance(b, Product) else (b,))) for a, b in pairs]
    return [*_multiply_once(left_once, right_once), *waiting]


def _split(parts: Sequence[Piece | Product]) -> tuple[list[Piece], list[Product]]:
    """The pieces that happen once, and the rest."""
    once, periodic = [], []
    for part in parts:
        if isinstance(part, Product):
            periodic.append(part)
        elif math.isinf(part.period):
            once.append(part)
        else:
            periodic.append(Product((part,)))
    return once, periodic


def _multiply_once(left: list[Piece], right: list[Piece]) -> list[Piece]:
    """The product of two sums of pieces that happen once."""
    left_terms, right_terms = _by_span(left), _by_span(right)
    spans = list(right_terms)
    starts, ends = np.array([(start, start + length) for start, length in spans]).reshape(-1, 2).T
    overlapping, count = [], 0
    for (start, length), terms in left_terms.items():
        for index in np.flatnonzero((starts < start + length) & (ends > start)):
            overlapping.append(((start, length), spans[index]))
            count += len(terms) * len(right_terms[spans[index]])
        require_few_pieces(count)
    pieces = []
    with context().workprec(WORKING_BITS):
        for a, b in overlapping:
            begin = max(a[0], b[0])
            shared = min(length - (begin - start) for start, length in (a, b))
            f = formula.advanced(formula.from_terms(left_terms[a]), begin - a[0])
            g = formula.advanced(formula.from_terms(right_terms[b]), begin - b[0])
            pieces += [Piece(term, begin, shared) for term in formula.to_terms(formula.product(f, g))]
    return pieces


def _by_span(pieces: list[Piece]) -> dict[tuple[float, float], list[Term]]:
    terms = defaultdict(list)
    for piece in pieces:
        terms[piece.start, piece.length].append(piece.term)
    return terms
