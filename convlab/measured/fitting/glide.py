"""Telling one oscillation whose frequency or damping slowly changes from several close modes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from convlab.core.support.arrays import Complexes, Floats
from convlab.measured.fitting.criterion import discount, price
from convlab.measured.fitting.descent import FINAL, refine
from convlab.measured.fitting.poles import Pole
from convlab.measured.fitting.projection import TrialModel

# Modes are neighbours if their frequencies differ by less than this part, or than their decays.
NEIGHBOURING = 0.1
MAX_GLIDE_DEGREE = 8
# In clean data, a curve that matches this closely with this many parameters fewer is the better account.
CLOSE_MATCH, FAR_FEWER = 0.003, 6
# The oscillation is followed until it has sunk to this part of its peak.
FADED = 0.02
# One steady mode may stand for the cluster if it misses no more than this part of it.
LARGEST_LOSS = 0.3


class Glide(NamedTuple):
    """Some of a model's poles, and the first and last rates of the one mode that they imitate."""

    members: list[int]
    first: complex
    last: complex
    collapsed: bool = False


def glides(model: TrialModel) -> list[Glide]:
    """The clusters that one mode Re exp(polynomial) describes better, for the parameters it takes."""
    # Most clusters are true modes, and a long record's thinned samples show that cheaply.
    few = model.on(model.samples.thinned)
    likely = (members for members in _clusters(model) if few is model or _as_glide(few, members))
    return [glide for members in likely if (glide := _as_glide(model, members))]


def collapsed(model: TrialModel, found: list[Glide]) -> tuple[TrialModel, list[Glide]]:
    """The model with one steady mode for each cluster, unless that would lose the oscillation."""
    if model.exact or not found:
        return model, found
    members = {index for glide in found for index in glide.members}
    others = [pole for index, pole in enumerate(model.poles) if index not in members]
    centres = [(2 * glide.first + glide.last) / 3 for glide in found]
    trial = refine(model.with_poles((*others, *(Pole(-rate.real, rate.imag) for rate in centres))), FINAL)
    clusters = model.part([c for index in members for c in model.basis.columns_of(index)], model.samples.x)
    energy = np.var(clusters * model.samples.weights) * len(clusters)
    if trial.squares - model.squares > LARGEST_LOSS**2 * energy:
        return model, found
    return trial, [glide._replace(collapsed=True) for glide in found]


def _clusters(model: TrialModel) -> Iterator[list[int]]:
    runs: list[list[int]] = []
    reach = 0.0
    for index, pole in sorted(enumerate(model.poles), key=lambda entry: entry[1].frequency):
        if pole.swings:
            width = max(NEIGHBOURING * pole.frequency / 2, pole.scale)
            if not runs or pole.frequency - width > reach:
                runs.append([])
            runs[-1].append(index)
            reach = max(reach, pole.frequency + width)
    return (run for run in runs if sum(model.poles[index].multiplicity for index in run) > 1)


def _as_glide(model: TrialModel, members: list[int]) -> Glide | None:
    poles, begun = [model.poles[index] for index in members], model.samples.x >= model.form.start
    x, misfit = model.samples.x[begun], (model.misfit / model.samples.weights)[begun]
    wave = _complex_wave(model, members, x)
    # A sampled input must first build the oscillation up.
    first = np.abs(wave).argmax() if model.samples.drive.name == "samples" else 0
    alive = slice(first, np.flatnonzero(np.abs(wave) >= FADED * np.abs(wave).max())[-1] + 1)
    x, misfit, wave = x[alive], misfit[alive], wave[alive]
    parameters = sum(pole.order + pole.width for pole in poles)
    if len(x) < 4 * parameters or not wave.all():
        return None
    carrier = np.mean([pole.frequency for pole in poles]) * x
    logarithm = np.log(np.abs(wave)) + 1j * (np.unwrap(np.angle(wave) - carrier) + carrier)
    for degree in range(2, min(parameters // 2, MAX_GLIDE_DEGREE + 1)):
        exponent = Legendre.fit(x, logarithm, degree, w=np.abs(wave), full=True)[0]
        with np.errstate(all="ignore"):
            excess = np.sum((wave.real + misfit - np.exp(exponent(x)).real) ** 2) - misfit @ misfit
        saved = parameters - 2 * (degree + 1)
        close = saved >= FAR_FEWER and excess < CLOSE_MATCH**2 * np.sum(wave.real**2)
        # Two close modes are common enough that a curve with as many parameters must clearly beat them.
        allowed = saved + 2 if len(poles) > 2 else saved or -1
        if close or excess < np.mean(misfit**2) * allowed * price(model) * discount(model):
            rate = exponent.deriv()
            return Glide(members, complex(rate(x[0])), complex(rate(x[-1])))
    return None


def _complex_wave(model: TrialModel, members: list[int], x: Floats) -> Complexes:
    """The cluster's oscillation, with its sine as the imaginary part."""
    columns = [column for index in members for column in model.basis.columns_of(index)]
    weights = np.kron(model.amplitudes[columns[::2]] - 1j * model.amplitudes[columns[1::2]], [1, 1j])
    wave = np.concatenate([weights @ rows[columns] for _, rows in model.basis.blocks(x)])
    # Under a step it swings about a level, which a window that tapers to both ends finds.
    level = np.average(wave, weights=np.hanning(len(x) + 2)[1:-1] ** 2) if model.samples.is_step else 0
    return np.asarray(wave - level)
