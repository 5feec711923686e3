"""The engine for a short signal through a small system, where each call to NumPy counts.

The method is that of `engine.py`. But the poles share one real state, so that every table is a plain
matrix and every array is [time, number]. That takes more arithmetic, in about a third of the calls:

    increments = blocks @ input_matrix       what each block adds to the state
    states     = scan(increments)            the state at the start of each block
    y          = blocks @ Toeplitz(w) + states @ output_matrix
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.realform import RealForm
from convlab.core.fast.scan import toeplitz
from convlab.core.fast.workspace import product, surely_finite
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Floats

# Past these sizes, arithmetic takes longer than the calls to NumPy do, so `engine.py` is quicker.
# The state is counted in real numbers, over all chains.
MAX_SAMPLES, MAX_STATE = 1 << 14, 20
# Samples in a block: the smallest of these that lets one product do the whole scan, or else the usual one.
BLOCKS, USUAL_BLOCK = (16, 32, 64), 32
# The side of the largest matrix that does a whole scan, and of one that scans a run of a longer sequence.
WHOLE_SCAN, RUN_SCAN = 176, 80


class ShortEngine:
    """Convolves one channel of at most `capacity` samples, from rest."""

    @np.errstate(all="ignore")
    def __init__(self, system: System, dt: float, rule: Rule, capacity: int) -> None:
        groups, chains = modes_of(system), rule.chains
        form = RealForm(groups, chains)
        fitting = (block for block in BLOCKS if (capacity // block + 1) * form.size <= WHOLE_SCAN)
        block = next(fitting, USUAL_BLOCK) // chains * chains
        tables = [rule.first_taps(modes, dt) for modes in groups]
        self._start = form.parts([start.swapaxes(2, 3) for _, start in tables]).reshape(chains, -1)
        first = form.parts([taps for taps, _ in tables])
        # One call gives the moves within a block, a panel at a time, and those of every level of the scan.
        panels, runs = block // chains + 1, _runs(-(-capacity // block) + 1, form.size)
        lags, stride = list(range(0, block + 1, chains)), block
        for run in runs:
            lags += range(0, stride * run, stride)
            stride *= run
        moves = form.moves(np.array(lags, dtype=float) * dt)
        within, parts = moves[:panels], len(form.weights)
        taps = np.concatenate([first[:1], (first[1:] @ within[:, :parts, :parts]).reshape(-1, parts)])
        # Chain c holds the state as it will be c samples into the block, and gives those outputs.
        self._input_matrix = np.concatenate(
            [taps[block + chain : chain : -1] for chain in range(chains)], axis=1
        )
        impulse = taps[:block].dot(form.weights)
        impulse[0] += system.feedthrough
        self._toeplitz, self._feedthrough = toeplitz(impulse).copy(), system.feedthrough
        outputs = within[:-1].reshape(-1, parts).dot(form.weights).reshape(-1, form.size, chains)
        self._output_matrix = outputs.swapaxes(0, 1).reshape(form.size, block)
        self._scan = _ShortScan(moves[panels:], runs)

    @np.errstate(all="ignore")
    def run(self, x: NDArray[Any]) -> Floats | None:
        """The output, or None if it is not plainly finite: the general engine takes more care then."""
        chains, block = len(self._start), len(self._toeplitz)
        count = -(-len(x) // block)
        samples = np.zeros(count * block)
        samples[: len(x)] = x
        blocks = samples.reshape(count, block)
        # The start-up is the first increment, so each state comes out beside the block that it precedes.
        increments = self._scan.zeros(count + 1)
        samples[:chains].dot(self._start, increments[0])
        blocks.dot(self._input_matrix, increments[1 : count + 1])
        states = self._scan.solve(increments)
        y = product(blocks, self._toeplitz, np.empty((count, block)))
        y += states[:count].dot(self._output_matrix)
        y = y.ravel()[: len(x)]
        y[0] = self._feedthrough * samples[0]
        return y if surely_finite(y) else None


def _runs(steps: int, size: int) -> list[int]:
    """The steps in a run at each level of the scan. The last level is a single run."""
    if steps * size <= WHOLE_SCAN:
        return [steps]
    run = RUN_SCAN // size
    return [run, *_runs((steps - 1) // run, size)]


class _ShortScan:
    """s_k = s_(k−1) M + v_k from rest, given the powers of M for a run of each level in turn."""

    def __init__(self, moves: Floats, runs: list[int]) -> None:
        run, size = self._run, self._size = runs[0], moves.shape[1]
        # Each increment's rows are those of the increment before, shifted one state to the right.
        first = np.zeros((size, 2 * run, size))
        first[:, run:] = moves[:run].swapaxes(0, 1)
        shift = size * first.itemsize
        strides = (-shift, first.strides[0], first.itemsize)
        shifted = np.ndarray((run, size, run * size), float, first, run * shift, strides)
        self._matrix: Floats = shifted.reshape(run * size, run * size)
        self._longer = _ShortScan(moves[run:], runs[1:]) if runs[1:] else None

    def zeros(self, steps: int) -> Floats:
        """Zeros for that many increments, in whole runs."""
        return np.zeros((-(-steps // self._run) * self._run, self._size))

    def solve(self, increments: Floats) -> Floats:
        """The state after each increment. The increments are used up."""
        size, runs = self._size, increments.reshape(-1, len(self._matrix))
        if self._longer is None or len(runs) == 1:
            states: Floats = runs.dot(self._matrix)
            return states.reshape(-1, size)
        # The ends of the runs obey the same recursion with a longer h, and each starts the next run.
        ends = self._longer.zeros(len(runs) - 1)
        np.matmul(runs[:-1], self._matrix[:, -size:], out=ends[: len(runs) - 1])
        runs[1:, :size] += self._longer.solve(ends)[: len(runs) - 1] @ self._matrix[:size, size : 2 * size]
        return product(runs, self._matrix, np.empty(runs.shape)).reshape(-1, size)
