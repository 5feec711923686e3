"""The recursion as one of SciPy's discrete systems. Importing this loads SciPy."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, signal

from convlab.core.discrete.recursion import DigitalFilter
from convlab.core.discrete.zeros import zeros_and_gain
from convlab.core.support.arrays import Complexes

MAX_STATES = 4_000


class RecursionFilter(signal.ZerosPolesGain, signal.dlti):  # type: ignore[misc]
    """Zeros, poles and gain, read-only, with a state-space form that keeps the poles too.

    SciPy goes from one of these forms to the other through polynomial coefficients, which scatter the poles
    of a small step. `dlsim` asks for the state space and `dfreqresp` for the roots, so both are held here.
    """

    def __init__(self, recursion: DigitalFilter | RecursionFilter) -> None:
        # ZerosPolesGain(filter) hands back the filter itself, and Python then initialises it again.
        if isinstance(recursion, RecursionFilter):
            return
        if (states := len(recursion.poles)) > MAX_STATES:
            raise ValueError(f"the filter would have {states:,} poles; the limit is {MAX_STATES:,}")
        signal.dlti.__init__(self, dt=recursion.dt)
        self.inputs = self.outputs = 1
        self._recursion = recursion

    @cached_property
    def _zeros_and_gain(self) -> tuple[Complexes, float]:
        return zeros_and_gain(self._recursion)

    @property
    def zeros(self) -> Complexes:
        return self._zeros_and_gain[0]

    @property
    def poles(self) -> Complexes:
        return self._recursion.poles

    @property
    def gain(self) -> float:
        return self._zeros_and_gain[1]

    def to_zpk(self) -> Any:
        return self

    def to_ss(self) -> Any:
        sections = self._recursion.sections()
        a = linalg.block_diag(np.zeros((0, 0)), *(section.a for section in sections))
        b = np.concatenate([[], *(section.b for section in sections)])
        c = np.concatenate([[], *(section.c for section in sections)])
        return signal.StateSpace(a, b[:, None], c[None], self._recursion.direct, dt=self.dt)
