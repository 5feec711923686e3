"""Typed inputs that are no sum of terms, such as sqrt(t). They have samples, but no exact output.

The tree of the text is turned into NumPy calls from the table below. The text itself is never run.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, reduce

import numpy as np

from convlab.core.expressions.constants import real_constant
from convlab.core.expressions.errors import ParseError
from convlab.core.expressions.tokens import tokenize
from convlab.core.expressions.tree import Node, parse
from convlab.core.pieces.piece import TIME_ROUNDING, Piece, just_after
from convlab.core.pieces.products import Product
from convlab.core.support.arrays import Floats

# A formula such as sin(t)/t fails at single times. Finding its limit is slow, so only this many get one.
MAX_LIMITS = 20
# The limit is the value this soon after the time, if the value much sooner after it is the same.
NEAR, NEARER, SAME_LIMIT = Fraction(1, 10**30), Fraction(1, 10**60), 1e-9
# With this many digits, the time 3 * 0.1 is the 0.3 that the text speaks of.
TIME_DIGITS = 14
CHUNK = 1 << 16

_CONTINUOUS: dict[str, Callable[..., Floats]] = {
    **{"exp": np.exp, "sqrt": np.sqrt, "ln": np.log, "log": np.log, "log10": np.log10, "log2": np.log2},
    **{"sin": np.sin, "cos": np.cos, "tan": np.tan, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "abs": np.abs, "sinc": np.sinc},
    **{"min": np.minimum, "max": np.maximum},
    "ramp": lambda x: np.maximum(x, 0),
    "tri": lambda x: np.maximum(1 - np.abs(x), 0),
}
_PIECEWISE_CONSTANT: dict[str, Callable[[Floats], Floats]] = {
    **{"sign": np.sign, "floor": np.floor, "ceil": np.ceil},
    "u": lambda x: np.heaviside(x, 1),
    "rect": lambda x: np.heaviside(x + 0.5, 1) - np.heaviside(x - 0.5, 1),
}

# From the times, and from times just after them, to the values. The later times decide the side of a jump.
Sampler = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class SampledPiece:
    """A piece multiplied by typed formulas, each given as its text and its delay."""

    envelope: Piece | Product
    formulas: tuple[tuple[str, float], ...]

    def delayed(self, delay: float) -> SampledPiece:
        return SampledPiece(
            self.envelope.delayed(delay), tuple((text, t + delay) for text, t in self.formulas)
        )

    def scaled(self, factor: float) -> SampledPiece:
        return replace(self, envelope=self.envelope.scaled(factor))

    def __call__(self, t: Floats) -> Floats:
        x = np.array(self.envelope(t))
        for text, delay in self.formulas:
            on = x != 0
            values = values_of(*compiled(text), t[on], delay)
            if (missing := np.isnan(values)).any():
                time = t[on][missing][0] - delay
                raise ValueError(
                    f"the input {shortened(text)} has no finite real value at t = {time:g}; "
                    "shift it, or switch it off there with a step, as in u(t-1)/t or sqrt(1-t)*u(1-t)"
                )
            x[on] *= values
        return x


@np.errstate(all="ignore")
def values_of(tree: Node, sampler: Sampler, t: Floats, delay: float = 0.0) -> Floats:
    """The delayed formula at a row of times. The first NaN marks a time at which it has no value."""
    elapsed, later = np.maximum(t - delay, 0.0), just_after(t) - delay
    # "Just after" is a share of the time, which fails at t = 0. There the other times set its size.
    later[later <= 0] = max(TIME_ROUNDING * t.max(initial=0), sys.float_info.min)
    x = np.empty(len(t))
    for begin in range(0, len(t), CHUNK):
        chunk = slice(begin, begin + CHUNK)
        x[chunk] = sampler(elapsed[chunk], later[chunk])
    failed = np.flatnonzero(~np.isfinite(x))
    x[failed] = math.nan
    for n in failed[:MAX_LIMITS]:
        x[n] = _limit_from_right(tree, elapsed[n])
        if math.isnan(x[n]):
            break
    return x


def shortened(text: str, length: int = 60) -> str:
    line = " ".join(text.split())
    return line if len(line) <= length else f"{line[:length]}…"


@lru_cache(maxsize=16)
def compiled(text: str) -> tuple[Node, Sampler]:
    """The tree of the text and its sampler, both without any impulses."""
    tree = without_deltas(parse(tokenize(text)))
    return tree, sampler_of(tree)


def without_deltas(node: Node) -> Node:
    return _substituted(node, "delta", Fraction(0))


def _substituted(node: Node, name: str, value: Fraction) -> Node:
    if node.name == name:
        return Node("number", node.position, value=value)
    return replace(node, operands=tuple(_substituted(operand, name, value) for operand in node.operands))


def sampler_of(node: Node) -> Sampler:
    if "t" not in node.names:
        value = _real_constant(node)
        return lambda t, _: np.full(len(t), value)
    operands = [sampler_of(operand) for operand in node.operands]
    match node.kind:
        case "symbol":
            return lambda t, _: t
        case "+":
            return lambda t, later: reduce(np.add, (operand(t, later) for operand in operands))
        case "*":
            return _product(operands, [_is_piecewise_constant(operand) for operand in node.operands])
        case "-":
            return lambda t, later: -operands[0](t, later)
        case "/":
            return lambda t, later: 1 / operands[0](t, later)
        case "^":
            return lambda t, later: operands[0](t, later) ** operands[1](t, later)
    if node.name in _CONTINUOUS:
        return lambda t, later: _CONTINUOUS[node.name](*(operand(t, later) for operand in operands))
    if node.name == "mod":
        return _remainder(*operands)
    if node.name in _PIECEWISE_CONSTANT:
        return lambda _, later: _PIECEWISE_CONSTANT[node.name](operands[0](later, later))
    raise ParseError(f"a {node.name} needs a number, without t", node.position)


def _real_constant(node: Node) -> float:
    return real_constant(node, "an input of this kind must be written with real numbers only")


def _is_piecewise_constant(node: Node) -> bool:
    if node.name in _PIECEWISE_CONSTANT:
        return True
    return node.name != "t" and all(map(_is_piecewise_constant, node.operands))


def _product(factors: list[Sampler], are_switches: list[bool]) -> Sampler:
    """Where a switch such as u(t-1) is off, the product is zero even if another factor has no value."""

    def sample(t: Floats, later: Floats) -> Floats:
        x, off = np.ones(len(t)), np.zeros(len(t), dtype=bool)
        for factor, is_switch in zip(factors, are_switches, strict=True):
            values = factor(t, later)
            x *= values
            if is_switch:
                off |= values == 0
        return np.where(off, 0.0, x)

    return sample


def _remainder(dividend: Sampler, divisor: Sampler) -> Sampler:
    def sample(t: Floats, later: Floats) -> Floats:
        value, period = dividend(t, later), divisor(t, later)
        # Sampling twice at the same times would double the work for each mod inside another.
        turns = value / period if t is later else dividend(later, later) / divisor(later, later)
        x = value - period * np.floor(turns)
        return np.where(x * period < 0, 0.0, x)  # Rounding can leave a time just short of its jump.

    return sample


def _limit_from_right(tree: Node, t: float) -> float:
    """NaN if there is no finite real limit."""
    time = Fraction(f"{t:.{TIME_DIGITS}g}")
    try:
        near, nearer = (_real_constant(_substituted(tree, "t", time + step)) for step in (NEAR, NEARER))
    except ParseError:
        return math.nan
    if abs(near - nearer) > SAME_LIMIT * max(1, abs(nearer)):
        return math.nan
    return nearer if abs(nearer) > abs(near) / 2 else 0.0  # A value that is still shrinking tends to zero.
