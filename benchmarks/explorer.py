"""The explorer in Chromium, from an input event to the new picture, against `interactive_output`."""

import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import empty
from benchmarks.timing import print_table
from tests.support import servers
from tests.support.courses import write_lesson
from tests.support.screens import (
    figure,
    open_explorer,
    open_tab,
    pole_centre,
    press,
    type_into,
    typed,
    unfold,
)

TURNS = 10
ENVIRONMENT = {"PYTHONPATH": str(Path(__file__).parents[1]), "OPENBLAS_NUM_THREADS": "1"}
WITH_ACCURACY = "Pole slider, with Accuracy open"
# Both pages are timed alike: from the event until the frame with the last picture has been laid out.
# That is when a new ResizeObserver first reports, whether or not the frame has already begun.
STEPS = """async ({selector, moves, pictures}) => {
    const control = document.querySelector(selector), times = [];
    for (const move of moves) {
        const drawn = new Set();
        let done, patience;
        const loaded = new Promise((resolve, reject) => {
            done = resolve;
            patience = setTimeout(() => reject(Error(`move ${times.length} drew no picture`)), 30000);
        });
        const layout = new ResizeObserver(() => done());
        const count = ({target}) =>
            target.matches('img, canvas') && drawn.add(target).size === pictures && layout.observe(target);
        for (const type of ['load', 'cl-drawn']) document.addEventListener(type, count, true);
        const start = performance.now();
        if (control.type === 'range') {
            control.stepUp(move);
            control.dispatchEvent(new Event('input'));
        } else {
            control.dispatchEvent(new KeyboardEvent('keydown', {key: move > 0 ? 'ArrowRight' : 'ArrowLeft'}));
        }
        await loaded;
        times.push(performance.now() - start);
        clearTimeout(patience);
        layout.disconnect();
        for (const type of ['load', 'cl-drawn']) document.removeEventListener(type, count, true);
        await new Promise(resolve => setTimeout(resolve, 10 + 20 * Math.random()));
    }
    return times;
}"""
WATCH = """() => {
    const seen = window.seen = {moves: [], frames: [], last: 0};
    const first = document.querySelector('.cl-chart canvas');
    document.addEventListener('pointermove', () => seen.moves.push(performance.now()), true);
    document.addEventListener('cl-drawn', event => {
        seen.last = performance.now();
        if (event.target === first) seen.frames.push(seen.last);
    }, true);
}"""

# A mouse's moves reach a page once a frame, and wait for nothing. Playwright's would each wait for an answer.
CIRCLE = """async ([x, y]) => {
    const plane = document.querySelector('.cl-plane svg'), start = performance.now();
    for (let elapsed = 0; elapsed < 3; elapsed = (performance.now() - start) / 1000) {
        const [clientX, clientY] = [x - 30 + 30 * Math.cos(9 * elapsed), y - 20 * Math.sin(9 * elapsed)];
        plane.dispatchEvent(new PointerEvent('pointermove', {clientX, clientY, bubbles: true}));
        await new Promise(requestAnimationFrame);
    }
}"""


def sweep(count, turn=25):
    return [1 if n // turn % 2 == 0 else -1 for n in range(count)]


def leftward(count):
    return [-move for move in sweep(count)]


def latencies(page, label, moves, pictures=2):
    selector = f'input[type=range][aria-label="{label}"]'
    return page.evaluate(STEPS, {"selector": selector, "moves": moves, "pictures": pictures})


@contextmanager
def peer_page(browser, tab):
    with tempfile.TemporaryDirectory() as folder:
        notebook = Path(folder, "redrawn.ipynb")
        write_lesson(notebook, f"from benchmarks.redrawn import screen\nscreen({tab!r})")
        command = [
            sys.executable,
            "-m",
            "voila",
            notebook,
            "--no-browser",
            f"--port={servers.free_port()}",
            "--Voila.ip=127.0.0.1",
        ]
        with servers.serving(command, env=ENVIRONMENT) as server, browser.new_page() as page:
            page.goto(server.url)
            page.wait_for_selector(".noUi-handle", timeout=90_000)
            # The first moves warm the peer up, and bring it near the explorer's opening decay.
            peer_latencies(page, [1] * 6)
            yield page


@contextmanager
def empty_page(browser):
    with tempfile.TemporaryDirectory() as folder:
        write_lesson(Path(folder, "01_empty.ipynb"), "from benchmarks.empty import screen\nscreen()")
        with servers.dashboard("--course", folder, env=ENVIRONMENT) as server, browser.new_page() as page:
            page.goto(server.at("voila/render/01_empty.ipynb"))
            page.wait_for_selector("canvas")
            servers.wait_until_idle(server)
            yield page


def peer_latencies(page, moves):
    return page.evaluate(STEPS, {"selector": ".noUi-handle", "moves": moves, "pictures": 1})


def in_turns(peer, time_ours, moves):
    """(our times, the peer's times), each as [turn, move].

    A shared computer's speed can halve from one minute to the next, so the two pages take short turns.
    """
    turns = zip(np.reshape(moves, (TURNS, -1)), np.reshape(sweep(3 * TURNS, 15), (TURNS, -1)), strict=True)
    times = [(time_ours(own.tolist()), peer_latencies(peer, other.tolist())) for own, other in turns]
    return tuple(map(np.array, zip(*times, strict=True)))


def drag(page):
    x, y = pole_centre(page)
    page.evaluate(WATCH)
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(CIRCLE, [x, y])
    page.mouse.up()
    page.wait_for_timeout(1500)
    seen = page.evaluate("seen")
    # Left where they end, the drags would add up and take the pole to the end of its slider.
    press(page, "Undo")
    page.wait_for_timeout(1000)
    frame, lag = np.median(np.diff(seen["frames"])), seen["last"] - seen["moves"][-1]
    return [
        len(seen["moves"]),
        len(seen["frames"]),
        f"{(len(seen['frames']) - 1) / (seen['frames'][-1] - seen['frames'][0]) * 1000:.0f}",
        f"{lag:.0f} ms ({lag / frame:.1f} frames)",
    ]


def latency_row(name, ours, peers):
    ratios = np.median(peers, axis=1) / np.median(ours, axis=1)
    times = (*np.percentile(ours, [50, 95]), np.median(peers))
    return [
        name,
        *(f"{time:.0f}" for time in times),
        f"{np.median(peers) / np.median(ours):.1f}×",
        f"{ratios.min():.0f}× to {ratios.max():.0f}×",
    ]


def main():
    """Returns the latencies in ms, the peer's first."""
    with (
        servers.chromium() as browser,
        peer_page(browser, "The idea") as peer,
        peer_page(browser, "Accuracy") as accuracy_peer,
        servers.dashboard() as server,
    ):
        page = open_explorer(browser.new_page(viewport={"width": 1366, "height": 768}), server.url)
        kernel = max(server.kernels(), key=lambda process: process.cpu_times().user)
        servers.wait_until_idle(server)
        unfold(page, "Edit")
        pole, step = (partial(latencies, page, label) for label in ("Real part (1/s)", "Step Δt (s)"))

        def cursor(moves):
            return page.evaluate(STEPS, {"selector": ".cl-handle", "moves": moves, "pictures": 1})

        times = {
            "Pole slider": in_turns(peer, pole, leftward(200)),
            "Δt slider": in_turns(peer, partial(step, pictures=3), leftward(200)),
            "Cursor": in_turns(peer, cursor, sweep(200, 10)),
        }
        open_tab(page, "Accuracy")
        servers.wait_for_explorer(page)
        page.wait_for_timeout(1000)
        times[WITH_ACCURACY] = in_turns(accuracy_peer, partial(pole, pictures=5), leftward(200))
        open_tab(page, "The idea")
        drags = [drag(page) for _ in range(3)]
        memory = [kernel.memory_info().rss]
        for _ in range(4):
            pole(leftward(250))
            memory.append(kernel.memory_info().rss)
        type_into(typed(page, "Step Δt (s)"), "6e-5")
        figure(page, "Samples").get_by_text("200,001").wait_for()
        page.wait_for_timeout(500)
        times["Pole slider, 200,001 samples"] = in_turns(peer, pole, leftward(50))
        with empty_page(browser) as bare:
            slider = partial(latencies, bare, empty.LABEL, pictures=1)
            times["A slider with nothing to compute"] = in_turns(peer, slider, leftward(200))
    print_table(
        ["Event to picture", "Median (ms)", "95th percentile", "The peer's median", "Ratio", "In one turn"],
        [latency_row(name, *pair) for name, pair in times.items()],
    )
    print_table(["Drag of 3 s: events", "Frames", "Frames a second", "Last event to final picture"], drags)
    print_table(
        ["Updates", 0, 250, 500, 750, "1,000"],
        [["Kernel memory (MB)", *(f"{m / 1e6:.1f}" for m in memory)]],
    )
    return {
        "`interactive_output`, pole slider": times["Pole slider"][1].ravel(),
        "`interactive_output`, the same with Accuracy open": times[WITH_ACCURACY][1].ravel(),
    } | {name: ours.ravel() for name, (ours, _) in times.items()}


if __name__ == "__main__":
    main()
