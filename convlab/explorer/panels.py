"""The curve that a rule really integrates: a polynomial over each of its panels."""

from itertools import groupby

import numpy as np

from convlab.core.methods.rules import Rule
from convlab.core.support.arrays import Floats


def interpolated(rule: Rule, samples: Floats, points_a_step: int) -> tuple[Floats, Floats]:
    """(places, values) over the panels that end at the last of two or more samples.

    A place is counted in samples. Each panel has a point at both its ends, so a jump between two is upright.
    """
    places, values = [], []
    for width, group in groupby(rule.panels(len(samples) - 1), lambda panel: panel.stop - panel.start):
        starts = np.array([panel.start for panel in group])[:, None]
        within = np.linspace(0, width, width * points_a_step + 1, dtype=float)
        places.append((starts + within).ravel())
        values.append((samples[starts + np.arange(width + 1)] @ rule.interpolants(width, within)).ravel())
    return np.concatenate(places), np.concatenate(values)
