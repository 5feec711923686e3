"""What notebooks call. Each function imports its own screen, so that a page loads only what it shows.

Copies of the lessons depend on these functions and on the names they take.
"""

from __future__ import annotations

import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from convlab.core.model.system import System
    from convlab.measured.reading import Recording
    from convlab.signals import Signal
    from convlab.ui.screens.handle import ExplorerWidget

__all__ = ["check", "contents", "exercise", "explorer", "figure", "fitter", "question", "walkthrough"]

# The handout exporter sets this in its kernels, to get still HTML instead of widgets.
STILL_VARIABLE = "CONVLAB_HANDOUT"
# The homework exporter sets this to its number of sheets and its seed. Exercises then display as data.
HOMEWORK_VARIABLE = "CONVLAB_HOMEWORK"
HOMEWORK_TYPE = "application/vnd.convlab.exercise+json"
_Item = TypeVar("_Item")


def explorer(
    system: System | str | os.PathLike[str] | None = None,
    input: Signal | Recording | str | ArrayLike | None = None,
    dt: float | None = None,
    duration: float | None = None,
    rule: str | None = None,
    *,
    scenario: str | os.PathLike[str] | None = None,
    front_page: bool = False,
) -> ExplorerWidget:
    """The live explorer.

    Parameters
    ----------
    system : System or path, optional
        The system to open on, or a saved scenario or system. By default, the paper's example.
    input : Signal, Recording, str or array_like, optional
        A signal, a file's recording, x(t) as text, a built-in input's name, or samples at the step `dt`.
    dt, duration : float, optional
        The step and the time to show, in seconds. By default they suit the system's poles.
    rule : {"linear", "quadratic", "zoh", "foh"}, optional
        The interpolation.
    scenario : path, optional
        A saved file, in place of `system`.
    front_page : bool
        Whether to open on the first of the examples by default, with a menu of the course's lessons.

    Returns
    -------
    widget
        Its `system`, `input`, `dt`, `duration` and `rule` follow the screen, and assigning to one updates
        the screen. Its `result` has the arrays `t`, `x`, `recursive`, `naive` and `exact`; the last two
        are None where the screen cannot show them.

    Examples
    --------
    >>> import convlab as cl
    >>> from convlab import ui
    >>> ex = ui.explorer(cl.System.from_text("1/(s+1)"), input="u(t)", dt=0.5, duration=2)
    >>> ex.rule = "zoh"
    >>> ex.result.recursive.round(3)
    array([0.   , 0.393, 0.632, 0.777, 0.865])
    """
    from convlab.explorer.assignments import assign, opening
    from convlab.explorer.presets import FRONT_PAGE, OPENING
    from convlab.ui.screens.app import App

    if system is not None and scenario is not None:
        raise TypeError("give either a system or a scenario, not both")
    given = {"input": input, "dt": dt, "duration": duration, "rule": rule}
    start = opening(scenario if system is None else system, FRONT_PAGE if front_page else OPENING)
    start = assign(start, {name: value for name, value in given.items() if value is not None})
    return App(start, contents() if front_page else None).widget


def contents() -> object:
    """The index of the course, with how many of each lesson's exercises this browser has seen solved.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Examples
    --------
    >>> from convlab import ui
    >>> index = ui.contents()
    """
    from convlab.ui.lessons.contents import live_contents

    return live_contents()


def fitter() -> object:
    """The screen that reads a measured response and fits a system to it.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Examples
    --------
    >>> from convlab import ui
    >>> screen = ui.fitter()
    """
    from convlab.ui.screens.app import lone_fitter, still_fitter

    return _shown(lone_fitter, still_fitter)


def walkthrough(name: str, lines: Sequence[Sequence[str]] | None = None) -> object:
    """A derivation, one line at a time: one of the lessons', or your own.

    Parameters
    ----------
    name : str
        Which of the lessons' derivations. The error for an unknown name lists them all. With `lines`, the
        title of your own.
    lines : sequence of (formula, reason), optional
        A formula is an equation such as ``y[n] = R*y[n-1] + x[n]/2``, or LaTeX between $ signs, which is not
        checked. An equation between backticks in a reason is taken as given, and so is a line written as
        ``(formula, reason, "given")``.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Raises
    ------
    ValueError
        If one of your lines cannot be read, or does not follow from those before it.

    Examples
    --------
    >>> from convlab import ui
    >>> derivation = ui.walkthrough("case1-linear")
    >>> own = ui.walkthrough(
    ...     "Two poles",
    ...     [("H(s) = 1/((s+1)*(s+2))", "Two lags in a row."), ("= 1/(s+1) - 1/(s+2)", "Split it.")],
    ... )
    """
    from convlab.course import derivations
    from convlab.course.derivations.authored import authored
    from convlab.ui.lessons.walkthrough import live_walkthrough, still_walkthrough

    if lines is not None or isinstance(name, list | tuple):
        own, statuses = authored(name, lines or ())
        return _shown(lambda: live_walkthrough(own, statuses), lambda: still_walkthrough(own))
    return _shown(live_walkthrough, still_walkthrough, derivations.walkthrough(name))


def figure(name: str) -> object:
    """One of the lessons' figures.

    Parameters
    ----------
    name : str
        Which one. The error for an unknown name lists them all.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Examples
    --------
    >>> from convlab import ui
    >>> live = ui.figure("cascade")
    """
    from convlab.ui.lessons.figure import live_figure, still_figure
    from convlab.ui.lessons.figures import FIGURES

    return _shown(live_figure, still_figure, _named(FIGURES, name))


def exercise(name: str, function: Callable[..., Any] | None = None) -> object:
    """One of the lessons' exercises.

    Parameters
    ----------
    name : str
        Which one. The error for an unknown name lists them all.
    function : callable, optional
        Your program, for an exercise that asks for one.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Examples
    --------
    >>> from convlab import ui
    >>> question = ui.exercise("break-even")
    """
    from convlab.course.exercises import EXERCISES
    from convlab.ui.lessons.exercise import live_exercise, still_exercise

    chosen = _named(EXERCISES, name)
    if os.environ.get(HOMEWORK_VARIABLE):
        return _ForHomework(name)
    return _shown(lambda: live_exercise(name, chosen, function), lambda: still_exercise(chosen))


def question(
    prompt: str,
    answer: float | Callable[..., float] | None,
    *,
    title: str = "",
    unit: str = "",
    hints: Sequence[str] = (),
    solution: str = "",
    mistakes: Mapping[Any, str] | None = None,
    tolerance: float = 0.01,
    vary: Mapping[str, Iterable[float]] | None = None,
) -> object:
    """An exercise of your own. It is checked like the lessons', and reaches the handouts and the homework.

    Every text but the title may hold $mathematics$ and `code`. Anything else is shown as it is typed.

    Parameters
    ----------
    prompt : str
        The question.
    answer : float, callable or None
        The right number, in `unit`. With `vary`, a function that takes the varied numbers by name. None
        asks for an answer in writing, for which `solution` is the model.
    title : str, optional
        The heading.
    unit : str, optional
        Such as "s" or "rad/s". A student may then answer in a multiple, such as ms.
    hints : sequence of str, optional
        They are given one at a time.
    solution : str, optional
        The working. ``{{answer}}`` in it stands for the right number.
    mistakes : dict, optional
        The number that each usual mistake leads to, and what to say about it. With `vary`, each key may be
        a function, like `answer`.
    tolerance : float, optional
        How far off an answer may be, as a fraction. From 0.01 up, an answer that is correctly rounded to two
        significant digits is right too. Zero is for a count.
    vary : dict, optional
        The values that each named number may take. ``{{C}}`` in a text stands for the number C. The lesson
        shows the first values, and homework sheets and **New numbers** draw on the others.

    Returns
    -------
    widget
        Shown when it is a cell's last value.

    Examples
    --------
    >>> from convlab import ui
    >>> card = ui.question("A pole is at $s = -4$. What is its time constant?", 0.25, unit="s")
    >>> card = ui.question(
    ...     "A pole is at $s = -{{C}}$. What is its time constant?",
    ...     lambda C: 1 / C,
    ...     unit="s",
    ...     mistakes={lambda C: C: "That is the rate of decay. The time constant is its inverse."},
    ...     vary={"C": [4, 2, 5, 8]},
    ... )
    """
    from convlab.course.exercises.questions import Template
    from convlab.course.homework import listed_copies
    from convlab.course.syllabus import question_name
    from convlab.ui.lessons.exercise import live_exercise, still_exercise

    template = Template(
        prompt=prompt,
        answer=answer,
        title=title,
        unit=unit,
        hints=hints,
        solution=solution,
        mistakes={} if mistakes is None else mistakes,
        tolerance=tolerance,
    )
    own, name = template.exercise({} if vary is None else vary), question_name(title, prompt)
    if asked := os.environ.get(HOMEWORK_VARIABLE):
        count, seed = map(int, asked.split())
        return _ForHomework(listed_copies(name, own, count, seed))
    return _shown(lambda: live_exercise(name, own), lambda: still_exercise(own))


def check(name: str, function: Any) -> None:
    """Mark an answer to one of the lessons' exercises, with no widgets. It suits nbgrader's test cells.

    Parameters
    ----------
    name : str
        Which exercise. The error for an unknown name lists them all.
    function : callable, float, str or System
        The student's program. For an exercise that asks for a number or a system, give that instead.

    Raises
    ------
    AssertionError
        If the answer is wrong. Its message is the diagnosis that the lesson would show.

    Examples
    --------
    >>> from convlab import ui
    >>> ui.check("step-area", "432 mV")
    >>> ui.check("step-area", -0.432)
    Traceback (most recent call last):
    AssertionError: The size is right, but the sign is not.
    """
    from convlab.course.exercises import EXERCISES
    from convlab.course.exercises.marking import verdict_on
    from convlab.ui.prose import plain

    verdict = verdict_on(_named(EXERCISES, name), function)
    if not verdict.correct:
        raise AssertionError(plain(verdict.message))


def _named(items: Mapping[str, _Item], name: str) -> _Item:
    if not isinstance(name, str) or name not in items:
        raise ValueError(f"name must be one of {', '.join(map(repr, items))}, got {reprlib.repr(name)}")
    return items[name]


def _shown(live: Callable[..., object], still: Callable[..., str], *subject: object) -> object:
    if os.environ.get(HOMEWORK_VARIABLE):
        return None  # homework has no use for a figure, and drawing it is slow
    return _Still(still(*subject)) if os.environ.get(STILL_VARIABLE) else live(*subject)


class _Still(str):
    def _repr_html_(self) -> str:
        return str(self)


class _ForHomework:
    def __init__(self, listed: object) -> None:
        self._listed = listed

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        return {HOMEWORK_TYPE: {"exercise": self._listed}}
