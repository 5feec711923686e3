"""A derivation revealed one line at a time. The stepping happens in the browser."""

from collections.abc import Sequence
from html import escape

import anywidget
import ipywidgets
import traitlets

from convlab.course.derivations.inference import Status
from convlab.course.derivations.steps import TypesetLine, Walkthrough
from convlab.ui import markup
from convlab.ui.prose import formula, prose
from convlab.ui.widgets.base import asset, html, screen


class DerivationView(anywidget.AnyWidget):
    _esm = asset("stepper.js")

    title = traitlets.Unicode().tag(sync=True)
    lines = traitlets.Unicode().tag(sync=True)


def live_walkthrough(walkthrough: Walkthrough, statuses: Sequence[Status] = ()) -> ipywidgets.Box:
    """`statuses` say how far each line was checked. That is for the author, so Voilà hides it."""
    note = [html(markup.paragraph(_checks(statuses)), "cl-given cl-for-author")] if statuses else []
    return screen("cl-card", DerivationView(title=walkthrough.title, lines=_lines(walkthrough)), *note)


def _checks(statuses: Sequence[Status]) -> str:
    groups = {kind: [str(n) for n, status in enumerate(statuses, 1) if status is kind] for kind in Status}
    return " ".join(
        f"{kind.value}: line{'s' * (len(lines) > 1)} {', '.join(lines)}."
        for kind, lines in groups.items()
        if lines
    )


def still_walkthrough(walkthrough: Walkthrough) -> str:
    return (
        f'<div class="cl cl-card cl-unfolded">{markup.heading(walkthrough.title)}{_lines(walkthrough)}</div>'
    )


def _lines(walkthrough: Walkthrough) -> str:
    return f'<ol class="cl-lines">{"".join(map(_line, walkthrough.steps))}</ol>'


def _line(step: TypesetLine) -> str:
    return (
        f'<li class="{"cl-chain" if step.starts_chain else ""}"><p>{prose(step.reason)}</p>'
        f'{formula(step.pieces, display=True)}<span class="cl-tag">{escape(step.equation)}</span></li>'
    )
