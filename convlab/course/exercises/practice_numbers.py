"""The numeric exercises of lessons 7 to 10, each written for any of its numbers."""

from itertools import count
from math import exp, factorial, log, log10, sqrt

import numpy as np

from convlab import paper, signals
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import number_latex as tex
from convlab.course.exercises.kinds import LargestStep, Numeric, rounded_down
from convlab.course.exercises.variants import varied
from convlab.measured.fitting import fit

_IN_WORDS = "no one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905


def _oscillations(pairs: int) -> System:
    return System(Term(1, 1, 0, frequency) for frequency in range(1, pairs + 1))


@varied(pairs=(5, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12))
def count_pairs(pairs: int) -> Numeric:
    return Numeric(
        title="Count a step",
        prompt="How many multiplications does one step of the quadratic rule take for "
        f"{_IN_WORDS[pairs]} damped oscillations?",
        answer=lambda: paper.step_cost(_oscillations(pairs), "quadratic").multiplications,
        tolerance=0,
        mistakes={
            8 * pairs: f"That is the {_IN_WORDS[pairs]} recursions. The output line multiplies once more.",
            9 * pairs: "All the $Q$ are added up before the loop, so $x_n$ is multiplied only once.",
            6 * pairs + 1: "That is the linear rule. The quadratic rule also has $Y$ and $\\bar{Y}$.",
            4 * pairs + 1: "You have counted (21a). The twin (21b) costs as much again.",
        },
        hints=("Count the products in (21a) and (21b).", "Then look at the output line (22)."),
        solution=rf"Eight for each pair and one for $Q\,x_n$ make ${pairs} \cdot 8 + 1 = {8 * pairs + 1}$.",
    )


@varied(cost=(17, *range(7, 17), *range(18, 50)))
def break_even(cost: int) -> Numeric:
    single_steps = "That compares single steps. The question is about the totals."
    return Numeric(
        title="Break even",
        prompt=f"The recursion takes {cost} multiplications for each sample, and $N$ samples of the naive "
        "sum take $N(N + 1)/2$. What is the smallest $N$ at which the naive total is the larger?",
        answer=lambda: next(n for n in count(1) if paper.naive_cost(n).multiplications > cost * n),
        tolerance=0,
        mistakes={cost: single_steps, cost + 1: single_steps, 2 * cost - 1: "There the totals are equal."},
        hints=(f"Write $N(N + 1)/2 > {cost}N$.", "Divide both sides by $N$."),
        solution=f"$(N + 1)/2 > {cost}$ first holds at $N = {2 * cost}$.",
    )


@varied(shorter=(10, 2, 3, 4, 5, 6, 7, 8, 9), rule=("linear", "quadratic"))
def halve_the_step(shorter: int, rule: str) -> Numeric:
    order, where = {"linear": (2, ""), "quadratic": (4, " on even samples")}[rule]
    gain, samples = shorter**order, 10**6
    return Numeric(
        title="The price of accuracy",
        prompt=f"You need the {rule} rule's error{where} to be {gain} times smaller over the same duration. "
        "By what factor does the work of the naive sum grow?",
        answer=lambda: (
            paper.naive_cost(shorter * samples).multiplications / paper.naive_cost(samples).multiplications
        ),
        mistakes={
            shorter: "That is the number of samples, and the recursion's work. The naive sum grows faster.",
            gain**2: f"The rule has order {order}, so the step need only be {shorter} times shorter.",
        },
        hints=(f"How much shorter must the step be, at order {order}?", "The naive work goes as $N^2$."),
        solution=f"The step is {shorter} times shorter. The recursion works {shorter} times harder, and "
        f"the sum by ${shorter}^2 = {shorter**2}$.",
    )


@varied(error=(0.013, 0.024, 0.072), dt=(0.02, 0.04, 0.1), ratio=(4, 5, 8, 10), order=(1, 2))
def read_the_order(error: float, dt: float, ratio: int, order: float) -> Numeric:
    gain = ratio**order
    smaller = float(f"{error / gain:.3g}")
    meaning = "is as it should be" if order == 2 else "has a fault, most likely in an end weight"
    return Numeric(
        title="Read the order",
        prompt=rf"A program for the linear rule has an error of {error:.4f} at $\Delta t = {dt}$ and of "
        rf"{tex(smaller)} at $\Delta t = {tex(dt / ratio)}$. What order does it show?",
        answer=lambda: float(np.polyfit(np.log([dt, dt / ratio]), np.log([error, smaller]), 1)[0]),
        tolerance=0.05,
        mistakes={
            log(gain, 2): f"That would hold had the step been halved. It was divided by {_IN_WORDS[ratio]}.",
            gain: "That is the ratio of the errors. The order is the exponent that links it "
            "to the ratio of the steps.",
        },
        hints=(
            "Suppose the error is $K\\,\\Delta t^p$.",
            "Divide one error by the other, and take logarithms.",
        ),
        solution=rf"This program {meaning}, since $p = \ln {tex(gain, 3)}/\ln {ratio} = {order}$.",
    )


@varied(C=(100, 80, 120, 150, 200, 300, 500), dt=(0.1, 0.15, 0.2, 0.25, 0.4))
def stiff_gain(C: int, dt: float) -> Numeric:
    Q = dt * C / 2
    return Numeric(
        title="A stiff pole's gain",
        prompt=rf"$w = {C}\,e^{{-{C}t}}$ has area 1, so a unit step should settle at 1. "
        rf"Where does the linear rule settle with $\Delta t = {dt}$?",
        answer=lambda: paper.convolve(System([Term(C, C)]), [1.0] * 5, dt).y[-1],
        unit="V",
        mistakes={
            1: "That is the true value. The rule sees only the samples of $w$.",
            2 * Q: "The newest sample $x_n$ has full weight, but it is at an end of the interval.",
            Q / dt: "The factor $\\Delta t$ is missing: you have a sum, not yet an integral.",
            0: "The past does vanish, but $Q\\,x_n$ remains.",
        },
        hints=("How large is $w_1$?", "Only the newest sample counts."),
        solution=f"$w_1 = {tex(C * exp(-C * dt), 2)}$, so $P$ is negligible, and what remains is "
        rf"$Q = {dt} \cdot {C}/2 = {tex(Q)}$.",
    )


@varied(C=(100, 20, 40, 50, 80, 200), target=(0.01, 0.001, 0.002, 0.005, 0.02))
def stiff_step(C: int, target: float) -> LargestStep:
    reach = sqrt(12 * target)
    return LargestStep(
        title="The longest step",
        prompt=rf"A unit step drives $w = {C}\,e^{{-{C}t}}$ for 1 s. Find the largest $\Delta t$ at which "
        f"the linear rule's error stays below {target}.",
        system=System([Term(C, C)]),
        signal=signals.step(),
        duration=1,
        rule="linear",
        target=target,
        hints=(
            "The step must be well below the time constant.",
            "The error is close to $(C\\Delta t)^2/12$.",
        ),
        solution=rf"$(C\Delta t)^2/12 = {target}$ gives $C\Delta t = {tex(reach, 3)}$, so "
        rf"$\Delta t = {tex(rounded_down(reach / C))}$.",
    )


@varied(gain=(6, 12, 18, 30), C=(1, 2), other=(3, 4, 5, 7), D=(2, 3))
def cover_up(gain: int, C: int, other: int, D: int) -> Numeric:
    covered, repeated = gain / (other - C), f"(s + {C})^{D + 1}"
    B = covered / factorial(D)
    poles = [-C] * (D + 1) + [-other]
    return Numeric(
        title="From a fraction to a term",
        prompt=rf"$H(s) = {gain}/({repeated} (s + {other}))$ has a term "
        rf"$B\,t^{D} e^{{-{C if C > 1 else ''}t}}$ in its impulse response. What is $B$?",
        answer=lambda: max(System.from_zpk([], poles, gain).terms, key=lambda term: term.power).amplitude,
        mistakes={
            covered: f"That is the numerator over ${repeated}$. Its inverse transform divides by ${D}!$.",
            B / (D + 1): f"The inverse transform of $1/{repeated}$ divides by ${D}!$, not by ${D + 1}!$.",
            gain / (other + C) / factorial(D): f"The pole is at $s = -{C}$, not at $s = {C}$.",
        },
        hints=(
            f"Cover up ${repeated}$ and put in $s = -{C}$.",
            "$1/(s + C)^{D+1}$ is the transform of $t^D e^{-Ct}/D!$.",
        ),
        solution=f"Covering up gives ${gain}/{other - C} = {tex(covered)}$ over ${repeated}$, and "
        f"${tex(covered)}/{D}! = {tex(B)}$.",
    )


@varied(fold=(4, 3, 5, 6), places=(12, 8, 9, 10, 11))
def root_spread(fold: int, places: int) -> Numeric:
    error, off = 10.0**-places, f"10^{{-{places}}}"
    spoiled = np.polyadd(np.poly([-1] * fold), [error])
    return Numeric(
        title="How far do the roots move?",
        prompt=f"The last coefficient of $(s + 1)^{fold}$ is off by ${off}$. "
        "How far are the roots from $-1$?",
        answer=lambda: float(np.abs(np.roots(spoiled) + 1).mean()),
        unit="1/s",
        tolerance=0.05,
        mistakes={
            error: "A simple root would move about that far. A repeated root moves much further.",
            error / fold: "The multiplicity takes a root of the error; it does not divide it.",
            sqrt(error): f"That is for a double root. This one is {_IN_WORDS[fold]}fold.",
        },
        hints=(
            rf"The roots now solve $(s + 1)^{fold} = \pm {off}$.",
            f"Raise both sides to the power 1/{fold}.",
        ),
        solution=f"The {_IN_WORDS[fold]} roots lie on a circle of radius "
        f"$({off})^{{1/{fold}}} = {tex(error ** (1 / fold), 3)}$.",
    )


@varied(first=(5.0, 4.0, 8.0), dt=(0.2, 0.05, 0.1, 0.25, 0.4, 0.5), z=(0.6, 0.25, 0.3, 0.4, 0.5))
def two_samples(first: float, dt: float, z: float) -> Numeric:
    return Numeric(
        title="A pole from two samples",
        prompt=f"A single exponential is measured as {first} and, {dt} s later, as {first * z:.1f}. "
        "What is its decay rate $C$?",
        answer=lambda: fit(dt * np.arange(3), first * z ** np.arange(3), order=1).system.terms[0].decay,
        unit="1/s",
        mistakes={
            z: "That is the ratio $z$ for one step. Turn it into a rate with $z = e^{-C\\Delta t}$.",
            -log(z): "That is $C\\Delta t$. Divide by the step.",
            (1 - z) / dt: "That treats the fall as a straight line. It is exponential, so take a logarithm.",
            -log10(z) / dt: "Use the natural logarithm.",
        },
        hints=("The ratio of the samples is $e^{-C\\Delta t}$.", "Take its natural logarithm."),
        solution=rf"$z = {z}$, so $C = -\ln({z})/{dt} = {tex(-log(z) / dt, 3)}$.",
    )


@varied(rest=(20, 18, 25), rise=(24, 16, 30), delay=(12, 8, 20, 30), tau=(80, 45, 60, 110))
def step_by_hand(rest: int, rise: int, delay: int, tau: int) -> Numeric:
    passed, then = round(rest + rise * (1 - exp(-1)), 1), delay + tau
    return Numeric(
        title="A step test by hand",
        prompt=f"A heater is switched on at $t = 0$. The temperature stays at {rest} °C until "
        f"$t = {delay}$ s, passes {passed} °C at $t = {then}$ s, and settles at {rest + rise} °C. For "
        r"$H(s) = K e^{-Ls}/(\tau s + 1)$, what is the time constant $\tau$, in seconds?",
        answer=lambda: -(then - delay) / log(1 - (passed - rest) / rise),
        unit="s",
        tolerance=0.02,
        mistakes={
            then: "That includes the dead time $L$. The lag starts only when the temperature begins to move.",
            delay: "That is the dead time $L$, during which nothing moves.",
            -tau / log(1 - passed / (rest + rise)): f"Measure the rise from the baseline of {rest} °C, not "
            "from zero.",
        },
        hints=(
            "What fraction of the whole rise has been made by then?",
            "A first-order lag makes $1 - 1/e = 0.63$ of its rise in one time constant.",
        ),
        solution=f"The temperature has made ${tex(passed - rest)}/{rise} = 0.63$ of its rise, which takes "
        rf"one time constant after the dead time: $\tau = {then} - {delay} = {tau}$.",
    )


@varied(pairs=(2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12))
def count_parameters(pairs: int) -> Numeric:
    return Numeric(
        title="What the fit must find",
        prompt=f"A struck beam rings at {_IN_WORDS[pairs]} frequencies, and the sensor adds a constant "
        "offset. How many numbers does the fit adjust?",
        answer=lambda: 2 * len(_oscillations(pairs).poles) + 1,
        tolerance=0,
        mistakes={
            2 * pairs: "That is the order, the number of poles. Each pole also brings an amplitude or "
            "a phase.",
            2 * pairs + 1: "You have the poles and the offset. Each oscillation also has an amplitude and "
            "a phase.",
            4 * pairs: f"That is the {_IN_WORDS[pairs]} oscillations. The offset is one more.",
            5 * pairs + 1: "$D$ is a whole number that is chosen, not adjusted.",
        },
        hints=("Which letters describe one damped oscillation?", "$B$, $C$, $E$ and $F$."),
        solution=rf"Four for each oscillation and one for the offset make ${pairs} \cdot 4 + 1 = "
        f"{4 * pairs + 1}$.",
    )
