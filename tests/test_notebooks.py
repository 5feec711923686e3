import html
import re

import pytest

from convlab.cli.main import main
from convlab.course import derivations
from convlab.course.exercises import EXERCISES
from convlab.ui.lessons.figures import FIGURES
from tests.course.reading import LESSONS, NOTEBOOKS, PAGES, calls, source


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_parts_and_links_on(name):
    text, place = source(name), LESSONS.index(name)
    assert len(calls("exercise", text)) >= 3
    assert calls("figure", text)
    assert "Predict, then try" in text
    assert "## What to remember" in text
    links = set(re.findall(r"\]\((\S+\.ipynb)\)", text))
    assert links == {"explorer.ipynb", "notation.ipynb", *LESSONS[max(place - 1, 0) : place + 2]} - {name}
    assert not any(cell.get("outputs") for cell in NOTEBOOKS[name].cells)


def test_every_part_is_used_and_the_names_in_users_copies_still_work(pytestconfig):
    released = (pytestconfig.rootpath / "tests/samples/lesson-calls.txt").read_text()
    for function, known in [("exercise", EXERCISES), ("figure", FIGURES), ("walkthrough", derivations.NAMES)]:
        used = calls(function, "".join(map(source, LESSONS)))
        assert set(used) <= set(calls(function, released)) == set(known)


def test_lessons_import_no_internal_name_for_users_copies_to_depend_on():
    imports = set(re.findall(r"^(?:from|import) convlab\b.*", "\n".join(map(source, LESSONS)), flags=re.M))
    assert imports == {"import convlab as cl", "from convlab import ui", "from convlab import paper"}


def test_handouts_stand_alone_and_show_no_warning_and_no_bare_number(tmp_path):
    assert main(["handouts", str(tmp_path), "--solutions"]) == 0
    for name in PAGES:
        page = (tmp_path / name).with_suffix(".html").read_text(encoding="utf-8")
        assert all(address.startswith("data:") for address in re.findall(r'src="([^"]*)"', page))
        for address in re.findall(r'href="([^"]*)"', page):
            assert address.startswith("https://") or (tmp_path / address).is_file()
        assert 'class="cl-stderr"' not in page
        for line in "".join(re.findall(r"<samp>(.*?)</samp>", page, flags=re.S)).splitlines():
            assert re.fullmatch(r"[A-Z].* [a-z]+ .*\.", line), "what is printed must be a sentence"
        assert page.count("<img") + page.count("<svg viewBox") >= len(calls("figure", source(name)))
        lines = sum(len(derivations.walkthrough(w).steps) for w in calls("walkthrough", source(name)))
        assert page.count('class="cl-tag"') == lines
        assert page.count("<details") == page.count("<details open") >= len(calls("exercise", source(name)))
        words = html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S))
        assert not re.findall(r"\$|\\[a-zA-Z]+", words)
