"""An exercise card: the question, a way to answer, the verdict, then hints and at last the solution."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

from convlab.core.model.system import System
from convlab.course.exercises.answers import read_answer
from convlab.course.exercises.kinds import Exercise, LargestStep, Match, Numeric, Verdict, Written
from convlab.course.exercises.programs import Program
from convlab.course.exercises.variants import variants
from convlab.ui import markup
from convlab.ui.chart import Chart, Curve
from convlab.ui.lessons.figure import still_charts
from convlab.ui.lessons.sketch import sketch_svg
from convlab.ui.prose import prose
from convlab.ui.widgets.base import box, button, html, on_change, reported_in, screen, show
from convlab.ui.widgets.chart_view import ChartView
from convlab.ui.widgets.progress import SolvedMark
from convlab.ui.widgets.s_plane import SPlane
from convlab.ui.widgets.slider import Slider

_UNTRIED = (
    "Not tried yet. Programs are written in JupyterLab, which `convlab lab` opens: complete the function "
    "in this exercise's cell, and run it."
)
_ON_PAPER = "Answer on paper, and then compare your answer with the solution."


def live_exercise(
    name: str, exercise: Exercise, function: Callable[..., Any] | None = None
) -> ipywidgets.Box:
    """The browser records under `name` that the exercise is solved."""
    return _Card(name, exercise, function).widget


class _Card:
    def __init__(self, name: str, exercise: Exercise, function: Callable[..., Any] | None) -> None:
        self._mark = SolvedMark(name=name)
        self._question, self._feedback, self._given = html(), html("", "cl-feedback"), html()
        self._more = button("Hint", self._reveal)
        self._buttons = box("cl-row", self._more)
        self._pose(exercise)
        answering = []
        if isinstance(exercise, Numeric | LargestStep):
            answering = [self._number_entry(exercise, name)]
        elif isinstance(exercise, Match):
            answering = [self._pole_entry(exercise)]
        elif isinstance(exercise, Program):
            self._try_program(exercise, function)
        elif isinstance(exercise, Written):
            answering = [html(markup.paragraph(_ON_PAPER), "cl-given")]
            self._mark.by_hand = True
        parts = self._mark, self._question, *answering, self._feedback, self._given, self._buttons
        self.widget = screen("cl-card cl-exercise", *parts)

    def _pose(self, exercise: Exercise) -> None:
        self._question.value, self._feedback.value, self._given.value = _question(exercise), "", ""
        self._waiting = _aids(exercise)
        self._more.description = self._more.tooltip = "Hint" if exercise.hints else "Show the solution"
        show(self._more, True)

    def _reveal(self) -> None:
        if self._waiting:
            self._given.value += self._waiting.pop(0)
        label = "Another hint" if len(self._waiting) > 1 else "Show the solution"
        self._more.description = self._more.tooltip = label
        show(self._more, bool(self._waiting))

    def _say(self, verdict: Verdict) -> None:
        kind = "success" if verdict.correct else "warning"
        self._feedback.value = markup.notice(verdict.message, kind, prose)
        self._mark.solved = verdict.correct

    def _try_program(self, exercise: Program, function: Callable[..., Any] | None) -> None:
        if function is not None and (verdict := exercise.check(function)):
            self._say(verdict)
        else:
            self._feedback.value = markup.notice(_UNTRIED, render=prose)
            self._mark.by_hand = True  # the dashboard cannot see what was solved in JupyterLab

    def _number_entry(self, exercise: Numeric | LargestStep, name: str) -> ipywidgets.Box:
        label = "Δt (s)" if isinstance(exercise, LargestStep) else "Your answer"
        entry = ipywidgets.Text(description=label, continuous_update=False)
        others = variants(exercise, seed=name)

        def check() -> None:
            with reported_in(self._feedback):
                self._say(exercise.check(read_answer(entry.value, exercise.unit, exercise.value)))

        def renew() -> None:
            nonlocal exercise
            with reported_in(self._feedback):
                entry.value, exercise = "", next(others, exercise)
                self._pose(exercise)

        on_change(entry, lambda text: check() if text else None)
        if exercise.choices:
            self._buttons.children += (button("New numbers", renew, "The same question with other numbers"),)
        unit = [html(escape(exercise.unit_label))] if isinstance(exercise, Numeric) else []
        return box("cl-row", entry, *unit, button("Check", check).add_class("cl-primary"))

    def _pole_entry(self, exercise: Match) -> ipywidgets.Box:
        plane, view = SPlane(reach=exercise.reach, growable=False), ChartView(450, 260)
        multiplicity = Slider(label="Multiplicity", value=1, low=1, high=4, step=1)
        (term,) = exercise.start.terms
        pole = complex(-term.decay, term.frequency)

        def update(gesture: dict[str, Any]) -> None:
            nonlocal pole
            with reported_in(self._feedback):
                if gesture.get("kind") == "move":
                    pole = complex(gesture["re"], gesture["im"])
                system = exercise.attempt(pole, round(multiplicity.value))
                plane.show(system)
                view.draw(_match_chart(exercise, system))
                self._say(exercise.check(system))

        on_change(plane, update, "gesture")
        on_change(multiplicity, lambda _: update({}))
        update({})
        self._feedback.value = markup.notice("Drag the pole, or Tab to it and use the arrow keys.")
        return box("cl-pair", box("cl-stack", plane, *[multiplicity] * exercise.choose_multiplicity), view)


def still_exercise(exercise: Exercise) -> str:
    target = still_charts([_match_chart(exercise, None)]) if isinstance(exercise, Match) else ""
    *hints, solution = _aids(exercise)
    folded = (
        f"<details><summary>{name}</summary>{text}</details>"
        for name, text in [("Hints", "".join(hints)), ("Solution", solution)]
        if text
    )
    return f'<div class="cl cl-card cl-exercise">{_question(exercise)}{target}{"".join(folded)}</div>'


def _question(exercise: Exercise) -> str:
    return f"{markup.heading(exercise.title)}<p>{prose(exercise.prompt)}</p>"


def _aids(exercise: Exercise) -> list[str]:
    hints = [f"<p><b>Hint {n}.</b> {prose(hint)}</p>" for n, hint in enumerate(exercise.hints, 1)]
    listing = markup.code(exercise.source) if isinstance(exercise, Program) else ""
    picture = sketch_svg(exercise.sketch) if isinstance(exercise, Written) and exercise.sketch else ""
    return [*hints, f"<p><b>Solution.</b> {prose(exercise.solution)}</p>{listing}{picture}"]


def _match_chart(exercise: Match, system: System | None) -> Chart:
    t = exercise.times
    target = exercise.target(t)
    curves = (
        Curve("target", t, target, "green", "band"),
        *([Curve("yours", t, system(t))] if system else []),
    )
    summary = (
        f"The target starts at {target[0]:.2f} and peaks at {target.max():.2f}, at t = "
        f"{t[target.argmax()]:.2f} s."
    )
    limits = (target.min() - 0.3 * target.max(), 1.3 * target.max())
    return Chart(
        "Impulse response", "time t (s)", "w(t)", curves, summary, xlim=(0, exercise.duration), ylim=limits
    )
