"""From a file's columns to a fit's arguments: the input and the standard deviations."""

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.reading import Recording


def column_beside(output: Recording, input: Recording, role: str) -> Floats:
    """Another column at the output's times, which differ where a file has gaps or two clocks."""
    if input.name == output.name:
        raise ValueError(f"the {role} and the output must be different columns, but both are {input.name!r}")
    margin = float(np.diff(output.t).max())
    if input.t[0] > output.t[0] + margin or input.t[-1] < output.t[-1] - margin:
        raise ValueError(
            f"the {role} {input.name!r} runs from {input.t[0]:g} s to {input.t[-1]:g} s, "
            f"and does not cover the output's {output.t[0]:g} s to {output.t[-1]:g} s"
        )
    return np.asarray(np.interp(output.t, input.t, input.values))


def sample_errors(kind: str, values: Floats) -> Floats:
    """Standard deviations, but for a common factor, of "counts" or of errors "proportional" to the values."""
    if kind == "counts" and values.min() < 0:
        raise ValueError(f"counts cannot be negative, but the smallest value is {values.min():g}")
    # A sample that happens to be zero is not exact, so it gets the error of the smallest other one.
    sizes = np.maximum(np.abs(values), np.abs(values[values != 0]).min(initial=np.inf) if values.any() else 1)
    return np.asarray(np.sqrt(sizes) if kind == "counts" else sizes)
