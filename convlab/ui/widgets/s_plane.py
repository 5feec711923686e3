"""The s-plane. The browser draws it, so a dragged root follows the hand without waiting for the kernel."""

from collections.abc import Iterable
from typing import Any

import anywidget
import traitlets

from convlab.core.model.system import System
from convlab.explorer.residues import poles_of
from convlab.explorer.roots import PoleOrZero
from convlab.ui.widgets.base import script
from convlab.ui.widgets.relay import Relayed


class SPlane(Relayed, anywidget.AnyWidget):
    _esm = script("numbers.js", "writing.js", "s_plane.js")

    # [real part, imaginary part, multiplicity, whether it is a zero] for each root on or above the axis.
    roots: "traitlets.List[list[float]]" = traitlets.List().tag(sync=True)
    selected = traitlets.Int(0).tag(sync=True)
    # The rate that the plane should reach to.
    reach = traitlets.CFloat(10).tag(sync=True)
    # Counts the times that the plane was asked to drop its zoom and go back to `reach`.
    framing = traitlets.Int(0).tag(sync=True)
    # Whether roots can be added, removed and pulled apart, or only moved.
    growable = traitlets.Bool(True).tag(sync=True)
    # Whether a label points at a pole, until the first change.
    invites = traitlets.Bool(False).tag(sync=True)
    # The latest gesture, as a trait so that a fast drag sends only its newest position:
    # "kind" is move, add, remove or select, of the root at "from" or a new one, a pole unless "zero".
    # A move takes so many "copies" to "re", "im", and counts from where its "grip" began. A single real
    # copy may take along one from the real root at "partner".
    gesture = traitlets.Dict().tag(sync=True, echo_update=False)
    # The "serial" of the last gesture that was heard. It travels with the roots that follow from it.
    answered = traitlets.CFloat().tag(sync=True)

    def show_roots(self, roots: Iterable[PoleOrZero]) -> None:
        self.roots = [[root.place.real, root.place.imag, root.multiplicity, root.is_zero] for root in roots]

    def frame(self, reach: float) -> None:
        self.reach, self.framing = reach, self.framing + 1

    def show(self, system: System) -> None:
        """Its poles alone."""
        self.show_roots(poles_of(system))

    def notify_change(self, change: dict[str, Any]) -> None:
        if change["name"] != "gesture":
            super().notify_change(change)
            return
        with self.hold_sync():
            super().notify_change(change)
            self.answered = change["new"].get("serial", 0)
