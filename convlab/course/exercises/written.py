"""One question for each lesson that asks for a sketch, a step of a derivation or a reason."""

import numpy as np

from convlab.course.exercises.kinds import Exercise, Sketch, Written

_STEP_POWERS = np.linspace(-7, -1, 61)
_PERIOD_POWERS = np.linspace(-2, 1, 61)


def _typical_spectrum() -> Sketch:
    """A smooth curve of the right shape. No record has exactly this one."""
    ratio = 10**_PERIOD_POWERS / 0.5
    force = 0.4 / np.hypot(1 - ratio**2, 0.4 * ratio)
    return Sketch(xlabel="log₁₀ of the period in s", ylabel="A (g)", curves={"": (_PERIOD_POWERS, force)})


EXERCISES: dict[str, Exercise] = {
    "sketch-boxes": Written(
        title="Sketch a convolution",
        prompt="The input $x$ is 2 from $t = 0$ to 1 s, and the impulse response $w$ is 1 from $t = 0$ to "
        "3 s. Both are zero elsewhere. Sketch the output, and mark the time and the height of each corner. "
        "Say why its top is flat.",
        hints=(
            "Flip $w$, and slide it across $x$. The output is 2 times the length of the overlap.",
            "A corner comes whenever an edge of one box passes an edge of the other.",
        ),
        solution="The output rises in a straight line from 0 to 2 at $t = 1$, stays at 2 until $t = 3$, and "
        "falls to 0 at $t = 4$. The top is flat because from 1 to 3 s the whole input lies inside the "
        "flipped $w$, so sliding further does not change the area.",
        lines=3,
        sketch=Sketch(xlabel="t (s)", ylabel="y", curves={"": ([0, 1, 3, 4, 5], [0, 2, 2, 0, 0])}),
    ),
    "why-exponential": Written(
        title="Why an exponential?",
        prompt="For $w = e^{-t}$, one multiplication turns the old sum $P_{n-1}$ into its share of $P_n$. "
        "Show why that works. Then explain why no such factor exists for $w = 1/(1 + t)$, using its values "
        "at $t = 0$, 1 and 2.",
        hints=(
            "Compare each sample of $w$ with the one before it.",
            "A factor can come outside a sum only if it is the same in every summand.",
        ),
        solution="For the exponential, $w_{k+1}/w_k = e^{-\\Delta t}$ at every age $k$. Each summand of "
        "$P_{n-1}$ shrinks by that same factor, so it comes outside the sum. The other response has the "
        "values 1, 1/2 and 1/3, so with $\\Delta t = 1$ one summand must be multiplied by 1/2 and the next "
        "by 2/3. The total alone does not say how much of it needs which factor.",
    ),
    "derive-the-twin": Written(
        title="Derive the twin's line",
        prompt="Let $w(t) = e^{-Ct}\\cos(Et)$ and $\\bar{w}(t) = e^{-Ct}\\sin(Et)$. Express "
        "$\\bar{w}(t + \\Delta t)$ in terms of $w(t)$ and $\\bar{w}(t)$. What does your result mean for a "
        "program that stores the new $P$ before it works out the new $\\bar{P}$?",
        hints=(
            "Use $\\sin(\\alpha + \\beta) = \\sin\\alpha\\cos\\beta + \\cos\\alpha\\sin\\beta$.",
            "At which time are the two values on the right-hand side taken?",
        ),
        solution="The exponential gives a factor $R = e^{-C\\Delta t}$, and the addition theorem splits the "
        "sine. So $\\bar{w}(t + \\Delta t) = U\\,\\bar{w}(t) + V\\,w(t)$, with $U = R\\cos(E\\Delta t)$ and "
        "$V = R\\sin(E\\Delta t)$. Both values on the right belong to the old time, so the new $\\bar{P}$ "
        "needs the old $P$. A program that has already overwritten $P$ no longer turns and shrinks the state "
        "correctly.",
    ),
    "why-two-chains": Written(
        title="Why two chains?",
        prompt="Write down the quadratic rule's weights $b_0, b_1, \\ldots$ for $y_4$, for $y_5$ and for "
        "$y_6$. Use them to explain why $P_6$ is built from $P_4$, and not from $P_5$.",
        hints=(
            "A parabola has the weights 1/3, 4/3, 1/3. An odd number of steps starts with a trapezoid.",
            "Follow the weight of one old sample, say $x_2$, through the three lists.",
        ),
        solution="For $y_4$ they are 1/3, 4/3, 2/3, 4/3, 1/3. For $y_5$ they are 1/2, 5/6, 4/3, 2/3, 4/3, "
        "1/3. For $y_6$ they are 1/3, 4/3, 2/3, 4/3, 2/3, 4/3, 1/3. The samples $x_0$ to $x_3$ have the same "
        "weights in $P_6$ as in $P_4$, so one factor ages them all. From $P_5$, the weight of $x_2$ would "
        "have to be halved and that of $x_3$ doubled, which no common factor can do.",
    ),
    "why-highest-first": Written(
        title="Which row first?",
        prompt="With no input, the state for $w = t$ moves by $P_n^{(0)} = P_{n-1}^{(0)}$ and $P_n^{(1)} = "
        "P_{n-1}^{(1)} + \\Delta t\\,P_{n-1}^{(0)}$. Derive the line for $P_n^{(2)}$. In which order must a "
        "program overwrite the three values, and why?",
        hints=("Expand $(t + \\Delta t)^2$.", "See which old values each line reads."),
        solution="Since $(t + \\Delta t)^2 = t^2 + 2\\Delta t\\,t + \\Delta t^2$, the line is $P_n^{(2)} = "
        "P_{n-1}^{(2)} + 2\\Delta t\\,P_{n-1}^{(1)} + \\Delta t^2 P_{n-1}^{(0)}$. Each line reads the old "
        "values of its own power and the lower ones. So the highest power goes first, while the lower ones "
        "are still old.",
    ),
    "derive-double-pole": Written(
        title="Age a double pole",
        prompt="Let $w^{(1)}(t) = t\\,e^{-Ct}$ and $w^{(0)}(t) = e^{-Ct}$. Express $w^{(1)}(t + \\Delta t)$ "
        "in terms of both at the time $t$. Which part of your result comes from Pascal's triangle, and which "
        "from the pole?",
        hints=("Age the two factors separately.", "Write $R$ for $e^{-C\\Delta t}$."),
        solution="$w^{(1)}(t + \\Delta t) = (t + \\Delta t)\\,R\\,e^{-Ct} = R\\,[w^{(1)}(t) + \\Delta "
        "t\\,w^{(0)}(t)]$. The bracket is the row $d = 1$ of the triangle, and the factor $R = e^{-C\\Delta "
        "t}$ comes from the pole. A real pole does not turn, so no twin is needed.",
    ),
    "choose-a-method": Written(
        title="Choose a method",
        prompt="Choose between the direct sum, the FFT and the recursion for each job, and give a reason. "
        "(a) Add a concert hall's measured echo, 3 s long, to a finished recording. (b) Simulate a motor "
        "with four poles inside a control loop. (c) Smooth a recording with five fixed weights.",
        hints=("Ask how many poles $w$ has, and how long it is.", "Ask whether the input is known ahead."),
        solution="(a) The FFT, because the response is long and would need thousands of poles, and the whole "
        "input is at hand. (b) The recursion, because each input depends on the last output, and four poles "
        "cost only a few products a step. (c) The direct sum, because it takes just five products a sample.",
    ),
    "sketch-convergence": Written(
        title="Sketch the error",
        prompt="The linear rule runs in single precision on a smooth input. Sketch its error against "
        "$\\Delta t$, both on logarithmic scales, from very short steps to moderate ones. Give the slope and "
        "the cause of each part.",
        hints=("There are two sources of error.", "Rounding errors pile up with the number of steps."),
        solution="The curve is a V. On the right the slope is 2, from drawing straight lines between "
        "samples. On the left it is about $-1$, because the rounding error grows with the number of steps, "
        "$t/\\Delta t$. The best step is where the two are about equal.",
        lines=3,
        sketch=Sketch(
            xlabel="log₁₀ of Δt",
            ylabel="log₁₀ of the error",
            curves={"": (_STEP_POWERS, np.log10(0.1 * 100**_STEP_POWERS + 1e-8 / 10**_STEP_POWERS))},
        ),
    ),
    "why-holds": Written(
        title="Why a hold copes",
        prompt="A unit step drives $w = 1000\\,e^{-1000t}$, with $\\Delta t = 0.1$ s. The true output "
        "settles at 1. Explain why the linear rule settles near 50, and why the zero-order hold is right.",
        hints=("Which samples of $w$ are not practically zero?", "What does each rule interpolate?"),
        solution="The response is over long before its second sample. The linear rule sees only $w(0) = "
        "1000$, and draws a straight line from there to zero, a triangle of area $1000 \\cdot 0.1/2 = 50$. "
        "The hold interpolates only the input, which really is constant, and integrates $w$ exactly.",
    ),
    "why-new-data": Written(
        title="A better fit?",
        prompt="A record has noise of size 0.10. A fit with 4 poles leaves a misfit of 0.10, and one with 14 "
        "poles leaves 0.07. Which would you use, and why? Describe a measurement that would settle it.",
        hints=("What misfit would the true system leave?", "Noise is different every time."),
        solution="Use 4 poles. Even the true system would leave the noise, 0.10, so a fit that leaves much "
        "less has followed the noise. Record a second response, and compare both fits with it, without "
        "fitting again. The fit with 14 poles should then have the larger misfit.",
    ),
    "derive-zoh-filter": Written(
        title="The hold as a filter",
        prompt="The zero-order hold runs one pole as $y_n = R\\,y_{n-1} + G\\,x_{n-1}$. Derive its transfer "
        "function $H_\\mathrm{d}(z)$. A colleague types it in as $G/(1 - R\\,z^{-1})$. Which recursion does "
        "she get, and how does its output differ?",
        hints=("Each delay becomes a factor $z^{-1}$.", "Divide her transfer function by yours."),
        solution="Transforming gives $Y = R\\,z^{-1}Y + G\\,z^{-1}X$, so $H_\\mathrm{d}(z) = G\\,z^{-1}/(1 - "
        "R\\,z^{-1})$. Hers lacks the factor $z^{-1}$, and runs $y_n = R\\,y_{n-1} + G\\,x_n$. Its output "
        "has the right shape, but comes one sample early.",
    ),
    "why-derivative-fails": Written(
        title="A derivative of nothing",
        prompt="Split the filtered derivative $s/(0.01s + 1)$ into a feedthrough and one term. A rule "
        "overstates that term's area by 2%. What does it settle at under a constant input of 1, and what "
        "should it? Why is foh free of this error?",
        hints=(
            "The feedthrough is the value for very large $s$.",
            "Under a constant input, a term settles at its area.",
        ),
        solution="It is $100 - 10000/(s + 100)$, and the term's area is $-100$. A constant should give "
        "$100 - 100 = 0$, but the rule gives $100 - 102 = -2$, as if the input were falling by 2 every "
        "second. The first-order hold integrates the term exactly, so the two parts cancel at any step.",
    ),
    "sketch-spectrum": Written(
        title="Sketch a spectrum",
        prompt="An earthquake's acceleration peaks at 0.4 g, and the ground shakes mostly with a period near "
        "0.5 s. Sketch the pseudo-acceleration $A$ of lightly damped buildings against their period, from "
        "0.01 s to 10 s. Give a reason for each end of your curve.",
        hints=("How does a rigid building move?", "How does the roof of a very soft one move?"),
        solution="The curve starts level at 0.4 g, because a rigid building moves with the ground. It rises "
        "to a peak of a few times that near 0.5 s, by resonance. It then falls towards zero, because the "
        "roof of a soft building stays still, and its weak columns pass on little force.",
        lines=3,
        sketch=_typical_spectrum(),
    ),
    "sketch-triangle": Written(
        title="Two averages in a row",
        prompt="A signal passes through two moving averages in a row, each over 1 s. Sketch the impulse "
        "response of the pair. Then write it as a sum of delayed ramps, where the ramp $r(t)$ is $t$ for "
        "$t > 0$ and zero before.",
        hints=("Convolve a box with a box.", "A new ramp must start wherever the slope changes."),
        solution="It is a triangle that rises to 1 at $t = 1$ and ends at $t = 2$. Its slope changes by "
        "$+1$, $-2$ and $+1$, so $w(t) = r(t) - 2\\,r(t - 1) + r(t - 2)$. A ramp is the response of a "
        "double integrator, so this too has a recursion.",
        lines=3,
        sketch=Sketch(xlabel="t (s)", ylabel="w", curves={"": ([0, 1, 2, 3], [0, 1, 0, 0])}),
    ),
}
