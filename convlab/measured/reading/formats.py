"""Which format a file has, told by its content."""

import contextlib
from collections.abc import Iterator

from convlab.measured.reading.binary.arrays import read_npy
from convlab.measured.reading.binary.matlab import is_matlab, read_matlab
from convlab.measured.reading.binary.wav import read_wav
from convlab.measured.reading.binary.workbook import workbook_text
from convlab.measured.reading.errors import FORMATS, ReadError, quoted
from convlab.measured.reading.guard import WorkerStoppedError, guarded
from convlab.measured.reading.table import Options, Table
from convlab.measured.reading.text.decoding import decode
from convlab.measured.reading.text.delimited import read_delimited

_BAD_ZIPPED_WORKBOOK = "not a readable xlsx or ods workbook"
_BAD_XLS = "a damaged, very old or password-protected Excel workbook, or none at all"
_FIRST_ATTEMPT_BYTES = 50e6
_UNSUPPORTED = {
    b"\x1f\x8b": "compressed with gzip; unpack it",
    b"\x89HDF": f"an HDF5 file; save it as {FORMATS}",
    b"%PDF": f"a PDF document; save its data as {FORMATS}",
}


def read_table(data: bytes, options: Options, notes: list[str]) -> Table:
    for opening, what in _UNSUPPORTED.items():
        if data.startswith(opening):
            raise ReadError(f"The file is {what}")
    if data.startswith((b"RIFF", b"RIFX", b"RF64")):
        with _refused_as("not a readable PCM or float WAV"):
            return read_wav(data, options, notes)
    if data.startswith(b"\x93NUMPY"):
        with _refused_as("not a readable npy array"):
            return read_npy(data, options, notes)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        with _refused_as(_BAD_ZIPPED_WORKBOOK if data.startswith(b"PK") else _BAD_XLS):
            text, remarks = _sheet_as_text(data, options)
        notes += remarks
        return read_delimited(text, options, notes, is_sheet=True)
    if is_matlab(data):
        with _refused_as("not a readable MATLAB file"):
            table, remarks = guarded(read_matlab, data, options)
        notes += remarks
        return table
    return read_delimited(decode(data, options.encoding, notes), options, notes)


def _sheet_as_text(data: bytes, options: Options) -> tuple[str, list[str]]:
    """A stray cell can make a sheet huge. Packing the cells cures that, but is slow, so it comes second."""
    request = data, options.sheet, options.decimal or "."
    try:
        return guarded(workbook_text, *request, False, least=_FIRST_ATTEMPT_BYTES)
    except RuntimeError:
        return guarded(workbook_text, *request, True)


@contextlib.contextmanager
def _refused_as(description: str) -> Iterator[None]:
    """Libraries raise many kinds of error on a damaged file, and each becomes a ReadError."""
    try:
        yield
    except ReadError:
        raise
    except (WorkerStoppedError, TimeoutError) as error:
        raise ReadError(f"The file cannot be read: {error}; copy just the data into a new file") from None
    except Exception as error:
        raise ReadError(f"The file is {description} ({quoted(str(error))})") from error
