"""The explorer and the fitting screen, as two pages of one widget."""

import ipywidgets

from convlab.core.model.system import System
from convlab.explorer import edits, files
from convlab.explorer.measurement import Measurement
from convlab.explorer.presets import OPENING
from convlab.explorer.scenario import Scenario
from convlab.ui import markup
from convlab.ui.screens.explorer import Explorer
from convlab.ui.screens.fitter import Fitter
from convlab.ui.screens.handle import ExplorerWidget
from convlab.ui.widgets.base import box, button, screen, show
from convlab.ui.widgets.bridge import Bridge
from convlab.ui.widgets.menu import menu


class App:
    def __init__(self, start: Scenario = OPENING, lessons: ipywidgets.Widget | None = None) -> None:
        """`lessons` is the course's index, for a menu in the header."""
        self.bridge = Bridge()
        self.explorer = Explorer(start, self.bridge, self.open_fitter)
        self.fitter: Fitter | None = None
        self._fitting_page = box("cl-stack")
        if lessons:
            self.explorer.toolbar.children += (menu("Lessons", lessons).add_class("cl-lessons"),)
        self.widget = ExplorerWidget(self.explorer, self.bridge, self.explorer.widget, self._fitting_page)

    def open_fitter(self) -> None:
        if self.fitter is None:
            self.fitter = Fitter(self.bridge, self._carry, "Use in the explorer")
            back = button("Back to the explorer", lambda: self._turn_to(fitting=False))
            self._fitting_page.children = [box("cl-row", back), self.fitter.widget]
        self._turn_to(fitting=True)

    def _turn_to(self, fitting: bool) -> None:
        show(self._fitting_page, fitting)
        show(self.explorer.widget, not fitting)

    def _carry(self, system: System, measured: Measurement, note: str) -> None:
        self.explorer.load(edits.use_fit(self.explorer.scenario, system, measured, note))
        self._turn_to(fitting=False)


def lone_fitter() -> ipywidgets.Box:
    """The fitting screen in a lesson, where a link carries the system to the explorer."""
    bridge = Bridge()

    def link(system: System, measured: Measurement, note: str) -> None:
        bridge.offer_link(files.fit_to_link(edits.use_fit(OPENING, system, measured, note)), "explorer.ipynb")

    return screen("cl-card", bridge, Fitter(bridge, link, "Link to the explorer").widget)


def still_fitter() -> str:
    """The fitting screen's result for the simulated example."""
    from convlab.ui.lessons.figure import still_charts

    fitter = Fitter(Bridge(), lambda *_: None, "")
    fitter.open_example()
    charts = still_charts([view.chart for view in fitter.views[1:] if view.chart])
    caption = markup.paragraph("Shown for the built-in example, which is simulated.")
    report = fitter.formulas.value + fitter.summary.value
    return f'<div class="cl cl-card cl-figure">{charts}{caption}{report}</div>'
