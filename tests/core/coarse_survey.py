"""`python -m tests.core.coarse_survey [COUNT]`: the warning about the step against the true error.

The true output comes from SciPy, for the polygon through the samples, and not from convlab's own foh rule.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import scipy.signal
from scipy.integrate import solve_ivp

import convlab as cl
from tests.support.systems import error_of_peak

# The tolerance is 5%. A verdict is wrong if the true error lies beyond half of that or twice that.
NEGLIGIBLE, SERIOUS = 0.025, 0.10
EL_CENTRO = Path(__file__).resolve().parents[3] / "shared" / "data" / "el_centro_1940.csv"


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


# Each system is (zeros, poles). The step is 1, so they are in radians per step.
def stiff(rng):
    poles = [-log_uniform(rng, 0.003, 100) for _ in range(rng.integers(1, 5))]
    return [-log_uniform(rng, 0.003, 100) for _ in range(rng.integers(len(poles) + 1))], poles


def oscillator(rng):
    natural, damping = log_uniform(rng, 0.01, 10), log_uniform(rng, 0.005, 0.3)
    return [], np.roots([1, 2 * damping * natural, natural**2])


def repeated(rng):
    return [], [-log_uniform(rng, 0.02, 30)] * rng.integers(2, 6)


def integrating(rng):
    return [-log_uniform(rng, 1e-3, 1)], [0] * rng.integers(1, 3) + [-log_uniform(rng, 0.03, 100)]


def filtered_derivative(rng):
    """The feedthrough and the term nearly cancel."""
    rate = log_uniform(rng, 0.01, 2)
    return [-rate * rng.choice([0, log_uniform(rng, 1e-3, 0.3)])], [-rate]


def nearly_cancelling(rng):
    """Two close poles, whose large terms are of opposite signs, under zeros at or near the origin."""
    rate = log_uniform(rng, 0.01, 2)
    return [-rate * log_uniform(rng, 1e-3, 1), 0][: rng.integers(3)], [-rate, -rate * rng.uniform(1.001, 1.2)]


def shaking(rng, n):
    """Noise with the band and envelope of an earthquake record."""
    band = scipy.signal.butter(2, [0.01, 0.25], "bandpass", output="sos")
    return scipy.signal.sosfilt(band, rng.normal(size=len(n))) * np.sin(np.pi * n / len(n)) ** 2


SYSTEMS = [stiff, oscillator, repeated, integrating, filtered_derivative, nearly_cancelling]
INPUTS = {
    "step": lambda rng, n: np.ones(len(n)),
    "late step": lambda rng, n: 1.0 * (n > rng.uniform(0, 0.5) * len(n)),
    "ramp": lambda rng, n: n,
    "sine on an offset": lambda rng, n: log_uniform(rng, 1, 1000) + np.sin(log_uniform(rng, 0.01, 0.5) * n),
    "shaking": shaking,
    "El Centro": lambda rng, n: cl.read_signal(EL_CENTRO).values,
}


def true_output(zeros, poles, x):
    """By the matrix exponential of a companion form, from rest."""
    return scipy.signal.lsim((np.poly(zeros), np.poly(poles).real), x, np.arange(len(x), dtype=float))[1]


def in_chunks(system, x, dt, rule):
    stream = cl.Convolver(system, dt, rule)
    return np.concatenate([stream.process(chunk) for chunk in np.array_split(x, 7)])


def singly(system, x, dt, rule):
    return np.array(list(map(cl.Convolver(system, dt, rule).step, x)))


def caught_from(function, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments)
    return result, [each.message for each in caught if each.category is cl.AccuracyWarning]


def verdict(messages, error):
    return Counter(
        cases=1,
        warnings=len(messages),
        false_alarms=int(bool(messages) and error < NEGLIGIBLE),
        misses=int(not messages and error > SERIOUS),
    )


def cases(kind, count):
    rng = np.random.default_rng(0)
    for k in range(count):
        zeros, poles = SYSTEMS[k % len(SYSTEMS)](rng)
        x = INPUTS[kind](rng, np.arange(round(log_uniform(rng, 40, 3000)), dtype=float))
        yield cl.System.from_zpk(zeros, poles, 1), x, true_output(zeros, poles, x)


def survey(kind, count):
    """For each way to convolve, the verdicts under both of the paper's rules."""
    tallies = {method: Counter() for method in (cl.recursive, in_chunks, singly)}
    for system, x, true in cases(kind, count):
        for method, tally in tallies.items():
            for rule in ("linear", "quadratic"):
                y, messages = caught_from(method, system, x, 1.0, rule)
                tally.update(verdict(messages, error_of_peak(y, true)))
    return {method.__name__: tally for method, tally in tallies.items()}


def pid_survey(count, saturating):
    """Stable PID loops around k/((s + a)(s + b)), at steps of 0.05 to 1 times the filter's time constant."""
    rng, tally = np.random.default_rng(1), Counter()
    while tally["cases"] < count:
        k, a, b = log_uniform(rng, 0.5, 5), rng.choice([0, rng.uniform(0.2, 1)]), rng.uniform(1.2, 5)
        p, i, d, tau = (log_uniform(rng, *span) for span in [(1, 20), (0.1, 5), (0.2, 5), (0.01, 0.1)])
        num, den = [p * tau + d, p + i * tau, i], [tau, 1, 0]
        if np.roots(np.polyadd(np.polymul(den, np.poly([-a, -b])), k * np.array(num))).real.max() >= 0:
            continue
        limit, dt = log_uniform(rng, 2, 30) if saturating else np.inf, tau * log_uniform(rng, 0.05, 1)
        plant, controller = cl.System.from_zpk([], [-a, -b], k), cl.System.from_tf(num, den)

        def actuator(v, limit=limit):
            return min(max(v, -limit), limit)

        def slopes(_, state, k=k, a=a, b=b, p=p, i=i, d=d, tau=tau):
            y, speed, integral, smoothed = state
            rise = (1 - y - smoothed) / tau
            u = actuator(p * (1 - y) + i * integral + d * rise)
            return speed, k * u - (a + b) * speed - a * b * y, 1 - y, rise

        r = np.ones(min(round(4 / dt), 3000))
        run, messages = caught_from(
            cl.closed_loop, plant, r, dt, "linear", controller, actuator if saturating else None
        )
        true = solve_ivp(slopes, (0, run.t[-1]), np.zeros(4), "LSODA", run.t, rtol=1e-6, atol=1e-9).y[0]
        tally.update(verdict(messages, error_of_peak(run.y, true)))
    return tally


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 120
    for kind in INPUTS:
        if kind != "El Centro" or EL_CENTRO.exists():
            for method, tally in survey(kind, count).items():
                print(f"{kind:18} {method:10}", dict(tally))
    for saturating in (False, True):
        print(f"PID loop{', saturating' * saturating:21}", dict(pid_survey(count, saturating)))
