"""Pickles made by the first release look for these classes here."""

from convlab.core.pieces import Piece, Signal

__all__ = ["Piece", "Signal"]
