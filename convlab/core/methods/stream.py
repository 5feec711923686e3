"""Recursive convolution of a signal that arrives in chunks, or one sample at a time."""

from __future__ import annotations

import copy
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.accuracy.coarse import CoarseStep, is_quiet, warn_of
from convlab.core.accuracy.watch import StreamWatch
from convlab.core.methods.delays.stream import DelayedState
from convlab.core.methods.dispatch import start_stream
from convlab.core.methods.released import released_stream
from convlab.core.methods.rules import rule_named
from convlab.core.methods.stepper import Stepper
from convlab.core.model.system import System, has_delay, require_system
from convlab.core.model.term import sample_term
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import (
    ResultOverflow,
    finite_number,
    finite_sum,
    no_overflow,
    one_channel,
    positive_number,
)
from convlab.core.support.limits import MAX_STREAM_DELAY
from convlab.core.transfer.initial import free_response

# For single steps, the free response is worked out this many samples ahead.
FREE_AHEAD = 256


class Convolver:
    """Convolves a stream in constant memory. Together, the outputs are what `recursive` gives for the whole.

    Parameters
    ----------
    system : System
        It may have delays of up to 20,000,000 steps. The stream keeps that much of its past input.
    dt : float
        The step between samples, in seconds.
    rule : {"linear", "quadratic", "zoh", "foh"}
        How to integrate between samples; see `recursive`.
    initial : array_like, optional
        y(0⁻), y′(0⁻) and so on, one value for each pole. Their free response is added to the output.

    Warns
    -----
    AccuracyWarning
        Once, from `process` or `step`, when the input so far shows that the step is too coarse.

    Examples
    --------
    >>> import convlab as cl
    >>> stream = cl.Convolver(cl.System([cl.Term()]), dt=1.0)  # an integrator
    >>> stream.process([2, 2, 2])
    array([0., 2., 4.])
    >>> stream.step(2)
    6.0
    """

    def __init__(
        self, system: System, dt: float, rule: str = "linear", *, initial: ArrayLike | None = None
    ) -> None:
        system, dt, chosen = require_system(system), positive_number("dt", dt), rule_named(rule)
        if has_delay(system) and (steps := system.parts[-1][0] / dt) > MAX_STREAM_DELAY:
            raise ValueError(
                f"the delay is {steps:,.9g} steps, and a stream keeps that many samples; the limit is "
                f"{MAX_STREAM_DELAY:,}. Use a longer step, or recursive on the whole signal"
            )
        self._stream = start_stream(system, dt, chosen)
        # Set while samples come singly.
        self._stepper: Stepper | DelayedState | None = None
        self._free = None if initial is None else _FreeResponse(free_response(system, initial), dt)
        self._watch = None if chosen.is_hold or is_quiet() else StreamWatch(system, dt, chosen)

    def process(self, chunk: ArrayLike) -> Floats:
        """Takes any number of samples. A chunk that is refused changes nothing.

        Parameters
        ----------
        chunk : array_like
            The next samples of the input.

        Returns
        -------
        ndarray
            The output at those samples.

        Examples
        --------
        >>> import convlab as cl
        >>> stream = cl.Convolver(cl.System([cl.Term()]), dt=1.0)
        >>> stream.process([2, 2]), stream.process([]), stream.process([2, 2])
        (array([0., 2.]), array([], dtype=float64), array([4., 6.]))
        """
        samples = one_channel("chunk", chunk)
        # The free response comes first, because it too may overflow.
        free = self._free.ahead(len(samples)) if self._free else None
        if free is not None:
            no_overflow("The output", free)
        y = forced = self._stream.process(samples)
        self._stepper = None
        if self._free and free is not None:
            self._free.skip(len(samples))
            y = finite_sum("The output", forced, free)
        if self._watch and len(samples) and (found := self._watch.see_chunk(samples, forced, y)):
            self._warn(found)
        return y

    def peek(self) -> tuple[float, float]:
        """How the next output will depend on the next sample: the paper's (4b). It changes nothing.

        This is what lets a system sit in a feedback loop, where x is not known until y is.

        Returns
        -------
        P : float
            The part that the past has settled.
        Q : float
            The factor of the next sample, feedthrough included. The output will be P + Q·x.

        Examples
        --------
        >>> import convlab as cl
        >>> stream = cl.Convolver(cl.System([cl.Term()]), dt=1.0)
        >>> stream.process([2, 2])
        array([0., 2.])
        >>> stream.peek()
        (3.0, 0.5)
        >>> stream.step(10)
        8.0
        """
        stepper = self._stepper or self._start_stepping()
        P = stepper.P + self._free.next() if self._free else stepper.P
        if not (isfinite(P) and isfinite(stepper.Q)):
            raise ResultOverflow("The output")
        return P, stepper.Q

    def step(self, x: float) -> float:
        """Takes one sample, far more quickly than `process` would. A sample that is refused changes nothing.

        Parameters
        ----------
        x : float
            The next sample of the input.

        Returns
        -------
        float
            The output at that sample.

        Examples
        --------
        >>> import convlab as cl
        >>> stream = cl.Convolver(cl.System([cl.Term()]), dt=1.0)
        >>> [stream.step(x) for x in (0, 1, 2, 3)]
        [0.0, 0.5, 2.0, 4.5]
        """
        stepper = self._stepper or self._start_stepping()
        x = float(x) if isinstance(x, float) else finite_number("x", x)
        y = forced = stepper.P + stepper.Q * x
        if self._free:
            y = stepper.P + self._free.next() + stepper.Q * x
        if not isfinite(y):
            finite_number("x", x)
            raise ResultOverflow("The output")
        stepper.push(x)
        if self._free:
            self._free.skip(1)
        if self._watch and (found := self._watch.see_sample(x, forced, y)):
            self._warn(found)
        return y

    def _start_stepping(self) -> Stepper | DelayedState:
        self._stepper = stepper = self._stream.stepper()
        return stepper

    def _warn(self, found: CoarseStep) -> None:
        self._watch = None
        if not is_quiet():
            warn_of(found, stacklevel=4)

    def __copy__(self) -> Convolver:
        """A copy goes its own way, like any other value."""
        return copy.deepcopy(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_stream" not in state:
            state = {"_stream": released_stream(state), "_stepper": None, "_free": None, "_watch": None}
        vars(self).update(state)


class _FreeResponse:
    """The samples of a free response in turn. Each comes from the formula, so no rounding error gathers."""

    def __init__(self, response: System, dt: float) -> None:
        self._terms, self._dt, self._count = response.terms, dt, 0
        # The next few samples, last first.
        self._coming: list[float] = []

    @np.errstate(all="ignore")
    def ahead(self, count: int) -> Floats:
        t = np.arange(self._count, self._count + count, dtype=float) * self._dt
        return sum((sample_term(term, t) for term in self._terms), np.zeros(count))

    def next(self) -> float:
        if not self._coming:
            self._coming = self.ahead(FREE_AHEAD)[::-1].tolist()
        return self._coming[-1]

    def skip(self, count: int) -> None:
        self._count += count
        del self._coming[max(0, len(self._coming) - count) :]
