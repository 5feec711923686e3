"""`closed_loop` against `solve_ivp`, each with the cheapest setting that reaches a given accuracy."""

from functools import partial

import numpy as np
import scipy.signal
from scipy.integrate import solve_ivp
from threadpoolctl import threadpool_limits

import convlab as cl
from benchmarks.timing import best_times, print_table
from convlab.core.accuracy.coarse import quietly

DURATION = 10.0
# Errors are measured at these times, as a share of the peak. Every step that is tried lands on them.
TIMES = np.linspace(0, DURATION, 101)
ACCURACIES = [1e-2, 1e-3, 1e-4, 1e-6]
STEPS = sorted({100 * round(2 ** (k / 2)) for k in range(23)})
TOLERANCES = 10 ** -np.arange(1, 11, 0.5)
# (plant, controller, the actuator's limit), with each block as (numerator, denominator)
LOOPS = {
    "(4s+8)/(s²+s+1), limit 0.3": (([4, 8], [1, 1, 1]), ([1], [1]), 0.3),
    "1/s² with a lead, limit 1": (([1], [1, 0, 0]), ([4, 4], [0.1, 1]), 1.0),
}


def ours(plant, controller, limit):
    """The runs to try for each rule, cheapest first."""
    plant, controller = cl.System.from_tf(*plant), cl.System.from_tf(*controller)

    def run(rule, steps):
        r, dt = np.ones(steps + 1), DURATION / steps
        y = cl.closed_loop(plant, r, dt, rule, controller, lambda v: min(max(v, -limit), limit)).y
        return y[:: steps // (len(TIMES) - 1)]

    return {rule: [partial(run, rule, steps) for steps in STEPS] for rule in ("linear", "foh")}


def solver(plant, controller, limit):
    """The loop as state equations, joined beforehand so that a call takes as few products as it can."""
    (ap, bp, cp, _), (ac, bc, cc, dc) = scipy.signal.tf2ss(*plant), scipy.signal.tf2ss(*controller)
    a = np.block([[ap, np.zeros((len(ap), len(ac)))], [-bc @ cp, ac]])
    from_u, from_r = np.r_[bp[:, 0], np.zeros(len(ac))], np.r_[np.zeros(len(ap)), bc[:, 0]]
    to_v, direct = np.c_[-dc @ cp, cc][0], dc.item()

    def slopes(_, state):
        return a @ state + from_r + from_u * min(max(to_v @ state + direct, -limit), limit)

    def run(method, tolerance):
        options = {"t_eval": TIMES, "rtol": tolerance, "atol": tolerance / 100}
        return cp[0] @ solve_ivp(slopes, (0, DURATION), np.zeros(len(a)), method, **options).y[: len(ap)]

    return run


def cheapest(ladders, true, accuracy):
    """The name and time of the quickest method, each on its first rung that is accurate enough."""
    for ladder in ladders.values():
        while np.abs(ladder[0]() - true).max() > accuracy * np.abs(true).max():
            del ladder[0]
    times = best_times({name: ladder[0] for name, ladder in ladders.items()}, 0.2, 4)
    return min(times.items(), key=lambda item: item[1])


@quietly()  # The ladders begin with steps that are too coarse.
def main():
    rows = []
    with threadpool_limits(1):
        for name, loop in LOOPS.items():
            solve, rules = solver(*loop), ours(*loop)
            true = solve("DOP853", 1e-13)
            methods = {
                m: [partial(solve, m, each) for each in TOLERANCES] for m in ("RK45", "DOP853", "LSODA")
            }
            for accuracy in ACCURACIES:
                rule, spent = cheapest(rules, true, accuracy)
                default = cheapest({"RK45": methods["RK45"]}, true, accuracy)[1]
                method, least = cheapest(methods, true, accuracy)
                rows.append(
                    [
                        name,
                        f"{accuracy:.0e}",
                        f"{1e3 * spent:.1f}, {rule}, {rules[rule][0].args[1]:,} steps",
                        f"{1e3 * default:.1f} ({default / spent:.2g}×)",
                        f"{1e3 * least:.1f}, {method} ({least / spent:.2g}×)",
                    ]
                )
    print_table(["ms", "Error", "closed_loop", "solve_ivp, RK45", "solve_ivp, its quickest method"], rows)


if __name__ == "__main__":
    main()
