"""The search for poles: climb through the orders, choose one, then simplify and polish."""

from collections.abc import Callable

from convlab.measured.fitting.criteria import notable, significant, worthwhile
from convlab.measured.fitting.pencil import Pencil
from convlab.measured.fitting.projection import CAREFUL, FINAL, ROUGH, Model, refine
from convlab.measured.fitting.proposals import next_poles
from convlab.measured.fitting.samples import Samples
from convlab.measured.fitting.simplify import merged, pruned, reductions

MAX_AUTOMATIC_ORDER = 60
# The climb ends after this many orders without a real gain.
PATIENCE = 6
# Above this order only the most promising start is refined.
THOROUGH_ORDER = 12

Progress = Callable[[float], object]


def search(samples: Samples, order: int | None, progress: Progress) -> Model:
    """The best model found with `order` poles, or with as many as the data supports."""
    supported = max((len(samples.x) - samples.offset - 1) // 2, 1)
    top = min(MAX_AUTOMATIC_ORDER, supported) if order is None else order
    ladder = _climb(samples, top, order is None, progress)
    model = _chosen(ladder) if order is None else ladder[-1]
    model = refine(refine(model, CAREFUL).on(samples), CAREFUL)
    progress(0.7)
    model = pruned(_extended(model, top)) if order is None else _exchanged(model)
    progress(0.8)
    model = merged(model)
    if order is None and any(pole.multiplicity > 1 for pole in model.poles):
        model = pruned(model)
    progress(0.9)
    return refine(model, FINAL)


def _climb(samples: Samples, top: int, may_stop: bool, progress: Progress) -> list[Model]:
    """A model of each order, started from the pencil or from a lower order and one more pole."""
    pencil, few = Pencil(samples, top), samples.thinned

    def from_pencil(order: int) -> list[Model]:
        return sorted((Model(poles, few) for poles in pencil.starts(order)), key=_cost)[:1]

    evident = [refine(model, CAREFUL) for model in from_pencil(pencil.evident_order)]
    ladder = [Model((), few)]
    if evident and evident[0].exact and (may_stop or evident[0].order == top):
        return ladder + evident
    leader, with_pair = ladder[0], []
    for order in range(1, top + 1):
        last = ladder[-1]
        if may_stop and (last.exact or order > max(leader.order + PATIENCE, _promising(evident, leader))):
            break
        real, pair = next_poles(last)
        starts = [Model((*last.poles, real), few), *with_pair, *from_pencil(order)]
        starts += [model for model in evident if model.order == order]
        with_pair = [Model((*last.poles, pair), few)]
        tried = starts if order <= THOROUGH_ORDER else [min(starts, key=_cost)]
        ladder.append(min((refine(model, ROUGH) for model in tried), key=_cost))
        if significant(leader, ladder[-1]) and notable(leader, ladder[-1]):
            leader = ladder[-1]
        progress(0.6 * order / (min(top, order + PATIENCE) if may_stop else top))
    return ladder


def _promising(evident: list[Model], leader: Model) -> int:
    """The order that the pencil suggests, if it is known to beat the leader."""
    return max((m.order for m in evident if significant(leader, m) and notable(leader, m)), default=0)


def _cost(model: Model) -> float:
    return model.cost


def _chosen(ladder: list[Model]) -> Model:
    chosen = ladder[0]
    for model in ladder[1:]:
        if worthwhile(chosen, model):
            chosen = model
    return chosen


def _enlargements(model: Model) -> list[Model]:
    """The model with a real pole or a pair added, where that helps at once; the better first."""
    if model.exact:
        return []
    larger = (Model((*model.poles, pole), model.samples) for pole in next_poles(model))
    return sorted((other for other in larger if significant(model, other)), key=_cost)


def _extended(model: Model, top: int) -> Model:
    """Adds the modes that show only when every sample of a long record is used."""
    while model.samples.thinned is not model.samples:
        larger = (refine(other, ROUGH) for other in _enlargements(model) if other.order <= top)
        better = next((other for other in larger if worthwhile(model, other)), None)
        if better is None:
            break
        model = better
    return model


def _exchanged(model: Model) -> Model:
    """Swaps weak poles for better ones, keeping the order."""
    for _ in model.poles:
        larger = _enlargements(model)
        if not larger:
            break
        trial = refine(larger[0], ROUGH)
        while trial.order > model.order:
            trial = Model(reductions(trial)[0], model.samples)
        if trial.order < model.order:
            trial = Model((*trial.poles, next_poles(trial)[0]), model.samples)
        trial = refine(trial, ROUGH)
        if trial.cost > 0.999 * model.cost:
            break
        model = trial
    return model
