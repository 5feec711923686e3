"""Tables from which the browser draws the curve that a rule integrates, for any sample in a window.

They follow `core.methods.delays.integrand`, with everything worked out that does not depend on the sample.
"""

import math
from typing import NamedTuple

import numpy as np

from convlab.core.methods.delays.split import Branch, EndPanel, split_delays
from convlab.core.methods.rules import RULES, Rule
from convlab.core.support.arrays import Floats
from convlab.explorer.comparison import Comparison
from convlab.explorer.curves import Window
from convlab.explorer.scenario import Setting

# The curve has about this many points.
POINTS, MOST_POINTS_A_STEP = 1_200, 64
# With more samples in view than this, a panel is too narrow to see.
MOST_SAMPLES = 2_500


class BranchTable(NamedTuple):
    """The whole panels of a `Branch`. A hold needs w at every point, and the other rules at every sample."""

    lag: int
    steps: int | None
    w: Floats


class EndPanelTable(NamedTuple):
    """An `EndPanel`: its curve for a unit of each of its two samples, as shapes[sample, point]."""

    older: int
    near: float
    far: float
    shapes: Floats


class IntegrandTables(NamedTuple):
    # The samples x, taken every `step` seconds from the time `start`.
    start: float
    step: float
    x: Floats
    is_hold: bool
    points_a_step: int
    # For a panel 1, 2, … steps wide: each of its samples' polynomials, as [sample, point].
    polynomials: list[Floats]
    branches: list[BranchTable]
    end_panels: list[EndPanelTable]


def tables(setting: Setting, result: Comparison, window: Window) -> IntegrandTables:
    start, step, x, rule = samples_to_draw(setting, result, window)
    steps, split = len(x) - 1, split_delays(setting.system, step, rule)
    is_straight = not rule.is_hold and rule.chains == 1
    density = 1 if is_straight else min(max(POINTS // steps, 1), MOST_POINTS_A_STEP)
    widths = range(1, rule.chains + 1)
    return IntegrandTables(
        start,
        step,
        x,
        rule.is_hold,
        density,
        [rule.interpolants(width, np.arange(width * density + 1, dtype=float) / density) for width in widths],
        [_branch_table(branch, step, steps, density if rule.is_hold else 1) for branch in split.branches],
        [_end_panel_table(panel, step, rule, density) for panel in split.end_panels],
    )


def samples_to_draw(
    setting: Setting, result: Comparison, window: Window
) -> tuple[float, float, Floats, Rule]:
    """(start, step, x, rule). Samples that are too many, or uneven, give way to a fine grid of trapezoids."""
    rule, part = RULES[setting.rule], result.within(*window)
    if setting.step and part.stop - part.start <= MOST_SAMPLES:
        # The oldest panel in view must be whole, and it can begin before the window does.
        first = max(min(part.start, part.stop - 2) - rule.chains, 0)
        return float(result.t[first]), setting.step, result.x[first : max(part.stop, 2)], rule
    grid = np.linspace(*window, POINTS + 1)
    if rule.nodes == RULES["zoh"].nodes:
        x = result.x[np.maximum(result.t.searchsorted(grid, "right") - 1, 0)]
    else:
        x = np.interp(grid, result.t[part], result.x[part])
    return window[0], (window[1] - window[0]) / POINTS, x, RULES["linear"]


def _branch_table(branch: Branch, step: float, steps_in_view: int, density: int) -> BranchTable:
    steps = max(min(branch.steps or math.inf, steps_in_view - branch.lag), 0)
    ages = np.arange(steps * density + 1, dtype=float) * (step / density)
    return BranchTable(branch.lag, branch.steps, branch.system(ages))


def _end_panel_table(panel: EndPanel, step: float, rule: Rule, density: int) -> EndPanelTable:
    along = np.linspace(0, 1, density + 1, dtype=float)
    w = panel.system((1 - along) * (panel.far - panel.near) * step)
    x_at_ends = rule.interpolants(1, panel.older - np.array([panel.far, panel.near], dtype=float))
    between = rule.interpolants(1, along)
    shapes = (x_at_ends @ between) * w if rule.is_hold else (x_at_ends * w[[0, -1]]) @ between
    return EndPanelTable(panel.older, panel.near, panel.far, shapes)
