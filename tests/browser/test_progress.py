import re

from playwright.sync_api import expect

from tests.support.screens import press, type_into


def test_the_index_shows_what_this_browser_has_solved(page, dashboard_url):
    page.goto(f"{dashboard_url}voila/render/07_cost.ipynb")
    card = page.locator(".cl-exercise", has_text="Break even")
    press(card, "New numbers")
    expect(card).not_to_contain_text("takes 17 multiplications")
    cost = int(re.search(r"takes (\d+) multiplications", card.inner_text())[1])
    type_into(card.get_by_label("Your answer"), f"{2 * cost - 1}")
    expect(card).to_contain_text("the totals are equal")
    expect(card).not_to_contain_text("Solved")
    type_into(card.get_by_label("Your answer"), f"N = 2×{cost} samples")
    expect(card).to_contain_text("Solved")

    page.goto(dashboard_url)
    index = page.get_by_role("navigation", name="Lessons")
    press(page, "Lessons")
    expect(index.get_by_role("listitem").filter(has_text="7. What it costs")).to_contain_text("1 of ")
    expect(index).to_contain_text(re.compile(r"1 of \d+ exercises solved"))
    page.once("dialog", lambda dialog: dialog.accept())
    press(index, "Forget what is solved")
    press(page, "Lessons")
    expect(index).to_contain_text(re.compile(r"(?<!\d)0 of \d+ exercises solved"))


def test_the_index_opens_a_lesson_in_a_tab_of_jupyterlab(page, open_in_lab):
    open_in_lab(page, "explorer.ipynb")
    press(page, "Lessons")
    page.get_by_role("navigation", name="Lessons").get_by_role("link", name="Notation").click()
    expect(page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text="ipynb")).to_have_text(
        ["explorer.ipynb", "notation.ipynb"]
    )
