"""A box of any length against `oaconvolve`, and what the check of the step costs."""

from functools import partial

import numpy as np
from scipy.signal import oaconvolve
from threadpoolctl import threadpool_limits

import convlab as cl
from benchmarks.timing import best_times, print_table
from convlab.core.accuracy.coarse import quietly

SAMPLES, DT = 2_000_000, 0.001
RESOLVED = cl.System([cl.Term(1, 0.3, 0, 3, 0.4), cl.Term(0.5, 0.8, 0, 7, -1), cl.Term(0.7, 1.5)])
LAG = cl.System.from_text("1/(s+1)")


def boxes():
    x, rows = np.random.default_rng(0).normal(size=SAMPLES), []
    for length in (10, 100, 1_000, 10_000, 100_000):
        box = cl.System.from_impulse_response(cl.signals.pulse(length * DT))
        weights = np.convolve(np.full(length, DT), [0.5, 0.5])
        runs = {"ours": partial(cl.recursive, box, x, DT), "peer": partial(oaconvolve, x, weights)}
        assert np.allclose(runs["ours"]()[length + 1 :], runs["peer"]()[length + 1 : SAMPLES])
        ours, peer = (1e9 * spent / SAMPLES for spent in best_times(runs, 0.5, 5).values())
        rows.append([f"{length:,}", f"{ours:.1f}", f"{peer:.1f} ({peer / ours:.2g}×)"])
    print_table(["Samples in the box", "recursive, ns a sample", "oaconvolve"], rows)


def in_chunks(system, x):
    stream = cl.Convolver(system, DT)
    for chunk in x.reshape(-1, 10_000):
        stream.process(chunk)


def singly(system, x):
    step = cl.Convolver(system, DT).step
    for sample in x:
        step(sample)


def checks():
    x, r, rows = np.cos(3 * DT * np.arange(1_000_000)), np.ones(10_000), []
    noise = np.random.default_rng(0).normal(size=len(x))
    for name, run in {
        "recursive, five poles, 1,000,000 samples": partial(cl.recursive, RESOLVED, x, DT),
        "On noise": partial(cl.recursive, RESOLVED, noise, DT),
        "With one pole": partial(cl.recursive, LAG, x, DT),
        "On 1,000 samples": partial(cl.recursive, RESOLVED, x[:1000], DT),
        "Under the quadratic rule": partial(cl.recursive, RESOLVED, x, DT, "quadratic"),
        "Under the quadratic rule on noise, which warns": partial(
            cl.recursive, RESOLVED, noise, DT, "quadratic"
        ),
        "Convolver.process, five poles": partial(in_chunks, RESOLVED, x),
        "Convolver.step, five poles": partial(singly, RESOLVED, x[:20_000].tolist()),
        "closed_loop, 10,000 steps": partial(cl.closed_loop, LAG, r, DT),
        "The same with an actuator": partial(cl.closed_loop, LAG, r, DT, actuator=lambda v: min(v, 0.8)),
    }.items():

        def unchecked(run=run):
            with quietly():
                return best_times({"": run}, 0.1, 1)[""]

        pairs = [(best_times({"": run}, 0.1, 1)[""], unchecked()) for _ in range(10)]
        checked, bare = np.min(pairs, axis=0)
        rows.append([name, f"{1e3 * bare:.3g}", f"{checked / bare - 1:+.0%}"])
    print_table(["", "ms without the check", "With it"], rows)


def main():
    with threadpool_limits(1):
        boxes()
        checks()


if __name__ == "__main__":
    main()
