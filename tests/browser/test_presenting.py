"""Slides, and a lecturer's own course from the manual's page to the class."""

import re
import shlex
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from convlab.cli.main import main
from convlab.course import derivations
from convlab.course.syllabus import notebook_folder, pages
from tests.course.reading import calls, source
from tests.support import servers
from tests.support.courses import fenced, write_lesson
from tests.support.screens import press, type_into

ONE_POLE = "02_real_pole.ipynb"
MANUAL = Path(__file__).parents[2] / "docs" / "new-lesson.md"
DRAWN = """() => [...document.querySelectorAll('.cl-on-slide .cl-chart canvas[aria-label]')]
    .every(chart => chart.dataset.frame)"""
# What the room sees, once the slide has settled.
SEEN = """async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const stage = document.querySelector('[role=main]'), room = stage.getBoundingClientRect();
    const shown = selector => [...stage.querySelectorAll(selector)]
        .filter(part => part.checkVisibility({visibilityProperty: true}));
    const isWhole = part => {
        const box = part.getBoundingClientRect();
        return box.top > room.top - 2 && box.bottom < room.bottom + 2 && box.right < room.right + 2;
    };
    return {
        slide: location.hash,
        text: stage.innerText,
        lines: shown('.cl-lines li').length,
        answers: shown('details li, details > p').length,
        parts: shown('.cl.cl-box').length,
        cut: shown('.cl-current, .cl-chart, .cl-schematic, .cl-exercise, .jp-RenderedMarkdown')
            .filter(part => !isWhole(part)).length,
        smallest: Math.min(99, ...shown('p, li, label').map(p => parseFloat(getComputedStyle(p).fontSize))),
    };
}"""


def wait_for_widgets(page, count):
    page.wait_for_function(
        """count => {
            const cards = [...document.querySelectorAll('.cl.cl-box')];
            return cards.length === count && cards.every(card => card.querySelector('p, svg, button'));
        }""",
        arg=count,
        timeout=120_000,
    )


def walk(page, key):
    """What is seen at first and after each press, until the key does nothing."""
    seen = [page.evaluate(SEEN)]
    while True:
        page.keyboard.press(key)
        page.wait_for_function(DRAWN)
        if (now := page.evaluate(SEEN)) == seen[-1]:
            return seen
        seen.append(now)


def test_lesson_two_is_presented_from_first_slide_to_last_by_keys_alone(page, dashboard_url):
    text = source(ONE_POLE)
    widgets = len(re.findall(r"\bui\.\w+\(", text))
    page.goto(f"{dashboard_url}voila/render/{ONE_POLE}")
    wait_for_widgets(page, widgets)
    for _ in range(3):
        if not page.evaluate("document.activeElement.textContent === 'Present'"):
            page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_function("document.fullscreenElement")
    page.keyboard.press("f")
    page.wait_for_function("!document.fullscreenElement")

    for width, height, key in [(1920, 1080, "ArrowRight"), (1024, 768, "PageDown")]:
        page.set_viewport_size({"width": width, "height": height})
        page.keyboard.press("Home")
        seen = walk(page, key)
        slides = list(dict.fromkeys(view["slide"] for view in seen))
        assert slides == [f"#slides={number}" for number in range(1, len(slides) + 1)]
        expect(page.locator(".cl-slide-bar")).to_contain_text(f"Slide {len(slides)} of {len(slides)}")
        assert "One real pole" in seen[0]["text"]
        assert "What to remember" in seen[-1]["text"]
        lines = len(derivations.walkthrough(calls("walkthrough", text)[0]).steps)
        assert [view["lines"] for view in seen if view["lines"]][:lines] == list(range(1, lines + 1))
        opening = {view["slide"]: view for view in reversed(seen)}.values()
        assert not any(view["answers"] for view in opening)
        assert {1, 2} <= {view["answers"] for view in seen}
        for view in seen:
            assert view["parts"] <= 1
            assert not view["cut"], view
            assert view["smallest"] >= height / 48, view

    # Back to the figure, which is live. A clicker still works while its slider has the arrow keys.
    slider = page.locator(".cl-on-slide .cl-figure input[type=range]").first
    while not slider.count():
        page.keyboard.press("PageUp")
    place, readout = page.url, page.locator(".cl-on-slide .cl-said")
    before = readout.inner_text()
    slider.press("ArrowRight")
    expect(readout).not_to_have_text(before, use_inner_text=True)
    assert page.url == place
    assert walk(page, "PageUp")[-1]["slide"] == "#slides=1"
    page.keyboard.press("Escape")
    expect(page.get_by_role("heading", name="What to remember")).to_be_visible()


def test_jupyterlab_presents_a_notebook_by_its_slide_types(page, lab_server):
    def cell(text, kind):
        return nbformat.v4.new_markdown_cell(text, metadata={"slideshow": {"slide_type": kind}})

    cells = [
        cell("One", "slide"),
        cell("Private", "notes"),
        cell("Two", "fragment"),
        cell("Three", "subslide"),
    ]
    folder = Path(re.search(r"Your notebooks are in (.*)", lab_server.output())[1])
    write_lesson(folder / "_my talk.ipynb", *cells, "from convlab import ui\nui.question('Six?', 6)")
    page.goto(lab_server.at("lab/workspaces/presenting/tree/_my%20talk.ipynb"))
    page.set_default_timeout(90_000)
    page.get_by_text("| Idle").wait_for()
    with page.expect_popup() as opened:
        page.locator(".jp-NotebookPanel-toolbar").get_by_text("Present").click()
    slides = opened.value
    wait_for_widgets(slides, 1)
    assert [view["text"].split()[:2] for view in walk(slides, "PageDown")] == [
        ["One"],
        ["One", "Two"],
        ["Three", "Question"],
    ]
    type_into(slides.get_by_label("Your answer"), "2*3")
    expect(slides.locator(".cl-feedback")).to_contain_text("Right.")


@pytest.fixture
def manual_followed(tmp_path, monkeypatch):
    """Does what the manual's page says, but for its last command, whose options it returns."""
    monkeypatch.chdir(tmp_path)
    lab, *printing, serving = (shlex.split(line)[1:] for line in "\n".join(fenced(MANUAL, "sh")).splitlines())
    assert main([*lab, "--copy-only"]) == 0
    course = tmp_path / lab[-1]
    write_lesson(
        course / re.search(r"name it `(.*?)`", MANUAL.read_text("utf-8"))[1],
        *fenced(MANUAL, "markdown", "python"),
    )
    # The lecturer also drops all our lessons but one, and moves that to the end.
    (course / ONE_POLE).rename(course / "21_real_pole.ipynb")
    for shipped in pages(notebook_folder()):
        (course / shipped.file).unlink(missing_ok=True)
    for command in printing:
        assert main(command) == 0
    assert serving[0] == "dashboard"
    return serving[1:]


def test_a_folder_with_a_new_lesson_is_served_printed_and_set(page, manual_followed, tmp_path):
    with servers.dashboard(*manual_followed, cwd=tmp_path) as server:
        page.goto(server.url)
        page.get_by_role("button", name=re.compile("^Lessons")).click(timeout=120_000)
        index = page.locator(".cl-list li a")
        expect(index).to_have_text(["20. A thermometer", re.compile(r"^21\. One real pole")])
        index.first.click()
        wait_for_widgets(page, 3)
        expect(page.get_by_text("so it cannot oscillate")).to_be_hidden()
        expect(page.get_by_text("Taken as given")).to_be_hidden()
        page.get_by_text("Answer", exact=True).click()
        expect(page.get_by_text("so it cannot oscillate")).to_be_visible()
        press(page, "Show all")
        expect(page.locator(".cl-lines li:visible")).to_have_count(3)
        card = page.locator(".cl-exercise").first
        for typed, said in [("0.42", "when it shows 10%"), ("9210 ms", "Right.")]:
            type_into(card.get_by_label("Your answer"), typed)
            expect(card).to_contain_text(said)
        page.goto(server.at("voila/render/21_real_pole.ipynb"))
        expect(page.get_by_role("heading", level=1)).to_contain_text("21. One real pole")
        expect(page.get_by_role("link", name="← 20. A thermometer").first).to_be_visible()
        page.goto("about:blank")

    page.goto((tmp_path / "handouts/index.html").as_uri())
    page.get_by_role("link", name="A thermometer").click()
    for text in ("Integrate the exponential.", "Waiting for a reading", "Never quite there"):
        expect(page.get_by_text(text)).to_be_visible()
    page.goto((tmp_path / "handouts/21_real_pole.html").as_uri())
    expect(page.locator("a:visible", has_text="thermometer").first).to_be_visible()
    page.emulate_media(media="print")
    expect(page.locator("a:visible", has_text=re.compile("thermometer|All lessons"))).to_have_count(0)

    page.goto((tmp_path / "homework/sheets.html").as_uri())
    taus = re.findall(r"has τ=(\d+) s", page.locator("main").text_content())
    page.goto((tmp_path / "homework/key.html").as_uri())
    answers = [
        float(text.split()[0]) for text in page.locator("td:nth-child(2):not([colspan])").all_text_contents()
    ]
    assert (len(taus), len(set(taus))) == (30, 5)
    assert answers == pytest.approx([2.302585 * int(tau) for tau in taus], rel=1e-3)
    expect(page.get_by_text("Heat flows in proportion")).to_be_visible()
