"""Figures on the ways the method fails."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from convlab import paper
from convlab.core.methods.exact import exact
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.core.support.formatting import number
from convlab.course.experiments.precision import ROUNDING_STEPS, rounding_errors
from convlab.explorer.comparison import compare
from convlab.explorer.convergence import ConvergenceTest
from convlab.explorer.scenario import Setting
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import (
    COSINE,
    PAPER_RULE,
    STEP,
    given,
    ladder_chart,
    ladder_curve,
    parity_curves,
    sampled_response,
)
from convlab.ui.lessons.knobs import Choice, Range, Switch
from convlab.ui.screens.charts import output_chart

_TROUBLES = {
    "fast oscillation": (Setting(System([Term(10, 1, 0, 20)]), duration=4, input="step"), STEP.words),
    "stiff pole": (Setting(System([Term(100, 100)]), duration=4, input="step"), STEP.words),
    "jump in the input": (
        Setting(System([Term(2, 2)]), duration=4, input="pulse", input_time=4 / 3),
        "a pulse of height 1 that lasts 4/3 s",
    ),
}
_TIME_CONSTANTS_SHOWN = 3
_TERMS = {
    "Case 1": Term(1.3, 0.7, 0, 4, 0.4),
    "Case 2": Term(1.3, power=2),
    "General case": Term(1.3, 0.7, 2, 4, 0.4),
}


@figure(
    kind=Choice("Trouble", tuple(_TROUBLES)),
    dt=Range("Step Δt (s)", 0.05, 0.002, 0.5, log=True, printed=0.314),
    rule=PAPER_RULE,
)
def trouble(kind: str, dt: float, rule: str) -> Scene:
    usual, words = _TROUBLES[kind]
    setting = replace(usual, dt=dt, rule=rule)
    result = compare(setting)
    assert setting.signal
    ladder = ConvergenceTest(setting.system, setting.signal, 4).run(
        partial(recursive, setting.system, rule=rule)
    )
    now = Curve("now", [dt], [result.error.max()], "ink", "rings")
    said = (
        f"The largest error is {number(result.error.max(), 3)}; recursive and naive differ by "
        f"{number(result.disagreement.max(), 2)}."
    )
    return Scene(
        given(words, setting.system),
        [
            sampled_response(setting.system, dt, _TIME_CONSTANTS_SHOWN / setting.system.terms[0].decay),
            output_chart(setting, result),
            ladder_chart(ladder_curve(rule, ladder, "blue"), now),
        ],
        say(said),
    )


@figure(decay=Choice("Decay C (1/s)", (1.3, 0.13, 0.013)))
def rounding(decay: float) -> Scene:
    curves, said = [], []
    for name, precision, colour, pen in (
        ("single", "float32", "orange", "dashed"),
        ("double", "float64", "blue", "joined"),
    ):
        errors = rounding_errors(precision, decay)
        curves.append(Curve(f"{name} precision", ROUNDING_STEPS, errors, colour, pen))
        said.append(
            f"In {name} precision the best step is {number(ROUNDING_STEPS[errors.argmin()], 2)} s, with "
            f"an error of {number(errors.min(), 2)}."
        )
    return Scene(
        given(STEP.words, System([Term(decay, decay)])),
        [replace(ladder_chart(*curves), ylabel="error at t = 1 s", summary=" ".join(said))],
        say(" ".join(said)),
    )


@figure(
    case=Choice("Term", tuple(_TERMS)),
    rule=PAPER_RULE,
    **{
        erratum.key: Switch(
            erratum.key.replace("-", " ").capitalize(),
            printed=erratum.key == "linear-start",
        )
        for erratum in paper.ERRATA
    },
)
def errata(case: str, rule: str, **switches: bool) -> Scene:
    system, chosen = System([_TERMS[case]]), [erratum for erratum in paper.ERRATA if switches[erratum.key]]

    def method(
        x: Floats, dt: float, errata: Sequence[str] = tuple(erratum.key for erratum in chosen)
    ) -> Floats:
        return paper.convolve(system, x, dt, rule, errata=errata).y

    t, notes = np.linspace(0, 2, 101, dtype=float), []
    x, true = COSINE.signal(t), exact(system, COSINE.signal, t)
    y = method(x, t[1])
    for erratum in chosen:
        idle = np.array_equal(method(x, t[1], [erratum.key]), method(x, t[1], []))
        effect = "It does not touch this term under this rule." if idle else erratum.effect
        notes.append(
            markup.notice(
                f"As written at {erratum.equation}: {erratum.text.rstrip('.')}. "
                f"Right: {erratum.correct.rstrip('.')}. {effect}",
                "info" if idle else "warning",
            )
        )
    curves = (Curve("exact", t, true, "green", "band"), Curve("recursive", t, y))
    said = f"At Δt = {t[1]:g} s the largest error is {number(np.abs(y - true).max(), 2)}."
    ladder = ConvergenceTest(system, COSINE.signal, 2, 256).run(method)
    output = Chart("Would you notice?", TIME, "y(t)", curves, said, xlim=(0, 2))
    return Scene(
        given(COSINE.words, system),
        [output, ladder_chart(*parity_curves(ladder))],
        say(said) + "".join(notes),
    )
