"""The way back from the record's own units to the caller's."""

import cmath
import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import ResultOverflow
from convlab.measured.fitting.descent import CAREFUL, refine
from convlab.measured.fitting.mode import Mode
from convlab.measured.fitting.poles import initial_derivatives
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.result import Fit, HeldInput, disturbance, system_response
from convlab.measured.fitting.sampled import SampledInput
from convlab.measured.fitting.uncertainty import UNDAMPED, Uncertainty

# Lower powers of a repeated pole this far below the highest are rounding, and are left out.
NEGLIGIBLE = 1e-10
# e^600 leaves room for an amplitude in floating point.
MAX_TIME_CONSTANTS_BACK = 600.0


def traced_back(model: TrialModel) -> float:
    """How far the system's t = 0 lies before the model's start, in records."""
    samples = model.samples
    return samples.lead if samples.is_impulse and not model.form.delayed else 0.0


def to_fit(model: TrialModel, times: Floats, values: Floats, origin: float) -> Fit:
    """The model as a Fit without warnings, with its residuals measured as the caller will evaluate it."""
    from scipy.linalg import norm

    samples, skipped = model.samples, len(times) - len(model.samples.x)
    allowed = 1.1 * model.squares**0.5 + 10 * samples.floor**0.5 + 1e-7 * samples.variation**0.5
    if any(pole.decay * traced_back(model) > MAX_TIME_CONSTANTS_BACK for pole in model.poles):
        # A fast term that hardly matters should not make the whole fit overflow at the origin.
        fastest = max(MAX_TIME_CONSTANTS_BACK / traced_back(model), samples.min_decay)
        model = refine(model.on(samples.changed(max_decay=fastest)), CAREFUL)
    try:
        result = _converted(model, times[skipped:], origin)
        own = values - result.offset - system_response(result, times)
    except ResultOverflow:
        raise _out_of_range(times[skipped] if traced_back(model) else origin, origin) from None
    misfit = own - disturbance(result, times)
    if traced_back(model) and norm(misfit[skipped:] * samples.weights) > allowed * samples.scale:
        raise _out_of_range(times[skipped], origin)
    # Constant data has no variation to compare with.
    variation = float(norm(values - values.mean()) if np.ptp(values) else norm(values)) or 1
    error, whole = float(norm(misfit)), variation if samples.offset else float(norm(values)) or 1
    alone = float(norm(own)) / variation
    return replace(result, residual=error / whole, unexplained=error / variation, system_residual=alone)


def _out_of_range(first: float, origin: float) -> ValueError:
    if first == origin:
        return ValueError("the fitted terms overflow in these units; scale t or w to be nearer 1")
    return ValueError(
        f"the data starts at t = {first:g}, too long after origin = {origin:g}: floating point cannot "
        f"hold the terms traced back that far. Pass origin={float(first)!r} to count time from there"
    )


def _converted(model: TrialModel, t: Floats, origin: float) -> Fit:
    samples, drive, errors = model.samples, model.samples.drive, Uncertainty(model)
    losses = model.losses()
    ranking = sorted(range(len(losses)), key=lambda index: -losses[index])
    # The unit of the static gain. That of w is this over the record's length.
    unit, held, rest = samples.scale * (samples.span if samples.is_impulse else 1), None, 0.0
    if isinstance(drive, SampledInput):
        unit, rest = unit / drive.scale, model.form.rest * drive.scale
        held = HeldInput(t - origin, (drive.samples - model.form.rest) * drive.scale, model.form.rule)
    size, count = samples.scale if samples.is_impulse else unit / samples.span, len(model.poles)
    terms = [term for index in ranking for term in _terms(model, index, size, traced_back(model))]
    undriven, moving = range(count, len(model.basis.owners)), count * model.form.moving
    free = [term for k in undriven[:moving] for term in _terms(model, k, samples.scale, 0)]
    tones = [_terms(model, k, samples.scale, samples.lead) for k in undriven[moving:]]
    with np.errstate(all="ignore"):
        gain, gain_error = errors.gain(traced_back(model))
    return Fit(
        System(terms, unit * model.feedthrough),
        offset=samples.level + samples.scale * float(model.amplitudes[0]) if samples.offset else 0.0,
        residual=0.0,
        origin=origin,
        delay=_delay(model, t - origin),
        input=drive.name,
        input_offset=rest,
        rule=model.form.rule,
        gain=unit * gain,
        modes=tuple(_mode(model, index, errors) for index in ranking),
        gain_error=unit * gain_error,
        offset_error=samples.scale * errors.of_offset(),
        delay_error=float(samples.span * errors.of_start()),
        _relative_degree=model.form.relative_degree,
        _held=held,
        _drift=_drift(model, t - origin),
        initial=_initial_values(model) if free else (),
        interference=tuple(term for (term,) in tones),
        _free=System(free) if free else None,
    )


def _initial_values(model: TrialModel) -> tuple[float, ...]:
    """The free response and its derivatives at the first sample."""
    samples, free = model.samples, model.amplitudes[model.basis.forced.stop : model.basis.tones.start]
    with np.errstate(all="ignore"):
        derivatives = initial_derivatives(model.poles, model.order) @ free
        return tuple((samples.scale * derivatives / samples.span ** np.arange(model.order)).tolist())


def _delay(model: TrialModel, elapsed: Floats) -> float:
    samples, start = model.samples, model.form.start
    if not model.form.delayed:
        return 0.0
    # A start on a sample must stay exactly there, or rounding could leave that sample out.
    nearest = int(np.argmin(np.abs(samples.x - start)))
    if abs(samples.x[nearest] - start) <= samples.slack:
        return float(elapsed[nearest])
    return (start + samples.lead) * samples.span


def _drift(model: TrialModel, elapsed: Floats) -> Legendre | None:
    if not model.form.drift:
        return None
    samples, basis = model.samples, model.basis
    shape = Legendre([0, *model.amplitudes[basis.constant : basis.baseline_size]], domain=elapsed[[0, -1]])
    level = model.amplitudes[0] if basis.constant and not samples.offset else 0.0
    drift: Legendre = samples.scale * (shape - shape(elapsed[0]) + level)
    return drift


def _terms(model: TrialModel, index: int, size: float, lead: float) -> list[Term]:
    """The terms of one of the basis's spans, with time counted from `lead` before their columns start."""
    pole, span = model.basis.owners[index], model.samples.span
    amplitudes = model.amplitudes[model.basis.spans[index]]
    weights = amplitudes[::2] - 1j * amplitudes[1::2] if pole.frequency else amplitudes
    rate, lag = pole.rate / span, lead * pole.scale
    with np.errstate(all="ignore"):
        # The polynomial in time from the origin, first in units of the term's own duration.
        shifted = np.asarray(Polynomial(weights)(Polynomial([-lag, 1])).coef, dtype=complex)
        powers = np.arange(len(shifted))
        rounding = np.abs(shifted) * np.float64(1 + lag) ** powers < NEGLIGIBLE * abs(weights[-1])
        shifted = shifted * size * (pole.scale / span) ** powers * np.exp(-pole.rate * lead)
        if not (np.isfinite(np.abs(shifted)).all() and cmath.isfinite(rate)):
            raise ResultOverflow("An amplitude")
    terms = []
    for power, weight in zip(powers[~rounding], shifted[~rounding], strict=True):
        amplitude, phase = cmath.polar(weight) if pole.frequency else (weight.real, 0.0)
        terms.append(Term(amplitude, -rate.real, power, rate.imag, phase))
    return terms


def _mode(model: TrialModel, index: int, errors: Uncertainty) -> Mode:
    pole, span = model.poles[index], model.samples.span
    decay_error, natural = errors.of_pole(index, by_decay=1), abs(pole.rate)
    cosine, sine = (pole.decay / natural, pole.frequency / natural) if natural else (1.0, 0.0)
    decays = abs(pole.decay) > UNDAMPED
    return Mode(
        pole=pole.rate / span,
        multiplicity=pole.multiplicity,
        pole_error=complex(decay_error / span, errors.of_pole(index, by_frequency=1) / span),
        time_constant=span / pole.decay if decays else math.inf,
        time_constant_error=span * decay_error / pole.decay**2 if decays else math.inf,
        natural_frequency=natural / span,
        natural_frequency_error=errors.of_pole(index, cosine, sine) / span,
        damping_ratio=cosine,
        damping_ratio_error=errors.of_pole(index, sine**2, -cosine * sine) / natural if sine else 0.0,
    )
