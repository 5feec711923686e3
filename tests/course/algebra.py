"""Exact algebra for the proofs: writing a formula out, and deciding whether it is zero."""

from functools import cache

import sympy as sp
from sympy import cos, exp, sin

SERIES_TERMS = 9


@cache
def antiderivative(part, variable):
    return sp.integrate(part, variable, conds="none")


@cache
def integral(body, variable, low, high):
    parts = (term.as_independent(variable, as_Add=False) for term in sp.Add.make_args(sp.expand(body)))
    primitive = sp.Add(*(constant * antiderivative(part, variable) for constant, part in parts))
    return primitive.xreplace({variable: sp.S(high)}) - primitive.xreplace({variable: sp.S(low)})


def series(terms, p, q):
    """The infinite sum that starts with these terms, and in which each later one is p times the one
    before plus q times the one before that. The last terms given must bear that out."""
    *head, first, second, third, fourth = terms
    assert is_zero(third - p * second - q * first)
    assert is_zero(fourth - p * third - q * second)
    return sp.Add(*head) + (first + second - p * first) / (1 - p - q)


def written_out(expr, letters):
    """The expression with every letter replaced by its definition and every Σ, ∫ and limit carried out."""
    if expr.is_Symbol:
        value = letters.get(expr.name, expr)
        return sp.S(value() if expr.name in letters and not isinstance(value, sp.Basic) else value)
    if expr.is_Number:
        return expr
    if isinstance(expr, sp.Sum | sp.Integral):
        variable, *limits = expr.args[1]
        low, high = (written_out(limit, letters) for limit in limits)
        if isinstance(expr, sp.Integral):
            return integral(written_out(expr.function, letters), variable, low, high)
        last = low + SERIES_TERMS - 1 if high == sp.oo else high
        indices = map(sp.Integer, range(low, last + 1))
        terms = [written_out(expr.function, {**letters, variable.name: k}) for k in indices]
        return series(terms, *letters["series"]) if high == sp.oo else sp.Add(*terms)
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
    if expr.has(sp.I):
        real, imaginary = sp.expand(expr).as_independent(sp.I, as_Add=True)
        return is_zero(real) and is_zero(sp.expand(imaginary / sp.I))
    if any(not power.exp.is_Integer for power in expr.atoms(sp.Pow)):
        return sp.expand(expr) == 0
    angles = {wave.args[0] for wave in expr.atoms(cos, sin)}
    circles = [sin(angle) ** 2 + cos(angle) ** 2 - 1 for angle in angles]
    generators = sp.Tuple(expr, *circles).atoms(sp.Symbol, sp.NumberSymbol, sp.Function)
    ring = polynomials_in(frozenset(generators))
    return ring.from_expr(expr).rem([ring.from_expr(circle) for circle in circles]) == 0
