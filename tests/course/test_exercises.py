import inspect
import math
import re
from dataclasses import replace

import pytest

import convlab as cl
from convlab.course.exercises import EXERCISES
from convlab.course.exercises.kinds import LargestStep, Match, Numeric, parse_answer
from convlab.course.exercises.programs import Program
from convlab.course.exercises.slips import DIAGNOSES


def named(*kinds):
    return [name for name, exercise in EXERCISES.items() if isinstance(exercise, kinds)]


def solution_number(exercise):
    return float(re.search(r"([\d.]+)\$\.$", exercise.solution)[1])


@pytest.mark.parametrize("name", named(Numeric, LargestStep))
def test_the_number_in_the_worked_solution_passes(name):
    assert EXERCISES[name].check(solution_number(EXERCISES[name])).correct


@pytest.mark.parametrize("name", named(Numeric))
def test_each_mistaken_number_gets_its_own_diagnosis(name):
    exercise = EXERCISES[name]
    for value, diagnosis in exercise.mistakes.items():
        verdict = exercise.check(value)
        assert (verdict.correct, verdict.message) == (False, diagnosis)
    assert "sign" in exercise.check(-exercise.answer()).message


@pytest.mark.parametrize("name", named(LargestStep))
def test_a_step_may_be_too_long_or_needlessly_short(name):
    exercise, step = EXERCISES[name], solution_number(EXERCISES[name])
    assert "too coarse" in exercise.check(1.3 * step).message
    assert "a longer step would too" in exercise.check(0.6 * step).message
    assert "Try a step between" in exercise.check(1e-12).message


@pytest.mark.parametrize("name", named(Match))
def test_matching_says_which_way_to_move(name):
    exercise = EXERCISES[name]
    (goal,) = exercise.target.terms
    stated = {
        letter: float(value) for letter, value in re.findall(r"\$([CDEs]) = -?([\d.]+)\$", exercise.solution)
    }
    solved = replace(
        exercise.start.terms[0],
        decay=stated.get("C", stated.get("s")),
        frequency=stated.get("E", 0),
        power=stated.get("D", 0),
    )
    assert exercise.check(cl.System([solved])).correct
    assert not exercise.check(exercise.start).correct
    for change, advice in [
        ({"decay": 2 * goal.decay}, "move right"),
        ({"decay": goal.decay / 2}, "move left"),
        ({"frequency": goal.frequency + 2}, "real axis"),
        ({"power": goal.power + 1}, "multiplicity"),
    ]:
        assert advice in exercise.check(cl.System([replace(goal, **change)])).message


@pytest.mark.parametrize("name", named(Program))
def test_the_listing_shown_as_the_solution_passes(name):
    exercise, namespace = EXERCISES[name], {}
    exec(exercise.source, namespace)
    assert exercise.check(namespace[exercise.worked.__name__]).correct
    signature = f"{exercise.worked.__name__}({', '.join(inspect.signature(exercise.worked).parameters)})"
    assert signature in exercise.prompt


def spoiled(name, *edits):
    source, namespace = EXERCISES[name].source, {}
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    exec(source, namespace)
    return EXERCISES[name].check(namespace[EXERCISES[name].worked.__name__])


WHOLE_FIRST = ("x[0] / 2", "x[0]")
BOTH_LINES = "P, P_bar = U * P - V * P_bar + W * sample, U * P_bar + V * P + W_bar * sample"
UPPER, LOWER = "P = U * P - V * P_bar + W * sample", "P_bar = U * P_bar + V * P + W_bar * sample"


@pytest.mark.parametrize(
    ("name", "edit", "slip"),
    [
        ("write-sum", ("x[0] * w[n] / 2", "x[0] * w[n]"), "whole-first"),
        ("write-sum", ("dt * total", "total"), "no-dt"),
        (
            "write-sum",
            ("y = [0.0]", "y = [0.0]; w = type('W', (), {'__getitem__': lambda _, k, w=w: w[n - k]})()"),
            "unflipped",
        ),
        ("write-one-pole", WHOLE_FIRST, "whole-first"),
        ("write-one-pole", ("dt * B", "B"), "no-dt"),
        ("write-one-pole", (" + Q * x[n]", ""), "no-newest"),
        ("write-one-pole", ("dt * B / 2", "dt * B"), "whole-newest"),
        (
            "write-one-pole",
            ("x[0] / 2 if n == 1 else x[n - 1]", "x[1] / 2 if n == 1 else x[n]"),
            "early-sample",
        ),
        ("write-pole-pair", WHOLE_FIRST, "whole-first"),
        ("write-pole-pair", ("dt * B", "B"), "no-dt"),
        ("write-pole-pair", ("R * sin(E * dt)\n", "-R * sin(E * dt)\n"), "v-swapped"),
        ("write-pole-pair", ("- V * P_bar", "+ V * P_bar"), "v-plus"),
        ("write-pole-pair", ("+ V * P +", "- V * P +"), "v-minus"),
        ("write-pole-pair", (BOTH_LINES, f"{UPPER}; {LOWER}"), "overwritten"),
        ("write-pole-pair", (BOTH_LINES, f"{LOWER}; {UPPER}"), "bar-overwritten"),
        ("write-simpson", ("4 / 3", "2 / 3"), "middle-weight"),
        ("write-simpson", ("x[n] / 3", "x[n] / (2 if n % 2 else 3)"), "odd-end-weight"),
        ("write-simpson", ("dt * B", "B"), "no-dt"),
        ("write-simpson", ("{2: 1 / 2, 3: 5 / 4}.get(n, 1)", "1"), "start-weights"),
        ("write-integrators", ("reversed(range(D + 1))", "range(D + 1)"), "ascending"),
        ("write-integrators", ("comb(d, p) * ", ""), "no-binomials"),
        ("write-general", ("reversed(range(D + 1))", "range(D + 1)"), "ascending"),
        ("write-general", ("turn * sum", "turn.conjugate() * sum"), "v-swapped"),
        ("write-general", WHOLE_FIRST, "whole-first"),
        ("write-general", (" + Q * x[n]", ""), "no-newest"),
        ("write-hold", ("B * (1 - R) / C", "B * dt"), "rectangle"),
        ("write-hold", ("x[n - 1]", "x[n]"), "early-sample"),
    ],
)
def test_a_usual_mistake_is_named(name, edit, slip):
    verdict = spoiled(name, edit)
    assert (verdict.correct, verdict.message) == (False, DIAGNOSES[slip])


def test_a_quadratic_recursion_with_no_start_up_is_named():
    no_start = ("{2: 1 / 2, 3: 5 / 4}.get(n, 1)", "1"), ("dt * B * R * x[0] / 2", "Y * x[0]")
    assert spoiled("write-simpson", *no_start).message == DIAGNOSES["quadratic-start"]


def test_several_mistakes_at_once_are_all_named():
    message = spoiled(
        "write-pole-pair", WHOLE_FIRST, ("dt * B", "B"), (BOTH_LINES, f"{UPPER}; {LOWER}")
    ).message
    assert message == " ".join(DIAGNOSES[slip] for slip in ("whole-first", "no-dt", "overwritten"))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda B, C, x, dt: 1 / 0, "raised ZeroDivisionError"),
        (lambda x: x, "raised TypeError"),
        (lambda B, C, x, dt: x[1:], "11 values for 12 samples"),
        (lambda B, C, x, dt: "y", "list of real numbers"),
        (lambda B, C, x, dt: [[1], [1, 2]], "list of real numbers"),
        (lambda B, C, x, dt: x * math.nan, "first wrong value is $y_{1}$"),
    ],
)
def test_other_faults_are_described(function, message):
    assert message in EXERCISES["write-one-pole"].check(function).message


def test_an_untouched_function_is_not_marked():
    assert EXERCISES["write-one-pole"].check(lambda B, C, x, dt: None) is None


@pytest.mark.parametrize(
    ("text", "value"), [("5/6", 5 / 6), (" −2,5 ", -2.5), ("0,432", 0.432), ("10,000", 1e4), ("1E-3", 1e-3)]
)
def test_answers_as_people_type_them(text, value):
    assert parse_answer(text) == value


@pytest.mark.parametrize("text", ["", "1/0", "nan", "1e999", "2**3", "exit()"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="type a number"):
        parse_answer(text)
