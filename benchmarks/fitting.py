"""Time and peak memory of `fit` at 100,000 samples, beside SciPy's least_squares given a good start.

Then the time for a step and for a sampled input.
With --recovery: how often random systems are recovered.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

from convlab import System, Term, exact, fit, recursive, signals
from convlab.core.support.arrays import Floats

SAMPLES = 100_000
NOISE = 0.02


def response(modes: Floats, t: Floats) -> Floats:
    """The sum over rows of (amplitude, decay, frequency, phase)."""
    return sum(b * np.exp(-c * t) * np.cos(e * t + f) for b, c, e, f in modes)


def peer_fit(t: Floats, w: Floats, start: Floats) -> Floats:
    def jacobian(flat: Floats) -> Floats:
        columns = []
        for b, c, e, f in flat.reshape(-1, 4):
            wave = np.exp((1j * e - c) * t + 1j * f)
            columns += [wave.real, -b * t * wave.real, -b * t * wave.imag, -b * wave.imag]
        return np.array(columns).T

    return w + least_squares(lambda flat: response(flat.reshape(-1, 4), t) - w, start.ravel(), jacobian).fun


def measure(run: Callable[[], Floats]) -> tuple[float, float, Floats]:
    """Best processor time of three runs, peak megabytes allocated, and the fitted values."""
    seconds = []
    for _ in range(3):
        began = time.process_time()
        run()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    fitted = run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6, fitted


def compare(pairs: int) -> None:
    rng = np.random.default_rng(pairs)
    modes = rng.uniform([0.5, 0.1, 5, -3], [2, 1, 2_000, 3], (pairs, 4))
    t = np.linspace(0, 10, SAMPLES)
    w = response(modes, t) + NOISE * rng.normal(size=SAMPLES)
    runs = {
        "least_squares, good start": lambda: peer_fit(t, w, modes + 0.05),
        "fit, order given": lambda: fit(t, w, 2 * pairs)(t),
        "fit, order chosen": lambda: fit(t, w)(t),
    }
    rows = {name: measure(run) for name, run in runs.items()}
    peer_seconds, peer_peak, _ = rows["least_squares, good start"]
    for name, (seconds, peak, fitted) in rows.items():
        print(
            f"{2 * pairs:5}  {name:26}{seconds:7.2f} s {seconds / peer_seconds:6.1f}×"
            f"{peak:8.0f} MB {peak / peer_peak:5.2f}×{np.linalg.norm(fitted - w) / np.linalg.norm(w):11.6f}"
        )


def driven() -> None:
    """Five poles, with the order chosen."""
    rng, t = np.random.default_rng(0), np.arange(SAMPLES) / 1_000
    system = System([Term(2, 0.5), Term(30, 1, 0, 40, 1), Term(300, 8, 0, 700, -1)])
    x, noise = rng.normal(size=(2, SAMPLES))
    uneven = t + rng.uniform(0, 5e-4, SAMPLES)
    y = recursive(system, x, t[1], "foh")
    records = {
        "step, with a delay": (t, exact(system, signals.step(), np.maximum(t - 20.0004, 0)), "step", True),
        "samples": (t, y, x, False),
        "samples, with a delay": (t, np.r_[np.zeros(137), y[:-137]], x, True),
        "samples at uneven times": (uneven, recursive(system, x, t=uneven, rule="foh"), x, False),
    }
    for name, (times, clean, input, delay) in records.items():
        began = time.process_time()
        result = fit(times, clean + NOISE * clean.std() * noise, input=input, delay=delay)
        seconds, poles = time.process_time() - began, len(result.system.poles)
        print(f"{poles:5}  {name:26}{seconds:7.2f} s{result.unexplained:43.6f}")


def main() -> None:
    print(f"Fitting {SAMPLES:,} noisy samples")
    print(f"{'poles':5}  {'method':26}{'time':>17}{'peak memory':>18}{'residual':>11}")
    # `fit` holds BLAS to one thread, and a second would add its idle spinning to the peer's time.
    with threadpool_limits(1):
        for pairs in (3, 10):
            compare(pairs)
    driven()


def recovered(seed: int, uneven: bool, noise: float) -> tuple[bool, bool]:
    """Whether the fit matches a random system's response, and whether it has that system's order."""
    rng = np.random.default_rng(seed)
    count = 1 + seed % 15
    modes = rng.uniform([0.3, -1.3, 0.5, -1], [3, 0.4, 30, 1], (count, 4))
    modes[:, 0] *= rng.choice([-1, 1], count)
    modes[:, 1] = 10 ** modes[:, 1]
    modes[:, 2] *= rng.random(count) > 0.25
    t = np.sort(rng.uniform(0, 20, 1_000)) if uneven else np.linspace(0, 20, 1_000)
    w = response(modes, t)
    result = fit(t, w + noise * np.sqrt(np.mean(w**2)) * rng.normal(size=len(t)))
    error = np.linalg.norm(result(t) - w) / np.linalg.norm(w)
    return error < max(noise / 2, 1e-9), len(result.system.poles) == count + np.count_nonzero(modes[:, 2])


def recovery() -> None:
    for uneven, noise, systems in [(False, 0, 600), (False, 1e-3, 60), (False, 0.1, 60), (True, 0, 60)]:
        matched, same_order = np.sum([recovered(seed, uneven, noise) for seed in range(systems)], axis=0)
        print(
            f"{'random' if uneven else 'even'} times, noise {noise:g}: of {systems} systems, "
            f"{matched} responses matched and {same_order} orders found"
        )


if __name__ == "__main__":
    if "--recovery" in sys.argv:
        recovery()
    else:
        main()
