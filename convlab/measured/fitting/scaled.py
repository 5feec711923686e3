"""The data in units of its own: time runs from 0 to 1 and the values are at most 1 in size."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.drives import Excitation
from convlab.measured.fitting.noise import quantum, quiet_samples
from convlab.measured.fitting.poles import Pole
from convlab.measured.fitting.sampled import SLACK, SampledInput

EPSILON = float(np.finfo(float).eps)
# Decay rates per record. The slowest stable one changes a term by less than the rounding floor.
SLOWEST_DECAY = 1e-13
FASTEST_GROWTH = 200.0
# A term with this many time constants in one step is seen by a single sample.
FASTEST_DECAY_PER_STEP = 30.0
RELATIVE_FLOOR = 1e-12
LONG_RECORD = 5_000
# Times count as even if each is within this part of a step of the grid.
JITTER = 1e-3


class FitOptions(NamedTuple):
    offset: bool
    delay: bool
    stable: bool
    real: bool


class ScaledSamples:
    """The weighted least-squares problem of fitting a record from the origin on.

    The record holds times, values and standard deviations. The values are `level + scale * y`.
    """

    def __init__(
        self, record: tuple[Floats, Floats, Floats], input: str | Floats, origin: float, options: FitOptions
    ) -> None:
        skipped = int(record[0].searchsorted(origin))
        t, w, sigma = (column[skipped:] for column in record)
        self.offset, self.delayed, self.real = options.offset, options.delay, options.real
        # The record's length in the caller's units, and how long after the origin it begins, in records.
        self.span = float(t[-1] - t[0])
        self.lead = (float(t[0]) - origin) / self.span
        self.level = float(w.min() / 2 + w.max() / 2) if self.offset else 0.0
        self.scale = float(np.abs(w - self.level).max()) or abs(self.level) or 1.0
        self.x, self.y = (t - t[0]) / self.span, (w - self.level) / self.scale
        # Each weight is 1/σ, times the root of the number of samples that this one stands for.
        self.weights, self.repeats = sigma.min() / sigma, np.broadcast_to(1.0, len(t))
        # The samples before the origin, which only the offset can fit, as one row: (weight, mean).
        self.baseline = 0.0, 0.0
        if self.offset and skipped:
            shares, before = (sigma.min() / record[2][:skipped]) ** 2, record[1][:skipped] - self.level
            self.baseline = shares.sum() ** 0.5, np.average(before / self.scale, weights=shares)
        steps = np.maximum(np.diff(self.x), 1e-30)
        self.step = float(np.median(steps))
        self.min_decay = SLOWEST_DECAY if options.stable else -FASTEST_GROWTH
        self.max_decay = FASTEST_DECAY_PER_STEP / float(steps[0])
        self.max_frequency = np.pi / float(np.quantile(steps, 0.1))
        # The sum of squares that floating-point rounding of the values and the times explains.
        time_error = np.minimum(np.maximum(np.abs(t[1:]), np.abs(t[:-1])) / self.span / steps, 1e12)
        from_times = norm(self.weights[1:] * np.diff(self.y) * time_error) / 2
        rounding = norm(self.weights * w / self.scale) + from_times
        self.floor = float(RELATIVE_FLOOR * norm(self.weights * self.y) + EPSILON * (rounding + 1)) ** 2
        # The step between the levels that the values take, if any, and the sum of squares that it explains.
        self.quantum = quantum(self.y)
        self.quantisation = float(self.weights @ self.weights) * self.quantum**2 / 12
        if isinstance(input, str):
            self.drive = Excitation(input)
        else:
            self.x = np.linspace(0, 1, len(t)) if self.even else self.x
            self.drive = SampledInput(self.x, input, float(np.abs(input).max()), self.even)
        self.is_impulse, self.is_step = self.drive.name == "impulse", self.drive.name == "step"
        # An impulse's terms are fitted from the first sample, and traced back to the origin afterwards.
        self.earliest_start = -self.lead if self.is_step else 0.0
        # The time until which nothing seems to happen.
        self.onset = float(self.x[max(quiet_samples(self.y) - 1, 0)])

    def changed(self, **changes: object) -> "ScaledSamples":
        """A copy with other attributes, which works out the cached ones afresh."""
        other = object.__new__(ScaledSamples)
        vars(other).update({k: v for k, v in vars(self).items() if not hasattr(ScaledSamples, k)}, **changes)
        return other

    @property
    def slack(self) -> float:
        """Times closer than this are the same but for rounding."""
        return SLACK * min(self.step, float(self.x[1] - self.x[0]))

    @cached_property
    def even(self) -> bool:
        return bool(np.abs(self.x - np.linspace(0, 1, len(self.x))).max() < JITTER / (len(self.x) - 1))

    @cached_property
    def energy(self) -> float:
        return float(np.sum((self.weights * self.y) ** 2)) + EPSILON**2

    @cached_property
    def variation(self) -> float:
        """The sum of squares about the mean."""
        mean = np.average(self.y, weights=self.weights**2)
        return float(np.sum((self.weights * (self.y - mean)) ** 2)) + self.floor

    @cached_property
    def thinned(self) -> "ScaledSamples":
        """A few thousand weighted samples that stand for a long record.

        They are dense where the response starts, since fast modes live there, and irregular after it,
        so that no frequency can pass for another.
        """
        count = len(self.x)
        if count <= LONG_RECORD:
            return self
        first = int(self.x.searchsorted(self.onset)) if self.delayed or not self.is_impulse else 0
        crowded = np.geomspace(1, count - first + 1, 1_000) - 1 + first
        edges = np.unique(np.concatenate([crowded, np.linspace(0, count, 2_000)]).round().astype(int))
        kept, repeats = np.random.default_rng(0).integers(edges[:-1], edges[1:]), np.diff(edges)
        drive = self.drive.evened() if isinstance(self.drive, SampledInput) else self.drive
        weights = self.weights[kept] * np.sqrt(repeats)
        return self.changed(x=self.x[kept], y=self.y[kept], weights=weights, repeats=repeats, drive=drive)

    def within_bounds(self, pole: Pole) -> Pole:
        decay = min(max(pole.decay, self.min_decay), self.max_decay)
        return Pole(decay, min(abs(pole.frequency), self.max_frequency), pole.multiplicity)
