"""What the benchmarks of serving share: plain Voilà to compare with, and the moment when a page is ready."""

import sys
from contextlib import suppress

import psutil

from convlab.course.syllabus import notebook_folder
from tests.support import servers

VIEWPORT = {"width": 1366, "height": 768}
# Sets `textAt` when the text shows, and `readyAt` when every widget is in place and every chart is drawn.
WATCH = """interval => {
    const timer = setInterval(() => {
        if (document.querySelector('.jp-RenderedMarkdown')?.checkVisibility()) window.textAt ??= Date.now();
        if (!document.querySelector('canvas[data-frame]')) return;
        const outputs = [...document.querySelectorAll('.jp-OutputArea-output')];
        if (outputs.some(output => !output.childElementCount)) return;
        const charts = [...document.querySelectorAll('.cl canvas')].filter(chart => chart.offsetParent);
        if (!charts.every(chart => chart.dataset.frame)) return;
        window.readyAt = Date.now();
        clearInterval(timer);
    }, interval);
}"""


def plain_voila():
    """Voilà as it comes, on the same notebooks, but with one BLAS thread and patience for a slow start."""
    options = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={servers.free_port()}"]
    command = [
        sys.executable,
        "-m",
        "voila",
        notebook_folder(),
        *options,
        "--VoilaExecutor.startup_timeout=600",
    ]
    return servers.serving(command, env={"OPENBLAS_NUM_THREADS": "1"})


def watched_page(browser, interval_ms):
    """A page with an empty cache of its own."""
    page = browser.new_context(viewport=VIEWPORT).new_page()
    page.add_init_script(f"({WATCH})({interval_ms})")
    return page


def browser_processes():
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            found += [process] if "chrom" in process.name() else []
    return found


class ProcessorTime:
    """Counts the seconds that a changing group of processes uses from now on."""

    def __init__(self, processes):
        self._processes = processes
        self._before = self._read()

    def seconds(self):
        return sum(used - self._before.get(pid, 0) for pid, used in self._read().items())

    def _read(self):
        used = {}
        for process in self._processes():
            with suppress(psutil.Error):
                used[process.pid] = sum(process.cpu_times()[:2])
        return used
