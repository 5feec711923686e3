"""Section 3: what the recursions and the weighted sum cost."""

from __future__ import annotations

from functools import cache

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.checks import whole_number
from convlab.paper.methods import require_paper_system, require_rule
from convlab.paper.results import Cost
from convlab.paper.tables import CASE_2, case_of
from convlab.paper.tracing import convolve

# The start-up of either rule is over by this sample.
STEADY_SAMPLE = 4


def step_cost(system: System, rule: str = "linear") -> Cost:
    """Count one step of the recursion, after its start. The cost depends on the kinds of term alone.

    Parameters
    ----------
    system : System
        The impulse response.
    rule : {"linear", "quadratic"}
        The trapezoid rule or Simpson's.

    Returns
    -------
    Cost
        The operations for one sample, and the past values kept.

    Examples
    --------
    Section 3's example has two damped oscillations and one exponential.

    >>> from convlab import System, Term, paper
    >>> paper.step_cost(System([Term(1, 0.3, 0, 3), Term(0.5, 0.8, 0, 7), Term(0.7, 1.5)]))
    Cost(multiplications=17, additions=14, stored=7)
    """
    terms, rule = require_paper_system(system).terms, require_rule(rule)
    shared = _count(None, rule)
    alone = [_count((case_of(term), term.power, term.frequency != 0), rule) for term in terms]
    # Each lone term paid for Q·x_n and for the past samples, which a system pays for once.
    return Cost(
        shared.multiplications + sum(cost.multiplications - shared.multiplications for cost in alone),
        shared.additions + sum(cost.additions - shared.additions for cost in alone),
        shared.stored + sum(cost.stored - shared.stored for cost in alone),
    )


def naive_cost(samples: int) -> Cost:
    """Count the weighted sum (2) over a whole signal: y_n takes n + 1 products and n additions.

    Parameters
    ----------
    samples : int
        The length of the signal.

    Returns
    -------
    Cost
        The operations for all samples together, and the values of x and w kept.

    Examples
    --------
    >>> from convlab import paper
    >>> paper.naive_cost(1000)
    Cost(multiplications=500500, additions=499500, stored=2000)
    """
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
