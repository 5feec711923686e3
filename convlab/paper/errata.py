"""Errors and gaps in the text we worked from, as switches that spoil the coefficient tables."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

from convlab.core.model.term import Term
from convlab.paper.results import Row
from convlab.paper.tables import CASE_1, CASE_2, GENERAL, Coefficients


@dataclass(frozen=True)
class Erratum:
    """An error or a gap in the text we worked from. `ERRATA` lists them, and `convolve` can put them back.

    Attributes
    ----------
    key : str
        Its name in ``convolve(..., errata=[key])``.
    equation : str
        The equations that it touches.
    text, correct, effect : str
        What the text says, what is right, and what the error does to the output.
    rule : str
        The only rule under which it acts.
    example : Term
        A term that shows the effect.

    Examples
    --------
    >>> from convlab import paper
    >>> [(erratum.key, erratum.equation) for erratum in paper.ERRATA[3:5]]
    [('odd-end-weight', '(20g)'), ('integrator-factor', '(34)')]
    """

    key: str
    equation: str
    text: str
    correct: str
    effect: str
    rule: str
    example: Term


_RINGING = Term(amplitude=1.3, decay=0.7, frequency=4.0, phase=0.4)

ERRATA = (
    Erratum(
        key="linear-start",
        equation="(11), (13), (30), (38)",
        text="No start is given, so x₀ enters with full weight like every other sample.",
        correct="The first step takes x₀/2.",
        effect="Order 1 instead of 2, unless x₀ = 0.",
        rule="linear",
        example=_RINGING,
    ),
    Erratum(
        key="quadratic-start",
        equation="(19), (21), (34), (42)",
        text="No start is given, so the recursion runs from n = 1 with zeros for the past.",
        correct="It holds from n = 4. P₁ is one trapezoid, P₂ takes x₀/2 and P₃ takes 5x₁/4.",
        effect="Order 1 instead of 4 and 3, unless x₀ = 0.",
        rule="quadratic",
        example=_RINGING,
    ),
    Erratum(
        key="middle-weight",
        equation="(20e), (20f)",
        text="Y = (2/3) Δt w₁",
        correct="Y = (4/3) Δt w₁, as in (19)",
        effect="No convergence: the output tends to 2/3 of the true one.",
        rule="quadratic",
        example=_RINGING,
    ),
    Erratum(
        key="odd-end-weight",
        equation="(20g)",
        text="bₙ = 1/2 for odd n",
        correct="bₙ = 1/3 for every n ≥ 2, and 1/2 only for n = 1",
        effect="Order 1 instead of 3 on odd samples, unless w(0) = 0.",
        rule="quadratic",
        example=_RINGING,
    ),
    Erratum(
        key="integrator-factor",
        equation="(34)",
        text="The samples carry the factor 1/3.",
        correct="The factor is 4/3, by substitution in (19).",
        effect="No convergence: the output tends to 1/4 of the true one.",
        rule="quadratic",
        example=Term(amplitude=1.3, power=2),
    ),
    Erratum(
        key="input-factor",
        equation="(38)",
        text="The sample enters with B cos(F) Δt^(D+1), and likewise with the sine.",
        correct="It enters with B exp(−CΔt) cos(EΔt + F) Δt^(D+1), and likewise with the sine.",
        effect="Order 1 instead of 2.",
        rule="linear",
        example=replace(_RINGING, power=2),
    ),
)


def require_errata(errata: Iterable[str]) -> set[str]:
    if isinstance(errata, str) or not isinstance(errata, Iterable):
        raise TypeError(f"errata must be a list of keys from ERRATA, got {reprlib.repr(errata)}")
    known = [erratum.key for erratum in ERRATA]
    keys = set()
    for key in errata:
        if not isinstance(key, str) or key not in known:
            raise ValueError(f"errata must be among {', '.join(map(repr, known))}, got {reprlib.repr(key)}")
        keys.add(key)
    return keys


def misprinted(c: Coefficients, term: Term, dt: float, keys: set[str]) -> Coefficients:
    """The tables with the chosen errors in them. A missing start comes last, since it reuses W or Y."""
    keys = keys & {erratum.key for erratum in ERRATA if erratum.rule == c.rule}
    if "middle-weight" in keys and c.case == CASE_1:
        c = replace(c, Y=_scaled(c.Y, 1 / 2), Y_bar=_scaled(c.Y_bar, 1 / 2))
    if "integrator-factor" in keys and c.case == CASE_2:
        c = replace(c, W=_scaled(c.W, 1 / 4), Y=_scaled(c.Y, 1 / 4))
    if "input-factor" in keys and c.case == GENERAL:
        sizes = tuple(term.amplitude * dt * dt**d for d in range(term.power + 1))
        W, W_bar = _scaled(sizes, math.cos(term.phase)), _scaled(sizes, math.sin(term.phase))
        c = replace(c, W=W, W_bar=W_bar, first=_scaled(W, 1 / 2), first_bar=_scaled(W_bar, 1 / 2))
    if "linear-start" in keys:
        c = replace(c, first=c.W, first_bar=c.W_bar)
    if "quadratic-start" in keys:
        c = replace(c, first=c.Y, first_bar=c.Y_bar, start_weights=(1.0, 1.0))
    return c


def misprinted_for_odd_n(c: Coefficients, keys: set[str]) -> Coefficients:
    return replace(c, Q=c.Q_first) if "odd-end-weight" in keys else c


def _scaled(row: Row, factor: float) -> Row:
    return tuple(factor * value for value in row)
