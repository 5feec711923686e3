import subprocess
import sys
from fractions import Fraction
from math import exp

import ipywidgets
import numpy as np
import pytest

import convlab as cl
from convlab import ui
from convlab.course.exercises import EXERCISES
from convlab.course.exercises.answers import read_answer
from convlab.course.exercises.kinds import Written
from tests.support.courses import words


class Card:
    def __init__(self, widget):
        self.parts, waiting = [], [widget]
        while waiting:
            self.parts.append(waiting.pop())
            waiting += getattr(self.parts[-1], "children", ())

    @property
    def text(self):
        return words(" ".join(part.value for part in self.parts if isinstance(part, ipywidgets.HTML)))

    def answer(self, text):
        next(part for part in self.parts if isinstance(part, ipywidgets.Text)).value = text
        return self.text

    def press(self, label):
        next(part for part in self.parts if getattr(part, "description", "") == label).click()
        return self.text


def test_a_question_has_the_lessons_units_hints_and_diagnoses():
    card = Card(
        ui.question(
            "How long?", 0.25, unit="s", hints=["Invert."], solution="It is 1/4.", mistakes={4: "A rate."}
        )
    )
    for typed, said in [("250 ms", "Right."), ("4", "A rate."), ("-1/4", "sign"), ("2 V", "cannot be in V")]:
        assert said in card.answer(typed)
    assert "It is 1/4." not in card.press("Hint")
    assert "Invert." in card.text
    assert "It is 1/4." in card.press("Show the solution")


def test_new_numbers_reach_every_text_and_pass_over_those_that_hide_a_mistake():
    card = Card(
        ui.question(
            r"Find $\frac{1}{{C}}$ for {{C}}.",
            lambda C: 1 / C,
            mistakes={lambda C: C: "{{C}} is the rate."},
            vary={"C": np.array([4, 1, 25])},
        )
    )
    assert "Find 14 for 4." in card.text
    for _ in range(3):
        assert "Find 125 for 25." in card.press("New numbers")
    assert "25 is the rate." in card.answer("25")
    assert "The answer is 0.04." in card.press("Show the solution")


def test_numbers_that_fail_are_named_on_the_card_which_still_works():
    card = Card(ui.question("Invert {{C}}.", lambda C: 1 / C, vary={"C": [2, 0]}))
    assert "answer for C = 0 cannot be worked out" in card.press("New numbers")
    assert "Right." in card.answer("0.5")


@pytest.mark.parametrize(
    ("tolerance", "right", "wrong"),
    [(0.01, "0.14", "0.138"), (0.001, "0.1353", "0.14"), (0.1, "0.148", "0.15")],
)
def test_the_tolerance_decides(tolerance, right, wrong):
    card = Card(ui.question("Find it.", exp(-2), tolerance=tolerance))
    assert "Right." in card.answer(right)
    assert "Right." not in card.answer(wrong)


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("4.7 kΩ", "Ω", 4700),
        ("220 nF", "µF", 0.22),
        ("2 V/mA", "kΩ", 2),
        ("3 mW", "W", 0.003),
        ("20 °C", "°C", 20),
    ],
)
def test_a_lecturers_units(typed, unit, value):
    assert read_answer(typed, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"prompt": " "}, "prompt is empty"),
        ({"answer": "2"}, "finite real number"),
        ({"answer": float("nan")}, "finite real number"),
        ({"answer": np.complex128(1j)}, "finite real number"),
        ({"answer": None}, "needs a solution"),
        ({"hints": [1]}, "hints must be text"),
        ({"unit": 1}, "unit must be text"),
        ({"mistakes": [3]}, "must be a dict"),
        ({"mistakes": {2.001: "No."}}, "marked as the right answer"),
        ({"tolerance": 5}, "fraction of the answer"),
        ({"vary": {"a": [1, 2]}}, "must be a function: lambda a"),
        ({"vary": {"a": []}}, "list of values"),
        ({"vary": {"a": range(10**9)}}, "at most 100,000"),
        ({"vary": {"b": [1]}, "answer": lambda b: b}, "prompt must show it"),
        ({"vary": {"a": [1]}, "answer": lambda a: a, "hints": "{{b}}"}, "not one of the varied"),
        ({"vary": {"a": [1]}, "answer": lambda b: b}, "cannot be worked out"),
    ],
)
def test_a_faulty_question_is_refused_with_the_cause(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ui.question(**{"prompt": "Double {{a}}.", "answer": 2} | arguments)


def test_check_is_quiet_for_a_right_answer_of_each_kind(capsys):
    assert ui.check("write-one-pole", EXERCISES["write-one-pole"].worked) is None
    for number in (0.432, np.float32(0.432), Fraction(54, 125), "432 mV"):
        ui.check("step-area", number)
    ui.check("match-decay", EXERCISES["match-decay"].target)
    assert capsys.readouterr() == ("", "")


def too_large(B, C, x, dt):
    return EXERCISES["write-one-pole"].worked(B / dt, C, x, dt)


def stub(B, C, x, dt):
    return None


@pytest.mark.parametrize(
    ("name", "answer", "diagnosis"),
    [
        ("write-one-pole", too_large, r"^Every output lacks a factor Δt\..* y_1 should be 1/2 · Δt w_1 = "),
        ("write-one-pole", stub, "not been written"),
        ("write-one-pole", [0.0], "Pass the function itself"),
        ("step-area", None, "cannot be read"),
        ("step-area", float("nan"), "cannot be read"),
        ("match-decay", cl.System.from_text("1/(s+50)"), "dies away too fast"),
        ("match-decay", 2, "must be a System"),
    ],
)
def test_check_raises_the_diagnosis_in_plain_text(name, answer, diagnosis):
    with pytest.raises(AssertionError, match=diagnosis):
        ui.check(name, answer)


def test_check_refuses_what_it_cannot_mark_without_blaming_the_student():
    written = [name for name, exercise in EXERCISES.items() if isinstance(exercise, Written)]
    for name in ["no-such-exercise", *written[:1]]:
        with pytest.raises(ValueError, match=r"must be one of|only a person"):
            ui.check(name, stub)


def test_check_needs_no_widgets_and_works_with_assertions_turned_off():
    code = (
        "import sys; from convlab import ui\n"
        "try: ui.check('write-one-pole', lambda B, C, x, dt: x)\n"
        "except AssertionError: print('ipywidgets' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-O", "-c", code], capture_output=True, text=True).stdout == "False\n"
    )
