"""The reader's error, its size limits, and the pieces of its messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

MAX_FILE_BYTES = 100_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
# A file's layout is judged from this many rows at its top, so the data must begin within them.
OPENING_ROWS = 1_000
# Searches that cost more look only at this many rows, and at this many characters of a cell.
TOP_ROWS, LONGEST_CELL = 100, 200

FORMATS = "text, xlsx, xls, ods, MATLAB, WAV or npy"

_MOST_LISTED = 12


class ReadError(ValueError):
    """A file cannot be read, or can be read in more than one way.

    Each parameter is kept as an attribute of the same name.

    Parameters
    ----------
    problem : str
        What is wrong.
    option : str, optional
        The argument of `read_signal` that settles it, if one does.
    wanted : str, optional
        What to set that argument to, in words.
    row : int, optional
        The row at fault, counted from 1 as in an editor.

    Examples
    --------
    >>> from convlab import ReadError, read_signal
    >>> try:
    ...     read_signal(b"t,v\\n0,1\\n1,n/a\\n2,5")
    ... except ReadError as error:
    ...     print(error.row, error.option)
    3 gaps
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
        """The message, with the option called by the name of a flag or a control.

        Parameters
        ----------
        label : str or None
            The name to use. None leaves the advice out.

        Returns
        -------
        str
            The problem and the advice, as sentences.

        Examples
        --------
        >>> from convlab import ReadError
        >>> ReadError("The file has no times", "dt", "the step").naming("--dt")
        'The file has no times. Set --dt to the step.'
        """
        problem = self.problem if self.row is None else f"Row {self.row}: {self.problem}"
        return f"{problem}. Set {label} to {self.wanted}." if label else f"{problem}."

    def __str__(self) -> str:
        return self.naming(self.option)


def rows_between(first: int, last: int) -> str:
    """Advice for the `rows` option, spelled as the commands and the upload take it."""
    return f"the first and last row of the data, such as {first}-{last}"


def faulty_row(problem: str, row: int, first: int, last: int) -> ReadError:
    """An error that advises the data above a row, or else those below it, if they are enough to read."""
    for start, stop in ((first, row - 1), (row + 1, last)):
        if start < stop:
            return ReadError(problem, "rows", rows_between(start, stop), row)
    return ReadError(problem, row=row)


def require_within(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise ReadError(f"The file has more than {limit:,} {what}, which is the limit; save a part of it")


def pick(option: str, key: str | int, spellings: Sequence[Sequence[str]]) -> int:
    """The place of the item that `key` names or counts. Each item's first spelling is its label."""
    if isinstance(key, str):
        for tidy in (str, lambda text: " ".join(text.strip("'").split()).casefold()):
            found = [n for n, names in enumerate(spellings) if tidy(key) in map(tidy, filter(None, names))]
            if found:
                return found[0]
        if key.isdecimal() and len(key) < 10:
            key = int(key)
    if not isinstance(key, str) and -len(spellings) <= key < len(spellings):
        return key % len(spellings)
    listed = quoted_list(names[0] for names in spellings)
    wanted = f"one of {listed}, or an index from 0 to {len(spellings) - 1}"
    shown = quoted(key) if isinstance(key, str) else key
    raise ReadError(f"There is no {option.replace('_', ' ')} {shown}", option, wanted)


def quoted(text: str) -> str:
    """A piece of the file, made short and printable for a message."""
    text = " ".join(text[:LONGEST_CELL].split())
    return repr(text if len(text) <= 50 else text[:50] + "…")


def quoted_list(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return ", ".join(map(quoted, distinct[:_MOST_LISTED])) + (", …" if len(distinct) > _MOST_LISTED else "")
