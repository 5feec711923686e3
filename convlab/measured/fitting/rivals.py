"""The models that differ from a given one in one respect. The criterion chooses among them."""

from collections.abc import Iterator
from typing import TypeVar

from convlab.core.support.limits import MAX_POWER
from convlab.measured.fitting.criterion import score
from convlab.measured.fitting.descent import ROUGH, refine, relocated
from convlab.measured.fitting.poles import RESOLVED, WANDER, Form, Pole, Poles, order_of, parted
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.proposals import loudest_frequency, next_poles
from convlab.measured.fitting.sampled import SampledInput
from convlab.measured.fitting.uncertainty import Uncertainty

MAX_RELATIVE_DEGREE = 6
MAX_DRIFT_DEGREE = 12
# A polynomial cannot imitate a pole whose rate is this many times its degree.
SEPARATION = 8.0
# Decays per record: an oscillation is steady below the first, and a term has not settled below the second.
STEADY, UNSETTLED = 0.1, 3.0

T = TypeVar("T")
# A rival is given by its poles and form, or as a model if it has been fitted to all the samples already.
Rivals = Iterator[tuple[Poles, Form] | TrialModel]


def all_rivals(model: TrialModel, keep_order: bool) -> Rivals:
    """The simpler ones come first, so that the search moves towards them if it can."""
    for kind in (steady_tones, other_drifts, without_a_part, mergers, fewer_zeros, other_inputs, loosened):
        yield from kind(model)
    # No pole's response to a sampled input is a steady sinusoid, so a tone is read from the residual instead.
    sampled = isinstance(model.samples.drive, SampledInput)
    if sampled and not model.exact and _is_resolved(tone := loudest_frequency(model, 1.0), model.poles):
        yield model.poles, model.form._replace(tones=(*model.form.tones, tone))
    for larger in _enlargements(model):
        yield from steady_tones(larger)
        while keep_order and larger.order > model.order:
            larger = larger.with_poles(reductions(larger)[0])
        if larger.order < model.order:
            larger = larger.with_poles((*larger.poles, next_poles(larger)[0]))
        yield refine(larger, ROUGH)


def same_poles(model: TrialModel) -> Rivals:
    """Under a sampled input a free response would imitate drift, so drift gets its turn first."""
    if isinstance(model.samples.drive, SampledInput) and model.pattern:
        yield from (rival for rival in other_drifts(model) if order_of(rival[0]) == model.order)
    yield from other_inputs(model)


def without_a_part(model: TrialModel) -> Rivals:
    """Without the delay, one of the weakest poles or a tone."""
    poles, form = model.poles, model.form
    if form.delayed:
        yield poles, form._replace(delayed=False, start=model.samples.earliest_start)
    # Conditions on w(0) tie the terms together, which blurs the ranking of their losses.
    for fewer in reductions(model)[: 2 if form.relative_degree < 2 else 4]:
        yield fewer, form
        if isinstance(model.samples.drive, SampledInput):
            # The pole may have imitated the initial state, or the half-step lag of an input that is held.
            others = {form._replace(rest=0.0, moving=True), form._replace(rule="zoh")} - {form}
            yield from ((fewer, other) for other in sorted(others))
    yield from ((poles, form._replace(tones=_without(form.tones, k))) for k in range(len(form.tones)))


def reductions(model: TrialModel) -> list[Poles]:
    """The poles with each in turn left out, or made less repeated; the least missed first."""
    poles, losses = model.poles, model.losses()
    options = []
    for index in sorted(range(len(poles)), key=lambda k: losses[k] / poles[k].order):
        lowered = poles[index]._replace(multiplicity=poles[index].multiplicity - 1)
        options.append(_without(poles, index) + ((lowered,) if lowered.multiplicity else ()))
    return options


def steady_tones(model: TrialModel) -> Rivals:
    """With the oscillations that are not seen to decay moved to the baseline: all of them, then each."""
    errors, steady = Uncertainty(model), []
    for index, pole in enumerate(model.poles):
        slowest = min(max(STEADY, 2 * errors.of_pole(index, by_decay=1)), UNSETTLED / 2)
        if abs(pole.decay) < slowest and _is_resolved(pole.frequency, _without(model.poles, index)):
            steady.append(pole)
    for moved in [steady] * (len(steady) > 1) + [[pole] for pole in steady]:
        tones = (*model.form.tones, *(pole.frequency for pole in moved))
        yield tuple(pole for pole in model.poles if pole not in moved), model.form._replace(tones=tones)


def _is_resolved(frequency: float, poles: Poles) -> bool:
    return min(abs(1j * frequency - rate) for rate in (0, *(pole.rate for pole in poles))) > RESOLVED


def mergers(model: TrialModel) -> Iterator[tuple[Poles, Form]]:
    """With one cluster of poles replaced by a repeated pole at its centre.

    Noise splits a pole of multiplicity m into m poles on a small circle, whose centre is still accurate.
    """
    poles = model.poles
    for members, real in _clusters(poles):
        counts = {k: poles[k].order if real else poles[k].multiplicity for k in members}
        if (total := sum(counts.values())) <= MAX_POWER + 1:
            centre = sum(count * poles[k].rate for k, count in counts.items()) / total
            others = (pole for k, pole in enumerate(poles) if k not in members)
            yield (*others, Pole(-centre.real, 0.0 if real else centre.imag, total)), model.form


def _clusters(poles: Poles) -> list[tuple[frozenset[int], bool]]:
    """The indices of each group of close poles, and whether it spans the real axis; the largest first."""
    roots = [(k, rate) for k, pole in enumerate(poles) for rate in {pole.rate, pole.rate.conjugate()}]
    clusters = {}
    for pole in poles:
        near = sorted(roots, key=lambda root: abs(root[1] - pole.rate))
        for size, (last, rate) in enumerate(near[1:], 2):
            if abs(rate - pole.rate) < max(pole.scale, poles[last].scale):
                members = frozenset(k for k, _ in near[:size])
                clusters[members, any(rate.imag <= 0 for _, rate in near[:size])] = size
    return sorted(clusters, key=clusters.__getitem__, reverse=True)


def fewer_zeros(model: TrialModel) -> Rivals:
    """With a response that starts more gently. A delay can make one zero fewer worse, and two better."""
    degree, delayed = model.form.relative_degree, model.form.delayed
    if model.samples.delayed or not model.samples.is_impulse:
        for higher in range(degree + 1, min(degree + 1 + delayed, model.order, MAX_RELATIVE_DEGREE) + 1):
            yield model.poles, model.form._replace(relative_degree=higher)


def other_inputs(model: TrialModel) -> Rivals:
    """With another account of how the input reaches the output, and of the state that it finds."""
    samples, drive, poles, form = model.samples, model.samples.drive, model.poles, model.form
    if isinstance(drive, SampledInput):
        for rest, moving in drive.initial_states(samples.offset):
            yield poles, form._replace(rest=rest, moving=moving)
        # A held input lags half a step behind a linear one.
        rule, lag = ("zoh", 0.5) if form.rule == "foh" else ("foh", -0.5)
        yield poles, form._replace(rule=rule, start=form.start - lag * samples.step * form.delayed)
    if samples.delayed:
        yield poles, relocated(model).form
    if not samples.is_impulse and form.relative_degree < 2:
        other = form._replace(relative_degree=1 - form.relative_degree)
        yield poles, relocated(TrialModel(poles, samples, other)).form if form.delayed else other


def other_drifts(model: TrialModel) -> Iterator[tuple[Poles, Form]]:
    """With a drift of another degree, or with one in place of the slowest poles."""
    poles, drift = sorted(model.poles, key=lambda pole: abs(pole.rate)), model.form.drift
    for dropped, slowest in enumerate(poles):
        highest = min(max(int(abs(slowest.rate) / SEPARATION), 1), MAX_DRIFT_DEGREE)
        degrees = {0, drift // 2, drift - 1, drift + 1, *((drift + 2, highest) if model.pattern else ())}
        if dropped:
            degrees = {drift, min(max(drift, 2 * order_of(poles[:dropped]) - 1), highest), highest}
        kept = tuple(pole for pole in model.poles if pole in poles[dropped:])
        yield from ((kept, model.form._replace(drift=k)) for k in sorted(degrees) if 0 <= k <= highest)
        if abs(slowest.decay) > UNSETTLED or slowest.frequency > WANDER:
            break


def loosened(model: TrialModel) -> Rivals:
    """With a simplification undone, real poles for a pair that hardly swings, or a nearby delay."""
    poles, form, step = model.poles, model.form, model.samples.step
    for index, pole in enumerate(poles):
        if pole.multiplicity > 1:
            yield _without(poles, index) + parted(pole), form
        elif pole.frequency and not pole.swings:
            yield _without(poles, index) + parted(Pole(abs(pole.rate), 0.0, 2)), form
    for index, tone in enumerate(form.tones):
        yield (*poles, Pole(0.0, tone)), form._replace(tones=_without(form.tones, index))
    if form.drift:
        yield (*poles, Pole(1.0)), form._replace(drift=0)
    if form.relative_degree > 1:
        yield poles, form._replace(relative_degree=form.relative_degree - 1)
    if model.basis.slides:
        # The cost has a kink at every sample, where a descent can come to rest.
        yield from ((poles, form._replace(start=form.start + shift)) for shift in (-step, step))


def _enlargements(model: TrialModel) -> Iterator[TrialModel]:
    """The model with a real pole or a pair added, where that helps at once."""
    for pole in () if model.exact else next_poles(model):
        larger = model.with_poles((*model.poles, pole))
        if score(larger, model, quick=True) < 0:
            yield refine(larger, ROUGH)


def _without(items: tuple[T, ...], index: int) -> tuple[T, ...]:
    return items[:index] + items[index + 1 :]
