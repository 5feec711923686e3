"""Every recursion of the course as one model, in the forms in which people write it.

The state has a row for P and one for its twin, and a column for each power. Each step ages an earlier
state by `turn` and `triangle`, and then adds each `Push`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from math import comb, cos, exp, sin

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.course.exercises.checking.probes import Parameters
from convlab.course.exercises.checking.suspects import ProgramForm, Tables


@dataclass(frozen=True)
class Push:
    """The product b·Δt·w(age·Δt)·x_(n−age)."""

    name: str
    age: int
    # The weight b for n = 0, 1, …; the last holds from there on.
    b: tuple[float, ...]
    # The lessons' letter for the coefficient, if they have one.
    letter: str = ""
    # Whether it goes to this output alone, and not into the state.
    passing: bool = False

    def weights(self, length: int) -> Floats:
        return np.array(self.b, dtype=float)[np.minimum(np.arange(length), len(self.b) - 1)]


_SIMPSON_START = Push("first", 1, (0, 1 / 2, 0))
FORMS = {
    "linear": (
        # The lessons' y = P + Q·x.
        (Push("W", 1, (0, 1 / 2, 1), "W"), Push("Q", 0, (0, 1 / 2), "Q", passing=True)),
        # The output itself is carried, and each step adds one trapezoid.
        (Push("older", 1, (0, 1 / 2)), Push("newer", 0, (0, 1 / 2))),
        # A running sum takes the newest sample whole, and the output takes half of it back.
        (Push("whole", 0, (1 / 2, 1)), Push("back", 0, (0, -1 / 2), passing=True)),
    ),
    "quadratic": (
        (
            _SIMPSON_START,
            Push("W", 2, (0, 0, 1 / 3, 5 / 6, 2 / 3), "W"),
            Push("Y", 1, (0, 0, 4 / 3), "Y"),
            Push("first Q", 0, (0, 1 / 2, 0), passing=True),
            Push("Q", 0, (0, 0, 1 / 3), "Q", passing=True),
        ),
        # The output itself is carried, and each step adds one parabola.
        (
            _SIMPSON_START,
            Push("first newer", 0, (0, 1 / 2, 0)),
            Push("older", 2, (0, 0, 1 / 3)),
            Push("middle", 1, (0, 0, 4 / 3)),
            Push("newer", 0, (0, 0, 1 / 3)),
        ),
    ),
    "zoh": ((Push("gain", 1, (0, 1)),),),
}


@dataclass(frozen=True)
class RecursionForm(ProgramForm):
    rule: str
    pushes: tuple[Push, ...]
    # How many steps `turn` and `triangle` span. Two steps may be taken as one step, twice.
    stride: int
    # Whether a push is aged by `turn` and `triangle`, as in W = Δt·B·R, so that it shares their faults.
    reuses: bool

    @property
    def is_the_lessons(self) -> bool:
        return self.pushes == FORMS[self.rule][0]

    @property
    def reach(self) -> int:
        return 2 if self.rule == "quadratic" else 1

    def is_aged(self, push: Push) -> bool:
        return self.reuses and push.age % self.stride == 0

    @lru_cache(maxsize=64)  # noqa: B019 - the few models live as long as the program
    def tables(self, setting: Parameters, length: int) -> Tables:
        n, size, h = np.arange(length), setting.D + 1, self.stride * setting.dt
        U, V = exp(-setting.C * h) * cos(setting.E * h), exp(-setting.C * h) * sin(setting.E * h)
        triangle = [[comb(d, p) * h ** (d - p) for p in range(size)] for d in range(size)]
        tables: Tables = {
            "turn": np.tile([[U, -V], [V, U]], (length, 1, 1)),
            "triangle": np.tile(triangle, (length, 1, 1)),
            "source": n - self.reach,  # the earlier state that step n ages
            "shown": np.where(n > 0, n, -1),  # the state of which y_n shows the part `read`
            "both chains": np.zeros(length),  # 1 where y_n shows the state before that one too
            "read": np.tile(np.outer([1.0, 0.0], np.arange(size) == setting.D), (length, 1, 1)),
            "leak": np.zeros(length),  # 1 where step n ages an earlier output, and so its Q·x too
            "overwritten": np.zeros((2, size, 2, size)),  # 1 where a new value is read for an old one
            "pushed first": np.ones(1),  # 0 if the samples are added after all the overwriting
        }
        for push in self.pushes:
            response = self.response(setting, 0 if self.is_aged(push) else push.age)
            tables[push.name] = push.weights(length)[:, None, None] * response
            tables[f"{push.name} sample"] = np.stack([n - push.age] * 2, axis=1)
        return tables

    def response(self, setting: Parameters, age: int) -> Floats:
        """Δt·w and Δt·w̄ at this age, for every power. A hold has the area under w in their place."""
        B, C, dt, t = setting.B, setting.C, setting.dt, age * setting.dt
        if self.rule == "zoh":
            return np.array([[B * (1 - exp(-C * t)) / C if age else B / C], [0.0]])
        angle = setting.E * t + setting.F
        size = dt * B * exp(-C * t)
        return np.array([[size * wave(angle) * t**d for d in range(setting.D + 1)] for wave in (cos, sin)])

    def run(self, tables: Tables) -> Floats:
        length, size = len(tables["shown"]), tables["read"][0].size
        n, one, output = np.arange(length), np.eye(size), size // 2 - 1  # output is the place of P^(D)
        ageing = np.einsum("nij,ndp->nidjp", tables["turn"], tables["triangle"]).reshape(length, size, size)
        spread = None
        if tables["overwritten"].any():
            fresh = ageing * tables["overwritten"].reshape(size, size)
            spread = np.linalg.inv(one - fresh)
            ageing = spread @ (ageing - fresh)
        states, passing = np.zeros((2, length, size, length))  # the last index is the sample's
        for push in self.pushes:
            added = np.zeros((length, 2, size // 2, length))
            added[n[:, None], [0, 1], :, tables[f"{push.name} sample"]] = tables[push.name]
            added = added.reshape(length, size, length)
            if push.passing:
                passing[:, output] += added[:, output]
            elif self.is_aged(push) and self.rule == "zoh":
                states += (one - ageing) @ added
            elif self.is_aged(push):
                states += np.linalg.matrix_power(ageing, push.age // self.stride) @ added
            else:
                states += spread @ added if spread is not None and tables["pushed first"][0] else added
        carry = np.linalg.matrix_power(ageing, self.reach // self.stride)
        for step, source in enumerate(tables["source"]):
            if 0 <= source < step:
                states[step] += carry[step] @ (states[source] + tables["leak"][step] * passing[source])
        shown = states[tables["shown"]] * (tables["shown"] >= 0)[:, None, None]
        shown[1:] += tables["both chains"][1:, None, None] * states[:-1]
        weights: Floats = (tables["read"].reshape(length, 1, size) @ shown)[:, 0] + passing[:, output]
        return weights


def recursions(rule: str) -> list[RecursionForm]:
    """Every form of the rule's recursion, with the lessons' own first."""
    styles = [(2, False), (1, True), (2, True)] if rule == "quadratic" else [(1, False), (1, True)]
    return [RecursionForm(rule, pushes, *style) for pushes in FORMS[rule] for style in styles]
