"""Screen readers, the dark theme, dense screens, touch and phones."""

import io
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.support import servers
from tests.support.screens import (
    CONTROLS,
    chart,
    chart_pixel,
    choose,
    figure,
    open_explorer,
    open_tab,
    pole_centre,
    pole_position,
    press,
    type_into,
    unfold,
)


def serious_findings(page):
    violations = Axe().run(page, context=".cl").response["violations"]
    return [
        (violation["id"], [node["html"][:150] for node in violation["nodes"]][:3])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


def test_axe_finds_nothing_serious(page, dashboard_url):
    open_explorer(page, dashboard_url)
    choose(page, "Share", "Copy link")
    expect(page.get_by_label("Link to this scenario")).to_be_visible()
    assert serious_findings(page) == []
    assert "peaks at 1.506" in chart(page, "Output").locator("canvas").get_attribute("aria-label")
    unfold(page, "Edit")
    unfold(page, "Options")
    for tab, sign in [("One step", "Naive:"), ("Formulas", "The start"), ("Frequency", "z-plane")]:
        open_tab(page, tab)
        expect(page.locator(".cl-results")).to_contain_text(sign)
        assert serious_findings(page) == []

    choose(page, "More", "Fit measured data…")
    press(page, "Simulated example")
    page.get_by_label("Reading options").check()
    expect(page.get_by_label("Decimal mark")).to_be_visible()
    assert serious_findings(page) == []

    page.goto(f"{dashboard_url}voila/render/06_general_case.ipynb")
    expect(page.locator(".cl-chart canvas[data-frame]").nth(2)).to_be_attached(timeout=120_000)
    page.get_by_role("button", name="Show all").first.click()
    assert serious_findings(page) == []


def test_tab_reaches_every_control(page, dashboard_url):
    open_explorer(page, dashboard_url)
    unfold(page, "Edit")
    unfold(page, "Options")
    page.get_by_role("button", name="Examples").focus()
    controls = page.locator(f"{CONTROLS}:not(:disabled)")
    controls.evaluate_all("all => all.forEach(c => c.addEventListener('focus', () => c.dataset.reached = 1))")
    for _ in range(controls.count() + 20):
        page.keyboard.press("Tab")
    assert controls.evaluate_all("all => all.filter(c => !c.dataset.reached).map(c => c.outerHTML)") == []
    page.get_by_role("slider", name="Step Δt (s)").press("ArrowRight")
    expect(figure(page, "Samples")).not_to_have_text("61")


def test_a_phone_gets_sharp_charts_in_one_column_and_can_drag_by_touch(new_page, dashboard_url):
    phone = {"viewport": {"width": 375, "height": 700}, "device_scale_factor": 2, "has_touch": True}
    page = open_explorer(new_page(is_mobile=True, **phone), dashboard_url)
    page.wait_for_function(
        "[...document.querySelectorAll('.cl-chart canvas')].every(i => Math.abs(i.width "
        "- 2 * i.clientWidth) < 2)"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    touch = page.context.new_cdp_session(page)

    def stroke(x, y, across, down):
        for kind, share in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None)]:
            points = [] if share is None else [{"x": x + share * across, "y": y + share * down}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    stroke(*pole_centre(page), 0, -20)
    # 20 pixels up, on a plane 220 pixels high that spans 6.9 rad/s.
    servers.wait_until(
        lambda: pole_position(page)[1] == pytest.approx(1.96 + 20 * 6.9 / 220, abs=0.06), "the pole"
    )
    expect(page.get_by_label("H(s)", exact=True)).to_have_value(
        re.compile(rf"\+{pole_position(page)[1]:g}\^2")
    )
    output, handle = chart(page, "Output"), page.get_by_role("slider", name="Sample n")
    handle.evaluate("handle => handle.scrollIntoView({block: 'center'})")
    box = handle.bounding_box()
    stroke(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, 200, 0)
    expect(handle).to_have_attribute("aria-valuenow", "60")
    stroke(*chart_pixel(output.locator(".cl-picture"), 0.5), 0, 0)
    expect(output.locator(".cl-reading-box")).to_contain_text("time t (s) = 6\n")
    stroke(*chart_pixel(output.locator(".cl-picture"), 0.2), 80, 0)
    expect(output.get_by_role("button", name="Zoom out")).to_be_visible()
    page.get_by_label("Interpolation").evaluate("field => field.scrollIntoView()")
    expect(output).to_be_in_viewport(ratio=0.99)


def test_jupyterlabs_dark_theme_and_its_keys_and_a_restart(page, open_in_lab):
    def switch_to(theme):
        page.get_by_role("menuitem", name="Settings", exact=True).click()
        page.locator(".lm-Menu-item").get_by_text("Theme", exact=True).click()
        page.locator(".lm-Menu-item").get_by_text(theme, exact=True).click()
        # The notebook is hidden behind a splash screen while the theme loads.
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)

    def corner():
        shot = page.locator(".cl-chart canvas").first.screenshot()
        return Image.open(io.BytesIO(shot)).convert("L").getpixel((4, 4))

    open_in_lab(page, "explorer.ipynb")
    servers.wait_for_explorer(page)
    assert corner() == 255
    switch_to("JupyterLab Dark")
    servers.wait_until(lambda: corner() < 30, "a dark chart", 30)
    assert serious_findings(page) == []
    switch_to("JupyterLab Light")
    leaves_the_keys_to_the_controls(page)
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu-item[data-command='kernelmenu:restart']").click()
    press(page, "Confirm Kernel Restart")
    page.wait_for_function(
        "/Run All Cells/.test(getComputedStyle(document.querySelector('.cl-app'), '::before').content)"
    )


def leaves_the_keys_to_the_controls(page):
    box = page.get_by_label("H(s)", exact=True)
    page.get_by_label("Interpolation").press("ArrowDown")
    expect(page.locator(".cl-count b")).to_have_text(["37", "8"])
    type_into(box, "1/(s+1)")
    expect(page.locator(".cl-root")).to_have_count(1)
    page.get_by_role("button", name="Raise the multiplicity").press("Enter")
    expect(box).to_have_value("1/(s+1)^2")
    page.locator(".cl-pole").first.press("ArrowUp")
    expect(box).to_have_value("1.0004/((s+1)^2+0.02^2)")
    page.keyboard.press("Control+z")
    expect(box).to_have_value("1/(s+1)^2")
    unfold(page, "Edit")
    page.get_by_role("button", name="+ Pole").press("Enter")
    expect(page.locator(".cl-pole")).to_have_count(2)
