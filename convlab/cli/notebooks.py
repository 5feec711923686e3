"""The notebooks that ship with the package, and a user's own copies of them."""

import hashlib
import json
from pathlib import Path

from convlab.core.support.files import write_whole
from convlab.course.syllabus import EXPLORER, RECORD, notebook_folder, unnumbered

__all__ = ["EXPLORER", "RECORD", "copy_notebooks", "notebook_folder", "removed_copies"]


def copy_notebooks(source: Path, target: Path) -> list[str]:
    """Bring `target` up to date, and name the files left behind because the user has changed them."""
    if target.exists() and not target.is_dir():
        raise ValueError(f"the lessons need a folder, but {target} is a file")
    target.mkdir(parents=True, exist_ok=True)
    copied = _read_record(target / RECORD)
    renumbered = _renumbered(source, target)
    outdated = []
    for name in _shipped_files(source):
        copy, content = target / name, (source / name).read_bytes()
        shipped = _digest(content)
        present = _digest(copy.read_bytes()) if copy.is_file() else None
        # A lesson that has been given another number is not missing.
        absent = not copy.exists() and not copy.is_symlink() and unnumbered(name) not in renumbered
        untouched = present is not None and present == copied.get(name) and not copy.is_symlink()
        if present == shipped:
            copied[name] = shipped
        elif absent or untouched:
            copy.parent.mkdir(parents=True, exist_ok=True)
            # A half-written copy would later pass for one the user had changed.
            write_whole(copy, content)
            copied[name] = shipped
        elif copy.exists() and copied.get(name) != shipped:
            outdated.append(name)
    write_whole(target / RECORD, json.dumps(copied, indent=1).encode())
    return outdated


def removed_copies(target: Path) -> list[str]:
    """The files that were copied into `target` once, and are no longer there."""
    return [name for name in _read_record(target / RECORD) if not (target / name).exists()]


def _shipped_files(source: Path) -> list[str]:
    files = (path.relative_to(source) for path in sorted(source.rglob("*")) if not path.is_dir())
    return [
        file.as_posix()
        for file in files
        if not any(part.startswith((".", "__pycache__")) for part in file.parts)
    ]


def _renumbered(source: Path, target: Path) -> set[str]:
    """The names, without their numbers, of the user's lessons that are not under a shipped name."""
    return {
        unnumbered(path.name) for path in target.glob("[0-9]*.ipynb") if not (source / path.name).exists()
    }


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """Without a readable record, every file that differs counts as the user's."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}
