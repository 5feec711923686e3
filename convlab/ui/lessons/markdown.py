"""A notebook's Markdown as HTML that needs no script, and that runs none whoever wrote it."""

import re
from collections.abc import Mapping
from html import escape, unescape
from pathlib import Path
from typing import Any

from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath

from convlab.course.syllabus import is_navigation
from convlab.ui.prose import formula, math, with_punctuation_attached

_LAYOUT_TAGS = (
    "a b blockquote br center code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img "
    "kbd li mark ol p pre s small span strong sub summary sup table tbody td th thead tr u ul"
)
_ATTRIBUTE = (
    r"""(?:align|alt|class|colspan|height|id|rowspan|start|style|title|width)=(?:"[^"<>]*"|'[^'<>]*'|[\w%]+)"""
    r"""|(?:href|src)=["'](?:https?://|mailto:|data:image/|(?![^"']*[:&]))[^"'<>]*["']|open"""
)
# Any other < is shown as it was typed.
_KEPT_HTML = re.compile(rf"(?i)(</?(?:{_LAYOUT_TAGS.replace(' ', '|')})(?:\s+(?:{_ATTRIBUTE}))*\s*/?>)")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)


def layout_only(html: str) -> str:
    """HTML from a Markdown cell, in which any tag that could run a script has become text."""
    parts = _KEPT_HTML.split(_COMMENT.sub("", html))
    parts[::2] = (text.replace("<", "&lt;") for text in parts[::2])
    return "".join(parts)


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return formula([body.strip() or "{}"], display=True)

    def inline_math(self, body: str) -> str:
        return math(body)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_html(self, html: str) -> str:
        # Only an image's tag is passed on, since nbconvert would close any other that it is given alone.
        embed = super().inline_html
        return re.sub(r"(?i)<img\b[^<>]*>", lambda image: embed(image[0]), layout_only(html))

    def block_html(self, html: str) -> str:
        # Markdown is not read inside a block of HTML, but Jupyter still typesets its formulas.
        tag_or_formula = r"<[^<>]*>|\$([^$<>]*[^$<>\s])\$(?!\d)"
        return re.sub(
            tag_or_formula,
            lambda found: math(unescape(found[1])) if found[1] else found[0],
            self.inline_html(html),
        )

    def image(self, text: str, url: str, title: str | None = None) -> str:
        try:
            return super().image(text, url, title)
        except InvalidNotebook:  # a pasted picture that has been lost
            return escape(f"[{url}]")

    def safe_url(self, url: str) -> str:
        return escape(url) if url.startswith("data:image/") else str(super().safe_url(url))


def markdown_html(text: str, folder: Path | None = None, attachments: Mapping[str, Any] | None = None) -> str:
    """`attachments` are a cell's pasted pictures. Pictures in `folder` are put inside the page as well."""
    renderer = _Renderer(
        escape=False,
        allow_harmful_protocols=False,
        exclude_anchor_links=True,
        embed_images=folder is not None,
        path=str(folder or ""),
        attachments=dict(attachments or {}),
    )
    paragraphs = (
        f'<div class="cl-navigation">\n\n{paragraph}\n\n</div>' if is_navigation(paragraph) else paragraph
        for paragraph in text.split("\n\n")
    )
    return with_punctuation_attached(MarkdownWithMath(renderer=renderer).render("\n\n".join(paragraphs)))
