"""H(s) as a ratio of exact polynomials, with what is known of their precision."""

import sys
from dataclasses import dataclass, replace
from fractions import Fraction

from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.polynomial import Polynomial

MAX_DEGREE = 32
EPSILON = sys.float_info.epsilon
CONJUGATE_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Rational:
    """num/den in lowest terms, with den monic.

    `precision` is the relative rounding error the coefficients may carry, 0 if they are exact. The
    coefficients of a state-space model can be worse; their absolute errors are then listed too.
    """

    num: Polynomial
    den: Polynomial
    precision: float
    num_errors: Polynomial
    den_errors: Polynomial

    @property
    def feedthrough(self) -> Fraction:
        return Fraction(self.num[0] if len(self.num) == len(self.den) else 0)

    @property
    def remainder(self) -> Polynomial:
        """The numerator left once the feedthrough is taken out; nothing, if that is all rounding."""
        rest = poly.add(self.num, poly.scaled(self.den, -self.feedthrough))
        pairs = zip(reversed(rest), reversed(self.num), strict=False)
        is_rounding = self.feedthrough and all(abs(r) <= Fraction(self.precision) * abs(c) for r, c in pairs)
        return [] if is_rounding else rest

    def without_noise(self) -> "Rational":
        """The same, less the numerator coefficients that are smaller than their own errors."""
        length = len(self.den)
        pairs = zip(poly.padded(self.remainder, length), poly.padded(self.num_errors, length), strict=True)
        rest = poly.trimmed(c if abs(c) > error else 0 for c, error in pairs)
        return replace(self, num=poly.add(rest, poly.scaled(self.den, self.feedthrough))) if rest else self


def require_degree(name: str, degree: int) -> None:
    if degree > MAX_DEGREE:
        raise ValueError(f"{name} has degree {degree:,}; the limit is {MAX_DEGREE}")


def improper_message(zeros: int, poles: int) -> str:
    return (
        f"H(s) is improper: its numerator has degree {zeros} and its denominator {poles}; "
        "it must have no more zeros than poles. Give a derivative a filter, as in s/(0.01s+1), or write it "
        "as one H(s) with the system that it drives"
    )


def rational(
    num: Polynomial, den: Polynomial, *, rounded: bool, errors: tuple[Polynomial, Polynomial] = ([], [])
) -> Rational:
    """Checks and reduces a ratio of polynomials whose coefficients are integers or fractions."""
    num, den = poly.trimmed(num), poly.trimmed(den)
    if not den:
        raise ValueError("den must have a coefficient that is not zero")
    if len(num) > len(den):
        raise ValueError(improper_message(len(num) - 1, len(den) - 1))
    if not num:
        return Rational([], [1], 0.0, [], [])
    # Multiplying out n factors rounds each coefficient about n times.
    precision = (len(den) + 1) * EPSILON if rounded else 0.0
    gain = Fraction(num[0]) / den[0]
    common, num, den = poly.common_factor(poly.primitive(num), poly.primitive(den))
    num_errors, den_errors = errors if len(common) == 1 else ([], [])
    monic = poly.scaled(den, Fraction(1, den[0]))
    return Rational(poly.scaled(num, gain / num[0]), monic, precision, num_errors, den_errors)
