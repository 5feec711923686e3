"""A whole number from 1 up, between a minus and a plus button."""

import anywidget
import traitlets

from convlab.ui.widgets.base import asset
from convlab.ui.widgets.relay import Relayed


class Counter(Relayed, anywidget.AnyWidget):
    _esm = asset("counter.js")

    label = traitlets.Unicode().tag(sync=True)
    value = traitlets.CInt(1).tag(sync=True, echo_update=False)
    disabled = traitlets.Bool(False).tag(sync=True)
