"""Homework sheets and their key, as two HTML pages made for printing."""

from collections.abc import Mapping
from html import escape

from convlab.core.support.formatting import number, number_latex
from convlab.course.exercises.kinds import Numeric, Written, digits_for
from convlab.course.homework import Homework, OnPaper, Question
from convlab.ui.lessons.page import standalone_page
from convlab.ui.lessons.sketch import empty_axes_svg, sketch_svg
from convlab.ui.prose import math, prose

_BLANK = '<span class="cl-blank"></span>'
_TWO_DIGITS = "at least two significant digits"


def sheets_page(homework: Homework) -> str:
    """Every sheet, each starting on a page of its own."""
    sheets = (
        f'<section class="cl-sheet">{_header("Recursive convolution: homework", homework, place)}'
        f'<p class="cl-name">Name {_BLANK}</p>'
        f"<p>Show your working. Give counts exactly, and other numbers to {_TWO_DIGITS}.</p>"
        f"<ol>{''.join(_question(question, place) for question in sheet)}</ol></section>"
        for place, sheet in enumerate(homework.sheets, 1)
    )
    return standalone_page("homework", "Homework", "".join(sheets))


def key_page(homework: Homework, command: str) -> str:
    """The answer and the working of every question. `command` writes the same sheets again."""
    # A written question that is the same on every sheet has its model answer printed once, at the end.
    common = {
        place: first.exercise
        for place, (first, *others) in enumerate(zip(*homework.sheets, strict=True), 1)
        if isinstance(first.exercise, Written)
        and others
        and all(other.exercise.prompt == first.exercise.prompt for other in others)
    }
    tables = []
    for sheet, questions in enumerate(homework.sheets, 1):
        own = {place: each.exercise for place, each in enumerate(questions, 1) if place not in common}
        tables.append(_table(_header("Key", homework, sheet), own))
    tables.append(_table("<header><h1>Model answers for every sheet</h1></header>", common))
    made_by = f"<p>Made by <code>{escape(command)}</code></p>"
    return standalone_page("homework", "Homework key", made_by + "".join(tables))


def accuracy_asked(exercise: Numeric) -> str:
    if exercise.accepts_two_digits:
        return f"Give {_TWO_DIGITS}."
    return (
        f"Give it to within {number(100 * exercise.tolerance)}%."
        if exercise.tolerance
        else "Give it exactly."
    )


def _header(title: str, homework: Homework, sheet: int) -> str:
    which = f"<b>Sheet {sheet}</b> <small>of set {homework.code}</small>"
    return f"<header><h1>{title}</h1><span>{which}</span></header>"


def _question(question: Question, sheet: int) -> str:
    exercise = question.exercise
    lesson = question.page.title if question.lesson is None else f"lesson {question.lesson}"
    # The sheet's number stands by every question, in case its pages come apart.
    heading = f"<b>{escape(exercise.title)}</b> <small>({escape(lesson)}, sheet {sheet})</small>"
    return f"<li>{heading}<br>{prose(exercise.prompt)}{_room_to_answer(exercise)}</li>"


def _room_to_answer(exercise: OnPaper) -> str:
    if isinstance(exercise, Written):
        axes = empty_axes_svg(exercise.sketch) if exercise.sketch else ""
        return axes + '<div class="cl-ruled"></div>' * exercise.lines
    accuracy = "" if exercise.accepts_two_digits or not exercise.tolerance else f" {accuracy_asked(exercise)}"
    return f'{accuracy}<p class="cl-answer">Answer {_BLANK} {escape(exercise.unit_label)}</p>'


def _table(header: str, exercises: Mapping[int, OnPaper]) -> str:
    if not exercises:
        return ""
    rows = "".join(
        f'<tr><th scope="row">{place}</th>{_answer(exercise)}</tr>' for place, exercise in exercises.items()
    )
    has_numbers = any(isinstance(exercise, Numeric) for exercise in exercises.values())
    head = "".join(f'<th scope="col">{name}</th>' for name in ["No.", "Answer", *["Working"] * has_numbers])
    return f'<section class="cl-key">{header}<table><tr>{head}</tr>{rows}</table></section>'


def _answer(exercise: OnPaper) -> str:
    if isinstance(exercise, Written):
        sketch = sketch_svg(exercise.sketch) if exercise.sketch else ""
        return f'<td colspan="2"><b>{escape(exercise.title)}</b><br>{prose(exercise.solution)}{sketch}</td>'
    value = math(number_latex(exercise.value, digits_for(exercise.tolerance)))
    answer = f'<td class="cl-unbroken">{value} {escape(exercise.unit_label)}</td>'
    return f"{answer}<td>{prose(exercise.solution)}</td>"
