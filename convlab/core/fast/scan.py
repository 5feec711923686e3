"""The recursion s_(k+1) = M(h) s_k + v_k, solved by matrix products instead of a loop.

Here a pole's state is real: its parts are the real and imaginary part of each power in turn.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.workspace import product
from convlab.core.model.modes import Modes
from convlab.core.support.arrays import Floats

# The side of each pole's matrix at the higher levels. Longer runs take fewer calls but more arithmetic,
# which matters when there are many poles, so the side is halved then.
RUN_SIDE, MANY_POLES = 64, 8


def toeplitz(first_row: NDArray[Any]) -> NDArray[Any]:
    """Upper-triangular Toeplitz matrices, as a view, from their first rows along the last axis."""
    size = first_row.shape[-1]
    padded = np.zeros((*first_row.shape[:-1], 2 * size), first_row.dtype)
    padded[..., size:] = first_row
    item = padded.itemsize
    strides = (*padded.strides[:-1], -item, item)
    return np.ndarray((*first_row.shape, size), padded.dtype, padded, size * item, strides)


# Multiplying by a complex number, as a real matrix for each of its two parts.
_TIMES = np.array([[1.0, 0, 0, 1], [0, -1, 1, 0]])


class Scan:
    """One product solves a run of steps. The starts of the runs obey the same recursion with a longer h."""

    def __init__(self, modes: Modes, h: float, run: int) -> None:
        self._modes, self._h, self._run = modes, h, run
        m, poles = modes.weights.shape
        by_lag = modes.transitions(np.arange(run + 1, dtype=float) * h)
        real = (by_lag.view(float).reshape(-1, 2) @ _TIMES).reshape(m, m, poles, run + 1, 2, 2)
        # [pole, (power, part, slot) of the state, (power, part, slot) of the increment]
        spread = toeplitz(real.transpose(2, 0, 4, 1, 5, 3)).transpose(0, 1, 2, 6, 3, 4, 5)
        self._matrix = spread.reshape(poles, 2 * m * (run + 1), -1)
        self._longer: Scan | None = None

    def solve(self, increments: Floats, first: Floats, states: Floats) -> Floats:
        """Fills in the states, from the `first` one [pole, part, series] and the increments.

        Both are indexed [pole, part, slot, series, run]. Slot k holds a run's state after k steps, and
        the increment that leads to it; slot 0 of the increments is scratch space.
        """
        poles, parts, slots, series, runs = increments.shape
        flat = increments.reshape(poles, parts * slots, -1)
        if runs == 1:
            increments[:, :, 0, :, 0] = first
        else:
            increments[:, :, 0] = 0
            ends = product(self._matrix[:, self._run :: slots], flat, np.empty((poles, parts, series * runs)))
            longer_run = max(2, (RUN_SIDE if poles < MANY_POLES else RUN_SIDE // 2) // parts)
            # Built when first needed. Should two threads both build it, either copy will do.
            self._longer = self._longer or Scan(self._modes, self._h * self._run, longer_run)
            increments[:, :, 0] = self._longer._before_each(ends.reshape(poles, parts, series, runs), first)
        product(self._matrix, flat, states.reshape(flat.shape))
        return states

    def _before_each(self, increments: Floats, first: Floats) -> Floats:
        """The state before each of the increments [pole, part, series, step]."""
        poles, parts, series, steps = increments.shape
        whole, rest = divmod(steps, self._run)
        slotted = np.zeros((poles, parts, self._run + 1, series, whole + bool(rest)))
        in_order = slotted[:, :, 1:].transpose(0, 1, 3, 4, 2)
        in_order[..., :whole, :] = increments[..., : steps - rest].reshape(
            poles, parts, series, whole, self._run
        )
        in_order[..., -1, :rest] = increments[..., steps - rest :]
        states = self.solve(slotted, first, np.empty(slotted.shape))[:, :, :-1].transpose(0, 1, 3, 4, 2)
        return states.reshape(poles, parts, series, -1)[..., :steps]
