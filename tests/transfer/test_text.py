"""H(s) as people type it, and as it is shown back to them."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab import System, Term
from convlab.core.transfer import ParseError, parse_system, partial_fractions_latex
from convlab.core.transfer.text import read_parts


@pytest.mark.parametrize(
    ("text", "num", "den"),
    [
        ("(s+3)/((s+1)^2 (s^2+2s+5))", [1, 3], [1, 4, 10, 12, 5]),
        ("10/(s**2+0.5*s+4)", [10], [1, 0.5, 4]),
        ("1/(1e-3s+1)", [1000], [1, 1000]),
        ("H(s) = 1/(s+1) - 2/(s+2) + 3", [3, 8, 6], [1, 3, 2]),
        ("G = (s − 1)/(s² + 2·s + 3×4)", [1, -1], [1, 2, 12]),
        ("2s⁻¹ + s^-2 + s^(-3) + S^{-4}", [2, 1, 1, 1], [1, 0, 0, 0, 0]),
        ("-s^2/[s(s+.5)(s+2.)]", [-1, 0], [1, 2.5, 1]),
        ("1/2*s/(s+1)", [0.5, 0], [1, 1]),
        ("1/s/(s+1)", [1], [1, 1, 0]),
        ("1/(1+1/s)", [1, 0], [1, 1]),
        ("5×10⁻¹/(s+\u00a01)\n", [0.5], [1, 1]),
        ("(s-0.1)/(s^2-0.01)", [10], [10, 1]),
        ("[1, 3] / [1, 2, 5]", [1, 3], [1, 2, 5]),
        ("[1 3], [1 2 5]", [1, 3], [1, 2, 5]),
        ("H(s) = [0 1 -3,]; [ 1.  2.  5e0]", [1, -3], [1, 2, 5]),
        ("-2 / [1 1]", [-2], [1, 1]),
        ("G = tf(1,[1 2]);", [1], [1, 2]),
        ("2*control.tf([1, -1], [1 2*3 3^2]) * tf(1, [1/2 (1+1)])", [4, -4], [1, 10, 33, 36]),
        (r"$H(s) = \frac{s+3}{s^{2}+2s+5}$", [1, 3], [1, 2, 5]),
        (r"\frac1{s} - 2\cdot\dfrac{s}{\left(s+1\right)^2}", [-1, 2, 1], [1, 2, 1, 0]),
        ("1/((s+1+2j)(s+3)(s+1-2i))", [1], [1, 5, 11, 15]),
        ("1/(s+1+2j)^2/(s+1-2j)^2", [1], [1, 4, 14, 20, 25]),
        ("H_{1}(s) = 1/((s+1+j2)(s+1-I2))", [1], [1, 2, 5]),
        (r"\[\displaystyle\frac{1}{s\,\big(s+1\big)}\]", [1], [1, 1, 0]),
        ("j/(s+1+2j) - j/(s+1-2j)", [4], [1, 2, 5]),
        ("sqrt(4)/(s^2+cos(pi/2)s+sqrt(2)^2)", [2], [1, 0, 2]),
        ("feedback((2+1/s+0.5s)/(s^2+3s+2))", [0.5, 2, 1], [1, 3.5, 4, 1]),
        ("feedback(1/s^2, 2s+1)", [1], [1, 2, 1]),
        ("feedback(tf(1, [1 3]), 2, +1) + feedback(0, 1/s)", [1], [1, 1]),
        ("feedback(feedback(1/s, 2, -1)/s)", [1], [1, 2, 1]),
        ("zpk([-3], [-1+2i -1-2i], 2)", [2, 6], [1, 2, 5]),
        ("zpk([], [-1 + 2j, -1 - 2j, 0], -1/2)", [-1], [2, 4, 10, 0]),
        ("G = zpk(0, [-1; -1], 4);", [4, 0], [1, 2, 1]),
        ("tf([1 3], conv([1 1], conv([1 2], [1 0])))", [1, 3], [1, 3, 2, 0]),
        ("[1 3] / conv([1 1], [1 2])", [1, 3], [1, 3, 2]),
        ("2*3/conv([1 1], [1 2])", [6], [1, 3, 2]),
        ("exp(-2s) e^(2s)/(s+|-3|)", [1], [1, 3]),
        ("0", [0], [1]),
        ("+".join(f"1/(s+1)^{k}" for k in [9] * 8), [8], np.poly([-1] * 9)),
    ],
)
def test_forms(text, num, den):
    assert System.from_text(text) == System.from_tf(num, den)


@pytest.mark.parametrize(
    ("text", "pole", "multiplicity"),
    [
        ("1/(s+pi)^2", -np.pi, 2),
        ("1/(s+π)^24", -np.pi, 24),
        ("1/(s^2+2*sqrt(2)*s+2)", -np.sqrt(2), 2),
        ("1/(s²+2√2s+2)^4", -np.sqrt(2), 8),
        ("1/((s+2^0.5)(s+2/sqrt(2))(sqrt(2)s+2))", -np.sqrt(2), 3),
        ("[1]/[1 3pi 3pi^2 pi^3]", -np.pi, 3),
        ("(s-sqrt(3))/((s^2-3)(s+sqrt(3)))", -np.sqrt(3), 2),
        ("1/((s^2+pi^2)(s+j pi)(s-j pi))", np.pi * 1j, 2),
        ("1/((s+(1+j sqrt(3))/6)(s+1/6-j sqrt(3)/6))", complex(-1 / 6, 0.28867513459481287), 1),
        ("1/((s-e^(3j pi/4))(s-e^(5j pi/4))(s^2+sqrt(2)s+1))", np.sqrt(0.5) * (-1 + 1j), 2),
    ],
)
def test_irrational_poles_stay_exactly_repeated(text, pole, multiplicity):
    assert [p for p in System.from_text(text).poles if p.imag >= 0] == [pole] * multiplicity


def test_typed_numbers_are_exact_and_pasted_floats_are_not():
    assert System.from_text("1/(s^3+0.3s^2+0.03s+0.001)") == System([Term(0.5, 0.1, 2)])
    pasted = f"[1] / {np.poly([-0.1] * 8 + [-0.3] * 8).tolist()}"
    assert len(set(System.from_text(pasted).poles)) == 2


@pytest.mark.parametrize(
    "text",
    [
        "1/((s+1)^8+1e-200)",
        "1/((s+1)^7 (s+1+1e-40))",
        "1/(" + "".join(f"(s+1+1e-{k})" for k in range(14, 22)) + ")",
    ],
)
def test_roots_closer_than_double_precision(text):
    t = np.linspace(0, 30, 31)
    assert System.from_text(text)(t) == pytest.approx(t**7 * np.exp(-t) / 5040, abs=1e-13)


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("1/2‸s", "above or below the line"),
        ("1/s‸(s+1)", "above or below the line"),
        ("1/(s+1)^2 ‸(s+2)", "above or below the line"),
        ("1/s^2‸^3", "ambiguous"),
        ("1/(s‸2+1)", "expected an operator"),
        ("1/(s+1‸,5)", "expected an operator"),
        ("1/(s+1 ‸000)", "expected an operator"),
        ("[1 ‸- 2]/[1 2 3]", "plain numbers"),
        ("[1‸-2]/[1 2 3]", "plain numbers"),
        ("[1 2]‸", "denominator's list"),
        ("[1]/‸[1 2", "never closed"),
        ("[‸]/[1]", "expected a coefficient"),
        ("‸", "the text ends"),
        ("H(s) = 1/‸(s+1", "never closed"),
        ("1/(s+1)‸)", "found '\\)'"),
        ("1/(s+1‸]", "expected an operator or '\\)'"),
        ("1/s^‸0.5", "whole number"),
        ("1/2^‸s", "whole number"),
        ("1‸/(s-s)", "divides by zero"),
        ("0‸^-1", "divides by zero"),
        ("[1]‸/[0 0]", "divides by zero"),
        ("‸exp(s)/s", "negative delay.*exp\\(-2s\\)"),
        ("1/(s ‸e^(-2s))", "negative delay"),
        ("‸exp(-s^2)/s", "must be a delay"),
        ("‸exp(-exp(-s))", "must be a delay"),
        ("1‸/(s+exp(-s))", "closed_loop"),
        ("‸feedback(exp(-s)/s)", "closed_loop"),
        ("‸feedback(1/s, exp(-s))", "closed_loop"),
        ("‸feedback(1, -1)", "divides by zero"),
        ("feedback(1/s, 1, ‸2)", "-1 or \\+1"),
        ("‸(1-exp(-s))s", "improper"),
        ("zpk([], [-1]‸)", "the gain"),
        ("zpk([], [-1], 1‸, 0.1)", "discrete-time"),
        ("zpk([], [‸s], 1)", "without s"),
        ("zpk([], [-1+2‸j], 1)", "its conjugate"),
        ("1/conv([1 1]‸)", "a second list"),
        ("1/(s+|2‸)", "expected an operator or '\\|'"),
        ("1/‸sqrt(s)", "sqrt of s is not a ratio"),
        ("H(z) ‸= [1]/[1 -0.5]", "not understood"),
        ("tf(1, [1 2]‸, 0.1)", "discrete-time"),
        ("tf(1, [1 ‸s])", "without s"),
        ("exp(-‸t)", "in terms of s"),
        ("1/((s+1+2‸j)(s+1-3j))", "its conjugate"),
        ("1/(‸z-1)", "discrete-time"),
        ("1/(s+2‸j)", "must be real"),
        ("‸__import__('os')", "not understood"),
        ("‸s^2/(s+1)", "improper"),
        ("‸1/(s+1)^25", "multiplicity 25"),
        ("1/(s+1)‸^33", "the limit is 32"),
        ("[1]/‸[" + "1 " * 40 + "]", "the limit is 32"),
        ("9^‸999999999", "whole number from"),
        ("(9^400)‸^400", "grow past"),
        ("‸1e999999999", "power of ten"),
        ("‸" + "1" * 101, "longer than"),
        ("(" * 50 + "‸" + "(" * 900, "nested"),
        ("1+" * 2000 + "‸1", "the limit is 4,000"),
    ],
    ids=lambda value: value[:24],
)
def test_errors_point_to_the_place(marked, words):
    with pytest.raises(ParseError, match=words) as caught:
        System.from_text(marked.replace("‸", ""))
    assert caught.value.position == marked.index("‸")
    assert "\n" not in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).position == caught.value.position


pieces = st.sampled_from(
    [*"s()[]+-*/^ ,.e²⁻019", "(s+1)", "1/", "1e-3", "exp(-s)", "feedback(", "zpk(", "conv("]
)


@settings(max_examples=150)
@given(st.lists(pieces, max_size=10).map("".join) | st.text(max_size=8))
def test_any_text_gives_a_system_or_a_place(text):
    try:
        outcome = parse_system(text).system
    except ParseError as error:
        outcome = error.position
    assert isinstance(outcome, System) or 0 <= outcome <= len(text)


def value_of(text, s):
    [(_, h)] = read_parts(text)
    return np.polyval([float(c) for c in h.num], s) / np.polyval([float(c) for c in h.den], s)


@pytest.mark.parametrize(
    ("text", "summands"),
    [
        ("0", ["0"]),
        ("(1-exp(-2s))/s - exp(-3s)", [r"\frac{1}{s}", r"-\frac{1}{s}\,e^{-2\,s}", r"-e^{-3\,s}"]),
        ("s exp(-s)/(s+1)", [r"\left(1 -\frac{1}{s+1}\right)e^{-s}"]),
        ("(2s+1)/(s+1)", ["2", r"-\frac{1}{s+1}"]),
        ("1/(s^2 (s-1))", [r"\frac{1}{s-1}", r"-\frac{1}{s}", r"-\frac{1}{s^{2}}"]),
        ("(3-s)/(s^2+2s+5)", [r"-\frac{s-3}{\left(s+1\right)^{2}+2^{2}}"]),
        ("s/(s^2+1)^3", [r"\frac{s}{\left(s^{2}+1\right)^{3}}"]),
        ("1/(s^2+0.2s+0.1)^4", [r"\frac{1}{\left(\left(s+0.1\right)^{2}+0.3^{2}\right)^{4}}"]),
        ("1/(s+1)+1/(s+1.00001)", [r"\frac{1}{s+1}", r"+\frac{1}{s+1.00001}"]),
    ],
)
def test_partial_fractions(text, summands):
    assert partial_fractions_latex(System.from_text(text)) == summands


@pytest.mark.parametrize("text", ["(s^5+2s+7)/((s^2+2s+5)^3 (s+4))", "(s^4+1)/((s^2+9)^2) + 1/(s+2e6)"])
def test_the_fractions_shown_add_up_to_h(text):
    shown = partial_fractions_latex(System.from_text(text))
    typed = [re.sub(r"\\(frac|left|right|,)", "", part).replace("}{", "}/{") for part in shown]
    values = np.array([value_of(part.replace(r"\times", "*"), -1 + 1j) for part in typed])
    # Each summand is shown to four digits.
    assert abs(values.sum() - value_of(text, -1 + 1j)) < 5e-4 * abs(values).sum()
