"""The same convolution timed three ways, on the machine that runs the kernel."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats

LENGTHS = [4**k for k in range(2, 10)]
LONGEST_NAIVE = 4**7
_DT = 1e-3


def oscillations(pairs: int, real_poles: int = 0) -> System:
    swinging = [Term(1, 0.5, 0, 1 + k) for k in range(pairs)]
    return System([*swinging, *(Term(1, 1 + k) for k in range(real_poles))])


def contenders(system: System, longest: int) -> dict[str, Callable[[Floats], Floats]]:
    """The sum and the FFT are handed their samples of w for free."""
    from scipy.signal import fftconvolve

    impulse = np.zeros(longest)
    impulse[1] = 1
    # The response to one inner sample is Δt·w with the newest weight already halved.
    kernel = recursive(system, np.append(impulse, 0), _DT)[1:]

    def summed(convolve: Callable[[Floats, Floats], Floats], x: Floats) -> Floats:
        y = convolve(np.concatenate([x[:1] / 2, x[1:]]), kernel[: len(x)])[: len(x)]
        y[0] = 0
        return y

    return {
        "recursive": lambda x: recursive(system, x, _DT),
        "naive": partial(summed, np.convolve),
        "FFT": partial(summed, fftconvolve),
    }


def race(pairs: int) -> dict[str, list[float]]:
    """The best of three times, in seconds, at each of LENGTHS that the method is given."""
    x = np.random.default_rng(0).normal(size=LENGTHS[-1])
    return {
        name: [
            min(_seconds(run, x[:n]) for _ in range(3))
            for n in LENGTHS
            if name != "naive" or n <= LONGEST_NAIVE
        ]
        for name, run in contenders(oscillations(pairs), len(x)).items()
    }


def _seconds(run: Callable[[Floats], Floats], x: Floats) -> float:
    start = time.perf_counter()
    run(x)
    return time.perf_counter() - start
