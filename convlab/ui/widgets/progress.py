"""The two widgets that show which exercises are solved. Only the browser knows: it keeps the record."""

import anywidget
import traitlets

from convlab.ui.widgets.base import script


class SolvedMark(anywidget.AnyWidget):
    _esm = script("progress.js", "solved_mark.js")

    name = traitlets.Unicode().tag(sync=True)
    # Whether the latest answer was right. The browser records it, and a later wrong one does not undo that.
    solved = traitlets.Bool().tag(sync=True)
    # Whether the student may set the mark.
    by_hand = traitlets.Bool().tag(sync=True)


class Contents(anywidget.AnyWidget):
    _esm = script("progress.js", "contents.js")

    # The fields of each syllabus.Page.
    pages: "traitlets.List[dict[str, object]]" = traitlets.List().tag(sync=True)
