"""Reads a formula in Python syntax into SymPy objects that keep its order and its brackets.

SymPy's own parser and operators sort and collect terms, which would undo the very step a line shows.
"""

import ast
from collections.abc import Sequence

import sympy
from sympy import Add, Eq, Expr, Integer, Mul, Pow

# x_of(t) is a function of a continuous variable. x(n) is a sample, and w(n, p) is a sample of power p.
CONTINUOUS = "_of"
_OF_ONE = ("exp", "log", "sqrt", "cos", "sin", "tan", "atan", "cosh", "sinh", "tanh", "factorial")
_FUNCTIONS = {name: getattr(sympy, name) for name in (*_OF_ONE, "binomial")} | {
    "ln": sympy.log,
    "abs": sympy.Abs,
}
ARGUMENT_COUNTS = dict.fromkeys(_FUNCTIONS, 1) | {
    "binomial": 2,
    "Derivative": 2,
    "Limit": 3,
    "Sum": 4,
    "Integral": 4,
}


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def read_equation(text: str) -> Eq:
    """For example "P(n) == dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 1)". Nothing is executed."""
    left, right = (read_expression(ast.parse(side.strip(), mode="eval").body) for side in text.split("=="))
    return Eq(left, right, evaluate=False)


def product(factors: Sequence[Expr]) -> Expr:
    return Mul(*factors, evaluate=False)


def over_range(kind: type[Expr], body: Expr, *limits: Expr) -> Expr:
    """A Sum or an Integral. Their constructors would sort the body's factors and merge nested sums."""
    ranged = Expr.__new__(kind, body, sympy.Tuple(*limits))
    ranged.is_commutative = True
    return ranged


def is_fraction(expr: Expr) -> bool:
    last = expr.args[-1] if expr.is_Mul and len(expr.args) == 2 else expr
    return bool(last.is_Pow and last.exp == -1)


def split_sign(expr: Expr) -> tuple[bool, Expr]:
    """Whether the expression is written with a minus in front, and what follows the minus."""
    if expr.is_Number and expr < 0:
        return True, -expr
    if expr.is_Mul and expr.args[0] == -1:
        return True, product(expr.args[1:])
    return False, expr


def read_expression(node: ast.expr) -> Expr:
    match node:
        case ast.Constant(int(value)):
            return Integer(value)
        case ast.Name(name):
            return symbol(name)
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            return Add(*_terms(node), evaluate=False)
        case ast.BinOp(_, ast.Mult(), _) | ast.UnaryOp(ast.USub(), _):
            return product(_factors(node))
        case ast.BinOp(_, ast.Div(), ast.Constant(0)):
            raise ValueError("a formula cannot divide by zero")
        case ast.BinOp(ast.Constant(top), ast.Div(), ast.Constant(bottom)):
            return sympy.Rational(top, bottom)
        case ast.BinOp(top, ast.Div(), bottom):
            return product([read_expression(top), Pow(read_expression(bottom), -1, evaluate=False)])
        case ast.BinOp(base, ast.Pow(), exponent):
            return Pow(read_expression(base), read_expression(exponent), evaluate=False)
        case ast.Call(ast.Name(name), arguments):
            return _call(name, [read_expression(argument) for argument in arguments])
    raise ValueError(f"a formula cannot hold {ast.unparse(node)!r}")


def _terms(node: ast.expr) -> list[Expr]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return [*_terms(left), read_expression(right)]
        case ast.BinOp(left, ast.Sub(), right):
            return [*_terms(left), product([Integer(-1), *_factors(right)])]
    return [read_expression(node)]


def _factors(node: ast.expr) -> list[Expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return [*_factors(left), read_expression(right)]
        case ast.UnaryOp(ast.USub(), operand):
            return [Integer(-1), *_factors(operand)]
    return [read_expression(node)]


def _call(name: str, arguments: list[Expr]) -> Expr:
    if name in ("Sum", "Integral"):
        return over_range(getattr(sympy, name), *arguments)
    if name in ("Limit", "Derivative"):
        return getattr(sympy, name)(*arguments)
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](*arguments, evaluate=False)
    return sympy.Function(name)(*arguments)
