"""Whether an equation follows from the ones before it.

Each equation that is taken as given is solved for one unknown, which it then defines. A later equation
follows if its sides agree once the definitions are put in, with random values for whatever is still unknown.
"""

import random
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import Any

import sympy
from sympy import Derivative, Dummy, Eq, Expr, Integral, Limit, Rational, Sum, Symbol
from sympy.core.function import AppliedUndef

from convlab.course.derivations.formulas import CONTINUOUS, symbol

TRIALS = 3
AGREEMENT = 1e-9
# Past these, a line is left unchecked, since working it out could take minutes.
MOST_SUBSTITUTIONS, MOST_OPERATIONS, LARGEST_COUNT = 40, 3000, 200
_WHOLE_NUMBERS = frozenset("nmkNM")
# Functions that mean something which random values would not respect.
_NOT_MODELLED = frozenset(
    f"{name}{CONTINUOUS}" for name in ("delta", "Re", "Im", "arg", "max", "min", "sign")
)
_CALCULUS = (Sum, Integral, Derivative, Limit)


class Status(Enum):
    FOLLOWS = "Checked"
    GIVEN = "Taken as given"
    UNCHECKED = "Could not be checked"
    WRONG = "Does not follow"


class _CannotWorkOut(ArithmeticError):
    pass


@dataclass(frozen=True)
class _Definition:
    """`target` is a letter, one value such as y(0), or every value such as y(n)."""

    target: Expr
    value: Expr
    # A recurrence gives y(n) only for a whole n of at least this. The values before it are free.
    first_index: int | None = None

    def put_into(self, expr: Expr) -> Expr:
        if not self.target.args or not self.target.free_symbols:
            return expr.subs(self.target, self.value)
        return expr.replace(self._gives, lambda call: sympy.Lambda(self.target.args, self.value)(*call.args))

    def _gives(self, call: Expr) -> bool:
        if call.func != self.target.func or len(call.args) != len(self.target.args):
            return False
        return self.first_index is None or bool(call.args[0].is_Integer and call.args[0] >= self.first_index)


class Facts:
    """What a derivation has established so far."""

    def __init__(self) -> None:
        self._definitions: list[_Definition] = []
        self._met: set[str] = set()
        # Unknowns that are bound by an equation which could not be solved, so random values do not suit them.
        self._bound: set[str] = set()
        self._indices = set(_WHOLE_NUMBERS)
        self._is_complete = True

    def add(self, equation: Eq, is_given: bool = False) -> Status:
        """Judge the next equation, and from then on assume it."""
        try:
            left, right = (self._ordinary(side) for side in equation.args)
            status = self._judge(left, right, is_given)
        except ArithmeticError:
            self._bound |= _names(equation)
            status = Status.GIVEN if is_given else Status.UNCHECKED
        self._met |= _names(equation)
        return status

    def add_unreadable(self) -> None:
        """A line in LaTeX may say anything, so no later line can be called wrong."""
        self._is_complete = False

    def _judge(self, left: Expr, right: Expr, is_given: bool) -> Status:
        difference = left - right
        new = self._new_names(difference)
        trials = {self._agree(left, right, trial) for trial in range(TRIALS)}
        if trials == {True}:
            if left.is_Symbol and _decimals(right) and not right.has(left):
                self._definitions.insert(0, _Definition(left, _exact(right)))  # later lines use it as rounded
            return Status.FOLLOWS
        is_defined = self._expanded(left) != left
        if new and is_defined and not is_given:
            # As in H(s) = A/(s + 1) + B/(s + 2), which holds only for values that have not been stated.
            self._bound |= new
            return Status.UNCHECKED
        if is_given or new or (self._can_define(left) and self._expanded(difference) == difference):
            self._assume(left, _exact(difference), new)
            return Status.GIVEN
        return self._wrong_or_unchecked(difference, always_differed=trials == {False})

    def _wrong_or_unchecked(self, difference: Expr, always_differed: bool) -> Status:
        unknowns = _names(self._expanded(difference))
        if always_differed and self._is_complete and not unknowns & self._bound:
            return Status.WRONG
        self._bound |= unknowns
        return Status.UNCHECKED

    def _new_names(self, expr: Expr) -> set[str]:
        # In H(j*omega), with H known, omega is only a place at which to look.
        places = [call.args for call in expr.atoms(AppliedUndef) if self._expanded(call) != call]
        return _names(expr) - self._met - _names(sympy.Tuple(*places))

    def _can_define(self, expr: Expr) -> bool:
        return isinstance(expr, Symbol | AppliedUndef) and bool(_names(expr)) and not self._recurs(expr)

    def _recurs(self, call: Expr) -> bool:
        """Whether this is a sample such as y(n) of a sequence that has a recurrence."""
        return bool(call.free_symbols) and any(
            known.first_index is not None and known.target.func == call.func for known in self._definitions
        )

    def _assume(self, left: Expr, difference: Expr, new: set[str]) -> None:
        difference = self._expanded(difference)
        calls = [call for call in difference.atoms(AppliedUndef) if not self._recurs(call)]
        # An equation about w(n) holds for every n, so it must be solved for a function, if it has any.
        general = [
            call for call in calls if call.free_symbols and call.free_symbols <= difference.free_symbols
        ]
        unknowns = general or [*calls, *difference.free_symbols]
        if difference.has(*_CALCULUS):
            unknowns = [left] if self._can_define(left) else []
        for unknown in sorted(unknowns, key=lambda it: (it != left, not _names(it) & new, str(it))):
            if definition := _solved(difference, unknown):
                self._definitions.append(definition)
                return
        self._bound |= _names(difference)

    def _ordinary(self, expr: Expr) -> Any:
        """The expression as SymPy would build it, with e, j, pi and oo as constants."""
        if isinstance(expr, Sum | Integral):
            variable, *limits = expr.args[1]
            own = Dummy(real=True)  # so that no definition's variable is confused with it
            if isinstance(expr, Sum):
                self._indices |= _names(sympy.Tuple(*limits))
            with sympy.evaluate(False):
                body = expr.function.xreplace({variable: own})
            return type(expr)(self._ordinary(body), (own, *map(self._ordinary, limits)))
        if isinstance(expr, AppliedUndef) and not expr.name.endswith(CONTINUOUS):
            self._indices |= _names(sympy.Tuple(*expr.args))
        if expr.is_Symbol:
            constants = {"pi": sympy.pi, "oo": sympy.oo, "j": sympy.I}
            return expr if expr.name in self._indices - {"oo"} else constants.get(expr.name, expr)
        parts = [self._ordinary(part) for part in expr.args]
        if expr.is_Pow and parts[0] == symbol("e"):
            return sympy.exp(parts[1])
        if (expr.is_Pow or expr.is_Function) and parts[-1].is_Rational and abs(parts[-1]) > LARGEST_COUNT:
            raise _CannotWorkOut
        return expr.func(*parts) if parts else expr

    def _expanded(self, expr: Expr, indices: dict[Symbol, int] | None = None) -> Expr:
        for _ in range(MOST_SUBSTITUTIONS):
            before = expr
            for definition in self._definitions:
                expr = definition.put_into(expr)
            if indices and expr == before:
                expr = expr.subs(indices).replace(Sum, _written_out)
            if expr == before:
                return expr
            if sympy.count_ops(expr) > MOST_OPERATIONS:
                break
        raise _CannotWorkOut

    def _agree(self, left: Expr, right: Expr, trial: int) -> bool | None:
        """None if the sides cannot be worked out. A decimal may be off by half of its last place."""
        try:
            first, second = (self._value(_exact(side), trial) for side in (left, right))
            allowed = AGREEMENT * (abs(first) + abs(second) + AGREEMENT)
            for side, value in ((left, first), (right, second)):
                for decimal in _decimals(side):
                    half = Rational(1, 2 * 10 ** len(decimal.name.partition(".")[2]))
                    allowed += abs(self._value(_exact(side.subs(decimal, decimal + half)), trial) - value)
        except (ArithmeticError, TypeError, ValueError, NotImplementedError, sympy.PoleError):
            return None
        return abs(first - second) <= allowed

    def _value(self, expr: Expr, trial: int) -> complex:
        indices = {symbol(name): random.Random(f"{name} {trial}").randint(4, 7) for name in self._indices}
        expr = self._expanded(expr, indices)
        if _names(expr) & _NOT_MODELLED:
            raise _CannotWorkOut
        for part in expr.atoms(*_CALCULUS):
            is_endless = isinstance(part, Limit) or part.has(sympy.oo, -sympy.oo)
            is_hidden = isinstance(part, Derivative) and not part.expr.has(*part.variables)
            if is_hidden or (is_endless and part.has(AppliedUndef)):
                raise _CannotWorkOut  # a random function need not settle, and a letter may be a function
        expr = expr.replace(lambda part: isinstance(part, AppliedUndef), lambda call: _arbitrary(call, trial))
        expr = expr.replace(lambda part: isinstance(part, _CALCULUS), _carried_out)
        value = expr.subs({letter: _random(letter.name, trial) for letter in expr.free_symbols}).evalf()
        if not value.is_finite:
            raise _CannotWorkOut
        return complex(value)


def _solved(difference: Expr, unknown: Expr) -> _Definition | None:
    """The definition that makes `difference` zero, if that is linear in the unknown."""
    stand_in = Dummy()
    solved, value = sympy.solve_linear(difference.subs(unknown, stand_in), symbols=[stand_in])
    if solved != stand_in:
        return None
    if unknown.is_Symbol or not unknown.free_symbols:
        return _Definition(unknown, value)
    return _for_every_argument(unknown, value)


def _for_every_argument(unknown: Expr, value: Expr) -> _Definition | None:
    """The function for which `unknown` always equals `value`: by a formula, or by a recurrence."""
    others = [call for call in value.atoms(AppliedUndef) if call.func == unknown.func]
    if (
        not others
        and all(part.is_Symbol for part in unknown.args)
        and len(set(unknown.args)) == len(unknown.args)
    ):
        return _Definition(unknown, value)
    shift, index = unknown.args[0].as_coeff_Add()
    lags = [unknown.args[0] - call.args[0] for call in others]
    if len(unknown.args) > 1 or not index.is_Symbol or not all(lag.is_Integer and lag > 0 for lag in lags):
        return None
    if lags and unknown.name.endswith(CONTINUOUS):
        return None
    return _Definition(unknown.func(index), value.subs(index, index - shift), max(lags, default=None))


def _written_out(body: Expr, *ranges: Any) -> Expr:
    variable, low, high = ranges[-1]
    if not (low.is_Integer and high.is_Integer):
        return Sum(body, *ranges)
    if high - low > LARGEST_COUNT:
        raise _CannotWorkOut
    inner = Sum(body, *ranges[:-1]) if ranges[:-1] else body
    return sympy.Add(*(inner.subs(variable, index) for index in range(low, high + 1)))


@lru_cache(maxsize=64)
def _carried_out(part: Expr) -> Expr:
    """An integral between finite limits is left for `evalf`. A series is taken where it converges."""
    if isinstance(part, Integral) and not part.has(sympy.oo, -sympy.oo):
        return part
    if isinstance(part, Derivative):
        return part.expr.diff(*part.variables)
    positive = {letter: Dummy(positive=True) for letter in part.free_symbols}
    done = part.subs(positive).doit().replace(sympy.Piecewise, lambda *cases: cases[0][0])
    if done.has(*_CALCULUS):
        raise _CannotWorkOut
    return done.subs({dummy: letter for letter, dummy in positive.items()})


def _arbitrary(call: Expr, trial: int) -> Expr:
    """A smooth function with no special property, the same one wherever this name is called."""
    angle = sum(_random(f"{call.name} {place}", trial) * part for place, part in enumerate(call.args))
    return 1 + _random(call.name, trial) * sympy.cos(angle + angle**2 / 7 + 1)


def _random(name: str, trial: int) -> Rational:
    return Rational(random.Random(f"{name} {trial}").randint(2000, 9000), 10007)


def _decimals(expr: Expr) -> list[Symbol]:
    return [letter for letter in expr.free_symbols if letter.name[0].isdigit()]


def _exact(expr: Expr) -> Expr:
    return expr.subs({decimal: Rational(decimal.name) for decimal in _decimals(expr)})


def _names(expr: Expr) -> set[str]:
    """The letters and the functions in it that are not numbers."""
    return {part.name for part in expr.free_symbols | expr.atoms(AppliedUndef) if not part.name[0].isdigit()}
