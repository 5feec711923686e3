"""A browser, the dashboard and JupyterLab, each started once."""

import os
import re
import uuid
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support import servers

BEYOND_LOOPBACK = re.compile(r"(http|ws)s?://(?!(127\.0\.0\.1|localhost|\[::1\])[:/])")


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            launched = stack.enter_context(servers.chromium())
        except servers.NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield launched


@pytest.fixture(scope="session")
def dashboard_url(browser):
    """The dashboard's root, ending in a slash. Notebooks are at `voila/render/NAME`."""
    with servers.dashboard() as server:
        yield server.url


@pytest.fixture(scope="session")
def lab_server(browser):
    with servers.lab() as server:
        yield server


@pytest.fixture(scope="session")
def lab_url(lab_server):
    """The address that `convlab lab` prints. `lab_server.at(path)` gives others, with the token."""
    return lab_server.url


@pytest.fixture
def new_page(browser):
    """Makes pages that share nothing, with Playwright's context options. None may reach beyond loopback."""
    contexts, refused = [], []

    def refuse(route):
        refused.append(route.request.url)
        route.abort()

    def make(**options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        context.route(BEYOND_LOOPBACK, refuse)
        contexts.append(context)
        return context.new_page()

    yield make
    for context in contexts:
        for page in context.pages:
            page.goto("about:blank")  # says goodbye, which ends the kernel
        context.close()
    assert not refused, "the page asked the network for these"


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def open_in_lab(lab_server, new_page):
    """`open_in_lab(page, "explorer.ipynb")` opens a notebook on a new kernel and runs all its cells."""
    pages = []

    def open_and_run(page, notebook):
        pages.append(page)
        page.goto(lab_server.at(f"lab/workspaces/{uuid.uuid4().hex}/tree/{notebook}"))
        servers.run_all_cells(page)

    yield open_and_run
    headers = {"Authorization": f"token {parse_qs(urlsplit(lab_server.url).query)['token'][0]}"}
    for page in pages:
        sessions = f"{lab_server.origin}/api/sessions"
        for session in page.request.get(sessions, headers=headers).json():
            page.request.delete(f"{sessions}/{session['id']}", headers=headers)
