"""The loop itself, a step at a time."""

from __future__ import annotations

from collections.abc import Callable
from math import isfinite

from convlab.core.loop.equation import Actuator, solve_linear
from convlab.core.methods.dispatch import start_stream
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System
from convlab.core.support.checks import ResultOverflow
from convlab.core.support.formatting import number


class Loop:
    """A plant and a controller, from rest, with or without an actuator between them."""

    def __init__(
        self,
        plant: System,
        controller: System,
        dt: float,
        rule: Rule,
        actuator: Callable[[float], float] | None = None,
    ) -> None:
        self._plant, self._controller = (
            start_stream(block, dt, rule).stepper() for block in (plant, controller)
        )
        self._dt = dt
        self.actuator = None if actuator is None else Actuator(actuator)
        self._step = -1

    @property
    def where(self) -> str:
        return f"At step {self._step} (t = {number(self._step * self._dt, 6)} s)"

    def advance(self, reference: list[float]) -> tuple[list[float], list[float], list[float]]:
        """The controller's, the actuator's and the plant's outputs at the next samples."""
        plant, controller = self._plant, self._controller
        solve = self.actuator.solve if self.actuator else solve_linear
        vs, us, ys = [], [], []
        for r in reference:
            self._step += 1
            demand = controller.P + controller.Q * (r - plant.P)
            if not isfinite(demand):
                raise ResultOverflow(f"{self.where}, the loop")
            v, u = solve(demand, controller.Q * plant.Q)
            y = plant.P + plant.Q * u
            if not isfinite(y):
                raise ResultOverflow(f"{self.where}, the loop")
            controller.push(r - y)
            plant.push(u)
            vs.append(v)
            us.append(u)
            ys.append(y)
        return vs, us, ys
