"""What to say about an error that has been measured: its likely cause, and a step that would do."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from typing import NamedTuple

from convlab.core.accuracy.bound import error_bound, sizes, terms_in_reach
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System
from convlab.core.model.term import Term, pole_and_weight
from convlab.core.support.formatting import number

# The rule to compare with, and to recommend. No pole is too fast for it.
REMEDY = "foh"
# An error past this share of the output's peak is reported. The step that is advised aims at half of it.
TOLERANCE = 0.05
TARGET = TOLERANCE / 2
# Trapezoids miss the area under e^(λt) by (λΔt)²/12 of it, and so by all of it at about this |λ|Δt.
UNRESOLVED = math.sqrt(12)


@dataclass(frozen=True)
class CoarseStep:
    """The error as a share of the output's peak, a round step that would do, and a sentence on the cause."""

    error: float
    step: float
    cause: str
    # Whether the foh rule would do much better at the same step.
    hold_helps: bool = True

    @property
    def message(self) -> str:
        # The advised step is written so that it can be typed back in.
        return f"{self.cause}. Use {f'the {REMEDY} rule, or ' * self.hold_helps}Δt = {self.step:g} s."


class MeasuredError(NamedTuple):
    """The largest error, output, input and change of the input in one step, over so many samples."""

    error: float
    peak: float
    input: float
    change: float
    samples: int

    @property
    def share(self) -> float:
        return self.error / self.peak if self.peak else math.inf


class SuspectTerm(NamedTuple):
    """A term's pole, about the error that it causes, and a step at which it would cause little."""

    error: float
    step: float
    pole: complex


def diagnose(
    system: System, dt: float, rule: Rule, found: MeasuredError, hold_helps: bool = True
) -> CoarseStep:
    terms = suspects(system, dt, found)
    # Once a step resolves every term, the error falls with its square.
    step = round_step(min([dt * math.sqrt(TARGET / found.share), *(term.step for term in terms)]))
    bound = error_bound(system, dt, rule, found.samples)
    is_rough = bound.per_change * found.change > bound.per_input * found.input
    if is_rough or not hold_helps or not terms:
        culprit = "this input"
    else:
        culprit = f"the pole at {place(max(terms, key=lambda term: term.error).pole)}"
    return CoarseStep(found.share, step, describe(dt, culprit, rule, found.share), hold_helps)


def suspects(system: System, dt: float, found: MeasuredError) -> list[SuspectTerm]:
    """The terms that are large enough to matter."""
    terms = (_suspect(*each, dt, found) for each in terms_in_reach(system, max(1, found.samples - 1) * dt))
    return [term for term in terms if term]


def _suspect(term: Term, duration: float, dt: float, found: MeasuredError) -> SuspectTerm | None:
    area, height = (found.input * size for size in sizes(term, 0, duration))
    # Sampled coarsely, a term can lose its whole area, or have its height count for a whole step.
    at_worst, allowed = area + dt * height / 2, TARGET * found.peak
    rate = math.hypot(term.decay, term.frequency) + term.power / duration
    if not (at_worst > allowed and rate and area):
        return None
    resolved = UNRESOLVED / rate
    # Either step will do: one makes the term's own error small, and one would if it caused all of the error.
    by_its_size = resolved * math.sqrt(allowed / area)
    by_measurement = min(dt, resolved) * math.sqrt(TARGET / found.share)
    error = area * (dt / resolved) ** 2 if dt < resolved else at_worst
    return SuspectTerm(error, min(resolved, max(by_measurement, by_its_size)), pole_and_weight(term)[0])


def round_step(step: float) -> float:
    """The longest step of 1, 2 or 5 times a power of ten that is not longer than this one."""
    digit, power = f"{max(step, sys.float_info.min):.12e}".split("e")
    return float(f"{max(first for first in (1, 2, 5) if first <= float(digit))}e{power}")


def place(pole: complex) -> str:
    return f"{number(pole.real)} ± {number(abs(pole.imag))}i" if pole.imag else number(pole.real)


def describe(dt: float, culprit: str, rule: Rule, error: float) -> str:
    size = f"{error:.0%} of" if error < 2 else f"{number(error, 3)} times"
    return (
        f"Δt = {number(dt)} s is too coarse for {culprit}: with the {rule.name} rule, the output is off by "
        f"{size} its peak"
    )
