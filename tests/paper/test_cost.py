import numpy as np
import pytest
from hypothesis import given

import convlab as cl
from convlab import paper
from convlab.paper.counting import Tally
from tests.support.systems import PAPER_EXAMPLE, random_system, seeds


def test_counted_numbers_count_from_either_side():
    tally = Tally()
    three = tally.counted(3.0)
    assert 1.0 + (10.0 - 2.0 * three * three) - three + 4.0 == -6.0
    assert tally.take() == (2, 4)
    assert tally.take() == (0, 0)


def test_section_3_comes_out_of_the_counter():
    x = np.ones(1000)
    run = paper.convolve(PAPER_EXAMPLE, x, 0.01)
    assert {(step.multiplications, step.additions) for step in run.trace[2:]} == {(17, 14)}
    assert run.stored == 7
    assert (run.multiplications, run.additions) == pytest.approx((17_000, 14_000), rel=0.002)
    assert paper.step_cost(PAPER_EXAMPLE) == paper.Cost(17, 14, 7)
    naive = paper.weighted_sum(PAPER_EXAMPLE, x, 0.01)
    assert (naive.multiplications, naive.additions, naive.stored) == (500_500, 499_500, 2000)


def test_a_complex_pole_under_the_quadratic_rule_costs_what_section_3_says():
    pair = cl.Term(1, 1, 0, 2)
    assert paper.step_cost(cl.System([pair] * 5), "quadratic") == paper.Cost(5 * 8 + 1, 5 * 7 + 1, 5 * 4 + 2)


@pytest.mark.parametrize("rule", ["linear", "quadratic"])
@given(rng=seeds)
def test_step_cost_is_what_every_steady_step_counts(rule, rng):
    system = cl.System([*random_system(rng).terms, cl.Term(power=rng.integers(4))], rng.normal())
    run = paper.convolve(system, rng.normal(size=8), 10 ** rng.uniform(-200, 0), rule)
    counted = {paper.Cost(step.multiplications, step.additions, run.stored) for step in run.trace[4:]}
    assert counted == {paper.step_cost(system, rule)}


def test_step_cost_does_not_overflow():
    wild, tame = cl.Term(1e308, -1e308, 23, 1e308), cl.Term(1, 1, 23, 1)
    assert paper.step_cost(cl.System([wild] * 1000)) == paper.step_cost(cl.System([tame] * 1000))


@pytest.mark.parametrize("rule", ["linear", "quadratic"])
@pytest.mark.parametrize("samples", [0, 1, 2, 3, 10, 57])
def test_naive_cost_equals_the_counter(samples, rule):
    run = paper.weighted_sum(PAPER_EXAMPLE, np.ones(samples), 0.1, rule)
    assert paper.naive_cost(samples) == paper.Cost(run.multiplications, run.additions, run.stored)


def test_costs_refuse_bad_input():
    with pytest.raises(ValueError, match="samples must be a whole number"):
        paper.naive_cost(-1)
    with pytest.raises(ValueError, match="rule must be"):
        paper.step_cost(PAPER_EXAMPLE, ["linear"])
