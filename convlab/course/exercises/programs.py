"""Exercises whose answer is a function. It is tried against the sum, and probed if it fails."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from convlab import paper
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.exercises.checking import symptoms
from convlab.course.exercises.checking.applied import AppliedForm
from convlab.course.exercises.checking.differences import DifferenceEquation
from convlab.course.exercises.checking.explaining import explain
from convlab.course.exercises.checking.factors import fraction_latex
from convlab.course.exercises.checking.probes import (
    LENGTH,
    PROBED,
    SAMPLES,
    Finding,
    Malformed,
    Parameters,
    Probe,
    differs,
    value_latex,
)
from convlab.course.exercises.checking.recursion import recursions
from convlab.course.exercises.checking.running import DidNotReturn, Runner, supervised
from convlab.course.exercises.checking.summation import Summation
from convlab.course.exercises.checking.suspects import ProgramForm
from convlab.course.exercises.checking.work import growth
from convlab.course.exercises.kinds import Exercise, Verdict

TRIALS = 12
HIGHEST_POWER = 3


@dataclass(frozen=True, kw_only=True)
class Program(Exercise):
    """The worked function's parameters (B, C, D, E, F, K, M, w, x, dt) say what the student's is given.

    One that is given `w` is the sum itself. Any other must be a recursion. It computes a term's output under
    `rule`, unless `form` describes something else.
    """

    worked: Callable[..., list[float]]
    rule: str = "linear"
    lowest_power: int = 0
    form: AppliedForm | None = None

    @property
    def source(self) -> str:
        return "from math import comb, cos, exp, sin\n\n" + inspect.getsource(self.worked)

    def check(self, function: Callable[..., Any]) -> Verdict | None:
        """Judge a student's function.

        Parameters
        ----------
        function : callable
            Takes the worked function's arguments, in its order.

        Returns
        -------
        Verdict or None
            None if the function is still the lesson's stub.

        Examples
        --------
        >>> from convlab.course.exercises import EXERCISES
        >>> exercise = EXERCISES["write-one-pole"]
        >>> verdict = exercise.check(lambda B, C, x, dt: exercise.worked(B / dt, C, x, dt))
        >>> print(verdict.message.split(". ")[0])
        Every output lacks a factor $\\Delta t$
        """
        if not callable(function):
            return Verdict(False, "Pass the function itself, by its name, without calling it.")
        finding = self.examine(function)
        if finding is None:
            steady = "" if "w" in self._names else ", with the same work for every sample"
            reference = self.form.name if self.form else "the sum"
            return Verdict(True, f"Right: it agrees with {reference} in {TRIALS} random trials{steady}.")
        untried = symptoms.is_untouched(function) and finding.text.startswith(symptoms.NO_RETURN)
        return None if untried else Verdict(False, finding.text)

    def examine(self, function: Callable[..., Any]) -> Finding | None:
        """What is wrong with a function, if anything."""
        try:
            return supervised(function, lambda runner: self._examine(self._probe(runner)))
        except DidNotReturn as error:
            return Finding(str(error))

    @cached_property
    def _names(self) -> list[str]:
        return list(inspect.signature(self.worked).parameters)

    @cached_property
    def _models(self) -> list[ProgramForm]:
        if self.form:
            return [self.form]
        if "w" in self._names:
            return [Summation()]
        forms = recursions(self.rule)
        return [*forms, DifferenceEquation(forms[0], splits=False), DifferenceEquation(forms[0], splits=True)]

    @cached_property
    def _hand_cases(self) -> list[Parameters]:
        """Settings to work by hand, from the simplest up, and then the general case's special cases."""
        powers = range(self.lowest_power, HIGHEST_POWER + 1) if "D" in self._names else [0]
        settings = [replace(PROBED[0].only(self._names), D=D) for D in powers]
        if {"D", "E"} <= set(self._names):
            real = [replace(setting, E=0, F=0) for setting in settings]
            settings += [*real, *(replace(setting, C=0) for setting in real)]
        return settings

    def _trials(self) -> Iterator[tuple[Parameters, Floats]]:
        rng = np.random.default_rng(0)
        for trial in range(TRIALS):
            B, C, E, F, dt = map(float, rng.uniform([0.5, 0.3, 1, -3, 0.05], [2, 3, 6, 3, 0.3]).round(2))
            D = self.lowest_power + trial % (HIGHEST_POWER + 2 - self.lowest_power)
            x = rng.uniform(-2, 2, LENGTH + 2 * trial + trial % 2).round(2)
            K, M = round(B * C / 2, 2), trial + 1
            yield Parameters(B * (-1) ** trial, C, D, E, F, dt, K, M).only(self._names), x

    def _right(self, setting: Parameters, x: Floats) -> Floats:
        return self._models[0].weights(setting, length=len(x)) @ x

    def _probe(self, runner: Runner) -> Probe:
        """The samples go in as arrays, unless the function fares better with lists, as `[0] + x` does."""
        setting = self._hand_cases[0]

        def merit(probe: Probe) -> tuple[bool, bool]:
            """Whether it gives one output for each sample, and whether they are right."""
            try:
                return True, not differs(probe.output(setting, SAMPLES), self._right(setting, SAMPLES)).any()
            except (DidNotReturn, Malformed):
                if runner.was_stopped:
                    raise
                return False, False

        return max((Probe(runner, self._names, kind) for kind in (np.copy, np.ndarray.tolist)), key=merit)

    def _examine(self, probe: Probe) -> Finding | None:
        def fails(setting: Parameters, x: Floats) -> bool:
            return bool(differs(probe.output(setting, x), self._right(setting, x)).any())

        try:
            wrong = [setting for setting in self._hand_cases if fails(setting, SAMPLES)]
            if wrong:
                return self._diagnosis(probe, wrong)
            for setting, x in self._trials():
                if fails(setting, x):
                    text = "Your function fails for some inputs, though it passes the simplest."
                    return self._with_case(Finding(text, names_cause=False), probe, setting, [x])
            return None if "w" in self._names else self._growing_work(probe)
        except Malformed as fault:
            return symptoms.malformed(probe, fault, self._right(fault.setting, fault.x))

    def _diagnosis(self, probe: Probe, wrong: list[Parameters]) -> Finding:
        setting = wrong[0]
        if symptom := symptoms.not_a_weighted_sum(probe, self._models[0], setting):
            return self._with_case(symptom[0], probe, setting, [symptom[1], SAMPLES])
        if differs(probe.weights(setting), self._models[0].weights(setting)).any():
            finding, setting = explain(probe, self._models, wrong) or (
                symptoms.narrowed(probe, self._models[0], setting),
                setting,
            )
        else:
            finding = Finding("Your function fails for some lengths of `x`.", names_cause=False)
        if "D" in self._names:
            lead = self._which_system(setting, wrong)
            finding = replace(finding, text=f"{lead}: {finding.text[0].lower()}{finding.text[1:]}")
        return self._with_case(finding, probe, setting, [*np.eye(LENGTH), SAMPLES])

    def _which_system(self, setting: Parameters, wrong: list[Parameters]) -> str:
        zeros = [letter for letter in "CEF" if letter in self._names and not vars(setting)[letter]]
        system = f"$D = {setting.D}$" + (f" and ${' = '.join(zeros)} = 0$" if zeros else "")
        lower = [replace(setting, D=D) for D in range(self.lowest_power, setting.D)]
        if lower and not set(lower) & set(wrong):
            return f"The fault first shows with {system}"
        return f"With {system}"

    def _growing_work(self, probe: Probe) -> Finding | None:
        grown = growth(probe, replace(self._hand_cases[0], dt=0.01))
        if grown is None:
            return None
        short, long, ratio = grown
        letter, window = ("M", ", each with a window half as long") if "M" in self._names else ("n", "")
        return Finding(
            f"This is not yet a recursion: its numbers are right, but its work grows with ${letter}$. "
            f"Counted in lines run and numbers handled, a sample costs {number(ratio, 2)} times as much in "
            f"an input of {long} samples as in one of {short}{window}. A step should use only the state and "
            "a few samples, with no loop, sum or convolution over the past."
        )

    def _with_case(
        self, finding: Finding, probe: Probe, setting: Parameters, inputs: list[Floats]
    ) -> Finding:
        """Adds the shortest beginning of one of these inputs for which an output is wrong."""
        for length in range(2, max(map(len, inputs)) + 1):
            for x in (x[:length] for x in inputs if length <= len(x)):
                try:
                    y = probe.output(setting, x)
                except (DidNotReturn, Malformed):
                    if probe.runner.was_stopped:
                        raise
                    break  # a start-up that is written out may need more samples
                right = self._right(setting, x)
                if (wrong := np.flatnonzero(differs(y, right))).size:
                    n = int(wrong[0])
                    digits = next(d for d in range(4, 18) if value_latex(y[n], d) != value_latex(right[n], d))
                    case = (
                        f" Try it by hand: for {probe.describe(setting, x)}, "
                        f"$y_{{{n}}}$ should be ${self._formula(x, n)}{value_latex(right[n], digits)}$, "
                        f"and yours is ${value_latex(y[n], digits)}$."
                    )
                    return replace(finding, text=finding.text + case)
        return finding

    def _formula(self, x: Floats, n: int) -> str:
        """How y_n is worked out, if x is a unit impulse before it."""
        m = int(np.argmax(x))
        if self.form:
            return ""
        if np.count_nonzero(x) != 1 or x[m] != 1 or n < max(m, 1) or (self.rule == "zoh" and n == m):
            return ""
        if self.rule == "zoh":
            return rf"\int_{{{n - m - 1}\Delta t}}^{{{n - m}\Delta t}} w(t)\,dt = "
        b = Fraction(paper.weights(n, self.rule)[m]).limit_denominator()
        return rf"{fraction_latex(b)} \cdot \Delta t\,w_{{{n - m}}} = "
