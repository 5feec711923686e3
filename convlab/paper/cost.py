"""Section 3: what the recursions and the weighted sum cost."""

from functools import cache

from convlab.core.checks import whole_number
from convlab.core.system import System, require_system
from convlab.core.term import Term
from convlab.paper.output import convolve
from convlab.paper.results import Cost
from convlab.paper.tables import CASE_2, case_of, require_rule

# The start-up of either rule is over by this sample.
STEADY_SAMPLE = 4


def step_cost(system: System, rule: str = "linear") -> Cost:
    """The counted cost of one step after the start-up. It depends on the kinds of term alone."""
    terms, rule = require_system(system).terms, require_rule(rule)
    shared = _count(None, rule)
    alone = [_count((case_of(term), term.power, term.frequency != 0), rule) for term in terms]
    # Each lone term paid for Q·x_n and for the past samples, which a system pays for once.
    return Cost(
        shared.multiplications + sum(cost.multiplications - shared.multiplications for cost in alone),
        shared.additions + sum(cost.additions - shared.additions for cost in alone),
        shared.stored + sum(cost.stored - shared.stored for cost in alone),
    )


def naive_cost(samples: int) -> Cost:
    """The total for `weighted_sum` over this many samples: y_n takes n + 1 products and n additions."""
    count = whole_number("samples", samples, 0, 10**15)
    return Cost(count * (count + 1) // 2, count * (count - 1) // 2, stored=2 * count)


@cache
def _count(kind: tuple[str, int, bool] | None, rule: str) -> Cost:
    """Runs a harmless term of this case, power and oscillation, or no term at all."""
    terms = []
    if kind:
        case, power, oscillates = kind
        terms.append(Term(decay=float(case != CASE_2), power=power, frequency=float(oscillates)))
    run = convolve(System(terms), [1.0] * (STEADY_SAMPLE + 1), 1.0, rule)
    step = run.trace[STEADY_SAMPLE]
    return Cost(step.multiplications, step.additions, run.stored)
