"""Plain sentences on what should temper trust in a fit."""

import math
from collections.abc import Iterator

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.measured.fitting.criterion import beats
from convlab.measured.fitting.glide import Glide
from convlab.measured.fitting.noise import predictor
from convlab.measured.fitting.poles import WANDER
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.report import percent
from convlab.measured.fitting.result import Fit
from convlab.measured.fitting.rivals import MAX_DRIFT_DEGREE, reductions
from convlab.measured.fitting.uncertainty import UNDAMPED
from convlab.measured.fitting.units import traced_back

# A misfit or a level is remarked on above this part of the data's variation, and never below the second.
NOTABLE, NEGLIGIBLE = 0.1, 1e-5
# In multiples of the data's size: a term that is far larger, and a level that is far outside.
FAR_LARGER, FAR_OUTSIDE = 10.0, 2.0
# Errors that are too small by less than this factor are left unremarked.
TOLERABLE_FACTOR = 1.3
# The screen looks for this sentence, to offer a button beside it.
LOOKS_LIKE_A_STEP = (
    "The data rises and stays up, as a step response does, but was fitted as an impulse response. "
    "If a step drove the system, give that as the input."
)


def diagnose(
    model: TrialModel, result: Fit, t: Floats, glides: list[Glide], late: float, tones: list[float]
) -> Iterator[str]:
    """`late` is the start that a delay would give, or 0. `tones` are those that rival models have."""
    skipped = len(t) - len(model.samples.x)
    if result.unexplained > NOTABLE:
        error, advice = percent(result.system_residual), "" if glides or late else _advice(model, skipped)
        yield f"The fit is poor: its error is {error} of the variation in the data. {advice}".rstrip()
    if late:
        yield _lateness(model, result, late)
    yield from _about_the_input(model, result, skipped)
    yield from (_glide(model, glide) for glide in glides)
    yield from _about_the_baseline(model, result, t, tones)
    yield from _about_the_order(model, result)
    yield from _about_stability(model)
    if model.poles and np.ptp(model.samples.y):
        yield from _about_the_sizes(model, result, t[-1])
    if model.poles and not model.exact and result.unexplained > NEGLIGIBLE:
        yield from _about_the_noise(model, explained=bool(late or glides or result.unexplained > NOTABLE))


def _advice(model: TrialModel, skipped: int) -> str:
    if not (model.pattern or skipped):
        return "What is left looks like random noise, which more poles will not explain."
    samples = model.samples
    window = "a window that holds only the free decay" if samples.is_impulse else "another window"
    return f"Try {window}{'' if samples.offset else ', an offset'} or another order."


def _lateness(model: TrialModel, result: Fit, start: float) -> str:
    samples, delay = model.samples, (start + model.samples.lead) * model.samples.span
    when, way_round = f"about {number(delay, 3)} s after the input", ""
    if result.input != "samples":
        # The time is one to type in, so it has the digits to tell one sample from the next.
        onset = round(result.origin + delay, 1 - math.floor(math.log10(samples.step * samples.span)))
        when, way_round = f"at about t = {onset:.15g}", ", or start the window there"
    return f"The response starts late, {when}, and poles cannot describe a delay. Fit a delay{way_round}."


def _about_the_input(model: TrialModel, result: Fit, skipped: int) -> Iterator[str]:
    samples = model.samples
    y, tail = samples.y + samples.level / samples.scale, samples.y[-max(len(samples.y) // 5, 2) :]
    jumps = not model.form.relative_degree and abs(y[0]) > NOTABLE * np.ptp(y)
    if samples.is_impulse:
        rises = abs(y[0]) < (NOTABLE if samples.offset else 1 - NOTABLE) * abs(y[-1])
        if rises and np.ptp(tail) < NOTABLE * np.ptp(y) < abs(y[-1]) / 3:
            yield LOOKS_LIKE_A_STEP
        if skipped:
            yield (
                f"The system is zero before its origin, so no term fits the first {skipped:,} of the "
                "samples. To fit them, move origin to the first time."
            )
    elif samples.is_step and samples.lead > NOTABLE and not samples.delayed:
        yield (
            f"The step is taken to come at t = {result.origin:g}, long before the first sample. "
            "If it came later, move origin there."
        )
    elif jumps and not (samples.offset or result.initial):
        yield (
            f"The output is {number(samples.scale * y[0])} from the start, which was fitted as feedthrough. "
            "If that is its level at rest, fit an offset."
        )


def _glide(model: TrialModel, glide: Glide) -> str:
    first, last = glide.first / model.samples.span, glide.last / model.samples.span
    if abs(last.imag - first.imag) > abs(last.real - first.real) / 2:
        digits = 2 + round(math.log10(abs(first) / abs(last.imag - first.imag)))
        frequencies = f"{number(first.imag, digits)} to {number(last.imag, digits)}"
        change = f"frequency drifts from about {frequencies} rad/s"
    else:
        centre, rates = number(first.imag), f"{number(-first.real, 2)} to {number(-last.real, 2)}"
        change = f"decay rate drifts from about {rates} per second, at {centre} rad/s"
    terms = (
        "One steady mode stands for it, and the difference is left in the residual."
        if glide.collapsed
        else "The terms fitted near that frequency stand for this one mode, and mean nothing one by one."
    )
    return f"There is one oscillation whose {change}, which no linear system's does. {terms}"


def _about_the_baseline(model: TrialModel, result: Fit, t: Floats, tones: list[float]) -> Iterator[str]:
    if model.form.drift:
        yield (
            f"The baseline drifts by about {number(np.ptp(result.drift(t)), 2)} over the record. "
            "The drift was fitted apart from the system, and is not among its terms."
        )
    if named := sorted(tones or model.form.tones):
        hertz = " and ".join(f"{number(tone / math.tau / model.samples.span, 3)} Hz" for tone in named)
        slow = named[-1] < WANDER
        source = "a baseline that drifts to and fro" if slow else "mains hum or a converter's pattern"
        yield f"An oscillation at {hertz} does not decay, so it may be interference, such as {source}. " + (
            f"The candidate with {len(tones)} interfering tone{'s' * (len(tones) > 1)} fits it apart."
            if tones
            else "It was fitted apart. In the system it would be a pole pair at the stability boundary."
        )


def _about_the_order(model: TrialModel, result: Fit) -> Iterator[str]:
    count, varies = len(model.samples.x), np.ptp(model.samples.y)
    if not model.poles:
        reason = "none stands out from the rest of the data" if varies else "the data does not vary"
        yield f"No terms were fitted: {reason}."
    elif count > model.parameters and beats(model.with_poles(reductions(model)[0]), model):
        yield "Fewer poles would do: at least one explains too little to be told from noise or rounding."
    decaying = [mode for mode in result.modes if 0 < mode.time_constant < math.inf]
    for mode in (mode for mode in decaying if mode.multiplicity > 1 and not model.exact):
        yield (
            f"The {mode.multiplicity} {'pole pairs' if mode.pole.imag else 'lags'} with time constants near "
            f"{number(mode.time_constant, 3)} s cannot be separated in this data, and were merged into one "
            "repeated pole. Its standard error includes how far from it each of them may lie."
        )
    if model.poles and count < 1.5 * model.parameters:
        few = f"only {count} samples for {model.parameters} parameters"
        yield f"There are {few}, so a small residual proves little."


def _about_stability(model: TrialModel) -> Iterator[str]:
    samples, decays = model.samples, [pole.decay for pole in model.poles]
    if samples.min_decay > 0 and any(decay < UNDAMPED for decay in decays):
        causes = "grow, ring on" if samples.is_impulse else "integrate its input, drift, ring on"
        yield (
            "A pole was held at the stability boundary, so its term does not die away. "
            f"The data may {causes}{'' if samples.offset else ', have an offset'} or need fewer poles."
        )
    if any(decay < -UNDAMPED for decay in decays):
        yield "The fitted system is unstable: a term grows without limit."
    if any(decay * traced_back(model) > math.log(1_000) for decay in decays):
        yield (
            "A term is over 1,000 times larger at the origin than at the first sample, so the system is "
            "a guess before the data starts. Move origin to the first time to avoid that."
        )


def _about_the_sizes(model: TrialModel, result: Fit, end: float) -> Iterator[str]:
    """Terms, offsets and later values that are far larger than the data."""
    samples, basis = model.samples, model.basis
    low, high = samples.level + samples.scale * np.array([samples.y.min(), samples.y.max()])
    size = high - low if samples.offset else max(high - low, samples.scale)
    data = f"the data lies between {number(low, 3)} and {number(high, 3)}"
    few = samples.thinned.x
    largest = samples.scale * max(np.abs(model.part(span, few)).max() for span in basis.spans)
    if largest > FAR_LARGER * size:
        yield (
            f"The terms cancel heavily: one reaches {number(largest, 3)} in size while {data}, "
            "so they mean little one by one. Try fewer poles."
        )
    if samples.offset and max(result.offset - high, low - result.offset) > FAR_OUTSIDE * size:
        yield f"The offset is {number(result.offset, 3)}, while {data}, so it is extrapolated and uncertain."
    if any(pole.decay < -UNDAMPED for pole in model.poles):
        return
    # The model is followed until every term that decays has died away.
    lives = [(10 + pole.multiplicity) / pole.decay for pole in model.poles if pole.decay > UNDAMPED]
    course = result(end + samples.span * np.geomspace(samples.step, max([1.0, *lives]), 300))
    excess = np.maximum(course - high, low - course)
    if excess.max() > FAR_OUTSIDE * size:
        yield (
            f"After the window the model goes on to {number(course[excess.argmax()], 3)}, while {data}. "
            "Do not trust it there: a longer record or fewer poles may help."
        )
    elif samples.is_step and math.isfinite(result.gain) and excess[-1] > NOTABLE * (high - low):
        yield (
            f"The response has not settled: it is heading for {number(course[-1], 3)}, while {data}. "
            "The gain and the slowest time constant are extrapolated, and a longer record would fix them."
        )


def _about_the_noise(model: TrialModel, explained: bool) -> Iterator[str]:
    """With `explained`, another warning has already said where the misfit comes from."""
    samples, few = model.samples, model.on(model.samples.thinned)
    x, misfit = few.samples.x, few.misfit / few.samples.weights
    if model.pattern and not (explained or model.form.drift):
        slow = np.polynomial.Legendre.fit(x, misfit, min(MAX_DRIFT_DEGREE, len(x) // 4), full=True)[0](x)
        if slow @ slow > NOTABLE * (misfit @ misfit) and np.ptp(slow) > samples.quantum:
            yield (
                f"The data drifts slowly about the fit, by about {number(samples.scale * np.ptp(slow), 2)}. "
                "That is left in the residual. It may be the baseline's drift, or a sign of too few poles."
            )
    if samples.quantisation > NOTABLE * model.squares:
        yield (
            f"The data is quantised in steps of {number(samples.scale * samples.quantum, 2)}, "
            "which accounts for some of the residual."
        )
    if (factor := predictor(model.noise)[1]) > TOLERABLE_FACTOR:
        yield (
            "The residuals are correlated, so the standard errors are likely too small, "
            f"perhaps by a factor of {number(factor, 1 if 2 <= factor < 9.5 else 2)} or more."
        )
