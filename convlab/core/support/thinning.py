"""Choosing few samples of a long signal without losing its peaks."""

import numpy as np

from convlab.core.support.arrays import Floats, Indices


def peak_indices(y: Floats, bins: int, x: Floats | None = None) -> Indices:
    """Both ends, and the lowest and highest sample in each of about `bins` stretches, in order.

    The stretches are equally many samples long or, given increasing x, equally wide in x.
    """
    if len(y) <= 2 * bins + 2:
        return np.arange(len(y))
    if x is None:
        starts = np.arange(0, len(y), -(-len(y) // bins))
    else:
        starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], bins, endpoint=False)))
    counts = np.diff(starts, append=len(y))
    picked = [np.array([0, len(y) - 1])]
    for extreme in (np.fmin, np.fmax):
        hits = np.flatnonzero(y == np.repeat(extreme.reduceat(y, starts), counts))
        picked.append(hits[np.searchsorted(hits, starts[starts <= hits.max(initial=-1)])])
    return np.unique(np.concatenate(picked))
