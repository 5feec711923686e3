"""A measured response, to be drawn behind the model that was fitted to it."""

from dataclasses import dataclass

from convlab.core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Measurement:
    # From the system's own t = 0.
    t: Floats
    # Without any offset that the fit found.
    y: Floats
    # "impulse", "step", or the input's samples at the times t.
    input: str | Floats
    name: str
    # The hold that the fit took the input's samples to follow.
    rule: str = "foh"
