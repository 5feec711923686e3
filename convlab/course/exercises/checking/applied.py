"""The programs of lessons 11, 12 and 14, which compute something other than one term's output."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp
from typing import ClassVar

import numpy as np

from convlab.core.support.arrays import Complexes, Floats
from convlab.course.exercises.checking.probes import LENGTH, Parameters
from convlab.course.exercises.checking.recursion import recursions
from convlab.course.exercises.checking.recursion_suspects import recursion_suspects
from convlab.course.exercises.checking.suspects import ALL, ProgramForm, Suspect, Tables, factor, swap

_N = np.arange(1, LENGTH)
_PLANT = recursions("linear")[0]


def _delay(steps: int, length: int = LENGTH) -> Floats:
    return np.eye(length, k=-steps)


@dataclass(frozen=True)
class AppliedForm(ProgramForm):
    """y = feedback·y + forward·x, with one pole."""

    name: ClassVar[str]

    @abstractmethod
    def suspects(self, setting: Parameters) -> Iterator[Suspect]: ...

    def run(self, tables: Tables) -> Floats:
        equations = np.eye(len(tables["forward"])) - tables["feedback"]
        return np.asarray(np.linalg.solve(equations, tables["forward"]), dtype=float)

    def poles(self, setting: Parameters) -> Complexes:
        return np.array([self.tables(setting, LENGTH)["feedback"][-1, -2]], dtype=complex)


class TustinFilter(AppliedForm):
    name = "Tustin's filter"

    def tables(self, setting: Parameters, length: int) -> Tables:
        forward = setting.B * setting.dt * (_delay(0, length) + _delay(1, length))
        forward[0] = 0
        step = setting.C * setting.dt
        return {"feedback": (2 - step) / (2 + step) * _delay(1, length), "forward": forward / (2 + step)}

    def suspects(self, setting: Parameters) -> Iterator[Suspect]:
        step, carried = setting.C * setting.dt, "the coefficient of $y_{n-1}$"
        pole = r"Tustin's pole is $(2 - C\Delta t)/(2 + C\Delta t)$."
        gain = r"Both samples need $B\Delta t/(2 + C\Delta t)$."
        for written, value in {
            r"the exact pole $e^{-C\Delta t}$": exp(-step),
            r"Euler's pole $1 - C\Delta t$": 1 - step,
            "upside down": (2 + step) / (2 - step),
            r"made from $\Delta t$ where $\Delta t/2$ belongs": (1 - step) / (1 + step),
            r"not divided by $2 + C\Delta t$": 2 - step,
        }.items():
            yield swap("carry", f"{carried} is {written}", "feedback", ALL, value * _delay(1), note=pole)
        yield factor("carry", carried, "feedback", ALL, note=pole)
        undivided = self.tables(replace(setting, C=0), LENGTH)["forward"]
        text = r"the samples' coefficient has $2$ where $2 + C\Delta t$ belongs"
        yield swap("push", text, "forward", ALL, undivided, note=gain)
        yield factor("push", "the coefficient of $x_{n-1}$", "forward", (_N, _N - 1), note=gain)
        yield factor("newest", "the coefficient of $x_n$", "forward", (_N, _N), note=gain)
        text = "the regular step is taken at $n = 0$ too, where $y_0 = 0$ belongs"
        yield swap("start", text, "forward", (0, 0), setting.B * setting.dt / (2 + step))


class MovingAverage(AppliedForm):
    name = "the average"

    def tables(self, setting: Parameters, length: int) -> Tables:
        forward = (_delay(1, length) - _delay(setting.M + 1, length)) / setting.M
        return {"feedback": _delay(1, length), "forward": forward}

    def suspects(self, setting: Parameters) -> Iterator[Suspect]:
        M, n = setting.M, _N[setting.M :]
        newest, oldest = _delay(1), _delay(M + 1)
        note = "Each step adds $x_{n-1}$ and drops $x_{n-1-M}$, which is 0 while its index is negative."
        for text, forward in {
            "the oldest sample is dropped a step early": newest - _delay(M),
            "the oldest sample is dropped a step late": newest - _delay(M + 2),
            "a negative index makes Python take a sample from the end of `x`": (
                newest - np.roll(_delay(0), M + 1, axis=0) * (np.arange(LENGTH) > 0)[:, None]
            ),
            "$x_0$ is never dropped": newest - oldest * (np.arange(LENGTH) > 0),
        }.items():
            yield swap("push", text, "forward", ALL, forward / M, note=note)
        yield factor("push", "the weight of the sample that leaves", "forward", (n, n - 1 - M), note=note)
        yield factor("push", "the weight of the sample that enters", "forward", (_N, _N - 1), note=note)
        yield factor("carry", "the share of $y_{n-1}$ in $y_n$", "feedback", ALL)
        yield swap("output", "the total is not divided by $M$", "outputs", ALL, M * _delay(0))
        text = "the first totals are divided by the number of samples so far, where $M$ belongs"
        yield swap("output", text, "outputs", ALL, np.diag(M / np.clip(np.arange(LENGTH), 1, M)))


class GainLoop(AppliedForm):
    """The recursion of one pole, with the input u = K·(x − y). Every fault of that recursion can occur."""

    name = "the solved loop"

    def tables(self, setting: Parameters, length: int) -> Tables:
        # The controller feeds back `past` times P, and `newest` times Q·u.
        loop = {"K": np.array([setting.K]), "past": _delay(0, length), "newest": _delay(0, length)}
        return _PLANT.tables(setting, length) | loop | {"shows u": np.zeros(1)}

    def run(self, tables: Tables) -> Floats:
        plant, one = _PLANT.run(tables), _delay(0, len(tables["past"]))
        Q = np.diag(np.diag(plant))
        fed_back = tables["past"] @ (plant - Q) + tables["newest"] @ Q
        u = np.linalg.solve(one + tables["K"] * fed_back, tables["K"] * one)
        return np.asarray(u if tables["shows u"][0] else plant @ u, dtype=float)

    def poles(self, setting: Parameters) -> Complexes:
        weights = self.weights(setting)
        return np.array([weights[3, 1] / weights[2, 1]], dtype=complex)

    def suspects(self, setting: Parameters) -> Iterator[Suspect]:
        note = "Solve the step's equation, which gives $u_n = K(x_n - P_n)/(1 + KQ)$."
        for text, (past, newest) in {
            "the controller sees $y_{n-1}$ where $y_n$ belongs": (_delay(1), _delay(1)),
            "the controller sees $P_n$ alone, without the $Q\\,u_n$ that completes $y_n$": (_delay(0), 0),
            "nothing is fed back": (0, 0),
            "the output is added to the command, where it should be subtracted": (-_delay(0), -_delay(0)),
            "$P_n$ is added to the command, where it should be subtracted": (-_delay(0), _delay(0)),
            "the divisor is $1 - KQ$": (_delay(0), -_delay(0)),
            "the divisor is $1 + Q$": (_delay(0), _delay(0) / setting.K),
        }.items():
            yield Suspect("swap", "loop", text, [("past", ALL, past), ("newest", ALL, newest)], note)
        text = "$u_0$ is divided by $1 + KQ$ like the later inputs, but $y_0 = 0$, so $u_0 = K x_0$"
        Q = setting.B * setting.dt / 2
        yield swap("start", text, "inputs", 0, 1 / (1 + setting.K * Q))
        yield swap("output", "you return the plant's input $u$, where its output belongs", "shows u", 0, 1)
        for suspect in recursion_suspects(_PLANT, setting):
            if all(array != "stray" for array, _, _ in suspect.edits):
                text, note = (words.replace("x_", "u_") for words in (suspect.text, suspect.note))
                yield replace(suspect, text=text, note=note)
