"""Each part of a recursion as a suspect, with the words for it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import exp, pi
from typing import Any

import numpy as np

from convlab.course.exercises.checking.factors import fraction_latex
from convlab.course.exercises.checking.probes import LENGTH, Mask, Parameters
from convlab.course.exercises.checking.recursion import Push, RecursionForm
from convlab.course.exercises.checking.suspects import ALL, Edit, Suspect, factor, index_latex, swap

_N = np.arange(LENGTH)
_TWINS = ("P", r"\bar{P}")
_START_NOTES = {
    Fraction(1, 2): ", since at the end of the interval $x_0$ needs half weight",
    Fraction(1, 3): ", half of $W$, since $x_0$ ends one parabola and not two",
    Fraction(5, 6): ", or 5/4 of $W$, since at $x_1$ a trapezoid meets a parabola",
}


def recursion_suspects(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    # For D ≥ 1, w(0) = 0, and so nothing passes straight to the output.
    pushes = [push for push in model.pushes if not (push.passing and setting.D)]
    if model.is_the_lessons and any(push.passing for push in pushes):
        yield from _leaks(model)
    yield swap("output", "the state stays at 0, or never reaches the output", "read", ALL, 0, detail=True)
    for push in pushes:
        yield from _weights(model, setting, push)
        yield from _samples(model, setting, push)
    yield from _shared_by_pushes(model, pushes)
    yield from _exchanged_samples(model)
    yield from _whole_lines(setting, pushes)
    yield from _output_shares(model, pushes)
    yield from _carry_factor(model, setting)
    if setting.E:
        yield from _rotation(model, setting)
    yield from _triangle(model, setting)
    yield from _overwriting(model, setting)
    yield from _states(model, setting)
    if not model.reuses:
        yield from _letters(model, setting, pushes)
        yield from _misplaced_angles(model, setting, pushes)
        yield from _powers(model, setting, pushes)


def _occasions(model: RecursionForm, used: Mask) -> dict[str, Mask]:
    """The sets of steps that a program may treat apart, of those at which a part is used."""
    regular = 2 * model.reach
    sets = {"": used} | {f" at $n = {n}$": used & (n == _N) for n in range(regular + 1)}
    sets |= {f" from $n = {n}$ on": used & (n <= _N) for n in range(2, regular + 1)}
    if model.reach == 2:
        for parity, name in enumerate(("even", "odd")):
            chain = used & (parity == _N % 2)
            sets |= {
                f" for {name} $n$": chain,
                f" for {name} $n$ after the start-up": chain & (regular <= _N),
            }
        sets[" at $n = 2$ and 3"] = used & (_N // 2 == 1)
    first_names = {steps.tobytes(): when for when, steps in reversed(sets.items()) if steps.any()}
    return {when: steps for when, steps in sets.items() if when in first_names.values()}


def _part(steps: Mask, regular: str) -> str:
    """A part that is used in the first steps alone belongs to the start."""
    return regular if steps[-2:].any() else "start"


def _entry(model: RecursionForm, push: Push, steps: Mask) -> tuple[str, str, str]:
    """For a push at these steps: its part of the program, its sample, and where it goes."""
    first, *later = _N[steps]
    sample, n = (index_latex(-push.age), "n") if later else (str(first - push.age), str(first))
    if push.passing:
        return "newest", f"$x_{{{sample}}}$", f"$y_{n}$"
    target = f"$P_{n}$" if model.is_the_lessons else f"the state of step ${n}$"
    return _part(steps, "push" if push.age else "newest"), f"$x_{{{sample}}}$", target


def _time(age: int) -> str:
    return {0: "0", 1: r"\Delta t"}.get(age, rf"{age}\Delta t")


def _leaks(model: RecursionForm) -> Iterator[Suspect]:
    for when, steps in _occasions(model, model.reach < _N).items():
        text = (
            f"the output $y$ is carried forward in place of $P${when}, so each $Q\\,x_n$ stays in the state"
        )
        yield swap(
            "carry", text, "leak", steps, 1, note="Keep $P$ apart, and add $Q\\,x_n$ only to the output."
        )


def _weights(model: RecursionForm, setting: Parameters, push: Push) -> Iterator[Suspect]:
    """The right sample with the wrong weight: in the whole state, or in one line."""
    b = push.weights(LENGTH)
    for when, steps in _occasions(model, b != 0).items():
        part, sample, target = _entry(model, push, steps)
        when = when if steps.sum() > 1 else ""
        letter = push.letter if b[steps][-1] == b[-1] else ""
        weight = f"the weight of {'' if push.age else 'the newest sample '}{sample} in {target}{when}"
        note = _right_weight(model, push, Fraction(b[steps][-1]).limit_denominator())
        yield factor(part, _called(weight, letter), push.name, steps, note=note)
        if push.passing:
            continue
        for text, line in _lines(setting, weight, letter, model.is_aged(push)):
            yield factor(part, text, push.name, (steps, *line), detail=True)
        for age in {0, 1, 2} - {push.age} if model.rule != "zoh" and not model.is_aged(push) else ():
            text = f"{weight} is made from $w({_time(age)})$, where $w({_time(push.age)})$ belongs"
            yield swap(part, text, push.name, steps, b[steps, None, None] * model.response(setting, age))


def _lines(setting: Parameters, weight: str, letter: str, aged: bool) -> Iterator[tuple[str, Any]]:
    """For each line of the program: the words for a weight in that line, and the line's index."""
    for twin, name in enumerate(_TWINS if setting.E else ()):
        symbol = rf"\bar{{{letter}}}" if twin and letter else letter
        text = _called(f"{weight} in the line for ${name}$", symbol)
        yield rf"the $\{('cos', 'sin')[twin]} F$ in {weight}" if aged else text, (twin,)
    for d in range(setting.D + 1 if setting.D and not aged else 0):
        yield _called(f"{weight} in the line for $P^{{({d})}}$", letter and f"{letter}_{d}"), (ALL, d)


def _called(words: str, symbol: str) -> str:
    return f"${symbol}$, {words}," if symbol else words


def _right_weight(model: RecursionForm, push: Push, b: Fraction) -> str:
    if model.rule == "zoh":
        return "A hold integrates $w$ exactly over the step, so every sample enters with $B(1 - R)/C$."
    lead = "" if b == 1 else fraction_latex(b) + r"\,"
    why = _START_NOTES.get(b, "") if model.is_the_lessons and push.age else ""
    return rf"The right weight is ${lead}\Delta t\,w({_time(push.age)})${why}."


def _samples(model: RecursionForm, setting: Parameters, push: Push) -> Iterator[Suspect]:
    """The right weight on the wrong sample."""
    for when, steps in _occasions(model, push.weights(LENGTH) != 0).items():
        part, sample, target = _entry(model, push, steps)
        n = _N[steps]
        others = {index_latex(-age): n - age for age in range(-1, 4) if age != push.age}
        if len(n) == 1:
            when, others = "", {str(index[0]): index for index in others.values()}
        else:
            others |= {"0": 0 * n, "1": 0 * n + 1, "-1": 0 * n - 1}
        lines = {target: ALL}
        if setting.E and not (when or push.passing):
            lines |= {f"the line for ${name}$": slice(twin, twin + 1) for twin, name in enumerate(_TWINS)}
        for written, index in others.items():
            for line, twin in lines.items() if index.max() < LENGTH else ():
                text = f"{line} takes $x_{{{written}}}$ where {sample} belongs{when}"
                yield swap(
                    part, text, f"{push.name} sample", (steps, twin), index[:, None], detail=twin != ALL
                )


def _shared_by_pushes(model: RecursionForm, pushes: list[Push]) -> Iterator[Suspect]:
    """Faults that several pushes share."""
    into_state = [push for push in pushes if not push.passing]
    for age, part, sample in ((0, "newest", "the newest sample $x_n$"), (1, "push", "$x_{n-1}$")):
        edits: list[Edit] = [(push.name, ALL, None) for push in pushes if push.age == age]
        if len(edits) > 1:
            yield Suspect("factor", part, f"the weight of {sample}, at every step,", edits)
    for when, steps in _occasions(model, _N > 0).items():
        used = [push for push in into_state if push.weights(LENGTH)[steps].any()]
        if len(used) > 1 and when:
            text = f"everything that the samples add to the state{when}"
            yield Suspect("factor", _part(steps, "push"), text, [(push.name, steps, None) for push in used])


def _whole_lines(setting: Parameters, pushes: list[Push]) -> Iterator[Suspect]:
    """One fault in all the pushes of the line for P, or of the line for its twin."""
    into_state = [push for push in pushes if not push.passing]
    for twin, name in enumerate(_TWINS if setting.E and len(into_state) > 1 else ()):
        edits = [(push.name, (ALL, twin), None) for push in into_state]
        yield Suspect("factor", "push", f"every push that ${name}$ gets", edits, detail=True)


def _exchanged_samples(model: RecursionForm) -> Iterator[Suspect]:
    if model.is_the_lessons and model.reach == 2:
        for when, steps in _occasions(model, _N > 1).items():
            edits = [("W sample", steps, _N[steps, None] - 1), ("Y sample", steps, _N[steps, None] - 2)]
            text = f"$W$ and $Y$ have each other's samples{when}"
            yield Suspect("swap", _part(steps, "push"), text, edits, "$W$ takes the older.", bool(when))


def _output_shares(model: RecursionForm, pushes: list[Push]) -> Iterator[Suspect]:
    """The output takes the wrong share of the state, or a share of x_n that is not due."""
    if any(push.passing for push in pushes):
        yield factor("output", "the share of the state in $y_n$", "read", ALL)
    elif model.is_the_lessons:
        why = "A hold keeps the older sample." if model.rule == "zoh" else r"For $D \ge 1$, $Q = 0$."
        for when, steps in _occasions(model, _N > 0).items():
            text = f"$y_n$ takes a share of $x_n${when}, and should not"
            yield Suspect("stray", "newest", text, [("stray", (steps, steps), 1.0)], why)


def _carry_factor(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    """The factor that carries the old state forward, taken as a whole."""
    R = r"R = e^{-C\Delta t}" if model.stride == 1 else r"R^2 = e^{-2C\Delta t}"
    note = f"The right factor is ${R}$." if setting.C and not setting.E else ""
    shared = ", here and in the pushes," if model.reuses else ""
    occasions = {"": _N >= 0} if model.reuses else _occasions(model, model.reach < _N)
    for when, steps in occasions.items():
        text = f"the factor that carries the old state forward{shared}{when}"
        yield factor("carry", text, "turn", steps, note=note)
    if not model.reuses:
        turns = model.tables(setting, LENGTH)["turn"]
        for written, lag in (("n", 0), ("n - 1", 1)):
            powers = [np.linalg.matrix_power(turns[n], max(n - lag, 0)) for n in range(LENGTH)]
            text = f"the factor that carries the old state forward is raised to the power ${written}$"
            yield swap("carry", text, "turn", ALL, powers, note="It is the same at every step.", detail=True)


def _rotation(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    """The single entries U and V of that factor."""
    both = "in both lines and in the pushes" if model.reuses else "in both lines"
    yield factor("carry", f"$U$, {both},", "turn", (ALL, [0, 1], [0, 1]))
    yield factor("carry", f"$V$, {both},", "turn", (ALL, [0, 1], [1, 0]))
    turn = model.tables(setting, LENGTH)["turn"][0]
    (U, _), (V, _) = turn
    yield swap("carry", "$U$ and $V$ have changed places", "turn", ALL, [[V, -U], [U, V]])
    if model.reach == model.stride and not model.reuses:
        for twin, how in enumerate(("", ", or the state is cut down to its real part")):
            text = f"the old ${_TWINS[twin]}$ is lost at every step: it is replaced before it is used{how}"
            yield swap("carry", text, "turn", (ALL, ALL, twin), 0, detail=True, distinct=True)
    for new, right in enumerate((r"U P - V \bar{P}", r"U \bar{P} + V P")):
        line, note = f"the line for ${_TWINS[new]}$", f"That line needs ${right}$."
        yield factor("carry", f"the old state's share in {line}", "turn", (ALL, new), note=note)
        text = rf"$P$ and $\bar{{P}}$ have changed places in {line}"
        yield swap("carry", text, "turn", (ALL, new), turn[new, ::-1], note=note)
        for old, name in enumerate(_TWINS):
            term = f"the term ${'U' if new == old else 'V'} {name}$ in {line}"
            yield factor("carry", term, "turn", (ALL, new, old), note=note)
            text, other = f"{line} reads ${_TWINS[1 - old]}$ where ${name}$ belongs", np.arange(2) != old
            yield swap("carry", text, "turn", (ALL, new), turn[new].sum() * other, note=note, detail=True)


def _other_letters(setting: Parameters) -> dict[str, Parameters]:
    """What a wrong exponent or angle amounts to."""
    C, E, F, dt = setting.C, setting.E, setting.F, setting.dt
    changes: dict[str, Parameters] = {}
    for letter, value in (("C", C), ("E", E)):
        right = rf"${letter}\Delta t$"
        sizes = {f"{right} has the wrong sign": -1, f"{right} is doubled": 2, f"{right} is halved": 1 / 2}
        sizes[f"${letter}$ stands where {right} belongs"] = 1 / dt
        sizes[rf"${letter}/\Delta t$ stands where {right} belongs"] = 1 / dt**2
        if letter == "E":
            sizes |= {f"{right} is missing": 0, "$E$, which is in rad/s, is taken to be in hertz": 2 * pi}
        changes |= {text: setting.with_letter(letter, size * value) for text, size in sizes.items() if value}
    if E:
        changes |= {
            r"the exponent lacks its $\Delta t$": replace(setting, C=C / dt, E=E / dt),
            r"the exponent is divided by $\Delta t$": replace(setting, C=C / dt**2, E=E / dt**2),
            "the exponential is missing": replace(setting, C=0, E=0),
            "the whole exponent has the wrong sign": replace(setting, C=-C, E=-E),
            "the angles, which are in radians, are taken to be in degrees": replace(
                setting, E=E * pi / 180, F=F * pi / 180
            ),
            "the phase $F$ has the wrong sign": replace(setting, F=-F),
            "the phase $F$ is missing": replace(setting, F=0),
            "$iE$ lacks its $i$ (`1j` in Python)": replace(setting, C=C - E, E=0),
            "$e^{iF}$ lacks its $i$ (`1j` in Python)": replace(setting, B=setting.B * exp(F), F=0),
            "the phase $F$ is doubled": replace(setting, F=2 * F),
            "the imaginary part stands for the real part": replace(setting, F=F - pi / 2),
            "sine and cosine have changed places": replace(setting, E=-E, F=pi / 2 - F),
        }
    return changes


def _letters(model: RecursionForm, setting: Parameters, pushes: list[Push]) -> Iterator[Suspect]:
    """The tables that another decay, frequency or phase would give, in all of the program or in a part."""
    every, into_state = [push.name for push in pushes], [push.name for push in pushes if not push.passing]
    scopes: list[tuple[str, str, list[str], Any]] = [
        ("carry", "throughout", ["turn", *every], ALL),
        ("carry", "in the factor that carries the old state", ["turn"], ALL),
        ("push", "in the pushes", into_state, ALL),
        ("push", "in the pushes and in $Q$", every, ALL),
        *(("push", f"in ${push.letter}$", [push.name], ALL) for push in pushes if push.letter and push.age),
    ]
    if setting.E:
        scopes += [
            ("push", f"in what ${name}$ is pushed by{more}", names, (ALL, twin))
            for twin, name in enumerate(_TWINS)
            for more, names in (("", into_state), (" and in $Q$", every))
        ]
    for change, other in _other_letters(setting).items():
        tables = model.tables(other, LENGTH)
        for part, where, names, index in scopes:
            if "turn" not in names or (other.C, other.E) != (setting.C, setting.E):
                edits = [(name, index, tables[name][index]) for name in names]
                yield Suspect("swap", part, f"{change} {where}", edits, detail=index != ALL)


def _misplaced_angles(model: RecursionForm, setting: Parameters, pushes: list[Push]) -> Iterator[Suspect]:
    """A sine for a cosine in the pushes, or the phase in U and V."""
    if setting.E:
        right, every = model.tables(setting, LENGTH), [push.name for push in pushes]
        for twin, (wrong, due) in enumerate([("sine", "cosine"), ("cosine", "sine")]):
            copies = [(name, (ALL, twin), right[name][:, 1 - twin]) for name in every]
            yield Suspect(
                "swap", "push", f"${_TWINS[twin]}$ is pushed by a {wrong} where a {due} belongs", copies
            )
        with_phase = replace(setting, E=setting.E + setting.F / (model.stride * setting.dt))
        turn = model.tables(with_phase, LENGTH)["turn"]
        yield swap(
            "carry", "$U$ and $V$ contain the phase $F$, which belongs in the pushes alone", "turn", ALL, turn
        )


def _triangle(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    """The factors that spread each power into the higher ones."""
    if not setting.D:
        return
    right = model.tables(setting, LENGTH)["triangle"][0]
    d, p = np.indices(right.shape)
    h = _time(1) if model.stride == 1 else f"({_time(2)})"
    note = (
        rf"In the line for $P^{{(d)}}$, the old $P^{{(p)}}$ needs the factor $\binom{{d}}{{p}} {h}^{{d-p}}$."
    )
    for new, old in zip(*np.nonzero(p <= d), strict=True):
        text = f"the factor of the old $P^{{({old})}}$ in the line for $P^{{({new})}}$"
        yield factor("carry", text, "triangle", (ALL, new, old), note=note, detail=True)
    for which, entries in {
        "each power's own old value ($p = d$)": p == d,
        "every lower power ($p < d$)": p < d,
        "the old $P^{(0)}$ in every line": p == 0,
    }.items():
        yield factor("carry", f"the factor of {which}", "triangle", (ALL, entries), note=note)
    step = model.stride * setting.dt
    steps = (p <= d) * step ** (d - p)
    binomials = right / step ** (d - p)
    others = {
        "the binomial coefficients are missing": steps,
        "the binomial coefficients are those of row $D$ in every line": binomials[-1] * steps,
        "the binomial coefficients have $d$ and $p$ the wrong way round": np.eye(len(right)),
        "the triangle is transposed": right.T,
        "each line of the triangle is stored one power too low": np.roll(right, -1, axis=0),
    }
    if model.stride == 2:
        others[r"the triangle is made from $\Delta t$, where $2\Delta t$ belongs"] = right / 2.0 ** (d - p)
    for written, power in {
        "p": p,
        "d": d,
        "d + p": d + p,
        "p - d": p - d,
        "D - p": setting.D - p,
        "1": 1,
        "0": 0,
    }.items():
        others[f"the step is raised to the power ${written}$ in place of $d - p$"] = binomials * step**power
    for text, triangle in others.items():
        yield swap("carry", text, "triangle", ALL, triangle, note=note)
    for written, read in {"d": d, "p-1": p - 1, "d-p": d - p, "0": 0 * p, "D": 0 * p - 1}.items():
        triangle = np.zeros_like(right)
        np.add.at(triangle, (d, read), right)
        text = f"every line reads $P^{{({written})}}$ where $P^{{(p)}}$ belongs"
        yield swap("carry", text, "triangle", ALL, triangle, distinct=True)
        in_place = ("overwritten", ALL, (p > d)[None, :, None, :])  # from the highest power down
        edits = [("triangle", ALL, triangle), in_place, ("pushed first", ALL, 1)]
        yield Suspect("swap", "carry", text, edits, distinct=True)


def _powers(model: RecursionForm, setting: Parameters, pushes: list[Push]) -> Iterator[Suspect]:
    """The pushes dealt out wrongly among the powers."""
    if not setting.D:
        return
    d, tables = np.arange(setting.D + 1), model.tables(setting, LENGTH)
    aged = [push for push in pushes if push.age]
    groups: list[tuple[str, list[Push], Any]] = [("", aged, ALL)]
    groups += [(f" by ${push.letter}$", [push], ALL) for push in aged if push.letter and len(aged) > 1]
    groups += [(f" in ${name}$", aged, twin) for twin, name in enumerate(_TWINS) if setting.E]
    note = "The push for $P^{(d)}$ holds the sample's age to the power $d$."
    for text, (power, pushed) in {
        "only the highest power is pushed": (d, d == setting.D),
        "only the lowest power is pushed": (d, d == 0),
        "every power is pushed as the highest should be": (0 * d + setting.D, 1),
        "every power is pushed as the lowest should be": (0 * d, 1),
        "each power is pushed as its neighbour should be": (np.roll(d, 1), 1),
        "each power is pushed with the age to the power $-d$": (-d, 1),
    }.items():
        for by, group, twin in groups:
            edits = [
                (
                    push.name,
                    (ALL, twin),
                    tables[push.name][:, twin] * pushed * (push.age * setting.dt) ** (power - d),
                )
                for push in group
            ]
            yield Suspect("swap", "push", text + by, edits, note, detail=bool(by))


def _overwriting(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    """A line that reads a value which this step has already replaced."""
    twin, d, old_twin, p = np.indices((2, setting.D + 1) * 2)
    cases = {}
    if setting.D:
        cases["the lower powers are overwritten before the higher ones have read them"] = [p < d]
    for first, second in ((0, 1), (1, 0)) if setting.E else ():
        line = (twin == second) & (old_twin == first)
        text = f"${_TWINS[first]}$ is overwritten before the line for ${_TWINS[second]}$ has read it"
        cases[text] = [line, line & (p == d)] if setting.D else [line]
    for text, masks in cases.items():
        for mask in masks:
            for pushed_first in (1, 0):
                edits = [("overwritten", ALL, mask), ("pushed first", ALL, pushed_first)]
                note = "Every line needs the old values."
                yield Suspect("swap", "carry", text, edits, note, ignored_samples=2 * model.reach)


def _states(model: RecursionForm, setting: Parameters) -> Iterator[Suspect]:
    """The wrong state aged, or shown."""
    states = {f"the state of step ${index_latex(-lag)}$": _N - lag for lag in range(4)}
    states["the state of step 1"] = 0 * _N + 1
    for parity, chain in enumerate(("even", "odd") if model.reach == 2 else ()):
        states[f"the {chain} chain, whatever $n$ is,"] = _N - (_N - parity) % 2
    for name, index in states.items():
        source = np.where(index == _N, _N - 2, index) if "chain" in name else index
        for when, steps in _occasions(model, model.reach <= _N).items():
            text = f"{name} is carried forward{when}, where that of step $n-{model.reach}$ belongs"
            yield swap("carry", text, "source", steps, source[steps], detail=bool(when))
        for when, steps in _occasions(model, _N > 0).items():
            text = f"$y_n$ shows {name}{when}, where that of step $n$ belongs"
            yield swap("output", text, "shown", steps, index[steps], detail=bool(when))
    for when, steps in _occasions(model, _N > 1).items() if model.reach == 2 else ():
        text = f"$y_n$ shows the sum of both chains{when}, where the chain of step $n$ alone belongs"
        yield swap("output", text, "both chains", steps, 1, detail=True)
    read = model.tables(setting, LENGTH)["read"][0]
    others = {
        f"$P^{{({d})}}$ where the highest power": np.roll(read, d + 1, axis=1) for d in range(setting.D)
    }
    if setting.D:
        others["the sum of all the powers where the highest alone"] = (
            read.max(axis=1, keepdims=True) + 0 * read
        )
    if setting.E:
        others[r"$P + \bar{P}$ where $P$"] = read + read[::-1]
        others[r"the twin $\bar{P}$ where $P$"] = read[::-1]
    for text, other in others.items():
        for when, steps in _occasions(model, _N > 0).items():
            yield swap("output", f"$y_n$ shows {text} belongs{when}", "read", steps, other, detail=bool(when))
