"""Chooses the engine for a job, and keeps its tables for the next one."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from convlab.core.fast import short
from convlab.core.fast.cache import BoundedCache
from convlab.core.fast.engine import Engine, state_size
from convlab.core.fast.short import ShortEngine
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats

# Tables take up to about 40 kB for each real number of the state, so each cache holds 40 MB at most.
STATE_BUDGET = 1024
# Counting a small state as this large bounds the number of entries too.
MIN_COST = 16

_engines: BoundedCache[Engine] = BoundedCache(STATE_BUDGET)
_short_engines: BoundedCache[ShortEngine] = BoundedCache(STATE_BUDGET)


def convolve_even(system: System, x: NDArray[Any], dt: float, rule: Rule) -> Floats:
    """The output for x[channel, sample], from rest."""
    is_short = x.size <= short.MAX_SAMPLES
    if is_short and len(x) == 1 and x.size:
        engine = _short_engine(system, dt, rule, 1 << (x.size - 1).bit_length())
        if engine and (y := engine.run(x[0])) is not None:
            return y[None]
    return engine_for(system, dt, rule, is_short).run(x)


def engine_for(system: System, dt: float, rule: Rule, is_short: bool = False) -> Engine:
    key = (system, dt, rule, is_short)
    return _engines.get(key) or _engines.keep(key, Engine(*key), max(MIN_COST, state_size(system, rule)))


def _short_engine(system: System, dt: float, rule: Rule, capacity: int) -> ShortEngine | None:
    key = (system, dt, rule, capacity)
    found = _short_engines.get(key)
    if found or not 0 < state_size(system, rule) <= short.MAX_STATE:
        return found
    return _short_engines.keep(key, ShortEngine(*key), MIN_COST)
