"""Pickles made by the first release look for this class here."""

from convlab.core.expressions import ParseError

__all__ = ["ParseError"]
