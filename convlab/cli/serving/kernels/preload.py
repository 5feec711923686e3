"""The work that the warm process does ahead of the visitors: it runs the lessons' cells once.

That imports whatever they need and fills the caches. Only cells that convlab ships are run. A lecturer's
own code might start a thread, open a file or make a random generator, which every fork would then share.
"""

import io
import json
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path
from typing import Any

from convlab.course.syllabus import LAB_ONLY, notebook_folder


def run_shipped_cells(notebook: Path) -> None:
    """Run those cells of the notebook that a shipped notebook has too, and discard what they make."""
    from ipywidgets import Widget

    names: dict[str, Any] = {"display": lambda *shown: None}
    exec("from convlab import ui", names)  # the cell that imports it may have been edited
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        for source in _code_cells(notebook):
            if source in shipped_code():
                with suppress(Exception):  # it may need a name from one of the lecturer's cells
                    exec(source, names)
    Widget.close_all()


@cache
def shipped_code() -> frozenset[str]:
    return frozenset(source for path in notebook_folder().glob("*.ipynb") for source in _code_cells(path))


def _code_cells(notebook: Path) -> list[str]:
    try:
        return [
            "".join(cell["source"])
            for cell in json.loads(notebook.read_bytes())["cells"]
            if cell["cell_type"] == "code" and LAB_ONLY not in cell["metadata"].get("tags", [])
        ]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return []  # the server reports a damaged notebook
