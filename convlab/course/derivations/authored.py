"""A derivation that a lecturer writes in a notebook: read, checked where it can be, and typeset."""

import ast
import re
import reprlib
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from sympy import Eq

from convlab.course.derivations.formulas import ARGUMENT_COUNTS, CONTINUOUS, read_expression
from convlab.course.derivations.inference import Facts, Status
from convlab.course.derivations.printing import equation_pieces
from convlab.course.derivations.steps import TypesetLine, Walkthrough, pieces_after

MOST_LINES = 100
LONGEST_FORMULA = 500
GIVEN = "given"
_NOTATION = "write it as in y[n] = R*y[n-1] + exp(-C*t)/2, with every * shown, or as LaTeX between $ signs"


def authored(title: str, lines: Sequence[Sequence[str]]) -> tuple[Walkthrough, list[Status]]:
    """The derivation, and how far each line was checked. A line that does not follow raises a ValueError."""
    if not isinstance(title, str):
        raise TypeError('give the title first: ui.walkthrough("Title", [(formula, reason), ...])')
    if isinstance(lines, str) or not isinstance(lines, Sequence) or not 1 <= len(lines) <= MOST_LINES:
        raise ValueError(f"lines must be a list of 1 to {MOST_LINES} pairs (formula, reason)")
    facts, steps, statuses = Facts(), list[TypesetLine](), []
    for number, line in enumerate(lines, 1):
        try:
            step, status = _line(line, steps[-1].formula if steps else None, facts)
        except ValueError as error:
            raise ValueError(f'line {number} of "{title}": {error}') from None
        steps.append(step)
        statuses.append(status)
    return Walkthrough(title, tuple(steps)), statuses


def _line(line: Any, previous: Eq | None, facts: Facts) -> tuple[TypesetLine, Status]:
    match line:
        case [str(text), str(reason), *rest] if rest in ([], [GIVEN]):
            text, is_given = text.strip(), bool(rest)
        case _:
            raise ValueError(
                f'expected (formula, reason) or (formula, reason, "given"), got {reprlib.repr(line)}'
            )
    reason = re.sub(r"`([^`]*=[^`]*)`", lambda quoted: _assumed(quoted, facts), reason)
    if text.startswith("$") and text.endswith("$") and text.strip("$ "):
        facts.add_unreadable()
        return TypesetLine(None, (text.strip("$ "),), reason, "", 0, True), Status.UNCHECKED
    formula = _equation(text, previous)
    status = facts.add(formula, is_given)
    if status is Status.WRONG:
        raise ValueError(
            f"{text} does not follow from the lines before it. Tried with numbers, its two sides differ. "
            f'If it is a new fact, write (formula, reason, "{GIVEN}")'
        )
    continues = previous is not None and formula.lhs == previous.lhs
    pieces = pieces_after(formula, previous if continues else None)
    return TypesetLine(formula, tuple(pieces), reason, "", 0, not continues), status


def _assumed(quoted: re.Match[str], facts: Facts) -> str:
    """An equation between backticks in a reason is typeset, and taken as given. Other code is left alone."""
    try:
        claim = _equation(quoted[1], None)
    except ValueError:
        return quoted[0]
    facts.add(claim, is_given=True)
    return f"${' '.join(equation_pieces(*claim.args))}$"


def _equation(text: str, previous: Eq | None) -> Eq:
    """A line that starts with = keeps the left side of the one before. Nothing is executed."""
    if len(text) > LONGEST_FORMULA:
        raise ValueError(f"a formula may have at most {LONGEST_FORMULA} characters")
    sides = [side.strip() for side in re.split("==?", text.replace("^", "**").replace("−", "-"))]
    if len(sides) != 2:
        raise ValueError(f"{text!r} must have one = sign; {_NOTATION}")
    try:
        left = previous.lhs if previous is not None and not sides[0] else _side(sides[0])
        return Eq(left, _side(sides[1]), evaluate=False)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError(f"{text!r} cannot be read; {_NOTATION}") from None


def _side(text: str) -> Any:
    return read_expression(_AsOurLessons().visit(ast.parse(text, mode="eval").body))


class _AsOurLessons(ast.NodeTransformer):
    """A lecturer writes a sample as x[n] and a function as x(t), which `formulas` calls x(n) and x_of(t)."""

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        if isinstance(node.value, ast.Name) and node.value.id in ARGUMENT_COUNTS:
            raise ValueError(f"{node.value.id} takes round brackets")
        return ast.Call(node.value, [self.visit(node.slice)], [])

    def visit_Call(self, node: ast.Call) -> ast.expr:
        if not isinstance(node.func, ast.Name) or node.keywords or not node.args:
            raise SyntaxError
        name = node.func.id
        if len(node.args) != ARGUMENT_COUNTS.get(name, len(node.args)):
            raise ValueError(f"{name} takes {ARGUMENT_COUNTS[name]} in its brackets, not {len(node.args)}")
        if ARGUMENT_COUNTS.get(name, 1) > 1 and name != "binomial" and not isinstance(node.args[1], ast.Name):
            raise ValueError(f"the second thing in {name}(...) must be its variable")
        called = name if name in ARGUMENT_COUNTS else name + CONTINUOUS
        return ast.Call(ast.Name(called), [self.visit(argument) for argument in node.args], [])

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        """A decimal becomes a letter of that name, so that it is shown as written and known to be rounded."""
        if isinstance(node.value, float) and Decimal(node.value).is_finite():
            return ast.Name(f"{Decimal(repr(node.value)):f}")
        if type(node.value) is not int:
            raise SyntaxError
        return node
