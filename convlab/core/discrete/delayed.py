"""The frequency response of the recursion for a system with delays. A lag of one step is a factor 1/z."""

from __future__ import annotations

import numpy as np

from convlab.core.discrete.recursion import DigitalFilter
from convlab.core.methods.delays.split import split_delays
from convlab.core.methods.rules import Rule
from convlab.core.model.system import System, modes_of
from convlab.core.support.arrays import Complexes, Floats


@np.errstate(all="ignore")
def delayed_response(system: System, dt: float, rule: Rule, omega: Floats) -> Complexes:
    """H(z) at z = e^(iωΔt), for a row of ω."""
    split, turn = split_delays(system, dt, rule), -1j * omega * dt
    total = np.zeros(len(omega), dtype=complex)
    for lag, response, steps in split.branches:
        if steps is None:
            total += np.exp(lag * turn) * DigitalFilter(response, dt, rule.name).response(omega)
        else:
            total += np.exp(lag * turn) * _window_response(response, steps, dt, rule, omega)
    for lag, factor, _ in split.taps:
        total += factor * np.exp(lag * turn)
    return total


def _window_response(system: System, steps: int, dt: float, rule: Rule, omega: Floats) -> Complexes:
    """The panels form a geometric series. Summing it by doubling divides by nothing, even at a pole."""
    width, turn = rule.chains, -1j * np.concatenate([omega, -omega]) * dt
    panels, total = steps // width, np.zeros(len(turn), dtype=complex)
    for modes in modes_of(system):
        shares = rule.shares(modes, np.array([dt]), width)
        doubled = (shares * np.exp(np.outer(np.arange(width, -1, -1), turn))[:, None, None]).sum(axis=0)
        summed = np.zeros_like(doubled)
        for bit in range(panels.bit_length()):
            span = float(width << bit)
            if panels >> bit & 1:
                summed = doubled + modes.advance(summed, np.array([span * dt])) * np.exp(span * turn)
            doubled = doubled + modes.advance(doubled, np.array([span * dt])) * np.exp(span * turn)
        total += np.einsum("pk,pkn->n", modes.weights, summed)
    # The conjugate poles' share is found at −ω.
    response: Complexes = (total[: len(omega)] + total[len(omega) :].conj()) / 2
    return response
