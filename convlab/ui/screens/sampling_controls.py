"""The controls for the step, the rule, the duration and the input."""

from functools import partial
from typing import Any

import ipywidgets

from convlab.core.methods.rules import RULES
from convlab.explorer import edits
from convlab.explorer.inputs import FILE, GIVEN, INPUTS, TYPED
from convlab.explorer.scenario import MAX_STEPS, Scenario
from convlab.ui.screens.binding import Binding, offer, place
from convlab.ui.widgets.base import TextBox, box, show
from convlab.ui.widgets.menu import card
from convlab.ui.widgets.slider import Slider

# How many times smaller or larger a slider can make the duration, and an input's knob.
_DURATION_RANGE, _KNOB_RANGE = 20, 30
_USUAL_SEEDS = 20
_LONGEST_NAME = 40
_EXAMPLE = "t*exp(-t), then Enter"


class SamplingControls:
    def __init__(self, binding: Binding, upload: ipywidgets.Widget, file_options: ipywidgets.Widget) -> None:
        self._binding = binding
        self.dt = Slider(label="Step Δt (s)", log=True, open_ended=True)
        self.duration = Slider(label="Duration (s)", log=True, open_ended=True)
        self.rule = ipywidgets.Dropdown(
            description="Interpolation", options=[(rule.label, name) for name, rule in RULES.items()]
        )
        self.input = ipywidgets.Dropdown(description="Shape")
        self.formula = TextBox(description="x(t)", continuous_update=False)
        # Each is made when an input first needs it.
        self.knobs: dict[str, Slider] = {}
        self._options = box("cl-stack cl-folded", self.input, self.duration, upload)
        self.cards = (
            card("Sampling", "cl-sampling", self.dt, self.rule),
            card("Input", "cl-input", self.formula, self._options, file_options, unfolds="Options"),
        )
        binding.connect(self.dt, partial(_change, "dt"))
        binding.connect(self.rule, partial(_change, "rule"))
        binding.connect(self.duration, edits.set_duration)
        binding.connect(self.input, edits.choose_input)
        binding.connect(self.formula, lambda s, text: edits.use_input(s, text) if text.strip() else s)

    def show(self, scenario: Scenario, rescale: bool) -> None:
        setting = scenario.setting
        span, fixed = setting.span, setting.measured is not None
        # Rounded inward, so that both ends of the slider are allowed.
        finest = float(f"{1.005 * span / MAX_STEPS:.3g}")
        place(self.dt, setting.step or finest, (finest, span / 4), True, fixed)
        show(self.dt, setting.step is not None)
        place(self.duration, span, (span / _DURATION_RANGE, span * _DURATION_RANGE), rescale, fixed)
        self.rule.value, self.formula.value = setting.rule, setting.formula
        file = setting.recording.name[:_LONGEST_NAME] if setting.recording else ""
        names = {TYPED: "typed", GIVEN: "from Python", FILE: f"file: {file}"}
        # An input that cannot be written as a formula is named in the empty box.
        self.formula.placeholder = (
            _EXAMPLE if setting.formula else f"({names.get(setting.input, setting.input)})"
        )
        offer(self.input, [(names.get(kind, kind), kind) for kind in setting.inputs_on_offer], setting.input)
        used = dict(INPUTS[setting.input].knobs) if setting.input in INPUTS else {}
        for name, label in used.items():
            new = name not in self.knobs
            slider, value = self._knob(name), getattr(setting, name)
            slider.label = label
            limits = (
                (value / _KNOB_RANGE, value * _KNOB_RANGE) if slider.log else (0, max(_USUAL_SEEDS, value))
            )
            place(slider, value, limits, rescale or new)
        for name, slider in self.knobs.items():
            show(slider, name in used)

    def _knob(self, name: str) -> Slider:
        if name not in self.knobs:
            whole = name == "noise_seed"
            self.knobs[name] = slider = Slider(log=not whole, step=int(whole), open_ended=True)
            self._binding.connect(slider, partial(_change, name))
            *earlier, duration, upload = self._options.children
            self._options.children = (*earlier, slider, duration, upload)
        return self.knobs[name]


def _change(name: str, scenario: Scenario, value: Any) -> Scenario:
    return edits.change(scenario, **{name: value})
