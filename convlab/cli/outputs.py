"""Output files that appear whole, all together, or not at all."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path

from convlab.core.support.files import Drafts, require_writable

_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


class Outputs(Drafts):
    """Checks the targets at once, so that a bad path does not waste a long computation."""

    def __init__(self, targets: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
        super().__init__()
        taken = {path: "an input" for path in inputs if path}
        for target in filter(None, targets):
            for other, role in taken.items():
                if _same_file(target, other):
                    raise ValueError(f"{target} is also {role}; choose another name for the output")
            require_writable(target)
            taken[target] = "another output"


def figure_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _FIGURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(_FIGURE_SUFFIXES)}")
    return Path(text)


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.is_file() and one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
