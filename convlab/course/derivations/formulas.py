"""Reads a formula in Python syntax into SymPy objects that keep its order and its brackets.

SymPy's own parser and operators sort and collect terms, which would undo the very step a line shows.
"""

import ast
from collections.abc import Sequence

import sympy
from sympy import Add, Eq, Expr, Integer, Mul, Pow

_FUNCTIONS = {name: getattr(sympy, name) for name in ("exp", "log", "cos", "sin", "tan", "atan", "binomial")}


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def read_equation(text: str) -> Eq:
    """For example "P(n) == dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 1)". Nothing is executed."""
    left, right = (_read(ast.parse(side.strip(), mode="eval").body) for side in text.split("=="))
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


def _read(node: ast.expr) -> Expr:
    match node:
        case ast.Constant(int(value)):
            return Integer(value)
        case ast.Name(name):
            return symbol(name)
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            return Add(*_terms(node), evaluate=False)
        case ast.BinOp(_, ast.Mult(), _) | ast.UnaryOp(ast.USub(), _):
            return product(_factors(node))
        case ast.BinOp(ast.Constant(top), ast.Div(), ast.Constant(bottom)):
            return sympy.Rational(top, bottom)
        case ast.BinOp(top, ast.Div(), bottom):
            return product([_read(top), Pow(_read(bottom), -1, evaluate=False)])
        case ast.BinOp(base, ast.Pow(), exponent):
            return Pow(_read(base), _read(exponent), evaluate=False)
        case ast.Call(ast.Name(name), arguments):
            return _call(name, [_read(argument) for argument in arguments])
    raise ValueError(f"a formula cannot hold {ast.unparse(node)!r}")


def _terms(node: ast.expr) -> list[Expr]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return [*_terms(left), _read(right)]
        case ast.BinOp(left, ast.Sub(), right):
            return [*_terms(left), product([Integer(-1), *_factors(right)])]
    return [_read(node)]


def _factors(node: ast.expr) -> list[Expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return [*_factors(left), _read(right)]
        case ast.UnaryOp(ast.USub(), operand):
            return [Integer(-1), *_factors(operand)]
    return [_read(node)]


def _call(name: str, arguments: list[Expr]) -> Expr:
    if name in ("Sum", "Integral"):
        return over_range(getattr(sympy, name), *arguments)
    if name in ("Limit", "Derivative"):
        return getattr(sympy, name)(*arguments)
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](*arguments, evaluate=False)
    return sympy.Function(name)(*arguments)
