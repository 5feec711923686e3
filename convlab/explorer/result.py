"""The explorer's curves as arrays, with every sample."""

from __future__ import annotations

from functools import cached_property

from convlab.core.accuracy.coarse import quietly
from convlab.core.methods.naive import naive
from convlab.core.support.arrays import Floats
from convlab.explorer.comparison import NAIVE_SAMPLES, compare, exact_at, free_output
from convlab.explorer.scenario import Setting


class Result:
    """The times `t`, the input `x`, and the outputs `recursive`, `naive` and `exact`."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        result = compare(setting)
        self.recursive = result.recursive
        # An upload's own arrays must not change under the screen.
        self.t, self.x = result.t.copy(), result.x.copy()

    @cached_property
    def naive(self) -> Floats | None:
        """Summed when first asked for, as that takes time n². None at uneven times."""
        setting = self._setting
        if not setting.step:
            return None
        t, x = setting.samples()
        with quietly():
            return naive(setting.system, x, setting.step, setting.rule) + free_output(setting, t - t[0])

    @cached_property
    def exact(self) -> Floats | None:
        """None for an input that has no closed form."""
        signal = self._setting.closed_form
        return exact_at(self._setting, signal, self._setting.samples()[0]) if signal else None

    def columns(self) -> dict[str, Floats]:
        """For a file. The naive column is there only where the screen sums all of it."""
        summed = self.naive if len(self.t) <= NAIVE_SAMPLES else None
        named = {
            "t (s)": self.t,
            "input": self.x,
            "recursive": self.recursive,
            "naive": summed,
            "exact": self.exact,
            "free": free_output(self._setting, self.t - self.t[0]) if self._setting.free else None,
        }
        return {name: values for name, values in named.items() if values is not None}

    def __repr__(self) -> str:
        return f"<Result of {len(self.t):,} samples: t, x, recursive, naive, exact>"
