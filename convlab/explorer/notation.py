"""H(s) and w(t) written out: as text that can be typed back in, and in LaTeX."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from convlab.core.model.system import System, segments_of
from convlab.core.model.term import Term, pole_and_weight
from convlab.core.pieces.text import read_signal_text
from convlab.core.support.formatting import number_as_typed, number_latex
from convlab.core.transfer import Conversion, ParseError, parse_system
from convlab.explorer.residues import product_of
from convlab.explorer.roots import Factored, PoleOrZero
from convlab.explorer.scenario import TRANSFER, Scenario

TEXT_DIGITS, TYPESET_DIGITS, ALL_DIGITS = 6, 4, 17


def system_text(scenario: Scenario) -> str:
    """What the system's box shows."""
    return transfer_text(scenario) if scenario.notation == TRANSFER else response_text(scenario)


def transfer_text(scenario: Scenario) -> str:
    """What was typed, for as long as it gives the system. Empty if H(s) is too large to write."""
    system = scenario.setting.system
    if typed_conversion(scenario.transfer, system):
        return scenario.transfer
    summands = []
    for delay, part in system.parts:
        if not (product := scenario.edited or product_of(part)):
            return ""
        summands.append(product_text(product) + (f"*exp(-{_typed(delay)}s)" if delay else ""))
    return _sum_text(summands)


def response_text(scenario: Scenario) -> str:
    """What was typed, for as long as it gives the system."""
    system = scenario.setting.system
    with suppress(ValueError):
        if scenario.response and system_with_response(scenario.response) == system:
            return scenario.response
    summands = []
    for start, end, piece in segments_of(system):
        since = f"t-{_typed(start)}" if start else "t"
        if piece.feedthrough:
            summands.append(f"{_typed(piece.feedthrough)}*delta({since})")
        if not piece.terms:
            continue
        terms = _sum_text([_term_text(term, f"({since})" if start else "t") for term in piece.terms])
        if end < math.inf:
            summands.append(f"({terms})*(u({since}) - u(t-{_typed(end)}))")
        else:
            summands.append(f"({terms})*u({since})" if start else terms)
    return _sum_text(summands)


def _typed(value: float) -> str:
    return number_as_typed(value, TEXT_DIGITS)


def _sum_text(summands: list[str]) -> str:
    return " + ".join(summands).replace("+ -", "- ") or "0"


def _term_text(term: Term, t: str) -> str:
    pole, weight = pole_and_weight(term)
    angle = f"{_typed(pole.imag)}*{t}"
    if not weight.imag:
        amplitude, wave = weight.real, f"cos({angle})"
    elif not weight.real:
        amplitude, wave = -weight.imag, f"sin({angle})"
    else:
        amplitude, wave = (
            term.amplitude,
            f"cos({_sum_text([f'{_typed(term.frequency)}*{t}', _typed(term.phase)])})",
        )
    factors = [_typed(amplitude)]
    if term.power:
        factors.append(t if term.power == 1 else f"{t}^{term.power}")
    if pole.real:
        factors.append(f"exp({_typed(pole.real)}*{t})")
    if pole.imag:
        factors.append(wave)
    return "*".join(factors)


def product_text(product: Factored, digits: int = TEXT_DIGITS) -> str:
    digits = _digits_to_tell_apart(product, digits)
    top, factors = _fraction(product, lambda value: number_as_typed(value, digits), "{}^{}")
    return f"{top}/{factors[0] if len(factors) == 1 else '(' + ''.join(factors) + ')'}" if factors else top


def transfer_latex(product: Factored) -> str:
    digits = _digits_to_tell_apart(product, TYPESET_DIGITS)
    top, factors = _fraction(product, lambda value: number_latex(value, digits), "{}^{{{}}}")
    return rf"\frac{{{_bare(top)}}}{{{_bare(''.join(factors))}}}" if factors else top


@lru_cache(maxsize=4)
def conversion_of(text: str) -> Conversion:
    return parse_system(text)


@lru_cache(maxsize=4)
def system_with_response(text: str) -> System:
    return System.from_impulse_response(read_signal_text(text))


@lru_cache(maxsize=4)
def typed_conversion(text: str, system: System) -> Conversion | None:
    """The reading of the text, if that is this system. In a file edited by hand it may not be."""
    try:
        conversion = conversion_of(text) if text else None
    except ParseError:
        return None
    return conversion if conversion and conversion.system == system else None


def _fraction(product: Factored, write: Callable[[float], str], raised: str) -> tuple[str, list[str]]:
    """The numerator, and the denominator's factors."""

    def power(base: str, exponent: int) -> str:
        grouped = base if base[0] == "(" or base.replace(".", "").isdecimal() or base == "s" else f"({base})"
        return base if exponent == 1 else raised.format(grouped, exponent)

    def factor(root: PoleOrZero) -> str:
        shift, height = -root.place.real, root.place.imag
        base = f"(s{'+' if shift > 0 else '-'}{write(abs(shift))})" if shift else "s"
        return power(f"({power(base, 2)}+{power(write(height), 2)})" if height else base, root.multiplicity)

    # A root at the origin goes first, as it has no brackets to part it from a power before it.
    roots = sorted(product.roots, key=lambda root: bool(root.place))
    above, gain = "".join(factor(root) for root in roots if root.is_zero), write(product.gain)
    top = {"1": "", "-1": "-"}.get(gain, gain) + above if above else gain
    return top, [factor(root) for root in roots if not root.is_zero]


def _bare(factors: str) -> str:
    """Without the brackets that enclose all of it, which a fraction's line makes needless."""
    depth = 0
    for place, sign in enumerate(factors):
        depth += (sign == "(") - (sign == ")")
        if not depth:
            return factors[1:-1] if 0 < place == len(factors) - 1 else factors
    return factors


def _digits_to_tell_apart(product: Factored, fewest: int) -> int:
    places = {root.place for root in product.roots}
    enough = (
        n for n in range(fewest, ALL_DIGITS) if len({f"{place:.{n}g}" for place in places}) == len(places)
    )
    return next(enough, ALL_DIGITS)
