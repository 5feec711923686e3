"""Whatever is written reads back, and whatever is read either succeeds or raises ReadError."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab.measured.export import columns_to_csv
from convlab.measured.reading import ReadError, read_signal

signals = st.lists(st.floats(-1e30, 1e30), min_size=2, max_size=30)


@given(signals, st.floats(1e-12, 1e6))
def test_exported_numbers_keep_every_digit(values, step):
    t = np.arange(len(values)) * step
    recording = read_signal(columns_to_csv({"time (s)": t, "y": values}))
    assert recording.values.tolist() == values
    np.testing.assert_allclose(recording.t, t, rtol=1e-14)


@pytest.mark.parametrize(
    "heading", ["=1+1", "+x", "-x", "@SUM(A1)", 'a,"b"', "'quoted", "2.5", "Länge µ", "# of hits", "1"]
)
def test_headings_read_back(heading):
    for columns in ({"t": [0, 1], heading: [1.5, 2]}, {heading: [1.5, 2], "t": [0, 1]}):
        assert read_signal(columns_to_csv(columns)).columns == (heading,)


@given(st.text('=+-@;,"\t\r\n a', max_size=8))
def test_no_heading_becomes_a_formula(heading):
    text = columns_to_csv({heading: [1], "t": [0]}).decode()
    for separator in ",;":
        cells = next(csv.reader(io.StringIO(text), delimiter=separator))
        assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)


def test_export_spans_its_chunks_and_refuses_ragged_columns():
    t = np.arange(50_001.0)
    np.testing.assert_array_equal(read_signal(columns_to_csv({"t": t, "y": -t})).values, -t)
    with pytest.raises(ValueError, match="one length"):
        columns_to_csv({"t": [0, 1], "y": [1]})


@settings(max_examples=100)
@given(
    signals,
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    st.sampled_from([".4f", ".3f", ".6e", "+.3E", ".0f", "g"]),
    st.sampled_from(["", "Test 7 of 2024\n\n"]),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_resaved_forms_read_the_same(values, dialect, form, title, named, quoted, trailing):
    separator, mark = dialect
    cells = [[f"{n / 8:g}", format(value, form)] for n, value in enumerate(values)]
    table = [["time", "force"]] * named + [[cell.replace(".", mark) for cell in row] for row in cells]
    lines = [separator.join(f'"{c}"' if quoted else c for c in row) + separator * trailing for row in table]
    recording = read_signal((title + "\n".join(lines)).encode())
    assert (recording.dt, recording.values.tolist()) == (0.125, [float(row[1]) for row in cells])


PIECES = [*'\n\n\n,;\t "#01-tx', "2.5", "1e308", "1e-320", "nan", "time (ms)", "dt=", "index", "NPTS=3"]
PIECES += ["12:30:01", "2024-01-01", "\n0,1\n1,2\n2,3\n"]
OPTIONS = [
    {},
    {"dt": 0.5},
    {"gaps": "interpolate"},
    {"rows": (2, None)},
    {"time_column": 0},
    {"decimal": ","},
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(OPTIONS))
def test_any_text_gives_a_sound_recording_or_a_read_error(pieces, options):
    try:
        recording = read_signal("".join(pieces).encode(), **options)
    except ReadError:
        return
    assert np.isfinite([recording.t, recording.values]).all()
    assert (recording.t[1:] > recording.t[:-1]).all()
