"""Finds what changed from one line to the next by laying the two expression trees over each other."""

from collections.abc import Sequence

from sympy import Add, Expr, Integer, Integral, Sum, UnevaluatedExpr, preorder_traversal

from convlab.course.derivations.formulas import is_fraction, over_range, product, split_sign


def changed(expr: Expr) -> Expr:
    """The mark is SymPy's own inert wrapper, which no formula uses otherwise."""
    return UnevaluatedExpr(expr)


def split_mark(expr: Expr) -> tuple[bool, Expr]:
    """Whether the whole expression is marked as changed, and the expression itself."""
    return (True, expr.args[0]) if isinstance(expr, UnevaluatedExpr) else (False, expr)


def mark_changes(new: Expr, old: Expr) -> Expr:
    """`new`, with the smallest parts that tell it from `old` marked."""
    if new == old:
        return new
    marked = _mark_inside(new, old)
    # Where parts were only removed or moved, there is nothing smaller to point at.
    return changed(new) if marked == new else marked


def _mark_inside(new: Expr, old: Expr) -> Expr:
    if new.is_Add:
        return Add(*_mark_terms(new.args, old.args if old.is_Add else [old]), evaluate=False)
    (negative, unsigned), (was_negative, old_unsigned) = split_sign(new), split_sign(old)
    if negative != was_negative or is_fraction(unsigned):
        return new
    if unsigned.is_Mul:
        factors = _mark_factors(unsigned.args, old_unsigned.args if old_unsigned.is_Mul else [old_unsigned])
        return product([Integer(-1), *factors] if negative else factors)
    if isinstance(new, Sum | Integral) and type(new) is type(old) and new.variables == old.variables:
        limits = [a if a == b else changed(a) for a, b in zip(new.args[1], old.args[1], strict=True)]
        return over_range(type(new), mark_changes(new.function, old.function), *limits)
    return new


def _mark_terms(new: Sequence[Expr], old: Sequence[Expr]) -> list[Expr]:
    """Terms are compared in order if equally many changed; otherwise each with its likest old term."""
    fresh, gone = [term for term in new if term not in old], [term for term in old if term not in new]
    if len(fresh) == len(gone):
        origin = dict(zip(fresh, gone, strict=True))
    else:
        origin = {max(fresh, key=lambda term: _likeness(term, source)): source for source in gone if fresh}
    return [
        term if term in old else mark_changes(term, origin[term]) if term in origin else changed(term)
        for term in new
    ]


def _mark_factors(new: Sequence[Expr], old: Sequence[Expr]) -> list[Expr]:
    gone = {type(factor): factor for factor in old if factor not in new}
    return [
        factor
        if factor in old
        else mark_changes(factor, gone[type(factor)])
        if type(factor) in gone
        else changed(factor)
        for factor in new
    ]


def _likeness(first: Expr, second: Expr) -> int:
    return len(set(preorder_traversal(first)) & set(preorder_traversal(second)))
