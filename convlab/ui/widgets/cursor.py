"""The cursor n, and the panel that shows the work for its sample. Both follow it without the kernel."""

import uuid

import anywidget
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from convlab.ui.widgets.base import script
from convlab.ui.widgets.relay import Relayed


def as_bytes(values: ArrayLike) -> bytes:
    """For `doubles` in numbers.js."""
    return np.asarray(values, "<f8").tobytes()


class Cursor(Relayed, anywidget.AnyWidget):
    _esm = script("numbers.js", "writing.js", "play_button.js", "cursor_state.js", "cursor.js")

    # The charts and the work panel find the cursor in the browser by this name.
    name = traitlets.Unicode().tag(sync=True)
    n = traitlets.CInt().tag(sync=True, echo_update=False)
    # The columns "n", "t" and "y" as bytes, and in "meaning" what y is made of. Empty if there is no output.
    samples = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(name=uuid.uuid4().hex)


class WorkPanel(Relayed, anywidget.AnyWidget):
    _esm = script("numbers.js", "writing.js", "cursor_state.js", "work_panel.js")

    # The name of the cursor to follow.
    cursor = traitlets.Unicode().tag(sync=True)
    # See `screens.idea_view.work_table`.
    table = traitlets.Dict().tag(sync=True)
