"""A response that ends, convolved at a cost for each sample that does not depend on its length.

On paper, such a response adds the newest sample to the state and subtracts the one that has grown too old.
In floating point, the subtraction leaves a rounding error that stays in the state for ever, and grows if
the pole is unstable. So nothing is subtracted here: every output is summed from the samples in its window.

The signal is cut into blocks, as in `engine.py`. The blocks at the two edges of the window reach the output
through Toeplitz matrices. Those wholly inside it reach it through the sum of their increments to the state.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.engine import state_size
from convlab.core.fast.engines import convolve_even
from convlab.core.fast.workspace import product, scratch
from convlab.core.methods.delays.split import Branch, split_delays
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats

# Samples in a block, and blocks in one matrix product, whose result then stays in the processor's cache.
BLOCK, BLOCKS_IN_PRODUCT = 32, 1024
# A long signal is taken in passes of this many samples, divided by the size of the state,
PASS_SIZE = 1 << 22
# but of at least this many windows, since each pass must go over the last window of the one before.
WINDOWS_IN_PASS = 16


def convolve_delayed(system: System, x: NDArray[Any], dt: float, rule: Rule) -> Floats:
    """The output for x[channel, sample], from rest. It is not checked for overflow."""
    return split_delays(system, dt, rule).output(x, lambda branch, x: convolve_branch(branch, x, dt, rule))


def convolve_branch(branch: Branch, x: NDArray[Any], dt: float, rule: Rule) -> Floats:
    """The output of a branch for x[channel, sample], leaving its lag aside."""
    _, system, steps = branch
    if steps is None or x.shape[1] <= steps + 1:
        return convolve_even(system, x, dt, rule)
    # The channels are laid end to end. One reaches into the next only until the window has filled,
    y = window_for(system, steps, dt, rule).run(x.ravel()).reshape(x.shape)
    # and until then nothing has been forgotten, so the ordinary recursion gives the output.
    y[:, :steps] = convolve_even(system, x[:, :steps], dt, rule)
    return y


@lru_cache(maxsize=16)
def window_for(system: System, steps: int, dt: float, rule: Rule) -> SlidingWindow:
    return SlidingWindow(system, steps, dt, rule)


class SlidingWindow:
    """The rule's panels over the last `steps` steps of the input, which is zero before its first sample."""

    @np.errstate(all="ignore")
    def __init__(self, system: System, steps: int, dt: float, rule: Rule) -> None:
        self._steps, self._groups, self._dt, self._rule = steps, modes_of(system), dt, rule
        self._block = block = max(1, BLOCK // rule.chains) * rule.chains
        self._pass = max(PASS_SIZE // max(1, state_size(system, rule)), WINDOWS_IN_PASS * steps)
        # This many blocks before the present one lie wholly inside the window of each of its outputs.
        self._inside = max(0, steps // block - 1)
        lags = np.arange(block) - np.arange(block)[:, None]
        self._edges = {
            back: self._factors(np.arange(-block, block) + back * block)[lags + block]
            for back in (0, self._inside + 1, self._inside + 2)
        }
        self._matrices = [self._input_and_output(modes) for modes in self._groups if self._inside]

    def _factors(self, ages: NDArray[np.int_]) -> Floats:
        """The factor by which a sample of each age enters the output: the sum of its shares in panels."""
        factors, width = np.zeros(len(ages)), self._rule.chains
        for modes in self._groups:
            for sample, share in enumerate(self._rule.shares(modes, np.array([self._dt]), width)):
                ends = ages - (width - sample)
                counted = (ends >= 0) & (ends < self._steps) & (ends % width == 0)
                factors[counted] += modes.output(modes.advance(share, ends[counted] * self._dt))
        return factors

    def _input_and_output(self, modes: Modes) -> tuple[Floats, Floats]:
        """The matrices from a block to its increment, and from a state to the next block's output.

        Chain c holds the state as it will be c samples into that block, and gives those outputs.
        """
        block, chains = self._block, self._rule.chains
        taps = self._rule.taps(modes, self._dt, block + chains)[0]
        increments = np.array([taps[..., block + chain : chain : -1] for chain in range(chains)])
        moves = modes.transitions(np.arange(0, block, chains, dtype=float) * self._dt)
        outputs = np.zeros((block, chains, *modes.weights.shape), dtype=complex)
        for chain in range(chains):
            outputs[chain::chains, chain] = np.einsum("dk,dpkn->npk", modes.weights, moves).conj()
        by_sample = np.ascontiguousarray(np.moveaxis(increments, -1, 0))
        return by_sample.reshape(block, -1).view(float), outputs.reshape(block, -1).view(float).T

    def run(self, x: NDArray[Any]) -> Floats:
        if len(x) <= self._pass:
            return self._run_pass(x)
        y = np.empty(len(x))
        for begin in range(0, len(x), self._pass):
            past = min(begin, self._steps)
            y[begin : begin + self._pass] = self._run_pass(x[begin - past : begin + self._pass])[past:]
        return y

    @np.errstate(all="ignore")
    def _run_pass(self, x: NDArray[Any]) -> Floats:
        blocks = np.zeros((-(-len(x) // self._block), self._block))
        blocks.ravel()[: len(x)] = x
        y = np.zeros(blocks.shape)
        for back, toeplitz in self._edges.items():
            _add_product(y[back:], blocks, toeplitz)
        for modes, (input_matrix, output_matrix) in zip(self._groups, self._matrices, strict=False):
            increments = np.zeros((-(-len(blocks) // self._inside) * self._inside, input_matrix.shape[1]))
            _add_product(increments[: len(blocks)], blocks, input_matrix)
            by_run = increments.view(complex).reshape(
                -1, self._inside, self._rule.chains, *modes.weights.shape
            )
            _sum_over_window(modes, by_run.transpose(3, 2, 0, 4, 1), self._block * self._dt)
            _add_product(y[1:], increments, output_matrix)
        return y.ravel()[: len(x)]


def _sum_over_window(modes: Modes, increments: Complexes, h: float) -> None:
    """Turns increments [power, chain, run, pole, block] into the states that the last run's worth leave.

    A window as long as a run is the beginning of one run and the end of the run before. Both are running
    sums, one forwards and one backwards, so the work for each block does not depend on the length of a run.
    """
    t = np.arange(increments.shape[-1], dtype=float) * h
    at_end_of_run = modes.advance(increments[:, :, :-1, :, :0:-1], t[:-1])
    leftovers = np.cumsum(at_end_of_run, axis=-1)[..., ::-1]
    modes.accumulate(increments, t)
    increments[:, :, 1:, :, :-1] += modes.advance(leftovers, t[1:])


def _add_product(y: Floats, rows: Floats, matrix: Floats) -> None:
    """Adds rows @ matrix to y, for as many rows as y has."""
    for begin in range(0, len(y), BLOCKS_IN_PRODUCT):
        part = y[begin : begin + BLOCKS_IN_PRODUCT]
        part += product(rows[begin : begin + len(part)], matrix, scratch("window", *part.shape))
