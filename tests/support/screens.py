"""Using the screens in a browser, by the names that a user sees."""

from playwright.sync_api import expect

from tests.support import servers

expect.set_options(timeout=30_000)
CONTROLS = ".cl :is(button, input, select, a, .cl-root, .cl-picture, .cl-handle):visible"


def open_explorer(page, url):
    page.goto(url)
    servers.wait_for_explorer(page)
    return page


def figure(page, name):
    """One of the headline numbers."""
    return page.locator(f".cl-figures div:has(dt:text-is('{name}')) dd").locator("visible=true")


def typed(page, label):
    return page.get_by_label(f"{label}, typed", exact=True)


def type_into(field, text):
    field.fill(text)
    field.press("Enter")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def choose(page, menu, item):
    press(page, menu)
    press(page, item)


def unfold(page, label):
    """Shows a card's further controls."""
    button = page.get_by_role("button", name=label, exact=True)
    if button.get_attribute("aria-expanded") == "false":
        button.click()


def open_tab(page, label):
    tab = page.get_by_role("tab", name=label, exact=True)
    tab.click()
    expect(tab).to_have_attribute("aria-selected", "true")


def chart(page, title):
    return page.locator(f".cl-chart:visible:has(.cl-heading:text-matches('^{title}'))").first


def chart_pixel(picture, share):
    """A place on the x axis, from 0 at its left end to 1 at its right."""
    picture.scroll_into_view_if_needed()
    box, em = picture.bounding_box(), picture.evaluate("e => parseFloat(getComputedStyle(e).fontSize)")
    return box["x"] + 4.5 * em + share * (box["width"] - 5.6 * em), box["y"] + box["height"] / 3


def sweep(page, picture, start, end):
    page.mouse.move(*chart_pixel(picture, start))
    page.mouse.down()
    page.mouse.move(*chart_pixel(picture, end), steps=3)
    page.mouse.up()


def places_of_controls(page):
    """Where the explorer's controls are, apart from the charts and the buttons that come with a message."""
    return page.locator(CONTROLS).evaluate_all(
        """all => all.filter(c => !c.closest('.cl-alert, .cl-advice, .cl-picture, .cl-root')).map(c => {
            const [own, screen] = [c, c.closest('.cl-app')].map(e => e.getBoundingClientRect());
            return [Math.round(own.x - screen.x), Math.round(own.y - screen.y)];
        })"""
    )


def upload(page, label, file):
    with page.expect_file_chooser() as chooser:
        press(page, label)
    chooser.value.set_files(file)


def pole_centre(page, index=0):
    circle = page.locator(".cl-pole").nth(index).locator("circle").first
    circle.scroll_into_view_if_needed()
    box = circle.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag_pole(page, dx, dy, index=0):
    x, y = pole_centre(page, index)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=8)
    page.mouse.up()


def pole_position(page, index=0):
    """(decay, frequency), as the plane announces them."""
    label = page.locator(".cl-pole").nth(index).get_attribute("aria-label").replace("−", "-")
    real, _, imaginary = label.removeprefix("Pole at ").split(",")[0].partition(" ± ")
    return -float(real), float(imaginary.removesuffix("i") or 0)
