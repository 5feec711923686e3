"""The claims that the lessons make about their figures."""

import numpy as np
import pytest

import convlab as cl
from convlab import paper
from convlab.course.experiments import cascade, precision, race
from convlab.course.experiments.quadrature import panels
from convlab.course.experiments.states import aged, past_shares, state_history
from tests.support.systems import error_of_peak


@pytest.mark.parametrize("rule", ["linear", "quadratic"])
@pytest.mark.parametrize("n", [1, 4, 5])
def test_the_shaded_panels_have_the_area_of_the_sum(rule, n):
    f = np.random.default_rng(n).uniform(1, 2, n + 1)
    area = sum(np.trapezoid(height, across) for across, height in panels(np.arange(n + 1.0), f, rule))
    assert area == pytest.approx(np.dot(paper.weights(n, rule), f), rel=1e-3)


def test_the_stems_add_up_to_the_state_and_the_arrow_turns_into_the_next():
    term, x = cl.Term(1, 0.4, 0, 2), np.array([1.0, -2, 3, 0, 0])
    states = state_history(term, x, 0.2)[:, 0]
    assert past_shares(term, x, 0.2, 3).sum() == pytest.approx(states[3].real)
    assert aged(term, 0.2, states[3]) == pytest.approx(states[4])


def test_stages_of_two_are_cheaper_and_give_the_same_integral():
    assert [cascade.multiplications(cascade.stages(6, size), "linear") for size in (6, 2, 1)] == [22, 12, 30]
    t = np.linspace(0, 2, 2001)
    y = cascade.in_sequence(cascade.stages(5, 2), np.ones(len(t)), t[1], "linear")
    assert error_of_peak(y, t**5 / 120) < 1e-5


def test_the_race_is_between_equal_results():
    system, x = race.oscillations(3), np.random.default_rng(0).normal(size=500)
    for run in race.contenders(system, 1000).values():
        assert error_of_peak(run(x), cl.naive(system, x, 1e-3)) < 1e-12


def test_rounding_makes_a_best_step_in_single_precision():
    single, double = (precision.rounding_errors(kind, 1.3) for kind in ("float32", "float64"))
    assert single[-1] > 1000 * single.min()
    assert double[3] / double[4] == pytest.approx(4, rel=0.01)


def test_extra_poles_learn_the_noise():
    (seen, fresh), (overseen, overfresh) = (
        precision.misfits(precision.tap_fit(k, 0.1), 0.1) for k in (4, 10)
    )
    assert overseen < seen < 0.1 < fresh < overfresh
    assert len(precision.tap_fit(None, 0.1).system.poles) == 4
