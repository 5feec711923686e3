"""Reads an expression as x(t): in closed form where it has one, and otherwise as a formula to sample."""

import warnings

import numpy as np

from convlab.core.accuracy import AccuracyWarning
from convlab.core.expressions.constants import WORKING_BITS
from convlab.core.expressions.errors import ParseError, blaming
from convlab.core.expressions.folding import imaginary_position
from convlab.core.expressions.tokens import SYSTEM_FUNCTIONS, Token, tokenize
from convlab.core.expressions.tree import Node, parse
from convlab.core.model.precise import context
from convlab.core.model.term import Term
from convlab.core.pieces.closed_form import ClosedFormReader, NoClosedForm, is_real
from convlab.core.pieces.cut import cut_message
from convlab.core.pieces.impulses import Impulse
from convlab.core.pieces.inputs import Signal, cut_warning, impulses_of, with_cut_warning
from convlab.core.pieces.piece import Piece
from convlab.core.pieces.sampled import SampledPiece, compiled, sampler_of, values_of


def read_signal_text(text: str) -> Signal:
    """This issues no warning. `cut_warning` of the result tells whether a part before t = 0 was lost."""
    tokens = tokenize(text)
    for token in tokens:
        if token.name in ("s", "z", *SYSTEM_FUNCTIONS):
            raise ParseError(f"{token.name} belongs to a system; write the input in terms of t", token.start)
        if text[token.start : token.end + 1] == "1(":
            raise ParseError("write the unit step 1(t) as u(t), or a product with *", token.start)
    with context().workprec(WORKING_BITS), blaming(tokens[0].start):
        tree = parse(tokens)
        try:
            signal = _closed_form(tree, tokens)
        except NoClosedForm:
            compiled(text)  # refuses what cannot be sampled
            signal = Signal(SampledPiece(Piece(Term()), ((text, 0.0),)), *_impulses(tree, tokens))
        return with_cut_warning(signal, cut_message(tree))


def signal_or_warn(text: str) -> Signal:
    """The signal, with any warning aimed at the caller of the public function."""
    signal = read_signal_text(text)
    if message := cut_warning(signal):
        # What was cut off may matter as much as all that is left.
        warnings.warn(AccuracyWarning(1.0, message), stacklevel=3)
    return signal


def _closed_form(tree: Node, tokens: list[Token]) -> Signal:
    reader = ClosedFormReader()
    x = reader.read(tree)
    if not is_real(x):
        raise ParseError(
            "the input must be real; write cos(t) or sin(t) in place of exp(jt)", imaginary_position(tokens)
        )
    return reader.signal(x)


def _impulses(node: Node, tokens: list[Token]) -> list[Impulse]:
    """The impulses in a formula that is sampled. Each is scaled by the value of whatever multiplies it."""
    if "delta" not in node.names:
        return []
    with blaming(node.position):
        if node.kind == "+":
            return [impulse for operand in node.operands for impulse in _impulses(operand, tokens)]
        if node.kind == "-":
            return [impulse.scaled(-1) for impulse in _impulses(node.operands[0], tokens)]
        if node.kind == "*":
            first, *others = sorted(node.operands, key=lambda operand: "delta" not in operand.names)
            if "delta" not in others[0].names:
                return _sifted(_impulses(first, tokens), Node("*", node.position, tuple(others)))
        try:
            return list(impulses_of(_closed_form(node, tokens)))
        except NoClosedForm:
            raise ValueError(
                "an impulse is written delta(a*t + b), and can only be added, or multiplied by a formula"
            ) from None


def _sifted(impulses: list[Impulse], factor: Node) -> list[Impulse]:
    times = np.array([impulse.time for impulse in impulses])
    values = values_of(factor, sampler_of(factor), times)
    if (missing := np.isnan(values)).any():
        raise ValueError(f"what multiplies the impulse has no finite real value at t = {times[missing][0]:g}")
    return [impulse.scaled(value) for impulse, value in zip(impulses, values.tolist(), strict=True)]
