import math
import re

import pytest

from convlab.cli.main import main
from convlab.course.exercises import EXERCISES
from convlab.course.exercises.kinds import Written
from convlab.course.homework import set_homework
from convlab.course.syllabus import pages
from convlab.ui.prose import prose
from tests.support.courses import words


def written(folder, *options):
    assert main(["homework", str(folder), *options]) == 0
    return [(folder / name).read_text(encoding="utf-8") for name in ("sheets.html", "key.html")]


def prompts(homework):
    return [[question.exercise.prompt for question in sheet] for sheet in homework.sheets]


def test_the_syllabus_gives_each_exercise_one_lesson():
    numbers = [page.number for page in pages() if page.number]
    assert numbers == list(range(1, len(numbers) + 1))
    placed = [name for page in pages() for name in page.exercises]
    assert len(placed) == len(set(placed) & set(EXERCISES)) >= 3 * len(numbers)


def test_the_key_answers_the_questions_on_the_sheets(tmp_path):
    sheets, key = written(tmp_path, "--lessons", "1", "--sheets", "6", "--seed", "-3")
    asked = re.findall(r"drives w\(t\)=e−([\d.]+)t\. What is y\(([\d.]+)\)", words(sheets))
    answers = re.findall(r'<th scope="row">1</th><td[^>]*>(.*?)</td>', key)
    assert len(set(asked)) == 6
    for (C, t), answer in zip(asked, answers, strict=True):
        assert float(words(answer)) == pytest.approx(-math.expm1(-float(C) * float(t)) / float(C), rel=1e-3)
    assert set(re.findall(r"of set (\w{4})", sheets)) == set(re.findall(r"of set (\w{4})", key)) != set()
    assert "seed" not in words(sheets)
    again = re.search(r"convlab homework ([^<]*)", key)[1].split()
    assert written(tmp_path / "again", *again) == [sheets, key]


def test_every_lesson_prints_with_no_raw_mathematics(tmp_path):
    for page in written(tmp_path, "--sheets", "2"):
        assert not re.findall(r"\$|\\[a-zA-Z]+|https?:", words(page))
    assert {question.lesson for question in set_homework(None, 1, 1).sheets[0]} == {
        page.number for page in pages() if page.number
    }


def test_a_sheet_depends_only_on_the_seed_and_its_number():
    few, more = prompts(set_homework([2], 3, seed=5)), prompts(set_homework([2, 3], 30, seed=5))
    assert few == [sheet[: len(few[0])] for sheet in more[:3]]
    assert few != prompts(set_homework([2], 3, seed=6))
    assert len({sheet[0] for sheet in more}) == 30


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--lessons", "1,99"], "no lesson 99"),
        (["--sheets", "0"], "1 to 1000"),
        (["--sheets", "1001"], "1 to 1000"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(tmp_path, capsys, options, cause):
    assert main(["homework", str(tmp_path / "out"), *options]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("lessons", ["", "4-2", "one", "1,,2"])
def test_lessons_are_given_by_number(lessons, capsys):
    with pytest.raises(SystemExit):
        main(["homework", "--lessons", lessons])
    assert "such as 1-4,7" in capsys.readouterr().err


def test_each_lesson_sets_a_written_question_whose_model_answer_is_only_in_the_key(tmp_path):
    sheets, key = written(tmp_path)
    asked = [each for each in set_homework(None, 1, 1).sheets[0] if isinstance(each.exercise, Written)]
    assert {question.lesson for question in asked} == {page.number for page in pages() if page.number}
    for question in asked:
        assert prose(question.exercise.prompt) in sheets
        assert prose(question.exercise.solution) in key
        assert prose(question.exercise.solution) not in sheets
    sketches = sum(question.exercise.sketch is not None for question in asked)
    assert sheets.count("Empty axes") == key.count("The model sketch") == sketches > 0
