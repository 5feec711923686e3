"""Carries a scenario out of the explorer and back in: as a file, as a link, and across a reload."""

import hashlib
from collections.abc import Callable

import ipywidgets

from convlab.core.model.saved import MAX_DOCUMENT_BYTES
from convlab.explorer import files
from convlab.explorer.history import History
from convlab.explorer.scenario import Scenario
from convlab.ui import markup
from convlab.ui.widgets.base import button, on_change, reported_in
from convlab.ui.widgets.bridge import Bridge
from convlab.ui.widgets.upload import Upload


class Sharing:
    def __init__(
        self, bridge: Bridge, history: History, load: Callable[[Scenario], None], message: ipywidgets.HTML
    ) -> None:
        self._bridge, self._history, self._load, self._message = bridge, history, load, message
        self.buttons = (
            button("Copy link", self._copy_link, "Copy an address that opens this scenario"),
            button("Save", self._save, "Save the scenario as a JSON file"),
            Upload("Load…", MAX_DOCUMENT_BYTES, self._open_file, self._refuse),
        )
        # Work is kept under the name of the scenario that it began from, so another opening shows through.
        bridge.keeps = hashlib.sha256("".join(files.scenario_to_keep(history.current)).encode()).hexdigest()[
            :16
        ]
        bridge.on_restore(lambda document, data: self._open(lambda: files.scenario_from_kept(document, data)))
        on_change(bridge, lambda text: self._open(lambda: files.scenario_from_link(text)), "scenario")

    def keep(self) -> None:
        self._bridge.keep(*files.scenario_to_keep(self._history.current))

    def _open(self, read: Callable[[], Scenario]) -> None:
        with reported_in(self._message):
            self._load(read())

    def _open_file(self, name: str, content: bytes) -> None:
        self._open(lambda: files.scenario_from_json(content))

    def _save(self) -> None:
        with reported_in(self._message):
            self._bridge.download("scenario.json", files.scenario_to_json(self._history.current).encode())

    def _copy_link(self) -> None:
        with reported_in(self._message):
            self._bridge.offer_link(files.scenario_to_link(self._history.current))

    def _refuse(self, reason: str) -> None:
        self._message.value = markup.notice(reason, "error")
