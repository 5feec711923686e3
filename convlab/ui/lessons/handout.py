"""An executed lesson as one HTML page, with its figures, mathematics and style inside it."""

import base64
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from convlab.course.syllabus import EXPLORER, Page
from convlab.ui import markup
from convlab.ui.lessons.markdown import markdown_html
from convlab.ui.lessons.page import standalone_page
from convlab.ui.prose import prose

INDEX = "index.html"
_WIDGET = "application/vnd.jupyter.widget-view+json"


def handout_name(page: Page) -> str:
    return f"{Path(page.file).stem}.html"


def lesson_page(page: Page, notebook: Any, folder: Path, solutions: bool) -> str:
    """`folder` holds the notebook, and any pictures that it names."""
    body = "\n".join(_cell(cell, folder) for cell in notebook.cells)
    body = body.replace(f'href="{EXPLORER}"', f'href="{INDEX}"').replace(">Explorer and all", ">All")
    body = re.sub(r'(<a href="[^"/:]+)\.ipynb(?=["#])', r"\1.html", body)
    if solutions:
        body = re.sub(r"<details\b", "<details open", body)
    return standalone_page("handout", page.title, body)


def index_page(course: Sequence[Page]) -> str:
    links = "".join(
        f'<p><a href="{quote(handout_name(page))}">{escape(page.title)}</a></p>' for page in course
    )
    note = "The figures here are stills. For the live ones and the explorer, run `convlab dashboard`."
    return standalone_page(
        "handout", "Recursive convolution", f"<h1>Recursive convolution</h1><p>{prose(note)}</p>{links}"
    )


def _cell(cell: Any, folder: Path) -> str:
    if cell.cell_type == "markdown":
        return markdown_html(cell.source, folder, cell.get("attachments"))
    if cell.cell_type != "code":
        return ""
    # A call that only places a widget is not worth reading, and a collapsed cell may hold answers.
    is_hidden = re.search(r"\bui\.\w+\(", cell.source) or cell.metadata.get("jupyter", {}).get(
        "source_hidden"
    )
    listing = markup.code(cell.source) if cell.source.strip() and not is_hidden else ""
    return listing + "".join(map(_output, cell.outputs))


def _output(output: Any) -> str:
    if output.output_type == "stream":
        return _printed(output.text, output.name)
    if output.output_type == "error":  # in a cell that is tagged raises-exception
        return _printed(f"{output.ename}: {output.evalue}", "stderr")
    data = output.data
    if _WIDGET in data:
        return markup.paragraph("The live lesson has controls here.")
    if "text/html" in data:
        return str(data["text/html"])
    if text := data.get("text/latex") or data.get("text/markdown"):
        return markdown_html(text)
    for kind in ("image/svg+xml", "image/png", "image/jpeg"):
        if picture := data.get(kind):
            encoded = base64.b64encode(picture.encode()).decode() if "svg" in kind else picture.strip()
            return f'<img src="data:{kind};base64,{encoded}" alt="{escape(data.get("text/plain", ""))}">'
    return _printed(data.get("text/plain", ""), "stdout")


def _printed(text: str, stream: str) -> str:
    return f'<pre class="cl-{stream}"><samp>{escape(text)}</samp></pre>'
