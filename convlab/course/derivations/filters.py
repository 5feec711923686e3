"""Beyond the paper: the recursion of one real pole as a digital filter, and Tustin's filter beside it."""

from convlab.course.derivations.steps import Line, Script

Z_TRANSFORM = Script(
    "From the recursion to its transfer function",
    (
        Line(
            "X_of(z) == Sum(x(m)*z**(-m), m, 0, oo)",
            "The z-transform hangs each sample on its own power of $z$. In the same way the past has "
            "`P_of(z) == Sum(P(m)*z**(-m), m, 0, oo)`, and the output has $Y(z)$.",
        ),
        Line(
            "Sum(x(m - 1)*z**(-m), m, 1, oo) == z**(-1)*X_of(z)",
            "Delay the signal by one step, and every sample moves on to the next power. So a delay is a "
            "multiplication by $z^{-1}$.",
        ),
        Line(
            "P(n) == R*P(n - 1) + W*x(n - 1)",
            "This is the linear rule for one real pole, with `R == exp(-C*dt)` and `W == dt*B*R`. Let the "
            "input start from `x(0) == 0`, so that the first step is like all the others.",
            "(13a)",
            first_n=1,
        ),
        Line(
            "P_of(z) == R*z**(-1)*P_of(z) + W*z**(-1)*X_of(z)",
            "Multiply by $z^{-n}$ and sum over $n$. Both delays turn into factors.",
        ),
        Line(
            "P_of(z) == W/(z - R)*X_of(z)",
            "The recursion has become plain algebra. Multiply by $z$, and solve for $P(z)$.",
        ),
        Line(
            "Y_of(z) == (W/(z - R) + Q)*X_of(z)",
            "The output (14) adds the newest sample with no delay, and `Q == 1/2*dt*B`.",
            parallel=True,
        ),
        Line(
            "H_d_of(z) == W/(z - R) + Q",
            "The ratio `H_d_of(z) == Y_of(z)/X_of(z)` does not depend on the input. It is the transfer "
            "function of a digital filter.",
        ),
        Line(
            "H_d_of(z) == B*dt/2*((z + R)/(z - R))",
            "Insert $W$ and $Q$. The pole of $H(s)$ at $-C$ has become a pole at $R$, inside the unit circle "
            "whenever the system is stable.",
        ),
        Line(
            "H_d_of(z) == 1/2*dt*w(0) + dt*Sum(w(k)*z**(-k), k, 1, oo)",
            "Expand the fraction as a geometric series, with `w(k) == B*R**k`. The filter's impulse response "
            r"is $\Delta t$ times the samples of $w$, the first of them halved.",
        ),
    ),
)

MIRROR_POLES = Script(
    "Simpson's rule as a filter: the mirror pole",
    (
        Line(
            "P(n) == R**2*P(n - 2) + W*x(n - 2) + Y*x(n - 1)",
            "This is the quadratic rule for one real pole, with `W == 2/3*dt*B*R**2` and `Y == 4/3*dt*B*R`. "
            "If `x(0) == 0` and `x(1) == 0`, the start needs no special weights.",
            "(21a)",
            first_n=2,
        ),
        Line(
            "P_of(z) == R**2*z**(-2)*P_of(z) + (W*z**(-2) + Y*z**(-1))*X_of(z)",
            "Transform it. A delay of two steps is a factor $z^{-2}$.",
        ),
        Line(
            "H_d_of(z) == (W + Y*z)/(z**2 - R**2) + Q",
            "Solve for $P(z)$, add the newest sample with `Q == 1/3*dt*B`, and divide by $X(z)$.",
        ),
        Line(
            "H_d_of(z) == B*dt*(R/(z - R) + 1/3*(R/(z + R)) + 1/3)",
            "The denominator is `z**2 - R**2 == (z - R)*(z + R)`, so there are two fractions. The pole at "
            "$R$ is the system's. Its mirror image at $-R$ belongs to the rule alone.",
        ),
        Line(
            "H_d_of(z) == L_of(z) - 1/3*L_of(-z)",
            "Compare with the linear rule's filter, `L_of(z) == B*dt*(R/(z - R) + 1/2)`. Simpson's is that "
            "filter, less a third of its mirror image.",
        ),
        Line(
            "H_d_of(-1) == L_of(-1) - 1/3*L_of(1)",
            "The gain for a constant input is found at $z = 1$, and for one that alternates at $z = -1$. The "
            "mirror swaps the two. $L(-1)$ fades as the step shrinks, but $L(1)$ stays: an alternating input "
            "always meets minus a third of the gain for a constant.",
            parallel=True,
        ),
    ),
)

ALIASES = Script(
    "Different frequencies with the same samples",
    (
        Line(
            "x(n) == cos(omega*n*dt)",
            r"Sample a cosine of frequency $\omega$. From one sample to the next, its angle advances by "
            r"$\omega\,\Delta t$.",
        ),
        Line(
            "x(n) == cos(omega*n*dt + 2*pi*n)",
            "Let it make one more whole turn in every step. A cosine repeats after each turn, so no sample "
            "changes.",
        ),
        Line(
            "x(n) == cos((omega + omega_s)*n*dt)",
            "One turn in each step is the sampling frequency, `omega_s == 2*pi/dt`. So a much faster cosine "
            "passes through the very same samples.",
        ),
        Line(
            "x(n) == cos((omega - omega_s)*n*dt)",
            "Any whole number of turns would do as well. Take one away instead.",
        ),
        Line(
            "x(n) == cos((omega_s - omega)*n*dt)",
            "A cosine does not notice the sign of its angle. This frequency comes down as "
            r"$\omega$ goes up, like its image in a mirror.",
        ),
        Line(
            "omega_N == pi/dt",
            "The two meet at `omega_N == omega_s/2`, the Nyquist frequency, where there are two samples to a "
            "period. Every higher frequency has the samples of a lower one.",
        ),
    ),
)

TUSTIN = Script(
    "One trapezoid on the differential equation",
    (
        Line(
            "Derivative(y_of(t), t) == B*x_of(t) - C*y_of(t)",
            "This is the differential equation of one real pole, `H_of(s) == B/(s + C)`. It gives the "
            "output's slope.",
        ),
        Line(
            "y_of(n*dt) == y_of((n - 1)*dt) + Integral(B*x_of(tau) - C*y_of(tau), tau, (n - 1)*dt, n*dt)",
            "The change of the output in one step is the area under its slope. So far nothing is "
            "approximated.",
            first_n=1,
        ),
        Line(
            "y(n) == y(n - 1) + dt/2*(B*(x(n - 1) + x(n)) - C*(y(n - 1) + y(n)))",
            "Replace that area by one trapezoid. The paper's rule draws its straight line through $x$ times "
            "$w$, and this one draws it through the slope of $y$.",
            first_n=1,
            parallel=True,
        ),
        Line(
            "(2 + C*dt)*y(n) == (2 - C*dt)*y(n - 1) + B*dt*(x(n - 1) + x(n))",
            "The new output stands on both sides, so double the equation and collect it. This is the "
            "recursion that a program runs.",
            first_n=1,
        ),
        Line(
            "(2 + C*dt)*Y_of(z) == (2 - C*dt)*z**(-1)*Y_of(z) + B*dt*(z**(-1) + 1)*X_of(z)",
            "Transform it as before. Each delay becomes a factor $z^{-1}$.",
            parallel=True,
        ),
        Line(
            "H_d_of(z) == B*dt*(z + 1)/(2*(z - 1) + C*dt*(z + 1))",
            "Multiply by $z$, gather the terms in $Y(z)$, and divide by $X(z)$.",
        ),
        Line(
            "H_d_of(z) == B/(2/dt*((z - 1)/(z + 1)) + C)",
            r"Divide above and below by $\Delta t\,(z + 1)$. This is $H(s)$ again, with something else in "
            "the place of $s$.",
        ),
        Line(
            "s == 2/dt*((z - 1)/(z + 1))",
            "That something does not depend on $B$ or $C$. So the same substitution turns any transfer "
            "function into Tustin's filter, with no need to find its poles.",
        ),
    ),
)

WARPING = Script(
    "What Tustin's method does to a frequency",
    (
        Line(
            "s == 2/dt*((z - 1)/(z + 1))",
            "The filter does at $z$ whatever the system does at this $s$.",
        ),
        Line(
            "s == 2/dt*((exp(2*i*theta) - 1)/(exp(2*i*theta) + 1))",
            r"A sine of frequency $\omega$ meets the filter at `z == exp(i*omega*dt)`. Give half of that "
            "angle a name, `theta == omega*dt/2`.",
        ),
        Line(
            "s == 2/dt*((exp(i*theta) - exp(-i*theta))/(exp(i*theta) + exp(-i*theta)))",
            r"Divide above and below by $e^{i\theta}$, which makes both symmetric.",
        ),
        Line(
            "s == 2/dt*(2*i*sin(theta)/(2*cos(theta)))",
            "By Euler's formula, `exp(i*theta) == cos(theta) + i*sin(theta)`, the difference is a sine and "
            "the sum is a cosine.",
        ),
        Line(
            "s == i*(2/dt)*tan(omega*dt/2)",
            r"This is purely imaginary, so it is a frequency too: `s == i*Omega`. The filter treats $\omega$ "
            r"exactly as the system treats $\Omega$.",
        ),
        Line(
            "omega == 2/dt*atan(Omega*dt/2)",
            r"Solve for the filter's frequency. A small angle equals its arctangent, so low frequencies stay "
            r"in place. But however large $\Omega$ is, $\omega$ stays below the Nyquist frequency.",
        ),
    ),
)
