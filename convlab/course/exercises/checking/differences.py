"""A recursion written as a digital filter is: each output from earlier outputs and the latest samples."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.course.exercises.checking.probes import LENGTH, Parameters, differs
from convlab.course.exercises.checking.recursion import RecursionForm
from convlab.course.exercises.checking.suspects import ProgramForm, Suspect, Tables, factor, index_latex


@dataclass(frozen=True)
class DifferenceEquation(ProgramForm):
    """y = feedback·y + forward·x + passing·x, where the first few outputs are written out."""

    equal_to: RecursionForm
    # Whether Q·x_n is added afterwards, so that the equation is for P.
    splits: bool

    def tables(self, setting: Parameters, length: int) -> Tables:
        coefficients = enumerate(np.poly(self.poles(setting) ** self.equal_to.reach).real[1:], 1)
        feedback = -np.sum([a * np.eye(length, k=-k * self.equal_to.reach) for k, a in coefficients], axis=0)
        feedback[: self.order(setting)] = 0
        right = self.equal_to.weights(setting, length=length)
        passing = np.diag(np.diag(right)) * self.splits
        return {
            "feedback": feedback,
            "forward": (np.eye(length) - feedback) @ (right - passing),
            "passing": passing,
        }

    def order(self, setting: Parameters) -> int:
        return len(self.poles(setting)) * self.equal_to.reach

    def run(self, tables: Tables) -> Floats:
        equations = np.eye(len(tables["forward"])) - tables["feedback"]
        return np.asarray(np.linalg.solve(equations, tables["forward"]) + tables["passing"], dtype=float)


def difference_suspects(model: DifferenceEquation, setting: Parameters) -> Iterator[Suspect]:
    order, n = model.order(setting), np.arange(LENGTH)
    if not model.equal_to.reach < order <= LENGTH // 2:  # a first-order equation is a RecursionForm
        return
    tables, output = model.tables(setting, LENGTH), "P" if model.splits else "y"
    equation = f"in the difference equation for ${output}_n$"
    for array, letter, part in (("feedback", output, "carry"), ("forward", "x", "push")):
        used = differs(0 * tables[array], tables[array])
        for lag in map(int, np.flatnonzero(used[-1, ::-1])):
            for steps in (n[order:], n[order + 1 :]):
                term, entries = f"${letter}_{{{index_latex(-lag)}}}$", (steps, steps - lag)
                yield factor(part, f"the coefficient of {term} {equation}", array, entries)
                for other in (lag - 1, lag + 1):
                    if other >= (letter != "x"):
                        moved, there = tables[array][entries], (steps, steps - other)
                        edits = [(array, entries, 0), (array, there, tables[array][there] + moved)]
                        text = f"${letter}_{{{index_latex(-other)}}}$ stands where {term} belongs {equation}"
                        yield Suspect("swap", part, text, edits, detail=True)
    for step in range(1, order + 1):
        for m in range(step + 1):
            yield factor(
                "start",
                f"the weight of $x_{m}$ in the start value ${output}_{step}$",
                "forward",
                (step, m),
                detail=True,
            )
