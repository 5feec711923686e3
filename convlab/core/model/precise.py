"""High-precision arithmetic, apart from mpmath's global settings and from other threads."""

import threading
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

Precise: TypeAlias = Any
BASE_BITS = 192

_local = threading.local()


def context() -> Any:
    """This thread's mpmath context. `with context().workprec(bits)` raises its precision for a while."""
    if not hasattr(_local, "context"):
        import mpmath

        _local.context = mpmath.MPContext()
        _local.context.prec = BASE_BITS
    return _local.context


def precise(values: Iterable[int | Fraction]) -> list[Precise]:
    return [context().mpf(value.numerator) / value.denominator for value in values]
