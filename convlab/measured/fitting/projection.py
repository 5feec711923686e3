"""Variable projection: for given poles, the amplitudes follow by linear least squares."""

from functools import cached_property
from typing import Any

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.basis import Basis
from convlab.measured.fitting.noise import predictor
from convlab.measured.fitting.poles import Form, Poles, differentiation, initial_derivatives, order_of, raised
from convlab.measured.fitting.scaled import EPSILON, ScaledSamples

# Terms 10,000 times the size of the data must halve the sum of squares to be worth having.
# The penalty is proportional to the misfit, so an exact fit is not biased by it.
CANCELLATION_PENALTY = 1e-8
# The longest change of delay, in records, that counts as a small step.
LONGEST_SHIFT = 0.05


class TrialModel:
    """Given poles with their best amplitudes."""

    def __init__(self, poles: Poles, samples: ScaledSamples, form: Form) -> None:
        self.poles = tuple(samples.within_bounds(pole) for pole in poles)
        self.samples = samples
        self.order = order_of(poles)
        self.form = form._replace(
            start=float(min(max(form.start, samples.earliest_start), samples.x[-2])),
            relative_degree=min(form.relative_degree, max(self.order, 1)),
            tones=tuple(min(abs(tone), samples.max_frequency) for tone in form.tones),
        )
        self.basis = Basis(self.poles, samples, self.form)
        self.triangle = self.basis.compress(slopes=True)
        size = self.basis.size
        columns, target = self.triangle[:size, :size], self.triangle[:, -1]
        norms = np.linalg.norm(columns, axis=0) + 1e-100
        for pole, span in zip(self.basis.owners, self.basis.spans, strict=True):
            if pole.frequency:
                # One scale for cosine and sine, or a sine that vanishes on the samples could grow freely.
                norms[span] = np.hypot(norms[span][::2], norms[span][1::2]).repeat(2)
        self._norms = norms
        # The amplitudes are `allowed` times free coefficients.
        self.allowed = self._keeping_conditions() / norms[:, None]
        free = self.allowed.shape[1]
        self.parameters: int = free + sum(pole.width for pole in poles) + len(form.tones) + form.delayed
        self._left, singular, right = np.linalg.svd(columns @ self.allowed)
        along = self._left.T @ target[:size]
        unexplained = float(target[size:] @ target[size:] + along[free:] @ along[free:])
        ridge = CANCELLATION_PENALTY * unexplained / samples.energy + (10 * EPSILON) ** 2
        self._inverse = self.allowed @ right.T * (singular / (singular**2 + ridge))
        self._shrinkage = np.sqrt(ridge / (singular**2 + ridge))
        self.amplitudes: Floats = self._inverse @ along[:free]
        self.squares = unexplained + float(np.sum((self._shrinkage**2 * along[:free]) ** 2))
        self.cost = unexplained + float(np.sum((self._shrinkage * along[:free]) ** 2))

    @property
    def exact(self) -> bool:
        return self.squares <= self.samples.floor

    @property
    def feedthrough(self) -> float:
        return 0.0 if self.form.relative_degree else float(self.amplitudes[self.basis.baseline_size])

    @cached_property
    def misfit(self) -> Floats:
        """The weighted residual at every sample."""
        return np.asarray((self.samples.y - self.part(slice(None), self.samples.x)) * self.samples.weights)

    @property
    def noise(self) -> Floats:
        """The residual in units of each sample's own standard deviation, but for a common factor."""
        return np.asarray(self.misfit / np.sqrt(self.samples.repeats))

    @cached_property
    def pattern(self) -> float:
        """How strong a pattern the residual has; 0 for white noise."""
        return 0.0 if self.exact else predictor(self.noise)[0]

    @cached_property
    def baseline_share(self) -> float:
        """The range of the drift and the interference, over that of the rest of the data."""
        if not (self.form.drift or self.form.tones):
            return 0.0
        few, columns = self.samples.thinned, np.arange(self.basis.size)
        baseline = self.part([*columns[: self.basis.baseline_size], *columns[self.basis.tones]], few.x)
        return float(np.ptp(baseline) / (np.ptp(few.y - baseline) + EPSILON))

    @property
    def tone_strengths(self) -> list[float]:
        """Each tone's energy over the variance of the noise."""
        spans = self.basis.spans[len(self.basis.spans) - len(self.form.tones) :]
        variance = max(self.squares, self.samples.floor) / len(self.samples.x)
        return [np.sum((self.triangle[:, span] @ self.amplitudes[span]) ** 2) / variance for span in spans]

    @cached_property
    def description(self) -> str:
        """The kind of model, in words."""
        form, samples, pairs = self.form, self.samples, sum(p.multiplicity for p in self.poles if p.frequency)
        zeros = 0 if samples.is_impulse and not samples.delayed else self.order - form.relative_degree
        counts = {
            "real pole": self.order - 2 * pairs,
            "pole pair": pairs,
            "repetition": sum(pole.multiplicity - 1 for pole in self.poles),
            "zero": zeros,
            "interfering tone": len(form.tones),
        }
        parts = {
            "delay": form.delayed,
            "initial state": form.moving,
            "input at rest at its first level": form.rest,
            "input held": form.rule == "zoh",
            f"drift of degree {form.drift}": form.drift,
        }
        words = [f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items() if count > 0]
        return ", ".join(["no poles"] * (not self.order) + words + [name for name in parts if parts[name]])

    def on(self, samples: ScaledSamples) -> "TrialModel":
        return self if samples is self.samples else TrialModel(self.poles, samples, self.form)

    def with_poles(self, poles: Poles) -> "TrialModel":
        return TrialModel(poles, self.samples, self.form)

    def with_form(self, **changes: Any) -> "TrialModel":
        return TrialModel(self.poles, self.samples, self.form._replace(**changes))

    def part(self, columns: slice | list[int], x: Floats) -> Floats:
        """What some of the columns add to the model."""
        return np.concatenate([self.amplitudes[columns] @ rows[columns] for _, rows in self.basis.blocks(x)])

    def losses(self) -> list[float]:
        """How much the sum of squares would rise without each pole, the others staying put."""
        losses = []
        for columns in map(self.basis.columns_of, range(len(self.poles))):
            whitened = np.linalg.lstsq(self._inverse[columns], self.amplitudes[columns])[0]
            losses.append(float(whitened @ whitened))
        return losses

    def linearised(self) -> tuple[Floats, Floats]:
        """Kaufman's Jacobian along `moves`, and the residual."""
        size, free = self.allowed.shape
        both = np.column_stack([self.triangle[:, :-1] @ self.moves, self.triangle[:, -1]])
        both[:size] = self._left.T @ both[:size]
        both[:free] *= self._shrinkage[:, None]
        return both[:, :-1], both[:, -1]

    @cached_property
    def moves(self) -> Floats:
        """How the model changes, in the basis with slopes, with each decay, frequency, tone and the start.

        The unit of each move is the pole's scale, or `start_scale`.
        """
        basis, size, places = self.basis, self.basis.size, self.basis.rows_with_slopes
        moves, index = np.zeros((basis.size_with_slopes, basis.size_with_slopes - size)), 0
        for pole, span, place in zip(basis.owners, basis.spans, places, strict=True):
            # Differentiating by a rate raises every power of x by one.
            higher, amplitudes = place[pole.width :], self.amplitudes[span]
            moves[higher, index] = -amplitudes
            if pole.frequency:
                moves[higher[::2], index + 1] = amplitudes[1::2]
                moves[higher[1::2], index + 1] = -amplitudes[::2]
            index += pole.width
        # The free response shares its poles with the forced one, and a tone has no decay to move.
        rates, tones = sum(pole.width for pole in self.poles), index - 2 * len(self.form.tones)
        if self.form.moving:
            moves[:, :rates] += moves[:, rates:tones]
        moves = moves[:, [*range(rates), *range(tones + 1, index, 2), *range(index, moves.shape[1])]]
        if self.form.relative_degree > 1:
            # The amplitudes must follow the poles, so that w still starts from zero.
            rows = [row for place in places[: len(self.poles)] for row in place]
            broken = initial_derivatives(raised(self.poles), self.form.relative_degree - 1) @ moves[rows]
            conditions, lengths = self._conditions
            moves[:size] -= np.linalg.lstsq(conditions, broken / lengths)[0] / self._norms[:, None]
        if basis.slides:
            moves[:, -1] = -self.start_scale * self._velocity
        return moves

    @cached_property
    def start_scale(self) -> float:
        """How far the start must move for the model to change shape."""
        speed = float(np.linalg.norm(self.triangle[:, :-1] @ self._velocity))
        return min(LONGEST_SHIFT, self.samples.variation**0.5 / (2 * speed + 1e-100))

    @cached_property
    def _velocity(self) -> Floats:
        """The response's derivative in time: that of w∗u is w′∗u + w(0)·u."""
        basis, amplitudes = self.basis, self.amplitudes[self.basis.forced]
        velocity = np.zeros(basis.size_with_slopes)
        velocity[basis.forced] = differentiation(self.poles) @ amplitudes
        initial = initial_derivatives(self.poles, 1)[0] @ amplitudes
        if self.form.relative_degree:
            velocity[-1] = initial
        else:
            velocity[[basis.baseline_size, -1]] = initial, self.feedthrough
        return velocity

    @cached_property
    def _conditions(self) -> tuple[Floats, Floats]:
        """The rows that the normalised amplitudes must make zero, at unit length, and their lengths."""
        rows = np.zeros((self.form.relative_degree - 1, len(self._norms)))
        rows[:, self.basis.forced] = initial_derivatives(self.poles, len(rows))
        rows /= self._norms
        lengths = np.abs(rows).max(axis=1, keepdims=True) + 1e-300
        return rows / lengths, lengths

    def _keeping_conditions(self) -> Floats:
        if self.form.relative_degree < 2:
            return np.eye(len(self._norms))
        conditions = self._conditions[0]
        return np.asarray(np.linalg.svd(conditions)[2][len(conditions) :].T)
