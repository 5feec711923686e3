"""What notebooks call. Each function imports its own screen, so that a page loads only what it shows.

Copies of the lessons depend on these functions and on the names they take.
"""

import os
import reprlib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

__all__ = ["exercise", "explorer", "figure", "fitter", "walkthrough"]

# The handout exporter sets this in its kernels, to get still HTML instead of widgets.
STILL_VARIABLE = "CONVLAB_HANDOUT"
_Item = TypeVar("_Item")


def explorer(scenario: str | os.PathLike[str] | None = None) -> object:
    """The live explorer, opened on a saved scenario or system if one is named."""
    from convlab.ui.screens.app import App

    return App(scenario).widget


def fitter() -> object:
    """The screen that reads a measured impulse response and fits it."""
    from convlab.ui.screens.app import lone_fitter, still_fitter

    return _shown(lone_fitter, still_fitter)


def walkthrough(name: str) -> object:
    """A derivation, one line at a time."""
    from convlab.course import derivations
    from convlab.ui.lessons.walkthrough import live_walkthrough, still_walkthrough

    return _shown(live_walkthrough, still_walkthrough, derivations.walkthrough(name))


def figure(name: str) -> object:
    """One of the lessons' live figures."""
    from convlab.ui.lessons.figure import live_figure, still_figure
    from convlab.ui.lessons.figures import FIGURES

    return _shown(live_figure, still_figure, _named(FIGURES, name))


def exercise(name: str, function: Callable[..., Any] | None = None) -> object:
    """One of the lessons' exercises. Those that ask for a program check `function`."""
    from convlab.course.exercises import EXERCISES
    from convlab.ui.lessons.exercise import live_exercise, still_exercise

    return _shown(lambda chosen: live_exercise(chosen, function), still_exercise, _named(EXERCISES, name))


def _named(items: Mapping[str, _Item], name: str) -> _Item:
    if not isinstance(name, str) or name not in items:
        raise ValueError(f"name must be one of {', '.join(map(repr, items))}, got {reprlib.repr(name)}")
    return items[name]


def _shown(live: Callable[..., object], still: Callable[..., str], *subject: object) -> object:
    return _Still(still(*subject)) if os.environ.get(STILL_VARIABLE) else live(*subject)


class _Still(str):
    def _repr_html_(self) -> str:
        return str(self)
