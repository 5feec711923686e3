"""The scripts, styles and fonts of the dashboard's pages, served from memory.

A page asks for about a hundred of these files. They are listed once, at the start, so that a request
is only ever looked up in that list and never becomes a path.
"""

import gzip
import mimetypes
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from jupyterlab_server.config import get_federated_extensions
from tornado import web

A_YEAR = 365 * 24 * 3600  # seconds
ALREADY_COMPRESSED = (".woff", ".woff2", ".png", ".gif")
MAIN_SCRIPT = "voila.js"
WIDGET_LIBRARY = b"@jupyter-widgets/base"


def files_in(folders: Iterable[str]) -> dict[str, Path]:
    """Each file by its path within its folder. Where two folders have the same one, the first is used."""
    found: dict[str, Path] = {}
    for folder in map(Path, folders):
        for path in filter(Path.is_file, folder.rglob("*")):
            found.setdefault(path.relative_to(folder).as_posix(), path)
    return found


def bundled(static: dict[str, Path], folder: str) -> dict[str, Path]:
    """The same files, but Voilà's main script now holds the fifty or so others that it would fetch at once.

    Each of those only registers itself, and the main script does not fetch one that it finds registered.
    """
    main = static[MAIN_SCRIPT].read_text(encoding="utf-8")
    names = sorted(
        {f"{number}.{MAIN_SCRIPT}" for number in re.findall(r"\.e\((\d+)\)", main)} & static.keys()
    )
    bundle = Path(folder, MAIN_SCRIPT)
    bundle.write_bytes(b"\n;".join(static[name].read_bytes() for name in [*names, MAIN_SCRIPT]))
    return static | {MAIN_SCRIPT: bundle}


def output_extensions(folders: list[str]) -> dict[str, dict[str, Path]]:
    """The installed JupyterLab extensions that draw widgets or other outputs, each with its files.

    The rest add menus and panels to JupyterLab. Voilà would load them too, and then have no use for them.
    """

    def draws_outputs(package: dict[str, Any]) -> bool:
        build = package["jupyterlab"].get("_build", {})
        entry = Path(package["ext_path"], build.get("load", ""))
        return entry.is_file() and ("mimeExtension" in build or WIDGET_LIBRARY in entry.read_bytes())

    packages = get_federated_extensions(folders)
    return {name: files_in([found["ext_path"]]) for name, found in packages.items() if draws_outputs(found)}


def route(address: str, files: dict[str, Path], lasting: bool) -> tuple[str, type, dict[str, Any]]:
    """`lasting` is for addresses that change whenever the file does, which a browser need ask only once."""
    return rf"{re.escape(address)}/(.*)", _Asset, {"files": files, "lasting": lasting}


class _Asset(web.RequestHandler):
    def initialize(self, files: dict[str, Path], lasting: bool) -> None:
        self._files, self._lasting = files, lasting

    def get(self, name: str) -> None:
        path = self._files.get(name)
        if path is None:
            raise web.HTTPError(404)
        compress = (
            self.settings.get("compress_response")
            and "gzip" in self.request.headers.get("Accept-Encoding", "")
            and path.suffix not in ALREADY_COMPRESSED
        )
        if compress:  # once for the whole class; Tornado would do it again for every request
            self.set_header("Content-Encoding", "gzip")
        self.set_header("Content-Type", mimetypes.guess_type(name)[0] or "application/octet-stream")
        if self._lasting or self.get_query_argument("v", None):  # Voilà puts the file's hash there
            self.set_header("Cache-Control", f"max-age={A_YEAR}, immutable")
        else:
            self.set_header("Cache-Control", "no-cache")
        self.finish(_content(path, bool(compress)))


@cache
def _content(path: Path, compress: bool) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6) if compress else path.read_bytes()
