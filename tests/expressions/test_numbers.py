"""The parser, read as a number."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab import System, signals
from convlab.core.expressions import ParseError, read_number
from convlab.core.expressions.tokens import FUNCTIONS, SYMBOLS


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10^-3", 1e-3),
        ("4×10^-3", 4e-3),
        ("4·10⁻³", 4e-3),
        ("1/2+1/3", 5 / 6),
        ("(1-exp(-2))/2", (1 - math.exp(-2)) / 2),
        ("(1 − e^-2)/2", (1 - math.exp(-2)) / 2),
        (r"$\frac{1-\mathrm{e}^{-2}}{2}$", (1 - math.exp(-2)) / 2),
        ("N=34", 34),
        ("Δt ≈ .05;", 0.05),
        ("y_1 = -2^2", -4),
        ("y(1) = 2**-1", 0.5),
        ("ln2/2", math.log(2) / 2),
        ("log(8)/log(2) + log2(8) + log10(1e3)", 9),
        ("√2/2", math.sqrt(0.5)),
        ("np.sqrt(2)*math.pi", math.sqrt(2) * math.pi),
        ("2π", 2 * math.pi),
        ("sin 30° + Cos(PI)", -0.5),
        ("sin^2(1) + cos(1)²", 1),
        ("4arctan(1)", math.pi),
        ("8^(1/3) (-2)^3", -16),
        ("1/3!", 1 / 6),
        ("abs(3+4j) + exp(i pi)", 4),
        ("sin(pi)", 0),
        ("sqrt(2)^2 - 2", 0),
        ("(1+1e-90) - 1", 1e-90),
        ("exp(-1e6)", 0),
    ],
)
def test_forms(text, value):
    assert read_number(text) == pytest.approx(value, rel=4e-16, abs=0)


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("1/2‸pi", "above or below the line"),
        ("e^-2‸pi", "where this power of e ends"),
        ("sin pi‸/2", "where the argument of sin ends"),
        ("sin^‸-1(1)", "ambiguous"),
        ("2‸e-pi", "what this e means"),
        (r"\frac‸12 pi", "expected braces"),
        (r"\sqrt‸[3]{8}", "other roots"),
        ("\f‸rac{1}{2}", "backslash"),
        ("1‸/sin(pi)", "divides by zero"),
        ("‸tan(pi/2)", "divides by zero"),
        ("‸ln(0)", "no logarithm"),
        ("‸sqrt(-1)", "not a real number"),
        ("2*‸t", "the variable t"),
        ("3.4 ‸ms", "'ms' is not understood"),
        ("‸nan", "not understood"),
        ("1 ‸000", "expected an operator"),
        ("‸1e400", "beyond double precision"),
        ("9‸^(9^9)", "grow past"),
        ("‸sin(1e300)", "past the limit"),
        ("1000‸!", "factorial"),
        ("sin " * 50 + "‸" + "sin " * 900, "nested"),
    ],
    ids=lambda value: value[:24],
)
def test_errors_point_to_the_place(marked, words):
    with pytest.raises(ParseError, match=words) as caught:
        read_number(marked.replace("‸", ""))
    assert caught.value.position == marked.index("‸")


def grown(parts):
    return st.one_of(
        st.tuples(parts, st.sampled_from("+-*/"), parts).map(" ".join),
        st.tuples(st.sampled_from(["", "-", "sin", "cos", "atan"]), parts).map(lambda p: "{}({})".format(*p)),
        st.tuples(parts, st.integers(-2, 3)).map(lambda p: "({})**{}".format(*p)),
    )


@settings(max_examples=100)
@given(st.recursive(st.sampled_from(["0.37", "2.9", "pi", "e", "1.1e1"]), grown, max_leaves=6))
def test_precedence_is_that_of_sympy(text):
    import sympy

    expected = sympy.sympify(re.sub(r"\be\b", "E", text), rational=True)
    if expected.has(sympy.zoo, sympy.nan, sympy.AccumBounds):
        with pytest.raises(ParseError, match="divides by zero"):
            read_number(text)
    else:
        assert read_number(text) == pytest.approx(float(expected.evalf(30)), rel=1e-15, abs=1e-100)


WORDS = [*sorted(SYMBOLS), *(f"{name}(" for name in sorted(FUNCTIONS)), "1e-3", "1e400", "(s+1)", "(t-1)"]
soup = st.lists(st.sampled_from([*WORDS, *"()))[]{}+-*/^ ,;=!|.²⁻\\019"]), max_size=10).map("".join)


@settings(max_examples=150)
@given(soup | st.text(max_size=8))
def test_any_text_gives_a_result_or_a_place(text):
    for read, kind in ((read_number, float), (System.from_text, System), (signals.from_text, signals.Signal)):
        try:
            outcome = read(text)
        except ParseError as error:
            outcome = error
        assert isinstance(outcome, kind) or 0 <= outcome.position <= len(text)
