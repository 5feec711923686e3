"""Section 2.2: repeated integration."""

from convlab.course.derivations.steps import Line, Script

_PASCAL = "binomial(d, p)*dt**(d - p)"

LINEAR = Script(
    "Case 2, linear rule: repeated integration",
    (
        Line(
            "w(n, d) == B*(n*dt)**d",
            r"A chain of $D + 1$ integrators has the impulse response $B\,t^D$. We shall need every power "
            "$d$ from 0 to $D$. The label $(d)$ records that power; it is not a derivative.",
            "(23)",
        ),
        Line(
            "w(n, d) == B*(dt + (n - 1)*dt)**d",
            "As before, write the age as one step plus the age at the last sample.",
        ),
        Line(
            f"w(n, d) == B*Sum({_PASCAL}*((n - 1)*dt)**p, p, 0, d)",
            "A power of a sum does not split into two factors as an exponential does. The binomial theorem "
            "splits it into $d + 1$ products instead.",
            "(25)",
        ),
        Line(
            f"w(n, d) == Sum({_PASCAL}*w(n - 1, p), p, 0, d)",
            "Each product holds the previous sample of a response with power $p$. So to age $t^d$ we must "
            "carry all the lower powers along, but nothing more.",
            "(27)",
        ),
        Line(
            "P(n, d) == dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 1)",
            "Every power gets its own sum over the past, all with the same trapezoid weights.",
            "(28a)",
        ),
        Line(
            "P(n, d) == dt*w(1, d)*x(n - 1) + dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 2)",
            "Take out $x_{n-1}$, which last step's sums do not contain. Its weight is 1.",
            "(28b)",
            first_n=2,
        ),
        Line(
            "P(n, d) == dt*w(1, d)*x(n - 1)"
            f" + dt*Sum(b(m)*x(m)*Sum({_PASCAL}*w(n - 1 - m, p), p, 0, d), m, 0, n - 2)",
            "Apply (27) to every $w$ in the sum. It looks worse, but each $w$ is now one step younger.",
            "(28c)",
        ),
        Line(
            "P(n, d) == dt*w(1, d)*x(n - 1)"
            f" + Sum({_PASCAL}*(dt*Sum(b(m)*x(m)*w(n - 1 - m, p), m, 0, n - 2)), p, 0, d)",
            "Finite sums can be taken in either order. Put the long one, over the past, on the inside.",
            "(29)",
        ),
        Line(
            f"P(n, d) == B*dt**(d + 1)*x(n - 1) + Sum({_PASCAL}*P(n - 1, p), p, 0, d)",
            "The bracket is last step's sum for power $p$, and `w(1, d) == B*dt**d`. This one line serves "
            "every row $d$ from 0 to $D$, so $D + 1$ numbers hold the whole past.",
            "(30)",
            first_n=2,
        ),
        Line(
            "P(n, d) == W(d)*x(n - 1) + Sum(U(d, p)*P(n - 1, p), p, 0, d)",
            f"Tabulate `U(d, p) == {_PASCAL}` and `W(d) == B*dt**(d + 1)` before the loop. Nothing turns "
            "here, so `W_bar(d) == 0` and there is no twin to keep.",
            first_n=2,
        ),
        Line(
            "P(n, 2) == B*dt**3*x(n - 1) + dt**2*P(n - 1, 0) + 2*dt*P(n - 1, 1) + P(n - 1, 2)",
            "In row $d = 2$ the numbers 1, 2, 1 of Pascal's triangle appear. Only old values stand on the "
            "right, so a program that updates in place must do the highest power first.",
            first_n=2,
        ),
        Line(
            "P(1, d) == 1/2*W(d)*x(0)",
            "Every power starts with half the weight on $x_0$. An integrator never forgets, so a wrong start "
            "would never die away.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            r"Only the highest power reaches the output, with `Q == 1/2*dt*w(0, D)`. For $D \ge 1$ the "
            "response starts at zero, so the newest sample has no effect yet.",
            "(31)",
            first_n=1,
        ),
    ),
)

_PASCAL_2 = "binomial(d, p)*(2*dt)**(d - p)"
_NEW_PANEL = "2/3*dt*w(2, d)*x(n - 2) + 4/3*dt*w(1, d)*x(n - 1)"

QUADRATIC = Script(
    "Case 2, quadratic rule: repeated integration, two steps at once",
    (
        Line(
            "w(n, d) == B*(2*dt + (n - 2)*dt)**d",
            "Simpson's weights repeat every two samples, so write the age as two steps plus the rest.",
            "(32)",
        ),
        Line(
            f"w(n, d) == Sum({_PASCAL_2}*w(n - 2, p), p, 0, d)",
            r"The binomial theorem gives (27) again, with $2\Delta t$ in place of $\Delta t$.",
            "(33)",
        ),
        Line(
            "P(n, d) == dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 1)",
            "The weights belong to the rule and not to the system. They are Simpson's, as in Case 1.",
            "(15a)",
            first_n=1,
        ),
        Line(
            f"P(n, d) == {_NEW_PANEL} + dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 3)",
            "Take out the last two samples, with `b(n - 2) == 2/3` and `b(n - 1) == 4/3`. The rest have the "
            "weights they had two steps ago.",
            first_n=4,
        ),
        Line(
            f"P(n, d) == {_NEW_PANEL}"
            f" + dt*Sum(b(m)*x(m)*Sum({_PASCAL_2}*w(n - 2 - m, p), p, 0, d), m, 0, n - 3)",
            "Apply (33) to every $w$ in the sum, which makes each of them two steps younger.",
        ),
        Line(
            f"P(n, d) == {_NEW_PANEL} + Sum({_PASCAL_2}*P(n - 2, p), p, 0, d)",
            "Exchange the two sums. The inner one is then the past of power $p$ as it stood two steps ago.",
        ),
        Line(
            "P(n, d) == 4/3*B*dt**(d + 1)*(2**(d - 1)*x(n - 2) + x(n - 1))"
            f" + Sum({_PASCAL_2}*P(n - 2, p), p, 0, d)",
            "Insert `w(1, d) == B*dt**d` and `w(2, d) == 2**d*B*dt**d`, and take out what the two samples "
            "have in common.",
            "(34)",
            first_n=4,
        ),
        Line(
            "P(1, d) == 1/2*B*dt**(d + 1)*x(0)",
            "The odd chain starts with one trapezoid, for every power from 0 to $D$.",
        ),
        Line(
            "P(2, d) == 4/3*B*dt**(d + 1)*(2**(d - 1)*(1/2*x(0)) + x(1))",
            "The even chain starts with (34) from an empty past, with $x_0$ halved because only one parabola "
            "touches it.",
        ),
        Line(
            f"P(3, d) == 4/3*B*dt**(d + 1)*(2**(d - 1)*(5/4*x(1)) + x(2))"
            f" + Sum({_PASCAL_2}*P(1, p), p, 0, d)",
            "This is (34) with more weight on $x_1$, where the trapezoid meets a parabola: "
            "`1/2 + 1/3 == 5/4*(2/3)`.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            "The output reads the highest power, from the two chains in turn. Again `Q == 1/3*dt*w(0, D)` is "
            r"zero for $D \ge 1$.",
            "(35)",
            first_n=2,
        ),
    ),
)
