"""Names for the kinds of array that convlab passes around, and a guard for those that it shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]


def read_only(values: Floats) -> Floats:
    """For an array that is cached or shared, so that no caller can change it for the next."""
    values.flags.writeable = False
    return values
