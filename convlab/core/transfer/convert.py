"""From an exact H(s) to terms, with a check of what was lost on the way."""

from __future__ import annotations

import math
import sys
import warnings
from dataclasses import dataclass, field

import numpy as np

from convlab.core.accuracy import CROWDED, AccuracyWarning, loss_message
from convlab.core.model.precise import context, precise
from convlab.core.model.system import System
from convlab.core.model.term import Term, term_from
from convlab.core.support.checks import ResultOverflow
from convlab.core.support.limits import MAX_POWER
from convlab.core.transfer.doubles import out_of_range, to_double
from convlab.core.transfer.expansion import (
    Component,
    bits_needed,
    expand,
    onto_axes,
    order_of,
    precise_response,
    surviving_order,
)
from convlab.core.transfer.multiplicity import intended_poles
from convlab.core.transfer.origin import remember
from convlab.core.transfer.rational import Rational
from convlab.core.transfer.regroup import regroup
from convlab.core.transfer.roots import DistinctRoot, exact_roots
from convlab.core.transfer.window import rounding_error, window_for, worst_ratio

TOLERANCE = 1e-8
SAMPLING_MARGIN = 1.5  # for the error between the times checked
CANCELLED_GROWTH = 5.0


@dataclass(frozen=True)
class Conversion:
    """What `parse_system` returns: a system made from H(s), and how well its terms hold it.

    Parameters
    ----------
    system : System
        Kept as an attribute.
    loss : float
        The estimated error of the impulse response, as a share of its peak. Kept as an attribute.
    cause : str, optional
        What the warning blames the loss on.

    Examples
    --------
    >>> from convlab.core.transfer import parse_system
    >>> parse_system("1/(s+1)^8").loss < 1e-12
    True
    """

    system: System
    loss: float
    cause: str = field(default=CROWDED, repr=False)

    @property
    def warning(self) -> str | None:
        """What to tell the user.

        Returns
        -------
        str or None
            The text of the AccuracyWarning if the loss exceeds 1e-8, else None.

        Examples
        --------
        >>> print(Conversion(System(), loss=1e-12).warning)
        None
        """
        return loss_message(self.loss, self.cause) if self.loss > TOLERANCE else None


def system_or_warn(conversion: Conversion, stacklevel: int = 3) -> System:
    """The system, with any warning aimed at the caller of the System's method."""
    if conversion.warning:
        warnings.warn(AccuracyWarning(conversion.loss, conversion.warning), stacklevel=stacklevel)
    return conversion.system


def convert(h: Rational, roots: list[DistinctRoot] | None = None) -> Conversion:
    """Converts h, whose poles are `roots` if those are known."""
    conversion = _best_expansion(h, roots)
    remember(conversion.system, h.without_noise())
    return conversion


def _best_expansion(h: Rational, roots: list[DistinctRoot] | None) -> Conversion:
    """Prefers the simplified expansion, in which repeated poles are restored and near zeros cancelled, but
    only while its response agrees with that of the numbers exactly as given.
    """
    feedthrough = to_double(*precise([h.feedthrough]))
    if not h.remainder:
        return Conversion(System([], feedthrough), 0.0)
    roots = exact_roots(h.den) if roots is None else roots
    if (highest := max(m for _, m in roots)) > MAX_POWER + 1:
        raise ValueError(f"H(s) has a pole of multiplicity {highest}; the limit is {MAX_POWER + 1}")
    with context().workprec(bits_needed(roots)), np.errstate(all="ignore"):
        # Rounded to the working precision, a root stays the exact conjugate of its partner.
        roots = [DistinctRoot(+z, m) for z, m in roots]
        given = expand(h, roots)
        simplified = _simplified_expansion(h.without_noise(), roots) if h.precision else []
        if not simplified:
            return _checked(given, given, feedthrough)
        first = _checked(simplified, given, feedthrough)
        if first.loss <= TOLERANCE:
            return first
        second = _checked(given, given, feedthrough)
        # Rounding can scatter a repeated pole across the axis. A warning is better than an unstable system.
        destabilised = second.system.poles.real.max() > 0 >= first.system.poles.real.max()
        return second if second.loss < max(TOLERANCE, first.loss / 10) and not destabilised else first


def _simplified_expansion(h: Rational, roots: list[DistinctRoot]) -> list[Component]:
    poles, uncertainties = intended_poles(h, roots)
    snapped = [
        DistinctRoot(onto_axes(z, spread), m) for (z, m), spread in zip(poles, uncertainties, strict=True)
    ]
    if len({z for z, _ in snapped}) < len(snapped) or max(m for _, m in poles) > MAX_POWER + 1:
        return []
    orders = {
        root.value: surviving_order(h, pole, spread)
        for root, pole, spread in zip(snapped, poles, uncertainties, strict=True)
    }
    components = []
    for pole, weights in expand(h, snapped):
        if order := orders[pole if pole.imag >= 0 else pole.conjugate()]:
            components.append(Component(pole, weights[:order]))
    return components


def _checked(expansion: list[Component], given: list[Component], feedthrough: float) -> Conversion:
    components = [Component(onto_axes(pole), weights) for pole, weights in regroup(expansion)]
    system = System(_terms(components), feedthrough)
    # What rounding leaves of a cancelled unstable pole outgrows everything in the end. Past the
    # first few time constants, the expansion in which it has cancelled is the one to compare with.
    growth = max(float(component.pole.real) for component in given)
    cancelled = order_of(expansion) < order_of(given)
    if cancelled and growth > max(0, *(component.pole.real for component in expansion)):
        loss = max(
            _loss(system, components, given, CANCELLED_GROWTH / growth), _loss(system, components, expansion)
        )
    else:
        loss = _loss(system, components, given)
    if loss > TOLERANCE or not system.terms:
        # A weight that underflows is an error only if the response is wrong without it.
        for component in components:
            to_double(abs(component.weights[-1]))
    return Conversion(system, loss)


def _loss(
    system: System, components: list[Component], reference: list[Component], end: float = math.inf
) -> float:
    window = window_for(components, end)
    try:
        response = system(window.t)
    except ResultOverflow:
        raise out_of_range("terms that overflow") from None
    expected = precise_response(reference, window.t)
    if not np.isfinite(expected).all():
        return 1.0  # the terms stay finite, so they miss all of it
    error = np.maximum(SAMPLING_MARGIN * abs(response - expected), rounding_error(components, window.t))
    return worst_ratio(error, window.peaks(expected))


def _terms(components: list[Component]) -> list[Term]:
    """Slowest pole first."""
    terms = []
    for pole, weights in sorted(
        components, key=lambda component: (-float(component.pole.real), component.pole.imag)
    ):
        if pole.imag < 0:
            continue
        for power, weight in enumerate(weights):
            c = 2 * weight if pole.imag else context().mpc(weight.real)
            if abs(c) >= sys.float_info.min:
                to_double(abs(c))  # refuses a weight that is too large
                terms.append(term_from(pole, power, c))
    return terms
