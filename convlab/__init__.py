"""Recursive convolution: a fixed amount of work per sample."""

from convlab.core.system import System
from convlab.core.term import Term

__all__ = ["System", "Term"]
