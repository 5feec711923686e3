"""Reads an expression in t as terms that switch on and off, whose output has a closed form."""

import math
from collections.abc import Iterator

from convlab.core.expressions.constants import (
    PIECEWISE_LINEAR,
    constant,
    exponential,
    function_value,
    real,
    total,
    whole,
)
from convlab.core.expressions.errors import blaming
from convlab.core.expressions.folding import MAX_EXPONENT, folded, raised
from convlab.core.expressions.tree import Node
from convlab.core.model.precise import Precise, context
from convlab.core.pieces import formula
from convlab.core.pieces.formula import Formula, Monomial
from convlab.core.pieces.impulses import Impulse
from convlab.core.pieces.inputs import Signal
from convlab.core.pieces.piece import Piece
from convlab.core.pieces.piecewise import Piecewise, Stretch, aligned
from convlab.core.support.limits import MAX_POWER

# Multiplying out can make very many terms of a short text, so every term handled is counted.
MAX_WORK = 20_000

# Each function of x as Σ weight·e^(factor·x), in pairs (weight, factor).
_EXPONENTIALS: dict[str, list[tuple[complex, complex]]] = {
    "exp": [(1, 1)],
    "cos": [(0.5, 1j), (0.5, -1j)],
    "sin": [(-0.5j, 1j), (0.5j, -1j)],
    "cosh": [(0.5, 1), (0.5, -1)],
    "sinh": [(0.5, 1), (-0.5, -1)],
}


class NoClosedForm(Exception):
    """The expression is no sum of terms, so it can only be sampled."""


class ClosedFormReader:
    """Reads from the time `begin` on. The caller sets the precision to WORKING_BITS."""

    def __init__(self, begin: float = 0) -> None:
        self.begin = begin
        self.work = 0

    def level(self, value: Precise) -> Piecewise:
        return Piecewise([Stretch(self.begin, formula.collected([Monomial(value)]))])

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise ValueError(f"multiplied out, this passes the limit of {MAX_WORK:,} terms")

    def read(self, node: Node) -> Piecewise:
        with blaming(node.position):
            if "t" not in node.names:
                return self.level(constant(node))
            match node.kind:
                case "symbol":
                    return Piecewise([Stretch(self.begin, [Monomial(context().mpc(1), power=1)])])
                case "+":
                    return self.sum([self.read(operand) for operand in node.operands])
                case "*":
                    return folded(node, self.read, self.times)
                case "-":
                    return self.times(self.level(-1), self.read(node.operands[0]))
                case "/":
                    return _inverse(self.read(node.operands[0]))
                case "^":
                    return self.power(*node.operands)
                case "function" if node.name in ("min", "max"):
                    return self.extreme(node.name, *map(self.read, node.operands))
            return self.function(node.name, self.read(node.operands[0]))

    def extreme(self, name: str, x: Piecewise, y: Piecewise) -> Piecewise:
        """With the ramp r, max(x, y) is y + r(x − y), and min(x, y) is x − r(x − y)."""
        if x.impulses or y.impulses:
            raise ValueError(f"{name} of an impulse has no meaning")
        excess = self.function("ramp", self.sum([x, self.times(self.level(-1), y)]))
        return self.sum([y, excess] if name == "max" else [x, self.times(self.level(-1), excess)])

    def sum(self, summands: list[Piecewise]) -> Piecewise:
        stretches = []
        for start, formulas in aligned(summands):
            self.spend(1 + sum(map(len, formulas)))
            stretches.append(Stretch(start, formula.collected(m for f in formulas for m in f)))
        return Piecewise(stretches, (impulse for x in summands for impulse in x.impulses))

    def times(self, x: Piecewise, y: Piecewise) -> Piecewise:
        stretches, impulses = [], []
        for start, (f, g) in aligned([x, y]):
            self.spend(1 + len(f) * len(g))
            if formula.power_of_product(f, g) > MAX_POWER:
                raise NoClosedForm
            stretches.append(Stretch(start, formula.product(f, g)))
        if {float(time) for time, _ in x.impulses} & {float(time) for time, _ in y.impulses}:
            raise ValueError("an impulse times an impulse at the same time has no meaning")
        for one, other in ((x, y), (y, x)):
            for time, area in one.impulses:
                self.spend(_shifting_work(other.formula_at(time)))
                impulses.append((time, area * other.value_at(time)))
        return Piecewise(stretches, impulses)

    def power(self, base: Node, exponent: Node) -> Piecewise:
        if "t" not in base.names:
            logarithm = self.level(function_value("ln", constant(base)))
            return self.function("exp", self.times(logarithm, self.read(exponent)))
        count = None if "t" in exponent.names else whole(constant(exponent))
        if count is None:
            raise NoClosedForm
        if abs(count) > MAX_EXPONENT:
            raise ValueError(f"a power must be from -{MAX_EXPONENT} to {MAX_EXPONENT}")
        factor = self.read(base) if count >= 0 else _inverse(self.read(base))
        return raised(factor, abs(count), self.times, self.level(1))

    def function(self, name: str, argument: Piecewise) -> Piecewise:
        if name not in (*_EXPONENTIALS, *PIECEWISE_LINEAR, "delta"):
            raise NoClosedForm
        if argument.impulses:
            raise ValueError(f"{name} of an impulse has no meaning")
        stretches, impulses = [], []
        for start, end, f in argument.spans():
            self.spend(1)
            if any(m.rate or m.power > 1 for m in f):
                raise NoClosedForm
            offset, slope = (total(m.weight for m in f if m.power == power) for power in (0, 1))
            if name in _EXPONENTIALS:
                pairs = _EXPONENTIALS[name]
                parts = (Monomial(c * exponential(k * offset), 0, k * slope) for c, k in pairs)
                stretches.append(Stretch(start, formula.collected(parts)))
            elif name in PIECEWISE_LINEAR:
                stretches += _piecewise_linear(name, real(slope, name), real(offset, name), start, end)
            else:
                stretches.append(Stretch(start, []))
                impulses += _impulses(real(slope, name), real(offset, name), start, end)
        return Piecewise(stretches, impulses)

    def signal(self, x: Piecewise) -> Signal:
        pieces: list[Piece | Impulse] = []
        for start, end, f in x.spans():
            self.spend(_shifting_work(f))
            terms = formula.to_terms(formula.advanced(f, start))
            pieces += [Piece(term, _double(start), float(end) - float(start)) for term in terms]
        return Signal(*pieces, *(Impulse(_double(time), _double(area.real)) for time, area in x.impulses))


def _shifting_work(f: Formula) -> int:
    return sum(m.power + 1 for m in f)


def _inverse(x: Piecewise) -> Piecewise:
    stretches = []
    for start, f in x.stretches:
        if not f:
            raise ZeroDivisionError
        if x.impulses or len(f) > 1 or f[0].power:
            raise NoClosedForm
        stretches.append(Stretch(start, [Monomial(1 / f[0].weight, 0, -f[0].rate)]))
    return Piecewise(stretches)


def _piecewise_linear(
    name: str, slope: Precise, offset: Precise, start: Precise, end: Precise
) -> Iterator[Stretch]:
    """The function of slope·t + offset, from start to end."""
    if name == "sign" and not (slope or offset):
        yield Stretch(start, [])
        return
    segments = PIECEWISE_LINEAR[name]
    levels = [*(level for level, _, _ in segments), math.inf]
    ranges = list(zip(segments, levels[1:], strict=True))
    for (low, a, b), high in ranges if slope >= 0 else reversed(ranges):
        if slope:
            enters, leaves = sorted((level - offset) / slope for level in (low, high))
        else:
            enters, leaves = (start, end) if low <= offset < high else (end, end)
        if max(enters, start) < min(leaves, end):
            line = [Monomial(a + b * offset), Monomial(b * slope, power=1)]
            yield Stretch(max(enters, start), formula.collected(line))


def _impulses(slope: Precise, offset: Precise, start: Precise, end: Precise) -> list[tuple[Precise, Precise]]:
    """δ(slope·t + offset), from start to end."""
    if not slope:
        raise ValueError("the argument of delta must change with t")
    time = -offset / slope
    if time < 0 and not start:
        raise ValueError(
            "this impulse comes before t = 0, when every signal is zero; "
            f"shift the signal by writing (t-{float(-time):.12g}) in place of every t"
        )
    return [(time, 1 / abs(slope))] if start <= time < end else []


def is_real(x: Piecewise) -> bool:
    imaginary = (formula.collected(f + formula.scaled(formula.conjugate(f), -1)) for _, f in x.stretches)
    return not any(imaginary) and not any(total([area, -area.conjugate()]) for _, area in x.impulses)


def _double(value: Precise) -> float:
    if math.isinf(float(value)):
        raise ValueError("the signal has a time or an area beyond double precision")
    return float(value)
