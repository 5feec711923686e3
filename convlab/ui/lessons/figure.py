"""A lesson's live figure: a few knobs, and a pure function from their values to charts and a readout."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets

from convlab.core.accuracy.coarse import quietly
from convlab.ui import markup
from convlab.ui.chart import Chart
from convlab.ui.lessons.knobs import Knob
from convlab.ui.lessons.schematics.schematic import Schematic
from convlab.ui.prose import prose
from convlab.ui.widgets.base import box, button, html, on_change, reported_in, screen
from convlab.ui.widgets.chart_view import ChartView


@dataclass(frozen=True)
class Scene:
    """`given` says in prose what the input and the system are. `readout` is HTML."""

    given: str
    charts: Sequence[Chart]
    readout: str = ""


@dataclass(frozen=True)
class Figure:
    draw: Callable[..., Scene]
    knobs: dict[str, Knob]
    # Slow figures wait for a button with this label.
    trigger: str = ""

    def scene(self, **values: Any) -> Scene:
        chosen = {name: knob.read(values.get(name, knob.value)) for name, knob in self.knobs.items()}
        # The figures take long steps on purpose, and show the error that results.
        with quietly():
            return self.draw(**chosen)

    def live(self) -> ipywidgets.Box:
        controls = {name: knob.control() for name, knob in self.knobs.items()}
        given, charts, readout = html("", "cl-given"), box("cl-pair"), html("", "cl-said")

        def redraw() -> None:
            with reported_in(readout):
                scene = self.scene(**{name: control.value for name, control in controls.items()})
                charts.children = charts.children or [ChartView(450, 260) for _ in scene.charts]
                for view, chart in zip(charts.children, scene.charts, strict=True):
                    view.draw(chart)
                    if chart.square:
                        view.add_class("cl-square")
                given.value, readout.value = say(scene.given), scene.readout

        def run() -> None:
            readout.value = markup.paragraph("Working…")
            redraw()

        knobs = box("cl-knobs", *controls.values())
        if self.trigger:
            knobs.children += (box("cl-row", button(self.trigger, run).add_class("cl-primary")),)
        else:
            for control in controls.values():
                on_change(control, lambda _: redraw())
            redraw()
        return screen("cl-card cl-figure", knobs, given, charts, readout)

    def still(self) -> str:
        scene = self.scene(**{name: knob.on_paper for name, knob in self.knobs.items()})
        settings = "; ".join(filter(None, (knob.caption for knob in self.knobs.values())))
        caption = say(f"{scene.given} {settings}.")
        return f'<div class="cl cl-card cl-figure">{still_charts(scene.charts)}{caption}{scene.readout}</div>'


def figure(trigger: str = "", /, **knobs: Knob) -> Callable[[Callable[..., Scene]], Figure]:
    return lambda draw: Figure(draw, knobs, trigger)


def live_figure(shown: Figure | Schematic) -> ipywidgets.Box:
    return shown.live()


def still_figure(shown: Figure | Schematic) -> str:
    return shown.still()


def still_charts(charts: Sequence[Chart]) -> str:
    # Imported here, so that live pages never load matplotlib.
    from convlab.ui.drawing import export_charts

    picture = base64.b64encode(export_charts(charts, "svg")).decode()
    words = " ".join(f"{chart.title}. {chart.summary}" for chart in charts)
    return f'<img src="data:image/svg+xml;base64,{picture}" alt="{escape(words)}">'


def say(text: str) -> str:
    return f"<p>{prose(text)}</p>"
