"""Finding the alteration of a right program that gives exactly the weights of the student's.

Nothing is said of a suspect unless it reproduces every weight in three different settings. Where several
do, the outputs cannot tell them apart, and all are given.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.exercises.checking import factors
from convlab.course.exercises.checking.applied import AppliedForm
from convlab.course.exercises.checking.differences import DifferenceEquation, difference_suspects
from convlab.course.exercises.checking.probes import LENGTH, PROBED, Finding, Parameters, Probe, differs
from convlab.course.exercises.checking.recursion import RecursionForm
from convlab.course.exercises.checking.recursion_suspects import recursion_suspects
from convlab.course.exercises.checking.summation import summation_suspects
from convlab.course.exercises.checking.suspects import Fault, ProgramForm, Suspect, common_suspects

MOST_CAUSES = 3

_n, _m = np.indices((LENGTH, LENGTH))
# The youngest sample of the latest output first. Where a part first shows, it has acted just once.
_BY_AGE = np.lexsort((-_n.ravel(), np.abs(_n - _m).ravel()))

Key = tuple[str, int]  # a suspect's text, and which of those with that text it is


@dataclass(frozen=True)
class _Explanation:
    model: ProgramForm
    keys: tuple[Key, ...]
    suspects: tuple[Suspect, ...]
    # For each suspect: its size in the hand setting, and its factor in words if that is recognised.
    sizes: tuple[float, ...]
    words: tuple[str | None, ...]


def explain(
    probe: Probe, models: Sequence[ProgramForm], wrong: Sequence[Parameters]
) -> tuple[Finding, Parameters] | None:
    """The causes, and the setting that shows them. `wrong` are the settings that fail, simplest first."""
    simplest = wrong[0]
    without_turn = [setting for setting in wrong if setting == replace(simplest, E=0, F=0) != simplest]
    for setting in [simplest, *without_turn]:
        if found := [one for model in models for one in _single_causes(probe, model, setting)]:
            return _finding(probe, _likeliest(probe, found, wrong), setting), setting
    several = filter(None, (_several_causes(probe, model, simplest) for model in models))
    fewest = min(several, key=lambda explanation: len(explanation.keys), default=None)
    return (_finding(probe, [fewest], simplest), simplest) if fewest else None


@lru_cache(maxsize=512)
def _suspects(model: ProgramForm, setting: Parameters) -> dict[Key, Suspect]:
    match model:
        case RecursionForm():
            own = recursion_suspects(model, setting)
        case DifferenceEquation():
            own = difference_suspects(model, setting)
        case AppliedForm():
            own = model.suspects(setting)
        case _:
            own = summation_suspects()
    seen: Counter[str] = Counter()
    found = {}
    for suspect in [*own, *common_suspects()]:
        seen[suspect.text] += 1
        found[suspect.text, seen[suspect.text]] = suspect
    return found


@lru_cache(maxsize=30_000)
def _weights(model: ProgramForm, setting: Parameters, faults: tuple[Fault, ...] = ()) -> Floats:
    with suppress(np.linalg.LinAlgError):
        return model.weights(setting, faults)
    return np.full((LENGTH, LENGTH), np.nan)


def _fit(
    found: Floats, model: ProgramForm, setting: Parameters, known: tuple[Fault, ...], suspect: Suspect
) -> Fault | None:
    """The suspect with the size that explains the first weight it touches, if that weight is wrong."""
    before = _weights(model, setting, known)
    without = _weights(model, setting, (*known, (suspect, 0.0)))
    touched = differs(without, before)
    if not (touched & differs(found, before)).any():
        return None
    if suspect.kind == "swap":
        return suspect, 0.0
    first = _BY_AGE[touched.ravel()[_BY_AGE]][0]
    size = float((found - without).flat[first] / (before - without).flat[first])
    return (suspect, size) if differs(found, before).flat[first] and np.isfinite(size) else None


def _faults(
    probe: Probe, model: ProgramForm, setting: Parameters, keys: Sequence[Key]
) -> tuple[Fault, ...] | None:
    """These suspects with their sizes, if they account for every weight in this setting."""
    found, suspects = probe.weights(setting), _suspects(model, setting)
    faults: tuple[Fault, ...] = ()
    for key in keys:
        if key in suspects and (fault := _fit(found, model, setting, faults, suspects[key])):
            faults += (fault,)
    # Several causes at once must account for the start too, or a false one could hide there.
    first = faults[0][0].ignored_samples if len(faults) == len(keys) == 1 else 0
    return None if differs(found, _weights(model, setting, faults))[:, first:].any() else faults


def _confirmed(
    probe: Probe, model: ProgramForm, setting: Parameters, keys: Sequence[Key]
) -> _Explanation | None:
    settings, sizes = setting.and_its_like(), []
    for other in settings:
        faults = _faults(probe, model, other, keys)
        if faults is None or len(faults) < len(keys):
            return None
        sizes.append([size for _, size in faults])
    suspects = tuple(_suspects(model, setting)[key] for key in keys)
    words = tuple(
        factors.in_words(column, settings) if suspect.kind == "factor" else ""
        for suspect, column in zip(suspects, zip(*sizes, strict=True), strict=True)
    )
    return _Explanation(model, tuple(keys), suspects, tuple(sizes[0]), words)


def _single_causes(probe: Probe, model: ProgramForm, setting: Parameters) -> Iterator[_Explanation]:
    return filter(None, (_confirmed(probe, model, setting, [key]) for key in _suspects(model, setting)))


def _several_causes(probe: Probe, model: ProgramForm, setting: Parameters) -> _Explanation | None:
    """Adds whichever suspect puts the most weights right, until all are."""
    found = probe.weights(setting)
    faults: tuple[Fault, ...] = ()
    right = _weights(model, setting)
    wrong = differs(found, right)
    keys: list[Key] = []
    left = wrong.sum()
    while left and len(keys) < MOST_CAUSES:
        trials = [
            (differs(found, _weights(model, setting, (*faults, fault))).sum(), key, fault)
            for key, suspect in _suspects(model, setting).items()
            if not (suspect.detail or suspect.last_resort or key in keys)
            and (fault := _fit(found, model, setting, faults, suspect))
            # No cause may spoil a weight that is right, for another to mend it again.
            and not (differs(_weights(model, setting, (fault,)), right) & ~wrong).any()
        ]
        best = min(trials, key=lambda trial: trial[0], default=None)
        if best is None or best[0] >= left:
            return None
        left, key, fault = best
        keys.append(key)
        faults += (fault,)
    explanation = None if left else _confirmed(probe, model, setting, keys)
    # Several free factors can fit by force. That they are all simple shows that they do not.
    return explanation if explanation and None not in explanation.words else None


def _likeliest(probe: Probe, found: list[_Explanation], wrong: Sequence[Parameters]) -> list[_Explanation]:
    """Of those that also explain the most other settings, the plainest for each part of the program."""

    def merit(one: _Explanation) -> tuple[int, bool, bool]:
        explained = sum(_faults(probe, one.model, setting, one.keys) is not None for setting in wrong)
        return explained, None not in one.words, not one.suspects[0].last_resort

    merits = list(map(merit, found))
    best = [one for one, own in zip(found, merits, strict=True) if own == max(merits)]
    by_part: dict[str, _Explanation] = {}
    for one in sorted(best, key=lambda one: "^" in (one.words[0] or "")):  # a wrong sign before a 1/R^2
        (suspect,) = one.suspects
        by_part.setdefault(suspect.text if suspect.distinct else suspect.part, one)
    return list(by_part.values())


def _finding(probe: Probe, explanations: Sequence[_Explanation], setting: Parameters) -> Finding:
    first, *others = explanations
    sentences = [
        f"{_capitalised(_clause(probe, first, index, setting))}. {suspect.note}".strip()
        for index, suspect in enumerate(first.suspects)
    ]
    sentences += [f"Or, to the same effect, {_clause(probe, other, 0, setting)}." for other in others]
    parts = frozenset(suspect.part for one in explanations for suspect in one.suspects)
    return Finding(" ".join(sentences), parts)


def _clause(probe: Probe, explanation: _Explanation, index: int, setting: Parameters) -> str:
    suspect, words, size = explanation.suspects[index], explanation.words[index], explanation.sizes[index]
    if words is not None:
        return f"{suspect.text} {words}".strip()

    def matters(letter: str) -> bool:
        changed = setting.with_letter(letter, vars(PROBED[1])[letter])
        faults = _faults(probe, explanation.model, changed, explanation.keys)
        return not (faults and np.isclose(faults[index][1], size))

    letters = [
        letter for letter in ("B", "C", "E", "F", "K", "dt") if vars(setting)[letter] and matters(letter)
    ]
    varies = f" (the factor changes with `{', '.join(letters)}`)" if "w" not in probe.names else ""
    return f"{suspect.text} is {number(size)} times what it should be in the case below{varies}"


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
