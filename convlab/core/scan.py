"""The recursion s_k = M(h) s_(k−1) + v_k, solved by matrix products instead of a loop."""

import numpy as np
from numpy.typing import NDArray

from convlab.core.checks import Complexes
from convlab.core.modes import Modes


def toeplitz(first_row: NDArray[np.generic]) -> NDArray[np.generic]:
    """Upper-triangular Toeplitz matrices, as a view, from their first rows along the last axis."""
    size = first_row.shape[-1]
    padded = np.zeros((*first_row.shape[:-1], 2 * size), first_row.dtype)
    padded[..., size:] = first_row
    item = padded.itemsize
    return np.ndarray(
        (*first_row.shape, size), padded.dtype, padded, size * item, (*padded.strides[:-1], -item, item)
    )


class Scan:
    """One product solves a run of steps; the ends of the runs obey the same recursion with a longer h."""

    def __init__(self, modes: Modes, h: float) -> None:
        self._modes, self._h = modes, h
        self._run = (
            max(2, 32 // modes.multiplicity) if len(modes.poles) < 8 else max(2, 8 // modes.multiplicity)
        )
        width = self._run * modes.multiplicity
        by_lag = toeplitz(modes.transitions(np.arange(self._run) * h))
        self._matrix = np.ascontiguousarray(by_lag.transpose(2, 3, 1, 4, 0), complex).reshape(
            -1, width, width
        )
        self._longer: Scan | None = None

    def __call__(self, pushes: Complexes) -> Complexes:
        """The states s from the pushes v, both indexed [pole, series, k, power]."""
        poles, series, steps, m = pushes.shape
        if steps <= self._run:
            flat = pushes.reshape(poles, series, -1) @ self._matrix[:, : steps * m, : steps * m]
            return flat.reshape(pushes.shape)
        self._longer = self._longer or Scan(self._modes, self._h * self._run)
        runs = np.zeros((poles, series, -(-steps // self._run), self._run * m), dtype=complex)
        runs.reshape(poles, series, -1, m)[:, :, :steps] = pushes
        flat = runs.reshape(poles, -1, self._run * m)
        ends = self._longer((flat @ self._matrix[:, :, -m:]).reshape(poles, series, -1, m))
        runs[:, :, 1:, :m] += ends[:, :, :-1] @ self._matrix[:, None, :m, m : 2 * m]
        states: Complexes = (flat @ self._matrix).reshape(poles, series, -1, m)[:, :, :steps]
        return states
