"""A line of progress on a terminal, and nothing anywhere else."""

import sys
from types import TracebackType

_BAR_WIDTH = 24


class Progress:
    """Shows the current stage on standard error, and wipes it on leaving the `with` block."""

    def __init__(self) -> None:
        self._stage = ""
        self._line = ""

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._show("")

    def stage(self, name: str) -> None:
        self._stage = name
        self._show(f"{name}...")

    def advance(self, fraction: float) -> None:
        self._show(f"{self._stage} [{'#' * round(_BAR_WIDTH * fraction):<{_BAR_WIDTH}}] {fraction:4.0%}")

    def _show(self, line: str) -> None:
        if line != self._line and sys.stderr.isatty():
            print(f"\r{line:<{len(self._line)}}\r", end="", file=sys.stderr, flush=True)
            self._line = line
