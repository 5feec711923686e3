"""Section 2.1: a single pole."""

from convlab.course.derivations.steps import Line, Script

_PAST = "P(n) == dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 1)"
_PAST_SPLIT = "P(n) == dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 2) + dt*w(1)*x(n - 1)"
_OUTPUT = "y(n) == P(n) + Q*x(n)"

REAL_POLE = Script(
    "One real pole: the whole past in one number",
    (
        Line(
            "w(n) == B*exp(-C*n*dt)",
            "A real pole at $s = -C$ answers an impulse with an exponential. These are its samples.",
            "(5a)",
        ),
        Line(
            "w(n) == exp(-C*dt)*B*exp(-C*(n - 1)*dt)",
            "Split one step off the exponent. What remains is the sample before.",
        ),
        Line(
            "w(n) == R*w(n - 1)",
            r"Growing one step older always means the same factor $R = e^{-C\Delta t}$, whatever the age. "
            "Everything else follows from this.",
            "(8a)",
        ),
        Line(
            _PAST,
            r"This is the past's share of the output, with trapezoid weights: $b_0 = \tfrac{1}{2}$ and the "
            "rest 1. We want to find last step's sum, $P_{n-1}$, hidden inside it.",
            "(9a)",
        ),
        Line(
            _PAST_SPLIT,
            "$P_{n-1}$ does not contain $x_{n-1}$, so take that term out. Its weight is 1, provided it is "
            "not the very first sample.",
            first_n=2,
        ),
        Line(
            "P(n) == dt*Sum(b(m)*x(m)*R*w(n - 1 - m), m, 0, n - 2) + dt*w(1)*x(n - 1)",
            "Every sample left in the sum was there last time too, one step younger. Use $w_k = R\\,w_{k-1}$ "
            "on each.",
        ),
        Line(
            "P(n) == R*(dt*Sum(b(m)*x(m)*w(n - 1 - m), m, 0, n - 2)) + dt*w(1)*x(n - 1)",
            "$R$ does not depend on $m$, so it comes outside: one multiplication ages the whole past.",
        ),
        Line(
            "P(n) == R*P(n - 1) + dt*w(1)*x(n - 1)",
            "The bracket is (9a) with $n - 1$ in place of $n$, a number we already have. Nothing was "
            "approximated on the way.",
            "(11a)",
        ),
        Line(
            "P(n) == U*P(n - 1) + W*x(n - 1)",
            r"Work out $U = R$ and $W = \Delta t\,w_1$ once, before the loop. A step then costs the same at "
            "the millionth sample as at the second.",
            "(13a)",
            first_n=2,
        ),
        Line(
            "P(1) == 1/2*W*x(0)",
            "The start is (9a) with its single term, and $x_0$ has half weight. Forget the half and the "
            "method drops from order 2 to order 1.",
        ),
        Line(
            _OUTPUT,
            r"Add the present to the past, with $Q = \tfrac{1}{2}\Delta t\,B$. At $n = 0$ the integral has "
            "no width, so $y_0 = 0$.",
            "(14)",
            first_n=1,
        ),
    ),
)

LINEAR = Script(
    "Case 1, linear rule: a pair of complex poles",
    (
        Line(
            "w(n) == B*exp(-C*n*dt)*cos(E*n*dt + F)",
            "A damped cosine is no fixed multiple of its last sample: one value does not tell whether it is "
            r"rising or falling. So we also keep its twin $\bar{w}_n$, with a sine in place of the cosine.",
            "(5a)",
        ),
        Line(
            "w(n) == R*B*exp(-C*(n - 1)*dt)*cos(E*dt + (E*(n - 1)*dt + F))",
            r"Split one step off both the exponent and the angle. In a step the envelope is multiplied by "
            r"$R = e^{-C\Delta t}$ and the angle grows by $E\Delta t$.",
        ),
        Line(
            "w(n) == R*S*B*exp(-C*(n - 1)*dt)*cos(E*(n - 1)*dt + F)"
            " - R*T*B*exp(-C*(n - 1)*dt)*sin(E*(n - 1)*dt + F)",
            r"Use $\cos(\alpha + \beta) = \cos\,\alpha\,\cos\,\beta - \sin\,\alpha\,\sin\,\beta$, with "
            r"$S = \cos(E\Delta t)$ and $T = \sin(E\Delta t)$. This is where the sine comes in.",
            "(7)",
        ),
        Line(
            "w(n) == R*(S*w(n - 1) - T*w_bar(n - 1))",
            "The two long products are the previous samples of $w$ and of its twin.",
            "(8a)",
        ),
        Line(
            "w_bar(n) == R*(S*w_bar(n - 1) + T*w(n - 1))",
            r"The addition theorem for the sine has a plus, and needs no third function. Together the two "
            r"lines turn the point $(w, \bar{w})$ by $E\Delta t$ and scale it by $R$.",
            "(8b)",
            parallel=True,
        ),
        Line(
            _PAST,
            r"Now take the past's share of the output, with $b_0 = \tfrac{1}{2}$ and the other weights 1. "
            r"The same sum over $\bar{w}$ defines $\bar{P}_n$.",
            "(9a)",
        ),
        Line(
            _PAST_SPLIT,
            "Take out $x_{n-1}$, the one sample that last step's sums do not contain. Its weight is 1.",
            first_n=2,
        ),
        Line(
            "P(n) == dt*Sum(b(m)*x(m)*R*(S*w(n - 1 - m) - T*w_bar(n - 1 - m)), m, 0, n - 2)"
            " + dt*w(1)*x(n - 1)",
            "Apply (8a) to every $w$ in the sum, to express it by the values of one step earlier.",
        ),
        Line(
            "P(n) == R*S*(dt*Sum(b(m)*x(m)*w(n - 1 - m), m, 0, n - 2))"
            " - R*T*(dt*Sum(b(m)*x(m)*w_bar(n - 1 - m), m, 0, n - 2)) + dt*w(1)*x(n - 1)",
            "$R$, $S$ and $T$ do not depend on $m$, so they come outside and the sum falls into two.",
        ),
        Line(
            "P(n) == R*(S*P(n - 1) - T*P_bar(n - 1)) + dt*w(1)*x(n - 1)",
            r"By (10), the brackets are $P_{n-1}$ and $\bar{P}_{n-1}$. The whole past turns and shrinks "
            "just as a single sample of $w$ does.",
            "(11a)",
        ),
        Line(
            "P(n) == U*P(n - 1) - V*P_bar(n - 1) + W*x(n - 1)",
            r"Multiply the constants together before the loop: $U = RS$, $V = RT$ and $W = \Delta t\,w_1$.",
            "(13a)",
            first_n=2,
        ),
        Line(
            "P_bar(n) == U*P_bar(n - 1) + V*P(n - 1) + W_bar*x(n - 1)",
            r"The same steps with (8b) give the twin, with $\bar{W} = \Delta t\,\bar{w}_1$. It needs the "
            "old $P$, so a program must not overwrite $P$ first.",
            "(13b)",
            first_n=2,
            parallel=True,
        ),
        Line(
            "P(1) == 1/2*W*x(0)",
            r"The first sample has half weight, which the recursion does not know. Start from this and from "
            r"$\bar{P}_1 = \tfrac{1}{2}\bar{W}x_0$.",
        ),
        Line(
            _OUTPUT,
            r"Add the present, with $Q = \tfrac{1}{2}\Delta t\,B\,\cos\,F$. $\bar{P}$ never reaches the "
            "output directly: it is kept only so that $P$ can turn.",
            "(14)",
            first_n=1,
        ),
    ),
)

_NEW_PANEL = "2/3*dt*(w(2)*x(n - 2) + 2*w(1)*x(n - 1))"

QUADRATIC = Script(
    "Case 1, quadratic rule: two steps at once",
    (
        Line(
            "w(n) == R*(S*w(n - 1) - T*w_bar(n - 1))",
            r"We know how the pair $(w, \bar{w})$ turns and shrinks in one step. But a parabola spans two.",
            "(8a)",
        ),
        Line(
            "w(n) == R2*(S2*w(n - 2) - T2*w_bar(n - 2))",
            r"Two steps shrink twice and turn twice as far: $R_2 = e^{-2C\Delta t}$, "
            r"$S_2 = \cos(2E\Delta t)$ and $T_2 = \sin(2E\Delta t)$.",
            "(17a)",
        ),
        Line(
            "P(n) == 2/3*dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 1)",
            r"With $\tfrac{2}{3}$ taken out, Simpson's weights run $2, 1, 2, 1, \ldots$ backwards from "
            "$m = n - 1$. A sample's weight flips at every step, so $P_{n-1}$ is no help, but $P_{n-2}$ has "
            "the same weights as $P_n$.",
            "(15a)",
            first_n=1,
        ),
        Line(
            f"P(n) == 2/3*dt*Sum(b(m)*x(m)*w(n - m), m, 0, n - 3) + {_NEW_PANEL}",
            "Take out the two samples that $P_{n-2}$ does not contain. Their weights are 1 and 2 once we are "
            "clear of the special $b_0$ and $b_1$.",
            first_n=4,
        ),
        Line(
            "P(n) == 2/3*dt*Sum(b(m)*x(m)*R2*(S2*w(n - 2 - m) - T2*w_bar(n - 2 - m)), m, 0, n - 3)"
            f" + {_NEW_PANEL}",
            "Apply (17a) to every $w$ in the sum, to express it by the values of two steps earlier.",
        ),
        Line(
            f"P(n) == R2*(S2*P(n - 2) - T2*P_bar(n - 2)) + {_NEW_PANEL}",
            r"The constants come outside, and by (16) the sums left behind are $P_{n-2}$ and "
            r"$\bar{P}_{n-2}$. Even and odd samples form two chains that never exchange their states.",
            "(19a)",
        ),
        Line(
            "P(n) == U*P(n - 2) - V*P_bar(n - 2) + W*x(n - 2) + Y*x(n - 1)",
            r"Collect the constants: $U = R_2 S_2$, $V = R_2 T_2$, $W = \tfrac{2}{3}\Delta t\,w_2$ and "
            r"$Y = \tfrac{4}{3}\Delta t\,w_1$. In the text we worked from, (20e) lacks the factor 2 that "
            "makes this $Y$.",
            "(21a)",
            first_n=4,
        ),
        Line(
            "P_bar(n) == U*P_bar(n - 2) + V*P(n - 2) + W_bar*x(n - 2) + Y_bar*x(n - 1)",
            r"The twin follows from (17b) in the same way, with $\bar{w}$ in place of $w$ in $\bar{W}$ and "
            r"$\bar{Y}$.",
            "(21b)",
            first_n=4,
            parallel=True,
        ),
        Line(
            "P(1) == 1/2*dt*w(1)*x(0)",
            "Each chain needs a start, here and likewise for the twin. Two samples fix no parabola, so the "
            "odd chain opens with a trapezoid.",
        ),
        Line(
            "P(2) == 1/2*W*x(0) + Y*x(1)",
            "The even chain opens with the first parabola. No other parabola shares $x_0$, so it gets half "
            "the usual $W$.",
        ),
        Line(
            "P(3) == U*P(1) - V*P_bar(1) + 5/4*W*x(1) + Y*x(2)",
            r"$x_1$ joins the trapezoid to a parabola and collects $\tfrac{1}{2} + \tfrac{1}{3}$. That is "
            r"$\tfrac{5}{4}$ of the usual $\tfrac{2}{3}$.",
        ),
        Line(
            _OUTPUT,
            r"For odd and even $n$ alike the newest sample ends a parabola, so "
            r"$Q = \tfrac{1}{3}\Delta t\,w_0$. Only $y_1$ ends a trapezoid and takes $\tfrac{1}{2}$ instead.",
            "(22)",
            first_n=2,
        ),
    ),
)
