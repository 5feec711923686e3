"""The value of an expression with no variable in it.

It is worked to about 300 digits, and what is then left of a cancellation counts as zero. So sin(pi) is 0,
and sqrt(2)^2 rounds to 2.
"""

import math
import sys
from collections.abc import Iterable

from convlab.core.expressions.errors import ParseError, blaming
from convlab.core.expressions.tokens import PAIR_FUNCTIONS, tokenize
from convlab.core.expressions.tree import Node, parse
from convlab.core.model.precise import Precise, context, precise

WORKING_BITS = 1_024
TRUSTED_BITS = 900
# These bound the time that any one operation can take.
MAX_DECADES = 1_300
MAX_ARGUMENT = 1e15
MAX_FACTORIAL = 170

# Each function of x as a + b·x, in triples (the x from which this holds, a, b).
PIECEWISE_LINEAR: dict[str, list[tuple[float, int, int]]] = {
    "u": [(-math.inf, 0, 0), (0, 1, 0)],
    "sign": [(-math.inf, -1, 0), (0, 1, 0)],
    "ramp": [(-math.inf, 0, 0), (0, 0, 1)],
    "abs": [(-math.inf, 0, -1), (0, 0, 1)],
    "rect": [(-math.inf, 0, 0), (-0.5, 1, 0), (0.5, 0, 0)],
    "tri": [(-math.inf, 0, 0), (-1, 1, 1), (0, 1, -1), (1, 0, 0)],
}


def read_number(text: str) -> float:
    """The real number that the text stands for. Anything else raises ParseError.

    >>> read_number("4×10^-3"), read_number("N = 34"), read_number("ln(e^2) / sqrt(4)")
    (0.004, 34.0, 1.0)
    """
    return real_constant(parse(tokenize(text)), "this is not a real number")


def real_constant(node: Node, complaint: str) -> float:
    """The node's value as a float. A complex value raises ParseError with the complaint."""
    with context().workprec(WORKING_BITS):
        value = constant(node)
    if value.imag:
        raise ParseError(complaint, node.position)
    if abs(value) > sys.float_info.max:
        raise ParseError("this number is beyond double precision", node.position)
    return float(value.real)


def constant(node: Node) -> Precise:
    """The node's complex value. The caller sets the precision to WORKING_BITS."""
    with blaming(node.position):
        return in_range(_operation(node, [constant(operand) for operand in node.operands]))


def _operation(node: Node, operands: list[Precise]) -> Precise:
    mp = context()
    match node.kind:
        case "number":
            return precise([node.value])[0]
        case "+":
            return total(operands)
        case "*":
            return math.prod(operands)
        case "-":
            return -operands[0]
        case "/":
            return 1 / operands[0]
        case "^":
            return _power(*operands)
        case "function" if node.name in PAIR_FUNCTIONS:
            a, b = (real(operand, node.name) for operand in operands)
            return _remainder(a, b) if node.name == "mod" else min(a, b) if node.name == "min" else max(a, b)
        case "function":
            return function_value(node.name, operands[0])
    symbols = {"pi": mp.pi, "e": mp.e, "j": mp.j, "°": mp.degree}
    if node.name not in symbols:
        raise ValueError(f"expected a number, but found the variable {node.name}")
    return symbols[node.name]


def in_range(value: Precise) -> Precise:
    """The value as a complex number, without a real or imaginary part that is only rounding."""
    z = context().mpc(value)
    decades = context().mag(z) * math.log10(2)
    if decades > MAX_DECADES:
        raise ValueError(f"the numbers grow past the limit of 1e{MAX_DECADES} here")
    return _without_rounding(z, z) if decades > -MAX_DECADES else context().mpc(0)


def total(values: Iterable[Precise]) -> Precise:
    """The sum, which is exactly zero if the values cancel."""
    listed = list(values)
    return _without_rounding(context().fsum(listed), max(listed, key=context().mag, default=0))


def _without_rounding(z: Precise, size: Precise) -> Precise:
    mp = context()
    return mp.mpc(*(part if mp.mag(part) > mp.mag(size) - TRUSTED_BITS else 0 for part in (z.real, z.imag)))


def _power(base: Precise, exponent: Precise) -> Precise:
    if not base:
        if exponent.real <= 0 and exponent:
            raise ZeroDivisionError
        return 0 if exponent else 1
    return exponential(exponent * context().ln(base))


def _remainder(a: Precise, b: Precise) -> Precise:
    """It has the sign of b, as in MATLAB and Python."""
    return 0 if whole(a / b) is not None else a - b * context().floor(a / b)


def exponential(z: Precise) -> Precise:
    if abs(z) > MAX_ARGUMENT:
        raise ValueError(f"an exponent or angle here is past the limit of {MAX_ARGUMENT:g}")
    return context().exp(z)


def whole(z: Precise) -> int | None:
    """The whole number that z is, if it is one."""
    nearest = context().nint(z.real)
    return None if total([z, -nearest]) else int(nearest)


def real(z: Precise, function: str) -> Precise:
    if z.imag:
        raise ValueError(f"{function} needs a real argument")
    return z.real


def function_value(name: str, z: Precise) -> Precise:
    mp = context()
    match name:
        case "exp":
            return 0 if z.real < -MAX_ARGUMENT else exponential(z)
        case "sin" | "cos" | "sinh" | "cosh":
            exponential(z)  # refuses an argument past the limit
            return _without_rounding(getattr(mp, name)(z), z)
        case "tan" | "tanh":
            sine, cosine = ("sin", "cos") if name == "tan" else ("sinh", "cosh")
            return function_value(sine, z) / function_value(cosine, z)
        case "sinc":
            return function_value("sin", mp.pi * z) / (mp.pi * z) if z else 1
        case "ln" | "log" | "log10" | "log2":
            if not z:
                raise ValueError("zero has no logarithm")
            return _without_rounding(mp.log(z, {"log10": 10, "log2": 2}.get(name)), 1)
        case "sqrt":
            return mp.sqrt(z)
        case "abs":
            return abs(z)
        case "asin" | "acos" | "atan" | "sign" | "floor" | "ceil":
            return getattr(mp, name)(real(z, name))
        case "u" | "ramp" | "rect" | "tri":
            return _piecewise_linear(name, real(z, name))
        case "factorial":
            return _factorial(z)
    raise ValueError(f"{name} belongs in an input x(t), with t in its argument")


def _piecewise_linear(name: str, x: Precise) -> Precise:
    return next(a + b * x for low, a, b in reversed(PIECEWISE_LINEAR[name]) if x >= low)


def _factorial(z: Precise) -> int:
    if (count := whole(z)) is None or not 0 <= count <= MAX_FACTORIAL:
        raise ValueError(f"a factorial needs a whole number from 0 to {MAX_FACTORIAL}")
    return math.factorial(count)
