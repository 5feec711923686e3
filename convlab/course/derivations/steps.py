"""A derivation as it is written down (Script, Line) and as it is shown (Walkthrough, TypesetLine)."""

from dataclasses import dataclass

from sympy import Eq

from convlab.course.derivations.changes import mark_changes
from convlab.course.derivations.formulas import read_equation
from convlab.course.derivations.printing import equation_pieces


@dataclass(frozen=True)
class Line:
    """A line continues the chain of the one before if their left sides agree. `parallel` asks for a
    comparison with that line although they do not. `first_n` is shown, and later lines of the
    chain inherit it. An equation within the reason goes between backticks, in the syntax of `formula`,
    so that it is typeset and proved like one."""

    formula: str
    reason: str
    equation: str = ""
    first_n: int = 0
    parallel: bool = False


@dataclass(frozen=True)
class Script:
    title: str
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class TypesetLine:
    """`formula` is the SymPy equation, true for n ≥ `first_n`. `pieces` is its LaTeX, cut where a page may
    wrap, with what changed in colour. `reason` may hold inline $…$, and `claims` are the equations shown
    in it. `equation` is the paper's number, or empty."""

    formula: Eq | None  # None for a line that a lecturer wrote in LaTeX
    pieces: tuple[str, ...]
    reason: str
    equation: str
    first_n: int
    starts_chain: bool
    claims: tuple[Eq, ...] = ()

    @property
    def latex(self) -> str:
        return " ".join(self.pieces)


Step = TypesetLine


@dataclass(frozen=True)
class Walkthrough:
    title: str
    steps: tuple[TypesetLine, ...]


def typeset(script: Script) -> Walkthrough:
    steps: list[TypesetLine] = []
    for line in script.lines:
        formula = read_equation(line.formula)
        previous = steps[-1].formula if steps else None
        continues = previous is not None and formula.lhs == previous.lhs
        pieces = pieces_after(formula, previous if continues or line.parallel else None)
        if line.first_n:
            pieces.append(rf"\qquad (n \ge {line.first_n})")
        first_n = line.first_n or (steps[-1].first_n if continues else 0)
        reason, claims = _typeset_claims(line.reason)
        steps.append(
            TypesetLine(formula, tuple(pieces), reason, line.equation, first_n, not continues, claims)
        )
    return Walkthrough(script.title, tuple(steps))


def pieces_after(formula: Eq, previous: Eq | None) -> list[str]:
    """The formula's LaTeX, with what differs from `previous` in colour."""
    sides = formula.args if previous is None else map(mark_changes, formula.args, previous.args)
    return equation_pieces(*sides)


def _typeset_claims(reason: str) -> tuple[str, tuple[Eq, ...]]:
    parts = reason.split("`")
    claims = tuple(map(read_equation, parts[1::2]))
    parts[1::2] = (f"${' '.join(equation_pieces(*claim.args))}$" for claim in claims)
    return "".join(parts), claims
