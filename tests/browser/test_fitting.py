"""The fitting screen in a browser."""

import re

import numpy as np
from playwright.sync_api import expect

from convlab import columns_to_csv
from tests.support.screens import choose, figure, open_explorer, press, upload


def test_a_step_test_is_switched_overruled_and_carried_over_with_its_delay(new_page, dashboard_url, tmp_path):
    t = np.arange(200) / 20
    y = 3 * (1 - np.exp(-np.maximum(t - 1.23, 0) / 0.8)) + 0.02 * np.random.default_rng(0).normal(size=200)
    (tmp_path / "oven.csv").write_bytes(columns_to_csv({"t": t, "y": y}))
    page = new_page()
    open_explorer(page, dashboard_url)
    choose(page, "More", "Fit measured data…")
    upload(page, "Upload a response…", tmp_path / "oven.csv")
    press(page, "Fit it as a step response")
    expect(page.get_by_role("button", name="Fit it as a step response")).to_be_hidden()
    page.get_by_label("Fit a delay").check()
    expect(figure(page, "Delay")).to_contain_text("1.2")
    expect(figure(page, "Poles")).to_have_text("1")
    candidates = page.locator(".cl-candidates label:has(input)")
    candidates.filter(has_text="2 real poles").first.click()
    expect(figure(page, "Poles")).to_have_text("2")
    candidates.first.click()
    expect(figure(page, "Poles")).to_have_text("1")
    press(page, "Use in the explorer")
    expect(page.get_by_role("textbox", name="H(s)")).to_have_value(re.compile(r"exp\(-1\.2"))
