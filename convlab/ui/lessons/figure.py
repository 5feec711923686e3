"""A lesson's live figure: a few knobs, and a pure function from their values to charts and a readout."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets

from convlab.ui import markup
from convlab.ui.chart import Chart
from convlab.ui.drawing import export_charts
from convlab.ui.widgets.base import box, button, html, on_change, reported_in, screen
from convlab.ui.widgets.chart_view import ChartView
from convlab.ui.widgets.slider import Slider


@dataclass(frozen=True)
class Range:
    """With a step of 1 the value is a whole number."""

    label: str
    value: float
    low: float
    high: float
    step: float = 0
    log: bool = False
    playable: bool = False
    # On paper nobody can move the slider, so a handout may show a later value.
    printed: float | None = None


@dataclass(frozen=True)
class Choice:
    label: str
    options: Sequence[Any]

    @property
    def value(self) -> Any:
        return self.options[0]


@dataclass(frozen=True)
class Switch:
    label: str
    value: bool = False
    printed: bool | None = None


Knob = Range | Choice | Switch


@dataclass(frozen=True)
class Scene:
    charts: Sequence[Chart]
    readout: str = ""


@dataclass(frozen=True)
class Figure:
    draw: Callable[..., Scene]
    knobs: dict[str, Knob]
    # Slow figures wait for a button with this label.
    trigger: str = ""

    def scene(self, **values: Any) -> Scene:
        chosen = {name: knob.value for name, knob in self.knobs.items()} | values
        whole = {name for name, knob in self.knobs.items() if isinstance(knob, Range) and knob.step == 1}
        return self.draw(**{name: round(value) if name in whole else value for name, value in chosen.items()})


def figure(trigger: str = "", /, **knobs: Knob) -> Callable[[Callable[..., Scene]], Figure]:
    return lambda draw: Figure(draw, knobs, trigger)


def live_figure(shown: Figure) -> ipywidgets.Box:
    controls = {name: _control(knob) for name, knob in shown.knobs.items()}
    charts, readout = box("cl-pair"), html("", "cl-said")

    def redraw() -> None:
        with reported_in(readout):
            scene = shown.scene(**{name: control.value for name, control in controls.items()})
            charts.children = charts.children or [ChartView(450, 260) for _ in scene.charts]
            for view, chart in zip(charts.children, scene.charts, strict=True):
                view.draw(chart)
                if chart.square:
                    view.add_class("cl-square")
            readout.value = scene.readout

    def run() -> None:
        readout.value = markup.paragraph("Working…")
        redraw()

    knobs = box("cl-knobs", *controls.values())
    if shown.trigger:
        knobs.children += (box("cl-row", button(shown.trigger, run).add_class("cl-primary")),)
    else:
        for control in controls.values():
            on_change(control, lambda _: redraw())
        redraw()
    return screen("cl-card cl-figure", knobs, charts, readout)


def still_figure(shown: Figure) -> str:
    values = {name: getattr(knob, "printed", None) or knob.value for name, knob in shown.knobs.items()}
    scene = shown.scene(**values)
    settings = (
        f"{knob.label}: {values[name]}" for name, knob in shown.knobs.items() if not isinstance(knob, Switch)
    )
    caption = markup.paragraph(f"{'; '.join(settings)}.")
    return f'<div class="cl cl-card cl-figure">{still_charts(scene.charts)}{caption}{scene.readout}</div>'


def still_charts(charts: Sequence[Chart]) -> str:
    picture = base64.b64encode(export_charts(charts, "svg")).decode()
    words = " ".join(f"{chart.title}. {chart.summary}" for chart in charts)
    return f'<img src="data:image/svg+xml;base64,{picture}" alt="{escape(words)}">'


def _control(knob: Knob) -> ipywidgets.Widget:
    if isinstance(knob, Range):
        return Slider(**{name: value for name, value in vars(knob).items() if name != "printed"})
    if isinstance(knob, Choice):
        return ipywidgets.Dropdown(description=knob.label, options=knob.options)
    return ipywidgets.Checkbox(knob.value, description=knob.label, indent=False)
