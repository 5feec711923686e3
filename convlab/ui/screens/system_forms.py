"""The two sets of sliders for the system: one for the selected pole or zero, and one for a term."""

from functools import partial
from typing import Any

import ipywidgets

from convlab.core.model.term import Term
from convlab.core.support.formatting import round_up
from convlab.explorer import edits
from convlab.explorer.delays import only_part
from convlab.explorer.roots import PoleOrZero
from convlab.explorer.scales import decay_reach, reach
from convlab.explorer.scenario import Scenario
from convlab.ui.chart import Limits
from convlab.ui.screens.binding import Binding, offer, place
from convlab.ui.widgets.base import box
from convlab.ui.widgets.slider import Slider

# Where the slider for the power ends, unless more is typed.
USUAL_POWER = 7


class RootsForm:
    """H(s) = k·Π(s − z)/Π(s − p), one root at a time."""

    def __init__(self, binding: Binding) -> None:
        self.real = Slider(label="Real part (1/s)", open_ended=True)
        self.imaginary = Slider(label="Imag. part (rad/s)", open_ended=True)
        self.gain = Slider(label="Gain k", open_ended=True)
        self.widget = box("cl-stack", self.real, self.imaginary, self.gain)

        def moved(scenario: Scenario, real: float | None = None, imaginary: float | None = None) -> Scenario:
            old = edits.root_in(scenario, scenario.root).place
            new = complex(
                old.real if real is None else real, old.imag if imaginary is None else abs(imaginary)
            )
            return edits.move_root(scenario, scenario.root, new)

        binding.connect(self.real, lambda s, value: moved(s, real=value))
        binding.connect(self.imaginary, lambda s, value: moved(s, imaginary=value))
        binding.connect(self.gain, edits.set_gain)

    def show(self, scenario: Scenario, rescale: bool) -> None:
        roots, product = scenario.roots, scenario.product
        root, idle = roots[scenario.root] if roots else PoleOrZero(0j), not (roots and product)
        damping = max(decay_reach(scenario), abs(root.place.real))
        place(self.real, root.place.real, (-damping, max(damping / 4, root.place.real)), rescale, idle)
        place(self.imaginary, root.place.imag, (0, max(reach(scenario), root.place.imag)), rescale, idle)
        gain = product.gain if product else 0.0
        place(self.gain, gain, _around_zero(gain), rescale, not product)


class TermsForm:
    """The paper's B, C, D, E and F, one term at a time."""

    def __init__(self, binding: Binding) -> None:
        self.term = ipywidgets.Dropdown(description="Term")
        self.sliders = {
            "amplitude": Slider(label="Amplitude B", open_ended=True),
            "decay": Slider(label="Decay C (1/s)", open_ended=True),
            "power": Slider(label="Power D", step=1, open_ended=True),
            "frequency": Slider(label="Freq. E (rad/s)", open_ended=True),
            "phase": Slider(label="Phase F (rad)", low=-3.2, high=3.2, step=0.05, open_ended=True),
        }
        self.remove = binding.button("Remove", edits.remove_term, "Remove this term")
        chooser = box("cl-row cl-chooser", self.term, binding.button("+ Term", edits.add_term), self.remove)
        self.widget = box("cl-stack", chooser, *self.sliders.values())
        binding.connect(self.term, edits.select_term)
        for name, slider in self.sliders.items():
            binding.connect(slider, partial(_edit_term, name))

    def show(self, scenario: Scenario, rescale: bool) -> None:
        part = only_part(scenario.setting.system)
        terms = part.terms if part else ()
        term, damping = terms[scenario.selected] if terms else Term(0), decay_reach(scenario)
        offer(self.term, [(f"{n + 1} of {len(terms)}", n) for n in range(len(terms))], scenario.selected)
        ranges = {
            "amplitude": _around_zero(term.amplitude),
            "decay": (min(-damping / 4, term.decay), damping),
            "power": (0, max(USUAL_POWER, term.power)),
            "frequency": (min(0, term.frequency), reach(scenario)),
        }
        for name, slider in self.sliders.items():
            place(slider, getattr(term, name), ranges.get(name), rescale, disabled=not terms)
        self.remove.disabled = not terms


def _edit_term(name: str, scenario: Scenario, value: float) -> Scenario:
    changes: dict[str, Any] = {name: value}
    return edits.edit_term(scenario, **changes)


def _around_zero(value: float) -> Limits:
    size = round_up(min(max(2 * abs(value), 1e-250), 1e300)) if value else 2.0
    return -size, size
