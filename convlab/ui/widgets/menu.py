"""Buttons that show more: a menu of other buttons, or a card's further controls."""

import anywidget
import ipywidgets
import traitlets

from convlab.ui import markup
from convlab.ui.widgets.base import asset, box, html


class _MenuButton(anywidget.AnyWidget):
    _esm = asset("menu.js")

    label = traitlets.Unicode().tag(sync=True)
    # A menu closes at a click anywhere else. A card's further controls stay until the next press.
    stays_open = traitlets.Bool(False).tag(sync=True)


def menu(label: str, *items: ipywidgets.Widget) -> ipywidgets.Box:
    return box("cl-menu", _MenuButton(label=label), box("cl-menu-items", *items))


def card(title: str, classes: str, *children: ipywidgets.Widget, unfolds: str = "") -> ipywidgets.Box:
    """A titled box. With `unfolds`, a button of that name shows the children of the class cl-folded."""
    button = [_MenuButton(label=unfolds, stays_open=True).add_class("cl-unfold")] if unfolds else []
    head = box("cl-row cl-panel-head", html(markup.heading(title)), *button)
    return box(f"cl-panel {classes}", head, *children)
