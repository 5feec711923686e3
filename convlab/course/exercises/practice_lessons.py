"""The exercises of lessons 7 to 10."""

from math import pi

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.course.exercises import practice_numbers as numbers
from convlab.course.exercises import solutions
from convlab.course.exercises.kinds import Exercise, Match
from convlab.course.exercises.programs import Program

EXERCISES: dict[str, Exercise] = {
    "count-pairs": numbers.count_pairs,
    "break-even": numbers.break_even,
    "halve-the-step": numbers.halve_the_step,
    "read-the-order": numbers.read_the_order,
    "stiff-gain": numbers.stiff_gain,
    "stiff-step": numbers.stiff_step,
    "cover-up": numbers.cover_up,
    "root-spread": numbers.root_spread,
    "write-hold": Program(
        title="Write the hold",
        prompt="Write `held_pole(B, C, x, dt)` for $w = B\\,e^{-Ct}$, $C > 0$, with the zero-order hold. "
        "Return the list $y_0, y_1, \\ldots$, as long as `x`.",
        worked=solutions.held_pole,
        rule="zoh",
        hints=("The state is the output itself.", "The sample's factor is the area under $w$ over one step."),
        solution="There is no start-up and no half weight, because no trapezoid is involved.",
    ),
    "two-samples": numbers.two_samples,
    "step-by-hand": numbers.step_by_hand,
    "count-parameters": numbers.count_parameters,
    "fit-by-hand": Match(
        title="Fit by hand",
        prompt="Be the optimiser: place the pair on this lightly damped response. Notice "
        "how narrow the valley is.",
        target=System([Term(1, 0.5, 0, 6, -pi / 2)]),
        start=System([Term(1, 1.5, 0, 3, -pi / 2)]),
        duration=5,
        reach=8,
        hints=(
            "Count the swings: there are nearly five in 5 s.",
            "Use the arrow keys for the last small moves.",
        ),
        solution="The period is 1.05 s, so $E = 6$; the envelope halves in 1.4 s, so "
        "$C = 0.5$. A start one swing "
        "out would lead a least-squares search to the wrong valley, which is why the fit "
        "needs a good first guess.",
    ),
}
