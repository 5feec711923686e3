"""Figures that step through the state of one pole."""

import numpy as np

from convlab import paper, signals
from convlab.core.model.latex import signed
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number_latex
from convlab.course.experiments.states import aged, past_shares, state_history
from convlab.ui import markup
from convlab.ui.chart import TIME, Chart, Curve
from convlab.ui.lessons.figure import Scene, figure, say
from convlab.ui.lessons.figures.common import INPUTS, STEP, DescribedInput, given
from convlab.ui.lessons.knobs import Choice, Range


@figure(
    n=Range("Sample n", 3, 1, 16, 1, playable=True, printed=8),
    decay=Range("Decay C (1/s)", 1, 0, 4, 0.1),
    drive=Choice("Input", ("step", "pulse", "cosine")),
)
def one_pole(n: int, decay: float, drive: str) -> Scene:
    term, dt, samples = Term(1, decay), 0.25, np.arange(17)
    x = INPUTS[drive].signal(samples * dt)
    P, c = state_history(term, x, dt)[:, 0].real, paper.coefficients(term, dt)
    shares = past_shares(term, x, dt, n)
    said = f"The {n} shares add up to {P[n]:.4f}, and the recursion gives the same."
    stems = (
        Curve("shares in P now", samples[:n], shares, "blue", "stems"),
        Curve("one step earlier", samples[: n - 1], past_shares(term, x, dt, n - 1), "orange", "rings"),
    )
    history = (
        Curve("P so far", samples[: n + 1], P[: n + 1], "blue", "joined"),
        Curve("P now", [n], [P[n]], "ink", "rings"),
    )
    total, push = f"= {P[n]:.4f}", (c.first if n == 1 else c.W)[0]
    first, *rest = signed(f"{share:.4f}" for share in shares)
    step = [
        f"P_{{{n}}} = {number_latex(c.U[0][0])} \\cdot ({P[n - 1]:.4f})",
        f"+ {number_latex(push)} \\cdot ({x[n - 1]:.3g})",
        total,
    ]
    return Scene(
        given(INPUTS[drive].words, System([term])),
        [
            Chart(
                "What each past sample contributes",
                "past sample m",
                "share",
                stems,
                said,
                xlim=(-1, 17),
                ylim=(-0.28 if x.min() < 0 else -0.02, 0.28),
            ),
            Chart(
                "The one number",
                "sample n",
                "P",
                history,
                said,
                xlim=(-1, 17),
                ylim=(P.min() - 0.1, P.max() + 0.1),
            ),
        ],
        markup.heading("The naive sum")
        + markup.formula([f"P_{{{n}}} = {first}", *rest, total])
        + markup.heading("The recursion")
        + markup.formula(step),
    )


_DRIVES = {
    "short pulse": DescribedInput(signals.pulse(0.9), "a pulse of height 1 that lasts 0.9 s"),
    "step": STEP,
    "sine at 3 rad/s": DescribedInput(signals.sine(3), r"$\sin(3t)$"),
}


@figure(
    n=Range("Sample n", 5, 1, 50, 1, playable=True, printed=24),
    drive=Choice("Input", tuple(_DRIVES)),
    decay=Range("Decay C (1/s)", 0.4, -0.2, 2, 0.05),
    frequency=Range("Freq. E (rad/s)", 2, 0, 8, 0.1),
)
def turning_vector(n: int, drive: str, decay: float, frequency: float) -> Scene:
    term, dt = Term(1, decay, 0, frequency), 0.2
    t = np.arange(51, dtype=float) * dt
    states = state_history(term, _DRIVES[drive].signal(t), dt)[:, 0]
    old, new, past = states[n - 1], states[n], states[: n + 1]
    turned, reach = aged(term, dt, old), 1.15 * np.abs(states).max()

    def arrow(label: str, tail: complex, head: complex, colour: str) -> Curve:
        return Curve(label, [tail.real, head.real], [tail.imag, head.imag], colour, "arrow")

    said = (
        f"Each step turns the vector by {np.degrees(frequency * dt):.1f}° and scales it by "
        f"{abs(aged(term, dt, 1)):.3f}. "
        f"After step {n} it is ({new.real:.3f}, {new.imag:.3f})."
    )
    plane = (
        Curve("", past.real, past.imag, "grey", "dotted"),
        arrow("old", 0, old, "grey"),
        arrow("turned, shrunk", 0, turned, "blue"),
        arrow("push", turned, new, "orange"),
        Curve("new", [new.real], [new.imag], "ink", "rings"),
    )
    shadows = (
        Curve("P", t[: n + 1], past.real, "blue", "joined"),
        Curve("P̄", t[: n + 1], past.imag, "purple", "dashed"),
    )
    limits = (-reach, reach)
    return Scene(
        given(_DRIVES[drive].words, System([term])),
        [
            Chart("The state as a vector", "P", "P̄", plane, said, xlim=limits, ylim=limits, square=True),
            Chart("Its two components", TIME, "P and P̄", shadows, said, xlim=(0, 10), ylim=limits),
        ],
        say(said),
    )
