"""The criterion that chooses between two models."""

import numpy as np

from convlab.measured.fitting.criterion import beats
from convlab.measured.fitting.poles import Form, Pole
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.scaled import FitOptions, ScaledSamples


def test_many_true_modes_beat_none_even_where_they_leave_a_pattern():
    t, poles = np.linspace(0, 1, 1_000), tuple(Pole(3.0, 40.0 * k) for k in range(1, 16))
    y = sum(np.exp(pole.rate * t).real for pole in poles) + 1e-3 * t**2
    options = FitOptions(offset=False, delay=False, stable=True, real=False)
    samples = ScaledSamples((t, y, np.ones(len(t))), "impulse", 0.0, options)
    full, empty = (TrialModel(some, samples, Form(0.0)) for some in (poles, ()))
    assert full.pattern > 1
    assert (beats(full, empty), beats(empty, full)) == (True, False)
