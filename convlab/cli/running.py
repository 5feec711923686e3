"""Running a course's notebooks without a browser, for the commands that print them."""

import os
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient.client import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from convlab.cli.progress import Progress
from convlab.cli.serving.jupyter import OwnKernelOnly
from convlab.cli.serving.kernels.client import CellClient
from convlab.course.syllabus import LAB_ONLY, Page

CELL_SECONDS = 300


class _CellFailed(ValueError):
    """The kernel can still run other notebooks."""


def executed(folder: Path, course: Sequence[Page], variables: Mapping[str, str]) -> dict[Page, Any]:
    """Each page's notebook with its outputs. A ValueError names every one that fails, with its cell.

    One kernel serves them all, which saves importing everything for each. `variables` join its environment.
    """
    notebooks = {page: _read(folder / page.file) for page in course}
    manager = AsyncKernelManager(kernel_spec_manager=OwnKernelOnly(), client_factory=CellClient)
    client: Any = NotebookClient(next(iter(notebooks.values())), km=manager, timeout=CELL_SECONDS)
    failures = []
    kernel = client.setup_kernel(
        env={**os.environ, **variables}, cwd=str(folder), cleanup_kc=True, stderr=subprocess.DEVNULL
    )
    with Progress() as progress, kernel:
        progress.stage("Running the lessons")
        for done, (page, notebook) in enumerate(notebooks.items(), 1):
            try:
                _start_afresh(client, folder)
                _run(client, notebook, page.file)
            except _CellFailed as failure:
                failures.append(str(failure))
            progress.advance(done / len(course))
    if failures:
        raise ValueError("; and ".join(failures))
    return notebooks


def outputs_of(notebook: Any, kind: str) -> Iterator[Any]:
    """What the notebook's cells displayed under this media type."""
    for cell in notebook.cells:
        yield from (output.data[kind] for output in cell.get("outputs", ()) if kind in output.get("data", ()))


def _read(path: Path) -> Any:
    try:
        notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, KeyError, nbformat.ValidationError):
        raise ValueError(f"{path.name} cannot be read as a notebook") from None
    for cell in notebook.cells:
        if LAB_ONLY in cell.metadata.get("tags", ()):
            cell.source = ""  # not removed, so that the later cells keep their numbers
        if cell.cell_type == "code":
            cell.outputs = []
    return notebook


def _start_afresh(client: Any, folder: Path) -> None:
    """Or a lesson could lean on names that an earlier one left, and then fail on the dashboard."""
    code = f"import os; os.chdir({str(folder)!r}); get_ipython().reset(new_session=False)"
    client.wait_for_reply(client.kc.execute(code, silent=True))


def _run(client: Any, notebook: Any, file: str) -> None:
    client.nb = notebook
    for index, cell in enumerate(notebook.cells):
        first_line = cell.source.strip().partition("\n")[0][:60]
        place = f"{file}, cell {index + 1} (`{first_line}`)"
        try:
            client.execute_cell(cell, index)
        except CellExecutionError as error:
            raise _CellFailed(f"{place}: {error.ename}: {error.evalue}") from None
        except CellTimeoutError:
            raise ValueError(f"{place} was still running after {CELL_SECONDS} s") from None
        except DeadKernelError:
            raise ValueError(f"{place} ended the kernel") from None
