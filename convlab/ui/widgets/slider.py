"""A labelled slider with a box to type in. The stock one has no accessible name and clamps typed values."""

import anywidget
import traitlets

from convlab.ui.widgets.base import script
from convlab.ui.widgets.relay import Relayed


class Slider(Relayed, anywidget.AnyWidget):
    _esm = script("numbers.js", "writing.js", "play_button.js", "slider.js")

    label = traitlets.Unicode().tag(sync=True)
    # The browser needs no echo of what it has just sent.
    value = traitlets.CFloat().tag(sync=True, echo_update=False)
    low = traitlets.CFloat(0).tag(sync=True)
    high = traitlets.CFloat(1).tag(sync=True)
    # With no step, the slider has 200 positions.
    step = traitlets.CFloat(0).tag(sync=True)
    log = traitlets.Bool(False).tag(sync=True)
    # Whether a typed value may lie beyond the slider's ends.
    open_ended = traitlets.Bool(False).tag(sync=True)
    # Whether values are sent during a drag, or only on release.
    continuous = traitlets.Bool(True).tag(sync=True)
    playable = traitlets.Bool(False).tag(sync=True)
    # Milliseconds between the steps of Play. With none, a run takes about ten seconds.
    pace = traitlets.Int(0).tag(sync=True)
    # Differs from one drag, or one typed value, to the next.
    grip = traitlets.CFloat().tag(sync=True, echo_update=False)
    disabled = traitlets.Bool(False).tag(sync=True)
