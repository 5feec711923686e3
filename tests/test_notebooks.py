import html
import re

import nbformat
import pytest

from convlab.cli.main import main
from convlab.cli.notebooks import notebook_folder
from convlab.course import derivations
from convlab.course.exercises import EXERCISES
from convlab.ui.lessons.figures import FIGURES

NOTEBOOKS = {
    path.name: nbformat.read(path, as_version=4) for path in sorted(notebook_folder().glob("*.ipynb"))
}
LESSONS = [name for name in NOTEBOOKS if name[0].isdigit()]


def source(name):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells)


def calls(function, text):
    return re.findall(rf'ui\.{function}\("([^"]+)"', text)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_parts_and_links_on(name):
    text, place = source(name), LESSONS.index(name)
    assert len(calls("exercise", text)) >= 3
    assert calls("figure", text)
    assert "Predict, then try" in text
    assert "## What to remember" in text
    links = set(re.findall(r"\]\((\S+\.ipynb)\)", text))
    assert links == {"explorer.ipynb", *LESSONS[max(place - 1, 0) : place + 2]} - {name}
    assert f"({name})" in source("explorer.ipynb")
    assert not any(cell.get("outputs") for cell in NOTEBOOKS[name].cells)


def test_every_part_is_used_and_the_names_in_users_copies_still_work(pytestconfig):
    released = (pytestconfig.rootpath / "tests/samples/lesson-calls.txt").read_text()
    for function, known in [("exercise", EXERCISES), ("figure", FIGURES), ("walkthrough", derivations.NAMES)]:
        used = calls(function, "".join(map(source, LESSONS)))
        assert set(used) <= set(calls(function, released)) == set(known)


def test_handouts_stand_alone(tmp_path):
    assert main(["handouts", str(tmp_path), "--solutions"]) == 0
    for name in LESSONS:
        page = (tmp_path / name).with_suffix(".html").read_text(encoding="utf-8")
        for address in re.findall(r'(?:src|href)="([^"]*)"', page):
            assert address.startswith("data:") or (tmp_path / address).is_file()
        assert page.count("<img") >= len(calls("figure", source(name)))
        lines = sum(len(derivations.walkthrough(w).steps) for w in calls("walkthrough", source(name)))
        assert page.count('class="cl-tag"') == lines
        assert page.count("<details open>") == 2 * len(calls("exercise", source(name)))
        words = html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S))
        assert not re.findall(r"\$|\\[a-zA-Z]+", words)
