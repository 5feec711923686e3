"""What notebooks call. Each function imports its own screen, so a page loads only what it shows."""

import os

import ipywidgets

__all__ = ["explorer"]


def explorer(scenario: str | os.PathLike[str] | None = None) -> ipywidgets.Widget:
    """The live explorer, opened on a saved scenario or system if one is named."""
    from convlab.ui.screens.app import App

    return App(scenario).widget
