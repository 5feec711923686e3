"""The weighted sum (2), taken directly. Nothing here carries a state from one sample to the next."""

from __future__ import annotations

import numpy as np

from convlab.core.methods.delays.split import Branch, split_delays
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Floats


def direct_outputs(system: System, x: Floats, dt: float, rule: Rule) -> Floats:
    """Every y_n, each summed over the samples that reach it."""

    def convolve(branch: Branch, x: Floats) -> Floats:
        # Until the response has ended, the sum covers the whole past. After that it keeps its length.
        count = len(x) if branch.steps is None else min(len(x), branch.steps + 1)
        weighted = WeightedSum(branch.system, dt, rule, count)
        y = weighted.outputs(x[:count]) if count > 1 else np.zeros(count)
        if count < len(x):
            y = np.concatenate([y, np.correlate(x[1:], weighted.factors(count - 1))])
        return y

    return split_delays(system, dt, rule).output(x, convolve)


@np.errstate(all="ignore")
def direct_factors(system: System, dt: float, rule: Rule, n: int) -> Floats:
    """The c_m with y_n = Σ c_m x_m."""
    split, c = split_delays(system, dt, rule), np.zeros(n + 1)
    for lag, response, steps in split.branches:
        if (newest := n - lag) > 0:
            span = min(newest, steps or newest)
            c[newest - span : newest + 1] += WeightedSum(response, dt, rule, span + 1).factors(span)
    for lag, factor, first in split.taps:
        if first <= n:
            c[n - lag] += factor
    return c


class WeightedSum:
    """How a rule weighs samples for the outputs y_0 … y_(count−1), with no delay and no feedthrough."""

    @np.errstate(all="ignore")
    def __init__(self, system: System, dt: float, rule: Rule, count: int) -> None:
        self._width = rule.chains
        # For each width of panel, [sample, k]: its factors when k of the widest panels follow it.
        self._panels = (_held if rule.is_hold else _sampled)(system, dt, rule, count)

    def factors(self, n: int) -> Floats:
        """The c_m with y_n = Σ c_m x_m."""
        panels, opening = divmod(n, self._width)
        c = np.zeros(n + 1)
        if opening:
            c[: opening + 1] = self._panels[opening][:, panels]
        for sample, by_age in enumerate(self._panels[self._width]):
            c[opening + sample :: self._width][:panels] += by_age[:panels][::-1]
        return c

    @np.errstate(all="ignore")
    def outputs(self, x: Floats) -> Floats:
        """Every y_n."""
        width, y = self._width, np.zeros(len(x))
        # Past the first few samples, a factor depends on the sample's age alone.
        if len(x) > width:
            by_age = self.factors(len(x) - 1)[: width - 1 : -1]
            y[width:] = np.convolve(x[width:], by_age)[: len(by_age)]
        for opening in range(min(width, len(x))):
            chain = y[opening::width]
            if opening:
                chain += x[: opening + 1] @ self._panels[opening][:, : len(chain)]
            for sample, first in enumerate(x[opening:width]):
                chain[1:] += first * self._panels[width][sample, : len(chain) - 1]
        return y


def _sampled(system: System, dt: float, rule: Rule, count: int) -> dict[int, Floats]:
    """The paper's b_m Δt w_(n−m)."""
    w = np.concatenate([system(np.arange(count) * dt), np.zeros(rule.chains)])
    ends = np.arange(0, count, rule.chains)
    return {
        width: dt * rule.weights(width)[:, None] * w[np.arange(width, -1, -1)[:, None] + ends]
        for width in range(1, rule.chains + 1)
    }


def _held(system: System, dt: float, rule: Rule, count: int) -> dict[int, Floats]:
    """Exact integrals of w against each sample's polynomial."""
    ends = np.arange(0, count, rule.chains, dtype=float) * dt
    panels = {width: np.zeros((width + 1, len(ends))) for width in range(1, rule.chains + 1)}
    for modes in modes_of(system):
        for width, factors in panels.items():
            for sample, share in enumerate(rule.shares(modes, np.array([dt]), width)):
                factors[sample] += modes.output(modes.advance(share, ends))
    return panels
