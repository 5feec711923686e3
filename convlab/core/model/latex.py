"""Terms as LaTeX."""

import math
from collections.abc import Iterable, Sequence

from convlab.core.model.term import Term
from convlab.core.support.formatting import number_latex


def product_latex(coefficient: float, factors: str) -> str:
    """The coefficient times the factors, leaving out a coefficient of ±1."""
    number = number_latex(coefficient)
    if not factors:
        return number
    return number[:-1] + factors if number in ("1", "-1") else rf"{number}\,{factors}"


def signed(summands: Iterable[str]) -> list[str]:
    """The summands with a sign in front of all but the first."""
    return [text if index == 0 or text.startswith("-") else f"+{text}" for index, text in enumerate(summands)]


def term_latex(term: Term, t: str = "t") -> str:
    """The term as a function of `t`, which may be a bracket such as (t-2)."""
    amplitude, factors = term.amplitude, []
    if term.power:
        factors.append(t if term.power == 1 else f"{t}^{{{term.power}}}")
    if term.decay:
        factors.append(f"e^{{{product_latex(-term.decay, t)}}}")
    angle = product_latex(term.frequency, t)
    if not term.frequency:
        amplitude *= math.cos(term.phase)
    elif math.isclose(abs(term.phase), math.pi / 2):
        amplitude *= -math.sin(term.phase)
        factors.append(rf"\sin({angle})")
    elif abs(term.phase) < 1e-9 or math.isclose(abs(term.phase), math.pi):
        amplitude *= math.cos(term.phase)
        factors.append(rf"\cos({angle})")
    else:
        factors.append(rf"\cos({''.join(signed([angle, number_latex(term.phase)]))})")
    return product_latex(amplitude, r"\,".join(factors))


def response_summands(terms: Iterable[Term], feedthrough: float, start: float = 0.0) -> list[str]:
    """The summands of a response that begins at the time `start`."""
    since = f"t-{number_latex(start)}" if start else "t"
    impulse = [product_latex(feedthrough, rf"\delta({since})")] if feedthrough else []
    variable = f"({since})" if start else since
    return signed([*impulse, *(term_latex(term, variable) for term in terms)]) or ["0"]


def response_latex(terms: Iterable[Term], feedthrough: float, start: float = 0.0) -> str:
    return " ".join(response_summands(terms, feedthrough, start))


def segments_latex(segments: Sequence[tuple[float, float, Iterable[Term], float]]) -> str:
    """A response given as rows (start, end, terms, feedthrough), with one case for each row."""
    first_start, first_end, terms, feedthrough = segments[0]
    if (first_start, first_end) == (0, math.inf):
        return response_latex(terms, feedthrough)
    cases = [f"0 & t < {number_latex(first_start)}"] if first_start else []
    for start, end, terms, feedthrough in segments:
        begin = number_latex(start)
        when = rf"{begin} \le t < {number_latex(end)}" if end < math.inf else rf"t \ge {begin}"
        cases.append(f"{response_latex(terms, feedthrough, start)} & {when}")
    return r"\begin{cases} " + r" \\ ".join(cases) + r" \end{cases}"
