"""No Moodle is run. The file is read by the paths that its importer uses, and marked by its rule."""

import random
from xml.etree import ElementTree

import pytest

from convlab.cli.main import main
from convlab.course.exercises.kinds import Numeric
from convlab.course.homework import set_homework
from convlab.ui.prose import prose
from tests.support.courses import words


@pytest.fixture(scope="module")
def categories(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moodle")
    assert main(["homework", str(folder), "--format", "moodle", "--sheets", "3", "--seed", "9"]) == 0
    quiz, found = ElementTree.parse(folder / "moodle.xml").getroot(), {}
    assert quiz.tag == "quiz"
    for question in quiz:
        if question.get("type") == "category":
            variants = found[question.findtext("category/text")] = []
        else:
            assert question.get("type") == "numerical"
            variants.append(question)
    return found


def marked(question, value):
    """The first answer whose absolute tolerance holds the value, or *, gives the mark and the feedback."""
    for answer in question.findall("answer"):
        text = answer.findtext("text")
        if text == "*" or abs(value - float(text)) <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), words(answer.findtext("feedback/text"))


def test_moodle_would_mark_and_diagnose_as_the_lessons_do(categories):
    columns = zip(*set_homework(None, 3, 9).sheets, strict=True)
    numeric = [[copy.exercise for copy in same] for same in columns if isinstance(same[0].exercise, Numeric)]
    pick = random.Random(1)
    for exercises, variants in zip(numeric, categories.values(), strict=True):
        for exercise, question in zip(exercises, variants, strict=True):
            assert marked(question, exercise.value)[0] == "100"
            for mistaken, diagnosis in exercise.mistakes.items():
                assert marked(question, mistaken) == ("0", words(prose(diagnosis, r"\({}\)".format)))
            near = [exercise.value * pick.uniform(0.93, 1.07) for _ in range(20)]
            for value in [*near, *(float(f"{value:.2g}") for value in near), -exercise.value, 1e30]:
                assert (marked(question, value)[0] == "100") == exercise.check(value).correct
            assert len(question.findall("hint/text")) == len(exercise.hints)


def test_each_question_has_what_the_importer_reads(categories):
    for path, variants in categories.items():
        assert path.startswith("$course$/top/")
        assert len(path.replace("//", "").split("/")) == 5
        assert len({question.findtext("questiontext/text") for question in variants}) == 3
        for question in variants:
            assert question.findtext("name/text")
            assert question.findtext("showunits") == "3"
            for part in ("questiontext", "generalfeedback"):
                text = question.findtext(f"{part}[@format='html']/text")
                assert "$" not in text
                assert text.count(r"\(") == text.count(r"\)")
