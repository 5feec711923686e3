"""Text with $mathematics$ and `code`, as HTML. Anyone's text is safe here: none of it becomes markup.

Mathematics is MathML, which the browser lays out at once: no flash of raw LaTeX, nothing to fetch.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from html import escape, unescape
from itertools import count, pairwise
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert_to_element

_DECIMAL, _STAND_IN = re.compile(r"\d+\.\d+"), re.compile(r"(\d+)\.987654321")
# LaTeX has commands that would set these on an element.
_UNSAFE_ATTRIBUTES = ("href", "style", "class", "id")
# As in Pandoc, a closing $ has no space before it and no digit after it, so that $5 and $10 are prices.
_SPAN = re.compile(
    r"\\\$|`(?P<code>[^`]+)`|\$\$(?P<display>[^$]+)\$\$"
    r"|\$(?P<inline>[^$]*[^$\s]| [^$]+ )\$(?!\d)"
)
# A browser may break a line on either side of a formula, even before a comma.
_PUNCTUATED = re.compile(r"([(\[“‘]*)(<math\b(?:(?!</math>).)*</math>)([.,;:!?)\]”’]*(?:-\w+)?)", re.DOTALL)
_SIGNS, _ENDS_A_TERM = set("+−±"), set(")]}|!∞′…⋯")
_PLAIN_LAYOUTS = {
    "mfrac": " {}/{} ",
    "msub": "{}_{} ",
    "msup": "{}^{} ",
    "msubsup": "{}_{}^{} ",
    "mover": "{}_bar",
    "msqrt": "√{}",
}


def math(latex: str) -> str:
    """A formula. LaTeX that cannot be read is shown as it was typed."""
    # Converting is slow, and during a drag only the decimals change. So numbered stand-ins are converted.
    decimals, numbers = _DECIMAL.findall(latex), count()
    pattern = _DECIMAL.sub(lambda _: f"{next(numbers)}.987654321", latex)
    try:
        return _STAND_IN.sub(lambda found: decimals[int(found[1])], _converted(pattern))
    except Exception:  # the converter's errors have no class in common
        return f"<code>{escape(latex)}</code>"


@lru_cache(maxsize=4096)
def _converted(latex: str) -> str:
    # Most mathematics fonts draw \bar too short to tell P̄ from P.
    latex = re.sub(r"\\bar(?![A-Za-z])", r"\\overline", latex)
    # TeX sets a function's name apart from its argument, and MathML does not.
    tree = convert_to_element(re.sub(r"(\\(?:cos|sin|ln)) ", r"\\,\1\\,", latex))
    # The converter's own way of writing the tree would turn \text{<b>} into a tag.
    for element in tree.iter():
        element.text = element.text and unescape(element.text)
        element.attrib = {
            name: unescape(value) for name, value in element.items() if name not in _UNSAFE_ATTRIBUTES
        }
    _set_as_tex_would(tree)
    return tostring(tree, encoding="unicode")


def _set_as_tex_would(tree: Element) -> None:
    for name in list(tree.iter("mi")):
        if name.text == "±":
            name.tag = "mo"  # the converter takes it for a letter, and leaves no space around it
        elif len(name.text or "") > 1:
            name.attrib.setdefault("mathvariant", "normal")  # the style sheet slants every other name
    for row in tree.iter():
        for before, sign in pairwise(row):
            if before.tag == sign.tag == "mo" and sign.text in _SIGNS and before.text not in _ENDS_A_TERM:
                sign.set("form", "prefix")  # as in s = −C, where the minus subtracts nothing


def formula(pieces: Iterable[str], display: bool = False) -> str:
    """One equation that may wrap between its pieces."""
    # The empty group makes a leading sign a binary operator, with the spacing of one.
    parts = (
        math("{}" + piece if index and piece[0] in "+-=" else piece) for index, piece in enumerate(pieces)
    )
    opening = '<div class="cl-formula cl-display" tabindex="0">' if display else '<div class="cl-formula">'
    return f"{opening}{'&#8203;'.join(parts)}</div>"


def prose(text: str, typeset: Callable[[str], str] = math) -> str:
    """A paragraph's contents. `typeset` writes each formula, and \\$ is a dollar sign."""
    parts, position = [], 0
    for span in _SPAN.finditer(text):
        parts.append(escape(text[position : span.start()]))
        position = span.end()
        if span["code"]:
            parts.append(f"<code>{escape(span['code'])}</code>")
        else:
            latex = span["inline"] or span["display"]
            parts.append(typeset(latex) if latex else "$")
    return with_punctuation_attached("".join(parts) + escape(text[position:]))


def with_punctuation_attached(html: str) -> str:
    """Keeps each formula on one line with the brackets and the punctuation that touch it."""
    return _PUNCTUATED.sub(
        lambda found: f'<span class="cl-unbroken">{found[0]}</span>' if found[1] or found[3] else found[0],
        html,
    )


def plain(text: str) -> str:
    """The same text for a terminal, where $\\frac{1}{2} x_{n-1}$ reads better as 1/2 x_(n−1)."""

    def written(span: re.Match[str]) -> str:
        latex = span["inline"] or span["display"]
        if not latex:
            return span[0].removeprefix("\\")
        return " ".join(_spelled(fromstring(math(latex))).split())

    return _SPAN.sub(written, text)


def _spelled(element: Element) -> str:
    tag, parts = element.tag.rpartition("}")[2], [_spelled(child) for child in element]
    if tag in _PLAIN_LAYOUTS:
        grouped = (part if re.fullmatch(r"[\w.]+|.", part) else f"({part})" for part in map(str.strip, parts))
        return _PLAIN_LAYOUTS[tag].format(*grouped)
    text = element.text or ""
    return " " if tag == "mspace" else f" {text} " if text in ("=", "·", "×") else text + "".join(parts)
