"""The checks around the six loops, kept apart so that the loops hold only the mathematics."""

import math
import reprlib
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from itertools import chain, islice

from numpy.typing import ArrayLike

from convlab.core.checks import ResultOverflow, one_channel
from convlab.paper.results import State
from convlab.paper.tables import CASE_2, GENERAL, Coefficients

MAX_SAMPLES = 100_000
# Samples times the entries of every term's table U. Time and memory are proportional to it.
MAX_WORK = 1_500_000

# A loop yields the state for n = 1, 2, …
Loop = Callable[[Coefficients, Sequence[float]], Iterator[State]]
LOOPS: dict[tuple[str, str], Loop] = {}


def require_small_job(tables: Sequence[Coefficients], samples: int) -> None:
    entries = sum(len(row) for c in tables for row in c.U)
    if samples * entries > MAX_WORK:
        raise ValueError(
            f"x has {samples:,} samples; for this system the limit of the paper's loops is "
            f"{MAX_WORK // entries:,}. convlab.recursive takes long signals."
        )


def at_rest(c: Coefficients, case: str) -> State:
    zeros = (0.0,) * len(c.U)
    return State(zeros, () if case == CASE_2 else zeros)


def recursion(case: str, rule: str) -> Callable[[Loop], Callable[[Coefficients, ArrayLike], list[State]]]:
    """Files a loop under its case and rule. Called by name, it checks its input and lists every state."""

    def register(loop: Loop) -> Callable[[Coefficients, ArrayLike], list[State]]:
        LOOPS[case, rule] = loop

        @wraps(loop)
        def states(c: Coefficients, x: ArrayLike) -> list[State]:
            if not isinstance(c, Coefficients):
                raise TypeError(f"c must come from coefficients(term, dt, rule), got {reprlib.repr(c)}")
            if c.rule != rule or case not in (c.case, GENERAL):
                raise ValueError(f"c must be for {case}, {rule} rule, got {c.case}, {c.rule} rule")
            samples = one_channel("x", x, MAX_SAMPLES).tolist()
            require_small_job([c], len(samples))
            listed = list(islice(chain([at_rest(c, case)], loop(c, samples)), len(samples)))
            if not all(math.isfinite(value) for state in listed for value in chain(*state)):
                raise ResultOverflow("The state P")
            return listed

        return states

    return register
