"""The exercises of lessons 1 to 6."""

from math import e, exp, log, pi, sqrt

from convlab import paper, signals
from convlab.core.exact import exact
from convlab.core.naive import naive
from convlab.core.system import System
from convlab.core.term import Term
from convlab.course.exercises import slips, solutions
from convlab.course.exercises.kinds import Exercise, LargestStep, Match, Numeric
from convlab.course.exercises.programs import Program

_HALVING = System([Term(1, 2 * log(2))])
_RETURNS = " Return the list $y_0, y_1, \\ldots$, as long as `x`."

EXERCISES: dict[str, Exercise] = {
    "step-area": Numeric(
        title="An area",
        prompt="A unit step drives $w(t) = e^{-2t}$. What is $y(1)$, to three digits?",
        answer=lambda: float(exact(System([Term(1, 2)]), signals.step(), 1.0)),
        mistakes={
            exp(-2): "That is $w(1)$. The output is the area under the product, not one value of it.",
            1 - exp(-2): "Integrating $e^{-2u}$ brings a factor 1/2.",
            0.5: "That is the final value. At $t = 1$ only part of the response overlaps the step.",
        },
        hints=(
            "With $x = 1$ the product is the flipped response itself.",
            "Substitute the age $u = t - \\tau$.",
        ),
        solution="The area is $\\int_0^1 e^{-2u}\\,du = (1 - e^{-2})/2 = 0.432$.",
    ),
    "sum-by-hand": Numeric(
        title="The sum by hand",
        prompt="With $\\Delta t = 0.5$, the samples are $x = 2, 3, 6$ and $w = 1, 0.5, 0.25$. Find "
        "$y_2$ by the linear rule.",
        answer=lambda: naive(_HALVING, [2, 3, 6], 0.5)[2],
        mistakes={
            4.75: slips.DIAGNOSES["no-dt"],
            4.0: "Both end samples need half weight.",
            2.5: slips.DIAGNOSES["whole-first"],
            3.875: slips.DIAGNOSES["whole-newest"],
            1.625: slips.DIAGNOSES["unflipped"],
        },
        hints=("The oldest sample $x_0$ meets the oldest value $w_2$.", "The weights are 1/2, 1, 1/2."),
        solution="The products $x_m w_{2-m}$ are 0.5, 1.5 and 6. Weighted, they add up to "
        "$0.25 + 1.5 + 3 = 4.75$, "
        "and $\\Delta t$ times that is $2.375$.",
    ),
    "write-sum": Program(
        title="Write the sum",
        prompt="Write `weighted_sum(w, x, dt)`: the sum (2) with trapezoid weights, from samples `w` and `x`."
        + _RETURNS,
        worked=solutions.weighted_sum,
        model=slips.SUM,
        hints=("Use one loop over `n`, and inside it one over `m`.", "Treat `m = 0` and `m = n` apart."),
        solution="The inner loop is the trouble: it gets longer with every output.",
    ),
    "one-step": Numeric(
        title="Two steps by hand",
        prompt="A real pole has $B = 1$ and $R = 0.5$ at $\\Delta t = 0.5$. The input starts "
        "$x = 8, 2, 4$. What is $P_2$?",
        answer=lambda: paper.convolve(_HALVING, [8, 2, 4], 0.5).trace[2].P[0][0],
        mistakes={
            1.5: slips.DIAGNOSES["whole-first"],
            2.0: "Either the factor $\\Delta t$ is missing from $W$, or you have added "
            "$Q\\,x_2$ and found $y_2$.",
        },
        hints=("$W = \\Delta t\\,B\\,R$.", "$P_1 = W x_0/2$, and then $P_2 = R\\,P_1 + W x_1$."),
        solution="$W = 0.25$, so $P_1 = 0.25 \\cdot 8/2 = 1$ and $P_2 = 0.5 \\cdot 1 + 0.25 \\cdot 2 = 1$.",
    ),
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
        model=slips.REAL_POLE,
        hints=(
            "Work out $U$, $W$ and $Q$ before the loop.",
            "Start from $P = 0$ and halve the sample when $n = 1$.",
        ),
        solution="One number, `P`, replaces the inner loop of the sum.",
    ),
    "quarter-turn": Numeric(
        title="A turn by hand",
        prompt="A pair has $R = 0.8$ and $E\\,\\Delta t = \\pi/6$. The input has stopped and the state is "
        "$(P, \\bar{P}) = (1, 2)$. What is $\\bar{P}$ one step later?",
        answer=lambda: (lambda c: c.U[0][0] * 2 + c.V[0][0])(
            paper.coefficients(Term(1, -log(0.8), 0, pi / 6), 1)
        ),
        mistakes={
            0.8 * (sqrt(3) - 0.5): slips.DIAGNOSES["v-minus"],
            0.8 * sqrt(3) + 0.4 * (0.4 * sqrt(3) - 0.8): slips.DIAGNOSES["overwritten"],
            sqrt(3) + 0.5: "You have turned the vector but not shrunk it: $U$ and $V$ both contain $R$.",
            0.4 * sqrt(3) - 0.8: "That is the new $P$. The question asks for its twin.",
        },
        hints=("$U = R\\cos(E\\Delta t)$ and $V = R\\sin(E\\Delta t)$.", "Use (13b), with the old $P$."),
        solution="$U = 0.693$ and $V = 0.4$, so (13b) gives $0.693 \\cdot 2 + 0.4 \\cdot 1 = 1.786$.",
    ),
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
        model=slips.COMPLEX_POLE,
        hints=(
            "Start from your one-pole program and add the twin.",
            "Assign both at once: `P, P_bar = ..., ...`.",
        ),
        solution="The simultaneous assignment matters: both right-hand sides must see the old state.",
    ),
    "odd-weight": Numeric(
        title="Where the pieces meet",
        prompt="For $y_5$ the quadratic rule computes $\\Delta t \\sum b_m f_m$. What is $b_1$?",
        answer=lambda: paper.weights(5, "quadratic")[1],
        mistakes={
            4 / 3: "That is for even $n$, where sample 1 is the middle of a parabola. Five "
            "steps start with a trapezoid.",
            2 / 3: "That is where two parabolas meet. Here a trapezoid meets a parabola.",
            5 / 4: "That is the paper's $b_1$, with the factor 2/3 taken out in front. Put it back.",
            1 / 2: "That is the trapezoid's share. The first parabola starts at this sample too.",
            1 / 3: "That is the parabola's share. The trapezoid ends at this sample too.",
        },
        hints=(
            "Five steps are one trapezoid and then two parabolas.",
            "Add what each piece gives to sample 1.",
        ),
        solution="The trapezoid gives 1/2 and the first parabola 1/3, which makes $5/6 = 0.833$.",
    ),
    "simpson-step": LargestStep(
        title="The longest step",
        prompt="$x = \\cos 2t$ drives $w = e^{-t}\\cos 4t$ for 4 s. Find the largest "
        "$\\Delta t$ at which the quadratic "
        "rule's error stays below $10^{-5}$ on every sample. Each try tells you its error.",
        system=System([Term(1, 1, 0, 4)]),
        signal=signals.sine(2, phase=pi / 2),
        duration=4,
        rule="quadratic",
        target=1e-5,
        hints=(
            "Try 0.1, and scale from the error you are told.",
            "The worst samples are the odd ones, of order 3.",
        ),
        solution="At 0.1 s the error is about 150 times too large. With order 3, divide the "
        "step by the cube root of "
        "that, 5.3, and round down: $\\Delta t = 0.018$.",
    ),
    "write-simpson": Program(
        title="Write the two chains",
        prompt="Write `simpson_pole(B, C, x, dt)` for $w = B\\,e^{-Ct}$ with the quadratic rule." + _RETURNS,
        worked=solutions.simpson_pole,
        model=slips.SIMPSON,
        rule="quadratic",
        hints=(
            "Keep two values of $P$, and choose between them with `n % 2`.",
            "Do $n = 1$ before the loop. Then only the weight of $x_{n-2}$ is "
            "special, at $n = 2$ and $n = 3$.",
        ),
        solution="After the start-up the two chains run the same line and never meet.",
    ),
    "pascal-entry": Numeric(
        title="One entry of the triangle",
        prompt="With $\\Delta t = 0.1$ and the linear rule, what multiplies $P_{n-1}^{(1)}$ in "
        "the line for $P_n^{(4)}$?",
        answer=lambda: paper.coefficients(Term(power=4), 0.1).U[4][1],
        mistakes={
            4: "That is the binomial coefficient. It comes with a power of $\\Delta t$.",
            0.4: "The power of $\\Delta t$ is $D - p$, not $p$.",
            0.001: slips.DIAGNOSES["no-binomials"],
            0.032: "That is the quadratic rule's coefficient, which steps by $2\\Delta t$.",
        },
        hints=("Expand $(t + \\Delta t)^4$.", "Pick out the term in $t^1$."),
        solution="Row 4 of the triangle is 1, 4, 6, 4, 1, and the term in $t$ has $4\\,\\Delta t^3 = 0.004$.",
    ),
    "integrator-step": LargestStep(
        title="The longest step",
        prompt="$x = \\sin t$ drives the double integrator $w = t$ for 10 s. Find the largest "
        "$\\Delta t$ at which the "
        "linear rule's error stays below $10^{-3}$.",
        system=System([Term(power=1)]),
        signal=signals.sine(1),
        duration=10,
        rule="linear",
        target=1e-3,
        hints=("Try 0.1, and scale from the error you are told.", "The error goes as $\\Delta t^2$."),
        solution="At 0.1 s the error is 0.008. Order 2 asks for a step $\\sqrt{8}$ times "
        "shorter: $\\Delta t = 0.035$.",
    ),
    "write-integrators": Program(
        title="Write the triangle",
        prompt="Write `integrators(B, D, x, dt)` for $w = B\\,t^D$, $D \\ge 1$, with the linear rule."
        + _RETURNS,
        worked=solutions.integrators,
        model=slips.INTEGRATOR,
        lowest_power=1,
        hints=(
            "Keep a list of $D + 1$ values; `math.comb` has the binomials.",
            "Update the highest power first.",
        ),
        solution="Going from the top down lets one list serve as both the old state and the new.",
    ),
    "state-size": Numeric(
        title="How much memory?",
        prompt="How many values $P$ and $\\bar{P}$ does the linear rule keep for $w = t^2 e^{-t}\\cos 3t$?",
        answer=lambda: len(System([Term(1, 1, 2, 3)]).poles),
        tolerance=0,
        mistakes={
            2: "That serves $D = 0$. Ageing $t^2$ needs the lower powers too.",
            3: "That counts the powers. Each also has a twin.",
            4: "The powers run from 0 to $D$, so there are $D + 1$ of them.",
            7: "That includes the stored sample $x_{n-1}$. Count only $P$ and $\\bar{P}$.",
        },
        hints=(
            "Which powers appear when you expand $(t + \\Delta t)^2$?",
            "Compare with the number of poles.",
        ),
        solution="Three powers, each with a twin. That is one value for each pole of a "
        "triple pair: $3 \\cdot 2 = 6$.",
    ),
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
        model=slips.GENERAL,
        hints=(
            "Start from your triangle, and let each entry be the complex number $P + i\\bar{P}$.",
            "Turning and shrinking is then one multiplication by $U + iV$. Remember $Q$ when $D = 0$.",
        ),
        solution="With complex numbers, the general case is the triangle with one more factor.",
    ),
}
