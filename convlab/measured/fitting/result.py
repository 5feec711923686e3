"""What a fit returns."""

from __future__ import annotations

import math
from dataclasses import InitVar, dataclass, field, fields, make_dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike

from convlab import signals
from convlab.core.arrays import Floats
from convlab.core.checks import finite_array
from convlab.core.exact import exact
from convlab.core.recursive import recursive
from convlab.core.rules import RULES
from convlab.core.system import System


@dataclass(frozen=True)
class Mode:
    """A fitted real pole or conjugate pair, in the terms of a lab report. `Fit.modes` holds them.

    Each `…_error` is a standard error: the truth should be within one of them about 68% of the time, and
    within two about 95%.

    Attributes
    ----------
    pole : complex
        −C + iE in 1/s, with E ≥ 0.
    multiplicity : int
        How often the pole is repeated.
    pole_error : complex
        The errors of the pole's real and imaginary parts.
    time_constant, time_constant_error : float
        1/C in seconds. It is negative if the term grows, and infinite if it neither grows nor decays.
    natural_frequency, natural_frequency_error : float
        The pole's distance from the origin, in rad/s.
    damping_ratio, damping_ratio_error : float
        C over the natural frequency: 1 for a stable real pole.

    Examples
    --------
    >>> import numpy as np, convlab as cl
    >>> t = np.linspace(0, 2, 200)
    >>> (mode,) = cl.fit(t, np.exp(-3 * t) * np.sin(4 * t)).modes
    >>> round(mode.natural_frequency, 6), round(mode.damping_ratio, 6)
    (5.0, 0.6)
    """

    pole: complex
    multiplicity: int
    pole_error: complex
    time_constant: float
    time_constant_error: float
    natural_frequency: float
    natural_frequency_error: float
    damping_ratio: float
    damping_ratio_error: float


class HeldInput(NamedTuple):
    """A sampled input as the system sees it: times count from the origin, and values from its rest."""

    t: Floats
    values: Floats
    rule: str

    def at(self, t: Floats) -> Floats:
        """The input at times t ≥ 0. It keeps its last value."""
        if RULES[self.rule].order > 1:
            return np.asarray(np.interp(t, self.t, self.values))
        # Subtracting a delay must not round a sample's time to just before it.
        slack = 1e-7 * np.diff(self.t).min()
        return np.asarray(self.values[self.t.searchsorted(t + slack, "right") - 1])

    def through(self, system: System, t: Floats) -> Floats:
        times, places = np.unique(np.concatenate([t, self.t]), return_inverse=True)
        return recursive(system, self.at(times), t=times, rule=self.rule)[places[: len(t)]]


@dataclass(frozen=True)
class Fit:
    """The result of `fit`: a system, and what else it takes to match the record.

    Call it with times to evaluate the model: the system's response to the input at
    ``t - origin - delay``, plus the offset and any drift.

    Attributes
    ----------
    system : System
        The system itself, whatever drove it. The terms of the pole that explains most come first.
    offset, offset_error : float
        The baseline, which is the output while the system is at rest, and its standard error.
    residual : float
        ‖model − w‖ / ‖w‖, or ‖model − w‖ / ‖w − mean(w)‖ when an offset was fitted.
    unexplained : float
        ‖model − w‖ / ‖w − mean(w)‖ in either case. A fit is called poor above 0.1.
    origin : float
        The time at which the input starts.
    delay, delay_error : float
        The dead time, 0 unless it was asked for, and its standard error.
    gain, gain_error : float
        The static gain H(0), and its standard error. Infinite if the system integrates.
    modes : tuple of Mode
        Time constants, natural frequencies and damping ratios, with standard errors.
    input : {"impulse", "step", "samples"}
        What drove the system.
    input_offset : float
        The level at which a sampled input rested before the record. The system acts on the difference.
    rule : {"foh", "zoh"}
        How a sampled input was taken to run between its samples. `recursive` with this rule gives the fit.
    warnings : tuple of str
        Plain sentences on anything that should temper trust in the result.

    Examples
    --------
    >>> import numpy as np, convlab as cl
    >>> t = np.linspace(0, 4, 200)
    >>> result = cl.fit(t, 20 + 2 * (1 - np.exp(-2 * t)), input="step", offset=True)
    >>> round(result.offset, 6), round(result.gain, 6), round(result.modes[0].time_constant, 6)
    (20.0, 2.0, 0.5)
    >>> result([-1, 100]).round(6)
    array([20., 22.])
    """

    system: System
    offset: float
    residual: float
    origin: float = 0.0
    warnings: tuple[str, ...] = ()
    delay: float = 0.0
    input: str = "impulse"
    input_offset: float = 0.0
    rule: str = "foh"
    unexplained: float = math.nan
    gain: float = math.nan
    modes: tuple[Mode, ...] = field(default=(), repr=False)
    gain_error: float = field(default=math.nan, repr=False)
    offset_error: float = field(default=0.0, repr=False)
    delay_error: float = field(default=0.0, repr=False)
    _relative_degree: int = field(default=0, repr=False)
    _held: HeldInput | None = field(default=None, repr=False, compare=False)
    _drift: Legendre | None = field(default=None, repr=False, compare=False)

    def __call__(self, t: ArrayLike) -> Floats:
        """The model at any times.

        Parameters
        ----------
        t : array_like
            Times on the record's own clock. After the record a sampled input keeps its last value.

        Returns
        -------
        ndarray
            The response, plus the offset and the drift.

        Examples
        --------
        >>> import convlab as cl
        >>> cl.fit([0, 1, 2, 3], [8, 4, 2, 1])([4, 5]).round(6)
        array([0.5 , 0.25])
        """
        times = finite_array("t", t)
        return response(self, self.system, times) + self.offset + self.drift(times)

    def drift(self, t: ArrayLike) -> Floats:
        """The slow movement of the baseline, which is part of the model but not of the system.

        Parameters
        ----------
        t : array_like
            Times on the record's own clock. Outside the record the drift stays as it was at the nearer end.

        Returns
        -------
        ndarray
            Zeros, unless a warning says that drift was fitted.

        Examples
        --------
        >>> import numpy as np, convlab as cl
        >>> t = np.linspace(0, 20, 200)
        >>> cl.fit(t, 1 - np.exp(-t) + 0.005 * t, input="step").drift([10, 20, 99]).round(6)
        array([0.05, 0.1 , 0.1 ])
        """
        times = finite_array("t", t)
        if self._drift is None:
            return np.zeros(times.shape)[()]
        return np.asarray(self._drift(np.clip(times - self.origin, *self._drift.domain)))[()]

    def report(self) -> str:
        """What a lab report needs, as plain text.

        Returns
        -------
        str
            H(s), the static gain, the offset, the delay and each mode, with standard errors.

        Examples
        --------
        >>> import numpy as np, convlab as cl
        >>> t = np.linspace(0, 4, 200)
        >>> print(cl.fit(t, 2 * (1 - np.exp(-2 * t)), input="step").report().splitlines()[0])
        H(s) = 2/(0.5s + 1)
        """
        from convlab.measured.fitting.report import as_text

        return as_text(self)


# Programs unpack `astuple(result)` into the five values that a Fit first had. Listing the later attributes
# as init-only hides them from `astuple` and `asdict`, while `replace`, `==` and `repr` still include them.
_LATER_ATTRIBUTES = [(later.name, InitVar, None) for later in fields(Fit)[5:]]
Fit.__dataclass_fields__.update(vars(make_dataclass("Later", _LATER_ATTRIBUTES))["__dataclass_fields__"])


def response(result: Fit, system: System, t: Floats) -> Floats:
    """A system's output for the fit's input, at times on the record's clock."""
    since = t - result.origin - result.delay
    if result.input == "impulse":
        return system(since)
    begun, y = since >= 0, np.zeros(t.shape)
    held = result._held
    y[begun] = held.through(system, since[begun]) if held else exact(system, signals.step(), since[begun])
    return y[()]
