"""Argument checks shared by the public functions."""

import math
import numbers
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from convlab.core.support.arrays import Floats
from convlab.core.support.limits import MAX_SAMPLES

_PIECE = 1 << 18


class ResultOverflow(ValueError):
    """A result is too large for floating point."""

    def __init__(self, what: str) -> None:
        super().__init__(what)
        self.what = what

    def __str__(self) -> str:
        return (
            f"{self.what} overflows: it grows past 1.8e308. "
            "Shorten the duration, move unstable poles to the left or scale the numbers down."
        )


def finite_number(name: str, value: object) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {reprlib.repr(value)}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} must be finite, got a number past 1.8e308") from None
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}")
    return number


def positive_number(name: str, value: object) -> float:
    number = finite_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, got {number:g}")
    return number


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if type(value) is int and low <= value <= high:
        return value
    number = finite_number(name, value)
    if not (number.is_integer() and low <= number <= high):
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, got {number:.15g}")
    return int(number)


def real_array(name: str, values: ArrayLike, limit: int = MAX_SAMPLES) -> NDArray[Any]:
    """The values as an array of a real type. An array is neither copied nor scanned."""
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(values)
        if array.dtype == object and all(isinstance(item, numbers.Real) for item in array.flat):
            array = array.astype(float)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, got {array.dtype}: {reprlib.repr(values)}")
    if array.size > limit:
        raise ValueError(f"{name} has {array.size:,} samples; the limit is {limit:,}")
    return array


def _all_finite(array: NDArray[Any]) -> bool:
    """NaN and infinity both reach an extreme, which takes no memory to find."""
    parts = (array.real, array.imag) if array.dtype.kind == "c" else (array,)
    return all(math.isfinite(part.min(initial=0)) and math.isfinite(part.max(initial=0)) for part in parts)


def require_finite(name: str, array: NDArray[Any]) -> None:
    if not _all_finite(array):
        index = np.unravel_index(np.argmin(np.isfinite(array)), array.shape)
        place = f"{name}[{', '.join(map(str, index))}]" if index else name
        raise ValueError(f"{name} must be finite (no NaN or infinity), but {place} is {array[index]}")


def finite_array(name: str, values: ArrayLike, limit: int = MAX_SAMPLES) -> Floats:
    array = real_array(name, values, limit).astype(float, copy=False)
    require_finite(name, array)
    return array


def one_channel(name: str, values: ArrayLike, limit: int = MAX_SAMPLES) -> Floats:
    array = finite_array(name, values, limit)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a one-dimensional sequence of samples, got shape {array.shape}")
    return array


def require_increasing(name: str, times: Floats) -> None:
    for begin in range(0, len(times), _PIECE):
        piece = times[begin : begin + _PIECE + 1]
        if (stalled := piece[1:] <= piece[:-1]).any():
            n = begin + int(np.argmax(stalled)) + 1
            raise ValueError(f"{name} must increase, but {name}[{n}] = {times[n]:g} follows {times[n - 1]:g}")


def no_overflow(what: str, result: Floats) -> Floats:
    if not _all_finite(result):
        raise ResultOverflow(what)
    return result


@np.errstate(all="ignore")
def finite_sum(what: str, a: Floats, b: Floats) -> Floats:
    return no_overflow(what, a + b)
