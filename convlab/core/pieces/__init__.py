"""Inputs: impulses, terms that switch on and off once or periodically, and formulas that are only sampled."""

from convlab.core.pieces.inputs import (
    Signal,
    cut_warning,
    has_closed_form,
    impulses_of,
    parts_of,
    pieces_of,
    require_closed_form,
    sampled_of,
    without_impulses,
)
from convlab.core.pieces.piece import Piece
from convlab.core.pieces.products import Product
from convlab.core.pieces.sampled import SampledPiece

__all__ = [
    "Piece",
    "Product",
    "SampledPiece",
    "Signal",
    "cut_warning",
    "has_closed_form",
    "impulses_of",
    "parts_of",
    "pieces_of",
    "require_closed_form",
    "sampled_of",
    "without_impulses",
]
