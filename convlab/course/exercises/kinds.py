"""Exercises answered by a number, a system or in writing. Texts may hold $mathematics$ and `code`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.accuracy.coarse import quietly
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.pieces import Signal
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.explorer.convergence import largest_error
from convlab.explorer.scenario import MAX_STEPS

# An answer within this many tolerances is told that it is close.
CLOSE = 4
NEARLY_LARGEST = 0.85
FEWEST_STEPS = 4
USUAL_TOLERANCE = 0.01
# The relative error that an "exact" answer may have, since it is worked out in floating point.
ROUNDING = 1e-9
# Tolerances are relative, so an answer of zero is given this size.
SIZE_OF_ZERO = 1e-6


@dataclass(frozen=True)
class Verdict:
    correct: bool
    message: str


@dataclass(frozen=True)
class Band:
    """Every answer within `margin` of `centre` gets this verdict."""

    centre: float
    margin: float
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class Exercise:
    title: str
    prompt: str
    hints: tuple[str, ...]
    solution: str
    # Set by `varied`: the function that writes the exercise, and the values of each of its arguments.
    write: Callable[..., Any] | None = field(default=None, repr=False)
    choices: Mapping[str, Sequence[Any]] = field(default_factory=dict, repr=False)

    def is_as_clear_as(self, original: Self) -> bool:
        """Whether other numbers have left the exercise fit to be set."""
        return True


@dataclass(frozen=True, kw_only=True)
class Sketch:
    """The picture of a model answer. `curves` gives each label its x and y."""

    xlabel: str
    ylabel: str
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]]
    stems: bool = False


@dataclass(frozen=True, kw_only=True)
class Written(Exercise):
    """Asks for a sketch, a step of a derivation or a reason. A person compares that with `solution`."""

    # How many lines of room a homework sheet leaves.
    lines: int = 6
    sketch: Sketch | None = None


def roundings(target: float) -> set[float]:
    """`target` correctly rounded to two significant digits. A tie goes either way."""
    return {float(f"{target * nudge:.2g}") for nudge in (1 - 1e-9, 1 + 1e-9)}


def rounds_to(target: float, value: float) -> bool:
    return any(math.isclose(value, rounded) for rounded in roundings(target))


def digits_for(tolerance: float) -> int:
    """How many significant digits to print of an answer, so that what is printed would be marked right."""
    return max(4, math.ceil(1 - math.log10(max(tolerance, ROUNDING))))


def rounded_down(value: float) -> float:
    """A positive value cut to two significant digits."""
    place = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.floor(value / place) * place


@dataclass(frozen=True, kw_only=True)
class Numeric(Exercise):
    """The worked solution ends with its number, which the tests put through the check."""

    answer: Callable[[], float]
    # The numbers that usual mistakes lead to, and what to say about each.
    mistakes: dict[float, str]
    # Relative. Zero is for a count, which must be exact.
    tolerance: float = USUAL_TOLERANCE
    # What a bare number is taken to be in, such as "s", "V" or "rad/s".
    unit: str = ""
    # Written beside the place for the answer. The lessons leave it empty, and name a unit in the prompt.
    unit_label: str = ""

    @cached_property
    def value(self) -> float:
        return float(self.answer())

    def check(self, value: float) -> Verdict:
        """Judge an answer.

        Parameters
        ----------
        value : float
            The answer, in `unit`.

        Returns
        -------
        Verdict

        Examples
        --------
        >>> from convlab.course.exercises import EXERCISES
        >>> EXERCISES["step-area"].check(0.43)
        Verdict(correct=True, message='Right.')
        """
        for band in self.bands():
            if abs(value - band.centre) <= band.margin:
                return band.verdict
        advice = " A hint may help." if self.hints else ""
        return Verdict(False, f"That is too {'high' if value > self.value else 'low'}.{advice}")

    @property
    def accepts_two_digits(self) -> bool:
        """A question that asks for more than the usual accuracy does not."""
        return self.tolerance >= USUAL_TOLERANCE

    def bands(self) -> list[Band]:
        """The answers that have a verdict of their own. The first band that holds an answer decides."""
        verdicts = [
            (self.value, Verdict(True, "Right.")),
            *((mistaken, Verdict(False, diagnosis)) for mistaken, diagnosis in self.mistakes.items()),
            (-self.value, Verdict(False, "The size is right, but the sign is not.")),
        ]
        close = Verdict(False, "Close. Keep more digits along the way.")
        return [
            *(Band(*span, verdict) for target, verdict in verdicts for span in self._spans(target)),
            Band(self.value, CLOSE * self.tolerance * abs(self.value), close),
        ]

    def is_as_clear_as(self, original: Self) -> bool:
        """No mistake may lead to the answer or to the number of another, even when it is rounded."""
        results = [self.value, *self.mistakes]
        return len(self.mistakes) >= len(original.mistakes) and all(
            sum(self._stands_for(other, typed) for other in results) == 1
            for result in results
            for typed in ([result, float(f"{result:.2g}")] if self.accepts_two_digits else [result])
        )

    def _stands_for(self, target: float, value: float) -> bool:
        return any(abs(value - centre) <= margin for centre, margin in self._spans(target))

    def _spans(self, target: float) -> list[tuple[float, float]]:
        """The centre and the margin of each range of numbers that stands for `target`."""
        margin = (self.tolerance + ROUNDING) * (abs(target) or SIZE_OF_ZERO)
        rounded = sorted(roundings(target)) if self.accepts_two_digits else []
        return [(target, margin), *((r, ROUNDING * abs(r)) for r in rounded if abs(r - target) > margin)]


@dataclass(frozen=True, kw_only=True)
class LargestStep(Exercise):
    """Any Δt that meets the target and is nearly the largest that does is right."""

    system: System
    signal: Signal
    duration: float
    rule: str
    target: float
    unit: str = "s"

    @quietly()  # a coarse step is the very thing being tried
    def error(self, dt: float) -> float:
        return largest_error(self.system, self.signal, self.duration, dt, self.rule)

    @cached_property
    def value(self) -> float:
        """The largest step, found by halving until it meets the target, and then by bisection."""
        short = self.duration / FEWEST_STEPS
        while self.error(short) > self.target:
            short /= 2
        long = 2 * short
        while long > 1.0001 * short:
            middle = (short + long) / 2
            short, long = (middle, long) if self.error(middle) <= self.target else (short, middle)
        return short

    def check(self, value: float) -> Verdict:
        finest, coarsest = self.duration / MAX_STEPS, self.duration / FEWEST_STEPS
        if not finest <= value <= coarsest:
            return Verdict(False, f"Try a step between {number(finest)} and {number(coarsest)} s.")
        error = self.error(value)
        found = f"At Δt = {number(value)} s the largest error is {number(error, 3)}"
        if error > self.target and rounds_to(self.value, value):
            return Verdict(True, f"Right, to two digits. {found}, just over the target: round down.")
        if error > self.target:
            excess = number(error / self.target, 3)
            return Verdict(False, f"{found}, {excess} times the target. The step is too coarse.")
        if value < NEARLY_LARGEST * self.value:
            return Verdict(False, f"{found}. That meets the target, but a longer step would too.")
        return Verdict(True, f"Right. {found}.")


@dataclass(frozen=True, kw_only=True)
class Match(Exercise):
    """Move the pole of `start` until its impulse response lies within 5% of the target's peak."""

    target: System
    start: System
    duration: float
    reach: float
    choose_multiplicity: bool = False

    @property
    def times(self) -> Floats:
        return np.linspace(0, self.duration, 300, dtype=float)

    def attempt(self, pole: complex, multiplicity: int = 1) -> System:
        """The starting system with its pole moved."""
        (term,) = self.start.terms
        # On the real axis a pure sine would vanish, and the pole would seem to do nothing.
        phase = term.phase if pole.imag else 0.0
        return System([Term(term.amplitude, -pole.real, multiplicity - 1, abs(pole.imag), phase)])

    def check(self, system: System) -> Verdict:
        wanted = self.target(self.times)
        misfit = np.abs(system(self.times) - wanted).max() / np.abs(wanted).max()
        if misfit <= 0.05:
            return Verdict(True, f"Matched, to {misfit:.1%} of the peak.")
        (mine,), (goal,) = system.terms, self.target.terms
        if mine.power != goal.power:
            advice = (
                f"Yours sets off too {'abruptly' if mine.power < goal.power else 'gently'}: "
                "look at the multiplicity."
            )
        elif mine.frequency and not goal.frequency:
            advice = "The target does not oscillate, so its pole is on the real axis."
        elif abs(mine.frequency - goal.frequency) > abs(mine.decay - goal.decay):
            fast = mine.frequency > goal.frequency
            advice = (
                "Yours swings too "
                f"{'fast: move towards' if fast else 'slowly: move away from'} the real axis."
            )
        else:
            advice = (
                "Yours dies away too "
                f"{'fast: move right' if mine.decay > goal.decay else 'slowly: move left'}."
            )
        return Verdict(False, f"Off by {min(misfit, 9.99):.0%} of the peak. {advice}")
