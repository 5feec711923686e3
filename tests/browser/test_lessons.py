import re

import pytest
from playwright.sync_api import expect

from tests.course.reading import PAGES, source
from tests.support.screens import drag_pole, open_explorer, press, type_into, upload

ONE_POLE, EARTHQUAKE = "02_real_pole.ipynb", "13_response_spectrum.ipynb"
READY = """count => {
    const screens = [...document.querySelectorAll('.cl.cl-box')];
    const charts = [...document.querySelectorAll('.cl-chart canvas[aria-label]')];
    return screens.length === count && screens.every(screen => screen.innerText.trim().length > 20)
        && charts.every(chart => chart.dataset.frame && chart.getAttribute('aria-label').length > 10);
}"""
NO_RAW_LATEX = r"() => !/\$|\\[a-zA-Z]/.test(document.body.innerText)"
FAULTS = (
    ".jp-mod-error, [data-mime-type$=stderr], .jupyter-widgets-error-widget, .cl-error, merror, mjx-merror"
)


def wait_for_lesson(page, name):
    page.wait_for_function(READY, arg=len(re.findall(r"\bui\.\w+\(", source(name))), timeout=120_000)


def check_that_it_reads_properly(page):
    page.locator(".jp-RenderedMarkdown :is(math, mjx-container)").first.wait_for(state="attached")
    page.wait_for_function(NO_RAW_LATEX)
    assert not page.locator(FAULTS).count()
    text = page.locator("body").inner_text()
    assert not re.search("Traceback|There was an error|Loading widget|use paper", text)


def read_under_voila(page, dashboard_url, name):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{dashboard_url}voila/render/{name}")
    wait_for_lesson(page, name)
    for button in page.get_by_role("button", name="Show all").all()[::-1]:
        button.click()
    check_that_it_reads_properly(page)
    assert not errors


# These two are read in tests of their own.
@pytest.mark.parametrize("name", [name for name in PAGES if name not in (ONE_POLE, EARTHQUAKE)])
def test_every_notebook_reads_properly_under_voila(page, dashboard_url, name):
    read_under_voila(page, dashboard_url, name)


def test_a_record_is_uploaded_for_its_spectrum_once_its_unit_is_known(page, dashboard_url):
    read_under_voila(page, dashboard_url, EARTHQUAKE)
    card = page.locator(".cl-figure:has(.cl-record)")
    expect(card).to_contain_text("a simulated earthquake")
    record = b"time,acceleration\n0,0\n0.01,490.33\n0.02,-100\n0.03,0\n"
    upload(page, "Upload a record…", {"name": "quake.csv", "mimeType": "text/csv", "buffer": record})
    expect(card).to_contain_text("choose the record's unit")
    card.get_by_label("Unit", exact=True).select_option("cm/s²")
    expect(card).to_contain_text("The ground peaks at 0.5 g")
    press(card, "Use the simulated record")
    expect(card).to_contain_text("The ground peaks at 0.3 g")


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
    expect(page.locator(".cl-figure canvas[data-frame]").first).to_have_attribute(
        "aria-label", re.compile(r"The ([5-9]|1\d) shares")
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
    open_explorer(page, dashboard_url)
    check_that_it_reads_properly(page)
    page.get_by_role("button", name=re.compile("^Lessons")).click()
    page.get_by_role("link", name="2. One real pole").click()
    wait_for_lesson(page, ONE_POLE)
    check_that_it_reads_properly(page)
    use_lesson_two(page)
    check_the_stepper_keeps_its_buttons_in_sight(page)


def test_a_lesson_works_in_jupyterlab_and_checks_a_program(page, open_in_lab):
    page.set_viewport_size({"width": 1366, "height": 5000})
    open_in_lab(page, ONE_POLE)
    wait_for_lesson(page, ONE_POLE)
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
