import datetime
import io
import wave
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import wavfile

from convlab.measured.reading import MAX_FILE_BYTES, MAX_ROWS, ReadError, read_signal, workbook


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def npy(array):
    return saved(lambda file: np.save(file, array))


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_pcm_wav_is_scaled_to_full_scale(width):
    left, right = [0, 0.25, 0.5], [-1, 0.5, -0.25]
    counts = (np.column_stack([left, right]).ravel() * 2 ** (8 * width - 1)).astype(int) + 128 * (width == 1)
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((2, width, 44100, 0, "NONE", ""))
        sound.writeframes(b"".join(int(n).to_bytes(width, "little", signed=width > 1) for n in counts))
    assert read_signal(file.getvalue()).values.tolist() == left
    recording = read_signal(file.getvalue(), 1)
    assert (recording.values.tolist(), recording.dt) == (right, 1 / 44100)


def test_float_wav_is_not_scaled():
    data = saved(lambda file: wavfile.write(file, 8000, np.float32([0.5, -2, 1])))
    assert read_signal(data).values.tolist() == [0.5, -2, 1]


def test_npy_in_every_orientation():
    t, v = np.arange(5) * 0.1, np.array([3, 1, 4, 1, 5])
    named = np.rec.fromarrays([v, 1000 * t], names=["v", "t_ms"])
    for array in (np.column_stack([t, v]), np.array([t, v]), np.array([t, v], dtype=">f4").T, named):
        recording = read_signal(npy(array))
        assert (recording.dt, recording.values.tolist()) == (0.1, v.tolist())
    assert read_signal(npy(v), dt=2).t.tolist() == [0, 2, 4, 6, 8]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([{}, {}]), "Python objects"),
        (np.ones(3, complex), "real numbers"),
        (np.ones((2, 2, 2)), "two dimensions"),
        (np.array([1, np.nan, 2]), "Row 2"),
        (np.empty(0), "2 samples"),
    ],
)
def test_npy_refusals(array, message):
    with pytest.raises(ReadError, match=message):
        read_signal(npy(array), dt=1)


def test_workbook_sheets_titles_and_rows():
    data = xlsx(
        About=[["Drop test"], ["Mass", 2.5]],
        Run1=[["Title"], [], [None, "t (ms)", "F (N)"], [None, 0, 1.234], [None, 2, 1 / 3], [None, 4, "2.5"]],
        Run2=[[], ["t", "F"], [0, 7], [1, "#DIV/0!"], [2, 9]],
    )
    recording = read_signal(data)
    assert (recording.dt, recording.unit, recording.values.tolist()) == (0.002, "N", [1.234, 1 / 3, 2.5])
    assert "'Run1'" in recording.notes[0]
    with pytest.raises(ReadError, match="Row 4: 'F' holds '#DIV/0!'"):
        read_signal(data, sheet="run2")
    with pytest.raises(ReadError, match="Set sheet to one of 'About', 'Run1', 'Run2'"):
        read_signal(data, sheet=3)


@pytest.mark.parametrize(
    "rows",
    [
        [[datetime.datetime(2024, 1, 1) + datetime.timedelta(seconds=n / 2), n + 0.125] for n in range(3)],
        [[datetime.timedelta(hours=30, seconds=n / 2), n + 0.125] for n in range(3)],
        [["t;v"], ["0;0,125"], ["0,5;1,125"], ["1;2,125"]],
        [["0", 0.125], ["0,5", 1.125], ["1", 2.125]],
    ],
    ids=["dates", "durations", "text left in one column", "numbers stored as text"],
)
def test_workbook_cells(rows):
    recording = read_signal(xlsx(Data=rows))
    assert (recording.dt, recording.values.tolist()) == (0.5, [0.125, 1.125, 2.125])


def test_a_stray_cell_in_the_far_corner_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(ReadError, match="50,000,000 cells"):
        read_signal(saved(book.save))


def test_paths_bytes_and_files_are_told_by_content(tmp_path):
    path = tmp_path / "misnamed.csv"
    path.write_bytes(npy([1.0, 2.0]))
    for source in (path, str(path), memoryview(path.read_bytes()), io.BytesIO(path.read_bytes())):
        assert read_signal(source, dt=1).values.tolist() == [1, 2]
    with pytest.raises(TypeError, match="binary mode"):
        read_signal(io.StringIO("1\n2"))


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(ReadError, match="limit of 100 MB"):
        read_signal(tmp_path / "big.csv")
    with pytest.raises(ReadError, match="10,000,000 rows"):
        read_signal(b"1\n" * (MAX_ROWS + 1), dt=1)
    with pytest.raises(ReadError, match="1,000 columns"):
        read_signal((b"1.5," * 1001 + b"\n") * 30, dt=1)
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 10_000)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 10_001)
    with pytest.raises(ReadError, match="bytes unpacked"):
        read_signal(file.getvalue())
