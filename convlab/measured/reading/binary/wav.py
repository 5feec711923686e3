"""WAV files as tables."""

import io
import struct

import numpy as np

from convlab.measured.reading.binary.arrays import require_size, table_of
from convlab.measured.reading.table import Options, StatedTime, Table

_MOST_CHUNKS = 10_000


def read_wav(data: bytes, options: Options, notes: list[str]) -> Table:
    from scipy.io import wavfile

    rate, samples = wavfile.read(io.BytesIO(_whole_frames(data, notes)))
    channels = enumerate(np.atleast_2d(samples.T), 1)
    table = table_of([(f"channel {n}", values) for n, values in channels], options)
    if samples.dtype.kind != "f":
        # SciPy aligns 24-bit samples to the left of 32 bits; 8-bit samples alone are unsigned.
        for column in table.columns:
            column.values /= 2.0 ** (8 * samples.dtype.itemsize - 1)
            column.values -= samples.dtype.kind == "u"
        notes.append("Samples were scaled so that full scale is 1.")
    if rate > 0:
        table.settings.steps.append(StatedTime(1 / rate, f"{rate} Hz"))
    table.may_hold_time = False
    return table


def _whole_frames(data: bytes, notes: list[str]) -> bytes:
    """The file's format and its complete frames, with true sizes: SciPy refuses a frame that is cut off."""
    order = ">" if data.startswith(b"RIFX") else "<"
    chunks = _chunks(data, order)
    if b"fmt " not in chunks or b"data" not in chunks:
        raise ValueError("it lacks its format or its samples")
    form = data[chunks[b"fmt "][0] :][: chunks[b"fmt "][1] // 2 * 2]
    channels, frame = struct.unpack_from(order + "2xH8xH", form)
    start, size = chunks[b"data"]
    if b"ds64" in chunks:  # RF64 keeps its sizes apart, in 64 bits.
        (size,) = struct.unpack_from("<8xQ", data, chunks[b"ds64"][0])
    available = len(data) - start
    if size > available or size % frame:
        notes.append("The file is shorter than its header says; it may have been cut off.")
    elif size == 0 < available:
        notes.append(
            "The header gives no length, as if recording was interrupted; all that follows was read."
        )
    size = min(size or available, available) // frame * frame
    require_size(size // frame, channels)
    length = struct.Struct(order + "I").pack
    body = b"".join([b"WAVEfmt ", length(len(form)), form, b"data", length(size), data[start : start + size]])
    return (b"RIFX" if order == ">" else b"RIFF") + length(len(body)) + body


def _chunks(data: bytes, order: str) -> dict[bytes, tuple[int, int]]:
    """For each chunk, where its content starts and the size that it claims."""
    chunks: dict[bytes, tuple[int, int]] = {}
    start = len(b"RIFFsizeWAVE")
    for _ in range(_MOST_CHUNKS):
        if start + 8 <= len(data):
            name, size = struct.unpack_from(order + "4sI", data, start)
            chunks.setdefault(name, (start + 8, size))
            start += 8 + size + size % 2
    return chunks
