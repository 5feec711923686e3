"""Recognising the factor by which a coefficient is off, from its values in a few settings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number_latex
from convlab.course.exercises.checking.probes import Parameters

_SAME = 1e-6
_LARGEST_DENOMINATOR = 36


def fraction_latex(value: Fraction) -> str:
    if value.denominator == 1:
        return str(value)
    return rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def in_words(sizes: Sequence[float], settings: Sequence[Parameters]) -> str | None:
    """The end of a sentence about a coefficient that is `sizes` times what it should be in `settings`.

    Examples
    --------
    >>> from convlab.course.exercises.checking.probes import PROBED
    >>> in_words([2, 2, 2], PROBED)
    'is $2$ times what it should be'
    >>> in_words([setting.B for setting in PROBED], PROBED)
    'is $B$ times what it should be'
    """
    found = np.array(sizes, dtype=float)
    if np.abs(found).max() < _SAME:
        return "is missing"
    if _all_equal(found):
        return "has the wrong sign" if _all_equal(np.append(found, -1)) else _times(_constant(found[0]))
    for wrong, right, ratio in _exchanges(settings):
        if _all_equal(np.append(found / ratio, 1)):
            return f"has ${wrong}$ where ${right}$ belongs"
    for powers, values in _products(settings):
        if _all_equal(found / values):
            return _with_letters(_constant(found[0] / values[0]), powers)
    return None


def _with_letters(constant: str, powers: dict[str, int]) -> str:
    above, below = _product(powers, 1), _product(powers, -1)
    if constant == "1" and set(powers.values()) == {-1}:
        return f"lacks a factor ${below}$"
    if above and constant in ("1", "-1"):
        constant = constant.removesuffix("1")
    if len(powers) > 1 and not above:
        below = f"({below})"
    return _times(f"{constant} {above}".strip() + (below and f"/{below}"))


def _times(factor: str) -> str:
    return f"is ${factor}$ times what it should be"


def _all_equal(values: Floats) -> bool:
    return bool(np.isfinite(values).all() and np.ptp(values) < _SAME * np.abs(values).max())


def _constant(value: float) -> str:
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction_latex(simple) if abs(simple - value) < _SAME * abs(value) else number_latex(value, 6)


def _product(powers: dict[str, int], sign: int) -> str:
    """Those factors whose power has this sign."""
    return "\\,".join(
        name if abs(power) == 1 else f"{name}^{abs(power)}"
        for name, power in powers.items()
        if power * sign > 0
    )


def _columns(settings: Sequence[Parameters]) -> Floats:
    return np.transpose([[s.B, s.C, s.E, s.F, s.dt] for s in settings])


def _products(settings: Sequence[Parameters]) -> Iterator[tuple[dict[str, int], Floats]]:
    """Products of powers of the letters, the simplest first."""
    B, C, _, F, dt = _columns(settings)
    R = np.exp(-C * dt)
    letters = {r"\Delta t": dt, "B": B, "R": R, "C": C, r"(\cos F)": np.cos(F), "(1 - R)": 1 - R}
    varying = [name for name, values in letters.items() if np.ptp(values)]
    for count, allowed in ((1, (-1, 1, -2, 2, -3, 3, -4, 4)), (2, (-1, 1, -2, 2))):
        for names, exponents in product(combinations(varying, count), product(allowed, repeat=count)):
            powers = dict(zip(names, exponents, strict=True))
            yield powers, np.prod([letters[name] ** power for name, power in powers.items()], axis=0)


def _exchanges(settings: Sequence[Parameters]) -> Iterator[tuple[str, str, Floats]]:
    """An expression written for another, the one that belongs there, and their ratio."""
    _, C, E, F, dt = _columns(settings)
    families = []
    for k, times in ((1, ""), (2, "2")) if C.all() else ():
        step, R = rf"{times}C\Delta t", np.exp(-k * C * dt)
        wrong = {f"e^{{-{times}C}}": np.exp(-k * C), rf"e^{{-{times}\Delta t}}": np.exp(-k * dt)}
        wrong |= {rf"e^{{-{times}C/\Delta t}}": np.exp(-k * C / dt), f"1 - {step}": 1 - k * C * dt}
        wrong |= {rf"e^{{-{times}\Delta t/C}}": np.exp(-k * dt / C), f"1 + e^{{-{step}}}": 1 + R}
        families.append(({f"e^{{-{step}}}": R}, wrong))
    if C.all():
        R = np.exp(-C * dt)
        families.append(({"1 - R": 1 - R}, {"1 + R": 1 + R, "R": R}))
        families.append(({"(1 - R)/C": (1 - R) / C}, {r"\Delta t": dt, r"\Delta t\,R": dt * R}))
    if E.all():
        turns = {"": 0 * E, r"E\Delta t": E * dt, r"2E\Delta t": 2 * E * dt}
        slips = {"E": E, r"E/\Delta t": E / dt, r"3E\Delta t": 3 * E * dt}
        right = _waves(turns, {"": 0 * F, " + F": F})
        families.append((right, _waves(turns | slips, {"": 0 * F, " + F": F, " - F": -F})))
    for rights, wrongs in families:
        for (right_name, right_values), (name, values) in product(rights.items(), wrongs.items()):
            yield name, right_name, values / right_values


def _waves(turns: dict[str, Floats], phases: dict[str, Floats]) -> dict[str, Floats]:
    return {
        rf"\{wave.__name__}({(turn + phase).removeprefix(' + ')})": wave(turns[turn] + phases[phase])
        for wave, turn, phase in product((np.cos, np.sin), turns, phases)
        if turn or phase
    }
