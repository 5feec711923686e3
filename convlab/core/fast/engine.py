"""The recursion advanced a block of samples at a time, so that the work is matrix products.

The signal is cut three ways. A *block* is a few dozen samples, a *run* is a few blocks, and a *pass* is
as many runs as fit in the processor's cache. Each pass computes

    y  = x @ Toeplitz(w)      the zero-state response: what a block's samples give within that block
    v  = input_matrix @ x     the increment: what they add to the state by the block's end
    s' = M(block·Δt) s + v    the state at the start of every block, by a scan (`scan.py`)
    y += s @ output_matrix    the zero-input response: what that state gives during the block

Samples are stored [run, block, sample], and states [number, block, run]. With the runs last, the scan
is one product for each pole over all the runs at once. The transposes in between are only views, which
BLAS reads in place, so nothing is copied from one product to the next.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from convlab.core.fast.scan import Scan, toeplitz
from convlab.core.fast.workspace import product, scratch, surely_finite
from convlab.core.methods.rules import Rule
from convlab.core.model.modes import Modes
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import ResultOverflow

# Samples in one pass, and states too: enough to hide Python's overhead, few enough to stay in cache.
WORK_SIZE = 1 << 17
# However large the state, a pass has this many runs, or its products would be too narrow to be quick.
MIN_RUNS = 32
# An unstable pole may grow by e^300 within one pass, so that the tables stay finite whenever y does.
MAX_GROWTH = 300.0
# With a state of S real numbers, a sample costs about block + 2S multiplications, and S·run/block more
# in the scan. So a larger state wants a longer block: these are (S below which, samples in a block).
BLOCK_FOR_STATE = ((6, 16), (64, 32))
LONGEST_BLOCK, BLOCKS_IN_RUN = 64, 8
# On a short signal the calls cost more than the arithmetic, and long blocks and runs take the fewest.
SHORT_BLOCKS_IN_RUN = 16

# For each group of poles, the state at the start of a run of blocks: [chain and pole, part, channel].
State = list[Floats]


class _Layout(NamedTuple):
    block: int
    run: int
    runs_per_pass: int


def state_size(system: System, rule: Rule) -> int:
    """The real numbers in the state: two for each power of each pole, in each chain."""
    return 2 * rule.chains * sum(modes.weights.size for modes in modes_of(system))


def _layout(system: System, dt: float, rule: Rule, short: bool) -> _Layout:
    groups, size, chains = modes_of(system), state_size(system, rule), rule.chains
    block = next((block for below, block in BLOCK_FOR_STATE if size < below and not short), LONGEST_BLOCK)
    # The scan's cost grows with the square of the multiplicity, which shorter runs make up for.
    multiplicity = max((modes.multiplicity for modes in groups), default=1)
    run = max(2, (SHORT_BLOCKS_IN_RUN if short else BLOCKS_IN_RUN) // ((multiplicity + 1) // 2))
    growth = dt * max((float(modes.poles.real.max()) for modes in groups), default=0.0)
    longest_pass = int(MAX_GROWTH / max(growth, MAX_GROWTH / WORK_SIZE))
    block = max(1, min(block, longest_pass) // chains) * chains
    run = max(1, min(run, longest_pass // block))
    # A pass holds each block's increment and its state.
    runs_in_cache = max(MIN_RUNS, WORK_SIZE // (2 * run * max(size, 1)))
    return _Layout(block, run, max(1, min(longest_pass // (run * block), runs_in_cache)))


class _PoleGroup:
    """The tables for the poles of one multiplicity. A state's numbers run over [chain, pole, part]."""

    def __init__(self, modes: Modes, rule: Rule, dt: float, block: int, run: int) -> None:
        self._chains = chains = rule.chains
        self._shape = (chains * len(modes.poles), 2 * modes.multiplicity)
        taps, start = rule.taps(modes, dt, block + chains)
        self.impulse = modes.output(taps[..., :block])
        # Chain c holds the state as it will be c samples into the block, and gives those outputs.
        input_matrix = np.array([taps[..., block + chain : chain : -1] for chain in range(chains)])
        moves = modes.transitions(np.arange(0, block, chains, dtype=float) * dt)
        self._input_matrix = _real_columns(input_matrix.transpose(3, 0, 2, 1))
        self._start = _real_columns(start.transpose(3, 2, 1, 0))
        output_matrix: Complexes = np.add.reduce(np.multiply(modes.weights[:, None, :, None], moves))
        self._output_matrix = _real_columns(output_matrix.T.conj()).copy()
        chained = Modes(
            *(np.concatenate([table] * chains, axis=-1) for table in (modes.poles, modes.weights))
        )
        self._scan = Scan(chained, block * dt, run)

    def first_state(self, x: Floats) -> Floats:
        return (self._start @ x[:, : self._chains].T).reshape(*self._shape, -1)

    def add_zero_input_response(self, y: Floats, x: Floats, first: Floats) -> Floats:
        """Adds earlier blocks' share to y, and returns the last state. x and y are [run, block, sample]."""
        runs, blocks, _ = x.shape
        increments = scratch("increments", len(self._input_matrix), blocks + 1, runs)
        product(self._input_matrix, x.transpose(1, 2, 0), increments[:, 1:].swapaxes(0, 1))
        increments = increments.reshape(*self._shape, blocks + 1, first.shape[-1], -1)
        states = self._scan.solve(increments, first, scratch("states", *increments.shape))
        share = scratch("share", runs, blocks, self._output_matrix.shape[1])
        for chain, chain_states in enumerate(states.reshape(self._chains, -1, blocks + 1, runs)):
            product(chain_states[:, :-1].transpose(1, 2, 0), self._output_matrix, share.swapaxes(0, 1))
            y.reshape(-1)[chain :: self._chains] += share.reshape(-1)
        return states[:, :, -1, :, -1].copy()


# Released pickles of a Convolver know the class by this name.
_Bank = _PoleGroup


def _real_columns(table: NDArray[Any]) -> Floats:
    """A real matrix with one column for each entry of the table's first axis."""
    return np.ascontiguousarray(table).reshape(len(table), -1).view(float).T


class Engine:
    """Holds tables alone, so any number of signals and threads can share one."""

    @np.errstate(all="ignore")
    def __init__(self, system: System, dt: float, rule: Rule, short: bool = False) -> None:
        self._block, self._run, self._runs_per_pass = _layout(system, dt, rule, short)
        self.stride = self._run * self._block
        self._feedthrough = system.feedthrough
        self._groups = [_PoleGroup(modes, rule, dt, self._block, self._run) for modes in modes_of(system)]
        impulse = sum((group.impulse for group in self._groups), np.zeros(self._block))
        impulse[0] += system.feedthrough
        self._toeplitz = toeplitz(impulse).copy()

    def run(self, x: NDArray[Any]) -> Floats:
        """The output, from rest, for x[channel, sample]."""
        y = self._allocate(x)
        together = max(1, self._runs_per_pass // max(1, y.shape[1] // self.stride))
        for first in range(0, len(x), together):
            self._fill(y[first : first + together], x[first : first + together], None)
        return y[:, : x.shape[1]]

    def resume(self, x: Floats, state: State | None) -> tuple[Floats, State | None]:
        """The output from a state (None for rest), and the state after the last whole stride."""
        y, whole = self._allocate(x), x.shape[1] // self.stride * self.stride
        if whole:
            state = self._fill(y[:, :whole], x[:, :whole], state)
        if whole < x.shape[1]:
            self._fill(y[:, whole:], x[:, whole:], state)
        return y[:, : x.shape[1]], state

    def _allocate(self, x: NDArray[Any]) -> Floats:
        return np.empty((len(x), -(-x.shape[1] // self.stride) * self.stride))

    @np.errstate(all="ignore")
    def _fill(self, y: Floats, x: NDArray[Any], state: State | None) -> State | None:
        from_rest, step = state is None, self._runs_per_pass * self.stride
        for begin in range(0, x.shape[1], step):
            part, out = x[:, begin : begin + step], y[:, begin : begin + step]
            state = self._pass(out, _in_whole_runs(part, out.shape[1]), state)
            # A bad sample always reaches the output, so one check of y, still in cache, covers x too.
            if not surely_finite(out) and not np.isfinite(out[:, : part.shape[1]]).all():
                raise ResultOverflow("The output")
        if from_rest:
            y[:, :1] = self._feedthrough * x[:, :1].astype(float)
        return state

    def _pass(self, y: Floats, x: Floats, state: State | None) -> State:
        product(x.reshape(-1, self._block), self._toeplitz, y.reshape(-1, self._block))
        runs = (-1, self._run, self._block)
        firsts = [group.first_state(x) for group in self._groups] if state is None else state
        pairs = zip(self._groups, firsts, strict=True)
        return [
            group.add_zero_input_response(y.reshape(runs), x.reshape(runs), first) for group, first in pairs
        ]


def _in_whole_runs(x: NDArray[Any], length: int) -> Floats:
    """x as contiguous floats, with zeros up to the length."""
    if x.shape[1] == length and x.dtype == float and x.flags.c_contiguous:
        return x
    padded = scratch("samples", len(x), length)
    padded[:, : x.shape[1]] = x
    padded[:, x.shape[1] :] = 0
    return padded
