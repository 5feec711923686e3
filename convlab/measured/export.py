"""Columns of numbers as CSV, for the commands and for downloads."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping

from numpy.typing import ArrayLike

from convlab.core.support.checks import real_array

_CHUNK_ROWS = 50_000
# Spreadsheets run a cell that starts like this, also after splitting at a semicolon instead of a comma.
_FORMULA = re.compile(r"""(^|;)(?=["\s]*[=+\-@＝＋－＠])""")
# Readers would take these for a number or a comment, or drop the apostrophe.
_NOT_A_NAME = re.compile(r"['#%/!*;`\d.]")


def columns_to_csv(columns: Mapping[str, ArrayLike]) -> bytes:
    """Write columns of numbers as CSV that keeps every digit.

    A heading that a spreadsheet would run as a formula gets a leading apostrophe, which
    `read_signal` removes.

    Parameters
    ----------
    columns : mapping of str to array_like
        Each heading with its numbers. All columns must have one length.

    Returns
    -------
    bytes
        The file, in UTF-8, with one row of headings.

    Examples
    --------
    >>> columns_to_csv({"t (s)": [0, 0.1], "=y": [1 / 3, 2]}).decode().splitlines()
    ["t (s),'=y", '0.0,0.3333333333333333', '0.1,2.0']
    """
    return b"".join(chunk for chunk, _ in csv_chunks(columns))


def csv_chunks(columns: Mapping[str, ArrayLike]) -> Iterator[tuple[bytes, float]]:
    """The same CSV in pieces, each with the share of the rows that it completes."""
    arrays = [real_array(f"column {name!r}", values) for name, values in columns.items()]
    shapes = {array.shape for array in arrays}
    if len(shapes) != 1 or arrays[0].ndim != 1:
        raise ValueError(f"columns must be one or more 1-D arrays of one length, got shapes {sorted(shapes)}")
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(_as_text, columns))
    # Excel needs the byte-order mark to see UTF-8; plain ASCII does better without it.
    yield header.getvalue().encode("utf-8" if header.getvalue().isascii() else "utf-8-sig", "replace"), 0.0
    count = len(arrays[0])
    for start in range(0, count, _CHUNK_ROWS):
        stop = min(start + _CHUNK_ROWS, count)
        cells = [map(repr, array[start:stop].astype(float).tolist()) for array in arrays]
        yield ("\n".join(map(",".join, zip(*cells, strict=True))) + "\n").encode(), stop / count


def _as_text(heading: str) -> str:
    heading = " ".join("".join(c if c.isprintable() else " " for c in str(heading)).split())
    return ("'" if _NOT_A_NAME.match(heading) else "") + _FORMULA.sub(r"\1'", heading)
