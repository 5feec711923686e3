"""Real servers on loopback and a real browser, for tests and benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from convlab.cli.serving.room import SPARE_DELAY

WARM_MODULE = "convlab.cli.serving.kernels.warm"
EXPLORER_READY = """() => {
    const charts = [...document.querySelectorAll('.cl-explorer canvas')].filter(chart => chart.offsetParent);
    return charts.length > 0 && charts.every(chart => chart.dataset.frame);
}"""
QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
BROWSER_NAMES = [
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
]

WITH_OTHER_NOTEBOOKS = """
import pathlib, sys
from convlab.cli import main, notebooks
notebooks.notebook_folder = lambda: pathlib.Path(sys.argv[1])
sys.exit(main.main(sys.argv[2:]))
"""


class NoBrowserError(Exception):
    pass


@dataclass
class Server:
    url: str  # as printed, with the token if there is one
    process: subprocess.Popen
    log: Path

    @property
    def origin(self):
        return f"http://{urlsplit(self.url).netloc}"

    def at(self, path):
        """The address of `path` on this server, with the token."""
        return urlsplit(self.url)._replace(path="/" + path.lstrip("/")).geturl()

    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    def family(self):
        """The server, and every process that descends from it."""
        server = psutil.Process(self.process.pid)
        return [server, *server.children(recursive=True)]

    def warm_process(self):
        """The process that the dashboard forks its kernels from, if there is one."""
        return next(filter(_runs(WARM_MODULE), psutil.Process(self.process.pid).children()), None)

    def kernels(self):
        warm = self.warm_process()
        return [*filter(_runs("ipykernel_launcher"), self.family()), *(warm.children() if warm else [])]


def _runs(module):
    def check(process):
        with suppress(psutil.Error):
            return module in process.cmdline()

    return check


def wait_until(condition, what, timeout=90):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.05)
    return value


def wait_until_idle(dashboard_server):
    """Until the dashboard has done all that it does ahead of its visitors."""

    def work_done():
        return {process: process.cpu_times().user for process in dashboard_server.family()[1:]}

    def idle():
        with suppress(psutil.NoSuchProcess):
            before = work_done()
            time.sleep(SPARE_DELAY + 1)
            after = work_done()
            return after.keys() == before.keys() and all(after[k] - before[k] < 0.1 for k in after)

    wait_until(idle, "the dashboard to be idle", timeout=180)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(command, *, env=None, cwd=None, url_pattern=r"http://127\.0\.0\.1:\d+\S*(?=\s)"):
    """Run a command that prints its address, away from the user's Jupyter settings; then end all it began."""
    with tempfile.TemporaryDirectory(prefix="convlab-test-", ignore_cleanup_errors=True) as scratch:
        private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        environment = os.environ | {name: str(Path(scratch, name.lower())) for name in private} | (env or {})
        log = Path(scratch, "output.log")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [str(word) for word in command],
                cwd=cwd or scratch,
                env={name: value for name, value in environment.items() if value is not None},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        server = Server("", process, log)

        def printed_address():
            if process.poll() is not None:
                raise RuntimeError(f"the server ended at once:\n{server.output()}")
            return re.search(url_pattern, server.output())

        try:
            server.url = wait_until(printed_address, "the server's address")[0]
            yield server
        finally:
            _end(process)


def _end(process):
    if process.poll() is not None:
        return
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGTERM)
    with suppress(subprocess.TimeoutExpired):
        process.wait(15)
    for member in [process, *family]:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


def _convlab(command, options, python=sys.executable, notebooks=None, **where):
    start = ["-m", "convlab"] if notebooks is None else ["-c", WITH_OTHER_NOTEBOOKS, notebooks]
    return serving([python, *start, command, "--port", "0", "--no-browser", *options], **where)


def dashboard(*options, **where):
    """`with dashboard() as server:` runs `convlab dashboard` on a free port.

    `python=`, `env=` and `cwd=` say where.
    """
    return _convlab("dashboard", options, **where)


def lab(*options, **where):
    """The same for `convlab lab`, on new copies of the lessons, or of those in the folder `notebooks=`."""
    return _convlab("lab", options, **where)


def launch_chromium(playwright):
    """The browser named by CONVLAB_CHROMIUM, or one on PATH, or Playwright's own."""
    candidates = [os.environ.get("CONVLAB_CHROMIUM"), *BROWSER_NAMES, playwright.chromium.executable_path]
    found = next(filter(None, (shutil.which(name) for name in candidates if name)), None)
    if found is None:
        raise NoBrowserError(
            "no Chromium found: install your system's chromium package, run "
            "`.venv/bin/python -m playwright install chromium`, or set CONVLAB_CHROMIUM to a browser's path"
        )
    return playwright.chromium.launch(executable_path=found, args=QUIET_FLAGS)


_open_browsers = []


@contextmanager
def chromium():
    """`with chromium() as browser:`. Nested uses share one, since a thread can run only one Playwright."""
    from playwright.sync_api import sync_playwright

    if _open_browsers:
        yield _open_browsers[0]
        return
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        _open_browsers.append(browser)
        try:
            yield browser
        finally:
            _open_browsers.pop().close()


def wait_for_explorer(page, timeout=90):
    page.wait_for_function(EXPLORER_READY, timeout=timeout * 1000)


def run_all_cells(page):
    """Run the notebook that is open in JupyterLab, and wait until its last cell has finished."""
    idle = page.locator("#jp-main-statusbar").get_by_text("| Idle")
    idle.wait_for(timeout=90_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    page.wait_for_function(
        """() => {
            const prompts = [...document.querySelectorAll('.jp-InputPrompt')].map(p => p.textContent);
            return prompts.some(text => /\\d/.test(text)) && !prompts.some(text => text.includes('*'));
        }""",
        timeout=120_000,
    )
    idle.wait_for(timeout=120_000)
