"""The numeric exercises of lessons 1 to 6, each written for any of its numbers."""

from dataclasses import replace
from fractions import Fraction
from math import comb, cos, exp, log, pi, sin, sqrt

from convlab import paper, signals
from convlab.core.methods.exact import exact
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number_latex as tex
from convlab.course.exercises.kinds import LargestStep, Numeric, rounded_down
from convlab.course.exercises.variants import varied
from convlab.explorer.convergence import largest_error

_WHOLE_FIRST = "$x_0$ enters with full weight, but at the end of the interval it needs half weight."
_TRIAL_STEP = 0.1
_SCALE_HINT = f"Try {_TRIAL_STEP}, and scale from the error you are told."


def _real_pole(B: float, R: float, dt: float) -> System:
    return System([Term(B, -log(R) / dt)])


@varied(C=(2, 0.4, 0.5, 0.8, 1.5, 2.5, 3, 4, 5), t=(1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.5))
def step_area(C: float, t: float) -> Numeric:
    return Numeric(
        title="An area",
        prompt=f"A unit step drives $w(t) = e^{{-{C}t}}$. What is $y({t})$, to three digits?",
        answer=lambda: float(exact(System([Term(1, C)]), signals.step(), t)),
        unit="V",
        mistakes={
            exp(-C * t): f"That is $w({t})$. The output is the area under the product, not one value of it.",
            1 - exp(-C * t): f"Integrating $e^{{-{C}u}}$ brings a factor 1/{C}.",
            1 / C: f"That is the final value. At $t = {t}$ only part of the response overlaps the step.",
        },
        hints=(
            "With $x = 1$ the product is the flipped response itself.",
            "Substitute the age $u = t - \\tau$.",
        ),
        solution=rf"The area is $\int_0^{{{t}}} e^{{-{C}u}}\,du = (1 - e^{{-{tex(C * t)}}})/{C} = "
        f"{tex((1 - exp(-C * t)) / C, 3)}$.",
    )


@varied(dt=(0.5, 0.1, 0.2, 0.4), x0=(2, 4, 5, 8), x1=(3, 1, 7), x2=(6, 3, 9), R=(0.5, 0.6, 0.8))
def sum_by_hand(dt: float, x0: int, x1: int, x2: int, R: float) -> Numeric:
    oldest, middle, newest = x0 * R**2, x1 * R, x2
    total = oldest / 2 + middle + newest / 2
    return Numeric(
        title="The sum by hand",
        prompt=rf"With $\Delta t = {dt}$, the samples are $x = {x0}, {x1}, {x2}$ and "
        f"$w = 1, {R}, {tex(R**2)}$. Find $y_2$ by the linear rule.",
        answer=lambda: paper.convolve(_real_pole(1, R, dt), [x0, x1, x2], dt).y[2],
        unit="V",
        mistakes={
            total: "The factor $\\Delta t$ is missing: you have a sum, not yet an integral.",
            dt * (oldest + middle + newest): "Both end samples need half weight.",
            dt * (total + oldest / 2): _WHOLE_FIRST,
            dt * (total + newest / 2): "The newest sample $x_n$ has full weight, but it too is at an end "
            "of the interval.",
            dt * (x0 / 2 + middle + x2 * R**2 / 2): "You pair $x_m$ with $w_m$. The response must be "
            "flipped: use $w_{n-m}$.",
        },
        hints=("The oldest sample $x_0$ meets the oldest value $w_2$.", "The weights are 1/2, 1, 1/2."),
        solution=f"The products $x_m w_{{2-m}}$ are {tex(oldest)}, {tex(middle)} and {newest}. Weighted, "
        f"they add up to ${tex(oldest / 2)} + {tex(middle)} + {tex(newest / 2)} = {tex(total)}$, "
        rf"and $\Delta t$ times that is ${tex(dt * total)}$.",
    )


@varied(B=(1, 2, 3), R=(0.5, 0.6, 0.8), dt=(0.5, 0.1, 0.2), x0=(8, 4, 6), x1=(2, 1, 5), x2=(4, 7))
def one_step(B: int, R: float, dt: float, x0: int, x1: int, x2: int) -> Numeric:
    W = dt * B * R
    P1 = W * x0 / 2
    P2 = R * P1 + W * x1
    no_dt, output = P2 / dt, P2 + dt * B * x2 / 2
    mistakes = {
        P2 + R * P1: _WHOLE_FIRST,
        no_dt: "The factor $\\Delta t$ is missing from $W$.",
        output: "You have added $Q\\,x_2$ and found $y_2$.",
    }
    if no_dt == output:
        mistakes[output] = (
            "Either the factor $\\Delta t$ is missing from $W$, or you have added $Q\\,x_2$ and found $y_2$."
        )
    return Numeric(
        title="Two steps by hand",
        prompt=rf"A real pole has $B = {B}$ and $R = {R}$ at $\Delta t = {dt}$. The input starts "
        f"$x = {x0}, {x1}, {x2}$. What is $P_2$?",
        answer=lambda: paper.convolve(_real_pole(B, R, dt), [x0, x1, x2], dt).trace[2].P[0][0],
        unit="V",
        mistakes=mistakes,
        hints=("$W = \\Delta t\\,B\\,R$.", "$P_1 = W x_0/2$, and then $P_2 = R\\,P_1 + W x_1$."),
        solution=rf"$W = {tex(W)}$, so $P_1 = {tex(W)} \cdot {x0}/2 = {tex(P1)}$ and "
        rf"$P_2 = {R} \cdot {tex(P1)} + {tex(W)} \cdot {x1} = {tex(P2)}$.",
    )


@varied(R=(0.8, 0.5, 0.6, 0.7), parts=(6, 3, 4, 5), P=(1, 2, 3), P_bar=(2, 1, 4, 5))
def quarter_turn(R: float, parts: int, P: int, P_bar: int) -> Numeric:
    U, V = R * cos(pi / parts), R * sin(pi / parts)
    new, new_bar = U * P - V * P_bar, U * P_bar + V * P

    def answer() -> float:
        tables = paper.coefficients(Term(1, -log(R), 0, pi / parts), 1)
        return tables.U[0][0] * P_bar + tables.V[0][0] * P

    return Numeric(
        title="A turn by hand",
        prompt=rf"A pair has $R = {R}$ and $E\,\Delta t = \pi/{parts}$. The input has stopped and the state "
        rf"is $(P, \bar{{P}}) = ({P}, {P_bar})$. What is $\bar{{P}}$ one step later?",
        answer=answer,
        unit="V",
        mistakes={
            U * P_bar - V * P: "Check the sign of $V$: the line for $\\bar{P}$ adds $VP$.",
            U * P_bar + V * new: "$P$ is overwritten before $\\bar{P}$ is updated. Both lines need the "
            "old values.",
            new_bar / R: "You have turned the vector but not shrunk it: $U$ and $V$ both contain $R$.",
            new: "That is the new $P$. The question asks for its twin.",
        },
        hints=("$U = R\\cos(E\\Delta t)$ and $V = R\\sin(E\\Delta t)$.", "Use (13b), with the old $P$."),
        solution=f"$U = {tex(U, 3)}$ and $V = {tex(V, 3)}$, so (13b) gives "
        rf"${tex(U, 3)} \cdot {P_bar} + {tex(V, 3)} \cdot {P} = {tex(new_bar, 3)}$.",
    )


@varied(n=(5, 6, 7, 8, 9), m=(1, 2, 3, 4))
def odd_weight(n: int, m: int) -> Numeric:
    pieces = "one trapezoid and then parabolas" if n % 2 else "parabolas only"
    joint, middle, seam = Fraction(5, 6), Fraction(4, 3), Fraction(2, 3)
    places = {
        joint: "where a trapezoid meets a parabola",
        middle: "in the middle of a parabola",
        seam: "where two parabolas meet",
        Fraction(1, 2): "at one end of a trapezoid, and in no other piece",
        Fraction(1, 3): "at one end of a parabola, and in no other piece",
    }
    weight = middle if (n - m) % 2 else joint if m == 1 else seam
    shares = {joint: "1/2 + 1/3 = 5/6", middle: "4/3", seam: "1/3 + 1/3 = 2/3"}[weight]
    mistakes = {
        float(other): f"That is the weight of a sample {place}. Sample {m} lies {places[weight]}."
        for other, place in places.items()
        if other != weight
    }
    return Numeric(
        title="Where the pieces meet",
        prompt=rf"For $y_{n}$ the quadratic rule computes $\Delta t \sum b_m f_m$. What is $b_{m}$?",
        answer=lambda: paper.weights(n, "quadratic")[m],
        mistakes=mistakes
        | {float(weight / seam): f"That is $b_{m}$ divided by the 2/3 that $W$ contains. Put it back."},
        hints=(f"{n} steps are covered by {pieces}.", f"Add what each piece gives to sample {m}."),
        solution=f"{n} steps are covered by {pieces}, so sample {m} lies {places[weight]}: "
        f"$b_{m} = {shares} = {tex(float(weight), 3)}$.",
    )


@varied(rate=(2, 1.5, 3), E=(4, 3, 5), places=(5, 4, 6))
def simpson_step(rate: float, E: int, places: int) -> LargestStep:
    system, signal = System([Term(1, 1, 0, E)]), signals.sine(rate, phase=pi / 2)
    question = LargestStep(
        title="The longest step",
        prompt=rf"$x = \cos {rate}t$ drives $w = e^{{-t}}\cos {E}t$ for 4 s. Find the largest $\Delta t$ at "
        f"which the quadratic rule's error stays below $10^{{-{places}}}$ on every sample. Each try tells "
        "you its error.",
        system=system,
        signal=signal,
        duration=4,
        rule="quadratic",
        target=10.0**-places,
        hints=(_SCALE_HINT, "The worst samples are the odd ones, of order 3."),
        solution="",
    )
    excess = question.error(_TRIAL_STEP) / question.target
    shorter = excess ** (1 / 3)
    return replace(
        question,
        solution=f"At {_TRIAL_STEP} s the error is {excess:.0f} times too large. With order 3, divide the "
        f"step by the cube root of that, which gives {tex(_TRIAL_STEP / shorter, 3)}. Scale once more from "
        rf"the error there, and round down: $\Delta t = {tex(rounded_down(question.value))}$.",
    )


@varied(dt=(0.1, 0.2, 0.3, 0.4), d=(4, 3, 5, 6, 7), p=(1, 2))
def pascal_entry(dt: float, d: int, p: int) -> Numeric:
    binomial, power = comb(d, p), dt ** (d - p)
    row = ", ".join(str(comb(d, k)) for k in range(d + 1))
    return Numeric(
        title="One entry of the triangle",
        prompt=rf"With $\Delta t = {dt}$ and the linear rule, what multiplies $P_{{n-1}}^{{({p})}}$ in "
        f"the line for $P_n^{{({d})}}$?",
        answer=lambda: paper.coefficients(Term(power=d), dt).U[d][p],
        mistakes={
            binomial: "That is the binomial coefficient. It comes with a power of $\\Delta t$.",
            binomial * dt**p: "The power of $\\Delta t$ is $d - p$, not $p$.",
            power: "The binomial coefficient is missing.",
            binomial * (2 * dt) ** (d - p): "That is the quadratic rule's coefficient, which steps by "
            "$2\\Delta t$.",
        },
        hints=(rf"Expand $(t + \Delta t)^{d}$.", f"Pick out the term in $t^{p}$."),
        solution=f"Row {d} of the triangle is {row}, and the term in $t^{p}$ has "
        rf"${binomial}\,\Delta t^{d - p} = {tex(binomial * power)}$.",
    )


@varied(duration=(10, 6, 15, 20), places=(3, 4, 5))
def integrator_step(duration: int, places: int) -> LargestStep:
    system, signal = System([Term(power=1)]), signals.sine(1)
    error = largest_error(system, signal, duration, _TRIAL_STEP, "linear")
    excess = error * 10**places
    return LargestStep(
        title="The longest step",
        prompt=rf"$x = \sin t$ drives the double integrator $w = t$ for {duration} s. Find the largest "
        rf"$\Delta t$ at which the linear rule's error stays below $10^{{-{places}}}$.",
        system=system,
        signal=signal,
        duration=duration,
        rule="linear",
        target=10.0**-places,
        hints=(_SCALE_HINT, "The error goes as $\\Delta t^2$."),
        solution=f"At {_TRIAL_STEP} s the error is {tex(error, 3)}. Order 2 asks for a step "
        rf"$\sqrt{{{tex(excess)}}}$ times shorter, rounded down: "
        rf"$\Delta t = {tex(rounded_down(_TRIAL_STEP / sqrt(excess)))}$.",
    )


@varied(D=(2, 3, 4, 5, 6, 7, 8), E=(3, 2, 5))
def state_size(D: int, E: int) -> Numeric:
    return Numeric(
        title="How much memory?",
        prompt=r"How many values $P$ and $\bar{P}$ does the linear rule keep for "
        rf"$w = t^{D} e^{{-t}}\cos {E}t$?",
        answer=lambda: len(System([Term(1, 1, D, E)]).poles),
        tolerance=0,
        mistakes={
            2: f"That serves $D = 0$. Ageing $t^{D}$ needs the lower powers too.",
            D + 1: "That counts the powers. Each also has a twin.",
            2 * D: "The powers run from 0 to $D$, so there are $D + 1$ of them.",
            2 * D + 3: "That includes the stored sample $x_{n-1}$. Count only $P$ and $\\bar{P}$.",
        },
        hints=(
            rf"Which powers appear when you expand $(t + \Delta t)^{D}$?",
            "Compare with the number of poles.",
        ),
        solution=f"The powers 0 to {D} each have a twin. That is one value for each pole of a pair of "
        rf"multiplicity {D + 1}: ${D + 1} \cdot 2 = {2 * D + 2}$.",
    )
