"""LaTeX for a formula, in the order it was written, with the parts marked as changed in colour."""

import re

from sympy import Abs, Derivative, Expr, Integer, Integral, Limit, S, Sum, binomial, exp, factorial

from convlab.course.derivations.changes import split_mark
from convlab.course.derivations.formulas import CONTINUOUS, is_fraction, split_sign

COLOUR = "#D55E00"

_GREEK = (
    "alpha beta gamma delta zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
# Other names print as they are, with final digits or whatever follows _ as a subscript.
_NAMES = {
    "dt": r"\Delta t",
    "oo": r"\infty",
    **{letter: rf"\{letter}" for letter in _GREEK.split()},
    "epsilon": r"\varepsilon",
    "H_d": r"H_{\mathrm{d}}",
    **{
        name: rf"{name[0]}^{{\mathrm{{{name[2:]}}}}}"
        for name in ("y_zoh", "y_foh", "y_lin", "e_late", "u_late")
    },
    **{f"{letter}_bar": rf"\bar{{{letter}}}" for letter in "wPWY"},
}
_ELEMENTARY = {name: rf"\{name}" for name in ("cos", "sin", "tan", "cosh", "sinh", "tanh")}
_ELEMENTARY |= {"atan": r"\arctan", "log": r"\ln"}
_TABLES = ("U", "V")


def equation_pieces(left: Expr, right: Expr) -> list[str]:
    """The equation cut in front of every top-level =, + and −. The {} keeps a leading sign's spacing."""
    first, *rest = _signed_terms(left)
    second, *others = _signed_terms(right)
    return [first, *rest, f"{{}} = {second}", *others]


def _coloured(text: str, marked: bool) -> str:
    return rf"{{\color{{{COLOUR}}} {text}}}" if marked else text


def _signed_terms(expr: Expr) -> list[str]:
    all_marked, bare = split_mark(expr)
    texts = []
    for index, term in enumerate(bare.args if bare.is_Add else [bare]):
        marked, term = split_mark(term)
        negative, unsigned = split_sign(term)
        text = _bracketed(unsigned) if unsigned.is_Add else _unsigned(unsigned)
        if index:
            text = f"{{}} {'-' if negative else '+'} {text}"
        elif negative:
            text = f"{{-{text}}}"
        texts.append(_coloured(text, marked or all_marked))
    return texts


def _latex(expr: Expr) -> str:
    return " ".join(_signed_terms(expr))


def _bracketed(expr: Expr) -> str:
    text = _latex(expr)
    opening, closing = "[]" if "(" in text.replace("^{(", "") else "()"
    if any(tall in text for tall in (r"\sum", r"\int", "frac")):
        return rf"\left{opening}{text}\right{closing}"
    return f"{opening}{text}{closing}"


def _factor(expr: Expr, is_last: bool = True) -> str:
    marked, bare = split_mark(expr)
    runs_on = isinstance(bare, Sum | Limit | Derivative) and not is_last
    compound = bare.is_Add or split_sign(bare)[0] or (bare.is_Mul and not is_fraction(bare))
    return _coloured(_bracketed(bare) if compound or runs_on else _unsigned(bare), marked)


def _operand(expr: Expr) -> str:
    """What follows Σ, ∫ or lim: a product needs no brackets there, a sum does."""
    return _factor(expr) if split_mark(expr)[1].is_Add else _latex(expr)


def _unsigned(expr: Expr) -> str:
    if expr.is_Symbol:
        return _name(expr.name)
    if expr.is_Rational:
        return str(expr.p) if expr.q == 1 else rf"\tfrac{{{expr.p}}}{{{expr.q}}}"
    if is_fraction(expr):
        top, bottom = expr.args if expr.is_Mul else (Integer(1), expr)
        return rf"\frac{{{_latex(top)}}}{{{_latex(bottom.base)}}}"
    if expr.is_Mul:
        return _product(expr)
    if expr.is_Pow:
        return _power(expr)
    return _calculus(expr) if isinstance(expr, Sum | Integral | Limit | Derivative) else _function(expr)


def _product(expr: Expr) -> str:
    first, *others = (_factor(factor, factor is expr.args[-1]) for factor in expr.args)
    # Side by side, 2 and 3 would read as 23.
    is_number = re.compile(r"(\{\\color\{#\w+\} )?\d").match
    return first + "".join(rf" \cdot {text}" if is_number(text) else rf"\,{text}" for text in others)


def _power(expr: Expr) -> str:
    if expr.exp == S.Half:
        return rf"\sqrt{{{_latex(expr.base)}}}"
    is_plain = expr.base.is_Symbol or expr.base.is_Integer or expr.base.is_Function
    base = _latex(expr.base) if is_plain and not isinstance(expr.base, exp) else _bracketed(expr.base)
    # The braces put the exponent beside a closing bracket; a subscripted letter takes it directly.
    return f"{{{base}}}^{{{_latex(expr.exp)}}}" if base[-1] in ")]" else f"{base}^{{{_latex(expr.exp)}}}"


def _calculus(expr: Expr) -> str:
    if isinstance(expr, Sum | Integral):
        variable, low, high = map(_latex, expr.args[1])
        if isinstance(expr, Sum):
            return rf"\sum\limits_{{{variable}={low}}}^{{{high}}} {_operand(expr.function)}"
        return rf"\int_{{{low}}}^{{{high}}} {_operand(expr.function)}\,d{variable}"
    if isinstance(expr, Limit):
        body, variable, point, _ = expr.args
        return rf"\lim\limits_{{{_latex(variable)} \to {_latex(point)}}}\, {_operand(body)}"
    return rf"\frac{{d}}{{d{_latex(expr.variables[0])}}}{_bracketed(expr.expr)}"


def _function(expr: Expr) -> str:
    name, arguments = expr.func.__name__, [_latex(argument) for argument in expr.args]
    if isinstance(expr, exp):
        return f"e^{{{arguments[0]}}}"
    if isinstance(expr, binomial):
        return rf"\binom{{{arguments[0]}}}{{{arguments[1]}}}"
    if isinstance(expr, Abs):
        return rf"\left|{arguments[0]}\right|"
    if isinstance(expr, factorial):
        return f"{arguments[0] if expr.args[0].is_Atom else _bracketed(expr.args[0])}!"
    if name in _ELEMENTARY:
        return _ELEMENTARY[name] + _bracketed(expr.args[0])
    if name.endswith(CONTINUOUS):
        return f"{_name(name.removesuffix(CONTINUOUS))}({', '.join(arguments)})"
    if name in _TABLES or len(arguments) == 1:
        return f"{_name(name)}_{{{','.join(arguments)}}}"
    return f"{_name(name)}_{{{arguments[0]}}}^{{({arguments[1]})}}"


def _name(name: str) -> str:
    if name in _NAMES:
        return _NAMES[name]
    if subscripted := re.fullmatch(r"([^\W\d_]+)(?:_|(?=\d))(\w+)", name):
        letter, index = subscripted.groups()
        return f"{_name(letter)}_{{{_name(index)}}}"
    return name.replace("_", r"\_")
