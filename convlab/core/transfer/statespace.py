"""The transfer function of a state-space model, in exact arithmetic.

In floating point the leading coefficients of the numerator come out as rounding noise, and repeated
eigenvalues scatter. Whole numbers have neither fault.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.rational import EPSILON, Rational, rational

# Entries usually come out of a change of basis, which leaves several roundings in each.
ENTRY_PRECISION = Fraction(16 * EPSILON)
MAX_WORK = 2e12


def state_space_rational(a: Floats, b: Floats, c: Floats, d: float) -> Rational:
    """c·(sI − a)⁻¹·b + d by the Faddeev–LeVerrier recurrence, for vectors b and c."""
    order = len(a)
    if not order:
        return rational([Fraction(d)], [1], rounded=False)
    shifts = _balancing_shifts(a)
    matrix, unit = _whole_numbers(a, shifts - shifts[:, None])
    (column, column_unit), (row, row_unit) = _whole_numbers(b, -shifts), _whole_numbers(c, shifts)
    _require_tractable(matrix)
    num, num_errors, den, den_errors = [], [], [Fraction(1)], [Fraction(0)]
    identity = np.eye(order, dtype=object)
    adjugate = identity  # its coefficient of s^(order − k), which is also how den[k] depends on a
    for k in range(1, order + 1):
        gain = row_unit * column_unit * unit ** (k - 1)
        num.append(row @ adjugate @ column * gain)
        num_errors.append(abs(row) @ abs(adjugate) @ abs(column) * gain * ENTRY_PRECISION)
        den_errors.append(abs(matrix * adjugate.T).sum() * unit**k * ENTRY_PRECISION)
        advanced = matrix @ adjugate
        coefficient = -advanced.trace() // k
        den.append(coefficient * unit**k)
        adjugate = advanced + coefficient * identity
    if all(abs(value) <= error for value, error in zip(den[1:], den_errors[1:], strict=True)):
        den = [Fraction(1)] + [Fraction(0)] * order
    whole = poly.add(num, poly.scaled(den, Fraction(d)))
    return rational(whole, den, rounded=True, errors=(num_errors, den_errors))


def _balancing_shifts(a: Floats) -> NDArray[Any]:
    """Powers of two by which to scale the states, so that the whole numbers stay short."""
    from scipy.linalg import matrix_balance

    with np.errstate(all="ignore"):
        _, (scales, _) = matrix_balance(a, permute=False, separate=True)
    return np.asarray(np.frexp(scales)[1])


def _whole_numbers(values: Floats, shifts: NDArray[Any]) -> tuple[NDArray[Any], Fraction]:
    """Python integers and a unit whose product is exactly values·2^shifts."""
    pairs = zip(values.ravel().tolist(), shifts.ravel().tolist(), strict=True)
    exact = [Fraction(value) * Fraction(2) ** shift for value, shift in pairs]
    if not any(exact):
        return np.zeros(values.shape, dtype=object), Fraction(1)
    whole = poly.primitive(exact)
    unit = next(value / count for value, count in zip(exact, whole, strict=True) if count)
    return np.array(whole, dtype=object).reshape(values.shape), unit


def _require_tractable(matrix: NDArray[Any]) -> None:
    lengths = [entry.bit_length() for entry in matrix.flat]
    if sum(lengths) * max(lengths) * len(matrix) ** 3 > MAX_WORK:
        raise ValueError(
            f"A has entries that span about {int(max(lengths) * 0.3) - 16} decades even when balanced, too "
            f"many for {len(matrix)} states; set its negligible entries to zero"
        )
