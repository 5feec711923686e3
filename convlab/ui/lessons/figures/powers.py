"""Figures on repeated poles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from convlab import paper
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.experiments.cascade import in_sequence, integrators, multiplications, stages
from convlab.course.experiments.states import state_history
from convlab.explorer.convergence import ConvergenceTest
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import (
    COSINE,
    PAPER_RULE,
    PULSE,
    given,
    ladder_chart,
    ladder_curve,
)
from convlab.ui.lessons.knobs import Range

_STYLES = [
    ("grey", "dotted"),
    ("orange", "dashed"),
    ("green", "thin"),
    ("purple", "dashed"),
    ("yellow", "line"),
]


def _by_power(title: str, ylabel: str, t: Floats, columns: Sequence[Floats]) -> Chart:
    styles = [*_STYLES[: len(columns) - 1], ("blue", "line")]
    curves = tuple(Curve(f"d = {d}", t, column, *styles[d]) for d, column in enumerate(columns))
    summary = f"The highest power, d = {len(columns) - 1}, peaks at {number(np.abs(columns[-1]).max())}."
    return Chart(title, TIME, ylabel, curves, summary, xlim=(0, t[-1]))


def _state_charts(term: Term, dt: float, rule: str, duration: float) -> list[Chart]:
    t, fine = np.arange(0, duration + dt / 2, dt, dtype=float), np.linspace(0, duration, 300, dtype=float)
    responses = [System([replace(term, power=p)])(fine) for p in range(term.power + 1)]
    states = state_history(term, PULSE.signal(t), dt, rule).real.T
    return [
        _by_power("The response of each power", "w", fine, responses),
        _by_power("The state", "P", t, list(states)),
    ]


def _triangle(name: str, rows: Sequence[Sequence[float]]) -> str:
    header = [f"${name}_{{d,p}}$", *(f"p = {p}" for p in range(len(rows)))]
    return markup.table(
        header,
        ([f"d = {d}", *map(number, row), *[""] * (len(rows) - len(row))] for d, row in enumerate(rows)),
    )


@figure(power=Range("Power D", 3, 1, 5, 1), dt=Range("Step Δt (s)", 0.1, 0.05, 1, 0.05), rule=PAPER_RULE)
def pascal(power: int, dt: float, rule: str) -> Scene:
    term = Term(power=power)
    c = paper.coefficients(term, dt, rule)
    caption = say(
        f"Equation {c.recursion_equation}: row $d$ builds the new $P^{{(d)}}$ from each old $P^{{(p)}}$."
    )
    return Scene(
        given(PULSE.words, System([term])), _state_charts(term, dt, rule, 3), caption + _triangle("U", c.U)
    )


@figure(count=Range("Integrations", 6, 2, 10, 1), per_stage=Range("Per stage", 1, 1, 4, 1), rule=PAPER_RULE)
def cascade(count: int, per_stage: int, rule: str) -> Scene:
    test, counts = ConvergenceTest(integrators(count), COSINE.signal, 4, 512), range(1, 11)
    errors, costs, rows = [], [], []
    for name, size, colour, pen in (
        ("one recursion", 10, "blue", "joined"),
        ("in sequence", per_stage, "orange", "dashed"),
    ):
        chain = stages(count, size)
        ladder = test.run(partial(in_sequence, chain, rule=rule))
        errors.append(ladder_curve(name, ladder, colour, pen))
        costs.append(
            Curve(name, counts, [multiplications(stages(k, size), rule) for k in counts], colour, pen)
        )
        rows.append((name, str(multiplications(chain, rule)), number(ladder.errors[2], 3)))
    summary = f"{count} integrations take {rows[0][1]} multiplications at once and {rows[1][1]} in sequence."
    cost = Chart("Counted cost of a step", "integrations, D + 1", "multiplications", tuple(costs), summary)
    return Scene(
        given(COSINE.words, integrators(count)),
        [cost, ladder_chart(*errors)],
        markup.table(["", "Multiplications", "Error at Δt = 1/16 s"], rows),
    )


@figure(
    power=Range("Power D", 2, 0, 4, 1),
    rule=PAPER_RULE,
    decay=Range("Decay C (1/s)", 1, 0, 3, 0.1),
    frequency=Range("Freq. E (rad/s)", 3, 0, 8, 0.1),
    amplitude=Range("Amplitude B", 1, -2, 2, 0.1),
    phase=Range("Phase F (rad)", 0, -3.2, 3.2, 0.1),
    dt=Range("Step Δt (s)", 0.1, 0.05, 1, 0.05),
)
def coefficient_tables(rule: str, dt: float, **letters: Any) -> Scene:
    term = Term(**letters)
    c = paper.coefficients(term, dt, rule)
    pushes = {"$W_d$": c.W, "$\\bar{W}_d$": c.W_bar} | (
        {"$Y_d$": c.Y, "$\\bar{Y}_d$": c.Y_bar} if c.Y else {}
    )
    rows = ([f"d = {d}", *map(number, row)] for d, row in enumerate(zip(*pushes.values(), strict=True)))
    tables = _triangle("U", c.U) + _triangle("V", c.V) + markup.table(["", *pushes], rows)
    caption = f"{c.case}: these are the constants of {c.recursion_equation}, with $Q$ = {number(c.Q)}."
    return Scene(
        given(PULSE.words, System([term])),
        _state_charts(term, dt, rule, 8),
        f'{say(caption)}<div class="cl-tables">{tables}</div>',
    )
