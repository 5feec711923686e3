"""The recursion's lines as MathML, written directly: there can be hundreds of products in a frame."""

from collections.abc import Iterable

from convlab.core.support.formatting import number
from convlab.explorer.recursion import PrintedRecursion, RecursionLine, Variable
from convlab.explorer.step import WorkedLine

_LETTERS = {"x": "<mi>x</mi>", "y": "<mi>y</mi>", "P": "<mi>P</mi>"}
_LETTERS["Pbar"] = '<mover><mi>P</mi><mo accent="true">&#x2015;</mo></mover>'
_TIMES = "<mo>&#xB7;</mo>"


def line_in_symbols(recursion: PrintedRecursion, line: RecursionLine, n: int | None, digits: int) -> str:
    """For sample n, or for any."""
    factors = [symbol(recursion, variable, n, lag) for _, variable, lag in line.summands]
    return _equation(
        symbol(recursion, line.target, n), _summands(line, factors, digits, '<mspace width="0.17em"/>')
    )


def line_in_numbers(recursion: PrintedRecursion, worked: WorkedLine, n: int, digits: int) -> str:
    line, values, total = worked
    left, result = symbol(recursion, line.target, n), _number(total, digits)
    # A line that only passes a value on has nothing to work out.
    if [summand.factor for summand in line.summands] in ([], [1]):
        return _equation(left, [result])
    factors = [
        _number(v, digits) if v >= 0 else f"<mrow><mo>(</mo>{_number(v, digits)}<mo>)</mo></mrow>"
        for v in values
    ]
    return _equation(left, [*_summands(line, factors, digits, _TIMES), f'<mo form="infix">=</mo>{result}'])


def symbol(recursion: PrintedRecursion, variable: Variable, n: int | None, lag: int = 0) -> str:
    time = (
        f"<mn>{n - lag}</mn>"
        if n is not None
        else "<mi>n</mi>" + (f"<mo>−</mo><mn>{lag}</mn>" if lag else "")
    )
    letter, term, power = (
        _LETTERS[variable.letter],
        recursion.term_number(variable),
        recursion.power_shown(variable),
    )
    which = f"<mn>{term}</mn><mo>,</mo>" if term else ""
    if power is not None:
        return f"<msubsup>{letter}<mrow>{which}{time}</mrow><mtext>({power})</mtext></msubsup>"
    return f"<msub>{letter}<mrow>{which}{time}</mrow></msub>"


def _summands(line: RecursionLine, factors: Iterable[str], digits: int, times: str) -> list[str]:
    parts = []
    for place, (summand, factor) in enumerate(zip(line.summands, factors, strict=True)):
        form, size = "infix" if place else "prefix", abs(summand.factor)
        sign = (
            f'<mo form="{form}">{"−" if summand.factor < 0 else "+"}</mo>'
            if place or summand.factor < 0
            else ""
        )
        parts.append(sign + (factor if size == 1 else _number(size, digits) + times + factor))
    return parts or ["<mn>0</mn>"]


def _number(value: float, digits: int) -> str:
    mantissa, _, exponent = number(value, digits).partition("e")
    power = f"<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>" if exponent else ""
    return f"<mrow><mn>{mantissa}</mn>{power}</mrow>"


def _equation(left: str, summands: list[str]) -> str:
    """One <math> for each summand, so that the line can wrap between them."""
    pieces = [f"{left}<mo>=</mo>{summands[0]}", *summands[1:]]
    return f'<div class="cl-formula">{"&#8203;".join(f"<math>{piece}</math>" for piece in pieces)}</div>'
