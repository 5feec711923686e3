"""Homework sheets and their key, as two HTML pages made for printing."""

from html import escape

from convlab.core.formatting import number_latex
from convlab.course.homework import Homework, Question
from convlab.ui.lessons.page import standalone_page
from convlab.ui.prose import math, prose

_BLANK = '<span class="cl-blank"></span>'


def sheets_page(homework: Homework) -> str:
    """Every sheet, each starting on a page of its own."""
    sheets = (
        f'<section class="cl-sheet">{_header("Recursive convolution: homework", homework, number)}'
        f'<p class="cl-name">Name {_BLANK}</p>'
        "<p>Show your working. Give counts exactly, and other answers to at least two significant digits.</p>"
        f"<ol>{''.join(_question(question, number) for question in sheet)}</ol></section>"
        for number, sheet in enumerate(homework.sheets, 1)
    )
    return standalone_page("homework", "Homework", "".join(sheets))


def key_page(homework: Homework, command: str) -> str:
    """The answer and the working of every question. `command` writes the same sheets again."""
    tables = (
        f'<section class="cl-key">{_header("Key", homework, number)}<table>'
        '<tr><th scope="col">No.</th><th scope="col">Answer</th><th scope="col">Working</th></tr>'
        f"{''.join(_answer(place, question) for place, question in enumerate(sheet, 1))}</table></section>"
        for number, sheet in enumerate(homework.sheets, 1)
    )
    made_by = f"<p>Made by <code>{escape(command)}</code></p>"
    return standalone_page("homework", "Homework key", made_by + "".join(tables))


def _header(title: str, homework: Homework, number: int) -> str:
    which = f"<b>Sheet {number}</b> <small>of set {homework.code}</small>"
    return f"<header><h1>{title}</h1><span>{which}</span></header>"


def _question(question: Question, sheet: int) -> str:
    # The sheet's number stands by every question, in case its pages come apart.
    exercise, origin = question.exercise, f"lesson {question.lesson}, sheet {sheet}"
    return (
        f"<li><b>{escape(exercise.title)}</b> <small>({origin})</small><br>{prose(exercise.prompt)}"
        f'<p class="cl-answer">Answer {_BLANK}</p></li>'
    )


def _answer(place: int, question: Question) -> str:
    value, working = (
        math(number_latex(question.exercise.value)),
        prose(question.exercise.solution),
    )
    return f'<tr><th scope="row">{place}</th><td>{value}</td><td>{working}</td></tr>'
