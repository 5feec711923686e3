"""The verdict on any exercise's answer, for marking by a program."""

from __future__ import annotations

import numbers
import reprlib
from typing import Any

from convlab.core.model.system import System, has_delay
from convlab.course.exercises.answers import read_answer
from convlab.course.exercises.kinds import Exercise, LargestStep, Match, Numeric, Verdict
from convlab.course.exercises.programs import Program


def verdict_on(exercise: Exercise, answer: Any) -> Verdict:
    """An answer of the wrong kind is a wrong answer, since a student gave it."""
    if isinstance(exercise, Program):
        return exercise.check(answer) or Verdict(False, "The function has not been written yet.")
    if isinstance(exercise, Numeric | LargestStep):
        try:
            text = repr(float(answer)) if isinstance(answer, numbers.Real) else str(answer)
            return exercise.check(read_answer(text, exercise.unit, exercise.value))
        except (ValueError, OverflowError) as error:
            return Verdict(False, f"{reprlib.repr(answer)} cannot be read as the answer: {error}.")
    if isinstance(exercise, Match):
        if isinstance(answer, System) and not has_delay(answer) and len(answer.terms) == 1:
            return exercise.check(answer)
        return Verdict(False, "The answer must be a System with one term and no delay.")
    raise ValueError(f'"{exercise.title}" is answered in writing, so only a person can mark it')
