"""The forms in which H(s) arrives: coefficients, roots, text, and SciPy or python-control objects."""

from __future__ import annotations

import numbers
import reprlib
import warnings
from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from convlab.core.expressions.errors import blaming
from convlab.core.model.precise import context
from convlab.core.support.checks import finite_array, finite_number, positive_number, require_finite
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.convert import Conversion, convert
from convlab.core.transfer.delayed import checked_sum
from convlab.core.transfer.polynomial import Polynomial
from convlab.core.transfer.rational import (
    CONJUGATE_TOLERANCE,
    EPSILON,
    MAX_DEGREE,
    improper_message,
    rational,
    require_degree,
)
from convlab.core.transfer.roots import DistinctRoot, require_in_range, with_roots
from convlab.core.transfer.statespace import state_space_rational
from convlab.core.transfer.text import read_parts

SCATTERED_UNIT_CIRCLE = 1.01  # rounding pushes repeated roots near z = 1 a little outside


def parse_system(text: str) -> Conversion:
    """Like `System.from_text`, but any loss of accuracy is in the result instead of being a warning.

    Parameters
    ----------
    text : str
        H(s) as typed.

    Returns
    -------
    Conversion
        With the attributes `system`, `loss` and `warning`.

    Raises
    ------
    ParseError
        For any text that cannot be converted.

    Examples
    --------
    >>> conversion = parse_system("1/(s+2)")
    >>> conversion.system.poles, conversion.warning
    (array([-2.+0.j]), None)
    """
    with blaming(0):
        return checked_sum((delay, convert(h)) for delay, h in read_parts(text))


def convert_tf(num: ArrayLike, den: ArrayLike) -> Conversion:
    return convert(rational(_coefficients("num", num), _coefficients("den", den), rounded=True))


def _coefficients(name: str, values: ArrayLike) -> Polynomial:
    array = finite_array(name, values)
    if not array.size:
        raise ValueError(f"{name} must have at least one coefficient, got none")
    if array.ndim > 1 and array.size != array.shape[-1]:
        raise ValueError(
            f"{name} must be one row of coefficients, got shape {array.shape}; "
            "multi-input and multi-output systems are not supported"
        )
    significant = np.trim_zeros(array.ravel(), "f")
    require_degree(name, len(significant) - 1)
    return [Fraction(value) for value in significant.tolist()]


def convert_zpk(z: ArrayLike, p: ArrayLike, k: float) -> Conversion:
    zeros, poles, gain = _upper_roots("z", z), _upper_roots("p", p), finite_number("k", k)
    if _count(zeros) > _count(poles):
        raise ValueError(improper_message(_count(zeros), _count(poles)))
    for zero in list(zeros):
        alike = [pole for pole in poles if bool(pole.imag) == bool(zero.imag)]
        nearest = min(alike, key=lambda pole: abs(pole - zero), default=None)
        if nearest is not None and abs(nearest - zero) <= 2 * EPSILON * abs(zero):
            zeros.remove(zero)
            poles.remove(nearest)
    h = rational(poly.scaled(with_roots(zeros), Fraction(gain)), with_roots(poles), rounded=False)
    counts = Counter(poles + [pole.conjugate() for pole in poles if pole.imag])
    return convert(h, [DistinctRoot(context().mpc(pole), count) for pole, count in counts.items()])


def _count(upper_roots: list[complex]) -> int:
    return sum(2 if root.imag else 1 for root in upper_roots)


def _upper_roots(name: str, values: ArrayLike) -> list[complex]:
    """The real roots, and one of each conjugate pair."""
    try:
        array = np.asarray(values)
        if array.dtype == object and all(isinstance(item, numbers.Complex) for item in array.flat):
            array = array.astype(complex)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a flat list of numbers: {error}") from None
    if array.dtype.kind not in "iufc":
        raise TypeError(f"{name} must hold numbers, got {reprlib.repr(values)}")
    if array.ndim > 1 and array.size not in (0, array.shape[-1]):
        raise ValueError(
            f"{name} must be one row of roots, got shape {array.shape}; "
            "multi-input and multi-output systems are not supported"
        )
    if array.size > MAX_DEGREE:
        raise ValueError(f"{name} has {array.size:,} roots; the limit is {MAX_DEGREE}")
    require_finite(name, array)
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in first")
    waiting, roots = [complex(root) for root in array.flat], []
    for root in waiting:
        require_in_range(context().mpc(root))
    while waiting:
        root = waiting.pop()
        slack = CONJUGATE_TOLERANCE * abs(root)
        if abs(root.imag) <= slack:
            roots.append(complex(root.real))
            continue
        partner = min(waiting, key=lambda other: abs(other - root.conjugate()), default=root)
        if abs(partner - root.conjugate()) > slack:
            raise ValueError(f"{name} has {root} without its conjugate; a real system needs both")
        waiting.remove(partner)
        roots.append(complex((root.real + partner.real) / 2, abs(root.imag - partner.imag) / 2))
    return roots


def convert_lti(obj: Any) -> Conversion:
    """Goes by attributes, so that neither SciPy nor python-control has to be imported."""
    if isinstance(obj, tuple):
        _require_continuous(obj)
    if isinstance(obj, tuple) and len(obj) in (2, 3, 4):
        converters: dict[int, Any] = {2: convert_tf, 3: convert_zpk, 4: _convert_state_space}
        conversion: Conversion = converters[len(obj)](*obj)
        return conversion

    def has(*names: str) -> bool:
        return all(hasattr(obj, name) for name in names)

    if not (has("A", "B", "C", "D") or has("num", "den") or has("zeros", "poles", "gain")):
        raise TypeError(
            "obj must be a transfer function, zeros-poles-gain or state-space system from SciPy or "
            f"python-control, or a tuple of 2, 3 or 4 arrays, got {reprlib.repr(obj)}"
        )
    # SciPy marks continuous time with dt=None, python-control with dt=0.
    if getattr(obj, "dt", None):
        raise ValueError(f"obj is a discrete-time system (dt={obj.dt}); it must be continuous-time")
    _require_single("obj", getattr(obj, "ninputs", 1), getattr(obj, "noutputs", 1))
    if has("A", "B", "C", "D"):
        return _convert_state_space(obj.A, obj.B, obj.C, obj.D)
    if has("num", "den"):
        return convert_tf(obj.num, obj.den)
    return convert_zpk(obj.zeros, obj.poles, obj.gain)


def _require_continuous(arrays: tuple[Any, ...]) -> None:
    """SciPy writes a discrete system as the tuple of a continuous one with dt added, so shapes must tell."""
    try:
        *rest, dt = map(np.asarray, arrays)
        positive_number("dt", dt)
    except (TypeError, ValueError):  # It ends in no step, or has a fault that the conversion will name.
        return
    ranks = tuple(array.ndim for array in rest)
    # In (z, p, k), a denominator's leading 1 would be an unstable pole at s = 1.
    monic = ranks in ((1, 1), (2, 1)) and rest[1].dtype.kind in "iuf" and rest[1][:1].tolist() == [1]
    if len(rest) == 4 or ranks == (1, 1, 0) or (monic and rest[0].shape == (1, len(rest[1]))):
        form = {2: "num, den", 3: "z, p, k", 4: "A, B, C, D"}[len(rest)]
        raise ValueError(
            f"obj is a discrete-time system ({form}, dt={dt.item():g}); it must be continuous-time. If it is "
            "continuous, pass it as scipy.signal.lti(*obj)"
        )
    if monic and 0 < rest[0].size <= len(rest[1]) and _is_stable_in_z(rest[1]):
        warnings.warn(
            "obj is read as zeros, poles and gain, with an unstable pole at s = 1, but it looks like a "
            "discrete (num, den, dt), which is not supported. If it is not, use System.from_zpk(*obj).",
            stacklevel=4,
        )


def _is_stable_in_z(den: NDArray[Any]) -> bool:
    readable = 1 < len(den) <= MAX_DEGREE and np.isfinite(den).all()
    return bool(readable and abs(np.roots(den)).max() < SCATTERED_UNIT_CIRCLE)


def _require_single(name: str, inputs: int, outputs: int) -> None:
    if (inputs, outputs) != (1, 1):
        kind = "multi-input" if inputs > 1 else "multi-output" if outputs > 1 else "disconnected"
        raise ValueError(
            f"{name} is a {kind} system (inputs: {inputs}, outputs: {outputs}); it must have one of each"
        )


def _convert_state_space(*matrices: ArrayLike) -> Conversion:
    a, b, c, d = (finite_array(name, matrix) for name, matrix in zip("ABCD", matrices, strict=True))
    a = np.atleast_2d(a) if a.size else a.reshape(0, 0)
    order = len(a)
    if order > MAX_DEGREE:
        raise ValueError(f"A has {order:,} states; the limit is {MAX_DEGREE}")
    if order:
        _require_single("obj", b.shape[1] if b.ndim == 2 else 1, c.shape[0] if c.ndim == 2 else 1)
    if (a.shape, b.size, c.size, d.size) != ((order, order), order, order, 1):
        shapes = ", ".join(str(matrix.shape) for matrix in (a, b, c, d))
        raise ValueError(f"A, B, C and D must have shapes (n, n), (n, 1), (1, n) and (1, 1), got {shapes}")
    return convert(state_space_rational(a, b.ravel(), c.ravel(), d.item()))
