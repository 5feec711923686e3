"""The hold rules on uneven sample times."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.engine import MAX_GROWTH
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import no_overflow

# Complex states in one pass, which stay in cache; and the steps in a pass however large the state.
WORK_SIZE, MIN_STEPS = 1 << 15, 64


@np.errstate(all="ignore")
def convolve_uneven(system: System, x: NDArray[Any], t: Floats, rule: Rule) -> Floats:
    """The output for x[channel, sample], at rest at t[0]."""
    y = np.multiply(x, system.feedthrough, dtype=float)
    for modes in modes_of(system):
        steps = max(MIN_STEPS, WORK_SIZE // (modes.weights.size * max(1, len(x))))
        growth = modes.poles.real.max()
        state = np.zeros((modes.multiplicity, len(x), len(modes.poles), 1), dtype=complex)
        begin = 0
        while begin < len(t) - 1:
            times = t[begin : begin + steps + 1]
            if growth > 0:
                times = times[: max(2, int(np.searchsorted(times, times[0] + MAX_GROWTH / growth)))]
            end = begin + len(times)
            states = np.concatenate([state, increments_of(modes, x[:, begin:end], times, rule)], axis=-1)
            modes.accumulate(states, times)
            y[:, begin + 1 : end] += np.einsum("pk,pckn->cn", modes.weights, states[..., 1:]).real
            state, begin = states[..., -1:], end - 1
    return no_overflow("The output", y)


def increments_of(modes: Modes, x: NDArray[Any], t: Floats, rule: Rule) -> Complexes:
    """[power, channel, pole, step]: what each step of x[channel, sample] adds to the state at its end."""
    older, newer = (share[:, None] for share in rule.shares(modes, np.diff(t)))
    increments: Complexes = older * x[:, None, :-1] + newer * x[:, None, 1:]
    return increments
