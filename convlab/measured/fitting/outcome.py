"""From a finished search to a `Fit`: the chosen model with its warnings, and the runners-up."""

from dataclasses import replace
from functools import cache

from threadpoolctl import threadpool_limits

from convlab.core.support.arrays import Floats
from convlab.measured.fitting.criterion import beats, price, score
from convlab.measured.fitting.descent import CAREFUL, refine
from convlab.measured.fitting.diagnosis import diagnose
from convlab.measured.fitting.glide import Glide, collapsed, glides
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.result import Candidate, Fit
from convlab.measured.fitting.search import ModelSearch, late_start
from convlab.measured.fitting.units import to_fit

MAX_RUNNERS_UP = 6
# A rival is a close call if its score is below the price of this many parameters.
CLOSE_CALL = 4


def outcome(search: ModelSearch, model: TrialModel, times: Floats, values: Floats, origin: float) -> Fit:
    found = glides(model)
    if search.order is None:
        model, found = collapsed(model, found)
    samples, late = model.samples, late_start(model)
    reference = model.on(samples.thinned)
    rivals = [rival for rival in search.tried.values() if rival.description != model.description]
    steady = _with_more_tones(model, rivals)

    def as_fit(model: TrialModel, found: list[Glide], tones: list[float]) -> Fit:
        result = to_fit(model, times, values, origin)
        return replace(result, warnings=tuple(diagnose(model, result, times, found, late, tones)))

    chosen = as_fit(model, found, [tone for rival in steady for tone in rival.form.tones])

    @cache
    def candidates() -> tuple[Candidate, ...]:
        listed = []
        with threadpool_limits(1, "blas"):
            for rival in _runners_up(steady, _ranked(rivals, reference), model):
                rival = refine(rival.on(samples), CAREFUL)
                try:
                    result = as_fit(rival, glides(rival), [])
                except ValueError:  # Floating point cannot hold this one in the caller's units.
                    continue
                listed.append(Candidate(rival.order, score(rival, model), result, rival.description))
        listed.sort(key=lambda candidate: candidate.score)
        return Candidate(model.order, 0.0, chosen, model.description), *listed

    return replace(chosen, _candidates=candidates)


def _with_more_tones(model: TrialModel, rivals: list[TrialModel]) -> list[TrialModel]:
    """The close rival, if any, that takes most poles for interference. Its new tones must be significant."""
    known, reference = model.form.tones, model.on(model.samples.thinned)
    ranked = _ranked([rival for rival in rivals if len(rival.form.tones) > len(known)], reference)
    for rival in dict.fromkeys(sorted(ranked, key=lambda rival: rival.order)[:1] + ranked[:1]):
        rival = refine(rival.on(model.samples), CAREFUL)
        close = score(rival, model) < CLOSE_CALL * price(model) * (len(rival.form.tones) - len(known))
        if close and beats(rival, rival.with_form(tones=known)):
            return [rival]
    return []


def _ranked(rivals: list[TrialModel], reference: TrialModel) -> list[TrialModel]:
    return sorted(rivals, key=lambda rival: score(rival, reference))


def _runners_up(first: list[TrialModel], ranked: list[TrialModel], model: TrialModel) -> list[TrialModel]:
    """The two closest calls, and then the best of each other order."""
    ranked = [rival for rival in ranked if rival.poles]
    best_of_order = {rival.order: rival for rival in reversed(ranked) if rival.order != model.order}
    by_order = sorted(best_of_order.values(), key=lambda rival: abs(rival.order - model.order))
    distinct = {rival.description: rival for rival in (*first, *ranked[:2], *by_order)}
    return list(distinct.values())[:MAX_RUNNERS_UP]
