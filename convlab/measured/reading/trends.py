"""How a column's values move: whether they count, rise or keep a steady pace."""

import numpy as np

from convlab.core.support.arrays import Floats

# Times may fall at one step in this many, so that the fault is reported by its row. Any column
# of at least _STEPS_FOR_ONE_FAULT steps is allowed one fall.
_STEPS_PER_FAULT = 50
_STEPS_FOR_ONE_FAULT = 4
# A clock is steady if this share of its steps is within this share of the usual step.
_STEADY_SHARE, _STEADY_TOLERANCE = 0.75, 0.15


def steps_of(values: Floats) -> Floats:
    return np.diff(values[np.isfinite(values)])


def usual_step(values: Floats) -> float:
    steps = steps_of(values)
    return float(np.median(steps)) if len(steps) else 0.0


def are_whole(values: Floats) -> bool:
    return bool(np.all(values[np.isfinite(values)] % 1 == 0))


def counts_by_one(values: Floats) -> bool:
    return are_whole(values) and usual_step(values) == 1


def rises(values: Floats) -> bool:
    """Whether values rise as times do: perhaps with repeats, and with few falls."""
    steps = steps_of(values)
    down, up = int(np.sum(steps < 0)), int(np.sum(steps > 0))
    allowed = max(len(steps) // _STEPS_PER_FAULT, len(steps) >= _STEPS_FOR_ONE_FAULT)
    return up > 0 and down <= allowed and up >= len(steps) / _STEPS_PER_FAULT


def falls(values: Floats) -> bool:
    """Whether values run as times do when the newest row comes first."""
    return not rises(values) and rises(-values)


def is_steady(values: Floats) -> bool:
    usual = usual_step(values)
    if not usual > 0:
        return False
    return bool(np.mean(np.abs(steps_of(values) - usual) <= _STEADY_TOLERANCE * usual) >= _STEADY_SHARE)
