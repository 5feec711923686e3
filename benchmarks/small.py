"""Systems of three terms, where sosfilt is hardest to beat. Times are medians, not the best of many."""

from functools import partial

from threadpoolctl import threadpool_limits

import convlab as cl
from benchmarks.engine import DT
from benchmarks.peers import noise, own_filter
from benchmarks.timing import median_times, print_table
from convlab.core.methods.rules import RULES
from convlab.explorer.presets import PAPER_EXAMPLE

SYSTEMS = {
    "Paper's example": PAPER_EXAMPLE,
    "Three real poles": cl.System([cl.Term(1, 1), cl.Term(2, 3), cl.Term(-1, 7)]),
    "Three pairs": cl.System([cl.Term(1, 1, 0, 3), cl.Term(2, 3, 0, 5), cl.Term(-1, 7, 0, 11)]),
}
ROUNDS_FOR_LENGTH = {100_000: 201, 2**20: 41}


def cell(system, x, rule):
    runs = {"ours": partial(cl.recursive, system, x, DT, rule), "peer": own_filter(system, x, DT, rule)}
    ours, peer = (1e9 * t / len(x) for t in median_times(runs, ROUNDS_FOR_LENGTH[len(x)]).values())
    return f"{ours:.1f} against {peer:.1f} ({peer / ours:.1f}×)"


def main():
    with threadpool_limits(1):
        rows = [
            [f"{name}, {len(x):,}", *(cell(system, x, rule) for rule in RULES)]
            for x in map(noise, ROUNDS_FOR_LENGTH)
            for name, system in SYSTEMS.items()
        ]
    print_table(["Median ns per sample, against sosfilt", *RULES], rows)


if __name__ == "__main__":
    main()
