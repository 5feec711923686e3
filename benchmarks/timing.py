"""Timing and reporting shared by the benchmarks."""

import statistics
import time


def best_times(runs, seconds=1.0, rounds=10):
    """The shortest time of each function. They take turns, so that a busy spell slows them all."""
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, run in runs.items():
            deadline = time.perf_counter() + seconds / rounds
            while True:
                start = time.perf_counter()
                run()
                end = time.perf_counter()
                best[name] = min(best[name], end - start)
                if end > deadline:
                    break
    return best


def mean_times(runs, seconds=1.0, rounds=10):
    """The mean time of each function, waits included: what counts on a busy machine."""
    spent, calls = dict.fromkeys(runs, 0.0), dict.fromkeys(runs, 0)
    for _ in range(rounds):
        for name, run in runs.items():
            start = end = time.perf_counter()
            while end - start < seconds / rounds:
                run()
                calls[name] += 1
                end = time.perf_counter()
            spent[name] += end - start
    return {name: spent[name] / calls[name] for name in runs}


def median_times(runs, rounds):
    """The median time of each function. Each timed call follows an untimed one, which fills the caches."""
    times = {name: [] for name in runs}
    for _ in range(rounds):
        for name, run in runs.items():
            run()
            start = time.perf_counter()
            run()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(spent) for name, spent in times.items()}


def print_table(header, rows):
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
