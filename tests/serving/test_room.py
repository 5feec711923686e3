"""The room's bookkeeping, with stand-ins for the kernels and the clock."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from convlab.cli.serving import room as rooms
from convlab.cli.serving.text import PageText

EXPLORER, LESSON = PageText("explorer.ipynb", "<p>", ()), PageText("01_lesson.ipynb", "<p>", ())


class Kernels(dict):
    """Kernel id → its state."""

    explorer = EXPLORER

    async def spare_text(self):
        return self.explorer

    def get_kernel(self, kernel_id):
        return SimpleNamespace(is_alive=lambda: asyncio.sleep(0, self[kernel_id]["alive"]))

    def kernel_model(self, kernel_id):
        return self[kernel_id]

    def stop_watching_activity(self, kernel_id):
        self[kernel_id]["watched"] = False

    async def shutdown_kernel(self, kernel_id, now):
        del self[kernel_id]

    async def run(self, notebook, kernel_id):
        self[kernel_id] = {"notebook": notebook, "alive": True, "connections": 0, "watched": True}
        await asyncio.sleep(0)
        return notebook.name


@pytest.fixture
def play(monkeypatch):
    """Runs `story(room, kernels, wait)` for a room of three places and a minute's grace."""
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(rooms, "time", SimpleNamespace(monotonic=lambda: clock.now))

    async def run(story):
        kernels = Kernels()
        room = rooms.Room(kernels, kernels.run, capacity=3, grace=60, spare_text=kernels.spare_text)

        async def wait(seconds):
            for _ in range(seconds):
                clock.now += 1
                await room.tidy()
                await asyncio.sleep(0)

        await story(room, kernels, wait)
        await room.close()
        assert kernels == {}

    def in_a_thread(story):  # Playwright may have a loop running in this one
        with ThreadPoolExecutor() as pool:
            pool.submit(asyncio.run, run(story)).result()

    return in_a_thread


def test_only_the_explorer_is_started_ahead_and_spares_are_replaced(play):
    async def story(room, kernels, wait):
        await wait(600)
        spares = set(kernels)
        assert [kernel["notebook"] for kernel in kernels.values()] == [EXPLORER] * rooms.SPARE_PAGES
        assert room.admit(LESSON).kernel_id not in spares
        page = room.admit(EXPLORER)
        assert page.kernel_id in spares
        assert await page.task == EXPLORER.name
        await wait(20)
        assert len(kernels) == 2 + rooms.SPARE_PAGES

    play(story)


def test_a_dead_spare_is_not_handed_out(play):
    async def story(room, kernels, wait):
        await wait(20)
        dead = set(kernels)
        for kernel in kernels.values():
            kernel["alive"] = False
        await wait(1)
        assert room.admit(EXPLORER).kernel_id not in dead

    play(story)


def test_spares_follow_an_explorer_that_is_edited(play):
    async def story(room, kernels, wait):
        await wait(20)
        kernels.explorer = edited = PageText(EXPLORER.name, "<p>Edited", ())
        assert room.admit(edited).text == edited
        await wait(20)
        assert [kernel["notebook"] for kernel in kernels.values()] == [edited] * (1 + rooms.SPARE_PAGES)

    play(story)


def test_a_kernel_is_watched_until_its_page_connects(play):
    async def story(room, kernels, wait):
        page = room.admit(EXPLORER)
        await wait(5)
        assert kernels[page.kernel_id]["watched"]
        kernels[page.kernel_id]["connections"] = 1
        await wait(1)
        assert not kernels[page.kernel_id]["watched"]

    play(story)


def test_a_rush_cannot_pass_the_limit(play):
    async def story(room, kernels, wait):
        assert [room.admit(EXPLORER) is not None for _ in range(5)] == [True] * 3 + [False] * 2

    play(story)


def test_the_grace_runs_from_the_loss_of_the_connection(play):
    async def story(room, kernels, wait):
        reader, never_connects = room.admit(EXPLORER), room.admit(EXPLORER)
        await wait(10)
        room.delivered(reader)
        room.delivered(never_connects)
        kernels[reader.kernel_id]["connections"] = 1
        await wait(7200)
        assert never_connects.kernel_id not in kernels
        kernels[reader.kernel_id]["connections"] = 0
        await wait(59)
        assert reader.kernel_id in kernels
        await wait(2)
        assert reader.kernel_id not in kernels

    play(story)
