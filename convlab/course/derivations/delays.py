"""Beyond the paper: responses that end, and a dead time in a loop."""

from convlab.course.derivations.steps import Line, Script

MOVING_AVERAGE = Script(
    "The moving average: add the newest, drop the oldest",
    (
        Line(
            "y(n) == 1/M*Sum(x(m), m, n - M, n - 1)",
            "This is the average of the $M$ samples in the window. Samples before $x_0$ count as zero.",
        ),
        Line(
            "y(n - 1) == 1/M*Sum(x(m), m, n - 1 - M, n - 2)",
            "One step ago the window stood one place to the left. We already have this number, so we look "
            "for it inside $y_n$.",
            first_n=1,
            parallel=True,
        ),
        Line(
            "y(n) == 1/M*Sum(x(m), m, n - M, n - 2) + 1/M*x(n - 1)",
            "The old window does not hold the newest sample, so take that out of the sum, as in lesson 2.",
            first_n=1,
        ),
        Line(
            "y(n) == 1/M*Sum(x(m), m, n - 1 - M, n - 2) + 1/M*x(n - 1) - 1/M*x(n - 1 - M)",
            "The old window held one sample that has now left. Put it into the sum, and subtract it again "
            "outside. This is the only new move.",
        ),
        Line(
            "y(n) == y(n - 1) + 1/M*x(n - 1) - 1/M*x(n - 1 - M)",
            "The sum is now the previous output.",
        ),
        Line(
            "y(n) == y(n - 1) + (x(n - 1) - x(n - 1 - M))/M",
            "A step takes one subtraction, one division and one addition, however long the window is. Start "
            "from `y(0) == 0`.",
        ),
    ),
)

CUT_OFF_RESPONSE = Script(
    "A response that ends is an endless one, less a delayed copy",
    (
        Line(
            "w_of(t) == B*exp(-C*t)*(u_of(t) - u_of(t - T))",
            "Take the response of one real pole, and cut it off after $M$ steps, at `T == M*dt`. The unit "
            "step $u(t)$ switches it on, and a second step switches it off.",
        ),
        Line(
            "w_of(t) == B*exp(-C*t)*u_of(t) - exp(-C*T)*B*exp(-C*(t - T))*u_of(t - T)",
            "Multiply out. The second part is the tail that we cut off. Count its time from $T$, where it "
            "starts.",
        ),
        Line(
            "w_of(t) == g_of(t) - a*g_of(t - T)",
            "Call the endless response $g$. Its tail is $g$ again, later by $T$ and scaled by "
            "`a == exp(-C*T)`.",
        ),
        Line(
            "y(n) == v(n) - a*v(n - M)",
            "Let $v$ be the output of the endless system. By time invariance, a response that comes $M$ "
            "steps later gives the same output $M$ steps later.",
            first_n=1,
        ),
        Line(
            "v(n) == R*v(n - 1) + G*x(n - 1)",
            "We have a recursion for $v$. This is the zero-order hold of lesson 9, with `R == exp(-C*dt)` "
            "and `G == B*((1 - R)/C)`.",
            first_n=1,
        ),
        Line(
            "y(n) == R*(v(n - 1) - a*v(n - 1 - M)) + G*(x(n - 1) - a*x(n - 1 - M))",
            "Use it for both $v_n$ and $v_{n-M}$, and gather the terms that have $R$ and those that have "
            "$G$.",
            first_n=1,
        ),
        Line(
            "y(n) == R*y(n - 1) + G*(x(n - 1) - a*x(n - 1 - M))",
            "The first bracket is the previous output. Each sample enters the usual recursion, and $M$ steps "
            "later we take out what it is worth by then, which is `a == R**M` of what went in.",
        ),
    ),
)

DEAD_TIME = Script(
    "The gain at which a dead time keeps a loop swinging",
    (
        Line(
            "Derivative(y_of(t), t) == K*e_of(t - L)",
            "You turn the tap at a rate $K$ times the error `e_of(t) == r - y_of(t)`. What you feel now is "
            "the result of your turning a time $L$ ago.",
        ),
        Line(
            "Derivative(e_of(t), t) == -K*e_of(t - L)",
            "The command $r$ is constant, so the error falls as fast as the output rises. With no dead time "
            "it would simply decay.",
            parallel=True,
        ),
        Line(
            "omega*sin(omega*t) == K*cos(omega*t - omega*L)",
            "Between dying away and growing lies a steady swing. Try one, `e_of(t) == cos(omega*t)`, and "
            "change the sign of both sides.",
        ),
        Line(
            "omega*sin(omega*t) == K*cos(omega*L)*cos(omega*t) + K*sin(omega*L)*sin(omega*t)",
            "Expand the cosine of the difference. The two sides must agree at all times.",
        ),
        Line(
            "cos(omega*L) == 0",
            r"The left side has no $\cos(\omega t)$, so the right side may have none either.",
        ),
        Line(
            "omega == pi/(2*L)",
            "This is the lowest frequency that will do. The dead time is then a quarter of a period, so one "
            "swing takes $4L$.",
        ),
        Line(
            "K == pi/(2*L)",
            "Now `sin(omega*L) == 1`, and the sines agree if `K == omega`. The longer the dead time, the "
            "more gently you must react.",
        ),
    ),
)
