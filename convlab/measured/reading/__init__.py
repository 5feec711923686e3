"""One reader for measured signals: delimited text, xlsx, WAV and npy."""

from convlab.measured.reading.errors import MAX_FILE_BYTES, MAX_ROWS, ReadError
from convlab.measured.reading.reader import Recording, read_signal

__all__ = ["MAX_FILE_BYTES", "MAX_ROWS", "ReadError", "Recording", "read_signal"]
