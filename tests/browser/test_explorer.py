import json
import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.signal
from playwright.sync_api import expect

import convlab as cl
from convlab.core.support.formatting import number
from convlab.explorer.presets import PAPER_EXAMPLE
from tests.support import servers
from tests.support.screens import (
    CONTROLS,
    chart,
    chart_pixel,
    choose,
    drag_pole,
    figure,
    open_explorer,
    open_tab,
    places_of_controls,
    pole_centre,
    pole_position,
    press,
    sweep,
    type_into,
    typed,
    unfold,
    upload,
)
from tests.support.systems import weighted_sum

# As on a busy computer: each widget's script takes over two seconds to load.
SLOW_SCRIPTS = """
const address = URL.createObjectURL, pause = "await new Promise(done => setTimeout(done, 2500));";
URL.createObjectURL = blob => (window.slowed = true) && address(new Blob([pause, blob], {type: blob.type}));
"""


@pytest.fixture
def dashboard(page, dashboard_url):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield open_explorer(page, dashboard_url)
    assert errors == []


@pytest.fixture(params=["Voilà", "JupyterLab"])
def anywhere(request, page):
    if request.param == "Voilà":
        return request.getfixturevalue("dashboard")
    request.getfixturevalue("open_in_lab")(page, "explorer.ipynb")
    servers.wait_for_explorer(page)
    return page


def expect_numbers(page, terms, dt, rule):
    system, t = cl.System(terms), np.arange(round(10 / dt) + 1) * dt
    y = weighted_sum(system, np.cos(1.5 * t), dt, rule)
    error = np.abs(y - cl.exact(system, cl.signals.sine(1.5, phase=np.pi / 2), t)).max()
    expect(figure(page, "Samples")).to_have_text(str(len(t)))
    expect(figure(page, "Peak")).to_have_text(number(np.abs(y).max(), 5))
    expect(figure(page, "Largest error against exact")).to_contain_text(f"{number(error, 3)} (")
    assert (
        float(figure(page, "Recursive and naive differ by").inner_text().split()[0].replace("−", "-")) < 1e-13
    )


def in_sight(page):
    """The four controls, both charts and the error, all at once."""
    for part in [
        page.get_by_role("group", name="s-plane"),
        page.get_by_role("button", name="Raise the multiplicity"),
        page.get_by_role("slider", name="Step Δt (s)"),
        page.get_by_label("Interpolation"),
        chart(page, "Input"),
        chart(page, "Output"),
        figure(page, "Recursive and naive differ by"),
    ]:
        expect(part).to_be_in_viewport(ratio=0.99)


def test_a_students_tour(anywhere, request):
    """One test, as JupyterLab is slow to open. Its last part alone needs the public data."""
    page = anywhere
    in_sight(page)
    assert page.locator(CONTROLS).count() <= 26
    drag_the_cursor(page)
    type_a_box_with_a_box(page)
    change_a_delay_and_the_initial_values(page)
    choose(page, "Examples", "The paper's example")
    expect_numbers(page, PAPER_EXAMPLE.terms, 0.05, "linear")
    expect(page.locator(".cl-stored sub").first).to_have_text("1, 119")
    merge_two_poles_and_part_them(page)
    step_through_a_simpson_sum(page)
    zoom_to_el_centros_peak(page, request.getfixturevalue("shared_data"))


def shaded_area(page):
    return float(chart(page, "Input").locator("canvas").get_attribute("data-area"))


def drag_the_cursor(page):
    y = weighted_sum(cl.System.from_text("4/(s^2+0.8s+4)"), np.ones(61), 0.2, "linear")
    handle, picture = (
        page.get_by_role("slider", name="Sample n"),
        chart(page, "Output").locator(".cl-picture"),
    )

    def expect_sample(n):
        expect(handle).to_have_attribute("aria-valuenow", str(n))
        assert shaded_area(page) == pytest.approx(y[n], abs=1e-12)
        expect(page.locator(".cl-output:visible")).to_have_text(f"y{n} = {number(y[n])}, the shaded area")
        expect(page.locator(".cl-count b")).to_have_text([str(n + 1), "6"])

    expect_sample(36)
    handle.hover()
    page.mouse.down()
    for n in (3, 20, 47):
        page.mouse.move(*chart_pixel(picture, n / 60), steps=2)
        expect_sample(n)
        assert ("does less work" in page.locator(".cl-outcome").inner_text()) == (n == 3)
    page.mouse.up()
    sweep(page, picture, 47 / 60, 30 / 60)  # by its line, which must not zoom
    expect_sample(30)
    expect(page.locator(".cl-stored")).to_contain_text(f"P29 = {number(y[29], 3)}")
    # The picture is there before the key's event has returned, so no message can have gone to the kernel.
    at_once = handle.evaluate(
        """handle => {
            handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
            const find = selector => document.querySelector(selector);
            return [find('[data-area]').dataset.area, find('.cl-count b').textContent];
        }"""
    )
    assert (float(at_once[0]), at_once[1]) == (pytest.approx(y[31]), "32")


def type_a_box_with_a_box(page):
    page.get_by_label("Write the system as").select_option("w(t)")
    type_into(page.get_by_label("w(t)", exact=True), "u(t) - u(t-2)")
    expect(page.locator(".cl-gain")).to_contain_text("the response ends")
    type_into(page.get_by_label("x(t)", exact=True), "u(t) - u(t-3)")
    page.get_by_label("Interpolation").select_option(label="zoh (x held constant)")
    expect(page.locator(".cl-count b").last).to_have_text("2")
    picture = chart(page, "Output").locator(".cl-picture")
    for t, y in [(1, 1), (2, 2), (3, 2), (4.4, 0.6)]:
        page.mouse.click(*chart_pixel(picture, t / 12))
        expect(page.locator(".cl-output:visible")).to_contain_text(f"y{round(t / 0.2)} = {y},")
        assert shaded_area(page) == pytest.approx(y)


def change_a_delay_and_the_initial_values(page):
    expect(typed(page, "Delay (s)")).to_be_hidden()
    choose(page, "Examples", "Dead time")
    expect(typed(page, "Delay (s)")).to_be_in_viewport()
    in_sight(page)
    type_into(typed(page, "Delay (s)"), "3")
    expect(page.get_by_label("H(s)", exact=True)).to_have_value("0.5/(s+0.5)*exp(-3s)")
    # The unfolded controls need scrolling, which must leave the output and a refusal in sight.
    unfold(page, "Edit")
    initial = page.get_by_label("Initial values")
    initial.evaluate("field => field.scrollIntoView({block: 'center'})")
    type_into(initial, "1, 2")
    expect(page.get_by_role("alert")).to_be_in_viewport(ratio=0.99)
    type_into(initial, "4")
    expect(figure(page, "Peak")).to_have_text("4")
    expect(chart(page, "Output")).to_be_in_viewport(ratio=0.99)
    press(page, "Edit")


def merge_two_poles_and_part_them(page):
    box, formulas = page.get_by_label("H(s)", exact=True), page.locator(".cl-formulas")
    open_tab(page, "Formulas")
    type_into(box, "1/((s+1)(s+2))")
    expect(page.locator(".cl-pole")).to_have_count(2)
    apart = pole_centre(page, 1)[0] - pole_centre(page, 0)[0]
    drag_pole(page, apart + 4, -3)
    expect(box).to_have_value("2/(s+2)^2")
    expect(formulas).to_contain_text("w(t)=2te−2t")
    expect(page.get_by_label("Multiplicity", exact=True)).to_have_text("2")
    drag_pole(page, 0, -60)
    expect(box).to_have_value(re.compile(r"[\d.]+/\(\(s\+2\)\^2\+[\d.]+\^2\)"))
    drag_pole(page, 0, 60)
    expect(box).to_have_value("2/(s+2)^2")
    drag_pole(page, -apart, 0)
    expect(box).not_to_have_value("2/(s+2)^2")
    expect(page.locator(".cl-pole")).to_have_count(2)
    assert sorted(pole_position(page, n)[0] for n in range(2)) == pytest.approx([1, 2], abs=0.03)


def step_through_a_simpson_sum(page):
    choose(page, "Examples", "RC low-pass")
    expect(figure(page, "Samples")).to_have_text("61")
    page.get_by_label("Interpolation").select_option(label="quadratic (Simpson)")
    open_tab(page, "One step")
    page.mouse.click(*chart_pixel(chart(page, "Output").locator(".cl-picture"), 4 / 60))
    y = weighted_sum(cl.System([cl.Term(1, 1)]), np.ones(61), 0.1, "quadratic")

    def expect_sum(weights, products):
        n, total = len(weights) - 1, number(y[len(weights) - 1], 5)
        expect(page.locator(".cl-sum tbody td:first-of-type")).to_have_text(weights)
        expect(page.locator(".cl-sum")).to_contain_text(f"Naive: {n + 1} multiplications, y = {total}")
        expect(page.locator(".cl-worked")).to_contain_text(
            f"Recursive: {products} multiplications, y = {total}"
        )

    expect_sum(["1/3", "4/3", "2/3", "4/3", "1/3"], 4)
    page.get_by_role("slider", name="Sample n").press("ArrowRight")
    expect_sum(["1/2", "5/6", "4/3", "2/3", "4/3", "1/3"], 4)
    for _ in range(3):
        page.keyboard.press("ArrowLeft")
    expect_sum(["1/3", "4/3", "1/3"], 3)
    press(page, "Play")
    expect(page.locator(".cl-sum tbody tr").nth(3)).to_be_visible()
    press(page, "Pause")
    open_tab(page, "Accuracy")


def zoom_to_el_centros_peak(page, data):
    # T = 1 s and 2% damping, with g in inches per second squared.
    type_into(page.get_by_label("H(s)", exact=True), "386.4/(s^2 + 0.08pi s + 4pi^2)")
    unfold(page, "Options")
    upload(page, "Upload input…", data / "el_centro_1940.csv")
    expect(figure(page, "Peak")).to_have_text("5.9898")
    expect(page.locator(".cl-remarks")).to_contain_text("no exact curve")
    page.get_by_label("Interpolation").select_option(label="foh (x linear)")
    expect(figure(page, "Peak")).to_have_text("5.971")
    t, x = np.loadtxt(data / "el_centro_1940.csv", delimiter=",", skiprows=1).T
    y = scipy.signal.lsim(([386.4], [1, 0.08 * np.pi, 4 * np.pi**2]), x, t - t[0])[1]
    peak, output = t[np.abs(y).argmax()], chart(page, "Output")
    share = (peak - t[0]) / (t[-1] - t[0])
    sweep(page, output.locator(".cl-picture"), share - 0.03, share + 0.03)
    expect(output.get_by_role("button", name="Zoom out")).to_be_visible()
    expect(chart(page, "Error").get_by_role("button", name="Zoom out")).to_be_visible()
    page.mouse.move(*chart_pixel(output.locator(".cl-picture"), 0.5))
    page.keyboard.press("ArrowUp" if y.max() > -y.min() else "ArrowDown")
    expect(output.locator(".cl-reading-box")).to_contain_text(
        re.compile(rf"= {peak:g}\n[^$]*recursive = −?5.971")
    )
    expect(chart(page, "Error").locator(".cl-reading-box")).to_contain_text(f"= {peak:g}")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Zoom out", exact=True)).to_have_count(0)


def test_the_controls_change_the_numbers_and_nothing_is_lost(dashboard):
    page, terms = dashboard, list(PAPER_EXAMPLE.terms)
    choose(page, "Examples", "The paper's example")
    unfold(page, "Edit")
    open_tab(page, "Accuracy")
    open_tab(page, "Terms")
    page.get_by_role("slider", name="Power D").fill("2")
    terms[0] = replace(terms[0], power=2)
    type_into(typed(page, "Step Δt (s)"), "0,02")
    expect_numbers(page, terms, 0.02, "linear")
    expect(page.locator(".cl-view")).to_contain_text("slope 2.00")
    choose(page, "Share", "Copy link")
    link = page.get_by_label("Link to this scenario")
    expect(link).to_have_value(re.compile("/voila/render/explorer.ipynb#scenario=."))
    expect_numbers(open_explorer(page, link.input_value()), terms, 0.02, "linear")

    page.get_by_label("Interpolation").select_option(label="quadratic (Simpson)")
    open_tab(page, "Formulas")
    expect(page.locator(".cl-recursion")).to_contain_text("General case: equations (42) and (44)")
    page.reload()
    expect_numbers(page, terms, 0.02, "quadratic")
    page.locator("a[href*='notation']").first.evaluate("link => link.click()")
    page.wait_for_url(re.compile("notation"))
    page.go_back()
    expect_numbers(page, terms, 0.02, "quadratic")

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Copy as Python")
    expect(page.locator(".cl-copy")).to_contain_text("Copied.")
    copied = {}
    exec(page.evaluate("navigator.clipboard.readText()"), copied)
    assert copied["convolve"]([1] * 9) == pytest.approx(
        weighted_sum(cl.System(terms), np.ones(9), 0.02, "quadratic")
    )


def test_the_planes_hint_keeps_clear_of_the_pole(dashboard):
    dashboard.set_viewport_size({"width": 1366, "height": 650})
    for frequency in (2.5, 1):
        type_into(dashboard.get_by_label("H(s)", exact=True), f"1/((s+2)^2+{frequency}^2)^2")
        expect(dashboard.locator(".cl-pole")).to_have_attribute("aria-label", re.compile(f"± {frequency}i"))
        hint = dashboard.locator(".cl-plane small").bounding_box()
        pole = dashboard.locator(".cl-pole > g").last.bounding_box()
        assert hint["y"] + hint["height"] < pole["y"] or pole["y"] + pole["height"] < hint["y"]


def test_widgets_that_were_slow_to_start_still_answer(page, dashboard_url):
    page.add_init_script(SLOW_SCRIPTS)
    open_explorer(page, dashboard_url)
    assert page.evaluate("window.slowed")
    type_into(typed(page, "Step Δt (s)"), "0.1")
    expect(figure(page, "Samples")).to_have_text("121")


def test_the_page_fits_small_screens_grows_on_large_ones_and_shows_no_code(dashboard):
    choose(dashboard, "Examples", "A stiff pole")
    for width, height in [(1366, 650), (1024, 768)]:
        dashboard.set_viewport_size({"width": width, "height": height})
        in_sight(dashboard)
        expect(dashboard.locator(".cl-warning").get_by_text("too coarse")).to_be_in_viewport(ratio=0.99)
        assert dashboard.evaluate("document.documentElement.scrollWidth") <= width
    refuse_and_warn_without_moving_a_control(dashboard)
    dashboard.set_viewport_size({"width": 2560, "height": 1400})
    expect(dashboard.get_by_label("Interpolation")).to_have_css("font-size", re.compile(r"^2\d"))
    assert not re.search("ui.explorer|Run All|From Python", dashboard.locator("body").inner_text())


def refuse_and_warn_without_moving_a_control(page):
    box = page.get_by_label("H(s)", exact=True)
    for width in (1366, 375):
        page.set_viewport_size({"width": width, "height": 650})
        choose(page, "Examples", "A ringing pair")
        expect(page.locator(".cl-warning")).to_have_count(0)
        assert page.get_by_role("tablist").evaluate("tabs => tabs.scrollWidth <= tabs.clientWidth")
        before = places_of_controls(page)
        type_into(box, "1/(s+")
        expect(page.get_by_role("alert")).to_be_in_viewport()
        assert places_of_controls(page) == before
        type_into(box, "1/(s+60)")
        expect(page.get_by_role("button", name="Fit the time scale")).to_be_in_viewport()
        type_into(typed(page, "Step Δt (s)"), "soon")
        expect(page.get_by_role("alert")).to_contain_text("Type a number")
        assert places_of_controls(page) == before
        type_into(typed(page, "Step Δt (s)"), "0.1")
        expect(figure(page, "Samples")).to_have_text("121")


def test_poles_and_zeros_are_added_moved_and_removed_by_mouse_and_keys(dashboard):
    box, plane = dashboard.get_by_label("H(s)", exact=True), dashboard.locator(".cl-plane svg")
    choose(dashboard, "Examples", "RC low-pass")
    expect(box).to_have_value("1/(s+1)")
    unfold(dashboard, "Edit")
    dashboard.get_by_label("Keep the static gain").uncheck()
    press(dashboard, "+ Pole")
    expect(dashboard.locator(".cl-pole")).to_have_count(2)
    dashboard.keyboard.press("Delete")
    expect(box).to_have_value("1/(s+1)")
    middle = plane.bounding_box()["height"] / 2
    plane.dblclick(position={"x": 60, "y": middle - 70})
    expect(dashboard.locator(".cl-pole")).to_have_count(2)
    dashboard.keyboard.press("Delete")
    expect(box).to_have_value("1/(s+1)")
    dashboard.keyboard.press("Control+z")
    expect(dashboard.locator(".cl-pole")).to_have_count(2)
    plane.dblclick(position={"x": 190, "y": middle}, modifiers=["Shift"])  # on the line of the real axis
    expect(dashboard.locator(".cl-zero")).to_have_count(1)
    type_into(typed(dashboard, "Real part (1/s)"), "-0.5")
    expect(box).to_have_value(re.compile(r"\(s\+0.5\)/"))
    dashboard.locator(".cl-zero").focus()
    for _ in range(3):
        dashboard.keyboard.press("ArrowLeft")
    expect(box).to_have_value(re.compile(r"\(s\+0.56\)/"))
    dashboard.keyboard.press("Delete")
    expect(dashboard.locator(".cl-zero")).to_have_count(0)
    press(dashboard, "Undo")
    expect(dashboard.locator(".cl-zero")).to_have_count(1)

    press(dashboard, "Edit")
    # A drag that begins beside the thumb is still one change.
    track = dashboard.get_by_role("slider", name="Step Δt (s)").bounding_box()
    dashboard.mouse.move(track["x"] + 0.9 * track["width"], track["y"] + 8)
    dashboard.mouse.down()
    dashboard.mouse.move(track["x"] + 0.5 * track["width"], track["y"] + 8, steps=3)
    dashboard.mouse.up()
    expect(figure(dashboard, "Samples")).not_to_have_text("61")
    press(dashboard, "Undo")
    expect(figure(dashboard, "Samples")).to_have_text("61")


def test_large_uploads_arrive_and_oversized_ones_are_refused(dashboard, tmp_path):
    large, oversized = tmp_path / "large.csv", tmp_path / "oversized.csv"
    large.write_text("t,x\n" + "".join(f"{n / 1000:.3f},{n % 7 / 3:.30f}\n" for n in range(300_000)))
    assert large.stat().st_size > 11e6
    with oversized.open("wb") as file:
        file.truncate(101_000_000)
    unfold(dashboard, "Options")
    upload(dashboard, "Upload input…", oversized)
    expect(dashboard.get_by_role("alert")).to_contain_text("101.0 MB; the limit is 100 MB")
    upload(dashboard, "Upload input…", large)
    expect(figure(dashboard, "Samples")).to_have_text("300,000")


def test_a_scenario_is_saved_and_loaded_and_a_bad_one_changes_nothing(dashboard, tmp_path):
    choose(dashboard, "Examples", "Resonance")
    with dashboard.expect_download() as download:
        choose(dashboard, "Share", "Save")
    saved, newer = download.value.path(), tmp_path / "newer.json"
    newer.write_text(json.dumps(json.loads(saved.read_text()) | {"version": 99}))
    choose(dashboard, "More", "Reset")
    press(dashboard, "Share")
    upload(dashboard, "Load…", newer)
    expect(dashboard.get_by_role("alert")).to_contain_text("newer than this convlab reads")
    dashboard.evaluate("location.hash = '#scenario=eJwrSS0u'")
    expect(dashboard.get_by_role("alert")).to_contain_text("link is damaged")
    expect(figure(dashboard, "Samples")).to_have_text("61")
    press(dashboard, "Share")
    upload(dashboard, "Load…", saved)
    expect(figure(dashboard, "Samples")).to_have_text("601")


def test_a_measured_response_is_fitted_and_carried_over(dashboard, shared_data):
    choose(dashboard, "More", "Fit measured data…")
    upload(dashboard, "Upload a response…", shared_data / "floating_cylinder_irf.csv")
    dashboard.get_by_label("Poles", exact=True).select_option("4")
    expect(figure(dashboard, "Poles")).to_have_text("4")
    assert float(figure(dashboard, "Residual").inner_text().partition("%")[0]) < 0.75
    with dashboard.expect_download() as download:
        choose(dashboard, "Download", "CSV")
    assert cl.read_signal(download.value.path(), "data").values[0] == 13546.62
    press(dashboard, "Use in the explorer")
    expect(dashboard.locator(".cl-explorer .cl-note")).to_contain_text("Fitted to “heave”")
