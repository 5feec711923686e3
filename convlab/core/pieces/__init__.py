"""Inputs with a closed-form response: impulses, and terms that switch on and off, once or periodically."""

from convlab.core.pieces.inputs import (
    Signal,
    impulses_of,
    parts_of,
    pieces_of,
    require_signal,
    without_impulses,
)
from convlab.core.pieces.piece import Piece
from convlab.core.pieces.products import Product

__all__ = [
    "Piece",
    "Product",
    "Signal",
    "impulses_of",
    "parts_of",
    "pieces_of",
    "require_signal",
    "without_impulses",
]
