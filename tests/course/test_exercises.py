import math
import re
from dataclasses import replace
from itertools import islice

import pytest

import convlab as cl
from convlab.course.exercises import EXERCISES
from convlab.course.exercises.answers import read_answer
from convlab.course.exercises.kinds import LargestStep, Match, Numeric
from convlab.course.exercises.variants import variants
from convlab.ui import markup

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


def named(*kinds):
    return [name for name, exercise in EXERCISES.items() if isinstance(exercise, kinds)]


def some_versions(name, count=8):
    return [EXERCISES[name], *islice(variants(EXERCISES[name], "test"), count)]


def solution_number(exercise):
    digits, power = re.search(r"(-?[\d.]+)(?:\\times 10\^\{(-?\d+)\})?\$\.$", exercise.solution).groups()
    return float(f"{digits}e{power or 0}")


@pytest.mark.parametrize("name", named(Numeric, LargestStep))
def test_the_worked_solution_follows_the_numbers(name):
    versions = some_versions(name)
    assert len({version.prompt for version in versions}) == len(versions)
    for version in versions:
        assert version.check(solution_number(version)).correct, version.solution
        assert version.check(float(f"{version.value:.2g}")).correct or not getattr(version, "tolerance", 1)
        assert read_answer(f"1 {version.unit}", version.unit) == 1
        for text in (version.prompt, version.solution, *version.hints):
            assert not re.search(r"[$\\]", markup.prose(text))


@pytest.mark.parametrize("name", named(Numeric))
def test_each_mistaken_number_gets_its_own_diagnosis(name):
    for version in some_versions(name):
        for value, diagnosis in version.mistakes.items():
            verdict = version.check(value)
            assert (verdict.correct, verdict.message) == (False, diagnosis)
        assert not version.check(-version.value).correct


def test_a_diagnosis_follows_the_numbers():
    for version in some_versions("step-area"):
        C, t = map(float, re.search(r"e\^\{-([\d.]+)t\}.*y\(([\d.]+)\)", version.prompt).groups())
        assert version.check((1 - math.exp(-C * t)) / C).correct
        assert "final value" in version.check(1 / C).message
        assert "sign" in version.check(-version.value).message


def test_new_numbers_are_seeded():
    def prompts(seed):
        return [version.prompt for version in islice(variants(EXERCISES["one-step"], seed), 5)]

    assert prompts("a") == prompts("a") != prompts("b")


def test_numbers_that_would_hide_a_mistake_are_passed_over():
    exercise = EXERCISES["pascal-entry"]
    assert not exercise.write(dt=0.1, d=4, p=2).is_as_clear_as(exercise)  # there d − p is p
    prompts = {version.prompt for version in islice(variants(exercise, ""), 200)}
    assert exercise.write(dt=0.1, d=4, p=2).prompt not in prompts
    assert exercise.write(dt=0.1, d=5, p=2).prompt in prompts


def test_released_names_keep_their_answers():
    released = {
        **{
            "step-area": 0.432,
            "sum-by-hand": 2.375,
            "one-step": 1,
            "quarter-turn": 1.786,
            "odd-weight": 5 / 6,
        },
        **{"simpson-step": 0.018, "pascal-entry": 0.004, "integrator-step": 0.035, "state-size": 6},
        **{"count-pairs": 41, "break-even": 34, "halve-the-step": 100, "read-the-order": 1, "stiff-gain": 5},
        **{
            "stiff-step": 0.0034,
            "cover-up": 1.5,
            "root-spread": 1e-3,
            "two-samples": 2.55,
            "count-parameters": 9,
        },
    }
    assert [name for name, answer in released.items() if not EXERCISES[name].check(answer).correct] == []


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("sum-by-hand", 2.4, 2.3),
        ("two-samples", 2.6, 2.5),
        ("odd-weight", 0.83, 0.8),
        ("stiff-step", 0.0035, 0.0036),
    ],
)
def test_two_digits_are_right_only_if_rounded_correctly(name, right, wrong):
    assert EXERCISES[name].check(right).correct
    assert not EXERCISES[name].check(wrong).correct


def test_a_mistake_is_recognised_from_two_digits():
    assert "needs half weight" in EXERCISES["sum-by-hand"].check(2.5).message
    assert "flipped" in EXERCISES["sum-by-hand"].check(1.6).message


@pytest.mark.parametrize("name", named(LargestStep))
def test_a_step_may_be_too_long_or_needlessly_short(name):
    exercise, step = EXERCISES[name], solution_number(EXERCISES[name])
    assert "too coarse" in exercise.check(1.3 * step).message
    assert "too coarse" in exercise.check(exercise.duration / 4).message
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


def test_a_sine_moved_to_the_real_axis_does_not_vanish():
    assert EXERCISES["fit-by-hand"].attempt(-1 + 0j)(0.0) == 1


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[
            ("5/6", "", 5 / 6),
            (" −2,5 ", "", -2.5),
            ("0,432", "V", 0.432),
            ("1E-3", "", 1e-3),
            ("34.", "", 34),
        ],
        *[("10^-3", "", 1e-3), ("4×10^-3", "", 4e-3), ("4 x 10^-3", "", 4e-3), ("1/2+1/3", "", 5 / 6)],
        *[("(1-exp(-2))/2", "V", (1 - math.exp(-2)) / 2), ("N=34", "", 34), ("y(1) ≈ 0.43 V", "V", 0.43)],
        *[("½(1−e^−2)", "V", (1 - math.exp(-2)) / 2), ("Δt ≤ 3 ms", "s", 0.003), ("±6°", "deg", 6)],
        *[("a factor of 100", "", 100), ("×100", "", 100), ("order 2", "", 2), ("2nd order", "", 2)],
        *[("2,375", "", 2.375), ("10,000", "", 1e4), ("10 000", "", 1e4), ("1,000,000", "", 1e6)],
        *[
            ("3.4 ms", "s", 0.0034),
            ("3.4ms", "s", 0.0034),
            ("3400 µs", "s", 0.0034),
            ("3,4 msec", "s", 0.0034),
        ],
        *[
            ("18 milliseconds", "s", 0.018),
            ("Δt = 0.018 s", "s", 0.018),
            ("1e-3s", "s", 1e-3),
            ("1/50 s", "s", 0.02),
        ],
        *[("0.432 V", "V", 0.432), ("432 mV", "V", 0.432), ("0.432 Volts", "V", 0.432), ("2 [V]", "V", 2)],
        *[
            ("2.55/s", "1/s", 2.55),
            ("2.55 1/s", "1/s", 2.55),
            ("2.55 s^-1", "1/s", 2.55),
            ("2.55 s⁻¹", "1/s", 2.55),
        ],
        *[
            ("2.55 per second", "1/s", 2.55),
            ("2.55 rad/s", "1/s", 2.55),
            ("2.55 Hz", "1/s", 2.55),
            ("2/ms", "1/s", 2e3),
        ],
        *[
            ("1 Hz", "rad/s", math.tau),
            ("2pi rad/s", "Hz", 1),
            ("1.5 kHz", "Hz", 1500),
            ("90°", "rad", math.pi / 2),
        ],
        *[
            ("pi rad", "deg", 180),
            ("30°", "deg", 30),
            ("sin(30°)", "", 0.5),
            ("25 mm", "cm", 2.5),
            ("-3 dB", "dB", -3),
        ],
        *[("9.80665 m/s²", "g", 1), ("0.5 g", "m/s^2", 4.903325), ("83%", "", 0.83), ("12 %", "%", 12)],
        *[
            ("5/6 ≈ 0.833...", "", 0.833),
            ("about 0.43", "V", 0.43),
            ("⅚", "", 5 / 6),
            ("2 3/8 V", "V", 2.375),
        ],
        *[("34 samples", "", 34), ("41 multiplications", "", 41), ("100x", "", 100), ("100 times", "", 100)],
    ],
)
def test_answers_as_people_type_them(text, unit, value):
    assert read_answer(text, unit, about=value) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("", "", "type a number"),
        ("3.4 mV", "s", "in s, or a multiple of that, so it cannot be in mV"),
        ("3.4 m", "s", "cannot be in m"),
        ("34 ms", "", "a pure number"),
        ("2 s", "1/s", "cannot be in s"),
        ("1" * 201, "", "at most 200"),
    ],
)
def test_a_refusal_names_its_cause(text, unit, cause):
    with pytest.raises(ValueError, match=cause):
        read_answer(text, unit)


@pytest.mark.parametrize("text", ["1/0", "nan", "1e999", "exit()", "ms", "34 million", "1,2,3", "3 4"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match=r"\w"):
        read_answer(text)
