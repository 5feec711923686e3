"""The recursion advanced a block of samples at a time, so that the work is matrix products.

A block's samples push the state of each pole; a short recursion over blocks (`Scan`) finds the state
at the start of each; and a block's output is its own samples and that state, times one matrix.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.checks import Complexes, Floats, ResultOverflow
from convlab.core.modes import Modes
from convlab.core.rules import Rule
from convlab.core.scan import Scan, toeplitz
from convlab.core.system import System, modes_of

# Numbers held in the work area at once: enough to hide Python's overhead, few enough to stay in cache.
WORK_SIZE = 1 << 18
# An unstable pole may grow by e^300 within one pass, so that the tables stay finite whenever y does.
MAX_GROWTH = 300.0

# For each bank, the state at the start of a block: [pole, channel, chain, power].
State = list[Complexes]


class _Bank:
    """The tables for the poles of one multiplicity. Its columns run over [pole, chain, power, re/im]."""

    def __init__(self, modes: Modes, rule: Rule, dt: float, block: int) -> None:
        chains = rule.chains
        taps, start = rule.taps(modes, dt, block + chains)
        self.shape = (len(modes.poles), chains, modes.multiplicity)
        self.impulse = modes.output(taps[..., :block])
        self.start = start.transpose(1, 3, 2, 0).reshape(len(modes.poles), 2, -1)
        self.scan = Scan(modes, block * dt)
        push = np.empty((block, *self.shape), dtype=complex)
        read = np.zeros((block, *self.shape), dtype=complex)
        free = (modes.weights[:, None, :, None] * modes.transitions(np.arange(0, block, chains) * dt)).sum(0)
        for chain in range(chains):
            # Chain c holds the state as it will be c samples into the block.
            push[:, :, chain] = taps[..., block + chain : chain : -1].T
            read[chain::chains, :, chain] = free.T.conj()
        self.push = push.reshape(block, -1).view(float)
        self.read = read.reshape(block, -1).view(float).T

    def states(self, blocks: Floats, first: Complexes) -> Complexes:
        """The state before each block and after the last: [pole, channel, chain, block, power]."""
        channels, count, _ = blocks.shape
        poles, chains, m = self.shape
        pushes = np.empty((poles, channels, chains, count + 1, m), dtype=complex)
        pushes[:, :, :, 0] = first
        pushed = (blocks @ self.push).view(complex).reshape(channels, count, *self.shape)
        pushes[:, :, :, 1:] = pushed.transpose(2, 0, 3, 1, 4)
        return self.scan(pushes.reshape(poles, -1, count + 1, m)).reshape(pushes.shape)


class Engine:
    @np.errstate(all="ignore")
    def __init__(self, system: System, dt: float, rule: Rule) -> None:
        groups = modes_of(system)
        state_size = 2 * rule.chains * sum(modes.weights.size for modes in groups)
        growth = dt * max((float(modes.poles.real.max()) for modes in groups), default=0.0)
        span = int(MAX_GROWTH / max(growth, MAX_GROWTH / WORK_SIZE))
        self.block = max(2, min(32 if state_size <= 12 else 64 if state_size <= 64 else 128, span // 2 * 2))
        self._rows = max(64, WORK_SIZE // (self.block + state_size))
        self._blocks_per_pass = max(1, min(self._rows, span // self.block))
        self._feedthrough = system.feedthrough
        self._banks = [_Bank(modes, rule, dt, self.block) for modes in groups]
        impulse = sum((bank.impulse for bank in self._banks), np.zeros(self.block))
        impulse[0] += system.feedthrough
        self._to_output = np.concatenate([toeplitz(impulse), *(bank.read for bank in self._banks)])

    def run_channels(self, x: NDArray[Any]) -> Floats:
        """The output, from rest, for x[channel, sample]."""
        channels, samples = x.shape
        y = self._allocate(x)
        together = max(1, self._rows // max(1, y.shape[1] // self.block))
        for first in range(0, channels, together):
            self._fill(y[first : first + together], x[first : first + together], None)
        return y[:, :samples]

    def run_on(self, x: NDArray[Any], state: State | None) -> tuple[Floats, State | None]:
        """The output from a block boundary on, and the state after the last whole block."""
        y = self._allocate(x)
        return y[:, : x.shape[1]], self._fill(y, x, state)

    def _allocate(self, x: NDArray[Any]) -> Floats:
        return np.empty((len(x), math.ceil(x.shape[1] / self.block) * self.block))

    @np.errstate(all="ignore")
    def _fill(self, y: Floats, x: NDArray[Any], state: State | None) -> State | None:
        block, (channels, samples) = self.block, x.shape
        from_rest = state is None
        step = self._blocks_per_pass * block
        work = np.empty((channels, min(step, y.shape[1]) // block, len(self._to_output)))
        for begin in range(0, samples, step):
            part, out = x[:, begin : begin + step], y[:, begin : begin + step]
            whole, rest = divmod(part.shape[1], block)
            rows = work[:, : whole + bool(rest)]
            rows[:, :whole, :block] = part[:, : whole * block].reshape(channels, whole, block)
            if rest:
                rows[:, whole, :rest], rows[:, whole, rest:block] = part[:, -rest:], 0
            state = self._advance(rows, self._start(rows[:, 0, :2]) if state is None else state, whole)
            np.matmul(rows, self._to_output, out=out.reshape(channels, -1, block))
            # A bad sample always reaches the output, so one check of y, still in cache, covers x too.
            out = out[:, : part.shape[1]]
            if not np.isfinite(np.vecdot(out, out)).all() and not np.isfinite(out).all():
                raise ResultOverflow("The output")
        if from_rest:
            y[:, :1] = self._feedthrough * x[:, :1].astype(float)
        return None if from_rest and samples < block else state

    def _start(self, opening: Floats) -> State:
        return [(opening @ bank.start).reshape(bank.shape[0], -1, *bank.shape[1:]) for bank in self._banks]

    def _advance(self, rows: Floats, state: State, whole: int) -> State:
        """Writes each block's state beside its samples; returns the state after `whole` blocks."""
        column, after = self.block, []
        for bank, first in zip(self._banks, state, strict=True):
            states = bank.states(rows[:, :, : self.block], first)
            beside = rows[:, :, column : column + len(bank.read)].view(complex)
            beside.reshape(*rows.shape[:2], *bank.shape)[...] = states[:, :, :, :-1].transpose(1, 3, 0, 2, 4)
            after.append(states[:, :, :, whole].copy())
            column += len(bank.read)
        return after
