"""The search: climb through the orders, then move from model to rival for as long as a rival wins."""

import math
from collections import defaultdict
from collections.abc import Callable

from convlab.measured.fitting import rivals
from convlab.measured.fitting.criterion import beats, complexity, score
from convlab.measured.fitting.descent import CAREFUL, FINAL, ROUGH, refine
from convlab.measured.fitting.noise import starts_flat
from convlab.measured.fitting.pencil import Pencil
from convlab.measured.fitting.poles import Form, Poles
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.proposals import first_form, likely_start, next_poles
from convlab.measured.fitting.rivals import Rivals
from convlab.measured.fitting.scaled import ScaledSamples

MAX_AUTOMATIC_ORDER = 60
# The climb ends after this many orders without a gain, or twice as many while the residual has a pattern.
# It also ends after the longer run of gains that do not stand out from the local noise.
PATIENCE, LONG_PATIENCE = 3, 20
# At uneven times the matrix pencil cannot show the true order, so the search goes on for as long as the
# cost falls by this factor.
COST_REDUCTION = 0.5
# Above this order only the most promising start is refined.
THOROUGH_ORDER = 12
# Up to this order the input is always reconsidered, and above it only after a gain.
LOW_ORDER = 3
# A rival is refined further if a quick try brings its cost within this factor of the model's, or near 0.
PROMISING, NEARLY_EXACT = 1.5, 1e-8

Progress = Callable[[float], object]


class ModelSearch:
    """Finds the best model with `order` poles, or with as many as the data supports up to `ceiling`."""

    def __init__(self, samples: ScaledSamples, order: int | None, ceiling: int) -> None:
        self.samples, self.order = samples, order
        supported = max((len(samples.x) - samples.offset - samples.delayed - 1) // 2, 1)
        self._top = order or min(MAX_AUTOMATIC_ORDER, supported, ceiling)
        # The best model of each description that was tried, on the thinned samples.
        self.tried: dict[str, TrialModel] = {}

    def run(self, progress: Progress) -> TrialModel:
        if not self.samples.y.any():
            return TrialModel((), self.samples, Form(self.samples.earliest_start))
        model = self._restarted(refine(self.climb(progress), CAREFUL))
        # A long record's thinned samples settle most questions, and far sooner.
        for fraction, samples in enumerate(dict.fromkeys([self.samples.thinned, self.samples])):
            progress(0.7 + 0.1 * fraction)
            model = self._improved(refine(model.on(samples), CAREFUL), self._every_rival)
        return refine(model, FINAL)

    def climb(self, progress: Progress = lambda fraction: None) -> TrialModel:
        """Fits each order in turn, starting from the pencil or from a lower order and one more pole.

        `best` wins by the full criterion, and `leader` by its quick form, which says when to stop.
        """
        last = leader = best = TrialModel((), self.samples.thinned, first_form(self.samples))
        pencil = Pencil(last.on(self.samples), self._top)
        evident = _evident_model(pencil, last)
        if evident and evident.exact and self._allows(evident):
            return evident
        with_pair: list[Poles] = []
        for order in range(1, self._top + 1):
            if not self.order and (last.exact or _has_stalled(order, leader, best, evident)):
                break
            real, pair = next_poles(last)
            starts = [*map(last.with_poles, [(*last.poles, real), *with_pair])]
            with_pair = [] if self.samples.real else [(*last.poles, pair)]
            last = _best_of_order(order, starts + _from_pencil(pencil, order, last), evident)
            gained = score(last, leader, quick=True) < 0
            if order <= LOW_ORDER or (gained and beats(last, best)):
                last = self._improved(last, rivals.same_poles)
            closing_in = not self.samples.even and last.cost < COST_REDUCTION * leader.cost
            leader = last if gained or closing_in else leader
            tidy = self._improved(last, rivals.fewer_zeros) if order <= 2 * LOW_ORDER else self._noted(last)
            best = tidy if self.order or beats(tidy, best) else best
            progress(0.6 * order / (self.order or min(self._top, order + PATIENCE)))
        return best

    def _restarted(self, model: TrialModel) -> TrialModel:
        """Tries the pencil again on uneven data, for as long as a closer model can bridge the gaps."""
        guide, last_cost = _cheapest([model, *self.tried.values()]), math.inf
        while not self.samples.even and guide.cost < COST_REDUCTION * last_cost:
            pencil, last_cost = Pencil(guide.on(self.samples), self._top), guide.cost
            for order in sorted({guide.order, self.order or pencil.evident_order}):
                for rival in (refine(start, CAREFUL) for start in _from_pencil(pencil, order, model)):
                    guide = _cheapest([guide, rival])
                    model = rival if self._allows(rival) and beats(rival, model) else model
        return model

    def _every_rival(self, model: TrialModel) -> Rivals:
        yield from rivals.all_rivals(model, keep_order=bool(self.order))
        reference = model.on(self.samples.thinned)
        best = min(self.tried.values(), key=lambda other: score(other, reference))
        yield best.poles, best.form

    def _improved(self, model: TrialModel, rivals_of: Callable[[TrialModel], Rivals]) -> TrialModel:
        """Moves to the first rival that wins, until none does."""
        # Each comparison judges the noise afresh, so wins could go round in a circle. The search therefore
        # returns to a richer kind of model only with a smaller cost.
        lowest_cost: dict[str, float] = defaultdict(lambda: math.inf)
        while True:
            reference = self._noted(model)
            lowest_cost[model.description] = min(lowest_cost[model.description], model.cost)
            for proposal in rivals_of(model):
                rival = self._refined(proposal, model, reference)
                is_new = rival.cost < (1 - ROUGH.tolerance) * lowest_cost[rival.description]
                is_progress = is_new or complexity(rival) < complexity(model)
                if is_progress and self._allows(rival, model) and beats(rival, model):
                    model = refine(rival, CAREFUL) if rivals_of == self._every_rival else rival
                    break
            else:
                return model

    def _refined(
        self, proposal: tuple[Poles, Form] | TrialModel, model: TrialModel, reference: TrialModel
    ) -> TrialModel:
        """The rival at its best, or the model itself if the thinned samples show the rival to be hopeless."""
        if isinstance(proposal, TrialModel):
            self._noted(proposal)
            return proposal
        if proposal == (model.poles, model.form):
            return model
        start = TrialModel(proposal[0], reference.samples, proposal[1])
        rival, simpler = refine(start, ROUGH), complexity(start) <= complexity(reference)
        if simpler and rival.cost < PROMISING * reference.cost + NEARLY_EXACT * reference.samples.variation:
            rival = refine(rival, CAREFUL)
        self._noted(rival)
        if model is reference:
            return rival
        if not self._allows(rival, model) or (rival.squares > reference.squares and beats(reference, rival)):
            return model
        # The thinned samples may not show a weak addition, and would lead it astray.
        return refine((rival if simpler else start).on(model.samples), ROUGH)

    def _allows(self, rival: TrialModel, model: TrialModel | None = None) -> bool:
        """A given order is kept, and the caller then gets nothing in the baseline that was not asked for."""
        if self.samples.real and any(pole.frequency for pole in rival.poles):
            return False
        if self.order:
            return rival.order == (model or self).order and not (rival.form.drift or rival.form.tones)
        return rival.order <= self._top

    def _noted(self, model: TrialModel) -> TrialModel:
        few = model.on(self.samples.thinned)
        if not (self.samples.real and any(pole.frequency for pole in model.poles)):
            self.tried[few.description] = _cheapest([few, self.tried.get(few.description, few)])
        return few


def late_start(model: TrialModel) -> float:
    """When the response starts, if no delay was allowed but a model with one wins; otherwise 0."""
    samples, sampled = model.samples, model.samples.drive.name == "samples"
    if samples.delayed or model.exact or len(samples.x) < 10:
        return 0.0
    if not (likely_start(samples) >= samples.x[1] if sampled else starts_flat(samples.y)):
        return 0.0
    # A baseline must not hide the delay, nor pass for one.
    delayed = samples.changed(offset=samples.offset or not sampled, delayed=True)
    # Where the poles have matched the data, a delay can only do the same with fewer.
    ceiling = max(model.order, 2 * PATIENCE) if model.pattern else max(model.order - 1, 1)
    rival = ModelSearch(delayed, None, ceiling).climb().on(delayed)
    if not rival.poles or rival.form.start < samples.x[1] / 2 or not beats(rival, model):
        return 0.0
    prompt = refine(rival.with_form(start=samples.earliest_start, delayed=False), CAREFUL)
    return rival.form.start if beats(rival, prompt) else 0.0


def _has_stalled(order: int, leader: TrialModel, best: TrialModel, evident: TrialModel | None) -> bool:
    """Whether the last few orders gained nothing, and the pencil promises nothing from a higher one."""
    reach = min(leader.order + PATIENCE * (1 + bool(leader.pattern)), best.order + LONG_PATIENCE)
    promised = evident and order <= evident.order and score(evident, leader, quick=True) < 0
    return order > reach and not promised


def _best_of_order(order: int, starts: list[TrialModel], evident: TrialModel | None) -> TrialModel:
    starts = [*starts, evident] if evident and evident.order == order else starts
    return _cheapest([refine(s, ROUGH) for s in (starts if order <= THOROUGH_ORDER else [_cheapest(starts)])])


def _evident_model(pencil: Pencil, like: TrialModel) -> TrialModel | None:
    """The model of the order that the pencil shows. Repeated poles are merged before they can drift apart."""
    for start in _from_pencil(pencil, pencil.evident_order, like):
        merged = [] if start.exact else (start.with_poles(poles) for poles, _ in rivals.mergers(start))
        return refine(_cheapest([m for m in merged if m.cost < start.cost / 100] or [start]), CAREFUL)
    return None


def _from_pencil(pencil: Pencil, order: int, like: TrialModel) -> list[TrialModel]:
    """The pencil's best start of this order, if it has one."""
    starts = [like.with_poles(poles) for poles in pencil.starts(order)]
    return [_cheapest(starts)] if starts else []


def _cheapest(models: list[TrialModel]) -> TrialModel:
    return min(models, key=lambda model: model.cost)
