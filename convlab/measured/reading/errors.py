"""The reader's error and its size limits."""

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000

DATA_ROWS = "the first and last row of the data"


class ReadError(ValueError):
    """A file cannot be read, or can be read in more than one way.

    `option` is the argument of `read_signal` that settles it, and `row` the row at fault, counted
    from 1. Either may be None.
    """

    def __init__(
        self, problem: str, option: str | None = None, wanted: str = "", row: int | None = None
    ) -> None:
        super().__init__(problem, option, wanted, row)
        self.problem = problem
        self.option = option
        self.wanted = wanted
        self.row = row

    def naming(self, label: str | None) -> str:
        """The message, with the option called by the name of a flag or a control."""
        problem = self.problem if self.row is None else f"Row {self.row}: {self.problem}"
        return f"{problem}. Set {label} to {self.wanted}." if label else f"{problem}."

    def __str__(self) -> str:
        return self.naming(self.option)


def require_within(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise ReadError(f"The file has more than {limit:,} {what}, which is the limit; save a part of it")


def quoted(text: str) -> str:
    """A piece of the file, made short and printable for a message."""
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 50 else text[:50] + "…")
