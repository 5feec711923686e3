"""The state of a stream through a system without delay, between one chunk or sample and the next."""

from __future__ import annotations

import copy

import numpy as np

from convlab.core.fast.engine import Engine, State
from convlab.core.fast.engines import engine_for
from convlab.core.methods.rules import Rule
from convlab.core.methods.stepper import Stepper
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Floats


class StreamState:
    """Chunks go through the engine and single samples through a stepper, which hand the state over."""

    def __init__(
        self, system: System, dt: float, rule: Rule, state: State | None = None, pending: Floats | None = None
    ) -> None:
        """From rest, or from a state of the engine and the samples that have come since."""
        self._setting = system, dt, rule
        # The engine's state moves in whole strides only, so small chunks gather no extra rounding error.
        self._state, self._pending = state, np.empty(0) if pending is None else pending
        self._engine: Engine | None = None
        # While samples come singly, a stepper holds the state instead.
        self._stepper: Stepper | None = None

    def process(self, chunk: Floats) -> Floats:
        """The output for the next samples. If it overflows, nothing has changed."""
        engine = self._engine = self._engine or engine_for(*self._setting)
        state, pending = self._stepper.hand_over() if self._stepper else (self._state, self._pending)
        joined = np.concatenate([pending, chunk])
        y, self._state = engine.resume(joined[None], state)
        self._pending = joined[len(joined) - len(joined) % engine.stride :].copy()
        self._stepper = None
        return y[0, len(pending) :]

    def stepper(self) -> Stepper:
        """What takes single samples, until the next chunk."""
        if not self._stepper:
            self._stepper = Stepper(*self._setting, self._state)
            for x in self._pending.tolist():
                self._stepper.push(x)
        return self._stepper

    def cleared(self) -> StreamState:
        """A stream like this one, as it would be after a long run of zeros."""
        (system, _, rule), stream = self._setting, copy.copy(self)
        shapes = [(rule.chains * len(modes.poles), 2 * modes.multiplicity, 1) for modes in modes_of(system)]
        stream._state, stream._pending, stream._stepper = [np.zeros(s) for s in shapes], np.empty(0), None
        return stream

    def __copy__(self) -> StreamState:
        """Shares the stepper, which `process` reads but does not change."""
        stream = object.__new__(StreamState)
        vars(stream).update(vars(self))
        return stream

    def __getstate__(self) -> dict[str, object]:
        """The engine's tables can be made again, so a pickle or a deep copy leaves them out."""
        return vars(self) | {"_engine": None}
