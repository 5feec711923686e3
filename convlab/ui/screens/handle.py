"""The explorer as a notebook holds it: a widget whose state can be read and set from Python."""

from __future__ import annotations

import ipywidgets
from numpy.typing import ArrayLike

from convlab.core.model.system import System
from convlab.explorer import assignments
from convlab.explorer.result import Result
from convlab.measured.reading import Recording
from convlab.signals import Signal
from convlab.ui.screens.explorer import Explorer
from convlab.ui.widgets.base import screen_parts


class ExplorerWidget(ipywidgets.Box):  # type: ignore[misc]
    """What `ui.explorer` returns. Its attributes follow the screen, and assigning to one updates it."""

    def __init__(self, explorer: Explorer, *children: ipywidgets.Widget) -> None:
        super().__init__(**screen_parts("cl-app", *children))
        self._explorer = explorer

    @property
    def system(self) -> System:
        """The system on the s-plane. Assigning one keeps the step, the duration and the input."""
        return self._explorer.scenario.setting.system

    @system.setter
    def system(self, system: System) -> None:
        self._assign(system=system)

    @property
    def input(self) -> Signal | Recording:
        """The input. It also takes x(t) as text, a built-in input's name, or samples at the step `dt`."""
        setting = self._explorer.scenario.setting
        source = setting.signal or setting.recording
        assert source
        return source

    @input.setter
    def input(self, source: Signal | Recording | str | ArrayLike) -> None:
        self._assign(input=source)

    @property
    def dt(self) -> float | None:
        """The step in seconds, or None while the input has uneven times."""
        return self._explorer.scenario.setting.step

    @dt.setter
    def dt(self, dt: float) -> None:
        self._assign(dt=dt)

    @property
    def duration(self) -> float:
        """The time that is shown, in seconds."""
        return self._explorer.scenario.setting.span

    @duration.setter
    def duration(self, duration: float) -> None:
        self._assign(duration=duration)

    @property
    def rule(self) -> str:
        """The interpolation: "linear", "quadratic", "zoh" or "foh"."""
        return self._explorer.scenario.setting.rule

    @rule.setter
    def rule(self, rule: str) -> None:
        self._assign(rule=rule)

    @property
    def result(self) -> Result:
        """The curves as they stand, with every sample: `t`, `x`, `recursive`, `naive` and `exact`."""
        return Result(self._explorer.scenario.setting)

    def _assign(self, **values: object) -> None:
        self._explorer.change(lambda scenario: assignments.assign(scenario, values))

    def __repr__(self) -> str:
        return f"<convlab explorer: {len(self.system.poles)} poles, {self.rule} rule>"
