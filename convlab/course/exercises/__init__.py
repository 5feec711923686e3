"""The course's exercises, as data with pure checks."""

from convlab.course.exercises import (
    applied_lessons,
    delay_lesson,
    derivation_lessons,
    practice_lessons,
    written,
)
from convlab.course.exercises.kinds import Exercise

EXERCISES: dict[str, Exercise] = (
    derivation_lessons.EXERCISES
    | practice_lessons.EXERCISES
    | applied_lessons.EXERCISES
    | delay_lesson.EXERCISES
    | written.EXERCISES
)
