"""Calling a student's function on chosen inputs, and reading off the weight it gives each sample."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number_latex
from convlab.course.exercises.checking.running import Runner, Watcher

# Long enough to get past the quadratic rule's start-up, and then to age a sample several times.
LENGTH = 10
TOLERANCE = 1e-7
# An input with no pattern, and with no 0 or 1 that could hide a mistake.
SAMPLES = np.array([2.0, 3, -4, 7, 5, -6, 9, 8, -3, 4])

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Parameters:
    """Everything a function is given except x. A letter that it is not given is zero."""

    B: float
    C: float
    D: int
    E: float
    F: float
    dt: float
    K: float = 0  # a controller's gain
    M: int = 0  # the samples in a window

    def w(self, length: int) -> Floats:
        """For the function that is given samples: small whole numbers with no pattern to hide a slip."""
        return np.resize(np.array([8.0, 5, 3, 7, 2, 9, 4, 11, 6, 13, 1]) + (self.B - PROBED[0].B), length)

    def and_its_like(self) -> list[Parameters]:
        """The probed settings, with this one's whole numbers and its zeros."""
        kept = {letter: value for letter, value in vars(self).items() if letter in "DM" or not value}
        return [replace(probed, **kept) for probed in PROBED]

    def with_letter(self, letter: str, value: Any) -> Parameters:
        return replace(self, **{letter: value})

    def only(self, names: Sequence[str]) -> Parameters:
        return replace(self, **{letter: 0 for letter in "CDEFKM" if letter not in names})


# The first is for working by hand. The others tell a factor 2 from a factor 1/Δt, and the like.
PROBED = (
    Parameters(B=5, C=0.7, D=0, E=1.5, F=0.2, dt=0.3, K=2, M=3),
    Parameters(B=1.7, C=0.93, D=0, E=2.3, F=0.61, dt=0.37, K=1.3, M=3),
    Parameters(B=0.83, C=1.41, D=0, E=3.1, F=1.13, dt=0.23, K=3.7, M=3),
)


@dataclass(frozen=True)
class Finding:
    """What is wrong. `parts` are the parts of a recursion that the text points at."""

    text: str
    parts: frozenset[str] = frozenset()
    # False if the text only narrows down where the cause is.
    names_cause: bool = True


class Malformed(Exception):
    """The function returned something other than one real number for each sample."""

    def __init__(self, returned: object, setting: Parameters, x: Floats) -> None:
        self.returned, self.setting, self.x = returned, setting, x


def differs(found: Floats, right: Floats) -> Mask:
    """Where two arrays differ by more than rounding. A NaN differs from everything."""
    size = np.abs(right)
    agrees: Mask = np.abs(found - right) <= TOLERANCE * (size + size.max() / 100)
    return ~agrees


def numbers_in(returned: object) -> NDArray[Any] | None:
    """What was returned as an array of real or complex numbers, if it is one."""
    try:
        values = np.asarray(returned)
        if values.dtype.kind == "O" and values.ndim:  # fractions, say; a None is no number
            values = np.array([complex(value) for value in values])
    except (ValueError, TypeError, OverflowError):
        return None
    if values.dtype.kind not in "iufc":
        return None
    return values if values.imag.any() and differs(values.real, values).any() else values.real.astype(float)


class Probe:
    """A student's function, whose arguments are `names`. `container` makes the x and w that it is given."""

    def __init__(self, runner: Runner, names: Sequence[str], container: Callable[[Floats], Any]) -> None:
        self.runner, self.names, self._container = runner, names, container
        self.returns_its_input = False
        self._weights: dict[Parameters, Floats] = {}

    def returned(self, setting: Parameters, x: Floats, watcher: Watcher | None = None) -> object:
        given = vars(setting) | {"x": self._container(x), "w": self._container(setting.w(len(x)))}
        arguments = [float(given[name]) if name in "BCEFK" else given[name] for name in self.names]
        returned = self.runner.call(arguments, self.describe(setting, x), watcher)
        self.returns_its_input = returned is given["x"]
        return returned

    def output(self, setting: Parameters, x: Floats) -> Floats:
        returned = self.returned(setting, x)
        y = numbers_in(returned)
        if y is None or y.shape != x.shape or y.dtype.kind == "c":
            raise Malformed(returned, setting, x)
        return y

    def weights(self, setting: Parameters) -> Floats:
        """Entry [n, m] is y_n when x_m is 1 and every other sample is 0."""
        if setting not in self._weights:
            self._weights[setting] = np.transpose([self.output(setting, x) for x in np.eye(LENGTH)])
        return self._weights[setting]

    def describe(self, setting: Parameters, x: Floats) -> str:
        """The inputs of a call, as a student would type them."""

        def typed(value: Any) -> str:
            return str(round(float(value), 6)).removesuffix(".0")

        given = {name: typed(value) for name, value in vars(setting).items()}
        for name, values in (("x", x), ("w", setting.w(len(x)))):
            more = f", … {len(values)} in all" if len(values) > LENGTH else ""
            given[name] = f"[{', '.join(map(typed, values[:LENGTH]))}{more}]"
        return "`" + ", ".join(f"{name}={given[name]}" for name in self.names) + "`"


def value_latex(value: float, digits: int = 4) -> str:
    return number_latex(value, digits) if np.isfinite(value) else rf"\mathrm{{{value}}}"
