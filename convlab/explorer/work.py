"""The work for each sample by the two methods, and the numbers that the recursion stores."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from convlab.core.support.arrays import Floats, Indices
from convlab.explorer.comparison import Comparison
from convlab.explorer.recursion import PrintedRecursion, Variable, X, recursion_in_force
from convlab.explorer.scenario import Scenario, Setting
from convlab.explorer.step import history_of, samples_summed

# The browser's tables hold every sample of a signal up to this length, and about so many of a longer one.
MOST_TABULATED = 1_000
MOST_LISTED = 6


class StoredNumber(NamedTuple):
    """A variable as it was `lag` samples ago, with its values at every sample."""

    variable: Variable
    lag: int
    values: Floats


def evenly_picked(last: int) -> Indices:
    """Sample numbers from 0 to `last`."""
    return np.append(np.arange(0, last, -(-last // MOST_TABULATED)), last)


def tabulated_samples(scenario: Scenario) -> Indices:
    """The samples that the browser can show unaided. The cursor's own is always among them."""
    last = scenario.setting.last_sample
    return np.arange(last + 1) if last <= MOST_TABULATED else np.union1d(evenly_picked(last), [scenario.n])


@lru_cache(maxsize=1)
def multiplications(setting: Setting) -> tuple[Indices, Indices]:
    """For each sample, by the naive sum and by the recursion."""
    assert setting.step
    numbers = np.arange(setting.last_sample + 1)
    first, last = samples_summed(setting.system, setting.step, numbers)
    recursion = recursion_in_force(setting.system, setting.step, setting.rule)
    return last - first + 1, recursion.multiplications_at(numbers)


def held(recursion: PrintedRecursion) -> list[tuple[Variable, int]]:
    """(variable, lag) for each number that is kept from one sample to the next, without a delay's queue."""
    reach = sorted(recursion.reach.items(), key=lambda entry: entry[0] == X)
    return [
        (variable, lag)
        for variable, oldest in reach
        if variable != X or not recursion.has_queue
        for lag in range(1, oldest + 1)
    ]


@lru_cache(maxsize=1)
def stored_numbers(setting: Setting, result: Comparison) -> list[StoredNumber]:
    """The first few of them."""
    assert setting.step
    recursion = recursion_in_force(setting.system, setting.step, setting.rule)
    listed = held(recursion)[:MOST_LISTED]
    values = {variable: history_of(recursion, variable, result.x) for variable in dict(listed)}
    return [StoredNumber(variable, lag, values[variable]) for variable, lag in listed]
