"""The explorer: one scenario, the controls that edit it, and the charts and numbers that follow from it."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import ipywidgets

from convlab.core.transfer import ParseError
from convlab.explorer import edits
from convlab.explorer.history import History
from convlab.explorer.presets import PRESETS
from convlab.explorer.result import Result
from convlab.explorer.scenario import Scenario
from convlab.ui import markup
from convlab.ui.screens import readout
from convlab.ui.screens.binding import Binding, Edit
from convlab.ui.screens.downloads import download_items
from convlab.ui.screens.file_source import FileSource
from convlab.ui.screens.results import Results
from convlab.ui.screens.sampling_controls import SamplingControls
from convlab.ui.screens.sharing import Sharing
from convlab.ui.screens.system_controls import SystemControls
from convlab.ui.widgets.base import box, button, html, on_change, sentence
from convlab.ui.widgets.bridge import Bridge
from convlab.ui.widgets.menu import menu
from convlab.ui.widgets.relay import Relay

PURPOSE = "Recursive convolution: the same answer as the full sum, for a fixed amount of work at each sample."


class Explorer:
    def __init__(self, start: Scenario, bridge: Bridge, open_fitter: Callable[[], None]) -> None:
        self._history, self._binding = History(start), Binding(self.apply)
        # In JupyterLab, a cell and a control can change the scenario from two threads.
        self._lock, self._relay = threading.RLock(), Relay().add_class("cl-hidden")
        # The note says what to try. The message says why a change was refused, and lies over the charts.
        self.note, self.message = html("", "cl-note"), html()
        self.source = FileSource(
            "Upload input…",
            lambda recording: self.load(edits.use_input(self.scenario, recording)),
            self.message,
        )
        self.system = SystemControls(self._binding)
        self.system.plane.invites = True
        self.sampling = SamplingControls(self._binding, self.source.upload, self.source.widget)
        self.results = Results(self._binding)
        self._binding.connect(self.results.views.tabs, lambda scenario, view: replace(scenario, view=view))
        on_change(self.results.cursor, self._move_cursor, "n")
        self._sharing = Sharing(bridge, self._history, self.load, self.message)
        self.toolbar = self._toolbar(start, bridge, open_fitter)
        title = html(f'<b class="cl-name">convlab</b>{markup.paragraph(PURPOSE)}', "cl-title")
        dismiss = button("Close", lambda: setattr(self.message, "value", ""), "Close this message")
        self.widget = box(
            "cl-explorer",
            self._relay,
            box("cl-header", title, self.toolbar),
            self.note,
            box("cl-alert", box("cl-row", self.message, dismiss)),
            box("cl-controls", self.system.widget, *self.sampling.cards),
            self.results.widget,
        )
        self._show(rescale=True, reframe=True)

    def _toolbar(self, start: Scenario, bridge: Bridge, open_fitter: Callable[[], None]) -> ipywidgets.Box:
        examples = (button(name, partial(self._open_example, name), PRESETS[name].note) for name in PRESETS)
        self.pin = self._binding.button("Pin curves", edits.toggle_pin)
        self.undo = button("Undo", self._undo, "Take back the last change (Ctrl+Z)").add_class("cl-undo")
        reset = button("Reset", lambda: self.load(start), "Go back to the opening scenario")
        downloads = download_items(
            bridge,
            self.message,
            lambda: Result(self.scenario.setting).columns(),
            lambda: self.results.charts_for_download(self.scenario),
        )
        return box(
            "cl-row cl-tools",
            menu("Examples", *examples),
            self.undo,
            menu("Share", *self._sharing.buttons, *downloads),
            menu("More", self.pin, reset, button("Fit measured data…", open_fitter)),
        )

    @property
    def scenario(self) -> Scenario:
        return self._history.current

    def change(self, edit: Edit, gesture: str = "") -> None:
        """Makes the edit, counted from where its gesture began. One that is refused raises its error."""
        # Only a drag's frames come quickly enough to be worth gathering.
        with self._lock, self._relay.gathering() if gesture else nullcontext():
            before = self.scenario
            self._history.record(edit(self._history.before(gesture)), gesture)
            after = self.scenario
            replaced = not gesture and after.setting.system != before.setting.system
            refitted = not gesture and after.setting.span != before.setting.span
            reselected = not gesture and _selection(after) != _selection(before)
            # First, so that what has been seen has been kept.
            self._sharing.keep()
            self._show(
                rescale=replaced or refitted or reselected,
                reframe=(replaced or refitted) and not after.edited,
            )

    def apply(self, edit: Edit, gesture: str = "", typed: str = "") -> None:
        """Makes the user's edit, or says why not and puts the controls back. Text stays, to be mended."""
        try:
            self.change(edit, gesture)
        except (ValueError, TypeError) as error:
            marked = markup.pointing_at(typed, error.position) if isinstance(error, ParseError) else ""
            self.message.value = markup.notice(sentence(error), "error") + marked
            if not typed:
                self._show_controls(rescale=False, reframe=False)

    def load(self, scenario: Scenario) -> None:
        self._replace(partial(self._history.record, scenario))

    def _open_example(self, name: str) -> None:
        self.load(edits.use_preset(self.scenario, name))

    def _undo(self) -> None:
        self._replace(self._history.undo)

    def _replace(self, turn_history: Callable[[], None]) -> None:
        with self._lock:
            turn_history()
            self._sharing.keep()
            self._show(rescale=True, reframe=True)

    def _move_cursor(self, n: int) -> None:
        """The browser has drawn it already. Text that is being typed, and a refusal, must stay."""
        with self._lock:
            if n != self.scenario.n:
                with self._relay.gathering():
                    self._history.move_cursor(min(max(n, 0), self.scenario.setting.last_sample))
                    self._sharing.keep()
                    self.results.follow_cursor(self.scenario)

    def _show(self, rescale: bool, reframe: bool) -> None:
        with self._binding.showing():
            self.results.show(self.scenario)
        self.note.value, self.message.value = readout.note(self.scenario), ""
        self._show_controls(rescale, reframe)

    def _show_controls(self, rescale: bool, reframe: bool) -> None:
        scenario = self.scenario
        with self._binding.showing():
            self.system.show(scenario, rescale, reframe)
            self.sampling.show(scenario, rescale)
        self.source.show_for(scenario.setting.measured)
        self.undo.disabled = not self._history.can_undo
        self.pin.description = "Unpin" if scenario.pinned else "Pin curves"
        self.pin.tooltip = (
            "Drop the pinned curves" if scenario.pinned else "Keep these curves to compare with"
        )


def _selection(scenario: Scenario) -> tuple[object, ...]:
    return scenario.root, scenario.selected, scenario.form
