"""An executed lesson as one HTML page, with its figures, mathematics and style inside it."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from convlab.ui import markup
from convlab.ui.lessons.page import standalone_page
from convlab.ui.prose import formula, math, prose


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return formula([body], display=True)

    def inline_math(self, body: str) -> str:
        return math(body)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        page = re.sub(r"^(\w+)\.ipynb$", r"\1.html", url.replace("explorer.ipynb", "index.ipynb"))
        return f'<a href="{escape(page)}">{text.replace("Explorer and all", "All")}</a>'


def lesson_page(notebook: Any, solutions: bool) -> str:
    body = "\n".join(map(_cell, notebook.cells))
    if solutions:
        body = body.replace("<details>", "<details open>")
    return standalone_page("handout", notebook.metadata.title, body)


def index_page(titles: Mapping[str, str]) -> str:
    links = "".join(f'<p><a href="{escape(name)}">{escape(title)}</a></p>' for name, title in titles.items())
    note = "The figures here are stills. For the live ones and the explorer, run `convlab dashboard`."
    return standalone_page(
        "handout",
        "Recursive convolution",
        f"<h1>Recursive convolution</h1><p>{prose(note)}</p>{links}",
    )


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        return _markdown(cell.source)
    # A call that only places a widget is not worth reading.
    listing = "" if re.search(r"\bui\.\w+\(", cell.source) else markup.code(cell.source)
    printed = "".join(
        f'<pre class="cl-{output.name}"><samp>{escape(output.text)}</samp></pre>'
        for output in cell.outputs
        if output.output_type == "stream"
    )
    shown = [output.data for output in cell.outputs if "data" in output]
    results = (data.get("text/html") or _markdown(data["text/latex"]) for data in shown)
    return listing + printed + "".join(results)


def _markdown(text: str) -> str:
    return MarkdownWithMath(renderer=_Renderer(escape=False, exclude_anchor_links=True)).render(text)
