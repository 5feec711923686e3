"""Section 2.2: repeated integration."""

from convlab.course.derivations.steps import Line, Script

_PASCAL = "binomial(D, p)*dt**(D - p)"

LINEAR = Script(
    "Case 2, linear rule: repeated integration",
    (
        Line(
            "w(n, D) == B*(n*dt)**D",
            "A chain of $D + 1$ integrators has an impulse response $B\\,t^D$. The label $(D)$ records the "
            "power; it is not a derivative.",
            "(23)",
        ),
        Line(
            "w(n, D) == B*(dt + (n - 1)*dt)**D",
            "As before, write the age as one step plus the age at the last sample.",
        ),
        Line(
            f"w(n, D) == B*Sum({_PASCAL}*((n - 1)*dt)**p, p, 0, D)",
            "A power of a sum does not split into two factors as an exponential does. The binomial theorem "
            "splits it into $D + 1$ products instead.",
            "(25)",
        ),
        Line(
            f"w(n, D) == Sum({_PASCAL}*w(n - 1, p), p, 0, D)",
            "Each product holds the previous sample of a response with power $p$. So to age $t^D$ we must "
            "carry all the lower powers along, but nothing more.",
            "(27)",
        ),
        Line(
            "P(n, D) == dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 1)",
            "Every power gets its own sum over the past, all with the same trapezoid weights.",
            "(28a)",
        ),
        Line(
            "P(n, D) == dt*w(1, D)*x(n - 1) + dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 2)",
            "Take out $x_{n-1}$, which last step's sums do not contain. Its weight is 1.",
            "(28b)",
            first_n=2,
        ),
        Line(
            "P(n, D) == dt*w(1, D)*x(n - 1)"
            f" + dt*Sum(b(m)*x(m)*Sum({_PASCAL}*w(n - 1 - m, p), p, 0, D), m, 0, n - 2)",
            "Apply (27) to every $w$ in the sum. It looks worse, but each $w$ is now one step younger.",
            "(28c)",
        ),
        Line(
            "P(n, D) == dt*w(1, D)*x(n - 1)"
            f" + Sum({_PASCAL}*(dt*Sum(b(m)*x(m)*w(n - 1 - m, p), m, 0, n - 2)), p, 0, D)",
            "Finite sums can be taken in either order. Put the long one, over the past, on the inside.",
            "(29)",
        ),
        Line(
            f"P(n, D) == B*dt**(D + 1)*x(n - 1) + Sum({_PASCAL}*P(n - 1, p), p, 0, D)",
            r"The bracket is last step's sum for power $p$, and $w_1^{(D)} = B\,\Delta t^D$. The same line "
            "serves each lower power, so $D + 1$ numbers hold the whole past.",
            "(30)",
            first_n=2,
        ),
        Line(
            "P(n, 2) == B*dt**3*x(n - 1) + dt**2*P(n - 1, 0) + 2*dt*P(n - 1, 1) + P(n - 1, 2)",
            "For $D = 2$ the row 1, 2, 1 of Pascal's triangle appears. Only old values stand on the right, "
            "so a program that updates in place must do the highest power first.",
            first_n=2,
        ),
        Line(
            "P(1, D) == 1/2*B*dt**(D + 1)*x(0)",
            "Every power starts with half the weight on $x_0$. An integrator never forgets, so a wrong start "
            "would never die away.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            r"Only the highest power reaches the output. For $D \ge 1$ the response starts at zero, so "
            "$Q = 0$ and the newest sample has no effect yet.",
            "(31)",
            first_n=1,
        ),
    ),
)

_PASCAL_2 = "binomial(D, p)*(2*dt)**(D - p)"
_NEW_PANEL = "2/3*dt*(w(2, D)*x(n - 2) + 2*w(1, D)*x(n - 1))"

QUADRATIC = Script(
    "Case 2, quadratic rule: repeated integration, two steps at once",
    (
        Line(
            "w(n, D) == B*(2*dt + (n - 2)*dt)**D",
            "Simpson's weights repeat every two samples, so write the age as two steps plus the rest.",
            "(32)",
        ),
        Line(
            f"w(n, D) == Sum({_PASCAL_2}*w(n - 2, p), p, 0, D)",
            r"The binomial theorem gives (27) again, with $2\Delta t$ in place of $\Delta t$.",
            "(33)",
        ),
        Line(
            "P(n, D) == 2/3*dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 1)",
            r"The weights belong to the rule and not to the system. As in Case 1, they run "
            r"$2, 1, 2, 1, \ldots$ backwards from $m = n - 1$.",
            "(15a)",
            first_n=1,
        ),
        Line(
            f"P(n, D) == {_NEW_PANEL} + 2/3*dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 3)",
            "Take out the last two samples, with weights 1 and 2. The rest have the weights they had two "
            "steps ago.",
            first_n=4,
        ),
        Line(
            f"P(n, D) == {_NEW_PANEL}"
            f" + 2/3*dt*Sum(b(m)*x(m)*Sum({_PASCAL_2}*w(n - 2 - m, p), p, 0, D), m, 0, n - 3)",
            "Apply (33) to every $w$ in the sum, which makes each of them two steps younger.",
        ),
        Line(
            f"P(n, D) == {_NEW_PANEL} + Sum({_PASCAL_2}*P(n - 2, p), p, 0, D)",
            "Exchange the two sums. The inner one is then (16a), the past of power $p$ as it stood two steps "
            "ago.",
        ),
        Line(
            "P(n, D) == 4/3*B*dt**(D + 1)*(2**(D - 1)*x(n - 2) + x(n - 1))"
            f" + Sum({_PASCAL_2}*P(n - 2, p), p, 0, D)",
            r"Insert $w_1^{(D)} = B\,\Delta t^D$ and $w_2^{(D)} = 2^D B\,\Delta t^D$, and take a 2 out of "
            r"the bracket. That makes $\tfrac{4}{3}$, where the text we worked from has $\tfrac{1}{3}$.",
            "(34)",
            first_n=4,
        ),
        Line(
            "P(1, D) == 1/2*B*dt**(D + 1)*x(0)",
            "The odd chain starts with one trapezoid, for every power from 0 to $D$.",
        ),
        Line(
            "P(2, D) == 4/3*B*dt**(D + 1)*(2**(D - 1)*(1/2*x(0)) + x(1))",
            "The even chain starts with (34) from an empty past, with $x_0$ halved because only one parabola "
            "touches it.",
        ),
        Line(
            f"P(3, D) == 4/3*B*dt**(D + 1)*(2**(D - 1)*(5/4*x(1)) + x(2))"
            f" + Sum({_PASCAL_2}*P(1, p), p, 0, D)",
            r"This is (34) with $b_1 = \tfrac{5}{4}$ on $x_1$, where the trapezoid meets a parabola.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            r"The output reads the highest power, from the two chains in turn. Again $Q = 0$ for $D \ge 1$.",
            "(35)",
            first_n=2,
        ),
    ),
)
