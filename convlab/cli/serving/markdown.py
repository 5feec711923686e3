"""A lesson's Markdown as HTML, with mathematics that a browser shows at once.

Voilà leaves formulas as LaTeX until MathJax has loaded and typeset them. MathML needs no script.
"""

import re

from nbconvert.filters.markdown_mistune import IPythonRenderer
from tornado.web import HTTPError
from voila.exporter import VoilaMarkdownRenderer

from convlab.ui.lessons.markdown import layout_only
from convlab.ui.prose import math, with_punctuation_attached

# Marks a formula that stays LaTeX, so that its page loads MathJax after all.
LEFT_FOR_MATHJAX = '<span class="cl-latex">'
# The converter knows no definitions or references, and of the environments only cases and matrices.
_NEEDS_MATHJAX = re.compile(
    r"\\(?:\w*newcommand|def|Declare\w+|label|\w*ref|begin(?!\{(?:cases|\w?matrix)))\b"
)


def to_mathml(latex: str, display: bool) -> str | None:
    """None for a formula that only MathJax would get right."""
    mathml = "" if _NEEDS_MATHJAX.search(latex) else math(latex)
    if not mathml.startswith("<math") or re.search(r"\\[A-Za-z]", mathml):  # an unknown command is copied
        return None
    if not display:
        return mathml
    # It may be too wide for the page, and a keyboard can scroll only what it can reach.
    return mathml.replace('display="inline"', 'display="block" tabindex="0"', 1)


class ProseRenderer(VoilaMarkdownRenderer):  # type: ignore[misc]
    def inline_math(self, body: str) -> str:
        return to_mathml(body, display=False) or _left_for_mathjax(super().inline_math(body))

    def block_math(self, body: str) -> str:
        return to_mathml(body, display=True) or _left_for_mathjax(super().block_math(body))

    def latex_environment(self, name: str, body: str) -> str:
        return _left_for_mathjax(super().latex_environment(name, body))

    def inline_html(self, html: str) -> str:
        return layout_only(html)

    def block_html(self, html: str) -> str:
        """Markdown is not read inside a block of HTML, but Jupyter still typesets its formulas."""
        return layout_only(html) + (_left_for_mathjax("") if "$" in html else "")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A javascript: link is disarmed, as in JupyterLab."""
        return IPythonRenderer(allow_harmful_protocols=False).link(text, url, title)

    def text(self, text: str) -> str:
        """MathJax would make a dollar sign of \\$, but may not be there to."""
        return str(super().text(text)).replace("\\$", "<span>$</span>")

    def paragraph(self, text: str) -> str:
        return str(super().paragraph(with_punctuation_attached(text)))

    def list_item(self, text: str) -> str:
        return str(super().list_item(with_punctuation_attached(text)))

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """Voilà puts a picture from the course's folder into the page, and refuses one from outside it."""
        try:
            return str(super().image(text, url, title))
        except HTTPError:
            return text


def _left_for_mathjax(latex: str) -> str:
    return f"{LEFT_FOR_MATHJAX}{latex}</span>"
