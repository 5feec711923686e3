"""The fitting screen: read a file, say what drove the system, see the fit, and take the system away."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache

import ipywidgets
import numpy as np

from convlab.core.model.saved import system_to_json
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.course.examples import simulated_file, simulated_step_file
from convlab.explorer.measurement import Measurement
from convlab.measured.fitting import Candidate, Fit, fit_window
from convlab.measured.fitting.api import window_of
from convlab.measured.fitting.diagnosis import LOOKS_LIKE_A_STEP
from convlab.measured.fitting.records import column_beside, sample_errors
from convlab.measured.fitting.report import ABOUT_SCORES
from convlab.measured.fitting.result import candidate_line
from convlab.measured.reading import FORMATS, Recording
from convlab.ui import markup
from convlab.ui.chart import Chart
from convlab.ui.screens import fit_view
from convlab.ui.screens.downloads import download_buttons
from convlab.ui.screens.file_source import FileSource
from convlab.ui.widgets.base import box, button, html, on_change, reported_in, show
from convlab.ui.widgets.bridge import Bridge
from convlab.ui.widgets.chart_view import ChartView
from convlab.ui.widgets.slider import Slider

_INVITATION = f"Upload a measured response ({FORMATS}), or try a simulated one."
# A column of the file is chosen by its index.
_INPUTS: list[tuple[str, str | int]] = [("an impulse", "impulse"), ("a step", "step")]
_ERRORS: list[tuple[str, str | int]] = [
    ("all of one size", "equal"),
    ("those of counts", "counts"),
    ("proportional to the value", "proportional"),
]
_WINDOW_HINT = "Drag across the first chart to choose the window. An impulse or a step comes at its start."


class Fitter:
    def __init__(
        self, bridge: Bridge, on_use: Callable[[System, Measurement, str], None], use_label: str
    ) -> None:
        self._bridge, self._on_use = bridge, on_use
        self.recording: Recording | None = None
        self.result: Fit | None = None
        self._candidates: tuple[Candidate, ...] = ()
        self._quiet = False
        self.message, self.summary = html(markup.paragraph(_INVITATION), "cl-message"), html("", "cl-report")
        self.formulas = html()
        self.source = FileSource("Upload a response…", self._use_recording, self.message)
        # Reading a large file again would cost more than many a fit.
        self._read_column = lru_cache(maxsize=2)(self.source.read_column)
        self.input = ipywidgets.Dropdown(description="Driven by", options=_INPUTS)
        self.start = Slider(label="From t (s)", continuous=False, open_ended=True)
        self.stop = Slider(label="To t (s)", continuous=False, open_ended=True)
        self.order = ipywidgets.Dropdown(
            description="Poles", options={"from the data": 0} | {str(n): n for n in range(1, 41)}
        )
        self.offset = ipywidgets.Checkbox(description="Fit a constant offset", indent=False)
        self.delay = ipywidgets.Checkbox(description="Fit a delay", indent=False)
        self.unstable = ipywidgets.Checkbox(description="Allow unstable poles", indent=False)
        self.real = ipywidgets.Checkbox(description="Real poles only (no oscillation)", indent=False)
        self.errors = ipywidgets.Dropdown(description="Errors are", options=_ERRORS)
        self.keep_delay = ipywidgets.Checkbox(
            True, description="Keep the delay with the system", indent=False
        )
        self.as_step = button("Fit it as a step response", self._fit_as_step).add_class("cl-primary")
        self.candidate = ipywidgets.RadioButtons().add_class("cl-candidates")
        about = markup.heading("Candidates") + markup.paragraph(f"Click one to use it; {ABOUT_SCORES}.")
        self._choice = box("cl-stack", html(about, "cl-hint"), self.candidate)
        self.views = [ChartView(700, 170, on_select=self._select), ChartView(700, 170), ChartView(700, 170)]
        options = (
            self.start,
            self.stop,
            self.order,
            self.errors,
            self.offset,
            self.delay,
            self.real,
            self.unstable,
        )
        self._options = box("cl-stack", *options, html(markup.paragraph(_WINDOW_HINT), "cl-hint"))
        self._actions = box(
            "cl-row",
            button(use_label, self._use).add_class("cl-primary"),
            button("Save system", self._save),
            download_buttons(bridge, self.message, self._columns, self.views),
        )
        on_change(self.input, self._change_input)
        on_change(self.candidate, self._switch, "index")
        for control in options:
            on_change(control, lambda _: self._fit())
        sources = (
            self.source.upload,
            button("Simulated example", self.open_example),
            button("Simulated step test", self.open_step_example),
        )
        self.widget = box(
            "cl-fitter",
            box("cl-fit-notes", self.message, self.as_step),
            box(
                "cl-stack cl-controls", box("cl-row", *sources), self.source.widget, self.input, self._options
            ),
            box("cl-stack cl-results", *self.views[:2], self.formulas, self.views[2]),
            box("cl-stack cl-readout", self._actions, self.keep_delay, self.summary, self._choice),
        )
        show(self._options, False)
        self._clear(self.views, "No data yet.")

    def open_example(self) -> None:
        self._open_simulated(simulated_file(), "impulse")

    def open_step_example(self) -> None:
        self._open_simulated(simulated_step_file(), "step")

    def _open_simulated(self, content: bytes, input: str) -> None:
        with self._without_fitting():
            self.input.value, self.order.value = input, 0
            self.errors.value, self.real.value = "equal", False
            self.offset.value = self.delay.value = input == "step"
        self.source.open("Simulated, not measured", content)

    @contextmanager
    def _without_fitting(self) -> Iterator[None]:
        """Several controls change together, and one fit follows."""
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False

    def _use_recording(self, recording: Recording) -> None:
        self._read_column.cache_clear()
        first, last = float(recording.t[0]), float(recording.t[-1])
        columns = [
            (f"column {name[:50]}", k) for k, name in enumerate(recording.columns) if name != recording.name
        ]
        with self._without_fitting():
            # Another column of the same file keeps the window.
            if not self.recording or (first, last) != (self.start.low, self.start.high):
                # An oscilloscope's trigger, and so the response, is at t = 0.
                for slider, value in ((self.start, 0.0 if first < 0 < last else first), (self.stop, last)):
                    with slider.hold_sync():
                        slider.low, slider.high, slider.value = first, last, value
            for menu, usual in ((self.input, _INPUTS), (self.errors, _ERRORS)):
                chosen, choices = (menu.label, menu.value), usual + columns
                menu.options = choices
                menu.value = chosen[1] if chosen in choices else usual[0][1]
        self.recording = recording
        show(self._options, True)
        self._fit()

    def _change_input(self, input: str | int) -> None:
        if self._quiet:
            return
        with self._without_fitting():
            # A driven system rarely starts from zero.
            self.offset.value |= input != "impulse"
        self._fit()

    def _fit_as_step(self) -> None:
        self.input.value = "step"

    def _select(self, low: float, high: float) -> None:
        if self.recording:
            t = self.recording.t
            with self._without_fitting():
                self.start.value, self.stop.value = (t[np.abs(t - end).argmin()] for end in (low, high))
            self._fit()

    def _fit(self) -> None:
        if self._quiet or not self.recording:
            return
        data, input = self.recording, self.input.value
        self.result, window, samples = None, slice(0), None
        with reported_in(self.message):
            try:
                window = self._window()
                samples = (
                    None if isinstance(input, str) else column_beside(data, self._read_column(input), "input")
                )
            finally:
                self.views[0].draw(fit_view.record_chart(data, window, samples))
            self.result = fit_window(
                data.t,
                data.values,
                self.start.value,
                self.stop.value,
                order=self.order.value or None,
                offset=self.offset.value,
                input=input if samples is None else samples,
                delay=self.delay.value,
                stable=not self.unstable.value,
                progress=self._progress,
                sigma=self._sigma(data),
                real=self.real.value,
            )
        if self.result is None:
            self._clear(self.views[1:], "No fit.")
            return
        self._show(self.result)
        # The runners-up of a long record take a while, so they follow the fit onto the screen.
        show(self._choice, False)
        self._candidates = self.result.candidates
        with self._without_fitting():
            self.candidate.options = [candidate_line(candidate) for candidate in self._candidates]
            self.candidate.index = 0
        show(self._choice, len(self._candidates) > 1)

    def _sigma(self, data: Recording) -> Floats | None:
        errors = self.errors.value
        if not isinstance(errors, str):
            return column_beside(data, self._read_column(errors), "errors")
        return None if errors == "equal" else sample_errors(errors, data.values)

    def _switch(self, index: int) -> None:
        if self.result and not self._quiet:
            self._show(self._candidates[index].fit)

    def _show(self, result: Fit) -> None:
        assert self.recording
        self.result = result
        charts = fit_view.fit_charts(self._columns(), result, fit_view.axis_label(self.recording))
        for view, chart in zip(self.views[1:], charts, strict=True):
            view.draw(chart)
        self.message.value = "".join(markup.notice(text, "warning") for text in result.warnings)
        self.formulas.value = fit_view.formulas(result)
        self.summary.value = fit_view.summary(result)
        show(self._actions, True)
        show(self.keep_delay, result.delay > 0)
        show(self.as_step, LOOKS_LIKE_A_STEP in result.warnings)

    def _progress(self, fraction: float) -> None:
        self.message.value = markup.paragraph(f"Fitting… {5 * round(20 * fraction)}%")

    def _clear(self, views: list[ChartView], reason: str) -> None:
        for view, title in zip(views, fit_view.TITLES[-len(views) :], strict=True):
            view.draw(Chart(title, "", "", (), reason))
        self.formulas.value = self.summary.value = ""
        for widget in (self._actions, self.keep_delay, self.as_step, self._choice):
            show(widget, False)

    def _window(self) -> slice:
        assert self.recording
        return window_of(self.recording.t, self.start.value, self.stop.value)

    def _fitted_samples(self) -> tuple[Floats, Floats]:
        assert self.recording
        window = self._window()
        return self.recording.t[window], self.recording.values[window]

    def _columns(self) -> dict[str, Floats]:
        if not self.result:
            raise ValueError("there is no fit yet")
        return fit_view.columns(self.result, *self._fitted_samples())

    def _kept_delay(self) -> float:
        return self.result.delay if self.result and self.keep_delay.value else 0.0

    def _use(self) -> None:
        if self.recording and self.result:
            result, name, delay = self.result, self.recording.name[:80], self._kept_delay()
            with reported_in(self.message):
                measured = fit_view.measurement(result, *self._fitted_samples(), name, delay)
                note = fit_view.note(result, name, self.keep_delay.value)
                self._on_use(result.system.delayed(delay), measured, note)

    def _save(self) -> None:
        if self.result:
            system = self.result.system.delayed(self._kept_delay())
            self._bridge.download("system.json", system_to_json(system).encode())
