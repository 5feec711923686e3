"""Handouts and homework from a lecturer's folder. tests/browser/test_presenting.py serves one too."""

import re
from xml.etree import ElementTree

import nbformat
import pytest

from convlab.cli.main import main
from convlab.course.syllabus import notebook_folder, pages
from convlab.ui.lessons.markdown import markdown_html
from tests.support.courses import words, write_lesson

MARKUP = "<script>alert(1)</script> & <b>5</b> ]]>"
PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
ROW = "[← 1. Gone](01_gone.ipynb) · [Explorer and all lessons](explorer.ipynb) · [3. Text →](03_text.ipynb)"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    hidden = nbformat.v4.new_code_cell("secret = 21", metadata={"jupyter": {"source_hidden": True}})
    write_lesson(
        folder / "07_moved.ipynb",
        f"# 2. Moved\n\n{ROW}\n\nSee [the text](03_text.ipynb) and [a lost one](01_gone.ipynb).",
        "from convlab import ui\nfrom IPython.display import Image, display\nimport base64",
        hidden,
        "float(open('data.txt').read()) + 1",
        f"Image(base64.b64decode({PNG!r}))",
        "for n in (1, 2):\n    display(ui.question(f'Multiply by {n}.', secret * n, tolerance=0))",
        "ui.exercise('step-area')",
        nbformat.v4.new_raw_cell("raw"),
    )
    write_lesson(
        folder / "00_text.ipynb",
        "# Text <i & more",
        f"from convlab import ui\nt = {MARKUP!r}\n"
        "ui.question(t + r' $\\text{<img src=x>}$', 1, "
        "title=t, unit=t, hints=[t], solution=t, mistakes={2: t})",
        "ui.question(t, None, solution=t)",
        "ui.walkthrough(t, [('y = x', t), (r'$\\text{<img src=x>}$', t)])",
    )
    write_lesson(folder / "über uns.ipynb", "from convlab import ui\nui.question('Unnumbered?', 3)")
    write_lesson(folder / "_draft.ipynb", "1 / 0")
    (folder / "data.txt").write_text("41")
    return folder


@pytest.fixture(scope="module")
def printed(course, tmp_path_factory):
    out = tmp_path_factory.mktemp("printed")
    for command in (["handouts"], ["homework", "--sheets", "2"], ["homework", "--format", "moodle"]):
        assert main([*command, str(out), "--course", str(course)]) == 0
    return {path.name: path.read_text(encoding="utf-8") for path in out.iterdir()}


def test_the_index_the_numbers_and_the_links_follow_the_files(printed):
    assert re.findall(r'<a href="(.*?)">(.*?)</a>', printed["index.html"]) == [
        ("00_text.html", "0. Text &lt;i &amp; more"),
        ("07_moved.html", "7. Moved"),
        ("%C3%BCber%20uns.html", "über uns"),
    ]
    page = printed["07_moved.html"]
    assert "<h1>7. Moved</h1>" in page
    assert re.findall(r'<a href="(.*?)"', page) == ["00_text.html", "index.html", "00_text.html"]
    assert "and a lost one." in words(page)


def test_a_handout_shows_ordinary_outputs_and_no_collapsed_code(printed):
    page = printed["07_moved.html"]
    assert "<samp>42.0</samp>" in page
    assert f"data:image/png;base64,{PNG}" in page
    assert "secret" not in page


def test_every_question_that_is_shown_is_set_in_order(printed):
    asked = re.findall(r"Multiply by \d|unit step drives|Unnumbered", words(printed["sheets.html"]))
    assert asked == ["Multiply by 1", "Multiply by 2", "unit step drives", "Unnumbered"] * 2
    assert "The answer is 42." in words(printed["key.html"])
    assert "The answer is" not in printed["sheets.html"]
    # A written question has room on each sheet, and its model answer once in the key.
    assert printed["sheets.html"].count('<div class="cl-ruled">') == 12
    assert words(printed["key.html"]).partition("Model answers for every sheet")[2].count(MARKUP) == 1


def test_a_lecturers_text_stays_text_in_every_export(printed):
    quiz = ElementTree.fromstring(printed["moodle.xml"])
    for_moodle = "".join(part.findtext("text") for part in quiz.iterfind(".//*[@format='html']"))
    for page in (printed["00_text.html"], printed["sheets.html"], printed["key.html"], for_moodle):
        assert MARKUP in words(page)
        assert not re.search("<script|<img|<b>5", page)
    assert not any("<" in name.text for name in quiz.iterfind(".//name/text"))


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "a <img src=x onerror=alert(1)> b",
        '<a href="javascript:alert(1)">x</a>',
        "[x](javascript:alert(1))",
        '<div title="$\\color{ onclick=alert(1) }{x}$" onclick="alert(1)">',
        "<iframe srcdoc='alert(1)'>",
    ],
)
def test_markdown_runs_no_script(text):
    assert not re.search("<script|<[^<>]*alert", re.sub('mathcolor="[^"]*"', "", markdown_html(text)))


def test_markdown_keeps_layout_and_takes_in_pictures(tmp_path):
    (tmp_path / "a.png").write_bytes(b"abc")
    text = '<details><summary>Is $x$?</summary>\n\n![](a.png) <img src="a.png"> <b>a</b>\n\n</details>'
    page = markdown_html(text, tmp_path)
    assert page.count("data:image/png;base64,YWJj") == 2
    assert re.search(r"<details><summary>Is (<span[^>]*>)?<math.*<b>a</b>.*</details>", page, flags=re.S)


def test_each_failing_notebook_is_named_with_its_cell_and_nothing_is_written(tmp_path, capsys):
    write_lesson(tmp_path / "1_a.ipynb", "# A", "left_over = 1", "x = 0\n1 / x")
    write_lesson(tmp_path / "2_b.ipynb", "left_over")
    write_lesson(tmp_path / "3_c.ipynb", "from convlab import ui", "ui.walkthrough('T', [('1 + 1 = 3', '')])")
    assert main(["handouts", str(tmp_path / "out"), "--course", str(tmp_path)]) == 1
    said = capsys.readouterr().err
    assert "1_a.ipynb, cell 3 (`x = 0`): ZeroDivisionError" in said
    assert "2_b.ipynb, cell 1 (`left_over`): NameError" in said
    assert re.search(r"3_c.ipynb, cell 2 .*line 1 .* does not follow", said)
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize("command", ["handouts", "homework"])
def test_a_folder_that_is_no_course_is_refused(command, tmp_path, capsys):
    def refusal(folder):
        assert main([command, str(tmp_path / "out"), "--course", str(folder)]) == 1
        return capsys.readouterr().err

    assert "is not a folder" in refusal(tmp_path / "missing")
    assert "has no lessons" in refusal(tmp_path)
    (tmp_path / "1_torn.ipynb").write_text('{"cells": [')
    assert "1_torn.ipynb cannot be read" in refusal(tmp_path)


def test_the_lab_leaves_a_course_as_its_lecturer_arranged_it(tmp_path, capsys):
    def files_after(*where):
        assert main(["lab", "--copy-only", *where]) == 0
        return [page.file for page in pages(tmp_path)]

    first, second, *others = files_after("--course", str(tmp_path))
    assert [first, second, *others] == [page.file for page in pages(notebook_folder())]
    (tmp_path / first).unlink()
    (tmp_path / second).rename(tmp_path / f"90{second[2:]}")
    assert not {first, second} & set(files_after("--course", str(tmp_path)))
    assert {first, second} & set(files_after(str(tmp_path))) == {first}
    assert f"Put back {first}" in capsys.readouterr().out
