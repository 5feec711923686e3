"""The continuous curves behind the samples, in as much detail as a stretch of time needs."""

from functools import lru_cache

import numpy as np

from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.pieces import without_impulses
from convlab.core.support.arrays import Floats, read_only
from convlab.explorer.comparison import Comparison, comparable, exact_at, samples_within, telling_samples
from convlab.explorer.delays import terms_of
from convlab.explorer.inputs import JUST_BEFORE, fastest_swing, sampled, switching_times
from convlab.explorer.panels import interpolated
from convlab.explorer.scales import fastest_rate
from convlab.explorer.scenario import Setting
from convlab.signals import Signal

Window = tuple[float, float]
Points = tuple[Floats, Floats]

FEWEST_POINTS = 400
POINTS_A_RADIAN = 4
# The most points for a curve that is quick to evaluate, and for the exact output, which is not.
MOST_POINTS, MOST_EXACT_POINTS = 20_000, 2_000
# More steps than this are too narrow to see.
MOST_HELD_STEPS = 1_000
_POINTS_A_CURVED_STEP = 4


def drawing_times(window: Window, swing: float, most: int, onset_rate: float = 0.0) -> Floats:
    """Up to `most` times that resolve a swing of so many rad/s, and a fast start at t = 0."""
    low, high = window
    t = np.linspace(low, high, int(min(max(POINTS_A_RADIAN * swing * (high - low), FEWEST_POINTS), most)) + 1)
    if low == 0 and onset_rate * t[1] > 0.5:
        return np.union1d(t, np.geomspace(0.1 / onset_rate, 4 * t[1], 60))
    return t


def system_swing(system: System) -> float:
    return max((abs(term.frequency) for term in terms_of(system)), default=0.0)


@lru_cache(maxsize=1)
def impulse_response(system: System, window: Window) -> Points:
    """Upright where a delayed part begins."""
    t = drawing_times(window, system_swing(system), MOST_POINTS, fastest_rate(system))
    delays = np.array([delay for delay, _ in system.parts if window[0] < delay <= window[1]])
    if len(delays):
        t = np.union1d(t, np.concatenate([delays, JUST_BEFORE * delays]))
    return read_only(t), read_only(system(t))


@lru_cache(maxsize=1)
def true_input(signal: Signal, dt: float, steps: int, rule: str, window: Window) -> Points:
    """Through the samples, and upright at a jump. Without any impulses, which have no height."""
    t = drawing_times(window, fastest_swing(signal), MOST_POINTS)
    edges = switching_times(signal, window[1])
    edges = edges[edges > window[0]]
    t = _with_samples(
        np.concatenate([t, edges, JUST_BEFORE * edges]), sampled(signal, dt, steps, rule)[0], window
    )
    return read_only(t), read_only(without_impulses(signal)(t))


def held_input(setting: Setting, result: Comparison, window: Window) -> Points:
    """The staircase or polygon that a hold integrates."""
    part = result.within(*window)
    t, x = result.t[part], result.x[part]
    if not 1 < len(t) <= MOST_HELD_STEPS:
        return t, x
    rule = RULES[setting.rule]
    # A hold that spans several steps is curved between its samples.
    places, values = interpolated(rule, x, 1 if rule.chains == 1 else _POINTS_A_CURVED_STEP)
    return np.interp(places, np.arange(len(t)), t), values


def exact_output(setting: Setting, signal: Signal, result: Comparison, window: Window) -> Points:
    """Between the samples too, where they are too few to draw it."""
    swing = max(system_swing(setting.system), fastest_swing(signal))
    t = drawing_times(window, swing, MOST_EXACT_POINTS, fastest_rate(setting.system))
    part = result.within(*window)
    if part.stop - part.start >= len(t):
        return checked_output(setting, signal, result, window)[:2]
    t = _with_samples(t, result.t, window)
    return t, exact_at(setting, signal, t)


def checked_output(
    setting: Setting, signal: Signal, result: Comparison, window: Window
) -> tuple[Floats, Floats, Floats]:
    """(t, exact, recursive) at the samples where the error can peak."""
    part = result.within(*window)
    if part == slice(0, len(result.t)):
        return result.t[result.checked], result.exact, result.recursive[result.checked]
    chosen = part.start + telling_samples(result.x[part], result.recursive[part])
    chosen = chosen[comparable(setting.system, signal, result.t[chosen], setting.dt)]
    return result.t[chosen], exact_at(setting, signal, result.t[chosen]), result.recursive[chosen]


def _with_samples(t: Floats, sample_times: Floats, window: Window) -> Floats:
    samples = sample_times[samples_within(sample_times, *window)]
    return np.union1d(t, samples) if len(samples) <= MOST_POINTS else np.unique(t)


def error(setting: Setting, result: Comparison, window: Window) -> Points:
    assert setting.closed_form
    t, true, found = checked_output(setting, setting.closed_form, result, window)
    return t, np.abs(found - true)
