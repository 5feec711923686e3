"""How often the truth lies within one and two of a fit's standard errors. They claim 68% and 95%."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter, lsim

from convlab import Fit, fit
from convlab.core.support.arrays import Floats

T = np.arange(200) / 20
SINCE = np.maximum(T - 1.23, 0)
SWITCHED = np.repeat(np.random.default_rng(0).choice([-1.0, 1.0], 25), 8)
PAIR = complex(-0.4, 4)


class Experiment(NamedTuple):
    clean: Floats
    options: dict[str, Any]
    # One of each pair, slowest first.
    poles: list[complex]
    gain: float
    delay: float = 0.0


EXPERIMENTS = {
    "impulse, a pair and a real pole": Experiment(
        np.exp(PAIR * T).real + np.exp(-T), {}, [PAIR, -1], 1 - (1 / PAIR).real
    ),
    "step, one lag and a delay": Experiment(
        5 + 3 * (1 - np.exp(-SINCE / 1.5)),
        {"input": "step", "offset": True, "delay": True},
        [-1 / 1.5],
        3,
        1.23,
    ),
    "step, two lags and a delay": Experiment(
        3 - 4 * np.exp(-SINCE / 2) + np.exp(-2 * SINCE), {"input": "step", "delay": True}, [-0.5, -2], 3, 1.23
    ),
    "switched input, a pair": Experiment(
        lsim(([16.16], [1, 0.8, 16.16]), SWITCHED, T, interp=False)[1], {"input": SWITCHED}, [PAIR], 1
    ),
}
NOISES: dict[str, Callable[[Floats], Floats]] = {
    "white": lambda white: white,
    "correlated": lambda white: lfilter([0.6], [1, -0.8], white),
}


def scores(result: Fit, truth: Experiment) -> list[float]:
    """Each reported figure's distance from the truth, in its own standard errors."""
    found = [(result.gain, truth.gain, result.gain_error)]
    if truth.delay:
        found.append((result.delay, truth.delay, result.delay_error))
    for mode, pole in zip(sorted(result.modes, key=lambda mode: -mode.pole.real), truth.poles, strict=True):
        found.append((mode.time_constant, -1 / pole.real, mode.time_constant_error))
        if pole.imag:
            found.append((mode.pole.imag, pole.imag, mode.pole_error.imag))
            found.append((mode.natural_frequency, abs(pole), mode.natural_frequency_error))
            found.append((mode.damping_ratio, -pole.real / abs(pole), mode.damping_ratio_error))
    return [abs(value - true) / error for value, true, error in found]


def simulate(truth: Experiment, noise: str, runs: int) -> tuple[list[float], int, int]:
    """All scores, how many fits chose another order and so have none, and how many warned of their errors."""
    all_scores, other_order, warned = [], 0, 0
    for seed in range(runs):
        white = np.random.default_rng(seed).normal(size=len(T))
        result = fit(T, truth.clean + 0.02 * truth.clean.std() * NOISES[noise](white), **truth.options)
        warned += any("too small" in warning for warning in result.warnings)
        if sorted(bool(mode.pole.imag) for mode in result.modes) == sorted(bool(p.imag) for p in truth.poles):
            all_scores += scores(result, truth)
        else:
            other_order += 1
    return all_scores, other_order, warned


def main(runs: int) -> None:
    print(f"Fits of {len(T)} samples with 2% noise, with the order chosen; other counts wrong orders")
    print(f"{'experiment':34}{'noise':12}{'fits':>5}{'within 1':>9}{'within 2':>9}{'other':>9}{'warned':>8}")
    for name, truth in EXPERIMENTS.items():
        for noise, count in (("white", runs), ("correlated", runs // 5)):
            found, other_order, warned = simulate(truth, noise, count)
            one, two = (np.mean(np.array(found) < width) for width in (1, 2))
            print(f"{name:34}{noise:12}{count:5}{one:9.0%}{two:9.0%}{other_order:9}{warned:8}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
