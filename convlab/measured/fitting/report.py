"""Numbers, modes and H(s) as a lab report writes them. The command and the screen both show these."""

import math
from itertools import groupby

import numpy as np

from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.measured.fitting.mode import Mode

# Up to this order H(s) is one fraction. Beyond it, a sum is easier to read and keeps its digits.
ONE_FRACTION = 3
MOST_DIGITS = 7
ABOUT_ERRORS = "Each ± after a value is one standard error."
ABOUT_SCORES = "a lower score is better, and a difference under about 10 is a close call"


def percent(fraction: float) -> str:
    return f"{number(100 * fraction, 3)}%"


def with_error(value: float, error: float) -> str:
    """The error to two digits, and the value to the same place.

    >>> with_error(15.0342, 0.0712), with_error(2.0, 1e-14)
    ('15.034 ± 0.071', '2')
    """
    if not math.isfinite(value):
        return "infinite"
    if not math.isfinite(error):
        return f"{number(value)} ± unknown"
    if error <= abs(value) * 10.0**-MOST_DIGITS:
        return number(value, MOST_DIGITS)
    digits = math.floor(math.log10(abs(value) or error)) - math.floor(math.log10(error)) + 2
    return f"{_plain(value, max(digits, 1))} ± {_plain(error, 2)}"


def _plain(value: float, digits: int) -> str:
    """Rounded to the digits, but 1300 rather than 1.3e3."""
    return number(float(f"{value:.{digits}g}"), max(digits, MOST_DIGITS))


def as_lines(named: dict[str, str], indent: str = "") -> list[str]:
    return [f"{indent}{name}: {text}" for name, text in named.items()]


def mode_figures(mode: Mode) -> dict[str, str]:
    repeated = f", {mode.multiplicity} times" if mode.multiplicity > 1 else ""
    real = with_error(mode.pole.real, mode.pole_error.real)
    lag = {"Time constant (s)": with_error(mode.time_constant, mode.time_constant_error)}
    if not mode.pole.imag:
        return {f"Pole{repeated} (1/s)": real} | lag
    natural, error = mode.natural_frequency, mode.natural_frequency_error
    return {
        "Natural frequency (Hz)": with_error(natural / math.tau, error / math.tau),
        "Natural frequency (rad/s)": with_error(natural, error),
        "Damping ratio": with_error(mode.damping_ratio, mode.damping_ratio_error),
        **lag,
        f"Pole pair{repeated}, real (1/s)": real,
        "Imaginary (rad/s)": with_error(mode.pole.imag, mode.pole_error.imag),
    }


def fractions(system: System, relative_degree: int, has_gain: bool) -> list[tuple[Floats, Floats]]:
    """The (numerator, denominator) whose sum is H(s). A single one shows its gain and time constants."""
    order = len(system.poles)
    if order <= ONE_FRACTION:
        num, den = system.to_tf()
        # Coefficients that the fit held at zero come back as rounding.
        num = num[-max(order + 1 - relative_degree, 1) :]
        lowest = den[-1] if has_gain and den[-1] else 1
        return [(num / lowest, den / lowest)]
    by_pole = groupby(system.terms, lambda term: (term.decay, term.frequency))
    direct = [(np.array([system.feedthrough]), np.ones(1))] if system.feedthrough else []
    return direct + [System(terms).to_tf() for _, terms in by_pole]


def transfer_text(system: System, relative_degree: int, has_gain: bool) -> str:
    """H(s) in a form that `System.from_text` reads."""
    try:
        parts = [
            _polynomial(num) + (f"/{_polynomial(den)}" if len(den) > 1 else "")
            for num, den in fractions(system, relative_degree, has_gain)
        ]
    except ValueError as error:
        return f"H(s) cannot be written out: {error}"
    return "H(s) = " + "\n     + ".join(parts)


def _polynomial(coefficients: Floats) -> str:
    written = [(number(c, MOST_DIGITS), power) for c, power in monomials(coefficients)]
    text = " + ".join(factor if factor and digits == "1" else digits + factor for digits, factor in written)
    return f"({text.replace('+ −', '− ')})" if len(written) > 1 else text or "0"


def monomials(coefficients: Floats) -> list[tuple[float, str]]:
    """The coefficients that are not zero, each with its power of s, highest first."""
    powers = ["", "s", *(f"s^{k}" if k < 10 else f"s^{{{k}}}" for k in range(2, len(coefficients)))]
    return [(float(c), power) for c, power in zip(coefficients[::-1], powers, strict=False) if c][::-1]
