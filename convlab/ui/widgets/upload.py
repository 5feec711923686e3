"""A file button. Unlike the stock one, it checks the size before sending and sends in pieces,
because a websocket message past about 10 MB is dropped without a word."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from convlab.ui.widgets.base import asset


class Upload(anywidget.AnyWidget):
    _esm = asset("upload.js")

    label = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int().tag(sync=True)

    def __init__(
        self, label: str, limit: int, on_file: Callable[[str, bytes], None], on_refusal: Callable[[str], None]
    ) -> None:
        super().__init__(label=label, limit=limit)
        self._limit, self._on_file, self._on_refusal = limit, on_file, on_refusal
        self._received = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        name = str(message["name"])[:200]
        if message["offset"] == 0:
            self._received = bytearray()
        for piece in buffers:
            self._received += piece
        size = max(message["size"], len(self._received))
        if size <= self._limit and len(self._received) < size:
            self.send({"next": len(self._received)})
            return
        content, self._received = bytes(self._received), bytearray()
        try:
            if size > self._limit:
                self._on_refusal(
                    f"{name} has {size / 1e6:,.1f} MB; the limit is {self._limit / 1e6:,.0f} MB."
                )
            else:
                self._on_file(name, content)
        finally:
            self.send({"next": None})
