"""Repeated integration in one recursion, or as shorter ones in sequence."""

import math

from convlab import paper
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats


def integrators(count: int) -> System:
    """1/s^count."""
    return System([Term(1 / math.factorial(count - 1), power=count - 1)])


def stages(count: int, per_stage: int) -> list[System]:
    whole, rest = divmod(count, per_stage)
    return [integrators(size) for size in [per_stage] * whole + [rest] if size]


def in_sequence(chain: list[System], x: Floats, dt: float, rule: str) -> Floats:
    for stage in chain:
        x = recursive(stage, x, dt, rule)
    return x


def multiplications(chain: list[System], rule: str) -> int:
    return sum(paper.step_cost(stage, rule).multiplications for stage in chain)
