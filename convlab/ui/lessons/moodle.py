"""Homework's numeric questions as Moodle XML.

Each question is a category that holds its variants, so that a quiz can draw one at random.
"""

import re
from html import escape
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from convlab.course.exercises.kinds import Numeric, Verdict
from convlab.course.homework import Homework
from convlab.ui.lessons.homework import accuracy_asked
from convlab.ui.prose import prose

# Moodle's UNITNONE, which refuses anything after the number. With units allowed, it would mark 3.4 ms
# right where the answer is 3.4 s, and would read 1/4 as 1.
_NUMBER_ONLY = "3"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def moodle_xml(homework: Homework) -> str:
    quiz = Element("quiz")
    numeric = [same for same in zip(*homework.sheets, strict=True) if isinstance(same[0].exercise, Numeric)]
    if not numeric:
        raise ValueError("those lessons have no numeric question")
    for place, copies in enumerate(numeric, 1):
        name = f"{place:0{len(str(len(numeric)))}}. {copies[0].exercise.title}"
        path = ["convlab " + homework.code, copies[0].page.title, name]
        # Moodle reads // as a slash within a name.
        names = (_as_name(part).strip("/ ").replace("/", "//") for part in path)
        _text(SubElement(quiz, "question", type="category"), "category", "/".join(["$course$/top", *names]))
        distinct = {copy.exercise.prompt: copy.exercise for copy in copies}
        for variant, exercise in enumerate(distinct.values(), 1):
            assert isinstance(exercise, Numeric)
            quiz.append(_question(exercise, f"{name} (variant {variant})"))
    indent(quiz)
    return _NOT_IN_XML.sub("", f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, "unicode")}\n')


def _question(exercise: Numeric, name: str) -> Element:
    question = Element("question", type="numerical")
    _text(question, "name", _as_name(name))
    unit = f" in {exercise.unit_label}, without the unit" if exercise.unit_label else ", without a unit"
    instruction = f"Type one number{unit}. {accuracy_asked(exercise)}"
    _html(question, "questiontext", exercise.prompt, instruction)
    _html(question, "generalfeedback", exercise.solution)
    SubElement(question, "defaultgrade").text = "1"
    SubElement(question, "penalty").text = "0.3333333"
    # Moodle too takes the first answer that matches.
    for band in exercise.bands():
        if band.margin:
            _answer(question, f"{band.centre:.15g}", band.margin, band.verdict)
    _answer(question, "*", 0, Verdict(False, "That is not the answer."))
    SubElement(question, "unitgradingtype").text = "0"
    SubElement(question, "showunits").text = _NUMBER_ONLY
    for hint in exercise.hints:
        _html(question, "hint", hint)
    return question


def _answer(question: Element, value: str, margin: float, verdict: Verdict) -> None:
    answer = SubElement(question, "answer", fraction="100" if verdict.correct else "0")
    SubElement(answer, "text").text = value
    _html(answer, "feedback", verdict.message)
    SubElement(answer, "tolerance").text = f"{margin:.15g}"


def _html(parent: Element, tag: str, *paragraphs: str) -> None:
    """Moodle's MathJax filter typesets what stands between \\( and \\)."""
    texts = (prose(paragraph, lambda latex: rf"\({escape(latex)}\)") for paragraph in paragraphs)
    _text(parent, tag, "".join(f"<p>{text}</p>" for text in texts)).set("format", "html")


def _text(parent: Element, tag: str, text: str) -> Element:
    element = SubElement(parent, tag)
    SubElement(element, "text").text = text
    return element


def _as_name(text: str) -> str:
    """Moodle drops from a name whatever looks like a tag."""
    return " ".join(text.replace("<", "‹").replace(">", "›").split())
