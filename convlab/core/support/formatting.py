"""How a number is rounded and written, in plain text and in LaTeX."""

import math


def _parts(value: float, digits: int) -> tuple[str, str]:
    """The digits, and the power of ten if one is needed. Adding zero turns −0 into 0."""
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return mantissa, exponent and str(int(exponent))


def number(value: float, digits: int = 4) -> str:
    mantissa, exponent = _parts(value, digits)
    return (f"{mantissa}e{exponent}" if exponent else mantissa).replace("-", "−")


def number_as_typed(value: float, digits: int) -> str:
    """With the keyboard's hyphen for a minus."""
    return number(value, digits).replace("−", "-")


def number_latex(value: float, digits: int = 4) -> str:
    mantissa, exponent = _parts(value, digits)
    return rf"{mantissa}\times 10^{{{exponent}}}" if exponent else mantissa


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    exponent = math.floor(math.log10(value))
    return next(size for lead in (1, 2, 5, 10) if (size := float(f"{lead}e{exponent}")) >= value * (1 - 1e-9))
