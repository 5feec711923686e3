import re
from xml.etree import ElementTree

import pytest
from latex2mathml.converter import convert

from convlab.course.derivations import NAMES, walkthrough
from convlab.course.derivations.formulas import read_equation
from convlab.course.derivations.printing import equation_pieces
from convlab.course.derivations.steps import Line, Script, typeset

MARK = r"{\color{#D55E00} "


def last_step(*formulas):
    return typeset(Script("", tuple(Line(formula, "") for formula in formulas))).steps[-1]


def coloured_parts(latex):
    parts = []
    for text in latex.split(MARK)[1:]:
        end = next(k for k in range(len(text)) if text[: k + 1].count("}") > text[: k + 1].count("{"))
        parts.append(text[:end].replace("{} ", ""))
    return parts


@pytest.mark.parametrize(
    ("right", "latex"),
    [
        ("z*a - b*y", r"z\,a {} - b\,y"),
        ("a - (b - c)", r"a {} - (b {} - c)"),
        ("a*(-b)", r"a\,({-b})"),
        ("(2*dt)**D*a**2", r"{(2\,\Delta t)}^{D}\,a^{2}"),
        ("a*(b + c*(d + 1))", r"a\,[b {} + c\,(d {} + 1)]"),
        ("1/(s + 1) - 2/3*(a/b)", r"\frac{1}{s {} + 1} {} - \tfrac{2}{3}\,\frac{a}{b}"),
        ("R2*P_bar(n, p)*U(D, p)", r"R_{2}\,\bar{P}_{n}^{(p)}\,U_{D,p}"),
        ("Sum(x(m) + 1, m, 0, n)", r"\sum\limits_{m=0}^{n} (x_{m} {} + 1)"),
        ("Sum(x(m), m, 0, n)*a", r"\left(\sum\limits_{m=0}^{n} x_{m}\right)\,a"),
        ("Integral(x_of(u)*exp(-u), u, 0, 1)", r"\int_{0}^{1} x(u)\,e^{{-u}}\,du"),
    ],
)
def test_a_formula_prints_as_written_with_the_brackets_it_needs(right, latex):
    assert last_step(f"y == {right}").latex == f"y {{}} = {latex}"


@pytest.mark.parametrize(
    ("before", "after", "parts"),
    [
        ("R*P(n) + dt*w(1)*x(n)", "U*P(n) + W*x(n)", ["U", "W"]),
        ("dt*Sum(x(m), m, 0, n)", "dt*Sum(x(m), m, 0, k) + dt*x(n)", ["k", r"+ \Delta t\,x_{n}"]),
        ("Sum(x(m)*w(m), m, 0, n)", "Sum(x(m)*R*w(k), m, 0, n)", ["R", "w_{k}"]),
        ("a + b*c", "a - b*c", [r"- b\,c"]),
        ("a*(b + c)", "a*(b + d)", ["+ d"]),
        ("a + b + c", "a + b", ["a", "+ b"]),
    ],
)
def test_the_part_that_changed_is_coloured(before, after, parts):
    assert coloured_parts(last_step(f"y == {before}", f"y == {after}").latex) == parts


def test_a_new_chain_is_not_compared_with_the_line_before():
    step = last_step("y == a", "z == b")
    assert step.starts_chain
    assert MARK not in step.latex


@pytest.mark.parametrize("name", NAMES)
def test_every_step_is_fit_to_show(name):
    steps = walkthrough(name).steps
    assert 6 <= len(steps) <= 14
    for step in steps:
        assert step.starts_chain or MARK in step.latex
        assert re.fullmatch(r"(\(\d{1,2}[a-g]?\))?", step.equation)
        assert step.reason.endswith(".")
        assert step.reason.count("$") % 2 == 0
        assert all(char.isprintable() for char in step.reason)
        assert "\\" not in "".join(step.reason.split("$")[::2])
        for latex in (step.latex, *step.pieces, *step.reason.split("$")[1::2]):
            assert latex.count("{") == latex.count("}")
            assert "\\" not in "".join(ElementTree.fromstring(convert(latex)).itertext())


@pytest.mark.parametrize("name", NAMES)
def test_colour_leaves_the_formula_as_it_was_proved(name):
    def glyphs(latex):
        return "".join(ElementTree.fromstring(convert(latex)).itertext())

    for step in walkthrough(name).steps:
        shown = step.latex.partition(r"\qquad")[0]
        assert glyphs(shown) == glyphs(" ".join(equation_pieces(*step.formula.args)))


def test_unknown_names_and_syntax_are_refused():
    with pytest.raises(ValueError, match=r"name must be one of 'weighted-sum', .* got 'case3'"):
        walkthrough("case3")
    with pytest.raises(ValueError, match="cannot hold"):
        read_equation("y == 0.5")
