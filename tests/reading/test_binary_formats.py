import io

import numpy as np
import pytest
from scipy.io import wavfile
from scipy.io.matlab import MatlabObject

from convlab.measured.reading import MAX_FILE_BYTES, MAX_ROWS, ReadError, read_signal
from convlab.measured.reading.binary import arrays
from tests.reading.files import mat, npy, pcm, saved


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_pcm_wav_is_scaled_to_full_scale(width):
    left, right = [0, 0.25, 0.5], [-1, 0.5, -0.25]
    data = pcm(np.column_stack([left, right]) * 2 ** (8 * width - 1) + 128 * (width == 1), width)
    assert read_signal(data).values.tolist() == left
    recording = read_signal(data, 1)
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
        (np.array([{}, {}]), "Object arrays"),
        (np.ones(3, complex), "real numbers"),
        (np.ones((2, 2, 2)), "two dimensions"),
        (np.array([1, np.nan, 2]), "Row 2"),
        (np.empty(0), "2 samples"),
    ],
)
def test_npy_refusals(array, message):
    with pytest.raises(ReadError, match=message):
        read_signal(npy(array), dt=1)


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("lost", range(1, 6))
def test_a_wav_cut_off_in_mid_frame_keeps_its_whole_frames(width, lost):
    whole = read_signal(pcm(np.arange(20).reshape(10, 2), width), 1)
    cut = read_signal(pcm(np.arange(20).reshape(10, 2), width)[:-lost], 1)
    assert cut.values.tolist() == whole.values[: (20 * width - lost) // (2 * width)].tolist()
    assert "cut off" in cut.notes[0]


def test_a_wav_whose_header_was_never_finished():
    data = pcm(np.arange(6).reshape(6, 1), 2)
    unfinished = data[:4] + bytes(4) + data[8:40] + bytes(4) + data[44:]
    assert (read_signal(unfinished).values * 2**15).tolist() == list(range(6))


def test_the_cell_limit_holds_for_every_array(monkeypatch):
    monkeypatch.setattr(arrays, "MAX_CELLS", 19)
    samples = np.arange(20).reshape(10, 2)
    for data in (pcm(samples, 2), npy(samples)):
        with pytest.raises(ReadError, match="more than 19 cells"):
            read_signal(data, dt=1)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_every_npy_header(version):
    name = "Δp 温度" if version == (3, 0) else "Länge"
    array = np.rec.fromarrays([[0, 0.5], [3, 4]], names=["t", name])
    recording = read_signal(saved(lambda file: np.lib.format.write_array(file, array, version)))
    assert (recording.name, recording.dt, recording.values.tolist()) == (name, 0.5, [3, 4])


T, Y = np.arange(8) * 0.25, np.array([3.0, 1, 4, 1, 5, 9, 2, 6])


@pytest.mark.parametrize("form", [{}, {"do_compression": True}, {"oned_as": "column"}, {"format": "4"}])
@pytest.mark.parametrize(
    ("variables", "name"),
    [
        ({"y": Y, "t": T}, "y"),
        ({"tout": T, "yout": np.column_stack([Y, -Y])}, "yout:1"),
        ({"data": np.array([T, Y])}, "data:2"),
        ({"Fs": 4, "gain": 2, "sound": Y.astype(np.int16)}, "sound"),
        ({"A": Y, "Tinterval": 0.25, "Tstart": 0.0, "remark": "text"}, "A"),
        ({"freq": np.arange(30.0), "H": Y * 1j, "Time_domain": T, "Time_chan_1": Y}, "Time_chan_1"),
    ],
)
def test_matlab_variables(variables, name, form):
    recording = read_signal(mat(variables, **form))
    assert (recording.name, recording.t.tolist(), recording.values.tolist()) == (name, list(T), list(Y))


def test_matlab_structures_and_other_lengths():
    data = mat({"Scope": {"time": T, "signals": {"values": Y, "label": "y"}}, "short": Y[:3]})
    recording = read_signal(data)
    assert (recording.name, recording.dt) == ("Scope.signals.values", 0.25)
    assert "not real: 'short'" in recording.notes[1]
    for option in ("column", "sheet"):
        assert read_signal(data, dt=1, **{option: "short"}).values.tolist() == [3, 1, 4]


def cell(*items):
    array = np.empty((1, len(items)), object)
    for n, item in enumerate(items):
        array[0, n] = item
    return array


def iddata(**fields):
    """An object of the System Identification Toolbox, which keeps each experiment in a cell."""
    record = np.array([[tuple(fields.values())]], [(name, object) for name in fields])
    return mat({"z": MatlabObject(record, "iddata")})


@pytest.mark.parametrize(
    ("timing", "t"),
    [
        ({"Ts": cell(0.25), "Tstart": cell([]), "Period": cell(np.inf), "TimeUnit": ""}, T),
        ({"Ts": cell(250), "Tstart": cell(500), "TimeUnit": "milliseconds"}, T + 0.5),
        ({"Ts": cell(cell(0.25)), "TimeUnit": cell("minutes")}, 60 * T),
        ({"Ts": cell([]), "SamplingInstants": cell(T**2), "TimeUnit": "hours"}, 3600 * T**2),
    ],
)
def test_matlab_timing_within_cells(timing, t):
    recording = read_signal(iddata(OutputData=cell(Y), InputData=cell(-Y), **timing))
    assert recording.columns == ("z.OutputData{1}", "z.InputData{1}")
    assert (recording.t.tolist(), recording.values.tolist()) == (list(t), list(Y))


@pytest.mark.parametrize(
    ("data", "second"),
    [
        (iddata(OutputData=cell(Y, -Y), Ts=cell(0.25, 2)), "z.OutputData{2}"),
        (mat({"a": {"y": Y, "fs": 4}, "b": {"y": -Y, "fs": 0.5}}), "b.y"),
        (mat({"a": {"y": Y, "t": T}, "b": {"y": -Y, "t": 8 * T}}), "b.y"),
        (mat({"runs": cell({"y": Y, "dt": 0.25}, {"y": -Y, "dt": 2})}), "runs{2}.y"),
    ],
    ids=["experiments", "rates", "times", "structures in cells"],
)
def test_each_matlab_run_has_its_own_step(data, second):
    first, other = read_signal(data), read_signal(data, second)
    assert (first.dt, first.values.tolist(), other.dt, other.values.tolist()) == (0.25, list(Y), 2, list(-Y))
    assert second in first.notes[1]


def test_matlab_refusals():
    data = mat({"t": T, "y": Y})
    wrong_type = data.replace(b"\x09\0\0\0\x40", b"\xe9\0\0\0\x40")  # SciPy alone crashes on this.
    for bad, message in [
        (wrong_type, "crashed|not a readable MATLAB"),
        (data[:-9], "not a readable MATLAB"),
        (mat({"remark": "text"}), "no vector or matrix"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "option -v7"),
    ]:
        with pytest.raises(ReadError, match=message):
            read_signal(bad)


def test_paths_bytes_and_files_are_told_by_content(tmp_path):
    path = tmp_path / "misnamed.csv"
    path.write_bytes(npy([1.0, 2.0]))
    for source in (path, str(path), memoryview(path.read_bytes()), io.BytesIO(path.read_bytes())):
        assert read_signal(source, dt=1).values.tolist() == [1, 2]
    with pytest.raises(TypeError, match="binary mode"):
        read_signal(io.StringIO("1\n2"))


def test_size_limits(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(ReadError, match="limit of 100 MB"):
        read_signal(tmp_path / "big.csv")
    with pytest.raises(ReadError, match="10,000,000 rows"):
        read_signal(b"1\n" * (MAX_ROWS + 1), dt=1)
    with pytest.raises(ReadError, match="1,000 columns"):
        read_signal((b"1.5," * 1001 + b"\n") * 30, dt=1)
