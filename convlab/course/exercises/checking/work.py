"""Whether a function's work for each sample grows with the length of the input, by counting it.

A unit of work is a line of the student's code, or one number that a sum or an array operation handles.
Compiled code can hide both, so a second count is made by samples that tally the products they enter.
"""

from __future__ import annotations

import builtins
import math
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType
from typing import Any

import numpy as np

from convlab.course.exercises.checking.probes import Parameters, Probe
from convlab.course.exercises.checking.running import DidNotReturn

LENGTHS = (8, 16, 32, 64, 128, 256)
# A recursion gives exactly 1, a sum over the past doubles with each length, and an FFT reaches 1.5.
MOST_GROWTH = 1.2

# Library functions that handle every number they are given, and those that pair each with each.
_SUMMING = {"dot", "vdot", "inner", "tensordot", "einsum", "sum", "cumsum", "trapezoid", "simpson", "polyval"}
_PAIRING = {"convolve", "correlate", "lfilter", "polymul", "outer"}


def growth(probe: Probe, setting: Parameters) -> tuple[int, int, float] | None:
    """Two lengths, and how many times more work a further sample takes at the longer; None if no more."""
    if grown := _growth(partial(_work, probe, setting)):
        return grown
    try:
        return _growth(partial(_products, probe, setting))
    except DidNotReturn:  # A right function need not accept anything but floats.
        return None


def _growth(count: Callable[[int], float]) -> tuple[int, int, float] | None:
    count(LENGTHS[0])  # whatever is done only once, such as an import, is done by now
    totals, each = [count(LENGTHS[0])], []
    for length in LENGTHS[1:]:
        totals.append(count(length))
        each.append(max((totals[-1] - totals[-2]) / (length / 2), 1))
        if each[-1] > MOST_GROWTH * each[0]:
            return LENGTHS[1], length, each[-1] / each[0]
    return None


def _for_length(setting: Parameters, length: int) -> Parameters:
    """A window grows with the input, since a sum over a fixed window would cost the same for each sample."""
    return setting.with_letter("M", length // 2) if setting.M else setting


def _work(probe: Probe, setting: Parameters, length: int) -> float:
    counter = _Counter()
    with counter.counting_sum():
        probe.returned(_for_length(setting, length), np.cos(np.arange(length, dtype=float)), counter.watch)
    return probe.runner.lines + counter.numbers


def _products(probe: Probe, setting: Parameters, length: int) -> float:
    products = 0

    class Sample:
        """Stands for a sample, and for whatever is made from it. Its value does not matter."""

        def __float__(self) -> float:
            return 1.0

        def __add__(self, other: object) -> Any:
            return NotImplemented if isinstance(other, np.ndarray) else self  # an array goes entry by entry

        def __mul__(self, other: object) -> Any:
            nonlocal products
            products += 1
            return self.__add__(other)

        __radd__ = __sub__ = __rsub__ = __truediv__ = __add__
        __rmul__ = __mul__

    probe.returned(_for_length(setting, length), np.full(length, Sample()))
    return products


def _size(value: object) -> int:
    return (
        value.size if isinstance(value, np.ndarray) else len(value) if isinstance(value, list | tuple) else 1
    )


class _Counter:
    def __init__(self) -> None:
        self.numbers = 0.0
        counter = self

        class Counted(np.ndarray):
            """An array that counts its arithmetic, such as `a * b` and `a @ b`, which call no function."""

            def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
                if "out" in options:
                    options["out"] = tuple(map(plain, options["out"]))
                result = getattr(ufunc, method)(*map(plain, inputs), **options)
                counter.numbers += max(map(_size, (*inputs, result)))
                return result

            def dot(self, other: Any, out: Any = None) -> Any:
                return np.dot(self, other, out)

        def plain(value: Any) -> Any:
            return value.view(np.ndarray) if isinstance(value, Counted) else value

        self._counted = Counted

    def watch(self, frame: FrameType, event: str) -> None:
        if event == "line":
            # Python lets a trace function replace local variables. A view shares the array's numbers.
            variables = frame.f_locals
            for name, value in list(variables.items()):
                if type(value) is np.ndarray:
                    variables[name] = value.view(self._counted)
            return
        name = frame.f_code.co_name.removeprefix("_").removesuffix("_dispatcher")
        if name in _SUMMING or name in _PAIRING or name.endswith(("fft", "convolve")):
            *_, second, largest = sorted([1, 1, *map(_size, _arguments(frame))])
            self.numbers += largest * (
                1 if name in _SUMMING else math.log2(largest) if name.endswith("fft") else second
            )

    @contextmanager
    def counting_sum(self) -> Iterator[None]:
        """`sum` and `math.fsum` loop where no trace function sees them."""
        thread, originals = threading.get_ident(), {(builtins, "sum"): sum, (math, "fsum"): math.fsum}

        def counting(original: Any) -> Any:
            def add(terms: Iterable[Any], *rest: Any, **options: Any) -> Any:
                if threading.get_ident() == thread:
                    terms = list(terms)
                    self.numbers += len(terms)
                return original(terms, *rest, **options)

            return add

        try:
            for (module, name), original in originals.items():
                setattr(module, name, counting(original))
            yield
        finally:
            for (module, name), original in originals.items():
                setattr(module, name, original)


def _arguments(frame: FrameType) -> Iterator[object]:
    for name, value in frame.f_locals.items():
        yield from value if name == "operands" else [value]
