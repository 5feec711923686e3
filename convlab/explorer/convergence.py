"""The convergence test: the largest error on ever finer grids, and the slope it falls at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from convlab.core.methods.exact import exact
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.pieces import Signal, impulses_of
from convlab.core.support.arrays import Floats
from convlab.explorer.comparison import comparable
from convlab.explorer.inputs import sampled

# An error this small, against the peak, is rounding and says nothing about the order.
ROUNDING = 2e-14


@dataclass(frozen=True, eq=False)
class Ladder:
    """The largest error at each step, on even and on odd samples."""

    steps: Floats
    even: Floats
    odd: Floats
    peak: float

    @property
    def errors(self) -> Floats:
        return np.maximum(self.even, self.odd)

    def slope(self, errors: Floats) -> float | None:
        """Fitted to the three finest steps whose error is clear of rounding, if there are three."""
        clear = np.flatnonzero(errors > 10 * ROUNDING * self.peak)[-3:]
        return fitted_slope(self.steps[clear], errors[clear]) if len(clear) == 3 else None


def fitted_slope(steps: Floats, errors: Floats) -> float:
    """The order p of the law error = c·step^p that fits best."""
    return float(np.polyfit(np.log(steps), np.log(errors), 1)[0])


class ConvergenceTest:
    """The grids nest, so the input and the exact output are computed once, on the finest."""

    def __init__(self, system: System, signal: Signal, duration: float, finest: int = 4096) -> None:
        self._system, self._signal = system, signal
        self._t, self._x = sampled(signal, duration / finest, finest, "linear")
        self._exact = exact(system, signal, self._t)
        self._strides = [finest >> k for k in range(4, finest.bit_length())]

    def run(
        self, method: Callable[[Floats, float], Floats], strides: Sequence[int] = (), rule: str = "linear"
    ) -> Ladder:
        """`method(x, dt)` is the convolution under test, and `strides` are its steps in units of the finest.

        The rule matters only to an input with an impulse, whose samples depend on it.
        """
        strides = list(strides or self._strides)
        errors = [self._errors(method, stride, rule) for stride in strides]
        even, odd = (np.array([error[parity::2].max() for error in errors]) for parity in (0, 1))
        return Ladder(self._t[strides], even, odd, float(np.abs(self._exact).max()))

    def _errors(self, method: Callable[[Floats, float], Floats], stride: int, rule: str) -> Floats:
        t, x, dt = self._t[::stride], self._x[::stride], self._t[stride]
        if impulses_of(self._signal):
            x = sampled(self._signal, dt, len(t) - 1, rule)[1]
        errors, counted = np.zeros(len(t)), comparable(self._system, self._signal, t, dt)
        errors[counted] = np.abs(method(x, dt) - self._exact[::stride])[counted]
        return errors


def signed_error(
    system: System, signal: Signal, duration: float, dt: float, rule: str
) -> tuple[Floats, Floats]:
    """(t, recursive − exact)."""
    t = np.arange(int(duration / dt + 1e-9) + 1, dtype=float) * dt
    return t, recursive(system, signal(t), dt, rule) - exact(system, signal, t)


def largest_error(system: System, signal: Signal, duration: float, dt: float, rule: str) -> float:
    return float(np.abs(signed_error(system, signal, duration, dt, rule)[1]).max())
