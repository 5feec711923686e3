"""What the letters of each derivation mean, written without looking at its lines."""

from functools import cache
from itertools import product

import sympy as sp
from sympy import Rational, binomial, cos, exp, sin

from tests.course.algebra import SERIES_TERMS, integral, is_zero, series
from tests.support.systems import weights

B, C, E, F, K, dt, s, t, z = sp.symbols("B C E F K dt s t z", real=True)
RECURSIONS = ["real-pole", *map("-".join, product(["case1", "case2", "general"], ["linear", "quadratic"]))]


def x(m):
    return sp.Symbol(f"x_{m}")


def any_parabola(name):
    return lambda time: sum(sp.Symbol(f"{name}{k}") * time**k for k in range(3))


@cache
def b(count, rule):
    return [Rational(round(6 * weight), 6) for weight in weights(int(count), rule)]


def recursion_letters(name, sample, power):
    """w from (3b), P from (4e), y from (2), and the constants as the paper's corrected text has them."""
    rule = "quadratic" if name.endswith("quadratic") else "linear"
    decay = 0 if name.startswith("case2") else C
    frequency, phase = (E, F) if name.startswith(("case1", "general")) else (0, 0)
    h, older = (2 * dt, Rational(2, 3)) if rule == "quadratic" else (dt, 1)

    def letters_of(wave, bar):
        def w(k, p=0):
            return B * (k * dt) ** p * exp(-decay * k * dt) * wave(frequency * k * dt + phase)

        return {
            f"w{bar}": w,
            f"P{bar}": lambda k, p=0: dt * sum(b(k, rule)[m] * x(m) * w(k - m, p) for m in range(k)),
            f"W{bar}": lambda p=0: older * dt * w(h / dt, p),
            f"Y{bar}": lambda p=0: Rational(4, 3) * dt * w(1, p),
        }

    def table(wave):
        return lambda d=0, p=0: binomial(d, p) * h ** (d - p) * exp(-decay * h) * wave(frequency * h)

    letters = letters_of(cos, "") | letters_of(sin, "_bar")
    w = letters["w"]
    return letters | {
        "b": lambda m: b(sample, rule)[m],
        "y": lambda k: dt * sum(b(k, rule)[m] * x(m) * w(k - m, power) for m in range(k + 1)),
        "U": table(cos),
        "V": table(sin),
        "Q": dt * w(0, power) / (3 if rule == "quadratic" else 2),
        **{"R": exp(-decay * dt), "S": cos(frequency * dt), "T": sin(frequency * dt)},
        **{"R2": exp(-2 * decay * dt), "S2": cos(2 * frequency * dt), "T2": sin(2 * frequency * dt)},
    }


def weighted_sum_letters(sample):
    w, x_of, w_of = sp.Function("response"), any_parabola("x"), any_parabola("w")
    terms = [dt * b(sample, "linear")[m] * x(m) * w(sample - m) for m in range(sample + 1)]
    return {
        "x_of": x_of,
        "w_of": w_of,
        "f_of": lambda tau: x_of(tau) * w_of(sample * dt - tau),
        "y_of": lambda time: integral(x_of(t) * w_of(time - t), t, 0, time),
        "w": w,
        "f": lambda m: x(m) * w(sample - m),
        "b": lambda m: b(sample, "linear")[m],
        "y": lambda _: sum(terms),
        "P": lambda _: sum(terms[:-1]),
        "Q": dt * w(0) / 2,
    }


def simpson_letters():
    parabola = sp.interpolate([(m, x(m)) for m in range(3)], t)
    return {
        "f": x,
        "q_of": lambda u: parabola.subs(t, u),
        "A": dt * integral(parabola, t, 0, 2),
        "y": lambda k: dt * sum(b(k, "quadratic")[m] * x(m) for m in range(k + 1)),
    }


def partial_fraction_letters():
    H = (s + 3) / ((s + 1) ** 2 * (s + 2))
    fractions = sp.apart(H, s)
    return {
        "H_of": lambda _: H,
        "K1": fractions.coeff((s + 1) ** -2),
        "K2": fractions.coeff(1 / (s + 1)),
        "K3": fractions.coeff(1 / (s + 2)),
        "w_of": lambda time: sum(sp.residue(H * exp(s * time), s, pole) for pole in (-1, -2)),
    }


def hold_letters():
    def response(signal, start, stop, time):
        return integral(signal * B * exp(-C * (time - t)), t, start, stop)

    def held(slope):
        """The convolution integral of the staircase or the polygon, step by step."""
        return lambda k: sum(
            response(x(m) + slope * (t / dt - m) * (x(m + 1) - x(m)), m * dt, (m + 1) * dt, k * dt)
            for m in range(k)
        )

    x_of = any_parabola("x")
    return {
        "x_of": x_of,
        "y_of": lambda time: response(x_of(t), 0, time, time),
        "w_of": lambda time: B * exp(-C * time),
        "y_zoh": held(0),
        "y_foh": held(1),
        "R": exp(-C * dt),
    }


def prony_letters():
    B1, B2, C1, C2 = sp.symbols("B1 B2 C1 C2", real=True)
    z1, z2 = exp(-C1 * dt), exp(-C2 * dt)
    return {"w": lambda k: B1 * z1**k + B2 * z2**k, "z1": z1, "z2": z2, "a1": z1 + z2, "a2": -z1 * z2}


def filter_letters(rule, silent):
    """The sum (2) on any two samples after `silent` zeros, and the z-transforms of its parts."""
    letters, R = recursion_letters(f"real-{rule}", 0, 0), exp(-C * dt)

    def sample(m):
        return x(m) if silent <= m < silent + 2 else sp.S.Zero

    def summed(k, newest):
        return sp.Add(*(dt * b(k, rule)[m] * sample(m) * letters["w"](k - m) for m in range(k + newest)))

    def transform(sequence):
        return series([sequence(k) / z**k for k in range(SERIES_TERMS)], 0, (R / z) ** 2)

    X, P, Y = transform(sample), transform(lambda k: summed(k, 0)), transform(lambda k: summed(k, 1))
    H_d = sp.factor(sp.cancel((Y / X).subs(R, t))).subs(t, R)
    return letters | {
        "x": sample,
        "P": lambda k: summed(k, 0),
        "series": (0, (R / z) ** 2),
        **{f"{name}_of": sp.Lambda(z, value) for name, value in {"X": X, "P": P, "Y": Y, "H_d": H_d}.items()},
    }


def mirror_letters():
    return filter_letters("quadratic", 2) | {"L_of": shared_letters("z-transform")["H_d_of"]}


def loop_letters():
    """Any plant at all: its past is some number, and the two blocks' equations are solved together."""
    u, y, r, P, Q = sp.symbols("u y r P Q", real=True)
    solved = sp.solve([u - K * (r - y), y - P - Q * u], [u, y])
    return {"u": lambda _: solved[u], "y": lambda _: solved[y], "r": lambda _: r, "P": lambda _: P}


@cache
def integrator_loop(delay, count=5):
    """Inputs and outputs, with each output solved from the sum (2) for w = 1."""
    r, inputs, outputs = sp.Symbol("r", real=True), [], []
    for k in range(count):
        newest = K * (r - ([0, *outputs, t][k + 1 - delay]))
        (y,) = sp.solve(t - dt * sum(b(k, "linear")[m] * u for m, u in enumerate([*inputs, newest])), t)
        inputs.append(sp.cancel(newest.subs(t, y)))
        outputs.append(y)
    return inputs, outputs, [r - y for y in outputs]


def delay_letters():
    (u, y, e), (u_late, _, e_late) = integrator_loop(0), integrator_loop(1)
    # The poles of the delayed loop are those that its own errors show, by Prony's method.
    p, q = sp.symbols("p q")
    found = sp.solve([e_late[k + 2] - p * e_late[k + 1] - q * e_late[k] for k in (0, 1)], [p, q])
    z1, z2 = sp.solve(z**2 - found[p] * z - found[q], z)
    sequences = {"u": u, "y": y, "e": e, "u_late": u_late, "e_late": e_late}
    return {name: values.__getitem__ for name, values in sequences.items()} | {
        "a": K * dt / 2,
        "z1": z1,
        "z2": z2,
    }


def oscillator_letters():
    """Starts from the pole, so that no square root of 1 − ζ² is needed, and finds w by its residue."""
    pole, R = -C + sp.I * E, exp(-C * dt)
    omega = sp.sqrt(C**2 + E**2)
    H = 1 / sp.expand((s - pole) * (s - sp.conjugate(pole)))
    w = 2 * sp.re(sp.expand_complex(exp(pole * t) / (pole - sp.conjugate(pole))))
    # The samples are the imaginary parts of a geometric sequence with this ratio.
    ratio = R * (cos(E * dt) + sp.I * sin(E * dt))
    return {
        "H_of": sp.Lambda(s, H),
        "w_of": sp.Lambda(t, w),
        "w": lambda k: w.subs(t, k * dt),
        "y_of": lambda _: H.subs(s, 0),
        "y": lambda _: dt / E * sp.im(sp.expand_complex(1 / (1 - ratio))),
        "series": (2 * R * cos(E * dt), -(R**2)),
        **{"omega": omega, "zeta": C / omega, "B": 1 / E, "F": -sp.pi / 2, "R": R},
    }


def alias_letters():
    omega = sp.Symbol("omega", real=True)
    return {"x": lambda k: cos(omega * k * dt), "omega_s": 2 * sp.pi / dt, "omega_N": 2 * sp.pi / (2 * dt)}


def tustin_letters():
    """The true output for any parabola, and the trapezoid's on any two samples after a zero."""

    def sample(m):
        return x(m) if m in (1, 2) else sp.S.Zero

    outputs = [sp.S.Zero]
    for k in range(1, SERIES_TERMS):
        slopes = B * sample(k - 1) - C * outputs[-1], B * sample(k) - C * t
        outputs += map(sp.factor, sp.solve(t - outputs[-1] - dt * sum(slopes) / 2, t))
    ratio = sp.cancel(outputs[-1] / outputs[-2])
    X = sum(sample(k) / z**k for k in range(3))
    Y = sp.factor(series([y / z**k for k, y in enumerate(outputs)], ratio / z, 0))
    H_d, true, time = sp.factor(Y / X), hold_letters(), sp.Symbol("time", real=True)
    return {
        "x_of": true["x_of"],
        "y_of": sp.Lambda(time, true["y_of"](time)),
        "x": sample,
        "y": outputs.__getitem__,
        "H_of": lambda at: B / (at + C),
        "s": sp.cancel(B / H_d - C),
        **{f"{name}_of": sp.Lambda(z, value) for name, value in {"X": X, "Y": Y, "H_d": H_d}.items()},
    }


def warping_letters():
    """Tustin's s at a point of the unit circle, whose half angle θ lies within a quarter turn of zero."""
    theta = sp.Symbol("theta", real=True)
    point = cos(2 * theta) + sp.I * sin(2 * theta)
    mapped = shared_letters("tustin")["s"].subs(z, point)
    return {
        **{"i": sp.I, "z": point, "s": mapped, "omega": 2 * theta / dt, "Omega": mapped / sp.I},
        "exp": lambda power: cos(power / sp.I) + sp.I * sin(power / sp.I),
        "tan": lambda angle: sin(angle) / cos(angle),
        "atan": lambda slope: theta if is_zero(slope * cos(theta) - sin(theta)) else sp.atan(slope),
    }


def derivative_letters():
    """The settled outputs come from the rules' own derivations, for this term and a constant input."""
    G = (3 * s + 10) / (s / 100 + 1)
    term, feedthrough = {B: sp.residue(G, s, -100), C: 100}, sp.limit(G, s, sp.oo)
    R = exp(-100 * dt)
    first_held = hold_letters()["y_foh"](1).subs(term | {x(0): 1, x(1): 1})
    return {
        "G_of": sp.Lambda(s, G),
        "w_of": lambda time: term[B] * exp(-100 * time),
        "u_lin": feedthrough + shared_letters("z-transform")["H_d_of"](1).subs(term),
        "u_foh": feedthrough + first_held / (1 - R),
        "R": R,
        "series": (R, 0),
    }


def window_letters(length, decay, amplitude):
    """The convolution integral of a staircase with a response that ends after `length` steps."""
    step, T = sp.Function("step"), length * dt

    def sample(m):
        return x(m) if m >= 0 else sp.S.Zero

    def held(k, steps):
        response = amplitude * exp(-decay * (k * dt - t))
        return sum(sample(m) * integral(response, t, m * dt, (m + 1) * dt) for m in range(k - steps, k))

    return {
        **{"x": sample, "y": lambda k: held(k, length), "v": lambda k: held(k, k), "u_of": step},
        **{"M": sp.S(length), "T": T, "R": exp(-decay * dt), "a": exp(-decay * T)},
        "G": held(1, 1) / x(0),
        "g_of": lambda time: amplitude * exp(-decay * time) * step(time),
        "w_of": lambda time: amplitude * exp(-decay * time) * (step(time) - step(time - T)),
    }


def dead_time_letters():
    """The loop has a pole where s + K·e^(−sL) = 0. Put the slowest such pole on the imaginary axis."""
    L, r = sp.symbols("L r", real=True)
    real, imaginary = (sp.I * t / L + K * exp(-sp.I * t)).as_real_imag()
    angle = min(root for root in sp.solve(real / K, t) if root > 0)
    (gain,) = sp.solve(imaginary.subs(t, angle), K)
    error = sp.Lambda(t, cos(angle * t / L))
    return {"omega": angle / L, "K": gain, "e_of": error, "y_of": lambda time: r - error(time)}


OTHER_LETTERS = {
    "simpson-weights": simpson_letters,
    "partial-fractions": partial_fraction_letters,
    "hold": hold_letters,
    "prony": prony_letters,
    "z-transform": lambda: filter_letters("linear", 1),
    "mirror-poles": mirror_letters,
    "algebraic-loop": loop_letters,
    "delayed-loop": delay_letters,
    "oscillator": oscillator_letters,
    "aliases": alias_letters,
    "tustin": tustin_letters,
    "warping": warping_letters,
    "filtered-derivative": derivative_letters,
    "moving-average": lambda: window_letters(2, 0, 1 / (2 * dt)),
    "cut-off-response": lambda: window_letters(2, C, B),
    "dead-time": dead_time_letters,
}


@cache
def shared_letters(name):
    return OTHER_LETTERS[name]()


@cache
def definitions(name, sample, power):
    """The letters for output `sample`, and for row `power` of a term whose highest power that is."""
    if name in RECURSIONS:
        letters = recursion_letters(name, sample, power)
    else:
        letters = weighted_sum_letters(sample) if name == "weighted-sum" else shared_letters(name)
    numbers = {"n": sample, "D": power, "d": power, "oo": sp.oo, "pi": sp.pi}
    return {letter: sp.S(value) for letter, value in numbers.items()} | {"x": x} | letters
