"""Figures on where a system comes from: a transfer function, or a measurement."""

from functools import partial

import numpy as np

from convlab import signals
from convlab.core.methods.exact import exact
from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number
from convlab.course.examples import STRUCK_BEAM
from convlab.course.experiments.precision import (
    ORDERS,
    cover_up,
    disturbed_roots,
    misfits,
    short_tap,
    tap_fit,
)
from convlab.explorer.convergence import ConvergenceTest
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import given, ladder_chart, ladder_curve
from convlab.ui.lessons.knobs import Choice, Range
from convlab.ui.screens.charts import RULE_STYLES


@figure(multiplicity=Range("Multiplicity m", 6, 2, 8, 1), digits=Range("Correct digits", 15, 3, 15, 1))
def split_roots(multiplicity: int, digits: int) -> Scene:
    roots, t = disturbed_roots(multiplicity, 10.0**-digits), np.linspace(0, 16, 200, dtype=float)
    repeated = System.from_zpk([], [-1] * multiplicity, 1)
    true, (apart, residue) = repeated(t), cover_up(roots, t)
    radius, misfit = np.abs(roots + 1).max(), np.abs(apart - true).max() / true.max()
    said = (
        f"The roots lie up to {number(radius, 2)} from −1. Taken as simple poles they have residues up to "
        f"{number(residue, 2)}, and w(t) is off by {number(misfit, 2)} of its peak."
    )
    limits = (-1.3 * radius, 1.3 * radius)
    plane = (
        Curve("computed roots", roots.real + 1, roots.imag, "orange", "crosses"),
        Curve("true pole", [0], [0], "ink", "rings"),
    )
    curves = (
        Curve("w(t) of the repeated pole", t, true, "green", "band"),
        Curve("error with separate poles", t, np.abs(apart - true), "orange", "thin"),
    )
    return Scene(
        given("an impulse", repeated),
        [
            Chart(
                "Roots of the expanded (s + 1)ᵐ",
                "Re s + 1",
                "Im s",
                plane,
                said,
                xlim=limits,
                ylim=limits,
                square=True,
            ),
            Chart(
                "Impulse response",
                TIME,
                "size",
                curves,
                said,
                xlim=(0, 16),
                ylog=True,
                ylim=(1e-17, 10),
            ),
        ],
        say(said),
    )


@figure(
    rate=Range("Fast pole (1/s)", 50, 1, 10_000, log=True), dt=Range("Step Δt (s)", 0.1, 0.01, 0.5, log=True)
)
def holds(rate: float, dt: float) -> Scene:
    system, signal = System([Term(1, 1), Term(rate, rate)]), signals.sine(2)
    t, fine = np.arange(0, 4 + dt / 2, dt, dtype=float), np.linspace(0, 4, 200, dtype=float)
    test, true = ConvergenceTest(system, signal, 4), exact(system, signal, t)
    outputs = {rule: recursive(system, signal(t), dt, rule) for rule in RULE_STYLES}
    errors = {rule: number(np.abs(y - true).max(), 2) for rule, y in outputs.items()}
    curves = (
        Curve("exact", fine, exact(system, signal, fine), "grey", "band"),
        *(Curve(rule, t, y, *RULE_STYLES[rule]) for rule, y in outputs.items()),
    )
    ladders = [
        ladder_curve(rule, test.run(partial(recursive, system, rule=rule)), *style)
        for rule, style in RULE_STYLES.items()
    ]
    summary = (
        "The largest errors are " + ", ".join(f"{error} for {rule}" for rule, error in errors.items()) + "."
    )
    output = Chart("Output", TIME, "y(t)", curves, summary, xlim=(0, 4))
    return Scene(
        given(r"$\sin(2t)$", system),
        [output, ladder_chart(*ladders)],
        markup.table(["", *errors], [["Largest error", *errors.values()]]),
    )


@figure(
    order=Range("Poles", 2, ORDERS[0], ORDERS[-1], 1, printed=12), noise=Choice("Noise", (0.1, 0.02, 0.3))
)
def overfitting(order: int, noise: float) -> Scene:
    (t, w), result, fine = short_tap(noise), tap_fit(order, noise), np.linspace(0, 1.4, 600, dtype=float)
    # Orders are fitted only as they are reached, so that the reader discovers the curve.
    orders = range(1, order + 1)
    seen, fresh = zip(*(misfits(tap_fit(k, noise), noise) for k in orders), strict=True)
    said = (
        f"With {order} poles the misfit is {seen[-1]:.3f} on the fitted tap and {fresh[-1]:.3f} on new taps."
    )
    curves = (
        Curve("true system", fine, STRUCK_BEAM(fine), "green", "band"),
        Curve("simulated data", t, w, "grey", "dots"),
        Curve("fit", fine, result(fine)),
    )
    scores = (
        Curve("fitted tap", orders, seen, "blue", "joined"),
        Curve("new taps", orders, fresh, "orange", "rings"),
        Curve("noise level", [0, 15], [noise, noise], "grey", "dotted"),
    )
    return Scene(
        given("one tap, an impulse", STRUCK_BEAM),
        [
            Chart(
                "The fit, and beyond the data", TIME, "w(t)", curves, said, xlim=(0, 1.4), ylim=(-1.6, 1.6)
            ),
            Chart(
                "Misfit against order",
                "poles",
                "rms misfit",
                scores,
                said,
                xlim=(0, 15),
                ylim=(0, 2.2 * noise + 0.05),
            ),
        ],
        say(f"{said} Left to choose, the fit takes {len(tap_fit(None, noise).system.poles)} poles."),
    )
