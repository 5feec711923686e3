"""Chooses terms that keep their accuracy in double precision.

Poles a distance δ apart have weights of order 1/δ that cancel. About their centre c,
e^(λt) = e^(ct)·Σ (λ − c)^k·t^k/k!, and the cancellation can be done once, in high precision.
"""

import math
import sys

import numpy as np

from convlab.core.model.precise import Precise, context
from convlab.core.support.arrays import Floats
from convlab.core.support.limits import MAX_POWER
from convlab.core.transfer.clusters import split_at_widest_gap
from convlab.core.transfer.doubles import out_of_range
from convlab.core.transfer.expansion import Component, onto_axes, order_of, precise_response, summands
from convlab.core.transfer.rational import EPSILON
from convlab.core.transfer.window import CheckTimes, has_window, rounding_error, window_for, worst_ratio

# Errors here are shares of the peak.
ACCEPTABLE_LOSS = 1e-9
LOSS_WORTH_MORE_POLES = 4e-9
SERIES_TARGET = 1e-12
SERIES_LENGTH = 2 * (MAX_POWER + 1)  # the powers past the limit measure what is left out
SERIES_RADIANS = 1e6  # how long a series must hold if its pole is undamped
NEGLIGIBLE = 1e-13

Peaks = tuple[Floats, Floats]  # times, and the whole response's peak at each


@np.errstate(all="ignore")
def needs_regrouping(components: list[Component]) -> bool:
    """Whether the components of different poles cancel so far that double precision shows it."""
    if len(components) < 2 or not has_window(components):
        return False
    window = window_for(components)
    shares = summands(components, window.t)
    error = EPSILON * abs(shares).sum(axis=0)
    return (
        bool(np.isfinite(error).all())
        and worst_ratio(error, window.peaks(shares.sum(axis=0))) > ACCEPTABLE_LOSS
    )


def regroup(components: list[Component]) -> list[Component]:
    """The same response, with a series for each cluster that needs one, and without negligible weights."""
    window = window_for(components)
    peaks = window.peaks(summands(components, window.t).sum(axis=0).real)
    if worst_ratio(rounding_error(components, window.t), peaks) > 1e-3:
        peaks = window.peaks(precise_response(components, window.t))
    if not sys.float_info.min <= peaks[-1] < math.inf:
        raise out_of_range("a response too large or too small")
    whole_peaks = (window.t, peaks)
    fastest = max(abs(component.pole) for component in components)
    return [
        _without_negligible(component, fastest, whole_peaks)
        for component in _best_form(components, whole_peaks)
    ]


def _reference_peaks(components: list[Component], window: CheckTimes, whole_peaks: Peaks) -> Floats:
    """The lower of the components' own peak and the whole response's.

    A slow component may be tiny in the impulse response and yet make up all of the step response.
    """
    own = window.peaks(abs(summands(components, window.t).sum(axis=0)))
    return np.minimum(own, np.interp(window.t, *whole_peaks, right=math.inf))


def _best_form(cluster: list[Component], whole_peaks: Peaks) -> list[Component]:
    if len(cluster) == 1:
        return cluster
    if all(component.pole.imag < 0 for component in cluster):
        mirrored = _best_form([component.conjugate() for component in cluster], whole_peaks)
        return [component.conjugate() for component in mirrored]
    groups = split_at_widest_gap(cluster, [component.pole for component in cluster])
    separate = [component for group in groups for component in _best_form(group, whole_peaks)]
    return _series_if_better(cluster, separate, whole_peaks)


def _series_if_better(
    cluster: list[Component], separate: list[Component], whole_peaks: Peaks
) -> list[Component]:
    """The cluster as one series about its centre, if that loses less than the separate components do."""
    order = order_of(cluster)
    centre = onto_axes(sum(component.pole * len(component.weights) for component in cluster) / order)
    radius = max(abs(component.pole - centre) for component in cluster)
    if radius >= (abs(centre.real) or 10 * abs(centre) / SERIES_RADIANS):
        return separate
    window = window_for(separate)
    loss = worst_ratio(rounding_error(separate, window.t), _reference_peaks(separate, window, whole_peaks))
    if loss <= ACCEPTABLE_LOSS:
        return separate
    series, series_loss = _series_about(centre, cluster, whole_peaks)
    worthwhile = len(series.weights) <= order or loss > LOSS_WORTH_MORE_POLES
    return [series] if worthwhile and series_loss < min(loss, 1) else separate


def _series_about(centre: Precise, cluster: list[Component], whole_peaks: Peaks) -> tuple[Component, float]:
    """The cluster as one pole with as few powers of t as will do, and the loss that leaves."""
    weights = [context().mpc(0)] * SERIES_LENGTH
    for pole, own_weights in cluster:
        offset, exponential = pole - centre, [context().one]
        for j in range(1, SERIES_LENGTH):
            exponential.append(exponential[-1] * offset / j)
        for k, c in enumerate(own_weights):
            for j in range(SERIES_LENGTH - k):
                weights[k + j] += c * exponential[j]
    whole = [Component(centre, weights)]
    window = window_for([Component(centre, [1])], radians=SERIES_RADIANS)
    peaks = _reference_peaks(whole, window, whole_peaks)
    tails = np.cumsum(abs(summands(whole, window.t))[::-1], axis=0)[::-1]
    losses = [worst_ratio(tail, peaks) for tail in tails[: MAX_POWER + 2]]
    order = order_of(cluster)
    # One plain repeated pole is worth a little accuracy: it keeps the order of the system.
    enough = (
        length
        for length, loss in enumerate(losses)
        if loss <= (ACCEPTABLE_LOSS if length == order else SERIES_TARGET)
    )
    length = next(enough, MAX_POWER + 1)
    series, loss = Component(centre, weights[:length]), losses[length]
    if loss > ACCEPTABLE_LOSS and centre.real < 0:
        series, error = _economised(Component(centre, weights))
        loss = worst_ratio(error + tails[-2], peaks)
    return series, loss + worst_ratio(rounding_error([series], window.t), peaks)


def _economised(series: Component) -> tuple[Component, float]:
    """Folds the powers past the limit into the lower ones; also returns a bound on the error.

    Each is removed by subtracting a multiple of e^(−σt)·L_n(2σt), with L_n the Laguerre polynomial.
    That function never exceeds 1, so this costs about 2^n times less than dropping the power.
    """
    weights, rate, error = list(series.weights), -2 * series.pole.real, 0
    powers = [(-rate) ** k / math.factorial(k) for k in range(len(weights))]
    for n in range(len(weights) - 1, MAX_POWER, -1):
        multiple = weights.pop() / powers[n]
        weights = [c - multiple * (math.comb(n, k) * powers[k]) for k, c in enumerate(weights)]
        error += abs(multiple)
    return Component(series.pole, weights), float(error)


def _without_negligible(component: Component, fastest: Precise, whole_peaks: Peaks) -> Component:
    """Zeroes the real and imaginary parts of weights that are negligible both early and late."""
    pole, weights = component
    if not fastest or (len(weights) == 1 and not pole.imag):
        return component
    t = window_for([component]).t if pole else whole_peaks[0]
    # An undamped pole's lower powers matter early, however far the higher ones outgrow them.
    window = CheckTimes(t, int(np.searchsorted(t[:-1], float(1 / (abs(pole) or fastest)))))
    peaks = _reference_peaks([component], window, whole_peaks)

    def kept(value: Precise, power: int) -> Precise:
        share = abs(summands([Component(pole, [0] * power + [value])], t)[-1])
        return value if worst_ratio(share, peaks) > NEGLIGIBLE else 0

    return Component(pole, [context().mpc(kept(c.real, k), kept(c.imag, k)) for k, c in enumerate(weights)])
