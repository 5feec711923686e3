"""Homework: the exercises of some lessons that can be done on paper, with other numbers on every sheet."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from convlab.course.exercises import EXERCISES
from convlab.course.exercises.kinds import Numeric, Written
from convlab.course.exercises.variants import variants
from convlab.course.syllabus import Page, pages

MOST_SHEETS = 1000

OnPaper = Numeric | Written
# How a notebook's kernel reports an exercise: the name of one of ours, or each sheet's copy of a lecturer's.
Listed = str | list[dict[str, Any]]


@dataclass(frozen=True)
class Question:
    page: Page
    exercise: OnPaper

    @property
    def lesson(self) -> int | None:
        return self.page.number


@dataclass(frozen=True)
class Homework:
    sheets: list[list[Question]]
    # Printed on the sheets and on the key, to show that they belong together.
    code: str


def set_homework(lessons: Collection[int] | None, count: int, seed: int) -> Homework:
    """Deal out the shipped lessons' questions. A sheet's numbers depend only on the seed and on its number.

    Parameters
    ----------
    lessons : collection of int, or None
        The lessons' numbers, or None for all.
    count : int
        How many sheets.
    seed : int
        The same seed gives the same sheets.

    Returns
    -------
    Homework

    Examples
    --------
    >>> [question.exercise.title for question in set_homework([1], 30, seed=7).sheets[29]][:2]
    ['An area', 'The sum by hand']
    """
    return deal({page: page.exercises for page in chosen_pages(pages(), lessons)}, count, seed)


def chosen_pages(course: Sequence[Page], lessons: Collection[int] | None) -> list[Page]:
    numbers = sorted({page.number for page in course if page.number is not None})
    if unknown := set(lessons or ()) - set(numbers):
        known = f"the lessons are {', '.join(map(str, numbers))}" if numbers else "no lesson has a number"
        raise ValueError(f"there is no lesson {min(unknown)}; {known}")
    return [page for page in course if lessons is None or page.number in lessons]


def require_sheet_count(count: int) -> None:
    if not 1 <= count <= MOST_SHEETS:
        raise ValueError(f"the number of sheets must be from 1 to {MOST_SHEETS}, got {count}")


def deal(exercises: Mapping[Page, Sequence[Listed]], count: int, seed: int) -> Homework:
    """`count` sheets, each with every one of these exercises that can be done on paper."""
    require_sheet_count(count)
    columns = [
        [Question(page, copy) for copy in copies]
        for page, listed in exercises.items()
        for entry in listed
        if (copies := _copies(entry, count, seed))
    ]
    if not columns:
        raise ValueError("those lessons have no exercise that can be done on paper")
    sheets = [list(sheet) for sheet in zip(*columns, strict=True)]
    first = repr([question.exercise.prompt for question in sheets[0]])
    return Homework(sheets, hashlib.sha256(f"{seed} {first}".encode()).hexdigest()[:4].upper())


def listed_copies(name: str, exercise: OnPaper, count: int, seed: int) -> Listed:
    """A lecturer's question as JSON can hold it, since its functions cannot leave the notebook's kernel."""
    return [_as_json(copy) for copy in _dealt(name, exercise, count, seed)]


def _copies(entry: Listed, count: int, seed: int) -> list[OnPaper]:
    if not isinstance(entry, str):
        return [_from_json(**fields) for fields in entry]
    exercise = EXERCISES[entry]
    return _dealt(entry, exercise, count, seed) if isinstance(exercise, OnPaper) else []


def _dealt(name: str, exercise: OnPaper, count: int, seed: int) -> list[OnPaper]:
    return list(islice(variants(exercise, f"{name} {seed}"), count))


def _as_json(exercise: OnPaper) -> dict[str, Any]:
    fields = {name: getattr(exercise, name) for name in ("title", "prompt", "hints", "solution")}
    if isinstance(exercise, Numeric):
        fields |= {name: getattr(exercise, name) for name in ("value", "tolerance", "unit", "unit_label")}
        fields["mistakes"] = list(exercise.mistakes.items())
    return fields


def _from_json(hints: list[str], value: float | None = None, mistakes: Any = (), **fields: Any) -> OnPaper:
    if value is None:
        return Written(hints=tuple(hints), **fields)
    return Numeric(hints=tuple(hints), answer=lambda: value, mistakes=dict(mistakes), **fields)
