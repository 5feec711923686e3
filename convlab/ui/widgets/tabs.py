"""A row of tabs, and panels that are built only when they are first opened."""

from collections.abc import Callable, Mapping
from typing import Generic, Protocol, TypeVar

import anywidget
import ipywidgets
import traitlets

from convlab.ui.widgets.base import asset, box, show


class Tabs(anywidget.AnyWidget):
    _esm = asset("tabs.js")

    label = traitlets.Unicode().tag(sync=True)
    # (name, label) for each tab.
    tabs: "traitlets.List[tuple[str, str]]" = traitlets.List().tag(sync=True)
    value = traitlets.Unicode().tag(sync=True)


class _Panel(Protocol):
    widget: ipywidgets.Box


Panel = TypeVar("Panel", bound=_Panel)


class Tabbed(Generic[Panel]):
    def __init__(
        self, label: str, labels: Mapping[str, str], makers: Mapping[str, Callable[[], Panel]]
    ) -> None:
        self.tabs = Tabs(label=label, tabs=list(labels.items()))
        self.widget = box("cl-stack cl-tabbed", self.tabs)
        self.panels: dict[str, Panel] = {}
        self._makers = makers

    def open(self, name: str) -> Panel:
        if name not in self.panels:
            self.panels[name] = self._makers[name]()
            self.widget.children += (self.panels[name].widget,)
        for other, panel in self.panels.items():
            show(panel.widget, other == name)
        self.tabs.value = name
        return self.panels[name]
