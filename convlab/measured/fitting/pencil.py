"""Starting poles from a matrix pencil (Hua and Sarkar's method, on scattered rows and columns).

For a sum of exponentials, H[i, j] = y[a_i + b_j] has the rank of the order whatever the lags a and b,
and the same matrix taken s samples later differs by the factors e^(λ s Δt). Lags on every scale let one
small matrix see fast and slow modes. A shift of one sample cannot alias; longer ones resist noise.
"""

import math

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.poles import Pole, Poles
from convlab.measured.fitting.projection import TrialModel

SHIFT_RATIO = 5
START_MARGIN = 2


class Pencil:
    """The pencil of `guide.samples`. The guide fills in between uneven times."""

    def __init__(self, guide: TrialModel, max_order: int) -> None:
        samples = guide.samples
        # The response to a sampled input is no sum of exponentials, so it gets no starts from here.
        self._singular, self.evident_order, self._real = np.zeros(0), 0, samples.real
        if not (samples.is_impulse or samples.is_step):
            return
        y = _evenly_spaced(guide)
        self._step = 1 / (len(y) - 1)
        # A start that is only a guess may be early, and a quiet sample would look like a fast pole.
        first = math.ceil(guide.form.start / self._step) + START_MARGIN * guide.form.delayed
        y = y[min(max(first, 0), len(y) - 2) :]
        shifts = [1]
        while shifts[-1] * SHIFT_RATIO * 30 <= len(y):
            shifts.append(shifts[-1] * SHIFT_RATIO)
        reach = len(y) - shifts[-1]
        width = 40 + 2 * max_order
        lags = _lags(reach - reach // 2, 3 * width)[:, None] + _lags(reach // 2 + 1, width)
        hankel = y[lags]
        if samples.offset or samples.is_step:
            hankel = hankel - hankel.mean(axis=0)
            hankel -= hankel.mean(axis=1, keepdims=True)
        left, singular, right = np.linalg.svd(hankel, full_matrices=False)
        self._singular = singular[singular > 1e-15 * singular[0]][: max_order + 1]
        rank = len(self._singular)
        root = np.sqrt(self._singular)
        self._shifted = {s: (left[:, :rank] / root).T @ y[lags + s] @ (right[:rank].T / root) for s in shifts}
        gaps = -np.diff(np.log(np.maximum(singular[: max_order + 1], 1e-15 * singular[0] + 1e-300)))
        # The last clear drop in the singular values parts signal from noise.
        clear = np.flatnonzero(gaps > np.log(3))
        self.evident_order = int(clear[-1]) + 1 if len(clear) else 0

    def starts(self, order: int) -> list[Poles]:
        """One set of `order` poles for each shift."""
        if not 0 < order <= len(self._singular):
            return []
        starts = [
            _poles(np.linalg.eigvals(matrix[:order, :order]), shift * self._step)
            for shift, matrix in self._shifted.items()
        ]
        return [poles for poles in starts if not (self._real and any(pole.frequency for pole in poles))]


def _poles(factors: NDArray[np.inexact], step: float) -> Poles:
    return tuple(
        Pole(-float(np.log(abs(z) + 1e-300)) / step, float(np.angle(z)) / step if z.imag else 0.0)
        for z in factors
        if z.imag >= 0
    )


def _lags(reach: int, count: int) -> NDArray[np.int64]:
    """About `count` lags below `reach`: half crowd the start, half are scattered."""
    if reach <= count:
        return np.arange(reach)
    early = np.geomspace(10, reach + 9, count // 2).astype(int) - 10
    scattered = np.random.default_rng(count).choice(reach, count // 2, replace=False)
    return np.union1d(early.clip(0, reach - 1), scattered)


def _evenly_spaced(guide: TrialModel) -> Floats:
    if guide.samples.even:
        return guide.samples.y
    from scipy.interpolate import make_interp_spline

    x = guide.samples.x
    grid = np.linspace(0, 1, min(round(1 / guide.samples.step) + 1, 4 * len(x)))
    steps, misfit = np.diff(x), guide.misfit / guide.samples.weights
    # A cubic is far more accurate, but swings wildly across holes and between crowded noisy samples.
    linear = steps.min() < steps.max() / 20 or len(x) < 4
    between = np.interp(grid, x, misfit) if linear else make_interp_spline(x, misfit)(grid)
    return np.asarray(guide.part(slice(None), grid) + between)
