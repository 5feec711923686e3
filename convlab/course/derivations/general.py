"""Section 2.3: repeated poles anywhere in the plane."""

from convlab.course.derivations.steps import Line, Script

_PASCAL = "binomial(d, p)*dt**(d - p)"
_NEW_SAMPLE = "dt*w(1, d)*x(n - 1)"

LINEAR = Script(
    "The general case, linear rule",
    (
        Line(
            "w(n, d) == B*(n*dt)**d*exp(-C*n*dt)*cos(E*n*dt + F)",
            r"A repeated pair of poles gives a power of $t$ times a damped cosine, and we know how each of "
            r"the two ages. We need every power $d$ from 0 to $D$, each with a twin $\bar{w}$ that has a "
            "sine in place of the cosine.",
            "(37a)",
        ),
        Line(
            f"w(n, d) == B*Sum({_PASCAL}*((n - 1)*dt)**p*exp(-C*n*dt)*cos(E*n*dt + F), p, 0, d)",
            "First age the power with the binomial theorem, as in Case 2. The damped cosine rides along.",
        ),
        Line(
            f"w(n, d) == R*Sum({_PASCAL}*(S*w(n - 1, p) - T*w_bar(n - 1, p)), p, 0, d)",
            "Then age the damped cosine with the addition theorem, as in Case 1: `R == exp(-C*dt)`, "
            "`S == cos(E*dt)` and `T == sin(E*dt)`. Only values from the step before remain.",
            "(36a)",
        ),
        Line(
            f"w_bar(n, d) == R*Sum({_PASCAL}*(S*w_bar(n - 1, p) + T*w(n - 1, p)), p, 0, d)",
            "The twin needs no new functions either. A cosine and a sine for each power make $2(D + 1)$ "
            "numbers, exactly as many as there are poles.",
            "(36b)",
            parallel=True,
        ),
        Line(
            f"P(n, d) == {_NEW_SAMPLE} + dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 2)",
            "Write the sum over the past with $x_{n-1}$ taken out, since last step's sums do not contain it.",
            "(28b)",
            first_n=2,
        ),
        Line(
            f"P(n, d) == {_NEW_SAMPLE}"
            f" + dt*Sum(b(m)*x(m)*R*Sum({_PASCAL}*(S*w(n - 1 - m, p) - T*w_bar(n - 1 - m, p)), p, 0, d),"
            " m, 0, n - 2)",
            "Apply (36a) to every $w$ in the sum. None of the factors it brings depends on $m$.",
        ),
        Line(
            f"P(n, d) == {_NEW_SAMPLE} + R*Sum({_PASCAL}*(S*P(n - 1, p) - T*P_bar(n - 1, p)), p, 0, d)",
            "Sum over $m$ first, and each $w$ becomes its $P$. The new sample is already one step old, so it "
            "takes `w(1, d) == B*dt**d*R*cos(E*dt + F)`.",
            "(38a)",
        ),
        Line(
            "P(n, d) == W(d)*x(n - 1) + Sum(U(d, p)*P(n - 1, p) - V(d, p)*P_bar(n - 1, p), p, 0, d)",
            f"Tabulate the constants of each row $d$: `U(d, p) == {_PASCAL}*R*S`, "
            f"`V(d, p) == {_PASCAL}*R*T` and `W(d) == dt*w(1, d)`.",
            "(40a)",
            first_n=2,
        ),
        Line(
            "P_bar(n, d) == W_bar(d)*x(n - 1) + Sum(U(d, p)*P_bar(n - 1, p) + V(d, p)*P(n - 1, p), p, 0, d)",
            "The twin follows from (36b), with `W_bar(d) == dt*w_bar(1, d)`. As a check, row 0 is Case 1, "
            "and with no decay and no turning this is Case 2.",
            "(40b)",
            first_n=2,
            parallel=True,
        ),
        Line(
            "P(1, d) == 1/2*W(d)*x(0)",
            "Every row starts with half the weight on $x_0$, and so does its twin: "
            "`P_bar(1, d) == 1/2*W_bar(d)*x(0)`.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            "Only the cosine part of the highest power reaches the output, and `Q == 1/2*dt*w(0, D)` is zero "
            "unless $D = 0$. A system of several terms adds up one such output for each.",
            "(41)",
            first_n=1,
        ),
    ),
)

_PASCAL_2 = "binomial(d, p)*(2*dt)**(d - p)"
_NEW_PANEL = "2/3*dt*w(2, d)*x(n - 2) + 4/3*dt*w(1, d)*x(n - 1)"

QUADRATIC = Script(
    "The general case, quadratic rule",
    (
        Line(
            f"w(n, d) == R*Sum({_PASCAL}*(S*w(n - 1, p) - T*w_bar(n - 1, p)), p, 0, d)",
            "This ages a general term by one step. Nothing in its derivation depended on how long a step is.",
            "(36a)",
        ),
        Line(
            f"w(n, d) == R2*Sum({_PASCAL_2}*(S2*w(n - 2, p) - T2*w_bar(n - 2, p)), p, 0, d)",
            r"So for the two steps of a parabola, put $2\Delta t$ for $\Delta t$ everywhere, also inside "
            "$R$, $S$ and $T$.",
        ),
        Line(
            "P(n, d) == dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 1)",
            "Take the sum over the past, with Simpson's weights.",
            "(15a)",
            first_n=1,
        ),
        Line(
            f"P(n, d) == {_NEW_PANEL} + dt*Sum(b(m)*x(m)*w(n - m, d), m, 0, n - 3)",
            "Take out the last two samples, with `b(n - 2) == 2/3` and `b(n - 1) == 4/3`. The others have "
            "the weights they had two steps ago.",
            first_n=4,
        ),
        Line(
            f"P(n, d) == {_NEW_PANEL} + R2*Sum({_PASCAL_2}*(S2*P(n - 2, p) - T2*P_bar(n - 2, p)), p, 0, d)",
            "Age every $w$ by two steps and sum over $m$ first. A weighted sum of samples of $w$ ages by "
            "the same rule as each of them, so each $w$ simply becomes its $P$.",
        ),
        Line(
            "P(n, d) == W(d)*x(n - 2) + Y(d)*x(n - 1)"
            " + Sum(U(d, p)*P(n - 2, p) - V(d, p)*P_bar(n - 2, p), p, 0, d)",
            f"Name the constants of each row: `U(d, p) == {_PASCAL_2}*R2*S2`, "
            f"`V(d, p) == {_PASCAL_2}*R2*T2`, `W(d) == 2/3*dt*w(2, d)` and `Y(d) == 4/3*dt*w(1, d)`.",
            "(42a)",
            first_n=4,
        ),
        Line(
            "P_bar(n, d) == W_bar(d)*x(n - 2) + Y_bar(d)*x(n - 1)"
            " + Sum(U(d, p)*P_bar(n - 2, p) + V(d, p)*P(n - 2, p), p, 0, d)",
            "The twin uses the same $U$ and $V$, with the sign of a rotation, and its own input factors "
            "`W_bar(d) == 2/3*dt*w_bar(2, d)` and `Y_bar(d) == 4/3*dt*w_bar(1, d)`.",
            "(42b)",
            first_n=4,
            parallel=True,
        ),
        Line(
            "P(1, d) == 1/2*dt*w(1, d)*x(0)",
            "The start depends on the rule alone, so it is that of Case 1, for every power and every twin. "
            "The odd chain opens with a trapezoid.",
        ),
        Line(
            "P(2, d) == 1/2*W(d)*x(0) + Y(d)*x(1)",
            "The even chain opens with a parabola, whose first sample is shared with no other.",
        ),
        Line(
            "P(3, d) == 5/4*W(d)*x(1) + Y(d)*x(2) + Sum(U(d, p)*P(1, p) - V(d, p)*P_bar(1, p), p, 0, d)",
            "The last special weight is that of $x_1$, where the trapezoid meets a parabola: "
            "`5/6*dt*w(2, d) == 5/4*W(d)`. From here on (42) runs unchanged.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            "Here `Q == 1/3*dt*w(0, D)`, except that `y(1) == P(1, D) + 1/2*dt*w(0, D)*x(1)`. Every term "
            "(3b) now runs at a fixed cost for each sample.",
            "(44)",
            first_n=2,
        ),
    ),
)
