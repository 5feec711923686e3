import random

import pytest
import sympy

from convlab import ui
from convlab.course.derivations.authored import authored
from convlab.course.derivations.inference import Status

LETTERS = {Status.FOLLOWS: "F", Status.GIVEN: "G", Status.UNCHECKED: "U"}
RECURRENCE = "y[n] = R*y[n-1] + W*x[n]"
# A derivation, what becomes of each line, and a slip in place of its last line.
DERIVATIONS = [
    (["(a+b)^2 = (a+b)*(a+b)", "= a^2 + 2*a*b + b^2"], "FF", "= a^2 + b^2"),
    (["H(s) = 1/((s+1)*(s+2))", "= 1/(s+1) - 1/(s+2)"], "GF", "= 1/(s+1) + 1/(s+2)"),
    (["H(s) == 2/(s+4)", "H(0) == 1/2"], "GF", "H(0) = 2"),
    (["H(s) = 1/(s+1)", "abs(H(j*omega)) = 1/sqrt(1+omega^2)"], "GF", "abs(H(j*omega)) = 1/(1+omega)"),
    (["tau*s*Y + Y = X", "Y*(tau*s + 1) = X", "Y/X = 1/(tau*s+1)"], "GFF", "Y/X = 1/(tau*s-1)"),
    (["E = X - Y", "Y = G*E", "Y = G/(1+G)*X"], "GGF", "Y = G/(1-G)*X"),
    (["E(s) = X(s) - Y(s)", "Y(s) = G(s)*E(s)", "Y(s)*(1+G(s)) = G(s)*X(s)"], "GGF", "Y(s) = G(s)*X(s)"),
    (["w[n] = B*e^(-C*n*dt)", "R = exp(-C*dt)", "w[n+1] = R*w[n]"], "GGF", "w[n] = R*w[n+1]"),
    (["R = w[n+1]/w[n]", "w[n+2] = R^2*w[n]"], "GF", "w[n+2] = 2*R*w[n]"),
    ([RECURRENCE, "= R^2*y[n-2] + R*W*x[n-1] + W*x[n]"], "GF", "= R^2*y[n-2] + W*x[n-1] + W*x[n]"),
    (
        [RECURRENCE, "y[0] = 0", "y[n] = W*Sum(R^(n-i)*x[i], i, 1, n)"],
        "GGF",
        "y[n] = W*Sum(R^i*x[i], i, 1, n)",
    ),
    (["S[n] = Sum(x[k], k, 0, n)", "S[n] = S[n-1] + x[n]"], "GF", "S[n] = S[n-1] + x[n-1]"),
    (["y(t) = Integral(exp(-C*u), u, 0, t)", "= (1 - exp(-C*t))/C"], "GF", "= 1 - exp(-C*t)"),
    (["y(t) = Integral(x(u), u, 0, t)", "Derivative(y(t), t) = x(t)"], "GF", "Derivative(y(t), t) = -x(t)"),
    (["H(s) = Integral(exp(-C*t)*exp(-s*t), t, 0, oo)", "= 1/(s+C)"], "GF", "= 1/(s-C)"),
    (["H(z) = Sum(R^k*z^(-k), k, 0, oo)", "= z/(z-R)"], "GF", "= 1/(z-R)"),
    (["g = Limit(sin(a*t)/t, t, 0)", "g = a"], "GF", "g = 1"),
    (["R = exp(-1/2)", "R = 0.61", "2*R = 1.22"], "GFF", "2*R = 1.3"),
    (
        ["H(s) = 1/(s^2-1)", "= A/(s-1) + B/(s+1)", "= 1/(2*(s-1)) - 1/(2*(s+1))"],
        "GUF",
        "= 1/(s-1) - 1/(s+1)",
    ),
    (["y = Q*x + B*dt", "Q = B*dt/2", "y = Q*(x + 2)"], "GGF", "y = Q*(x + 1)"),
    (["2*3 = 6"], "F", "2*3 = 5"),
]


def outcome(formulas):
    return "".join(LETTERS[status] for status in authored("T", [(text, "Why.") for text in formulas])[1])


@pytest.mark.parametrize(
    ("formulas", "expected", "slip"), DERIVATIONS, ids=[case[0][0] for case in DERIVATIONS]
)
def test_a_right_derivation_is_checked_and_a_slip_is_named(formulas, expected, slip):
    assert outcome(formulas) == expected
    with pytest.raises(ValueError, match=f'line {len(formulas)} of "T": .* does not follow'):
        outcome([*formulas[:-1], slip])


@pytest.mark.parametrize(
    "formulas",
    [
        ["Derivative(y(t), t) = -C*y(t)", "y(t) = y(0)*exp(-C*t)"],
        ["Derivative(y, t) = -y", "y = exp(-t)"],
        ["x^2 = 4", "x = 2"],
        ["y = a + b", "$b = 2a$", "y = 3*a"],
        ["y(t) = Integral(delta(u)*x(t-u), u, -1, 1)", "y(t) = x(t)"],
        ["y = 9^9^9^9", "y = Sum(k, k, 1, 1000000000)"],
        ["Y(z) = Sum(y[k]*z^(-k), k, 0, oo)", "= y[0] + Sum(y[k]*z^(-k), k, 1, oo)"],
        [RECURRENCE, "Y(z) = R*Y(z)/z + W*X(z)", "Y(z)/X(z) = W*z/(z-R)", "y[oo] = W*x[oo]/(1-R)"],
    ],
    ids=lambda formulas: formulas[0],
)
def test_what_cannot_be_checked_is_neither_refused_nor_called_checked(formulas):
    assert outcome(formulas)[-1] in "UG"


@pytest.mark.parametrize("seed", range(8))
def test_sympys_own_rearrangements_follow_and_altered_ones_do_not(seed):
    pick, (s, a) = random.Random(seed), sympy.symbols("s a")
    H = (s + pick.randint(7, 9) * a) / sympy.prod(s + pole for pole in pick.sample(range(1, 7), 3))
    lines = [f"H = {form}" for form in (H, sympy.apart(H, s), sympy.cancel(H))]
    assert outcome(lines) == "GFF"
    with pytest.raises(ValueError, match="line 2"):
        outcome([lines[0], lines[1] + " + 1/1000000"])


def test_a_reason_and_the_word_given_bring_in_facts():
    lines = [("y = exp(-C*dt)*x", ""), ("y = R*x", "Write `R = exp(-C*dt)`, as `f(a=1)` does.")]
    derivation, statuses = authored("T", [*lines, ("x + y = 1", "They share one volt.", "given")])
    assert statuses == [Status.GIVEN, Status.FOLLOWS, Status.GIVEN]
    assert derivation.steps[1].reason == r"Write $R {} = e^{{-C\,\Delta t}}$, as `f(a=1)` does."


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("y[n] = 0.5*f(t, u)", r"y_{n} {} = 0.5\,f(t, u)"),
        ("a = 2*3*sqrt(b)", r"a {} = 2 \cdot 3\,\sqrt{b}"),
        ("a = (b^2)^3 + exp(b)^2", r"a {} = {(b^{2})}^{3} {} + {(e^{b})}^{2}"),
        ("a = (1/2)^n", r"a {} = {\left(\tfrac{1}{2}\right)}^{n}"),
    ],
)
def test_a_line_is_shown_as_it_was_written(text, latex):
    assert authored("T", [(text, "")])[0].steps[0].latex == latex


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "1 to 100 pairs"),
        (["y = x"], "expected .formula, reason."),
        ([("y = 2x", "")], r"with every \* shown"),
        ([("y", "")], "one = sign"),
        ([("= x", "")], "cannot be read"),
        ([("y = 1/0", "")], "divide by zero"),
        ([("y = Sum(k, 1, 2)", "")], "Sum takes 4"),
        ([("y = __import__('os').getcwd()", "")], "cannot be read"),
        ([("y = a.b", "")], "cannot hold"),
        ([("y = " + "x+" * 300 + "x", "")], "at most 500"),
    ],
)
def test_a_line_that_cannot_be_read_is_refused_with_the_cause(lines, cause):
    with pytest.raises(ValueError, match=cause):
        ui.walkthrough("T", lines)


def test_lines_without_a_title_are_told_how_to_give_one():
    with pytest.raises(TypeError, match="give the title first"):
        ui.walkthrough([("y = x", "")])
