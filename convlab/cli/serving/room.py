"""The visitors' kernels: one for each open page, ended once the page is left."""

import asyncio
import logging
import os
import time
import uuid
from collections.abc import Awaitable, Callable
from typing import Any

from convlab.cli.serving.text import PageText

SPARE_PAGES = 2
SPARE_DELAY = 3.0  # seconds: starting the next kernel at once would slow the page that is loading
LOADING_TIME = 20.0  # seconds that a browser has at least, from getting its page to connecting

log = logging.getLogger(__name__)

Run = Callable[[PageText, str], Awaitable[str]]  # from a page's text and a kernel's id to the outputs' HTML


class Visit:
    """One run of a notebook in a kernel of its own. The task's result is the HTML of its outputs."""

    def __init__(self, text: PageText, run: Run, turns: asyncio.Semaphore) -> None:
        self.text = text
        self.kernel_id = str(uuid.uuid4())  # known to this visitor alone, and needed to reach the kernel
        self.deadline = float("inf")  # when it is given up, unless its browser is connected
        self.task = asyncio.create_task(self._run(run, turns))

    async def _run(self, run: Run, turns: asyncio.Semaphore) -> str:
        try:
            async with turns:
                return await run(self.text, self.kernel_id)
        except Exception:
            log.exception("Could not run %s", self.text.name)
            return ""


class Room:
    """Up to `capacity` open pages.

    Where kernels are slow to start, `spare_text` gives the page of which a few are kept ready to hand out.
    """

    def __init__(
        self,
        kernels: Any,
        run: Run,
        capacity: int,
        grace: float,
        spare_text: Callable[[], Awaitable[PageText]] | None = None,
    ) -> None:
        self.capacity = capacity
        self._kernels = kernels
        self._run = run
        self._grace = grace
        self._spare_text = spare_text
        # A class arriving at once is served in order, not all together at the very end.
        self._turns = asyncio.Semaphore(1 + (os.cpu_count() or 1))
        self._pages: dict[str, Visit] = {}
        self._spares: list[Visit] = []
        self._left: list[Visit] = []
        self._last_arrival = float("-inf")

    def admit(self, text: PageText) -> Visit | None:
        """A page for a new visitor, or None if the room is full."""
        if len(self._pages) >= self.capacity:
            return None
        self._last_arrival = time.monotonic()
        has_spare = self._spares and self._spares[0].text == text
        page = self._spares.pop(0) if has_spare else Visit(text, self._run, self._turns)
        self._pages[page.kernel_id] = page
        return page

    def has_run(self, kernel_id: str) -> bool:
        return kernel_id in self._pages and self._pages[kernel_id].task.done()

    def delivered(self, page: Visit) -> None:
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
        if self._spare_text:
            await self._replace_spares(await self._spare_text())
        await self._end(list(self._left))

    async def close(self) -> None:
        self._left += [*self._pages.values(), *self._spares]
        await self._end(list(self._left))

    async def _replace_spares(self, text: PageText) -> None:
        now = time.monotonic()
        for page in list(self._spares):
            if (page.text != text or await self._has_died(page)) and page in self._spares:
                self._spares.remove(page)
                self._left.append(page)
                self._last_arrival = now  # so that a kernel which cannot start is not retried in a spin
        busy = any(not page.task.done() for page in [*self._spares, *self._pages.values()])
        if len(self._spares) < SPARE_PAGES and not busy and now > self._last_arrival + SPARE_DELAY:
            self._spares.append(Visit(text, self._run, self._turns))

    def _is_connected(self, page: Visit) -> bool:
        if not page.task.done() or page.kernel_id not in self._kernels:
            return False
        return bool(self._kernels.kernel_model(page.kernel_id)["connections"])

    async def _has_died(self, page: Visit) -> bool:
        if not page.task.done():
            return False
        if page.kernel_id not in self._kernels:
            return True
        return not await self._kernels.get_kernel(page.kernel_id).is_alive()

    async def _end(self, pages: list[Visit]) -> None:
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
