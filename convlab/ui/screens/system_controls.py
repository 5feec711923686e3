"""The System card: H(s) or w(t) as text, the s-plane, and the further controls that Edit unfolds."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from convlab.core.support.formatting import number, number_as_typed
from convlab.core.transfer.initial import initial_count
from convlab.explorer import edits
from convlab.explorer.delays import delay_of, end_of, only_part
from convlab.explorer.notation import system_text
from convlab.explorer.roots import PoleOrZero, nearest
from convlab.explorer.scales import reach
from convlab.explorer.scenario import FORMS, NOTATIONS, RESPONSE, TRANSFER, Scenario
from convlab.ui import markup
from convlab.ui.screens.binding import Binding, Edit, offer, place
from convlab.ui.screens.system_forms import RootsForm, TermsForm
from convlab.ui.widgets.base import TextBox, box, html, on_change
from convlab.ui.widgets.counter import Counter
from convlab.ui.widgets.menu import card
from convlab.ui.widgets.s_plane import SPlane
from convlab.ui.widgets.slider import Slider
from convlab.ui.widgets.tabs import Tabbed

_PLACEHOLDERS = {TRANSFER: "10/(s^2+0.5s+4), then Enter", RESPONSE: "u(t) - u(t-2), then Enter"}
_INITIAL_NAMES = ("y(0⁻)", "y′(0⁻)", "…")


class SystemControls:
    def __init__(self, binding: Binding) -> None:
        self._binding = binding
        self.notation = ipywidgets.Dropdown(description="Write the system as", options=NOTATIONS)
        self.text = TextBox(continuous_update=False)
        self.plane = SPlane()
        # A drag's last move waits its turn in the browser, so an example or Undo can overtake it.
        self._overtaken_grip: float | None = None
        self.root = ipywidgets.Dropdown(description="Selected")
        self.remove = binding.button(
            "Remove", lambda s: edits.remove_root(s, s.root), "Remove it, or press Delete"
        )
        self.multiplicity, self.remark = Counter(label="Multiplicity"), html("", "cl-gain")
        self.delay = Slider(label="Delay (s)", open_ended=True)
        # The classes of an anywidget cannot change once it is on screen, so a box around it does the folding.
        self._delay_row = box("cl-delay cl-folded", self.delay)
        self.keeps_gain = ipywidgets.Checkbox(description="Keep the static gain", indent=False)
        self.initial = TextBox(description="Initial values", continuous_update=False)
        self.splits_output = ipywidgets.Checkbox(
            description="Show the free and forced responses", indent=False
        )
        self.forms: Tabbed[RootsForm | TermsForm] = Tabbed(
            "Edit the system by",
            FORMS,
            {"roots": partial(RootsForm, binding), "terms": partial(TermsForm, binding)},
        )
        self.widget = self._card()
        self._connect()

    def _card(self) -> ipywidgets.Box:
        button = self._binding.button
        choices = box(
            "cl-row cl-chooser cl-folded",
            self.root,
            button("+ Pole", lambda s: edits.add_root(s, False), "Add a pole, or double-click the plane"),
            button(
                "+ Zero", lambda s: edits.add_root(s, True), "Add a zero, or Shift-double-click the plane"
            ),
            self.remove,
        )
        return card(
            "System",
            "cl-system",
            box("cl-row cl-formula-box", self.notation, self.text),
            self.plane,
            choices,
            box("cl-row cl-multiplicity", self.multiplicity, self.remark),
            self._delay_row,
            box("cl-stack cl-folded", self.forms.widget, self.keeps_gain, self.initial, self.splits_output),
            unfolds="Edit",
        )

    def _connect(self) -> None:
        connect = self._binding.connect
        connect(self.notation, lambda s, notation: replace(s, notation=notation))
        connect(self.text, lambda s, text: edits.use_text(s, text) if text.strip() else s)
        connect(self.root, edits.select_root)
        connect(self.multiplicity, edits.set_multiplicity)
        connect(self.delay, edits.set_delay)
        connect(self.forms.tabs, lambda s, form: replace(s, form=form))
        connect(self.keeps_gain, lambda s, on: replace(s, keeps_gain=on))
        connect(self.initial, edits.set_initial)
        connect(self.splits_output, lambda s, on: replace(s, splits_output=on))
        on_change(self.plane, self._follow, "gesture")

    def show(self, scenario: Scenario, rescale: bool, reframe: bool) -> None:
        roots, idle = scenario.roots, not (scenario.roots and scenario.product)
        with self.plane.hold_sync():
            self.plane.show_roots(roots)
            self.plane.selected = scenario.root
            if reframe:
                self.plane.frame(reach(scenario))
                self._overtaken_grip = self.plane.gesture.get("grip")
        self.notation.value = self.text.description = scenario.notation
        self.text.value, self.text.placeholder = system_text(scenario), _PLACEHOLDERS[scenario.notation]
        offer(self.root, [(_name(roots, n), n) for n in range(len(roots))], scenario.root)
        self.multiplicity.value = roots[scenario.root].multiplicity if roots else 1
        self.multiplicity.disabled = self.remove.disabled = idle
        self.remark.value = markup.paragraph(_remark(scenario))
        self.keeps_gain.value, self.splits_output.value = scenario.keeps_gain, scenario.splits_output
        self._show_delay(scenario, rescale)
        self._show_initial(scenario)
        self.forms.open(scenario.form).show(scenario, rescale)

    def _show_delay(self, scenario: Scenario, rescale: bool) -> None:
        delay = delay_of(scenario.setting.system)
        place(self.delay, delay, (0, max(scenario.setting.span / 2, delay)), rescale)
        # It stands beside the plane while there is a delay, and does not vanish when it is dragged to zero.
        if delay:
            self._delay_row.remove_class("cl-folded")
        elif rescale:
            self._delay_row.add_class("cl-folded")

    def _show_initial(self, scenario: Scenario) -> None:
        count = initial_count(scenario.setting.system)
        self.initial.placeholder = ", ".join(_INITIAL_NAMES[:count]) or "none: there are no poles"
        self.initial.value = ", ".join(number_as_typed(value, 15) for value in scenario.setting.initial)

    def _follow(self, gesture: dict[str, Any]) -> None:
        if "grip" in gesture and gesture["grip"] == self._overtaken_grip:
            return
        origin, is_zero = complex(*gesture["from"]), bool(gesture["zero"])

        def index(scenario: Scenario) -> int:
            return nearest(scenario.roots, origin, is_zero)

        def move(scenario: Scenario) -> Scenario:
            place = complex(gesture["re"], gesture["im"])
            if gesture.get("partner") is None:
                return edits.move_root(scenario, index(scenario), place, gesture["copies"])
            partner = nearest(scenario.roots, gesture["partner"], is_zero)
            return edits.move_with_partner(scenario, index(scenario), partner, place)

        choices: dict[str, Edit] = {
            "move": move,
            "add": lambda s: edits.add_root(s, is_zero, origin),
            "remove": lambda s: edits.remove_root(s, index(s)),
            "select": lambda s: edits.select_root(s, index(s)),
        }
        self._binding.apply(choices[gesture["kind"]], f"plane {gesture['grip']}" if "grip" in gesture else "")


def _name(roots: tuple[PoleOrZero, ...], index: int) -> str:
    root = roots[index]
    count = sum(other.is_zero == root.is_zero for other in roots[: index + 1])
    return f"{'zero' if root.is_zero else 'pole'} {'pair ' if root.place.imag else ''}{count}"


def _remark(scenario: Scenario) -> str:
    """What an edit on the plane will do to the gain, or why there is nothing to edit."""
    system, product = scenario.setting.system, scenario.product
    if not only_part(system):
        return (
            "No poles: the response ends"
            if math.isfinite(end_of(system))
            else "Several delays: edit the text"
        )
    gain = product.static_gain if product else None
    if gain is None:
        return "No static gain" if product else ""
    return f"Static gain {'kept at ' if gain and scenario.keeps_gain else ''}{number(gain, 3)}"
