"""Every line is proved from the definitions of its letters, so each equals the line before it.

Sums are written out for a range of n and D. Samples, poles, amplitudes and Δt stay symbolic.
"""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
import sympy as sp
from sympy import Rational, binomial, cos, exp, sin

import convlab as cl
from convlab import paper
from convlab.course.derivations import NAMES, walkthrough
from convlab.course.derivations.formulas import read_equation
from tests.support.systems import weights

B, C, D, E, F, dt, n, s, t = sp.symbols("B C D E F dt n s t", real=True)
RECURSIONS = ["real-pole", *map("-".join, product(["case1", "case2", "general"], ["linear", "quadratic"]))]


def x(m):
    return sp.Symbol(f"x_{m}")


def any_parabola(name):
    return lambda time: sum(sp.Symbol(f"{name}{k}") * time**k for k in range(3))


@cache
def b(count, rule):
    return [Rational(round(6 * weight), 6) for weight in weights(int(count), rule)]


def recursion_letters(name, sample, power):
    """w from (3b), P from (4e), y from (2), and the constants as the reasons define them."""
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
        "b": lambda m: b(sample, rule)[m] / older,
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


def simpson_letters(_):
    parabola = sp.interpolate([(m, x(m)) for m in range(3)], t)
    return {
        "f": x,
        "q_of": lambda u: parabola.subs(t, u),
        "A": dt * integral(parabola, t, 0, 2),
        "y": lambda k: dt * sum(b(k, "quadratic")[m] * x(m) for m in range(k + 1)),
    }


def partial_fraction_letters(_):
    H = (s + 3) / ((s + 1) ** 2 * (s + 2))
    fractions = sp.apart(H, s)
    return {
        "H_of": lambda _: H,
        "K1": fractions.coeff((s + 1) ** -2),
        "K2": fractions.coeff(1 / (s + 1)),
        "K3": fractions.coeff(1 / (s + 2)),
        "w_of": lambda time: sum(sp.residue(H * exp(s * time), s, pole) for pole in (-1, -2)),
    }


def hold_letters(_):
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
        "y_zoh": held(0),
        "y_foh": held(1),
        "R": exp(-C * dt),
    }


def prony_letters(_):
    B1, B2, C1, C2 = sp.symbols("B1 B2 C1 C2", real=True)
    z1, z2 = exp(-C1 * dt), exp(-C2 * dt)
    return {"w": lambda k: B1 * z1**k + B2 * z2**k, "z1": z1, "z2": z2, "a1": z1 + z2, "a2": -z1 * z2}


OTHER_LETTERS = {
    "weighted-sum": weighted_sum_letters,
    "simpson-weights": simpson_letters,
    "partial-fractions": partial_fraction_letters,
    "hold": hold_letters,
    "prony": prony_letters,
}


@cache
def definitions(name, sample, power):
    letters = recursion_letters(name, sample, power) if name in RECURSIONS else OTHER_LETTERS[name](sample)
    return {"n": sp.Integer(sample), "D": sp.Integer(power), "x": x, **letters}


@cache
def antiderivative(part, variable):
    return sp.integrate(part, variable, conds="none")


@cache
def integral(body, variable, low, high):
    parts = (term.as_independent(variable, as_Add=False) for term in sp.Add.make_args(sp.expand(body)))
    primitive = sp.Add(*(constant * antiderivative(part, variable) for constant, part in parts))
    return primitive.xreplace({variable: sp.S(high)}) - primitive.xreplace({variable: sp.S(low)})


def written_out(expr, letters):
    """The expression with every letter replaced by its definition and every Σ, ∫ and limit carried out."""
    if expr.is_Symbol:
        value = letters.get(expr.name, expr)
        return sp.S(value() if expr.name in letters and not isinstance(value, sp.Basic) else value)
    if expr.is_Number:
        return expr
    if isinstance(expr, sp.Sum | sp.Integral):
        variable, low, high = (written_out(limit, letters) for limit in expr.args[1])
        if isinstance(expr, sp.Integral):
            return integral(written_out(expr.function, letters), variable, low, high)
        indices = map(sp.Integer, range(low, high + 1))
        return sp.Add(*(written_out(expr.function, {**letters, variable.name: k}) for k in indices))
    if isinstance(expr, sp.Limit):
        return sp.limit(written_out(expr.args[0], letters), expr.args[1], written_out(expr.args[2], letters))
    if isinstance(expr, sp.Derivative):
        return written_out(expr.expr, letters).diff(*expr.variables)
    arguments = [written_out(argument, letters) for argument in expr.args]
    return sp.S(letters.get(expr.func.__name__, expr.func)(*arguments))


@cache
def in_generators(function):
    """exp(−2CΔt) as a power of a new symbol, and cos(2EΔt + F) in the cosines and sines of EΔt and F."""
    if not isinstance(function, exp):
        return sp.expand_trig(function.func(sp.expand(function.args[0])))
    terms = (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(function.args[0])))
    return sp.Mul(*(sp.Symbol(f"exp(-{rest})") ** -count for count, rest in terms))


@cache
def polynomials_in(generators):
    return sp.ring(sorted(generators, key=str), sp.QQ)[0]


def is_zero(expr):
    """Exact, and much quicker than simplify: a polynomial must vanish, given that sin² + cos² = 1."""
    expr = expr.xreplace({function: in_generators(function) for function in expr.atoms(exp, cos, sin)})
    if any(power.exp.is_negative for power in expr.atoms(sp.Pow)):
        expr, _ = expr.as_numer_denom()
    angles = {wave.args[0] for wave in expr.atoms(cos, sin)}
    circles = [sin(angle) ** 2 + cos(angle) ** 2 - 1 for angle in angles]
    generators = sp.Tuple(expr, *circles).atoms(sp.Symbol, sp.Function)
    ring = polynomials_in(frozenset(generators))
    return ring.from_expr(expr).rem([ring.from_expr(circle) for circle in circles]) == 0


def cases(name, formula, first_n):
    """The first n, which the start-up touches, and one more of each parity, for each D from 0 to 3."""
    powers = range(4) if name.startswith(("case2", "general")) else [0]
    return product(range(first_n, first_n + 3) if formula.has(n) else [first_n], powers)


def holds(name, formula, first_n):
    return all(
        is_zero(written_out(formula.lhs, letters) - written_out(formula.rhs, letters))
        for letters in (definitions(name, *case) for case in cases(name, formula, first_n))
    )


@pytest.mark.parametrize("name", NAMES)
def test_every_line_is_true_and_continues_the_line_before(name):
    steps = walkthrough(name).steps
    for step in steps:
        assert holds(name, step.formula, step.first_n), step.latex
    for before, step in pairwise(steps):
        assert step.starts_chain or step.formula.lhs == before.formula.lhs


@pytest.mark.parametrize("name", NAMES)
def test_a_flipped_sign_is_caught_in_every_line(name):
    for step in walkthrough(name).steps:
        left, right = step.formula.args
        *kept, last = sp.Add.make_args(right)
        flipped = sp.Add(*kept, sp.Mul(-1, last, evaluate=False), evaluate=False)
        assert not holds(name, sp.Eq(left, flipped, evaluate=False), step.first_n), step.latex


@pytest.mark.parametrize(
    ("name", "template", "right", "wrong", "first_n"),
    [
        ("real-pole", "P(1) == {}*W*x(0)", "1/2", "1", 0),
        ("real-pole", "P(n) == U*P(n - 1) + W*x({})", "n - 1", "n", 2),
        ("case1-linear", "P_bar(n) == U*P_bar(n - 1) + V*P({}) + W_bar*x(n - 1)", "n - 1", "n", 2),
        ("case1-quadratic", "y(n) == P(n) + {}*dt*w(0)*x(n)", "1/3", "1/2", 2),
        ("case2-linear", "w(n + 1, D) == Sum(binomial(D, p)*dt**(D - p)*w(n, {}), p, 0, D)", "p", "D", 0),
        ("case2-linear", "w(n + 1, D) == Sum({}*dt**(D - p)*w(n, p), p, 0, D)", "binomial(D, p)", "1", 0),
        ("general-linear", "W(D) == B*{}*dt**(D + 1)", "R*cos(E*dt + F)", "cos(F)", 0),
    ],
)
def test_a_falsified_step_is_caught(name, template, right, wrong, first_n):
    assert holds(name, read_equation(template.format(right)), first_n)
    assert not holds(name, read_equation(template.format(wrong)), first_n)


@pytest.mark.parametrize("name", RECURSIONS)
def test_no_recursion_holds_before_its_stated_start(name):
    step = [step for step in walkthrough(name).steps if step.equation][-2]
    assert step.first_n == (4 if name.endswith("quadratic") else 2)
    assert not holds(name, step.formula, step.first_n - 1)


@pytest.mark.parametrize("name", RECURSIONS)
def test_the_final_lines_hold_for_the_numbers_of_the_paper_module(name):
    rule = "quadratic" if name.endswith("quadratic") else "linear"
    term = {
        "real": cl.Term(1.3, 0.7),
        "case1": cl.Term(1.3, 0.7, 0, 4, 0.4),
        "case2": cl.Term(1.3, power=3),
        "general": cl.Term(1.3, 0.7, 2, 4, 0.4),
    }[name.split("-")[0]]
    samples = np.random.default_rng(0).normal(size=8)
    run, c = paper.convolve(cl.System([term]), samples, 0.1, rule), paper.coefficients(term, 0.1, rule)
    numbers = {
        **{"B": sp.S(term.amplitude), "D": sp.S(term.power), "dt": sp.S(0.1), "Q": sp.S(c.Q)},
        **{key: lambda p=0, key=key: getattr(c, key)[p] for key in ("W", "W_bar", "Y", "Y_bar")},
        **{key: lambda d=0, p=0, key=key: getattr(c, key)[d][p] for key in ("U", "V")},
        **{key: lambda k, p=0, key=key: getattr(run.trace[k], key)[0][p] for key in ("P", "P_bar")},
        "w": lambda k, _=0: float(cl.System([term])(int(k) * 0.1)),
        "x": samples.__getitem__,
        "y": run.y.__getitem__,
    }
    steps = walkthrough(name).steps
    first = next(k for k, step in enumerate(steps) if step.equation.startswith(c.recursion_equation[:-1]))
    assert steps[-1].equation == c.output_equation
    for step in steps[first:]:
        for sample in range(step.first_n, len(samples)):
            left, right = (written_out(side, {**numbers, "n": sp.S(sample)}) for side in step.formula.args)
            assert float(left) == pytest.approx(float(right), rel=1e-12, abs=0), step.latex


@pytest.mark.parametrize("rule", ["zoh", "foh"])
def test_the_hold_recursions_are_those_of_the_engine(rule):
    samples = np.random.default_rng(0).normal(size=6)
    y = cl.recursive(cl.System([cl.Term(1.3, 7)]), samples, 0.1, rule)
    numbers = {"B": sp.S(1.3), "C": sp.S(7), "dt": sp.S(0.1), "R": exp(-0.7)}
    numbers |= {"x": samples.__getitem__, f"y_{rule}": y.__getitem__}
    *_, last = (step.formula for step in walkthrough("hold").steps if rule in str(step.formula.lhs))
    computed = [float(written_out(last.rhs, {**numbers, "n": sp.S(k)})) for k in range(1, len(y))]
    assert computed == pytest.approx(y[1:], rel=1e-12)
