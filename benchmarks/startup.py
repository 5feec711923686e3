"""From a click to a live page, under `convlab dashboard` and under plain `voila`, in Chromium.

The two take turns. A first visit has an empty browser cache, and a click comes from another page.
"""

import statistics
import time

from benchmarks.pages import ProcessorTime, browser_processes, plain_voila, watched_page
from benchmarks.timing import print_table
from convlab.course.syllabus import EXPLORER
from tests.support import servers

# Lesson 10 has the most widgets, and fits a system as it opens.
CLICKED = {"Lesson 2": "02_real_pole.ipynb", "Lesson 10": "10_measured_data.ipynb", "Explorer": EXPLORER}
ROUNDS = 3
STARTS = {"voila": plain_voila, "dashboard": servers.dashboard}
FIGURES = {
    "live": "Live, s",
    "text": "Text shown, s",
    "server": "Server and kernel, processor s",
    "browser": "Browser, processor s",
    "megabytes": "Fetched, MB",
}
FETCHED = """['navigation', 'resource'].flatMap(kind => performance.getEntriesByType(kind))
    .reduce((sum, entry) => sum + entry.transferSize, 0) / 1e6"""


def visit(page, server, notebook):
    on_server, in_browser = ProcessorTime(server.family), ProcessorTime(browser_processes)
    page.goto(server.at(f"voila/render/{notebook}"), wait_until="commit")
    page.wait_for_function("window.readyAt", polling=50, timeout=120_000)
    text, live = page.evaluate("[textAt, readyAt].map(time => (time - performance.timeOrigin) / 1000)")
    used = {"server": on_server.seconds(), "browser": in_browser.seconds()}
    return {"live": live, "text": text, "megabytes": page.evaluate(FETCHED), **used}


def from_the_command(browser, start):
    page, began = watched_page(browser, 20), time.perf_counter()
    with start() as server:
        listening = time.perf_counter() - began
        live = visit(page, server, EXPLORER)["live"]
        page.context.close()
    return listening + live


def compared(plain, ours):
    return f"{plain:.2f} → {ours:.2f} ({plain / ours:.1f}×)" if ours >= 0.01 else f"{plain:.2f} → {ours:.3f}"


def main():
    visits = {}
    with servers.chromium() as browser:
        # With a token the dashboard compresses its answers, as it does for a room.
        with plain_voila() as plain, servers.dashboard("--token") as ours:
            servers.wait_until_idle(ours)
            for name, server in [("voila", plain), ("dashboard", ours)] * ROUNDS:
                page = watched_page(browser, 20)
                for label, notebook in {"Explorer, first visit": EXPLORER, **CLICKED}.items():
                    visits.setdefault(label, {}).setdefault(name, []).append(visit(page, server, notebook))
                page.goto("about:blank")  # which ends the kernel
                page.context.close()
        launches = [from_the_command(browser, start) for start in STARTS.values()]

    def cell(runs, figure):
        return compared(*(statistics.median(run[figure] for run in runs[name]) for name in STARTS))

    print(f"Plain voila → convlab dashboard, medians of {ROUNDS}\n")
    rows = [[label, *(cell(runs, figure) for figure in FIGURES)] for label, runs in visits.items()]
    print_table(["Page", *FIGURES.values()], rows)
    print(f"From typing the command to a live explorer, once, in seconds: {compared(*launches)}\n")


if __name__ == "__main__":
    main()
