import re

import pytest
from playwright.sync_api import expect

from convlab.cli.notebooks import notebook_folder
from tests.support.screens import drag_pole, press, type_into

NOTEBOOKS = {
    path.name: path.read_text(encoding="utf-8") for path in sorted(notebook_folder().glob("*.ipynb"))
}
READY = """count => {
    const screens = [...document.querySelectorAll('.cl.cl-box')];
    const charts = [...document.querySelectorAll('.cl-chart img')];
    return screens.length === count && screens.every(screen => screen.innerText.trim().length > 20)
        && charts.length && charts.every(chart => chart.naturalWidth > 0 && chart.alt.length > 10);
}"""
NO_RAW_LATEX = r"() => !/\$|\\[a-zA-Z]/.test(document.body.innerText)"
FAULTS = (
    ".jp-mod-error, [data-mime-type$=stderr], .jupyter-widgets-error-widget, .cl-error, merror, mjx-merror"
)


def open_lesson(page, dashboard_url, name):
    page.goto(f"{dashboard_url}voila/render/{name}")
    page.wait_for_function(READY, arg=len(re.findall(r"\bui\.\w+\(", NOTEBOOKS[name])), timeout=120_000)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_notebook_reads_properly_under_voila(page, dashboard_url, name):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    open_lesson(page, dashboard_url, name)
    for button in page.get_by_role("button", name="Show all").all()[::-1]:
        button.click()
    page.wait_for_function(NO_RAW_LATEX)
    assert page.locator("mjx-container").count()
    assert not page.locator(FAULTS).count()
    assert not re.search("Traceback|There was an error|Loading widget", page.locator("body").inner_text())
    assert not errors


def use_lesson_two(page):
    lines = page.locator(".cl-lines li:visible")
    expect(lines).to_have_count(1)
    press(page, "Next")
    for key in ("ArrowRight", "PageDown", "ArrowLeft"):
        page.keyboard.press(key)
    expect(lines).to_have_count(3)
    expect(page.locator(".cl-current .cl-tag")).to_have_text("(8a)")

    page.locator(".cl-figure").scroll_into_view_if_needed()
    press(page, "Play")
    expect(page.locator(".cl-figure img").first).to_have_attribute(
        "alt", re.compile(r"The ([5-9]|1\d) shares")
    )
    press(page, "Pause")

    card = page.locator(".cl-exercise", has_text="Two steps by hand")
    type_into(card.get_by_label("Your answer"), "1,5")
    expect(card).to_contain_text("needs half weight")
    for label in ("Hint", "Another hint"):
        press(card, label)
    expect(card).not_to_contain_text("Solution.")
    press(card, "Show the solution")
    expect(card).to_contain_text("Solution.")
    type_into(card.get_by_label("Your answer"), "1")
    expect(card).to_contain_text("Right.")

    plane = page.locator(".cl-plane svg")
    drag_pole(page, -1.9 / 7 * plane.bounding_box()["width"], 0)
    expect(page.locator(".cl-exercise", has_text="Match the decay")).to_contain_text("Matched")


def check_the_stepper_keeps_its_buttons_in_sight(page):
    page.set_viewport_size({"width": 1366, "height": 500})
    press(page, "Show all")
    page.locator(".cl-lines li").last.evaluate("line => line.scrollIntoView({block: 'end'})")
    expect(page.locator(".cl-lines li").first).not_to_be_in_viewport()
    expect(page.get_by_role("button", name="Back", exact=True)).to_be_in_viewport()


def test_a_lesson_is_reached_from_the_dashboard_and_works(page, dashboard_url):
    page.goto(dashboard_url)
    page.get_by_role("link", name="2 One pole").click()
    page.wait_for_function(READY, arg=5, timeout=120_000)
    use_lesson_two(page)
    check_the_stepper_keeps_its_buttons_in_sight(page)


def test_a_lesson_works_in_jupyterlab_and_checks_a_program(page, open_in_lab):
    page.set_viewport_size({"width": 1366, "height": 5000})
    open_in_lab(page, "02_real_pole.ipynb")
    page.wait_for_function(READY, arg=5)
    assert not page.locator(FAULTS).count()
    use_lesson_two(page)
    page.locator(".cm-content", has_text="def one_pole").fill(
        "import math\n"
        "def f(B, C, x, dt):\n"
        "    R, P, y = math.exp(-C * dt), 0, [0]\n"
        "    for n in range(1, len(x)): P = R * (P + dt * B * x[n - 1]); y.append(P + dt * B * x[n] / 2)\n"
        "    return y\n"
        "ui.exercise('write-one-pole', f)"
    )
    page.keyboard.press("Control+Enter")
    expect(page.locator(".cl-exercise", has_text="Write the recursion")).to_contain_text("needs half weight")
    check_the_stepper_keeps_its_buttons_in_sight(page)
