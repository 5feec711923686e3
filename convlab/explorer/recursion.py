"""The recursion in force, line by line and with its numbers.

What is typeset, copied as Python, counted and run for one step all comes from here, so they agree.
"""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from convlab.core.methods.delays.split import Tap, split_delays
from convlab.core.methods.rules import RULES, Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, has_delay
from convlab.core.model.term import Term, pole_and_weight
from convlab.core.support.arrays import Indices
from convlab.core.support.checks import no_overflow
from convlab.explorer.residues import ROUNDING_SHARE
from convlab.paper import Cost


class Variable(NamedTuple):
    """x, y, or one of the paper's P and P̄ for a power of a term."""

    letter: Literal["x", "y", "P", "Pbar"]
    term: int = 0
    power: int = 0


X, Y = Variable("x"), Variable("y")


class Summand(NamedTuple):
    """factor · variable, as it was `lag` samples ago."""

    factor: float
    variable: Variable
    lag: int


class RecursionLine(NamedTuple):
    target: Variable
    summands: list[Summand]


class DelayedTerm(NamedTuple):
    """A term that is run on the input of `lag` samples ago."""

    term: Term
    lag: int


class Stage(NamedTuple):
    """The lines that serve from sample `first` until the next stage. The last is the line for y."""

    first: int
    lines: list[RecursionLine]


@dataclass(frozen=True, eq=False)
class PrintedRecursion:
    system: System
    dt: float
    rule: str
    # `Variable.term` counts these.
    terms: list[DelayedTerm]
    # The last stage is the steady one, which serves for ever.
    stages: list[Stage]

    @property
    def steady(self) -> Stage:
        return self.stages[-1]

    def stage_of(self, n: int) -> Stage:
        return self.stages[bisect_right(self.stages, n, key=lambda stage: stage.first) - 1]

    def multiplications_at(self, numbers: Indices) -> Indices:
        counts = np.array([multiplications(stage.lines) for stage in self.stages])
        found: Indices = counts[np.searchsorted([stage.first for stage in self.stages], numbers, "right") - 1]
        return found

    @cached_property
    def reach(self) -> dict[Variable, int]:
        """How many past values of each variable a steady step needs to have been kept."""
        reach = {line.target: 0 for line in self.steady.lines}
        for line in self.steady.lines:
            for _, variable, lag in line.summands:
                reach[variable] = max(reach.get(variable, 0), lag)
        return reach

    @property
    def has_queue(self) -> bool:
        """Whether past inputs wait out a delay."""
        return has_delay(self.system)

    @property
    def cost(self) -> Cost:
        """Of a steady step."""
        lines = self.steady.lines
        additions = sum(len(line.summands[1:]) for line in lines)
        return Cost(multiplications(lines), additions, sum(self.reach.values()))

    def term_number(self, variable: Variable) -> int | None:
        """The number to write beside a P. None for x and y, and if there is only one term."""
        return variable.term + 1 if variable not in (X, Y) and len(self.terms) > 1 else None

    def power_shown(self, variable: Variable) -> int | None:
        """The power to write above a P. None for x and y, and if its term has no power of t."""
        return variable.power if variable not in (X, Y) and self.terms[variable.term].term.power else None


def multiplications(lines: list[RecursionLine]) -> int:
    """A factor of ±1 is not written, and costs nothing."""
    return sum(abs(summand.factor) != 1 for line in lines for summand in line.summands)


@lru_cache(maxsize=2)
@np.errstate(all="ignore")
def recursion_in_force(system: System, dt: float, rule: str) -> PrintedRecursion:
    """In the paper's form (4b): y_n is the sum of the terms' P_n, plus Q·x_n."""
    chosen = RULES[rule]
    split = split_delays(system, dt, chosen)
    terms = [DelayedTerm(term, lag) for lag, branch in split.recursions for term in branch.terms]
    # A term's start is over once each of the rule's chains has a whole panel behind it.
    count = 2 * chosen.chains
    steps = [_term_steps(term, number, dt, chosen, count) for number, term in enumerate(terms)]
    changes = {0, *(tap.first for tap in split.taps)}
    changes |= {lag + age for _, lag in terms for age in range(1, count + 1)}
    stages = [Stage(n, _lines_at(n, terms, steps, split.taps)) for n in sorted(changes)]
    return PrintedRecursion(system, dt, rule, terms, stages)


class _TermStep(NamedTuple):
    lines: list[RecursionLine]
    # The term's share of Q.
    direct: float


def _lines_at(
    n: int, terms: list[DelayedTerm], steps: list[list[_TermStep]], taps: list[Tap]
) -> list[RecursionLine]:
    lines, outputs, shares = [], [], defaultdict(list)
    for number, ((term, lag), own) in enumerate(zip(terms, steps, strict=True)):
        if n > lag:
            step = own[min(n - lag, len(own)) - 1]
            lines += step.lines
            outputs.append(Summand(1.0, Variable("P", number, term.power), 0))
            shares[lag].append(step.direct)
    for tap in taps:
        if n >= tap.first:
            shares[tap.lag].append(tap.factor)
    for lag, factors in sorted(shares.items()):
        if abs(sum(factors)) > ROUNDING_SHARE * sum(map(abs, factors)):
            outputs.append(Summand(sum(factors), X, lag))
    return [*lines, RecursionLine(Y, outputs)]


def _term_steps(delayed: DelayedTerm, number: int, dt: float, rule: Rule, count: int) -> list[_TermStep]:
    """For its first `count` steps: plain sums of the first samples, and then the step that carries P on."""
    term, lag = delayed
    pole, weight = pole_and_weight(term)
    modes, back = Modes(np.array([pole]), np.ones((term.power + 1, 1), complex)), rule.chains
    taps, start = (weight * table[:, 0] for table in rule.taps(modes, dt, count))
    moves = modes.transitions(np.array([0, back * dt]))[:, :, 0]
    no_overflow("A coefficient of the recursion", np.abs(np.concatenate([taps.ravel(), moves.ravel()])))

    def step(by_age: list[list[complex]], carry: list[list[complex]]) -> _TermStep:
        lines = []
        for power, factors in enumerate(by_age):
            real, imaginary = [], []
            for p, factor in reversed(list(enumerate(carry[power]))):
                old, old_bar = Variable("P", number, p), Variable("Pbar", number, p)
                real += [Summand(factor.real, old, back), Summand(-factor.imag, old_bar, back)]
                if pole.imag:
                    imaginary += [Summand(factor.real, old_bar, back), Summand(factor.imag, old, back)]
            for age in range(len(factors) - 1, 0, -1):
                real.append(Summand(factors[age].real, X, lag + age))
                imaginary.append(Summand(factors[age].imag, X, lag + age))
            lines.append(_line(Variable("P", number, power), real))
            if pole.imag:
                lines.append(_line(Variable("Pbar", number, power), imaginary))
        return _TermStep(lines, by_age[-1][0].real)

    steps = []
    for n in range(1, count):
        by_age = taps[:, : n + 1].copy()
        corrections = moves[:, :, n // back] @ start[:, n % back]
        by_age[:, ::-1][:, :back] += corrections[:, : n + 1]
        steps.append(step(by_age.tolist(), [[]] * len(taps)))
    return [*steps, step(taps[:, : back + 1].tolist(), moves[:, :, 1].tolist())]


def _line(target: Variable, summands: list[Summand]) -> RecursionLine:
    return RecursionLine(target, [summand for summand in summands if summand.factor])
