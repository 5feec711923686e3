"""Recursive convolution: the output of a linear system, with a fixed amount of work for each sample.

Describe a system with `System`, from terms or a transfer function, and pass samples through it with
`recursive`. `Convolver` does the same for a stream, and `closed_loop` inside a feedback loop. `naive` and
`exact` are there to compare with. `read_signal` and `fit` lead from measured data to a system.

Examples
--------
>>> import convlab as cl
>>> lag = cl.System.from_text("1/(s + 1)")
>>> cl.recursive(lag, [1, 1, 1], dt=0.1).round(3)
array([0.   , 0.095, 0.181])
"""

from convlab import signals
from convlab.core.accuracy import AccuracyWarning
from convlab.core.expressions import ParseError
from convlab.core.loop import closed_loop
from convlab.core.methods.exact import exact
from convlab.core.methods.naive import naive
from convlab.core.methods.recursive import recursive
from convlab.core.methods.stream import Convolver
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.transfer import parse_system
from convlab.measured.export import columns_to_csv
from convlab.measured.fitting import Fit, fit, fit_window
from convlab.measured.reading import ReadError, Recording, read_signal

__version__ = "0.3.0"

__all__ = [
    "AccuracyWarning",
    "Convolver",
    "Fit",
    "ParseError",
    "ReadError",
    "Recording",
    "System",
    "Term",
    "closed_loop",
    "columns_to_csv",
    "exact",
    "fit",
    "fit_window",
    "naive",
    "parse_system",
    "read_signal",
    "recursive",
    "signals",
]
