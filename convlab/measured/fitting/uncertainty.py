"""Standard errors, from the model's derivatives at the optimum and the size of the residual."""

import math

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.poles import PARTING, areas, differentiation, parted, raised
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.scaled import EPSILON

# Rates per record below which a pole is at rest, or a term does not decay.
UNDAMPED = 1e-6


class Uncertainty:
    """The covariance σ²(JᵀJ)⁻¹ of the parameters for independent noise, in the model's units."""

    def __init__(self, model: TrialModel) -> None:
        self._model, samples = model, model.samples
        # A column for each parameter, as in `moves`: the free amplitudes come first.
        amplitudes = np.pad(model.allowed, ((0, len(model.moves) - len(model.allowed)), (0, 0)))
        self._freedoms, self._first_rate = np.hstack([amplitudes, model.moves]), amplitudes.shape[1]
        # A delay of zero is held there by its bound. Left free, it could trade places with the offset.
        self._slides = model.basis.slides and model.form.start > samples.earliest_start + samples.slack
        if model.basis.slides and not self._slides:
            self._freedoms = self._freedoms[:, :-1]
        jacobian = model.triangle[:, :-1] @ self._freedoms
        norms = np.linalg.norm(jacobian, axis=0) + 1e-100
        _, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
        spare = len(model.samples.x) - model.parameters
        self._noise = math.sqrt(model.squares / spare) if spare > 0 else math.inf
        # Times its own transpose, this is (JᵀJ)⁻¹.
        self._root = right.T / np.maximum(singular, EPSILON) / norms[:, None]

    def of_pole(self, index: int, by_decay: float = 0.0, by_frequency: float = 0.0) -> float:
        """The error of a quantity that has these derivatives by one pole's rates."""
        poles = self._model.poles
        first, pole = self._first_rate + sum(other.width for other in poles[:index]), poles[index]
        gradient = np.zeros(len(self._root))
        gradient[first : first + pole.width] = [by_decay, by_frequency][: pole.width]
        error = self._of(pole.scale * gradient)
        if pole.multiplicity == 1 or self._model.exact:
            return error
        sensitivity = math.hypot(by_decay, by_frequency * bool(pole.frequency))
        return math.hypot(error, sensitivity * self._spread(index))

    def _spread(self, index: int) -> float:
        """How far the poles that were merged into this one could lie from it.

        Parting m poles by a distance d changes the response as d^m, so their errors fall as d^(1 − m).
        The distance at which they are two errors from the centre follows from one trial distance.
        """
        poles, pole = self._model.poles, self._model.poles[index]
        trial = Uncertainty(self._model.with_poles((*parted(pole), *poles[:index], *poles[index + 1 :])))
        trial._noise, distance = self._noise, PARTING * pole.scale
        return float(distance * (2 * trial.of_pole(0, by_decay=1) / distance) ** (1 / pole.multiplicity))

    def of_offset(self) -> float:
        return self._of(self._freedoms[0]) if self._model.samples.offset else 0.0

    def of_start(self) -> float:
        model = self._model
        if self._slides:
            return self._of(model.start_scale * np.eye(len(self._root))[-1])
        # The start is then known only to within a step.
        return model.samples.step / math.sqrt(3) if model.samples.delayed else 0.0

    def gain(self, lead: float) -> tuple[float, float]:
        """The static gain and its error, with the terms traced back by `lead`."""
        from scipy.linalg import expm

        model, basis = self._model, self._model.basis
        if any(abs(pole.rate) < UNDAMPED for pole in model.poles):
            return math.inf, math.inf
        row, poles = np.zeros(len(self._freedoms)), raised(model.poles)
        if poles:
            places = [place for own in basis.rows_with_slopes[: len(poles)] for place in own]
            row[places] = areas(poles) @ expm(-lead * differentiation(poles)) if lead else areas(poles)
        row[basis.baseline_size : basis.forced.start] = 1
        gradient = row @ self._freedoms
        if self._slides:
            gradient[-1] = 0
        return float(row[: len(model.amplitudes)] @ model.amplitudes), self._of(gradient)

    def _of(self, gradient: Floats) -> float:
        spread = math.hypot(*(gradient @ self._root))
        return float(self._noise * spread) if spread else 0.0
