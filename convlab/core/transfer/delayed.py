"""Connecting systems that may have delays, one part at a time."""

from collections.abc import Iterable

from convlab.core.model.system import System, from_parts, has_delay, require_few_parts, require_no_delay
from convlab.core.pieces.piece import TIME_ROUNDING
from convlab.core.support.limits import MAX_PARTS
from convlab.core.transfer import combine
from convlab.core.transfer.cancellation import CANCELLING, cancellation_loss
from convlab.core.transfer.convert import Conversion

# In series, each part of one system meets each part of the other.
MAX_PAIRS = 10 * MAX_PARTS


def connected(a: System, operation: str, b: System) -> Conversion:
    """The operation is a key of `combine.OPERATIONS`."""
    operate = combine.OPERATIONS[operation]
    if not (has_delay(a) or has_delay(b)):
        return operate(a, b)
    if operation == "feedback":
        for system in (a, b):
            require_no_delay(
                system,
                "feedback",
                "the loop would have infinitely many poles. Run it sample by sample with closed_loop",
            )
    if operation == "*":
        _require_few_pairs(a, b)
        return checked_sum((t + u, operate(p, q)) for t, p in a.parts for u, q in b.parts)
    if operation == "/":
        delay, divisor = _single_part(b, a.parts[0][0])
        return checked_sum((max(t - delay, 0.0), operate(p, divisor)) for t, p in a.parts)
    added = b.parts if operation == "+" else [(delay, -part) for delay, part in b.parts]
    return _sum_of_parts((delay, Conversion(part, 0.0)) for delay, part in (*a.parts, *added))


def checked_sum(parts: Iterable[tuple[float, Conversion]]) -> Conversion:
    """The sum of newly made parts, whose loss includes what cancels between them."""
    total = _sum_of_parts(parts)
    loss = cancellation_loss(total.system)
    return Conversion(total.system, loss, CANCELLING) if loss > total.loss else total


def _sum_of_parts(parts: Iterable[tuple[float, Conversion]]) -> Conversion:
    """Parts whose delays agree but for rounding become one. The loss is that of the worst part."""
    merged: list[tuple[float, System]] = []
    steps = [Conversion(System(), 0.0)]
    for delay, conversion in sorted(parts, key=lambda part: part[0]):
        steps.append(conversion)
        if merged and delay <= merged[-1][0] * (1 + TIME_ROUNDING):
            delay, earlier = merged.pop()
            steps.append(combine.parallel(earlier, conversion.system))
        merged.append((delay, steps[-1].system))
    worst = max(steps, key=lambda step: step.loss)
    return Conversion(from_parts(merged), worst.loss, worst.cause)


def _require_few_pairs(a: System, b: System) -> None:
    if len(a.parts) * len(b.parts) > MAX_PAIRS:
        raise ValueError(
            f"systems of {len(a.parts):,} and {len(b.parts):,} parts make more pairs in series than the "
            f"limit of {MAX_PAIRS:,}; pass the signal through one and then the other"
        )
    require_few_parts(len({float(f"{t + u:.14g}") for t, _ in a.parts for u, _ in b.parts}))


def _single_part(divisor: System, longest: float) -> tuple[float, System]:
    if len(divisor.parts) > 1:
        raise ValueError(
            "dividing by a sum of parts with different delays gives infinitely many poles; "
            "if this is a feedback loop, run it sample by sample with closed_loop"
        )
    delay, part = divisor.parts[0]
    if delay > longest * (1 + TIME_ROUNDING):
        raise ValueError(
            f"the ratio has the negative delay {longest - delay:g} s, so its output would come before its "
            "input; delay the numerator by at least as much as the denominator"
        )
    # Equal delays cancel exactly, though one of them may have been rounded.
    return (longest if longest <= delay * (1 + TIME_ROUNDING) else delay), part
