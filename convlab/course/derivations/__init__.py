"""The course's derivations as data: one SymPy equation a line, with its LaTeX and its reason."""

import reprlib
from functools import cache

from convlab.course.derivations import (
    case1,
    case2,
    delays,
    filters,
    general,
    loops,
    oscillator,
    quadrature,
    systems,
)
from convlab.course.derivations.steps import Step, Walkthrough, typeset

__all__ = ["NAMES", "Step", "Walkthrough", "walkthrough"]

_SCRIPTS = {
    "weighted-sum": quadrature.WEIGHTED_SUM,
    "real-pole": case1.REAL_POLE,
    "case1-linear": case1.LINEAR,
    "simpson-weights": quadrature.SIMPSON_WEIGHTS,
    "case1-quadratic": case1.QUADRATIC,
    "case2-linear": case2.LINEAR,
    "case2-quadratic": case2.QUADRATIC,
    "general-linear": general.LINEAR,
    "general-quadratic": general.QUADRATIC,
    "partial-fractions": systems.PARTIAL_FRACTIONS,
    "hold": systems.HOLD,
    "prony": systems.PRONY,
    "z-transform": filters.Z_TRANSFORM,
    "aliases": filters.ALIASES,
    "tustin": filters.TUSTIN,
    "warping": filters.WARPING,
    "mirror-poles": filters.MIRROR_POLES,
    "algebraic-loop": loops.ALGEBRAIC_LOOP,
    "delayed-loop": loops.DELAYED_LOOP,
    "filtered-derivative": loops.FILTERED_DERIVATIVE,
    "oscillator": oscillator.OSCILLATOR,
    "moving-average": delays.MOVING_AVERAGE,
    "cut-off-response": delays.CUT_OFF_RESPONSE,
    "dead-time": delays.DEAD_TIME,
}
NAMES = tuple(_SCRIPTS)
_typeset_once = cache(typeset)


def walkthrough(name: str) -> Walkthrough:
    """A derivation of the course, typeset.

    Parameters
    ----------
    name : str
        One of NAMES.

    Returns
    -------
    Walkthrough
        Its `title`, and its `steps`, each with a SymPy `formula`, its `latex` and a `reason`.

    Examples
    --------
    >>> last = walkthrough("real-pole").steps[-1]
    >>> last.equation, last.formula
    ('(14)', Eq(y(n), Q*x(n) + P(n)))
    """
    if not isinstance(name, str) or name not in _SCRIPTS:
        raise ValueError(f"name must be one of {', '.join(map(repr, NAMES))}, got {reprlib.repr(name)}")
    return _typeset_once(_SCRIPTS[name])
