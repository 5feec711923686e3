"""A class opens the explorer together on loopback, under `convlab dashboard` and under plain `voila`.

Browsers take most of the cores that they share with the server here, which in a room they would not. So the
class also comes as *light clients*: each fetches the page, connects, and is ready once it has the state of
all widgets. They fetch no scripts and draw nothing.
"""

import json
import re
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import requests
import websocket
from jupyter_server.services.kernels.connection.base import serialize_msg_to_ws_v1

from benchmarks.pages import ProcessorTime, browser_processes, plain_voila, watched_page
from benchmarks.timing import print_table
from convlab.course.syllabus import EXPLORER
from tests.support import servers

VISITORS = 30
CROWD = 100
MOVES = 6
PAUSE_SECONDS = 2.0  # the mean wait between a picture and the same visitor's next move
MOVE_TIMEOUT = 60  # seconds
PATIENCE = 20  # seconds after the latest arrival, once most have arrived, before the rest count as failed
ARRIVAL_TIMEOUT = 300  # seconds
LARGEST_LESSON = "10_measured_data.ipynb"
PATH = f"voila/render/{EXPLORER}"

# Leaves a promise of each move's milliseconds from input event to new picture (null if none came).
START_MOVING = """([visitor, moves, pause, timeout]) => {
    const slider = document.querySelector('.cl input[type=range][aria-label^=Step]');
    const charts = [...document.querySelectorAll('.cl canvas')];
    const sleep = (seconds) => new Promise(done => setTimeout(done, 1000 * seconds));
    const picture = () => new Promise(done => {
        for (const chart of charts) chart.addEventListener('cl-drawn', done, {once: true});
    });
    window.latencies = (async () => {
        const found = [];
        for (let move = 0; move < moves; move++) {
            await sleep(pause * (0.5 + ((visitor * 0.618 + move * 0.382) % 1)));
            const shown = picture().then(() => performance.now() - began);
            const began = performance.now();
            slider.valueAsNumber -= (slider.max - slider.min) / 20;
            slider.dispatchEvent(new Event('input', {bubbles: true}));
            found.push(await Promise.race([shown, sleep(timeout)]) ?? null);
        }
        return found;
    })();
}"""


class LightClient:
    def __init__(self, server, notebook):
        self.server, self.notebook, self.http, self.ready_at = server, notebook, requests.Session(), None
        self.http.trust_env = False  # no proxy

    def arrive(self):
        try:
            page = self.http.get(
                self.server.at(f"voila/render/{self.notebook}"), timeout=ARRIVAL_TIMEOUT
            ).text
            self.kernel_id = re.search(r'"kernelId": "(.*?)"', page)[1]
            self.socket = websocket.create_connection(
                f"{self.server.origin.replace('http', 'ws')}/api/kernels/{self.kernel_id}/channels",
                cookie="; ".join(f"{name}={value}" for name, value in self.http.cookies.items()),
                http_no_proxy=["127.0.0.1"],
                subprotocols=["v1.kernel.websocket.jupyter.org"],
                timeout=ARRIVAL_TIMEOUT,
            )
            self._send("comm_open", target_name="jupyter.widget.control", data={})
            self._send("comm_msg", data={"method": "request_states"})
            while b'"update_states"' not in (message := self.socket.recv()):
                pass
        except (OSError, TypeError, websocket.WebSocketException):  # TypeError: no kernel, or it hung up
            return
        if b"cl-box" in message:  # the cells have made their widgets
            self.ready_at = time.time()

    def leave(self):
        address = f"{self.server.origin}/voila/api/shutdown/{self.kernel_id}"
        self.http.post(address, data={"_xsrf": self.http.cookies["_xsrf"]}, timeout=ARRIVAL_TIMEOUT)
        self.socket.shutdown()

    def _send(self, kind, **content):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "s", "version": "5.3"}
        parts = [header, {}, {"version": "1.0.0"}, {"comm_id": "control", **content}]
        self.socket.send_binary(
            serialize_msg_to_ws_v1([json.dumps(part).encode() for part in parts], "shell")
        )


def megabytes(server):
    """Proportional set size: resident memory, with shared pages split among their users."""
    memories = [process.memory_full_info() for process in server.family()]
    return sum(getattr(memory, "pss", memory.rss) for memory in memories) / 1e6


class Arrival:
    """Made as a class starts to arrive."""

    def __init__(self, server):
        self.server, self.empty = server, megabytes(server)
        self.on_server, self.in_browsers = ProcessorTime(server.family), ProcessorTime(browser_processes)
        self.began = time.time()

    def figures(self, ready_times):
        waits = [moment - self.began for moment in ready_times if moment]
        return {
            "Failed": len(ready_times) - len(waits),
            "Half ready, s": np.median(waits),
            "All ready, s": max(waits),
            "Server and kernels, processor s": self.on_server.seconds(),
            "Browsers, processor s": self.in_browsers.seconds(),
            "MB for each visitor": (megabytes(self.server) - self.empty) / len(ready_times),
        }


def light_class(server, visitors, notebook=EXPLORER):
    clients, arrival = [LightClient(server, notebook) for _ in range(visitors)], Arrival(server)
    with ThreadPoolExecutor(visitors) as pool:
        list(pool.map(LightClient.arrive, clients))
    return clients, arrival.figures([client.ready_at for client in clients])


def browser_class(browser, server, visitors):
    pages = [watched_page(browser, 250) for _ in range(visitors)]
    arrival, ready = Arrival(server), [None] * visitors
    for page in pages:
        page.evaluate("address => { setTimeout(() => location.assign(address)) }", server.at(PATH))
    for page in pages:
        page.wait_for_url(f"**/{PATH}*", wait_until="commit", timeout=1000 * ARRIVAL_TIMEOUT)
    while None in ready and time.time() < arrival.began + ARRIVAL_TIMEOUT:
        time.sleep(2)
        ready = [
            at or page.evaluate("window.readyAt / 1000 || null")
            for at, page in zip(ready, pages, strict=True)
        ]
        if ready.count(None) < visitors / 2 and time.time() > max(filter(None, ready)) + PATIENCE:
            break
    return pages, arrival, arrival.figures(ready)


def move_sliders(pages, arrival):
    """Returns the number of visitors for whom a move brought no picture."""
    on_server = ProcessorTime(arrival.server.family)
    for visitor, page in enumerate(pages):
        page.evaluate(START_MOVING, [visitor, MOVES, PAUSE_SECONDS, MOVE_TIMEOUT])
    results = [page.evaluate("window.latencies") for page in pages]
    median, slow = np.percentile(
        [time for result in results for time in result if time is not None], [50, 95]
    )
    each = (megabytes(arrival.server) - arrival.empty) / len(pages)
    print(f"On the dashboard, each browser moves a slider {MOVES} times, {PAUSE_SECONDS:g} s apart:")
    print(f"move to new picture       median {median:.0f} ms, 95th percentile {slow:.0f} ms")
    print(f"server's time for a move  {1000 * on_server.seconds() / (len(pages) * MOVES):.0f} ms")
    print(
        f"memory afterwards         {arrival.empty:.0f} MB, and {each:.1f} MB for each visitor\n", flush=True
    )
    return sum(None in result for result in results)


def close(pages):
    for page in pages:
        page.context.close()


def measure_dashboard(browser, visitors, crowd):
    """The figures by the kind of class, and the number of visitors who failed."""
    runs = {}
    with servers.dashboard("--token", "--max-visitors", max(visitors, crowd)) as server:
        servers.wait_until_idle(server)
        for kind, count, notebook in [
            (f"{visitors} light clients", visitors, EXPLORER),
            (f"{visitors} light clients on lesson 10", visitors, LARGEST_LESSON),
            (f"{crowd} light clients", crowd, EXPLORER),
        ]:
            clients, runs[kind] = light_class(server, count, notebook)
            for client in clients:
                client.leave()
            servers.wait_until(lambda: not server.kernels(), "the kernels to end")
        pages, arrival, runs[f"{visitors} browsers"] = browser_class(browser, server, visitors)
        failed = sum(run["Failed"] for run in runs.values()) or move_sliders(pages, arrival)
        close(pages)
    return runs, failed


def measure_voila(browser, visitors):
    runs = {}
    with plain_voila() as server:
        _, runs[f"{visitors} light clients"] = light_class(server, visitors)
    with plain_voila() as server:
        pages, _, runs[f"{visitors} browsers"] = browser_class(browser, server, visitors)
        close(pages)
    return runs


def main(visitors=VISITORS, crowd=CROWD):
    with servers.chromium() as browser:
        ours, failed = measure_dashboard(browser, visitors, crowd)
        plain = measure_voila(browser, visitors)
    rows = [
        [f"{kind}, {name}", *(f"{value:.3g}" for value in runs[kind].values())]
        for kind in ours
        for name, runs in [("voila", plain), ("dashboard", ours)]
        if kind in runs
    ]
    print_table([f"On {psutil.cpu_count()} cores", *next(iter(ours.values()))], rows)
    for kind in plain:
        print(
            f"{kind}: all ready {plain[kind]['All ready, s'] / ours[kind]['All ready, s']:.1f} times as soon"
        )
    if failed:
        sys.exit(f"{failed} of the dashboard's visitors failed")


if __name__ == "__main__":
    main()
