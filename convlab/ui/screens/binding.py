"""Ties controls to the explorer's state: they show a scenario, and report what the user asks as an edit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets

from convlab.explorer.scenario import Scenario
from convlab.ui.chart import Limits
from convlab.ui.widgets.base import button, on_change
from convlab.ui.widgets.slider import Slider

Edit = Callable[[Scenario], Scenario]

# A value this far past a slider's end, as a share of itself, still counts as on it.
_END_SLACK = 0.01


class Binding:
    def __init__(self, apply: Callable[[Edit, str, str], None]) -> None:
        """`apply(edit, gesture, typed)` is called for the user's changes only. `typed` is text to be read."""
        self._apply, self._showing = apply, False

    def apply(self, edit: Edit, gesture: str = "", typed: str = "") -> None:
        if not self._showing:
            self._apply(edit, gesture, typed)

    def connect(self, control: ipywidgets.Widget, edit: Callable[[Scenario, Any], Scenario]) -> None:
        def changed(value: Any) -> None:
            gesture = f"{control.model_id} {control.grip}" if isinstance(control, Slider) else ""
            typed = value if isinstance(control, ipywidgets.Text) else ""
            self.apply(lambda scenario: edit(scenario, value), gesture, typed)

        on_change(control, changed)

    def button(self, label: str, edit: Edit, tooltip: str = "") -> ipywidgets.Button:
        return button(label, lambda: self.apply(edit), tooltip)

    @contextmanager
    def showing(self) -> Iterator[None]:
        """Within this block, a control that changes is only catching up."""
        before, self._showing = self._showing, True
        try:
            yield
        finally:
            self._showing = before


def place(slider: Slider, value: float, limits: Limits | None, rescale: bool, disabled: bool = False) -> None:
    """The range changes only on `rescale` or when the value has left it, and so never under the hand."""
    slack, low, high = _END_SLACK * abs(value), slider.low, slider.high
    if limits and (rescale or not low - slack <= value <= high + slack):
        low, high = limits
    if (low, high, value, disabled) != (slider.low, slider.high, slider.value, slider.disabled):
        with slider.hold_sync():
            slider.low, slider.high, slider.value, slider.disabled = low, high, value, disabled


def offer(dropdown: ipywidgets.Dropdown, options: list[tuple[str, Any]], value: Any) -> None:
    with dropdown.hold_sync():
        if list(dropdown.options) != options:
            dropdown.options = options
        dropdown.value = value if options else None
