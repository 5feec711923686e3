"""How the error falls around the present Δt, and the slope that it falls at."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise

from convlab.core.accuracy.coarse import quietly
from convlab.core.methods.recursive import recursive
from convlab.core.methods.rules import RULES
from convlab.core.pieces import impulses_of
from convlab.core.support.arrays import Floats
from convlab.explorer.convergence import ROUNDING, ConvergenceTest, Ladder, fitted_slope
from convlab.explorer.inputs import switching_times
from convlab.explorer.residues import cancellation
from convlab.explorer.scenario import Setting

# The steps that are tried, in quarters of the present Δt: for the rule in use, and for the others.
STRIDES, FEWER_STRIDES, PRESENT = (16, 8, 4, 2, 1), (16, 4, 1), 4
# A longer signal is measured over this many of its first steps.
MOST_STEPS = 1_024
# A step is tried only if the signal has room for this many, which gives it an even and an odd sample.
FEWEST_STEPS = 2
# The slopes below and above Δt must agree this well to count as one.
STEADY = 0.35


@dataclass(frozen=True, eq=False)
class Convergence:
    ladders: dict[str, Ladder]
    # The time over which the errors were taken, if that is less than the duration.
    horizon: float | None
    # Errors below this are rounding.
    rounding: float
    # Whether the input switches, or has an impulse, after the horizon, where the errors do not show it.
    misses_events: bool
    # The other rules whose error is only rounding at every step, if the rule in use has a real error.
    exact_rules: list[str]


@lru_cache(maxsize=1)
@quietly()
def convergence(setting: Setting) -> Convergence:
    """One set of runs for the chart, its slope and its notes. The input must have a closed form."""
    steps, system, signal = min(setting.steps, MOST_STEPS), setting.system, setting.closed_form
    assert signal
    test = ConvergenceTest(system, signal, steps * setting.dt, steps * PRESENT)
    ladders = {}
    for rule in RULES:
        wanted = STRIDES if rule == setting.rule else FEWER_STRIDES
        strides = [stride for stride in wanted if steps * PRESENT // stride >= FEWEST_STEPS]
        ladders[rule] = test.run(partial(recursive, system, rule=rule), strides, rule)
    horizon = None if steps == setting.steps else steps * setting.dt
    peak = ladders[setting.rule].peak
    events = [*switching_times(signal, setting.span), *(time for time, _ in impulses_of(signal))]
    missed = horizon is not None and any(horizon < time < setting.span for time in events)
    rounding = 10 * ROUNDING * peak * cancellation(system, setting.span)
    exact = [rule for rule, ladder in ladders.items() if ladder.errors.max() <= rounding]
    return Convergence(ladders, horizon, rounding, missed, [] if setting.rule in exact else exact)


def slope_near(dt: float, steps: Floats, errors: Floats, rounding: float) -> float | str:
    """The slope from Δt/2 to 2Δt, or the reason why there is none."""
    near = (steps > 0.4 * dt) & (steps < 2.5 * dt)
    around = errors[near]
    if around.max() <= rounding:
        return "only rounding is left"
    if around.min() <= rounding:
        return "too near rounding"
    if len(around) < 3:
        return "too few steps"
    above, below = (math.log2(coarse / fine) for coarse, fine in pairwise(around))
    return fitted_slope(steps[near], around) if abs(above - below) <= STEADY else "not steady here"
