"""Reads an expression as H(s), in exact arithmetic."""

from fractions import Fraction
from itertools import accumulate

from convlab.core.expressions.constants import WORKING_BITS, constant, exponential, in_range, whole
from convlab.core.expressions.errors import ParseError, blaming
from convlab.core.expressions.folding import MAX_EXPONENT, folded, imaginary_position, raised
from convlab.core.expressions.tokens import Token, tokenize
from convlab.core.expressions.tree import Node, parse, parse_lists
from convlab.core.model.precise import Precise, context, precise
from convlab.core.transfer import polynomial as poly
from convlab.core.transfer import ratios
from convlab.core.transfer.doubles import to_double
from convlab.core.transfer.rational import Rational, rational
from convlab.core.transfer.ratios import MINUS_ONE, ONE, ZERO, Ratio

ROUNDED_DIGITS = 15  # a number this long was printed from floating point, or is irrational
IRRATIONAL_DIGITS = 25
# A short text can multiply out to very many parts. These bound the time to do that, and to convert them.
MAX_PRODUCTS = 20_000
MAX_TOTAL_DEGREE = 256

_OTHER_VARIABLES = {
    "z": "z belongs to discrete-time systems, which are not supported; write H(s) in terms of s",
    "t": "t belongs in an input or an impulse response; write H(s) in terms of s",
}

# Σ exp(−s·delay)·ratio, by delay. No ratio in it is zero.
_Sum = dict[Fraction, Ratio]


def read_parts(text: str) -> list[tuple[float, Rational]]:
    """H(s) as pairs of a delay and a proper ratio."""
    tokens = tokenize(text)
    for token in tokens:
        if token.name in _OTHER_VARIABLES:
            raise ParseError(_OTHER_VARIABLES[token.name], token.start)
    reader = _TransferReader()
    with context().workprec(WORKING_BITS):
        h = reader.read(parse_lists(tokens) if _holds_only_lists(tokens) else parse(tokens))
    if any(ratio.imag for ratio in h.values()):
        raise ParseError(
            "coefficients must be real; give each complex factor its conjugate, as in (s+1+2j)(s+1-2j)",
            imaginary_position(tokens),
        )
    if min(h, default=0) < 0:
        raise ParseError(
            "this is a negative delay, so the output would come before its input; "
            "write a delay of 2 seconds as exp(-2s)",
            reader.delay_positions.get(min(h), min(reader.delay_positions.values())),
        )
    with blaming(tokens[0].start):
        parts = [(_seconds(t), rational(r.real, r.den, rounded=reader.rounded)) for t, r in h.items()]
        if (degree := sum(len(part.den) - 1 for _, part in parts)) > MAX_TOTAL_DEGREE:
            raise ValueError(f"the parts have {degree:,} poles together; the limit is {MAX_TOTAL_DEGREE}")
    return parts


def _holds_only_lists(tokens: list[Token]) -> bool:
    """Beside s or inside a function's brackets, a square bracket does not begin the form [1 3] / [1 2 5]."""
    if any(token.name in ("s", "tf") for token in tokens) or all(token.kind != "[" for token in tokens):
        return False
    depths = accumulate({"(": 1, ")": -1}.get(token.kind, 0) for token in tokens)
    return any(token.kind in ("[", ",") and not depth for token, depth in zip(tokens, depths, strict=True))


def _seconds(delay: Fraction) -> float:
    try:
        return to_double(*precise([delay]))
    except ValueError:
        raise ValueError("a delay here is beyond double precision") from None


def _undelayed(ratio: Ratio) -> _Sum:
    return {Fraction(0): ratio} if ratio.real or ratio.imag else {}


class _TransferReader:
    def __init__(self) -> None:
        self.rounded = False
        self.products = 0
        self.delay_positions: dict[Fraction, int] = {}

    def read(self, node: Node) -> _Sum:
        with blaming(node.position):
            if "s" not in node.names and node.names - {"j"}:
                return _undelayed(self.irrational(constant(node)))
            match node.kind:
                case "number":
                    return _undelayed(self.number(node.value))
                case "symbol":
                    return _undelayed(ratios.S if node.name == "s" else ratios.J)
                case "+" | "*":
                    return folded(node, self.read, _plus if node.kind == "+" else self.times)
                case "-":
                    return self.times(_undelayed(MINUS_ONE), self.read(node.operands[0]))
                case "/":
                    return _inverse(self.read(node.operands[0]))
                case "^":
                    return self.power(node)
                case "list":
                    return _undelayed(self.polynomial(node))
                case "feedback":
                    return self.feedback(*map(self.read, node.operands))
            return self.function(node)

    def feedback(self, forward: _Sum, back: _Sum) -> _Sum:
        """G/(1 + G·H), written as 1/(1/G + H) so that no factor stands both above and below the line."""
        return _inverse(_plus(_inverse(forward), back)) if forward and back else forward

    def function(self, node: Node) -> _Sum:
        if node.name == "exp":
            return self.delay(node.operands[0], node.position)
        raise ValueError(f"{node.name} of s is not a ratio of polynomials")

    def number(self, decimal: Fraction) -> Ratio:
        digits = decimal.numerator * 10 ** decimal.denominator.bit_length() // decimal.denominator
        while digits and not digits % 10:
            digits //= 10
        self.rounded |= abs(digits) >= 10 ** (ROUNDED_DIGITS - 1)
        return ratios.bounded(poly.trimmed([decimal.numerator]), [], [decimal.denominator])

    def irrational(self, z: Precise) -> Ratio:
        """Counts as a rounded number, so that conversion restores the repeated poles that rounding parts."""
        x, y = (self.number(Fraction(context().nstr(part, IRRATIONAL_DIGITS))) for part in (z.real, z.imag))
        return ratios.plus(x, ratios.times(ratios.J, y))

    def times(self, a: _Sum, b: _Sum) -> _Sum:
        self.products += len(a) * len(b)
        if self.products > MAX_PRODUCTS:
            raise ValueError(f"multiplied out, this passes the limit of {MAX_PRODUCTS:,} products")
        product: _Sum = {}
        for delay, ratio in a.items():
            product = _plus(product, {delay + other: ratios.times(ratio, b[other]) for other in b})
        return product

    def power(self, node: Node) -> _Sum:
        base, exponent = node.operands
        if base.name == "e":
            return self.delay(exponent, base.position)
        count = None if "s" in exponent.names else whole(constant(exponent))
        if count is None and "s" not in node.names:
            return _undelayed(self.irrational(constant(node)))
        if count is None or abs(count) > MAX_EXPONENT:
            message = f"a power must be a whole number from -{MAX_EXPONENT} to {MAX_EXPONENT}"
            raise ParseError(message, exponent.position)
        factor = self.read(base) if count >= 0 else _inverse(self.read(base))
        return raised(factor, abs(count), self.times, _undelayed(ONE))

    def delay(self, exponent: Node, position: int) -> _Sum:
        """exp(a − s·T) is the gain exp(a) with the delay T."""
        was_rounded = self.rounded
        line = self.read(exponent)
        self.rounded = was_rounded  # The digits of a delay say nothing about the poles.
        real, imag, den = line.get(Fraction(0), ZERO)
        if any(line) or len(den) > 1 or len(real) > 2 or len(imag) > 1:
            raise ParseError("an exponential of s must be a delay, as in exp(-2s)", position)
        slope, offset, turn = (Fraction(c, den[0]) for c in poly.padded(real, 2) + poly.padded(imag, 1))
        self.delay_positions.setdefault(-slope, position)
        gain = self.irrational(in_range(exponential(context().mpc(*precise([offset, turn])))))
        return {-slope: gain} if _undelayed(gain) else {}

    def polynomial(self, node: Node) -> Ratio:
        result = ZERO
        for entry in node.operands:
            if "s" in entry.names:
                raise ParseError("a list holds numbers, without s", entry.position)
            result = ratios.plus(ratios.times(result, ratios.S), self.read(entry).get(Fraction(0), ZERO))
        return result


def _plus(a: _Sum, b: _Sum) -> _Sum:
    total = a | {delay: ratios.plus(a[delay], ratio) if delay in a else ratio for delay, ratio in b.items()}
    for delay in b:
        if not (total[delay].real or total[delay].imag):
            del total[delay]
    return total


def _inverse(h: _Sum) -> _Sum:
    if not h:
        raise ZeroDivisionError
    if len(h) > 1:
        raise ValueError(
            "a delay inside a denominator, as in a feedback loop, gives infinitely many poles; "
            "run such a loop sample by sample with closed_loop"
        )
    return {-delay: ratios.inverse(ratio) for delay, ratio in h.items()}
