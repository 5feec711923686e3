"""Output files that appear whole, all together, or not at all."""

import argparse
import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import TracebackType

_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


class Outputs:
    """Writes drafts beside the targets, and moves them into place if the `with` block succeeds.

    Targets are checked at once, so that a bad path does not waste a long computation.
    """

    def __init__(self, targets: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
        self._drafts: dict[Path, Path] = {}
        taken = {path: "an input" for path in inputs if path}
        for target in filter(None, targets):
            for other, role in taken.items():
                if _same_file(target, other):
                    raise ValueError(f"{target} is also {role}; choose another name for the output")
            _require_writable(target)
            taken[target] = "another output"

    def __enter__(self) -> "Outputs":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            for target, draft in self._drafts.items() if kind is None else ():
                with _blaming(target):
                    draft.replace(target)
        finally:
            for draft in self._drafts.values():
                draft.unlink(missing_ok=True)

    def write(self, target: Path, chunks: Iterable[bytes]) -> None:
        with _blaming(target):
            if target.exists() and not target.is_file():  # A pipe or a device cannot be replaced.
                with target.open("wb") as stream:
                    stream.writelines(chunks)
                return
            real = target.resolve()
            draft = self._drafts[real] = real.with_name(f".convlab-{secrets.token_hex(6)}.part")
            with draft.open("xb") as file:
                if real.exists():
                    shutil.copymode(real, draft)
                file.writelines(chunks)


def figure_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _FIGURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(_FIGURE_SUFFIXES)}")
    return Path(text)


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.is_file() and one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def _require_writable(target: Path) -> None:
    folder = Path(os.path.realpath(target)).parent
    if target.is_dir():
        code = errno.EISDIR
    elif target.is_symlink() and Path(os.path.realpath(target)).is_symlink():
        code = errno.ELOOP
    elif not (target.exists() or folder.is_dir()):
        code = errno.ENOENT
    elif not os.access(target if target.exists() else folder, os.W_OK):
        code = errno.EACCES
    else:
        return
    raise OSError(code, os.strerror(code), str(target))


@contextmanager
def _blaming(target: Path) -> Iterator[None]:
    """Name the user's file in an error, not the draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from error
