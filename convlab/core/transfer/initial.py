"""The free response: the output that initial values cause with no input."""

from collections import Counter
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.model.precise import context
from convlab.core.model.system import System, with_same_poles
from convlab.core.support.checks import finite_array
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.convert import Conversion, convert, system_or_warn
from convlab.core.transfer.export import MAX_EXPORTED_POLES
from convlab.core.transfer.origin import origin_of
from convlab.core.transfer.rational import Rational
from convlab.core.transfer.roots import DistinctRoot, require_in_range, with_roots


def initial_count(system: System) -> int:
    """How many initial values the system takes: one for each pole that has not cancelled."""
    plain = with_same_poles(system)
    # Crowded poles may be held as a series with more terms than H(s) has poles.
    origin = origin_of(plain)
    return len(origin.den) - 1 if origin else len(plain.poles)


def free_response(system: System, initial: ArrayLike) -> System:
    """A system without delay whose impulse response is the free response from y(0⁻), y′(0⁻), and so on.

    The input is taken to be zero before t = 0, so a delay does not hold the free response back.

    >>> free_response(System.from_text("1/s^2"), [3, 5])([0, 1, 2])
    array([ 3.,  8., 13.])
    """
    values = np.atleast_1d(finite_array("initial", initial))
    if values.ndim != 1:
        raise ValueError(f"initial must be one row of values y(0⁻), y′(0⁻), …, got shape {values.shape}")
    count = initial_count(system)
    if len(values) != count:
        raise ValueError(_wrong_count(len(values), count))
    if count > MAX_EXPORTED_POLES:
        raise ValueError(f"system has {count:,} poles; the limit for initial values is {MAX_EXPORTED_POLES}")
    if not values.any():
        return System()
    return system_or_warn(_converted(with_same_poles(system), tuple(values.tolist()), count), 4)


@lru_cache(maxsize=16)
def _converted(system: System, values: tuple[float, ...], count: int) -> Conversion:
    """With A(s) the denominator of H(s), the Laplace transform of A(d/dt)·y = 0 gives Y(s) = P(s)/A(s).

    P(s) is the polynomial part of A(s)·(y(0⁻)/s + y′(0⁻)/s² + …).
    """
    poles, origin = system.poles.tolist(), origin_of(system)
    if origin and count < len(poles):
        den, roots = origin.den, None
    else:
        den = with_roots([pole for pole in poles if pole.imag >= 0])
        roots = [DistinctRoot(context().mpc(pole), repeats) for pole, repeats in Counter(poles).items()]
        for root in roots:
            require_in_range(root.value)
    num = poly.trimmed(poly.multiply(den, [Fraction(value) for value in values])[:count])
    return convert(Rational(num, den, 0.0, [], []), roots)


def _wrong_count(given: int, count: int) -> str:
    names = ["y(0⁻)", "y′(0⁻)", "y″(0⁻)"][:count] + ["…"] * (count > 3)
    wanted = f"{count}: {', '.join(names)}" if count else "none"
    poles = {0: "no poles", 1: "1 pole"}.get(count, f"{count} poles")
    message = (
        f"initial has {given} value{'s' * (given != 1)}, but the system has {poles}, so it takes {wanted}"
    )
    if given > count:
        message += ". A pole that cancels, against a zero or because the response ends, does not count"
    return message
