"""Moving a model's poles and delay downhill, by trust-region Gauss–Newton."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.poles import Pole
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.scaled import EPSILON, LONG_RECORD

DAMPINGS = np.geomspace(1e-30, 1e6, 145)[:, None]


class Effort(NamedTuple):
    """Stop after `steps`, or when a step promises less than `tolerance` of the sum of squares.

    The tolerance is for up to 1,000 samples. It shrinks with more, as significant gains do.
    """

    steps: int
    tolerance: float


ROUGH = Effort(10, 1e-3)
CAREFUL = Effort(40, 1e-5)
FINAL = Effort(100, 1e-13)
# A long record starts from the optimum of its thinned samples, so only idle poles would need more steps.
LONG_RECORD_STEPS = 12


def refine(model: TrialModel, effort: Effort) -> TrialModel:
    """Moves the poles and the delay downhill, keeping them within their bounds."""
    count = len(model.samples.x)
    tolerance = effort.tolerance * min(1, 1_000 / count)
    radius = 1.0
    for _ in range(effort.steps if count <= LONG_RECORD else min(effort.steps, LONG_RECORD_STEPS)):
        jacobian, residual = model.linearised()
        free = ~_held(model, jacobian.T @ residual)
        if not free.any() or radius < 1e-12:
            break
        left, singular, right = np.linalg.svd(jacobian[:, free], full_matrices=False)
        along = left.T @ residual
        if along @ along <= tolerance * model.cost + 1e-7 * model.samples.floor or not singular[0]:
            break
        steps = along * singular / (singular**2 + DAMPINGS * (singular[0] ** 2 + model.cost))
        lengths = np.linalg.norm(steps, axis=1)
        pick = min(int(np.sum(lengths > radius)), len(steps) - 1)
        promised = float(along @ along - np.sum((along - singular * steps[pick]) ** 2))
        step = np.zeros(len(free))
        step[free] = steps[pick] @ right
        trial = _moved(model, step)
        gained = model.cost - trial.cost
        if gained < promised / 4:
            radius = lengths[pick] / 3
        elif gained > promised * 0.7:
            radius = min(max(radius, 2 * lengths[pick]), 4.0)
        if gained > 0:
            model = trial
        if promised <= tolerance * model.cost or (model.exact and gained < model.cost):
            break
    return model


def _held(model: TrialModel, downhill: Floats) -> NDArray[np.bool_]:
    """The rates that sit on a bound and are pushed against it."""
    samples = model.samples
    sides = []
    for pole in model.poles:
        sides.append(int(pole.decay >= samples.max_decay) - int(pole.decay <= samples.min_decay))
        if pole.frequency:
            sides.append(int(pole.frequency >= samples.max_frequency))
    sides += [int(tone >= samples.max_frequency) for tone in model.form.tones]
    if model.basis.slides:
        sides.append(-int(model.form.start <= samples.earliest_start))
    return np.asarray(np.array(sides) * downhill > 0)


def _moved(model: TrialModel, step: Floats) -> TrialModel:
    changes = iter(step.tolist())
    moved = []
    for pole in model.poles:
        decay = pole.decay + pole.scale * next(changes)
        # A pair must stay a pair, even if a step lands exactly on the real axis.
        frequency = (pole.frequency + pole.scale * next(changes) or EPSILON) if pole.frequency else 0.0
        moved.append(Pole(decay, frequency, pole.multiplicity))
    tones = tuple(tone + next(changes) or EPSILON for tone in model.form.tones)
    start = model.form.start + model.start_scale * next(changes) if model.basis.slides else model.form.start
    return TrialModel(tuple(moved), model.samples, model.form._replace(start=start, tones=tones))


def relocated(model: TrialModel) -> TrialModel:
    """Moves the start to other samples, near and far, while that helps. A descent finds a local best."""
    model = model.on(model.samples.thinned).with_form(delayed=True)
    x = model.samples.x
    reach = 3 ** np.arange(int(np.log(len(x)) / np.log(3)) + 1)
    for _ in range(ROUGH.steps):
        places = np.unique((x.searchsorted(model.form.start) + np.r_[0, reach, -reach]).clip(0, len(x) - 2))
        best = min((model.with_form(start=float(x[place])) for place in places), key=lambda m: m.cost)
        if model.exact or best.cost >= (1 - ROUGH.tolerance / len(x)) * model.cost:
            break
        model = refine(best, ROUGH)
    return model
