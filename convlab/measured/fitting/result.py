"""What a fit returns."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import InitVar, dataclass, field, fields, make_dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike

from convlab import signals
from convlab.core.methods.exact import exact
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_array
from convlab.core.support.formatting import number
from convlab.measured.fitting import report
from convlab.measured.fitting.mode import Mode


class HeldInput(NamedTuple):
    """A sampled input as the system sees it: times count from the origin, and values from its rest."""

    t: Floats
    values: Floats
    rule: str

    def through(self, system: System, t: Floats) -> Floats:
        """The system's output at times t ≥ 0. After the record, the input keeps its last value."""
        times, places = np.unique(np.concatenate([t, self.t]), return_inverse=True)
        # Subtracting a delay must not round a sample's time to just before it.
        latest = self.t.searchsorted(times + 1e-7 * np.diff(self.t).min(), "right") - 1
        x = self.values[latest] if self.rule == "zoh" else np.interp(times, self.t, self.values)
        return recursive(system, x, t=times, rule=self.rule)[places[: len(t)]]


class Candidate(NamedTuple):
    """One of the models that a fit tried. `Fit.candidates` holds them, and has an example.

    Attributes
    ----------
    order : int
        The number of poles.
    score : float
        How much worse it is than the chosen model, by the criterion. Below about 10 is a close call.
    fit : Fit
        The model itself, with its own errors and warnings.
    description : str
        What it consists of, in words.
    """

    order: int
    score: float
    fit: Fit
    description: str


@dataclass(frozen=True)
class Fit:
    """The result of `fit`: a system, and what else it takes to match the record.

    Call it with times to evaluate the model: the system's response to the input at
    ``t - origin - delay``, plus the offset and any free response, drift and interference.

    Attributes
    ----------
    system : System
        The system itself, whatever drove it. The terms of the pole that explains most come first.
    offset, offset_error : float
        The baseline, which is the output while the system is at rest, and its standard error.
    system_residual : float
        The error with no drift or interference taken out, over ‖w − mean(w)‖. Reports give it first.
    residual : float
        ‖model − w‖ / ‖w‖, or ‖model − w‖ / ‖w − mean(w)‖ when an offset was fitted.
    unexplained : float
        ‖model − w‖ / ‖w − mean(w)‖ in either case. A fit is called poor above 0.1.
    origin : float
        The time at which the input starts.
    delay, delay_error : float
        The dead time, 0 unless it was asked for and the data shows one, and its standard error.
    gain, gain_error : float
        The static gain H(0), and its standard error. Infinite if the system integrates.
    modes : tuple of Mode
        Time constants, natural frequencies and damping ratios, with standard errors.
    input : {"impulse", "step", "samples"}
        What drove the system.
    input_offset : float
        The level at which a sampled input rested before the record. The system acts on the difference.
    initial : tuple of float
        y(0⁻), y′(0⁻), … at the first sample, as `recursive` takes them. Empty if the system was at rest.
    interference : tuple of Term
        Oscillations that do not decay and were fitted apart from the system, timed from the origin.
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
    system_residual: float = field(default=math.nan, repr=False)
    initial: tuple[float, ...] = field(default=(), repr=False)
    interference: tuple[Term, ...] = field(default=(), repr=False)
    _free: System | None = field(default=None, repr=False, compare=False)
    _candidates: Callable[[], tuple[Candidate, ...]] = field(default=tuple, repr=False, compare=False)

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """The chosen model, and then the runners-up by their scores. These are finished when first asked for.

        Examples
        --------
        >>> import numpy as np, convlab as cl
        >>> t = np.linspace(0, 4, 200)
        >>> noise = 0.01 * np.random.default_rng(0).normal(size=200)
        >>> chosen, *others = cl.fit(t, np.exp(-2 * t) + noise).candidates
        >>> chosen.description, chosen.score, all(other.score > 0 for other in others)
        ('1 real pole', 0.0, True)
        """
        return self._candidates()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_candidates": partial(tuple, self.candidates)}

    def __call__(self, t: ArrayLike) -> Floats:
        """The model at any times.

        Parameters
        ----------
        t : array_like
            Times on the record's own clock. After the record a sampled input keeps its last value.

        Returns
        -------
        ndarray
            The forced and free responses, plus the offset, the drift and the interference.

        Examples
        --------
        >>> import convlab as cl
        >>> cl.fit([0, 1, 2, 3], [8, 4, 2, 1])([4, 5]).round(6)
        array([0.5 , 0.25])
        """
        times = finite_array("t", t)
        return system_response(self, times) + self.offset + disturbance(self, times)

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
            H(s), the static gain, the offset, the delay and each mode with standard errors, then the
            residual and the candidates.

        Examples
        --------
        >>> import numpy as np, convlab as cl
        >>> t = np.linspace(0, 4, 200)
        >>> print(cl.fit(t, 2 * (1 - np.exp(-2 * t)), input="step").report().splitlines()[0])
        H(s) = 2/(0.5s + 1)
        """
        named = figures(self, " (not part of the system)")
        lines = [report.transfer_text(self.system, self._relative_degree, math.isfinite(self.gain))]
        lines += report.as_lines(named)
        for index, mode in enumerate(self.modes, 1):
            lines += [f"Mode {index}", *report.as_lines(report.mode_figures(mode), "  ")]
        lines += [report.ABOUT_ERRORS, *report.as_lines(residuals(self))]
        if len(self.candidates) > 1:
            lines.append(f"Candidates ({report.ABOUT_SCORES}):")
            lines += [f"  {rank}. {candidate_line(each)}" for rank, each in enumerate(self.candidates, 1)]
        return "\n".join(lines)


# Programs unpack `astuple(result)` into the five values that a Fit first had. Listing the later attributes
# as init-only hides them from `astuple` and `asdict`, while `replace`, `==` and `repr` still include them.
_LATER_ATTRIBUTES = [(later.name, InitVar, None) for later in fields(Fit)[5:]]
Fit.__dataclass_fields__.update(vars(make_dataclass("Later", _LATER_ATTRIBUTES))["__dataclass_fields__"])


def system_response(result: Fit, t: Floats) -> Floats:
    """The forced and free responses at times on the record's clock."""
    since, held = t - result.origin - result.delay, result._held
    if result.input == "impulse":
        return result.system(since)
    if held and result._free and result.delay:
        # The system was already receiving the input's first value while the delay ran.
        knots, values = np.append(0, held.t + result.delay), np.append(held.values[0], held.values)
        since, held = t - result.origin, HeldInput(knots, values, held.rule)
    begun, y, system = since >= 0, np.zeros(t.shape), result.system
    y[begun] = held.through(system, since[begun]) if held else exact(system, signals.step(), since[begun])
    return y[()] + (result._free(since) if result._free else 0)


def disturbance(result: Fit, t: Floats) -> Floats:
    """The drift and the interference at times on the record's clock."""
    tones = (k.amplitude * np.cos(k.frequency * (t - result.origin) + k.phase) for k in result.interference)
    return sum(tones, result.drift(t))


def figures(result: Fit, apart: str = "") -> dict[str, str]:
    """`apart` follows the figures that are not part of the system."""
    # A Fit that was built by hand, or pickled by the first release, has no gain.
    gain = report.with_error(result.gain, result.gain_error)
    named = {} if math.isnan(result.gain) else {"Static gain": gain}
    if result.offset or result.offset_error:
        named["Offset"] = f"{report.with_error(result.offset, result.offset_error)}{apart}"
    if result.input_offset:
        named["Input at rest"] = number(result.input_offset)
    if result.delay or result.delay_error:
        named["Delay"] = f"{report.with_error(result.delay, result.delay_error)} s{apart}"
    if result.initial:
        named["Initial values y(0⁻), y′(0⁻), …"] = ", ".join(map(number, result.initial))
    for tone in result.interference:
        hertz = number(tone.frequency / math.tau)
        named[f"Interference at {hertz} Hz"] = f"amplitude {number(tone.amplitude, 3)}{apart}"
    return named


def residuals(result: Fit) -> dict[str, str]:
    """That of the model which the user takes away comes first. An earlier release's Fit lacks it."""
    if math.isnan(result.system_residual):
        return {}
    named = {"Residual": f"{report.percent(result.system_residual)} of the data's variation"}
    if apart := fitted_apart(result):
        named[f"Residual with the {apart} taken out"] = report.percent(result.unexplained)
    return named


def fitted_apart(result: Fit) -> str:
    parts = {"drift": result._drift is not None, "interference": result.interference}
    return " and ".join(name for name, present in parts.items() if present)


def candidate_line(candidate: Candidate) -> str:
    residual = report.percent(candidate.fit.system_residual)
    return f"{candidate.description}: score {candidate.score:,.1f}, residual {residual}"
