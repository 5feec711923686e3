"""The exact H(s) behind a system.

Rounded terms hold the impulse response well, but not the small values of H(s) that a high gain or a
second system may bring to the fore. So a converted system remembers the ratio that it came from.
"""

from convlab.core.model.system import System
from convlab.core.transfer.rational import Rational

# Without a bound, a long chain of operations would make ever longer numbers.
MAX_BITS = 16_384


def remember(system: System, h: Rational) -> None:
    """Notes the origin of a new system, unless poles of h have cancelled in it."""
    bits = max(part.bit_length() for c in h.num + h.den for part in c.as_integer_ratio())
    if len(h.den) - 1 <= len(system.poles) and bits <= MAX_BITS:
        vars(system)["_origin"] = h


def origin_of(system: System) -> Rational | None:
    origin: Rational | None = vars(system).get("_origin")
    return origin
