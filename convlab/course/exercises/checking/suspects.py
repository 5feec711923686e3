"""A model of a right program whose every part can be altered, to see which alteration explains a wrong one.

The model is a set of named arrays, and a way to turn them into the weights [n, m] of x_m in y_n. A suspect
is one alteration of those arrays: by a factor that the probes determine, or to other given values.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Complexes, Floats
from convlab.course.exercises.checking.probes import LENGTH, Parameters

ALL = slice(None)
Tables = dict[str, NDArray[Any]]
Edit = tuple[str, Any, Any]  # the array, the index into it, and a value


@dataclass(frozen=True, eq=False)
class Suspect:
    """A "factor" multiplies what the edits point at, and its text is the subject of a sentence.
    A "stray" adds some multiple of the edits' values, and a "swap" puts them in; their text is a sentence."""

    kind: Literal["factor", "stray", "swap"]
    part: str
    text: str
    edits: Sequence[Edit]
    # What follows the sentence: how it should be.
    note: str = ""
    # A detail is not combined with other suspects, and a last resort yields to any other that fits.
    detail: bool = False
    last_resort: bool = False
    # Given even beside another suspect of its part, since it lies elsewhere in the code.
    distinct: bool = False
    # The weights of this many first samples are not compared, since they depend on how the start is written.
    ignored_samples: int = 0


Fault = tuple[Suspect, float]


def factor(part: str, text: str, array: str, index: Any, **details: Any) -> Suspect:
    return Suspect("factor", part, text, [(array, index, None)], **details)


def swap(part: str, text: str, array: str, index: Any, value: Any, **details: Any) -> Suspect:
    return Suspect("swap", part, text, [(array, index, value)], **details)


def index_latex(offset: int) -> str:
    return f"n{offset:+}" if offset else "n"


class ProgramForm(ABC):
    """One way of writing the program."""

    @abstractmethod
    def tables(self, setting: Parameters, length: int) -> Tables: ...

    @abstractmethod
    def run(self, tables: Tables) -> Floats: ...

    def poles(self, setting: Parameters) -> Complexes:
        """The factors by which the parts of a right program's state change in one step with no input."""
        pole = np.exp(complex(-setting.C, setting.E) * setting.dt)
        return np.array(([pole, pole.conjugate()] if setting.E else [pole]) * (setting.D + 1))

    def weights(self, setting: Parameters, faults: Sequence[Fault] = (), length: int = LENGTH) -> Floats:
        """The weights of a program with these faults. A fault of size 1 is none, unless it is a swap."""
        tables = {name: array.copy() for name, array in self.tables(setting, length).items()}
        tables |= {"outputs": np.eye(length), "inputs": np.ones(length), "stray": np.zeros((length, length))}
        for suspect, size in sorted(faults, key=lambda fault: fault[0].kind != "swap"):
            for array, index, value in suspect.edits:
                if suspect.kind == "swap":
                    tables[array][index] = value
                elif suspect.kind == "stray":
                    tables[array][index] += (size - 1) * value
                else:
                    tables[array][index] *= size
        weights: Floats = tables["outputs"] @ (self.run(tables) * tables["inputs"]) + tables["stray"]
        return weights


def common_suspects() -> Iterator[Suspect]:
    """What can go wrong with whole outputs and whole samples, however the program is written."""
    yield factor("scale", "every output", "outputs", ALL)
    text = "$y_0$ takes a share of $x_0$, but the integral has no width yet, so $y_0 = 0$"
    yield Suspect("stray", "start", text, [("stray", (0, 0), 1.0)])
    for lag, when in ((1, "late"), (-1, "early")):
        text = f"the outputs come one step {when}: your $y_n$ is the right $y_{{{index_latex(-lag)}}}$"
        yield swap("output", text, "outputs", ALL, np.eye(LENGTH, k=-lag))
    text = "each output includes all the earlier ones, so a total is not reset for each $n$"
    yield swap("output", text, "outputs", ALL, np.tri(LENGTH))
    yield swap("output", "the last output is never computed: the loop ends one step early", "outputs", -1, 0)
    for n in (1, 2, 3):
        yield factor("start", f"$y_{n}$, and no later output,", "outputs", n, last_resort=True)
    for m in (0, 1):
        yield factor("start", f"the weight of $x_{m}$ in every output", "inputs", m, last_resort=True)
