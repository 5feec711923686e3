"""Writing files so that they appear whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self


class Drafts:
    """Writes drafts beside their targets, and moves them all into place if the `with` block succeeds."""

    def __init__(self) -> None:
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            for target, draft in self._drafts.items() if kind is None else ():
                with _blaming(target):
                    draft.replace(target)
        finally:
            for draft in self._drafts.values():
                with suppress(OSError):
                    draft.unlink()

    def write(self, target: Path, chunks: Iterable[bytes]) -> None:
        require_writable(target)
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
                file.flush()
                os.fsync(file.fileno())


def write_whole(target: Path, content: bytes) -> None:
    with Drafts() as drafts:
        drafts.write(target, [content])


def require_writable(target: Path) -> None:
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
