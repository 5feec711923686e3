"""The engine at everyday sizes, on the paper's example: again, for the first time, singly and under load."""

import itertools
import os
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

import numpy as np
import scipy.signal
from threadpoolctl import threadpool_limits

import convlab as cl
from benchmarks.engine import DT, SYSTEMS
from benchmarks.peers import noise, own_filter, sections
from benchmarks.timing import best_times, mean_times, print_table
from convlab.core.accuracy.coarse import quietly
from convlab.core.methods.rules import RULES
from convlab.explorer.presets import PAPER_EXAMPLE

LENGTHS = [100, 1_000, 10_000, 100_000]
# Each busy process stops by itself after this long, should the benchmark be killed.
LONGEST_LOAD = 120


def cell(ours, peer):
    spent, theirs = (1e6 * t for t in best_times({"ours": ours, "peer": peer}, 0.25).values())
    return f"{spent:,.0f} against {theirs:,.0f} ({theirs / spent:.1f}×)"


def met_before():
    def row(x):
        for rule in RULES:
            yield cell(
                partial(cl.recursive, PAPER_EXAMPLE, x, DT, rule), own_filter(PAPER_EXAMPLE, x, DT, rule)
            )

    rows = [[f"{length:,}", *row(noise(length))] for length in LENGTHS]
    print_table(["µs, against sosfilt on ready-made sections", *RULES], rows)


def first_call():
    """Each call has a new System and a step never met before, so that no table is carried over."""
    steps, zpk = (DT * (1 + 1e-12 * n) for n in itertools.count(1)), PAPER_EXAMPLE.to_zpk()

    def ours(x, rule):
        return cl.recursive(cl.System(PAPER_EXAMPLE.terms), x, next(steps), rule)

    def peer(x):
        *discrete, _ = scipy.signal.cont2discrete(zpk, DT, "foh")
        return scipy.signal.sosfilt(scipy.signal.zpk2sos(*discrete), x)

    rows = [
        [f"{len(x):,}", *(cell(partial(ours, x, rule), partial(peer, x)) for rule in RULES)]
        for x in map(noise, LENGTHS)
    ]
    print_table(["µs for a first call, against cont2discrete, zpk2sos and sosfilt", *RULES], rows)


def single_samples(count=200):
    def each_sample(step, sample):
        return lambda: [step(sample) for _ in range(count)]

    cells = []
    for rule in RULES:
        sos = sections(PAPER_EXAMPLE, DT, rule)
        peer = partial(scipy.signal.sosfilt, sos, zi=np.zeros((len(sos), 2)))
        runs = (
            each_sample(cl.Convolver(PAPER_EXAMPLE, DT, rule).step, 0.3),
            each_sample(peer, np.full(1, 0.3)),
        )
        ours, theirs = (1e6 * t / count for t in best_times(dict(enumerate(runs)), 0.25).values())
        cells.append(f"{ours:.2f} against {theirs:.1f} ({theirs / ours:.0f}×)")
    print_table(["µs, against sosfilt with its state", *RULES], [["Convolver.step", *cells]])


@contextmanager
def every_core_busy():
    spin = f"import time\nend = time.time() + {LONGEST_LOAD}\nwhile time.time() < end: pass"
    processes = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(os.cpu_count())]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


@quietly()
def under_load():
    jobs = [("Paper's example", length) for length in (*LENGTHS[1:], 2**20)] + [("64 pairs", 100_000)]
    pairs = []
    for name, length in jobs:
        system, x = SYSTEMS[name], noise(length)
        pairs.append(
            {"ours": partial(cl.recursive, system, x, DT), "peer": own_filter(system, x, DT, "linear")}
        )

    def ratios(threads):
        with threadpool_limits(threads):
            return [f"{t['peer'] / t['ours']:.1f}×" for t in (mean_times(pair, 0.8, 8) for pair in pairs)]

    idle = ratios(1)
    with every_core_busy():
        columns = idle, ratios(1), ratios(os.cpu_count())
    print_table(
        [
            "Mean speed against sosfilt",
            "Idle, one thread",
            "Busy, one thread",
            "Busy, a thread for each core",
        ],
        [[f"{name}, {length:,}", *cells] for (name, length), *cells in zip(jobs, *columns, strict=True)],
    )


def main():
    with threadpool_limits(1):
        met_before()
        first_call()
        single_samples()
    under_load()


if __name__ == "__main__":
    main()
