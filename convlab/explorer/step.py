"""One output sample, y_n, worked out by the naive sum, by the recursion and as an area."""

import math
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from convlab.core.accuracy.coarse import quietly
from convlab.core.methods import delays
from convlab.core.methods.naive import sample_weights
from convlab.core.methods.recursive import recursive
from convlab.core.methods.rules import RULES, Rule
from convlab.core.model.system import System, has_delay, modes_of
from convlab.core.model.term import pole_and_weight
from convlab.core.pieces import without_impulses
from convlab.core.support.arrays import Floats, Indices
from convlab.explorer.comparison import Comparison
from convlab.explorer.curves import FEWEST_POINTS, Window
from convlab.explorer.delays import delay_of, end_of
from convlab.explorer.inputs import INTEGRATOR
from convlab.explorer.recursion import PrintedRecursion, RecursionLine, Variable, X
from convlab.explorer.residues import ROUNDING_SHARE
from convlab.explorer.scenario import Setting

# Beyond this many steps in view, a panel is under a pixel wide and only its samples are drawn.
MOST_DRAWN_STEPS = 600
POINTS_A_STEP = 8
# A panel's ends are evaluated this share of it further in, so that a jump there falls outside.
_INSET = 1e-6
# A time within this many steps of a sample is taken to be on it.
_ON_SAMPLE = 1e-9


@dataclass(frozen=True, eq=False)
class NaiveSum:
    """y_n = Σ weights·x, over the samples from number `first` on."""

    first: int
    weights: Floats
    x: Floats
    # For the paper's rules, the b_m in weight = b_m·Δt·w_(n−m).
    b: Floats | None

    @property
    def products(self) -> Floats:
        return self.weights * self.x


class WorkedLine(NamedTuple):
    line: RecursionLine
    # What each summand's variable holds, and what they add up to.
    values: list[float]
    total: float


@dataclass(frozen=True, eq=False)
class Integrand:
    tau: Floats
    # What the rule integrates, and x(τ)·w(t − τ) itself where x is known between its samples.
    ruled: Floats
    true: Floats | None
    # Which points begin or end a panel. None are marked when the panels are too narrow to see.
    edges: Indices
    sample_times: Floats
    sample_values: Floats


def samples_summed(system: System, dt: float, n: Indices) -> tuple[Indices, Indices]:
    """The first and the last sample under the flipped response of y_n. If none is, the last comes first."""
    beyond = int(n.max()) + 1
    newest = math.floor(min(delay_of(system) / dt, beyond) + _ON_SAMPLE)
    oldest = math.ceil(min(end_of(system) / dt, beyond) - _ON_SAMPLE)
    return np.maximum(n - oldest, 0), np.maximum(n - newest, -1)


def naive_sum(setting: Setting, dt: float, result: Comparison, n: int) -> NaiveSum:
    first, last = (int(ends[0]) for ends in samples_summed(setting.system, dt, np.array([n])))
    used = slice(first, last + 1)
    # A delay shifts the panels and cuts some short, so the weights no longer follow one pattern.
    has_pattern = not (RULES[setting.rule].is_hold or has_delay(setting.system))
    b = sample_weights(INTEGRATOR, 1.0, setting.rule, n)[used] if has_pattern else None
    return NaiveSum(first, sample_weights(setting.system, dt, setting.rule, n)[used], result.x[used], b)


@quietly()
def history_of(recursion: PrintedRecursion, variable: Variable, x: Floats) -> Floats:
    """A variable's value at every sample.

    P is the output of its own term, less the share of the newest sample. P̄ has a sine in place of the cosine.
    """
    if variable == X:
        return x
    (term, lag), dt, rule = recursion.terms[variable.term], recursion.dt, recursion.rule
    values, x = np.zeros(len(x)), x[: max(len(x) - lag, 0)]
    if len(x):
        weight = pole_and_weight(term)[1]
        phase = math.atan2(weight.imag, weight.real) - (math.pi / 2 if variable.letter == "Pbar" else 0)
        own = System(
            [
                replace(
                    term,
                    amplitude=abs(weight),
                    power=variable.power,
                    frequency=abs(term.frequency),
                    phase=phase,
                )
            ]
        )
        newest = _newest_weights(own, dt, RULES[rule], len(x)) * x
        past = recursive(own, x, dt, rule) - newest
        values[lag:] = np.where(np.abs(past) > ROUNDING_SHARE * np.abs(newest), past, 0.0)
    return values


def _newest_weights(system: System, dt: float, rule: Rule, count: int) -> Floats:
    """The weight of x_n in y_n for each n. It is constant once a whole panel fits."""
    (modes,) = modes_of(system)
    widths = range(1, rule.chains + 1)
    by_width = np.array([0.0, *(modes.output(rule.shares(modes, np.array([dt]), w)[-1])[0] for w in widths)])
    return by_width[np.minimum(np.arange(count), rule.chains)]


def worked_lines(recursion: PrintedRecursion, x: Floats, n: int) -> list[WorkedLine]:
    """The recursion's lines for sample n, run on the values that the earlier steps left."""
    history = cache(partial(history_of, recursion, x=x[: n + 1]))
    fresh = {X: float(x[n])}
    worked = []
    for line in recursion.stage_of(n).lines:
        values = [float(history(name)[n - lag]) if lag else fresh[name] for _, name, lag in line.summands]
        fresh[line.target] = sum(s.factor * value for s, value in zip(line.summands, values, strict=True))
        worked.append(WorkedLine(line, values, fresh[line.target]))
    return worked


def integrand(setting: Setting, dt: float, result: Comparison, n: int, window: Window) -> Integrand:
    """Of y_n, for n ≥ 1, over the panels that reach into the window."""
    system, rule, part = setting.system, RULES[setting.rule], result.within(*window)
    first, last = min(part.start, n - 1), max(min(part.stop - 1, n), 1)
    times, x = result.t[first : last + 1], result.x[first : last + 1]
    products = x * system((n - np.arange(first, last + 1, dtype=float)) * dt)
    if last - first > MOST_DRAWN_STEPS:
        return Integrand(times, products, None, np.arange(0), x[:0], x[:0])
    edges = _panel_edges(system, dt, rule, n, first, last)
    along = np.linspace(0, 1, rule.chains * max(POINTS_A_STEP, FEWEST_POINTS // (last - first)) + 1)
    places, inside = (
        (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
        for shares in (along, np.clip(along, _INSET, 1 - _INSET))
    )
    ruled = delays.integrand(system, result.x[: n + 1], dt, rule, inside * dt)
    true = None
    if signal := setting.signal:
        true = without_impulses(signal)(inside * dt) * system((n - inside) * dt)
    starts = np.arange(0, len(places), len(along))
    ends = np.union1d(starts, starts + len(along) - 1)
    return Integrand(result.t[0] + places * dt, ruled, true, ends, times, products)


def _panel_edges(system: System, dt: float, rule: Rule, n: int, first: int, last: int) -> Floats:
    """The places where y_n's panels meet, counted in samples, from `first` or before to `last` or after."""
    split = delays.split_delays(system, dt, rule)
    lags: list[float] = [0, n, *(end for panel in split.end_panels for end in (panel.near, panel.far))]
    for lag, _, steps in split.branches:
        lags += range(lag, min(lag + (steps or n), n) + 1, rule.chains)
    edges = np.unique(np.maximum(n - np.array(lags, dtype=float), 0))
    return edges[edges.searchsorted(first, "right") - 1 : edges.searchsorted(last) + 1]
