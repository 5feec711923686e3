"""The lessons as a lecture: one thing to a slide, no answer in plain sight, and a plan that fits them."""

import re
from pathlib import Path

import pytest

from convlab.course.exercises import EXERCISES
from convlab.course.exercises.kinds import Written
from tests.course.reading import LESSONS, NOTEBOOKS, calls, source

TEACHING = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
SHOWN = r"ui\.(?:figure|walkthrough|exercise|fitter)\((?:\"([^\"]+))?"
# This many fill a slide of 1024×768.
MOST_WORDS = 140


def slides(name):
    """The cells of each slide."""
    found = []
    for cell in NOTEBOOKS[name].cells:
        kind = cell.metadata.slideshow.slide_type
        if kind == "slide":
            found.append([cell])
        elif kind not in ("notes", "skip"):
            found[-1].append(cell)
    return found


def text(cells):
    return "\n".join(cell.source for cell in cells)


def numbered_items(markdown):
    return re.findall(r"^(\d)\. ", markdown, flags=re.M)


@pytest.mark.parametrize("name", LESSONS)
def test_every_figure_derivation_and_exercise_has_a_slide_to_itself(name):
    shown = [re.findall(SHOWN, text(slide)) for slide in slides(name)]
    assert [part for parts in shown for part in parts] == re.findall(SHOWN, source(name))
    for slide, parts in zip(slides(name), shown, strict=True):
        prose = text(cell for cell in slide if cell.cell_type == "markdown")
        assert len(parts) <= 1
        assert len(prose.split()) <= (MOST_WORDS / 2 if parts else MOST_WORDS), prose


@pytest.mark.parametrize("name", LESSONS)
def test_each_prediction_is_followed_by_its_figure_and_then_by_a_hidden_answer(name):
    texts = list(map(text, slides(name)))
    asking = [k for k, slide in enumerate(texts) if "Predict, then try" in slide]
    assert len(asking) == source(name).count("Predict, then try") == source(name).count("<details>")
    for questions, figure, answers in (texts[k : k + 3] for k in asking):
        assert re.search(r"ui\.(figure|fitter)", figure)
        assert re.fullmatch(r"<details><summary>Answers?</summary>\n\n.*\n\n</details>", answers, flags=re.S)
        assert numbered_items(answers) == numbered_items(questions) != []


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_a_written_question(name):
    assert any(isinstance(EXERCISES[exercise], Written) for exercise in calls("exercise", source(name)))


def test_the_plan_for_a_class_names_the_slides_that_are_there():
    rows = re.findall(r"^\| \d+ \| (\d+) \| (\d+)–?(\d*) \| `(\S+)` \|", TEACHING, flags=re.M)
    assert len(rows) >= 6
    for lesson, first, last, final in rows:
        chosen = slides(LESSONS[int(lesson) - 1])[int(first) - 1 : int(last or first)]
        assert re.findall(SHOWN, "\n".join(map(text, chosen)))[-1] == final
        assert "Predict, then try" not in text(chosen[-1])
