"""Figures on operations and on time."""

import numpy as np

from convlab import paper
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.experiments.race import LENGTHS, oscillations, race
from convlab.ui import markup
from convlab.ui.chart import Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import PAPER_RULE, given
from convlab.ui.lessons.knobs import Choice, Range


@figure(
    pairs=Range("Oscillations", 2, 0, 20, 1),
    real_poles=Range("Exponentials", 1, 0, 20, 1),
    samples=Choice("Samples", (1_000, 10, 100, 10_000, 1_000_000)),
    rule=PAPER_RULE,
)
def counted_cost(pairs: int, real_poles: int, samples: int, rule: str) -> Scene:
    step, total = paper.step_cost(oscillations(pairs, real_poles), rule), paper.naive_cost(samples)
    lengths = np.geomspace(1, 1e6, 25).round()
    sums = [paper.naive_cost(int(length)) for length in lengths]

    def chart(title: str, recursion: Floats, summed: list[int], summary: str) -> Chart:
        curves = (Curve("recursive", lengths, recursion), Curve("naive", lengths, summed, "orange", "dashed"))
        return Chart(title, "samples N", title.lower(), curves, summary, xlog=True, ylog=True, xlim=(1, 1e6))

    rows = [
        ("Multiplications", step.multiplications, step.multiplications * samples, total.multiplications),
        ("Additions", step.additions, step.additions * samples, total.additions),
        ("Values stored", step.stored, step.stored, total.stored),
    ]
    return Scene(
        given("any $N$ samples", "a sum of as many damped oscillations and exponentials as you set"),
        [
            chart(
                "Multiplications",
                step.multiplications * lengths,
                [c.multiplications for c in sums],
                f"The recursion takes {step.multiplications} for each sample.",
            ),
            chart(
                "Values stored",
                np.full(len(lengths), step.stored, float),
                [c.stored for c in sums],
                f"The recursion keeps {step.stored} at any length.",
            ),
        ],
        markup.table(
            ["", "Recursive, a step", f"Recursive, N = {samples:,}", f"Naive, N = {samples:,}"],
            ([name, *(f"{count:,}" for count in counts)] for name, *counts in rows),
        ),
    )


@figure("Run the race", pairs=Choice("Pole pairs", (3, 30, 300, 1000)))
def timed_race(pairs: int) -> Scene:
    times = race(pairs)
    styles = [("blue", "joined"), ("orange", "dashed"), ("green", "line")]
    curves = tuple(
        Curve(name, LENGTHS[: len(t)], t, *style)
        for (name, t), style in zip(times.items(), styles, strict=True)
    )
    rows = []
    for k, length in enumerate(LENGTHS):
        entrants = {name: t[k] for name, t in times.items() if k < len(t)}
        cells = (number(1e3 * entrants[name], 3) if name in entrants else "too slow" for name in times)
        rows.append([f"{length:,}", *cells, min(entrants, key=entrants.__getitem__)])
    summary = (
        f"With {pairs} pairs, {rows[0][-1]} wins at {rows[0][0]} samples and {rows[-1][-1]} at {rows[-1][0]}."
    )
    chart = Chart("Time for the whole signal", "samples N", "time (s)", curves, summary, xlog=True, ylog=True)
    return Scene(
        given("white noise", f"a sum of {pairs} damped oscillations"),
        [chart],
        say(summary) + markup.table(["Samples", *(f"{name} (ms)" for name in times), "Winner"], rows),
    )
