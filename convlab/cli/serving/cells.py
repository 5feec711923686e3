"""The second part of a page: its code cells, run in the visitor's kernel, and their outputs as HTML."""

import asyncio
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from queue import Empty
from typing import Any

from jinja2.utils import htmlsafe_json_dumps
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbconvert.filters.ansi import ansi2html
from nbformat.v4 import new_code_cell, new_notebook

from convlab.cli.serving.markdown import to_mathml

ASK_AGAIN_AFTER = 0.25  # seconds without a sign of life from a kernel that is starting


@dataclass(frozen=True)
class CodeCell:
    source: str
    number: int  # in the notebook, counting from 1, Markdown included
    place: int  # the same on the page, which leaves some cells out


async def run_cells(name: str, code: Sequence[CodeCell], kernel: Any) -> str:
    """Run the cells up to the first that fails. The page's script moves each output to its place."""
    cells = [new_code_cell(cell.source) for cell in code]  # type: ignore[no-untyped-call]
    runner = NotebookClient(new_notebook(cells=cells), km=kernel)  # type: ignore[no-untyped-call]
    runner.kc = client = kernel.client()
    client.start_channels(stdin=False, hb=False, control=False)
    client.allow_stdin = False
    failure = ""
    try:
        await _wait_until_heard(client)
        for index, cell in enumerate(code):
            try:
                await runner.async_execute_cell(cells[index], index, store_history=False)
            except CellExecutionError as error:
                failure = _report(name, cell, f"{error.ename}: {error.evalue}")
            except DeadKernelError:
                if (task := asyncio.current_task()) and task.cancelling():  # nbclient takes that for a death
                    raise asyncio.CancelledError from None
                failure = _report(name, cell, "the kernel died")
            if failure:
                break
    finally:
        client.stop_channels()
    return "".join(_outputs(cell.place, ran.outputs) for cell, ran in zip(code, cells, strict=True)) + failure


async def _wait_until_heard(client: Any) -> None:
    """Outputs are lost until the subscription to them is in place, which any message proves.

    Jupyter's `wait_for_ready` does this too, but then always waits a further 0.2 s.
    """
    while await client.is_alive():
        client.kernel_info()
        with suppress(Empty):
            await client.get_iopub_msg(timeout=ASK_AGAIN_AFTER)
            return
    raise DeadKernelError("the kernel died as it started")


def _report(name: str, cell: CodeCell, cause: str) -> str:
    """The cause goes to the terminal alone, since it may quote the code or a private file."""
    first_line = cell.source.strip().partition("\n")[0]
    print(f"{name}, cell {cell.number} (`{first_line}`): {cause}", file=sys.stderr, flush=True)
    notice = (
        f"{name} failed in cell {cell.number}, so the figures and exercises from here on are missing. "
        "The dashboard's terminal gives the cause."
    )
    return _placed(cell.place, [f'<p class="cl-failure" role="alert">{escape(notice)}</p>'])


def _outputs(place: int, outputs: list[Any]) -> str:
    """Warnings and tracebacks are for the author, and are left out as Voilà leaves them out."""
    shown = [
        _printed(output.text) if output.output_type == "stream" else _displayed(output)
        for output in outputs
        if "data" in output or output.get("name") == "stdout"
    ]
    return _placed(place, shown) if shown else ""


def _placed(place: int, outputs: list[str]) -> str:
    children = "".join(f'<div class="jp-OutputArea-child">{output}</div>' for output in outputs)
    return (
        f'<template data-outputs-of="{place}"><div class="jp-Cell-outputWrapper">'
        f'<div class="jp-OutputArea jp-Cell-outputArea">{children}</div></div></template>\n'
    )


def _printed(text: str) -> str:
    html = ansi2html(text)  # type: ignore[no-untyped-call]
    return f'<div class="jp-RenderedText jp-OutputArea-output"><pre>{html}</pre></div>'


def _displayed(output: Any) -> str:
    if mathml := _formula(output.data):
        return f'<div class="jp-RenderedLatex jp-OutputArea-output">{mathml}</div>'
    data = htmlsafe_json_dumps(output | {"trusted": True})
    return f'<script type="application/vnd.voila.cell-output+json">{data}</script>'  # for Voilà to draw


def _formula(data: dict[str, Any]) -> str | None:
    """The MathML for an output that is one formula, as those of a System and of SymPy are."""
    latex = data.get("text/latex", "").strip()
    body = latex.strip("$")
    if body == latex or "$" in body or "text/html" in data:
        return None
    return to_mathml(body, display=True)
