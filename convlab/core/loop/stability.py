"""Whether a rule makes a loop unstable that is not so in itself.

The quadratic rule has a mirror pole at −z for each pole z, and feedback can push one out of the unit
circle at any step. Any rule can do the like when the step is long for the loop. So the test is the same
for all: the eigenvalues of the recursion around the loop, against those of the true loop. A loop
with a delay has no such short list of eigenvalues, and is left to the measurement in `coarse.py`.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from convlab.core.accuracy import AccuracyWarning
from convlab.core.loop.linear import has_matrices, true_loop
from convlab.core.methods.rules import RULES, Rule
from convlab.core.methods.statespace import recursion_form
from convlab.core.model.system import System, modes_of
from convlab.core.support.formatting import number

# Growth is counted in natural logarithms. Less than this over a whole run is not worth a warning.
NOTICEABLE = 0.01
# With an actuator the gain varies, so growth that soon ends must double an error to count.
DOUBLING = math.log(2)
# The actuator's slope is measured once in this many steps, or less often in a large loop.
WINDOW = 32
# The slope is rounded down to a power of this, so that few sets of eigenvalues are needed.
SLOPE_GRID = 1.01
# It is measured over this share of the range that the actuator's input covered.
TANGENT_SPAN = 0.01
# A range below this share of the input is too small to measure a slope in.
AT_REST = 1e-5


class StabilityWatch:
    """Gives the warning for one run of a loop, once the growth that its rule causes is certain."""

    def __init__(self, plant: System, controller: System, dt: float, rule: Rule, steps: int) -> None:
        self._blocks, self._dt, self._rule, self._steps = (plant, controller), dt, rule, steps
        poles = len(plant.poles) + len(controller.poles)
        self._has_matrices = has_matrices(plant, controller)
        # A large loop is checked less often, so that its eigenvalues cost no more than the steps between.
        self.window = max(WINDOW, 8 * poles)
        self._growths: dict[float, float] = {}
        # The actuator's slope that grows fastest, and how much and for how long an error has been growing.
        self._slope, self._grown, self._lasted = 0.0, 0.0, 0

    def foresee(self) -> AccuracyWarning | None:
        """For a loop without an actuator, before it starts."""
        return self._warning(1.0) if self._growth(1.0) * self._steps > NOTICEABLE else None

    def observe(self, inputs: list[float], actuator: Callable[[float], float]) -> AccuracyWarning | None:
        """For a loop with an actuator, given what that was asked for in the last window."""
        if slopes := _slopes(inputs, actuator):
            self._slope = max(slopes, key=self._growth)
        growth = self._growth(self._slope)
        if not growth:
            self._grown, self._lasted = 0.0, 0
            return None
        # One window alone may have caught the actuator at a steep place that it was only passing.
        self._grown += min(growth * len(inputs), DOUBLING / 2)
        self._lasted += len(inputs)
        lasting = self._lasted >= self._steps / 2 and self._grown > NOTICEABLE
        return self._warning(self._slope) if lasting or self._grown >= DOUBLING else None

    def _growth(self, slope: float) -> float:
        if slope not in self._growths:
            self._growths[slope] = self._growth_under(self._rule, slope)
        return self._growths[slope]

    @np.errstate(all="ignore")
    def _growth_under(self, rule: Rule, slope: float) -> float:
        """The growth in one step, if most of it is the rule's doing, and else zero."""
        if not self._has_matrices or not slope:
            return 0.0
        plant, controller = (
            recursion_form(modes_of(block), self._dt, rule, block.feedthrough) for block in self._blocks
        )
        poles = plant.then(controller).closed(slope).poles()
        if poles is None or (radius := float(np.abs(poles).max())) <= 1:
            return 0.0
        true_poles = true_loop(*self._blocks, slope).poles()
        growth = math.log(radius)
        return growth if true_poles is not None and growth > 2 * self._dt * true_poles.real.max() else 0.0

    def _warning(self, slope: float) -> AccuracyWarning:
        growth = self._growth(slope)
        others = sorted((rule for rule in RULES.values() if rule is not self._rule), key=lambda r: -r.order)
        stable = (rule for rule in others if self._growth_under(rule, slope) * self._steps <= NOTICEABLE)
        remedy = next((f"the {rule.name} rule" for rule in stable), None)
        if self._rule.chains > 1 and remedy:
            remedy += ": the cause is a mirror pole, which a shorter step seldom mends"
        with np.errstate(over="ignore"):
            loss = float(np.expm1(growth * self._steps))
        return AccuracyWarning(
            loss,
            f"The {self._rule.name} rule makes this loop unstable at Δt = {number(self._dt)} s: an error "
            f"doubles every {number(math.log(2) / growth * self._dt, 2)} s, which the true loop does not "
            f"explain. Use {remedy or 'a shorter step, with the linear or the foh rule'}.",
        )


def _slopes(inputs: list[float], actuator: Callable[[float], float]) -> list[float]:
    """The actuator's slope for a small swing about the mean input, and for the whole swing."""
    low, high, mean = min(inputs), max(inputs), math.fsum(v / len(inputs) for v in inputs)
    span = TANGENT_SPAN * (high - low)
    if not span or high - low <= AT_REST * abs(mean):
        return []
    left, middle, right = (actuator(min(max(v, low), high)) for v in (mean - span, mean, mean + span))
    # A jump, as in a relay, lies to one side only.
    tangent = min(middle - left, right - middle, key=abs) / span
    chord = (actuator(high) - actuator(low)) / (high - low)
    return [_on_grid(slope) for slope in (tangent, chord) if math.isfinite(slope)]


def _on_grid(slope: float) -> float:
    return slope and math.copysign(SLOPE_GRID ** math.floor(math.log(abs(slope), SLOPE_GRID)), slope)
