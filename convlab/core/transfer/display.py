"""H(s) as partial fractions with real coefficients, in LaTeX."""

import math

from convlab.core.model.latex import product_latex, signed
from convlab.core.model.precise import Precise, context
from convlab.core.model.system import System
from convlab.core.support.formatting import number, number_latex
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.export import poles_and_weights
from convlab.core.transfer.rational import EPSILON


def partial_fractions_latex(system: System) -> list[str]:
    """The summands of H(s), each but the first with its sign in front.

    A complex pair −a ± jb gives fractions (As + B)/((s + a)² + b²)^k. A part with a delay is one summand.
    """
    summands = []
    for delay, part in system.parts:
        fractions = _fractions(part)
        summands += [_delayed(fractions, delay)] if delay else fractions
    return signed(summands) or ["0"]


def _delayed(fractions: list[str], delay: float) -> str:
    factor = f"e^{{{product_latex(-delay, 's')}}}"
    if len(fractions) > 1:
        return rf"\left({' '.join(signed(fractions))}\right){factor}"
    return {"1": "", "-1": "-"}.get(fractions[0], rf"{fractions[0]}\,") + factor


def _fractions(system: System) -> list[str]:
    pairs = poles_and_weights(system)
    digits = _digits_to_tell_apart([pole for pole, _ in pairs])
    fractions = [number_latex(system.feedthrough)] if system.feedthrough else []
    for pole, weights in pairs:
        residues = [context().mpc(c) * math.factorial(k) for k, c in enumerate(weights)]
        numerators = _over_quadratics(pole, residues) if pole.imag else [(0, r.real) for r in residues]
        for power, (slope, constant) in enumerate(numerators, start=1):
            if slope or constant:
                fractions.append(_fraction(float(slope), float(constant), _denominator(pole, power, digits)))
    return fractions


def _digits_to_tell_apart(poles: list[complex]) -> int:
    for digits in range(4, 17):
        if len({(number(pole.real, digits), number(pole.imag, digits)) for pole in poles}) == len(poles):
            return digits
    return 17


def _over_quadratics(pole: complex, residues: list[Precise]) -> list[tuple[Precise, Precise]]:
    """(A, B) for each power of the quadratic, in Re Σ residues[k]/(s − pole)^(k+1)."""
    a, b = -context().mpf(pole.real), context().mpf(pole.imag)
    # With u = s + a, 1/(u − jb)^n = (u + jb)^n/q^n, and u² = q − b² lowers the numerator to first degree.
    lifted: list[Precise] = [1]
    totals = [[context().zero] * 2 for _ in residues]
    sizes = [[context().zero] * 2 for _ in residues]
    for k, residue in enumerate(residues):
        lifted = poly.multiply(lifted, [1, 1j * b])
        for degree, c in enumerate(reversed(lifted)):
            squares, odd = divmod(degree, 2)
            for j in range(squares + 1):
                share = residue * c * math.comb(squares, j) * (-b * b) ** (squares - j)
                totals[k - j][odd] += share.real
                sizes[k - j][odd] += abs(share)
    return [
        (_cleaned(slope, slope_size), _cleaned(constant + slope * a, size + slope_size * abs(a)))
        for (constant, slope), (size, slope_size) in zip(totals, sizes, strict=True)
    ]


def _cleaned(value: Precise, size: Precise) -> Precise:
    return value if abs(value) > 8 * EPSILON * size else 0


def _denominator(pole: complex, power: int, digits: int) -> str:
    base = "".join(signed(["s", number_latex(-pole.real, digits)])) if pole.real else "s"
    if pole.imag:
        frequency = number_latex(pole.imag, digits)
        base = f"{_raised(base, 2)}+{'1' if frequency == '1' else _raised(frequency, 2)}"
    return _raised(base, power)


def _raised(base: str, power: int) -> str:
    if power == 1:
        return base
    plain = base.replace(".", "").isalnum()
    return f"{base}^{{{power}}}" if plain else rf"\left({base}\right)^{{{power}}}"


def _fraction(slope: float, constant: float, denominator: str) -> str:
    sign = math.copysign(1, slope or constant)
    numerator = [product_latex(sign * c, factor) for c, factor in ((slope, "s"), (constant, "")) if c]
    return rf"{'-' if sign < 0 else ''}\frac{{{''.join(signed(numerator))}}}{{{denominator}}}"
