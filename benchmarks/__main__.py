"""`python -m benchmarks [NAME ...] [--plot FILE]` runs the named benchmarks, or all of them."""

import argparse
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from convlab import AccuracyWarning
from convlab.ui.chart import COLOURS

NAMES = [
    "engine",
    "everyday",
    "small",
    "loop",
    "delays",
    "explorer",
    "startup",
    "reading",
    "fitting",
    "classroom",
]


def plot(rates, latencies, path):
    figure = Figure((10, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    places = np.arange(len(rates))
    for k, (rule, colour) in enumerate(
        zip(["linear", "quadratic", "zoh", "foh"], COLOURS.values(), strict=False)
    ):
        ratios = [rate[rule] for rate in rates.values()]
        left.barh(places + 0.2 * (k - 1.5), ratios, 0.18, color=colour[0], label=rule)
    left.axvline(1, color="black", linewidth=0.8)
    left.set(
        yticks=places, yticklabels=list(rates), xlabel="times faster than sosfilt", title="Engine, one thread"
    )
    left.invert_yaxis()
    left.legend(frameon=False, loc="upper right", fontsize="small")
    right.boxplot(latencies.values(), orientation="horizontal", whis=(5, 95), showfliers=False)
    labels = [name.replace("`", "").replace(", ", ",\n") for name in latencies]
    right.set(
        yticklabels=labels,
        xlabel="ms from event to picture\n(5th to 95th percentile)",
        title="Explorer",
        xlim=(0, None),
    )
    right.invert_yaxis()
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--plot", type=Path, help="draw the engine's and the explorer's results")
    args = parser.parse_args()
    names, results = args.names or NAMES, {}
    if not set(names) <= set(NAMES) or (args.plot and not {"engine", "explorer"} <= set(names)):
        parser.error(f"choose among {', '.join(NAMES)}; --plot needs engine and explorer")
    # The quadratic rule is too coarse for white noise. The check still runs, and its time is counted.
    warnings.simplefilter("ignore", AccuracyWarning)
    for name in names:
        print(f"## {name}\n", flush=True)
        results[name] = import_module(f"benchmarks.{name}").main()
    if args.plot:
        plot(results["engine"], results["explorer"], args.plot)


if __name__ == "__main__":
    main()
