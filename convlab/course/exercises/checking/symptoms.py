"""Faults that show before any weight is looked at, and what can be said of weights that nothing explains."""

from __future__ import annotations

import numpy as np

from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.formatting import number
from convlab.course.exercises.checking.factors import in_words
from convlab.course.exercises.checking.probes import (
    LENGTH,
    SAMPLES,
    TOLERANCE,
    Finding,
    Malformed,
    Parameters,
    Probe,
    differs,
    numbers_in,
)
from convlab.course.exercises.checking.suspects import ProgramForm, index_latex

_LAST_START_UP_SAMPLE = 3
# An output with no more decimals than this has been rounded.
_MOST_DECIMALS = 7
NO_RETURN = "Your function returns nothing."
_STOPS_EARLY = (
    "Your function ends before it has reached the later samples: changing them changes nothing. "
    "A `return` inside the loop does that. Move it out, so that it lines up with the `for`."
)


def is_untouched(function: object) -> bool:
    """Whether it is still the lesson's stub, which names nothing but its arguments."""
    code = getattr(function, "__code__", None)
    return code is not None and not code.co_names and code.co_nlocals == code.co_argcount


def malformed(probe: Probe, fault: Malformed, right: Floats) -> Finding:
    """Why what was returned is not the list of outputs `right`."""
    returned, count = fault.returned, len(fault.x)
    y = numbers_in(returned)
    if returned is None and probe.runner.has_printed:
        text = "Your function prints, but returns nothing. `print` only shows a value: end with `return y`."
    elif returned is None:
        text = f"{NO_RETURN} End it with `return y`, after the loop."
    elif _holds_arrays(returned, count):
        text = (
            "Each output should be one number, but yours are arrays. Take the one entry that you need "
            "from the state, and mind that a matrix product is `@`, while `*` goes entry by entry."
        )
    elif y is None or y.ndim > 1:
        kind = f"a `{type(returned).__name__}`"
        text = f"Your function returns {kind} that is not one list of real numbers, one for each sample."
    elif y.size < count - 2 and _stops_early(probe, fault.setting):
        text = _STOPS_EARLY
    elif y.size <= 2 < count:
        text = (
            f"You return {'one number' if y.size == 1 else f'{y.size} values'} for {count} samples. Make the "
            "list before the loop, append to it inside the loop, and return the whole list after it."
        )
    elif y.size != count:
        text = f"You return {y.size} values for {count} samples. {_miscount(y.real, right)}"
    else:
        text = "Your outputs are complex. $y_n$ takes only the real part of the state, which is $P_n$."
    return Finding(f"{text} It was given {probe.describe(fault.setting, fault.x)}.")


def _holds_arrays(returned: object, count: int) -> bool:
    if isinstance(returned, np.ndarray):
        return returned.ndim > 1 and len(returned) == count
    return isinstance(returned, list) and len(returned) == count and isinstance(returned[-1], np.ndarray)


def _miscount(y: Floats, right: Floats) -> str:
    if len(y) == len(right) - 1 and not differs(y, right[1:]).any():
        return "The list lacks $y_0 = 0$ at its start."
    if len(y) < len(right) and not differs(y, right[: len(y)]).any():
        return "Those are right, but the loop ends early: its last step is `n = len(x) - 1`."
    amount = "few" if len(y) < len(right) else "many"
    return (
        f"A loop makes too {amount} steps, or the list starts with too {amount} values. "
        "It needs $y_0 = 0$, and then one value for each later sample."
    )


def _stops_early(probe: Probe, setting: Parameters) -> bool:
    """Whether the later samples have no effect."""
    changed = np.where(np.arange(LENGTH) < LENGTH // 2, SAMPLES, 2 * SAMPLES)
    one, other = (numbers_in(probe.returned(setting, x)) for x in (SAMPLES, changed))
    return one is not None and other is not None and np.array_equal(one, other)


def not_a_weighted_sum(
    probe: Probe, model: ProgramForm, setting: Parameters
) -> tuple[Finding, Floats] | None:
    """Why the outputs are not sums of weights times samples, and an input that shows it."""
    silence = np.zeros(3 * LENGTH)
    y, at_rest = probe.output(setting, SAMPLES), probe.output(setting, silence)
    for x, output in ((SAMPLES, y), (silence[:LENGTH], at_rest)):
        if not np.isfinite(output).all():
            with np.errstate(divide="raise", invalid="raise", over="raise"):  # so that the line is named
                probe.returned(setting, x)
            return Finding("Some of your outputs are not finite numbers.", names_cause=False), x
    if not np.array_equal(y, probe.output(setting, SAMPLES)):
        text = (
            "Called twice with the same inputs, your function gives different outputs. Something is kept "
            "from one call to the next, or used before it is set: start the state and the list inside it."
        )
        return Finding(text), SAMPLES
    if at_rest.any():
        return _not_at_rest(at_rest, model.poles(setting)), silence
    if y[:4].any() and not y[4:].any() and _stops_early(probe, setting):
        return Finding(_STOPS_EARLY), SAMPLES
    if differs(y, probe.weights(setting) @ SAMPLES).any():
        return Finding(_not_linear(probe, setting)), SAMPLES
    return None


def _not_linear(probe: Probe, setting: Parameters) -> str:
    y, doubled, negated = (probe.output(setting, size * SAMPLES) for size in (1, 2, -1))
    if np.array_equal(y, np.round(y)):
        return "Your outputs are whole numbers. An array of integers, `//` or `int` cuts off the fractions."
    if np.array_equal(y, np.round(y, _MOST_DECIMALS)):
        return "Your outputs are rounded. Return them with all their digits, and round only what you print."
    text = "Your outputs are not proportional to the input."
    if not differs(doubled, 2 * y).any() and differs(negated, -y).any():
        return (
            f"{text} They double with it, but do not change sign with it, so a sign is lost in `abs`, `max` "
            "or the like. Of a complex state the output takes the real part."
        )
    return (
        f"{text} A sample or the state is rounded, squared, compared, divided by or multiplied by another, "
        "where it should only be weighted and added."
    )


def _not_at_rest(y: Floats, poles: Complexes) -> Finding:
    first = int(np.argmax(y != 0))
    if not y[1:].any():
        cause = "Only $y_0$ is not zero. The integral has no width yet, so the list starts with 0."
    elif not y[first + 1 :].any():
        cause = f"A constant is added to $y_{first}$."
    elif _rings_freely(y[4::2], poles) and _rings_freely(y[5::2], poles):
        chain = (
            "" if y[4::2].any() == y[5::2].any() else f" of the {'odd' if y[5::2].any() else 'even'} chain"
        )
        cause = f"It moves as an old state does when left alone, so a start value{chain} is not 0."
    else:
        cause = "Something is added at every step that is not a multiple of a sample or of the state."
    return Finding(f"With no input at all the output must stay at 0, but yours does not. {cause}")


def _rings_freely(y: Floats, poles: Complexes) -> bool:
    """Whether these values, two steps apart, are a free response with these poles."""
    left = np.convolve(y, np.poly(poles**2), "valid")
    return bool(np.abs(left).max() <= TOLERANCE * np.abs(y).max())


def narrowed(probe: Probe, model: ProgramForm, setting: Parameters) -> Finding:
    """Which weights are wrong and which are right, when no cause explains them all."""
    found, right = probe.weights(setting), model.weights(setting)
    n, m = np.nonzero(differs(found, right))

    def is_off(row: int, column: int) -> str:
        if not right[row, column]:
            return "should be zero, and is not"
        settings = setting.and_its_like()
        sizes = [probe.weights(one)[row, column] / model.weights(one)[row, column] for one in settings]
        return (
            in_words(sizes, settings)
            or f"is {number(sizes[0])} times what it should be, for the numbers below"
        )

    if probe.returns_its_input:
        return Finding(
            "You return `x` itself, so any output that you store replaces a sample. `y = x` only gives the "
            "same list a second name: make a new one, which starts with $y_0 = 0$."
        )
    if (m > n).any():
        row, column = n[m > n][0], m[m > n][0]
        cause = (
            "An index is too high."
            if column < LENGTH - 2
            else "An index is negative, and counts from the end."
        )
        return Finding(f"Your $y_{row}$ depends on $x_{column}$, which lies in its future. {cause}")
    if m.max() <= _LAST_START_UP_SAMPLE:
        text = (
            f"The weight of $x_{m[0]}$ in $y_{n[0]}$ {is_off(n[0], m[0])}. From $x_{m.max() + 1}$ on every "
            "sample has the right weights, so the regular step is right: look at the start-up."
        )
        return Finding(text, frozenset({"start"}), names_cause=False)
    n, age = n[m > 1], (n - m)[m > 1]
    youngest, latest = age.min(), n[age == age.min()].max()
    text = f"The weight of $x_{{{index_latex(-youngest)}}}$ in $y_n$ {is_off(latest, latest - youngest)}."
    if youngest:
        text += " Every newer sample has the right weight."
    if len(set(n % 2)) == 1:
        text += f" Only the {'odd' if n[0] % 2 else 'even'} outputs are affected."
    if differs(found[4:, 4:], found[2:-2, 2:-2]).any():
        text += " Your weights change with $n$, but they should depend only on a sample's age."
    return Finding(text, names_cause=False)
