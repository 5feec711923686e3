"""Small pieces of HTML. Every function escapes the text it is given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape

from convlab.ui.prose import formula as formula
from convlab.ui.prose import math as math
from convlab.ui.prose import prose as prose


def notice(text: str, kind: str = "info", render: Callable[[str], str] = escape) -> str:
    """`kind` is info, success, warning or error."""
    role = "alert" if kind == "error" else "status"
    return f'<div class="cl-notice cl-{kind}" role="{role}">{render(text)}</div>'


def heading(text: str) -> str:
    return f'<div class="cl-heading">{escape(text)}</div>'


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def code(text: str) -> str:
    return f'<pre class="cl-code">{escape(text)}</pre>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first cell of a row is its heading. Cells are `prose`."""
    head = "".join(f'<th scope="col">{prose(cell)}</th>' if cell else "<td></td>" for cell in header)
    body = "".join(
        f'<tr><th scope="row">{prose(first)}</th>{"".join(f"<td>{prose(cell)}</td>" for cell in rest)}</tr>'
        for first, *rest in rows
    )
    return (
        '<div class="cl-scroll" tabindex="0">'
        f'<table class="cl-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )


def pointing_at(text: str, position: int) -> str:
    """The neighbourhood of a place in the text, with that place marked."""
    before, here, after = (
        text[max(0, position - 60) : position],
        text[position : position + 1],
        text[position + 1 :],
    )
    return (
        f'<pre class="cl-code">{escape(before)}<mark>{escape(here or " ")}</mark>{escape(after[:60])}</pre>'
    )


def figures(named: Mapping[str, str]) -> str:
    entries = (f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in named.items())
    return f'<dl class="cl-figures">{"".join(entries)}</dl>'
