"""Arranges tokens into a tree. Text with two readings is refused.

sum     = product {("+" | "-") product}
product = signed {"*" signed | "/" signed | power}
signed  = {"+" | "-"} power
power   = atom ["!"] ["^" {"+" | "-"} atom]
atom    = number | symbol | "(" sum ")" | "|" sum "|" | function ["^" atom] argument | "frac" atom atom
        | ("tf" | "conv") "(" list "," list ")" | "zpk" "(" list "," list "," sum ")"
        | "feedback" "(" sum ["," sum ["," sum]] ")" | ("min" | "max" | "mod") "(" sum "," sum ")"
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from convlab.core.expressions.errors import ParseError
from convlab.core.expressions.tokens import PAIR_FUNCTIONS, Token

MAX_NESTING = 50

_CLOSING = {"(": ")", "[": "]", "{": "}"}
# Everyone reads √2/2 and ln 2/3 as quotients, but sin t/2 has two readings.
_BINDS_TIGHTLY = ("sqrt", "ln", "log")
_PLAIN_ENTRIES = "a list holds plain numbers, with commas or spaces between them; put a sum in brackets"


@dataclass(frozen=True)
class Node:
    """One operation, with the index in the text that an error should point to.

    The kinds are "number", "symbol", "function", "list" (the coefficients of a polynomial in s),
    "feedback" (the forward path and the return path), "+", "*", "^", "-" (minus one operand) and "/" (one
    over one operand). Each operand of "+" and "*" has its own operator's index in `joints`.
    """

    kind: str
    position: int
    operands: tuple["Node", ...] = ()
    joints: tuple[int, ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)

    @cached_property
    def names(self) -> frozenset[str]:
        """Every symbol and function in here."""
        return frozenset([self.name] if self.name else []).union(*(node.names for node in self.operands))


def parse(tokens: list[Token]) -> Node:
    parser = _Parser(tokens)
    return parser.finished(parser.sum())


def parse_lists(tokens: list[Token]) -> Node:
    """The ratio of two lists of coefficients, as in [1 3] / [1 2 5]."""
    parser = _Parser(tokens)
    top = parser.coefficients() if parser.next.kind == "[" else parser.signed()
    divider = parser.take(",", ";") or parser.expect("/", "'/' or ',' and then the denominator's list")
    bottom = parser.coefficients() if parser.next.kind == "[" else parser.signed()
    return parser.finished(_quotient(top, bottom, divider.start))


def _joined(kind: str, operands: list[Node], joints: list[int]) -> Node:
    return Node(kind, joints[0], tuple(operands), tuple(joints)) if operands[1:] else operands[0]


def _quotient(top: Node, bottom: Node, position: int) -> Node:
    return _joined("*", [top, Node("/", position, (bottom,))], [position, position])


def _with_roots(roots: list[Node], position: int) -> Node:
    """Π(s − root)."""
    factors = [Node("list", root.position, (_one(position), _negated(root)), name="s") for root in roots]
    return _joined("*", [_one(position), *factors], [position, *(root.position for root in roots)])


def _one(position: int) -> Node:
    return Node("number", position, value=Fraction(1))


def _negated(node: Node) -> Node:
    return Node("-", node.position, (node,))


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self.openings: list[Token] = []

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    @property
    def after_space(self) -> bool:
        return self.tokens[self.index - 1].end < self.next.start

    @property
    def opens_bracket(self) -> bool:
        """A bar opens an absolute value, unless there is one for it to close."""
        closes = bool(self.openings) and self.openings[-1].kind == "|"
        return self.next.kind in _CLOSING or (self.next.kind == "|" and not closes)

    def take(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.index += 1
        return token

    def expect(self, kind: str, wanted: str) -> Token:
        if token := self.take(kind):
            return token
        found = {"end": "the text ends", "number": "found a number"}.get(
            self.next.kind, f"found {self.next.name or self.next.kind!r}"
        )
        raise ParseError(f"expected {wanted}, but {found}", self.next.start)

    def finished(self, tree: Node) -> Node:
        self.expect("end", "an operator or the end of the text")
        return tree

    @contextmanager
    def inside(self, opening: Token) -> Iterator[None]:
        # A function stands inside the same bars as its name does, as in |sin t|.
        within_bars = opening.kind == "function" and self.openings and self.openings[-1].kind == "|"
        self.openings.append(self.openings[-1] if within_bars else opening)
        if len(self.openings) > MAX_NESTING:
            raise ParseError(f"brackets are nested past the limit of {MAX_NESTING}", opening.start)
        yield
        self.openings.pop()

    def close(self, bracket: Token) -> None:
        if self.next.kind == "end":
            raise ParseError("this bracket is never closed", bracket.start)
        closing = _CLOSING.get(bracket.kind, "|")
        self.expect(closing, f"an operator or {closing!r}")

    def sum(self) -> Node:
        joints, operands = [self.next.start], [self.product()]
        while self.next.kind in ("+", "-"):
            joints.append(self.next.start)
            operands.append(self.product())
        return _joined("+", operands, joints)

    def product(self, in_list: bool = False) -> Node:
        joints, operands = [self.next.start], [self.signed()]
        while True:
            at = self.next
            if self.take("*"):
                operands.append(self.signed())
            elif self.take("/"):
                operands.append(Node("/", at.start, (self.signed(),)))
            elif not self.continues(operands[-1]) or (in_list and self.after_space):
                return _joined("*", operands, joints)
            elif operands[-1].kind == "/":
                raise ParseError(
                    "it is unclear whether this factor is above or below the line; "
                    "put brackets round the whole denominator, or * before the factor",
                    at.start,
                )
            else:
                operands.append(self.power())
            joints.append(at.start)

    def continues(self, factor: Node) -> bool:
        """Whether another factor follows with no sign between. A number may only follow j, as in s+1+j2."""
        unsigned = factor.operands[0] if factor.kind == "-" else factor
        is_name = self.next.kind in ("symbol", "function")
        return is_name or self.opens_bracket or (self.next.kind, unsigned.name) == ("number", "j")

    def signed(self, in_exponent: bool = False) -> Node:
        position, negative = self.next.start, False
        while token := self.take("+", "-"):
            negative ^= token.kind == "-"
        operand = self.atom() if in_exponent else self.power()
        return Node("-", position, (operand,)) if negative else operand

    def power(self) -> Node:
        base = self.atom()
        if mark := self.take("!"):
            base = Node("function", mark.start, (base,), name="factorial")
        caret = self.take("^")
        if not caret:
            return base
        exponent = self.signed(in_exponent=True)
        if self.next.kind == "^":
            raise ParseError("a power of a power is ambiguous; add brackets", self.next.start)
        # s^2(s+1) is a product, but whoever types e^-2t means e^(-2t).
        open_ended = base.name == "e" and self.tokens[self.index - 1].kind not in (*_CLOSING.values(), "|")
        if open_ended and (self.next.kind == "symbol" or self.opens_bracket):
            message = "it is unclear where this power of e ends; put brackets round it, as in e^(-2t)"
            raise ParseError(message, self.next.start)
        return Node("^", caret.start, (base, exponent))

    def atom(self) -> Node:
        if symbol := self.take("symbol"):
            return Node("symbol", symbol.start, name=symbol.name)
        if function := self.take("function"):
            with self.inside(function):
                return self.special_forms().get(function.name, self.call)(function)
        if bracket := self.take(*_CLOSING, "|"):
            with self.inside(bracket):
                contents = self.sum()
            self.close(bracket)
            return (
                Node("function", bracket.start, (contents,), name="abs") if bracket.kind == "|" else contents
            )
        number = self.expect("number", "a number, a name or a bracket")
        return Node("number", number.start, value=number.value)

    def special_forms(self) -> dict[str, Callable[[Token], Node]]:
        return {
            "frac": self.fraction,
            "tf": self.tf,
            "zpk": self.zpk,
            "conv": self.conv,
            "feedback": self.feedback,
            **dict.fromkeys(PAIR_FUNCTIONS, self.call_with_pair),
        }

    def call(self, function: Token) -> Node:
        caret = self.take("^")
        exponent = self.signed(in_exponent=True) if caret else None
        if exponent and exponent.kind != "number":
            message = f"this power of {function.name} is ambiguous; put it after the bracketed argument"
            raise ParseError(message, exponent.position)
        if (function.name, self.next.kind) == ("sqrt", "["):
            raise ParseError("write other roots than the square root as in 8^(1/3)", self.next.start)
        plain = self.next.kind in _CLOSING or function.name == "sqrt"
        argument = self.atom() if plain else self.bare_argument(function)
        # Whoever writes sinc(πt) most likely has a book in which sinc(x) is sin(x)/x.
        if function.name == "sinc" and "pi" in argument.names:
            message = "sinc has two definitions; write sinc(t) for sin(pi t)/(pi t), or spell out sin(t)/t"
            raise ParseError(message, function.start)
        node = Node("function", function.start, (argument,), name=function.name)
        return Node("^", caret.start, (node, exponent)) if caret and exponent else node

    def call_with_pair(self, function: Token) -> Node:
        bracket = self.expect("(", f"a bracket, as in {function.name}(t, 1)")
        first = self.sum()
        self.expect(",", f"',' and then the second argument of {function.name}")
        second = self.sum()
        self.close(bracket)
        return Node("function", function.start, (first, second), name=function.name)

    def bare_argument(self, function: Token) -> Node:
        """The 2πt of sin 2πt."""
        joints, operands = [self.next.start], [self.power()]
        while self.next.kind == "symbol":
            joints.append(self.next.start)
            operands.append(self.power())
        continues = self.next.kind in ("*", "/") and self.tokens[self.index + 1].kind != "function"
        if self.opens_bracket or (continues and function.name not in _BINDS_TIGHTLY):
            message = f"it is unclear where the argument of {function.name} ends; put brackets round it"
            raise ParseError(message, self.next.start)
        return _joined("*", operands, joints)

    def fraction(self, command: Token) -> Node:
        return _quotient(self.braced(), self.braced(), command.start)

    def braced(self) -> Node:
        # Without braces LaTeX takes one character, so the 12 of \frac12 is not twelve.
        if self.next.end - self.next.start != 1:
            self.expect("{", r"braces, as in \frac{1}{s+1}")
        return self.atom()

    def tf(self, function: Token) -> Node:
        bracket = self.expect("(", "a bracket, as in tf(1, [1 2])")
        top = self.polynomial()
        self.expect(",", "',' and then the denominator's list")
        bottom = self.polynomial()
        self.close_continuous(bracket, "tf takes two lists")
        return _quotient(top, bottom, function.start)

    def zpk(self, function: Token) -> Node:
        bracket = self.expect("(", "a bracket, as in zpk([-3], [-1 -2], 5)")
        zeros = self.roots()
        self.expect(",", "',' and then the list of poles")
        poles = self.roots()
        self.expect(",", "',' and then the gain")
        gain = self.sum()
        self.close_continuous(bracket, "zpk takes zeros, poles and a gain")
        top = _joined("*", [gain, _with_roots(zeros, function.start)], [function.start] * 2)
        return _quotient(top, _with_roots(poles, function.start), function.start)

    def close_continuous(self, bracket: Token, usage: str) -> None:
        if self.next.kind == ",":
            message = f"{usage}; with a sample time it is discrete-time, which is not supported"
            raise ParseError(message, self.next.start)
        self.close(bracket)

    def conv(self, function: Token) -> Node:
        """Convolving two lists of coefficients multiplies their polynomials."""
        bracket = self.expect("(", "a bracket, as in conv([1 1], [1 2])")
        factors = [self.polynomial()]
        self.expect(",", "',' and then a second list")
        factors.append(self.polynomial())
        self.close(bracket)
        return _joined("*", factors, [function.start] * 2)

    def feedback(self, function: Token) -> Node:
        """As in MATLAB, the return path is 1 unless it is given, and a third argument +1 adds it."""
        bracket = self.expect("(", "a bracket, as in feedback(1/s, 2)")
        forward = self.sum()
        back = self.sum() if self.take(",") else _one(function.start)
        if self.take(","):
            sign = self.signed()
            if (sign.operands[0] if sign.kind == "-" else sign).value != 1:
                raise ParseError("the sign of the feedback must be -1 or +1", sign.position)
            back = back if sign.kind == "-" else _negated(back)
        self.close(bracket)
        return Node("feedback", function.start, (forward, back), name="s")

    def polynomial(self) -> Node:
        """A list, a number times a list as in 5*[1 2], or an expression."""
        ahead = [token.kind for token in self.tokens[self.index : self.index + 4]]
        if ahead[:3] == ["number", "*", "["] or ahead == ["-", "number", "*", "["]:
            gain, times = self.signed(), self.expect("*", "'*'")
            return _joined("*", [gain, self.coefficients()], [gain.position, times.start])
        return self.coefficients() if self.next.kind == "[" else self.sum()

    def coefficients(self) -> Node:
        position, entries = self.next.start, self.entries(",")
        if not entries:
            raise ParseError("expected a coefficient, but found ']'", self.tokens[self.index - 1].start)
        return Node("list", position, tuple(entries), name="s")

    def roots(self) -> list[Node]:
        return self.entries(",", ";") if self.next.kind == "[" else [self.sum()]

    def entries(self, *separators: str) -> list[Node]:
        bracket, entries = self.expect("[", "a list"), []
        while not self.take("]"):
            if self.next.kind == "end":
                self.close(bracket)
            entries.append(self.entry())
            if not (self.take(*separators) or self.next.kind in ("]", "end") or self.starts_entry):
                raise ParseError(_PLAIN_ENTRIES, self.next.start)
        return entries

    def entry(self) -> Node:
        """[1 - 2] and [1-2] could be one entry or two, but [-1+2j] is one complex number."""
        first, sign = self.product(in_list=True), self.next
        if sign.kind not in ("+", "-") or self.starts_entry:
            return first
        second = self.product(in_list=True)
        if "j" not in second.names:
            raise ParseError(_PLAIN_ENTRIES, sign.start)
        return _joined("+", [first, second], [first.position, sign.start])

    @property
    def starts_entry(self) -> bool:
        """A space parts two entries. In [1 -2], the sign that touches the second belongs to it."""
        token, after = self.tokens[self.index : self.index + 2]
        return self.after_space and (token.kind not in ("+", "-") or token.end == after.start)
