"""What to try next: a first form read from the data, and a pole read from what a model leaves unexplained."""

import math

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.basis import Basis
from convlab.measured.fitting.poles import Form, Pole
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.sampled import SampledInput
from convlab.measured.fitting.scaled import ScaledSamples

# A candidate's window e^(−decay·x) is cut off after this many time constants.
WINDOW = 5.0
# Frequencies at which the input has less than this part of its strongest power are not magnified further.
FAINT_INPUT = 1e-6


def first_form(samples: ScaledSamples) -> Form:
    """The form that a search starts from."""
    drive, start = samples.drive, likely_start(samples) if samples.delayed else samples.earliest_start
    if isinstance(drive, SampledInput):
        return Form(start, samples.delayed, rule=drive.likely_rule, rest=drive.first_level * samples.offset)
    return Form(start, samples.delayed)


def likely_start(samples: ScaledSamples) -> float:
    """A guess at the delay: when the output first moves, or how long it lags behind a sampled input."""
    if not isinstance(samples.drive, SampledInput):
        # An impulse's response may jump, so it starts at the first sample that has moved.
        return float(samples.x[samples.x.searchsorted(samples.onset) + samples.is_impulse])
    even = samples.drive.evened()
    changes = np.diff(np.interp(even.knots, samples.x, samples.y)), np.diff(even.samples, prepend=0)[:-1]
    return float(np.argmax(np.abs(_correlation(*changes))) * even.step)


def next_poles(model: TrialModel) -> tuple[Pole, Pole]:
    """The real pole and the pair that would explain most of the misfit."""
    samples = model.samples
    fastest = min(samples.max_decay, 2 / max(samples.x[1], 1e-30))
    count = min(max(math.ceil(math.log(max(fastest, 1), 3)), 3), 16)
    decays = np.geomspace(0.7, max(fastest, 2), count).tolist()
    growths = [-3.0] if samples.min_decay < 0 else []
    if isinstance(samples.drive, SampledInput):
        frequencies = _best_driven_frequencies(model, samples.drive.evened(), decays)
    else:
        frequencies = [loudest_frequency(model, decay) for decay in decays]
    reals = [Pole(decay) for decay in (*growths, 0.0, *decays)]
    candidates = tuple(samples.within_bounds(pole) for pole in (*reals, *map(Pole, decays, frequencies)))
    basis, size = Basis(model.poles + candidates, samples, model.form), model.basis.size
    columns = [basis.columns_of(index) for index in range(len(model.poles), len(basis.poles))]
    # With the model's own columns first, the rows below them hold what it cannot explain.
    added = [column for own in columns for column in own]
    ordering = [*np.setdiff1d(np.arange(basis.size), added), *added, basis.size]
    remainder = np.asarray(np.linalg.qr(basis.compress()[:, ordering], mode="r"))[:, np.argsort(ordering)]
    gains = {}
    for pole, own in zip(candidates, columns, strict=True):
        whole = remainder[:, own]
        left, singular, _ = np.linalg.svd(whole[size:], full_matrices=False)
        # A candidate that the model already spans adds only rounding.
        fresh = singular > 1e-10 * np.linalg.norm(whole)
        gains[pole] = float(np.sum((remainder[size:, -1] @ left[:, fresh]) ** 2))
    ranked = sorted(candidates, key=lambda pole: -gains[pole])
    return next(p for p in ranked if not p.frequency), next(p for p in ranked if p.frequency)


def loudest_frequency(model: TrialModel, decay: float) -> float:
    """The peak of the misfit's spectrum under the window e^(−decay·x). Times may be uneven."""
    from scipy.fft import next_fast_len, rfft

    samples = model.samples
    first = min(int(samples.x.searchsorted(model.form.start)), len(samples.x) - 2)
    count = max(int(samples.x.searchsorted(samples.x[first] + WINDOW / decay)), first + 2)
    x, weights = samples.x[first:count] - samples.x[first], samples.weights[first:count]
    usual = min(float(np.median(np.diff(x))), samples.step)
    spacing = max(usual, x[-1] / (4 * samples.repeats[first:count].sum()), 1e-30)
    # Times off the grid go to the nearest point of a finer one.
    on_grid = np.abs(x / spacing - np.rint(x / spacing)).max() < 0.1
    cell = spacing if on_grid else spacing / 2
    windowed = model.misfit[first:count] * weights * np.exp(-decay * x)
    binned = np.bincount(np.rint(x / cell).astype(int), windowed)
    length = next_fast_len(2 * len(binned) + 16, real=True)
    spectrum = np.abs(rfft(binned, length))[1 : int(length * cell / spacing / 2)]
    return float(2 * math.pi * (np.argmax(spectrum) + 1) / (length * cell))


def _best_driven_frequencies(model: TrialModel, drive: SampledInput, decays: list[float]) -> list[float]:
    """For each decay, the frequency at which the input, convolved with that pole, best matches the misfit.

    The match is the transform of their cross-correlation under the pole's window, and the convolved
    input's energy is the same transform of the input's autocorrelation.
    """
    from scipy.fft import next_fast_len, rfft

    samples, u = model.samples, drive.samples - model.form.rest
    cells = np.rint(samples.x / drive.step).astype(int)
    misfit = np.bincount(cells, model.misfit * samples.weights, len(u)).astype(float)
    cross, auto = _correlation(misfit, u)[round(model.form.start / drive.step) :], _correlation(u, u)
    frequencies = []
    for decay in decays:
        lags = np.arange(min(len(cross), int(2 * WINDOW / decay / drive.step) + 2))
        window = np.exp(-decay * drive.step * lags)
        length = next_fast_len(2 * len(window) + 16, real=True)
        match = np.abs(rfft(cross[: len(window)] * window, length)) ** 2
        energy = np.abs(2 * rfft(auto[: len(window)] * window, length).real - auto[0])
        gain = match / (energy + FAINT_INPUT * energy.max() + 1e-300)
        frequencies.append(float(2 * math.pi * (np.argmax(gain[1:-1]) + 1) / (length * drive.step)))
    return frequencies


def _correlation(later: Floats, earlier: Floats) -> Floats:
    """Σ later[n + lag]·earlier[n] for each lag from 0 on."""
    from scipy.fft import irfft, next_fast_len, rfft

    length = next_fast_len(2 * len(later), real=True)
    return np.asarray(irfft(rfft(later, length) * rfft(earlier, length).conj(), length)[: len(later)])
