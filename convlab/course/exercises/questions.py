"""A lecturer's own question, made into an exercise like the course's."""

from __future__ import annotations

import math
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from convlab.core.support.formatting import number, number_latex
from convlab.course.exercises.kinds import Numeric, Written, digits_for
from convlab.course.exercises.variants import varied

# A number, or a function that takes the varied numbers by name and returns one.
Quantity = float | Callable[..., float]

MOST_COMBINATIONS = 100_000
# A varied number is written in full, but without the last digits of 0.1 + 0.2.
_GIVEN_DIGITS = 12
_BLANK = re.compile(r"\{\{ *(\w+) *\}\}")


@dataclass(frozen=True, kw_only=True)
class Template:
    """The arguments of `ui.question`. Its texts have a blank, such as {{C}}, for each varied number."""

    prompt: str
    answer: Quantity | None
    title: str
    unit: str
    hints: Sequence[str]
    solution: str
    mistakes: Mapping[Quantity, str]
    tolerance: float

    def exercise(self, vary: Mapping[str, Iterable[float]]) -> Numeric | Written:
        """The question with the first of each number's values, and the others on offer."""
        template = replace(self, hints=_texts("hints", self.hints))
        template._require_sense()
        choices = _choices(vary)
        if choices and self.answer is not None and not callable(self.answer):
            raise TypeError(f"with vary, the answer must be a function: lambda {', '.join(choices)}: ...")
        for name in choices.keys() - set(_BLANK.findall(self.prompt)):
            raise ValueError(f"{name} is varied, so the prompt must show it, as {{{{{name}}}}}")
        exercise = varied(**choices)(template._filled_in) if choices else template._filled_in()
        if isinstance(exercise, Numeric):
            for mistaken in exercise.mistakes:
                if exercise.check(mistaken).correct:
                    raise ValueError(f"the mistake {number(mistaken)} would be marked as the right answer")
        return exercise

    def _require_sense(self) -> None:
        for name in ("prompt", "title", "unit", "solution"):
            if not isinstance(text := getattr(self, name), str):
                raise TypeError(f"{name} must be text, got {reprlib.repr(text)}")
        if not self.prompt.strip():
            raise ValueError("the prompt is empty")
        if not isinstance(self.mistakes, Mapping):
            raise TypeError("mistakes must be a dict from each wrong number to what to say about it")
        _texts("what is said about each mistake", self.mistakes.values())
        if not 0 <= _real("tolerance", self.tolerance) < 1:
            raise ValueError(f"tolerance is a fraction of the answer, such as 0.02; got {self.tolerance}")
        if self.answer is None and (not self.solution or self.mistakes):
            raise ValueError("a written question, whose answer is None, needs a solution and has no mistakes")

    def _filled_in(self, /, **given: float) -> Numeric | Written:
        written = {name: (value, _GIVEN_DIGITS) for name, value in given.items()}
        if self.answer is None:
            return Written(**self._texts_with(written, self.solution))
        value = _worked_out("the answer", self.answer, given)
        written["answer"] = (value, digits_for(self.tolerance))
        solution = self.solution or f"The answer is {' '.join(['{{answer}}', self.unit]).strip()}."
        mistakes = {
            _worked_out("a mistake", mistaken, given): _with_numbers(diagnosis, written)
            for mistaken, diagnosis in self.mistakes.items()
        }
        return Numeric(
            **self._texts_with(written, solution),
            answer=lambda: value,
            mistakes=mistakes,
            tolerance=float(self.tolerance),
            unit=self.unit,
            unit_label=self.unit,
        )

    def _texts_with(self, written: Mapping[str, tuple[float, int]], solution: str) -> dict[str, Any]:
        return {
            "title": _with_numbers(self.title, written) or "Question",
            "prompt": _with_numbers(self.prompt, written),
            "hints": tuple(_with_numbers(hint, written) for hint in self.hints),
            "solution": _with_numbers(solution, written),
        }


def _with_numbers(text: str, written: Mapping[str, tuple[float, int]]) -> str:
    """`written` has each blank's number, and how many digits it is given."""

    def fill(blank: re.Match[str]) -> str:
        if blank[1] not in written:
            if written.keys() - {"answer"}:
                raise ValueError(f"{blank[0]} is not one of the varied numbers")
            return blank[0]  # with nothing varied, double braces are only LaTeX
        is_in_formula = len(re.findall(r"(?<!\\)\$+", text[: blank.start()])) % 2
        # The braces keep the digits together in e^{{C}}.
        return f"{{{number_latex(*written[blank[1]])}}}" if is_in_formula else number(*written[blank[1]])

    return _BLANK.sub(fill, text)


def _worked_out(what: str, quantity: Quantity, given: Mapping[str, float]) -> float:
    if given:
        what += " for " + ", ".join(f"{name} = {number(value)}" for name, value in given.items())
    if not callable(quantity):
        return _real(what, quantity)
    try:
        value = quantity(**given)
    except (ArithmeticError, ValueError, TypeError) as error:
        raise ValueError(f"{what} cannot be worked out: {error}") from error
    return _real(what, value)


def _real(what: str, value: Any) -> float:
    """NumPy's and SymPy's numbers count, but not text that spells a number."""
    try:
        is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
        converted = math.nan if is_complex or isinstance(value, str | bytes | bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        converted = math.nan
    if not math.isfinite(converted):
        raise ValueError(f"{what} must be a finite real number, got {reprlib.repr(value)}")
    return converted


def _texts(what: str, given: Any) -> tuple[str, ...]:
    texts = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(f"{what} must be text, got {reprlib.repr(texts)}")
    return texts


def _choices(vary: Any) -> dict[str, list[float]]:
    def is_list(values: Any) -> bool:
        return hasattr(values, "__len__") and not isinstance(values, str) and len(values) > 0

    if not isinstance(vary, Mapping) or not all(map(is_list, vary.values())):
        raise TypeError('vary must give each name a list of values, such as {"C": [2, 4, 5]}')
    if math.prod(map(len, vary.values())) > MOST_COMBINATIONS:
        raise ValueError(f"vary may offer at most {MOST_COMBINATIONS:,} combinations of values")
    for name, values in vary.items():
        if not isinstance(name, str) or not name.isidentifier() or name == "answer":
            raise ValueError(f"a varied number cannot be called {reprlib.repr(name)}")
        for value in values:
            _real(f"each value of {name}", value)
    return {name: list(dict.fromkeys(values)) for name, values in vary.items()}
