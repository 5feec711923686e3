"""Recursive convolution: a fixed amount of work per sample."""

from convlab import signals
from convlab.core.exact import exact
from convlab.core.naive import naive
from convlab.core.recursive import Convolver, recursive
from convlab.core.system import System
from convlab.core.term import Term

__all__ = ["Convolver", "System", "Term", "exact", "naive", "recursive", "signals"]
