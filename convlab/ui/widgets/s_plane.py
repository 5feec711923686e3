"""The s-plane. The browser draws it, so a dragged pole follows the hand without waiting for the kernel."""

import anywidget
import traitlets

from convlab.core.system import System
from convlab.ui.widgets.base import asset


class SPlane(anywidget.AnyWidget):
    _esm = asset("s_plane.js")

    # [real part, imaginary part, multiplicity] for each term.
    poles = traitlets.List[list[float]]().tag(sync=True)
    selected = traitlets.Int(0).tag(sync=True)
    # The rate that the plane should reach to. Setting it anew resets the zoom.
    reach = traitlets.CFloat(10).tag(sync=True)
    # Whether poles can be added and removed as well as moved.
    growable = traitlets.Bool(True).tag(sync=True)
    # The latest gesture: {"kind": move, add, remove or select; "terms": indices; "re", "im"; "serial"}.
    # As a trait, not a message, so that a fast drag sends only its newest position.
    gesture = traitlets.Dict().tag(sync=True)

    def show(self, system: System) -> None:
        self.poles = [[-term.decay, abs(term.frequency), term.power + 1] for term in system.terms]
