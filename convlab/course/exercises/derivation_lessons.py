"""The exercises of lessons 1 to 6."""

from math import e

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.course.exercises import derivation_numbers as numbers
from convlab.course.exercises import solutions
from convlab.course.exercises.kinds import Exercise, Match
from convlab.course.exercises.programs import Program

_RETURNS = " Return the list $y_0, y_1, \\ldots$, as long as `x`."

EXERCISES: dict[str, Exercise] = {
    "step-area": numbers.step_area,
    "sum-by-hand": numbers.sum_by_hand,
    "write-sum": Program(
        title="Write the sum",
        prompt="Write `weighted_sum(w, x, dt)`: the sum (2) with trapezoid weights, from samples `w` and `x`."
        + _RETURNS,
        worked=solutions.weighted_sum,
        hints=("Use one loop over `n`, and inside it one over `m`.", "Treat `m = 0` and `m = n` apart."),
        solution="The inner loop is the trouble: it gets longer with every output.",
    ),
    "one-step": numbers.one_step,
    "match-decay": Match(
        title="Match the decay",
        prompt="Place the pole so that your impulse response lies on the target.",
        target=System([Term(1, 2.5)]),
        start=System([Term(1, 0.6)]),
        duration=2,
        reach=5,
        hints=(
            "Read off when the target has fallen to 0.37.",
            "That time is $1/C$, and the pole is at $s = -C$.",
        ),
        solution="The target reaches $1/e$ at 0.4 s, so the pole is at $s = -2.5$.",
    ),
    "write-one-pole": Program(
        title="Write the recursion",
        prompt="Write `one_pole(B, C, x, dt)` for $w = B\\,e^{-Ct}$ with the linear "
        "rule, using a single loop." + _RETURNS,
        worked=solutions.one_pole,
        hints=(
            "Work out $U$, $W$ and $Q$ before the loop.",
            "Start from $P = 0$ and halve the sample when $n = 1$.",
        ),
        solution="One number, `P`, replaces the inner loop of the sum.",
    ),
    "quarter-turn": numbers.quarter_turn,
    "match-ringing": Match(
        title="Match the ringing",
        prompt="Place the pair so that your impulse response lies on the target.",
        target=System([Term(1, 1, 0, 4)]),
        start=System([Term(1, 2.5, 0, 1.5)]),
        duration=4,
        reach=5,
        hints=("Get the zero crossings right first: they depend on $E$ alone.", "The period is $2\\pi/E$."),
        solution="The period is 1.57 s, so $E = 4$. In one period the curve falls to "
        "$0.21 = e^{-1.57}$, so $C = 1$.",
    ),
    "write-pole-pair": Program(
        title="Write the recursion",
        prompt="Write `pole_pair(B, C, E, F, x, dt)` for $w = B\\,e^{-Ct}\\cos(Et + F)$ with the linear rule."
        + _RETURNS,
        worked=solutions.pole_pair,
        hints=(
            "Start from your one-pole program and add the twin.",
            "Assign both at once: `P, P_bar = ..., ...`.",
        ),
        solution="The simultaneous assignment matters: both right-hand sides must see the old state.",
    ),
    "odd-weight": numbers.odd_weight,
    "simpson-step": numbers.simpson_step,
    "write-simpson": Program(
        title="Write the two chains",
        prompt="Write `simpson_pole(B, C, x, dt)` for $w = B\\,e^{-Ct}$ with the quadratic rule." + _RETURNS,
        worked=solutions.simpson_pole,
        rule="quadratic",
        hints=(
            "Keep two values of $P$, and choose between them with `n % 2`.",
            "Do $n = 1$ before the loop. Then only the weight of $x_{n-2}$ is "
            "special, at $n = 2$ and $n = 3$.",
        ),
        solution="After the start-up the two chains run the same line and never meet.",
    ),
    "pascal-entry": numbers.pascal_entry,
    "integrator-step": numbers.integrator_step,
    "write-integrators": Program(
        title="Write the triangle",
        prompt="Write `integrators(B, D, x, dt)` for $w = B\\,t^D$, $D \\ge 1$, with the linear rule."
        + _RETURNS,
        worked=solutions.integrators,
        lowest_power=1,
        hints=(
            "Keep a list of $D + 1$ values; `math.comb` has the binomials.",
            "Update the highest power first.",
        ),
        solution="Updating the highest power first lets one list serve as both the old state and the new.",
    ),
    "state-size": numbers.state_size,
    "match-repeated": Match(
        title="Match the swell",
        prompt="Choose the multiplicity and place the pair so that your impulse response lies on the target.",
        target=System([Term(e, 1, 1, 3)]),
        start=System([Term(e, 2, 0, 1.5)]),
        duration=6,
        reach=5,
        choose_multiplicity=True,
        hints=(
            "The target leaves zero along a straight line.",
            "The envelope $t^D e^{-Ct}$ peaks at $t = D/C$.",
        ),
        solution="A straight start means $D = 1$, a double pair. The envelope peaks at 1 s, "
        "so $C = 1$, and the zeros "
        "are 1.05 s apart, so $E = 3$.",
    ),
    "write-general": Program(
        title="Write the general case",
        prompt="Write `general(B, C, D, E, F, x, dt)` for any term, with the linear rule." + _RETURNS,
        worked=solutions.general,
        hints=(
            "Start from your triangle, and let each entry be the complex number $P + i\\bar{P}$.",
            "Turning and shrinking is then one multiplication by $U + iV$. Remember $Q$ when $D = 0$.",
        ),
        solution="With complex numbers, the general case is the triangle with one more factor.",
    ),
    "write-general-simpson": Program(
        title="Write it for Simpson's rule",
        prompt="Write `general_simpson(B, C, D, E, F, x, dt)` for any term, with the quadratic rule."
        + _RETURNS,
        worked=solutions.general_simpson,
        rule="quadratic",
        hints=(
            "Start from your two chains of lesson 4, and let each be a list of $D + 1$ complex numbers.",
            "Age a chain as in the general case, but by $2\\Delta t$. The push of $x_{n-2}$ holds "
            "$w(2\\Delta t)$ for each power, and that of $x_{n-1}$ holds $w(\\Delta t)$.",
        ),
        solution="The system decides how the state ages, and the rule how the samples enter. Neither part "
        "is new.",
    ),
}
