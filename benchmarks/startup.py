"""How soon the explorer is ready under `convlab dashboard` and under plain `voila`, in Chromium.

A visit runs from asking for the page, with an empty browser cache, until every chart shows its picture.
"""

import statistics
import sys
import time

from convlab.cli.notebooks import EXPLORER, notebook_folder
from tests.support import servers

VISITS = 5


def plain_voila():
    port = servers.free_port()
    options = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"]
    return servers.serving([sys.executable, "-m", "voila", notebook_folder() / EXPLORER, *options])


def visit(browser, server):
    """Seconds until the page has arrived, and until the explorer is ready."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto(server.url, wait_until="commit")
        servers.wait_for_explorer(page)
        times = page.evaluate(
            "[performance.getEntriesByType('navigation')[0].responseEnd, performance.now()]"
        )
        page.goto("about:blank")
    return [milliseconds / 1000 for milliseconds in times]


def from_the_command(browser, start):
    began = time.perf_counter()
    with start() as server:
        listening = time.perf_counter() - began
        return listening + visit(browser, server)[1]


def main():
    starts = {"voila": plain_voila, "convlab dashboard": servers.dashboard}
    visits = {name: [] for name in starts}
    with servers.chromium() as browser:
        with plain_voila() as plain, servers.dashboard() as ours:
            for _ in range(VISITS):
                for name, server in zip(starts, (plain, ours), strict=True):
                    servers.wait_until_idle(ours)
                    visits[name].append(visit(browser, server))
        launches = {name: [] for name in starts}
        for _ in range(3):
            for name, start in starts.items():
                launches[name].append(from_the_command(browser, start))

    rows = {
        name: [*map(statistics.median, zip(*visits[name], strict=True)), statistics.median(launches[name])]
        for name in starts
    }
    rows["ratio"] = [new / old for old, new in zip(*rows.values(), strict=True)]
    print(f"{'median seconds':<20}{'visit: page':>13}{'visit: ready':>14}{'command to ready':>18}")
    for name, (page, ready, launch) in rows.items():
        print(f"{name:<20}{page:>13.2f}{ready:>14.2f}{launch:>18.2f}")


if __name__ == "__main__":
    main()
