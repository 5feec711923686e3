"""Beyond the paper: a recursion inside a feedback loop."""

from convlab.course.derivations.steps import Line, Script

ALGEBRAIC_LOOP = Script(
    "Solving the loop within one step",
    (
        Line(
            "u(n) == K*(r(n) - y(n))",
            "The controller multiplies the error by a gain $K$. To find the plant's input $u_n$ it needs the "
            "output $y_n$ of the same instant.",
            first_n=1,
        ),
        Line(
            "y(n) == P(n) + Q*u(n)",
            "And the plant needs $u_n$ to find $y_n$, so each waits for the other. But $P_n$ is made of "
            "earlier samples only: we know it already.",
            "(4b)",
            first_n=1,
        ),
        Line(
            "y(n) == P(n) + Q*K*(r(n) - y(n))",
            "Insert the controller. However many poles the plant has, this is one equation in one unknown.",
        ),
        Line(
            "(1 + K*Q)*y(n) == P(n) + K*Q*r(n)",
            "Collect $y_n$ on the left.",
            first_n=1,
            parallel=True,
        ),
        Line(
            "y(n) == (P(n) + K*Q*r(n))/(1 + K*Q)",
            "Divide. This fails only if $KQ$ is $-1$, when no output fits the loop, or every output does.",
            first_n=1,
        ),
        Line(
            "u(n) == K*((r(n) - P(n))/(1 + K*Q))",
            "The controller gives the input that goes with it. Hand $u_n$ to the plant's recursion, which "
            "then knows $P_{n+1}$, and the next step can begin.",
            first_n=1,
        ),
    ),
)

DELAYED_LOOP = Script(
    "What a one-step delay does to an integrator in a loop",
    (
        Line(
            "y(n) == y(n - 1) + dt/2*(u(n - 1) + u(n))",
            "Take the simplest plant, an integrator, for which the linear rule adds one trapezoid a step. "
            "Give the loop a constant command $r$, and watch the error `e(n) == r - y(n)`.",
            first_n=1,
        ),
        Line(
            "e(n) == e(n - 1) - a*(e(n - 1) + e(n))",
            "Close the loop properly, with `u(n) == K*e(n)`, and write `a == K*dt/2`.",
            first_n=1,
        ),
        Line(
            "e(n) == (1 - a)/(1 + a)*e(n - 1)",
            "For every positive $a$ this factor lies between $-1$ and 1. The simulated loop is stable at any "
            "gain and any step, as the real one is.",
        ),
        Line(
            "e_late(n) == e_late(n - 1) - a*(e_late(n - 2) + e_late(n - 1))",
            "Now dodge the equation, and let the controller use the error of the step before: "
            "`u_late(n) == K*e_late(n - 1)`. The recursion reaches two steps back.",
            first_n=2,
        ),
        Line(
            "z**2 - (1 - a)*z + a == (z - z1)*(z - z2)",
            "Try an error that goes as $z^n$. It fits if $z$ is a root of this quadratic, so the delay has "
            "given the loop a second pole.",
        ),
        Line(
            "z1*z2 == K*dt/2",
            r"The constant term is the product of the roots. Once $K\Delta t$ passes 2, a root must lie "
            "outside the unit circle, and the simulation of a stable loop blows up.",
        ),
    ),
)

FILTERED_DERIVATIVE = Script(
    "What a filtered derivative makes of a constant error",
    (
        Line(
            "G_of(s) == (3*s + 10)/(s/100 + 1)",
            "This is the controller. A constant has no derivative, so an error that stays at 1 should end by "
            "giving an output of `G_of(0) == 10`.",
        ),
        Line(
            "G_of(s) == 300 - 29000/(s + 100)",
            "Split it as in lesson 9. It has a feedthrough of 300, and one fast term, "
            "`w_of(t) == -29000*exp(-100*t)`.",
        ),
        Line(
            "G_of(0) == 300 - 290",
            "Under a constant input, a term settles at the area under its $w$. So the 10 is a small "
            "difference between two large numbers.",
        ),
        Line(
            "u_lin == 300 - 29000*dt*(1/2 + Sum(R**k, k, 1, oo))",
            "The linear rule passes the feedthrough on exactly, but finds the area by trapezoids. Its "
            "samples of $w$ fall by `R == exp(-100*dt)` in each step.",
        ),
        Line(
            "u_lin == 300 - 29000*(dt/2)*((1 + R)/(1 - R))",
            "Sum the geometric series. With a step of 0.005 s, the area comes to 296 in place of 290. That "
            "is only 2% too much, but it leaves 4 where there should be 10.",
        ),
        Line(
            "u_foh == 300 - 29000*Sum(Integral(exp(-100*t), t, k*dt, (k + 1)*dt), k, 0, oo)",
            "The hold joins the samples of the input, which for a constant is exact. It then integrates $w$ "
            "itself over each step.",
        ),
        Line(
            "u_foh == 300 - 290",
            "The pieces add up to the whole area, whatever the step. The two large numbers cancel just as "
            "they do in the real controller.",
        ),
    ),
)
