"""The functions that a model is built from, as columns of a real matrix.

A record is a baseline (a constant, drift and interfering tones), plus the forced response to the input,
plus the free response from the state that the system was in at the first sample.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import legvander

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.drives import Powers, impulse_response, step_response
from convlab.measured.fitting.poles import Form, Pole, Poles, column_spans, order_of, raised
from convlab.measured.fitting.scaled import ScaledSamples

BLOCK_ROWS = 4_096


class Basis:
    """The columns: a constant, the drift, the feedthrough, the forced and free responses, and the tones.

    With `slopes`, those follow that only the derivatives need: the next power of each pole, and the input.
    """

    def __init__(self, poles: Poles, samples: ScaledSamples, form: Form) -> None:
        self.poles, self.samples, self.form = poles, samples, form
        # Under a step a constant would pass for feedthrough, so there drift brings none of its own.
        self.constant = samples.offset or (form.drift > 0 and not samples.is_step)
        self.baseline_size = self.constant + form.drift
        first = self.baseline_size + (form.relative_degree == 0)
        self.forced = slice(first, first + order_of(poles))
        # Each of these owns a span of columns. A tone is a pair of poles that neither decays nor is driven.
        self.tone_poles = tuple(Pole(0.0, tone) for tone in form.tones)
        self.owners = poles + poles * form.moving + self.tone_poles
        self.spans = list(column_spans(self.owners, first))
        self.size = extra = first + order_of(self.owners)
        self.tones = slice(self.size - 2 * len(form.tones), self.size)
        self.rows_with_slopes = []
        for pole, span in zip(self.owners, self.spans, strict=True):
            self.rows_with_slopes.append([*range(span.start, span.stop), *range(extra, extra + pole.width)])
            extra += pole.width
        # Whether the start is free, and the model moves smoothly with it rather than sample by sample.
        self.slides = form.delayed and form.relative_degree + samples.drive.smoothness(form) > 1
        self.size_with_slopes = extra + self.slides

    def columns_of(self, index: int) -> list[int]:
        """One pole's columns in the forced and free responses."""
        spans = [self.spans[index], *([self.spans[len(self.poles) + index]] if self.form.moving else [])]
        return [column for span in spans for column in range(span.start, span.stop)]

    def blocks(self, x: Floats, slopes: bool = False) -> Iterator[tuple[slice, Floats]]:
        """The columns at increasing times x, a block at a time and transposed."""
        drive, form, count = self.samples.drive, self.form, len(self.poles)
        parts = [slice(start, start + BLOCK_ROWS) for start in range(0, len(x), BLOCK_ROWS)]
        since = x - form.start
        begun = int(since.searchsorted(-self.samples.slack))
        active = [np.maximum(since[max(part.start, begun) : part.stop], 0) for part in parts]
        owners, places = raised(self.owners) if slopes else self.owners, self.rows_with_slopes
        # Until the delay has passed, a system in motion is taken to receive the input's first value.
        earlier = float(drive.values(form, x[:1])[0][0]) if form.moving and form.start else 0.0
        changes = form._replace(rest=form.rest + earlier)
        responses = drive.responses(owners[:count], changes, active)
        for part, times, by_pole in zip(parts, active, responses, strict=True):
            whole = np.zeros((self.size_with_slopes if slopes else self.size, len(x[part])))
            whole[: self.constant] = 1
            if form.drift:
                whole[self.constant : self.baseline_size] = _drift_columns(x[part], form.drift)
            rows = whole[:, whole.shape[1] - len(times) :]
            for pole, place, powers in zip(owners, places, by_pole, strict=False):
                _add(rows, place, pole, powers)
                if earlier:
                    _add(whole, place, pole, [earlier * row for row in step_response(pole, x[part])])
            for pole, place in zip(owners[count:], places[count:], strict=True):
                _add(whole, place, pole, impulse_response(pole, x[part]))
            for column, derivative in self._input_columns(slopes):
                whole[column] = (earlier, 0)[derivative]
                rows[column] = drive.values(form, times)[derivative]
            yield part, whole

    def _input_columns(self, slopes: bool) -> list[tuple[int, int]]:
        """(column, 0 for the input or 1 for its slope): the feedthrough's, and that for a change of delay."""
        direct = not self.form.relative_degree
        return [(self.baseline_size, 0)] * direct + [(-1, int(direct))] * (slopes and self.slides)

    def compress(self, slopes: bool = False) -> Floats:
        """R of the QR factorisation of [columns, y], built block by block so that memory stays small.

        Lengths and angles among its columns are those of the full problem.
        """
        samples, size = self.samples, (self.size_with_slopes if slopes else self.size) + 1
        triangle = np.zeros((size, size))
        weight, mean = samples.baseline
        triangle[0, 0], triangle[0, -1] = weight, weight * mean
        for part, rows in self.blocks(samples.x, slopes):
            weights = samples.weights[part]
            stacked = np.empty((size, size + len(weights)))
            stacked[:, :size] = triangle.T
            np.multiply(rows, weights, out=stacked[:-1, size:])
            stacked[-1, size:] = samples.y[part] * weights
            triangle = np.asarray(np.linalg.qr(stacked.T, mode="r"))
        return triangle


def _add(rows: Floats, place: list[int], pole: Pole, powers: Powers) -> None:
    for row, values in zip(place[:: pole.width], powers, strict=False):
        rows[row, : len(values)] += values.real
        if pole.frequency:
            rows[row + 1, : len(values)] += values.imag


def _drift_columns(x: Floats, degree: int) -> Floats:
    """Legendre's polynomials over the record, less their first values, so that drift starts from zero."""
    return np.asarray((legvander(2 * x - 1, degree) - legvander(-1.0, degree))[:, 1:].T)
