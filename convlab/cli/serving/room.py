"""The visitors' kernels: one for each open page, started ahead where possible and ended once it is left."""

import asyncio
import logging
import os
import time
import uuid
from collections.abc import AsyncIterator, Callable
from typing import Any

from convlab.cli.notebooks import EXPLORER

SPARE_PAGES = 2
SPARE_DELAY = 3.0  # seconds: starting the next kernel at once would slow the page that is loading
LOADING_TIME = 20.0  # seconds that a browser has at least, from getting its page to connecting
KEEP_ALIVE = 10.0  # seconds between signs of life while a page is awaited, for browsers and proxies

log = logging.getLogger(__name__)

Render = Callable[[str, str], AsyncIterator[str]]  # notebook, kernel id → the page's HTML, piece by piece


class Page:
    """One run of a notebook in a kernel of its own."""

    def __init__(self, notebook: str, render: Render, turns: asyncio.Semaphore) -> None:
        self.kernel_id = str(uuid.uuid4())  # known to this visitor alone, and needed to reach the kernel
        self.deadline = float("inf")  # when it is given up, unless its browser is connected
        self._pieces: asyncio.Queue[str | None] = asyncio.Queue()
        self.started = False
        self.task = asyncio.create_task(self._run(notebook, render, turns))

    async def _run(self, notebook: str, render: Render, turns: asyncio.Semaphore) -> None:
        try:
            async with turns:
                self.started = True
                async for piece in render(notebook, self.kernel_id):
                    if self.task.cancelling():  # Voilà would go on to the next cell
                        return
                    self._pieces.put_nowait(piece)
        except Exception:
            log.exception("Could not run %s", notebook)
        finally:
            self._pieces.put_nowait(None)

    async def html(self) -> AsyncIterator[str]:
        """The page as it becomes ready, with an empty piece now and then during a wait."""
        while True:
            try:
                pieces = [await asyncio.wait_for(self._pieces.get(), KEEP_ALIVE)]
            except TimeoutError:
                pieces = [""]
            pieces += [self._pieces.get_nowait() for _ in range(self._pieces.qsize())]
            yield "".join(piece for piece in pieces if piece)
            if pieces[-1] is None:
                return


class Room:
    """Up to `capacity` open pages, and a few spare explorers that are ready to hand out."""

    def __init__(self, kernels: Any, render: Render, capacity: int, grace: float, spares: int) -> None:
        self._spares_wanted = spares
        self.capacity = capacity
        self._kernels = kernels
        self._render = render
        self._grace = grace
        # A class arriving at once is served in order, not all together at the very end.
        self._turns = asyncio.Semaphore(max(2, os.cpu_count() or 1))
        self._pages: dict[str, Page] = {}
        self._spares: list[Page] = []
        self._left: list[Page] = []
        self._last_arrival = float("-inf")

    def admit(self, notebook: str) -> Page | None:
        """A page for a new visitor, or None if the room is full."""
        if len(self._pages) >= self.capacity:
            return None
        self._last_arrival = time.monotonic()
        page = self._spares.pop(0) if notebook == EXPLORER and self._spares else self._new_page(notebook)
        self._pages[page.kernel_id] = page
        return page

    def delivered(self, page: Page) -> None:
        page.deadline = time.monotonic() + max(self._grace, LOADING_TIME)

    def leave(self, kernel_id: str) -> None:
        """Free a place at once; `tidy` ends the kernel."""
        if page := self._pages.pop(kernel_id, None):
            self._left.append(page)

    async def tidy(self) -> None:
        """End the kernels of those who have gone, and replace the spares. Call this often."""
        now = time.monotonic()
        for page in list(self._pages.values()):
            if self._is_connected(page):
                page.deadline = now + self._grace
                # Jupyter reads every message a second time, to learn what matters only during the start.
                self._kernels.stop_watching_activity(page.kernel_id)
            if now > page.deadline or await self._has_died(page):
                self.leave(page.kernel_id)
        for page in list(self._spares):
            if await self._has_died(page) and page in self._spares:
                self._spares.remove(page)
                self._left.append(page)
                self._last_arrival = now  # so that a kernel which cannot start is not retried in a spin
        await self._end([page for page in self._left if page.task.done() or not page.started])
        busy = any(not page.task.done() for page in [*self._spares, *self._pages.values()])
        if len(self._spares) < self._spares_wanted and not busy and now > self._last_arrival + SPARE_DELAY:
            self._spares.append(self._new_page(EXPLORER))

    async def close(self) -> None:
        self._left += [*self._pages.values(), *self._spares]
        await self._end(list(self._left))

    def _new_page(self, notebook: str) -> Page:
        return Page(notebook, self._render, self._turns)

    def _is_connected(self, page: Page) -> bool:
        if not page.task.done() or page.kernel_id not in self._kernels:
            return False
        return bool(self._kernels.kernel_model(page.kernel_id)["connections"])

    async def _has_died(self, page: Page) -> bool:
        if not page.task.done():
            return False
        if page.kernel_id not in self._kernels:
            return True
        return not await self._kernels.get_kernel(page.kernel_id).is_alive()

    async def _end(self, pages: list[Page]) -> None:
        for page in pages:
            self._left.remove(page)
            page.task.cancel()
        await asyncio.gather(*(page.task for page in pages), return_exceptions=True)
        running = [page.kernel_id for page in pages if page.kernel_id in self._kernels]
        await asyncio.gather(*map(self._end_kernel, running))

    async def _end_kernel(self, kernel_id: str) -> None:
        try:
            await self._kernels.shutdown_kernel(kernel_id, now=True)
        except Exception:  # one kernel's trouble must not stop the room
            log.exception("Could not end a kernel")
