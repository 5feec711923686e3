"""Section 2.3: repeated poles anywhere in the plane."""

from convlab.course.derivations.steps import Line, Script

_PASCAL = "binomial(D, p)*dt**(D - p)"
_NEW_SAMPLE = "dt*w(1, D)*x(n - 1)"

LINEAR = Script(
    "The general case, linear rule",
    (
        Line(
            "w(n, D) == B*(n*dt)**D*exp(-C*n*dt)*cos(E*n*dt + F)",
            r"A repeated pair of poles gives a power of $t$ times a damped cosine, and we know how each of "
            r"the two ages. The twin $\bar{w}$ has a sine in place of the cosine.",
            "(37a)",
        ),
        Line(
            f"w(n, D) == B*Sum({_PASCAL}*((n - 1)*dt)**p*exp(-C*n*dt)*cos(E*n*dt + F), p, 0, D)",
            "First age the power with the binomial theorem, as in Case 2. The damped cosine rides along.",
        ),
        Line(
            f"w(n, D) == R*Sum({_PASCAL}*(S*w(n - 1, p) - T*w_bar(n - 1, p)), p, 0, D)",
            r"Then age the damped cosine with the addition theorem, as in Case 1: $R = e^{-C\Delta t}$, "
            r"$S = \cos(E\Delta t)$ and $T = \sin(E\Delta t)$. Only values from the step before remain.",
            "(36a)",
        ),
        Line(
            f"w_bar(n, D) == R*Sum({_PASCAL}*(S*w_bar(n - 1, p) + T*w(n - 1, p)), p, 0, D)",
            "The twin needs no new functions either. A cosine and a sine for each power make $2(D + 1)$ "
            "numbers, exactly as many as there are poles.",
            "(36b)",
            parallel=True,
        ),
        Line(
            f"P(n, D) == {_NEW_SAMPLE} + dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 2)",
            "Write the sum over the past with $x_{n-1}$ taken out, since last step's sums do not contain it.",
            "(28b)",
            first_n=2,
        ),
        Line(
            f"P(n, D) == {_NEW_SAMPLE}"
            f" + dt*Sum(b(m)*x(m)*R*Sum({_PASCAL}*(S*w(n - 1 - m, p) - T*w_bar(n - 1 - m, p)), p, 0, D),"
            " m, 0, n - 2)",
            "Apply (36a) to every $w$ in the sum. None of the factors it brings depends on $m$.",
        ),
        Line(
            f"P(n, D) == {_NEW_SAMPLE} + R*Sum({_PASCAL}*(S*P(n - 1, p) - T*P_bar(n - 1, p)), p, 0, D)",
            r"Sum over $m$ first, and each $w$ becomes its $P$. The new sample is already one step old, so "
            r"it takes $w_1$; the text we worked from has the $\cos\,F$ of age zero here.",
            "(38a)",
        ),
        Line(
            "P(n, D) == W(D)*x(n - 1) + Sum(U(D, p)*P(n - 1, p) - V(D, p)*P_bar(n - 1, p), p, 0, D)",
            r"Tabulate the constants: $U_{D,p} = \binom{D}{p}\Delta t^{D-p} RS$, $V_{D,p}$ the same with $T$ "
            r"for $S$, and $W_D = \Delta t\,w_1^{(D)}$. Each power from 0 to $D$ has its own row.",
            "(40a)",
            first_n=2,
        ),
        Line(
            "P_bar(n, D) == W_bar(D)*x(n - 1) + Sum(U(D, p)*P_bar(n - 1, p) + V(D, p)*P(n - 1, p), p, 0, D)",
            "The twin follows from (36b). As a check, $D = 0$ gives Case 1 back, and $C = E = F = 0$ gives "
            "Case 2.",
            "(40b)",
            first_n=2,
            parallel=True,
        ),
        Line(
            "P(1, D) == 1/2*W(D)*x(0)",
            "Every power, and every twin, starts with half the weight on $x_0$.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            r"Only the cosine part of the highest power reaches the output, and $Q = 0$ unless $D = 0$. A "
            "system of several terms adds up one such output for each.",
            "(41)",
            first_n=1,
        ),
    ),
)

_PASCAL_2 = "binomial(D, p)*(2*dt)**(D - p)"
_NEW_PANEL = "2/3*dt*w(2, D)*x(n - 2) + 4/3*dt*w(1, D)*x(n - 1)"

QUADRATIC = Script(
    "The general case, quadratic rule",
    (
        Line(
            f"w(n, D) == R*Sum({_PASCAL}*(S*w(n - 1, p) - T*w_bar(n - 1, p)), p, 0, D)",
            "This ages a general term by one step. Nothing in its derivation depended on how long a step is.",
            "(36a)",
        ),
        Line(
            f"w(n, D) == R2*Sum({_PASCAL_2}*(S2*w(n - 2, p) - T2*w_bar(n - 2, p)), p, 0, D)",
            r"So for the two steps of a parabola, put $2\Delta t$ for $\Delta t$ everywhere, also inside "
            "$R$, $S$ and $T$.",
        ),
        Line(
            "P(n, D) == 2/3*dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 1)",
            r"Take the sum over the past with Simpson's weights, $2, 1, 2, 1, \ldots$ backwards from "
            "$m = n - 1$.",
            "(15a)",
            first_n=1,
        ),
        Line(
            f"P(n, D) == {_NEW_PANEL} + 2/3*dt*Sum(b(m)*x(m)*w(n - m, D), m, 0, n - 3)",
            "Take out the last two samples. The others have the weights they had two steps ago.",
            first_n=4,
        ),
        Line(
            f"P(n, D) == {_NEW_PANEL} + R2*Sum({_PASCAL_2}*(S2*P(n - 2, p) - T2*P_bar(n - 2, p)), p, 0, D)",
            "Age every $w$ by two steps and sum over $m$ first. A weighted sum of samples of $w$ ages by "
            "the same rule as each of them, so each $w$ simply becomes its $P$.",
        ),
        Line(
            "P(n, D) == W(D)*x(n - 2) + Y(D)*x(n - 1)"
            " + Sum(U(D, p)*P(n - 2, p) - V(D, p)*P_bar(n - 2, p), p, 0, D)",
            r"Name the constants, which are (43): $W_D$ and $Y_D$ are the factors of the two samples, "
            r"$U_{D,p} = \binom{D}{p}(2\Delta t)^{D-p} R_2 S_2$, and $V_{D,p}$ has $T_2$ for $S_2$.",
            "(42a)",
            first_n=4,
        ),
        Line(
            "P_bar(n, D) == W_bar(D)*x(n - 2) + Y_bar(D)*x(n - 1)"
            " + Sum(U(D, p)*P_bar(n - 2, p) + V(D, p)*P(n - 2, p), p, 0, D)",
            r"The twin uses the same $U$ and $V$, with the sign of a rotation, and takes its input factors "
            r"from $\bar{w}$.",
            "(42b)",
            first_n=4,
            parallel=True,
        ),
        Line(
            "P(1, D) == 1/2*dt*w(1, D)*x(0)",
            "The start depends on the rule alone, so it is that of Case 1, for every power and every twin. "
            "The odd chain opens with a trapezoid.",
        ),
        Line(
            "P(2, D) == 1/2*W(D)*x(0) + Y(D)*x(1)",
            "The even chain opens with a parabola, whose first sample is shared with no other.",
        ),
        Line(
            "P(3, D) == 5/4*W(D)*x(1) + Y(D)*x(2) + Sum(U(D, p)*P(1, p) - V(D, p)*P_bar(1, p), p, 0, D)",
            r"The last special weight is $b_1 = \tfrac{5}{4}$, where the trapezoid meets a parabola. From "
            "here on (42) runs unchanged.",
        ),
        Line(
            "y(n) == P(n, D) + Q*x(n)",
            r"$Q = \tfrac{1}{3}\Delta t\,w_0$ is zero unless $D = 0$, and $y_1$ takes $\tfrac{1}{2}$ for the "
            r"$\tfrac{1}{3}$. Every system of the form (3) now runs at a fixed cost for each sample.",
            "(44)",
            first_n=2,
        ),
    ),
)
