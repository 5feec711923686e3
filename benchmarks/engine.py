"""The engine on long signals, against SciPy and python-control, whose results are checked first."""

import tracemalloc
from functools import partial

import control
import numpy as np
import scipy.signal
from threadpoolctl import threadpool_limits

import convlab as cl
from benchmarks.peers import agreeing, impulse_weights, noise, own_filter, state_space
from benchmarks.timing import best_times, print_table
from convlab.core.accuracy.coarse import quietly
from convlab.core.methods.rules import RULES
from convlab.explorer.presets import PAPER_EXAMPLE

DT = 0.01
LENGTH = 2**20
# The slow peers take a fixed time for each sample, so a shorter run gives their rate.
SLOW_LENGTH = 2**14


def modes(count):
    return cl.System(cl.Term(1, 1 + k / count, 0, 280 * (k + 1) / count, 0.3) for k in range(count))


SYSTEMS = {
    "Paper's example": PAPER_EXAMPLE,
    "16 pairs": modes(16),
    "64 pairs": modes(64),
    "Pair of multiplicity 4": cl.System([cl.Term(1, 3, 3, 30, 0.3)]),
}


def simulate(x, interp):
    return scipy.signal.lsim(state_space(PAPER_EXAMPLE), x, np.arange(len(x)) * DT, interp=interp)[1]


def against_sosfilt(x):
    """Returns how many times as fast as sosfilt each rule is, for each system."""
    rows, ratios = [], {}
    for name, system in SYSTEMS.items():
        ratios[name], cells = {}, []
        for rule in RULES:
            runs = partial(cl.recursive, system, x, DT, rule), own_filter(system, x, DT, rule)
            ours, peer = (1e9 * t / len(x) for t in best_times(dict(enumerate(runs)), 0.4, 5).values())
            ratios[name][rule] = peer / ours
            cells.append(f"{ours:.1f} against {peer:.1f} ({peer / ours:.1f}×)")
        rows.append([name, *cells])
    print_table(["ns per sample, against sosfilt", *RULES], rows)
    return ratios


def against_the_rest(x):
    short, model = x[:SLOW_LENGTH], control.ss(*state_space(PAPER_EXAMPLE))
    ours = {rule: partial(cl.recursive, PAPER_EXAMPLE, x, DT, rule) for rule in RULES}
    held, linear = ours["foh"]()[:SLOW_LENGTH], ours["linear"]()
    # Cut where the response has decayed below rounding, as a user of the FFT would.
    weights = impulse_weights(PAPER_EXAMPLE, DT, "linear", 10_000)
    slow = {
        "lsim": agreeing(partial(simulate, short, True), held),
        "forced_response": agreeing(
            lambda: control.forced_response(model, np.arange(len(short)) * DT, short).outputs, held
        ),
        f"naive, {SLOW_LENGTH:,} samples": agreeing(
            partial(cl.naive, PAPER_EXAMPLE, short, DT), linear[:SLOW_LENGTH]
        ),
    }
    fast = {
        "oaconvolve": agreeing(lambda: scipy.signal.oaconvolve(x, weights)[: len(x)], linear),
        "array copy": x.copy,
    }
    times = best_times(ours | slow | fast, 0.5, 5)
    rate = {name: 1e9 * t / (SLOW_LENGTH if name in slow else len(x)) for name, t in times.items()}
    slowest = max(rate[rule] for rule in RULES)
    rows = [[name, f"{rate[name]:,.1f}", f"{rate[name] / slowest:,.1f}×"] for name in slow | fast]
    print_table(["Paper's example", "ns per sample", "Against our slowest rule"], rows)


def extra_megabytes(run):
    tracemalloc.start()
    kept = run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{(peak - np.asarray(kept).nbytes) / 1e6:.1f}"


def scaling():
    rows = []
    for length in (10**5, 10**6, 10**7):
        x = noise(length)
        t = np.cumsum(np.random.default_rng(1).uniform(0.5 * DT, 1.5 * DT, length))
        stream = cl.Convolver(PAPER_EXAMPLE, DT)
        runs = {
            "even": partial(cl.recursive, PAPER_EXAMPLE, x, DT),
            "stream": lambda x=x, stream=stream: max(
                stream.process(x[n : n + 4097])[-1] for n in range(0, len(x), 4097)
            ),
            "uneven": partial(cl.recursive, PAPER_EXAMPLE, x, t=t, rule="foh"),
        }
        times = best_times(runs, 0.5, 2)
        rows.append(
            [
                f"{length:,}",
                *(f"{1e9 * times[k] / length:.1f} ns, {extra_megabytes(runs[k])} MB" for k in runs),
            ]
        )
    print_table(["Samples", "Even steps", "Stream, chunks of 4,097", "Uneven steps, foh"], rows)


def rounding():
    t, step = np.arange(0, 10**7, 997) * 1e-6, cl.signals.step()
    true = cl.exact(PAPER_EXAMPLE, step, t)
    outputs = (cl.recursive(PAPER_EXAMPLE, np.ones(10**7), 1e-6, rule)[::997] for rule in RULES)
    errors = (f"{np.abs(y - true).max() / np.abs(true).max():.0e}" for y in outputs)
    print_table(["Error of the peak", *RULES], [["10⁷ steps of 1e-6 s", *errors]])


@quietly()  # The many pairs reach nearly to the Nyquist frequency, to keep the peer's sections accurate.
def main():
    x = noise(LENGTH)
    with threadpool_limits(1):
        ratios = against_sosfilt(x)
        against_the_rest(x)
        scaling()
        rounding()
    return ratios


if __name__ == "__main__":
    main()
