"""The accuracy table of docs/transfer-functions.md: `python -m tests.transfer.survey`."""

import time

import numpy as np
from scipy import signal

from convlab import System
from tests.transfer.oracle import error_of, tf_response, time_scales, with_loss


def pairs(*poles):
    return [root for pole in poles for root in (pole, pole.conjugate())]


GAPS = 10.0 ** -np.arange(1, 15)
COUNTS = range(2, 9)
FAMILIES = {
    "Real pole, multiplicity 2–8": [[-1] * m for m in COUNTS],
    "Complex pair, multiplicity 2–8": [
        pairs(pole) * m for m in COUNTS for pole in (-1 + 2j, -0.1 + 1j, -0.01 + 1j, -1 + 0.1j, 1j)
    ],
    "Two real poles, each of multiplicity 2–8": [
        [-1] * m + [-ratio] * m for m in COUNTS for ratio in (1.1, 1.5, 2, 10)
    ],
    "2–8 real poles, 1e-1 to 1e-14 apart": [-1 - gap * np.arange(n) for n in (2, 3, 5, 8) for gap in GAPS],
    "Two pairs, 1e-1 to 1e-14 apart": [pairs(-0.2 + 1j, -0.2 + (1 + gap) * 1j) for gap in GAPS],
    "Butterworth and Bessel, order 1–12": [
        design(n)[1] for design in (signal.buttap, signal.besselap) for n in range(1, 13)
    ],
}


def measure(poles):
    den = np.poly(poles).real
    start = time.process_time()
    system, loss = with_loss(System.from_tf, [1], den)
    seconds = time.process_time() - start
    return error_of(system, *tf_response([1], den, *time_scales(poles))), loss or 0, seconds


if __name__ == "__main__":
    print("| Poles | Cases | Worst error | Warned | Median time |\n|---|---|---|---|---|")
    for name, family in FAMILIES.items():
        results = [measure(np.multiply(poles, scale)) for poles in family for scale in (1e-6, 0.37, 1e9)]
        errors, losses, seconds = np.transpose(results)
        print(
            f"| {name} | {len(results)} | {errors.max():.0e} | {np.count_nonzero(losses)} "
            f"| {np.median(seconds) * 1e3:.0f} ms |"
        )
