"""The first part of a page: a notebook's text, with a place for each cell's outputs.

It is the same for every visitor, so it is made once and sent before their kernel has started.
"""

import asyncio
import os
import sys
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from jinja2 import FileSystemBytecodeCache
from voila.notebook_renderer import NotebookRenderer

from convlab.cli.serving.cells import CodeCell
from convlab.cli.serving.kernels.preload import shipped_code
from convlab.cli.serving.markdown import LEFT_FOR_MATHJAX
from convlab.course.syllabus import EXPLORER, NOT_DRAFTS, notebook_folder

KERNEL_ID = "00000000-0000-0000-0000-000000000000"  # stands in for each visitor's own
END_OF_PAGE = "</body>\n</html>\n"


@dataclass(frozen=True)
class PageText:
    name: str
    html: str  # all but END_OF_PAGE, since the outputs come before that; empty for a damaged notebook
    code: tuple[CodeCell, ...]

    def for_kernel(self, kernel_id: str) -> str:
        return self.html.replace(KERNEL_ID, kernel_id, 1)


class PageTexts:
    """The pages of a course. They are made again once a file in its folder has changed."""

    def __init__(self, voila: Any, page_config: dict[str, Any], folder: Path) -> None:
        self._voila, self._page_config, self._folder = voila, page_config, folder
        self._listing: object = None
        self._paths: dict[str, Path] = {}
        self._made: dict[str, asyncio.Task[PageText]] = {}
        self.names()

    def names(self) -> list[str]:
        """The notebooks that visitors may open."""
        listing = _listing(self._folder)
        if listing != self._listing:
            self._listing, self._made = listing, {}
            self._paths = {EXPLORER: notebook_folder() / EXPLORER}  # unless the course has its own
            self._paths |= {path.name: path for path in self._folder.glob(NOT_DRAFTS) if path.is_file()}
        return list(self._paths)

    async def get(self, name: str) -> PageText:
        if name not in self._made:  # a task, so that visitors who arrive together wait for the same one
            self._made[name] = asyncio.create_task(self._make_or_report(self._paths[name]))
        return await asyncio.shield(self._made[name])

    async def make_one_ahead(self) -> None:
        """Spares the first visitor the wait. One page takes so little time that it holds nobody up."""
        if name := next((name for name in self._paths if name not in self._made), None):
            await self.get(name)

    async def _make_or_report(self, path: Path) -> PageText:
        try:
            return await self._make(path)
        except Exception as error:  # a notebook can be damaged in any number of ways
            print(
                f"{path.name} cannot be shown: {type(error).__name__}: {error}", file=sys.stderr, flush=True
            )
            return PageText(path.name, "", ())

    async def _make(self, path: Path) -> PageText:
        voila, code = self._voila, []
        renderer = _NumberingRenderer(
            voila_configuration=voila.voila_configuration,
            traitlet_config=voila.config,
            notebook_path=path,
            template_paths=voila.template_paths,
            contents_manager=voila.contents_manager,
            base_url=voila.base_url,
            page_config=self._page_config,
        )
        await renderer.initialize()
        renderer.resources["metadata"]["path"] = str(self._folder)  # for the template's preprocessors
        # Each renderer would compile the templates afresh, which is most of the work.
        renderer.exporter.environment.bytecode_cache = FileSystemBytecodeCache(voila.connection_dir)

        async def cells_not_run(notebook: Any, kernel_id: str) -> AsyncIterator[Any]:
            for place, cell in enumerate(notebook.cells, start=1):
                if cell.cell_type == "code":
                    cell.outputs = []
                    code.append(CodeCell(cell.source, cell.metadata.cl_number, place))
                yield cell

        async def html(without_mathjax: bool) -> str:
            code.clear()
            pieces = renderer.exporter.generate_from_notebook_node(
                renderer.notebook,
                resources=renderer.resources,
                page_config=renderer.page_config,
                extra_context={
                    "frontend": "voila",
                    "main_js": "voila.js",
                    "kernel_start": lambda notebook: KERNEL_ID,
                    "cell_generator": cells_not_run,
                    "without_mathjax": without_mathjax,
                },
            )
            return "".join([piece async for piece, _ in pieces])

        page = await html(without_mathjax=True)
        # A lecturer's own code may show LaTeX at any time.
        if LEFT_FOR_MATHJAX in page or any(cell.source not in shipped_code() for cell in code):
            page = await html(without_mathjax=False)
        return PageText(path.name, page.rpartition("</body>")[0], tuple(code))


class _NumberingRenderer(NotebookRenderer):  # type: ignore[misc]
    async def load_notebook(self, path: Path) -> Any:
        """Each cell is numbered as its author sees it, before those for the lab are left out."""
        notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
        for number, cell in enumerate(notebook.cells, start=1):
            cell.metadata.cl_number = number
        return notebook


def _listing(folder: Path) -> object:
    try:
        with os.scandir(folder) as entries:
            return {entry.name: entry.stat(follow_symlinks=entry.is_file()).st_mtime_ns for entry in entries}
    except OSError:  # a file was renamed just now
        return object()
