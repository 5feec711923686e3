"""Rounding jitter is even sampling; anything more is kept."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from convlab.measured.reading import ReadError, read_signal


def read_times(t, form="r"):
    spell = repr if form == "r" else lambda value: format(value, form)
    return read_signal(("t,v\n" + "".join(f"{spell(float(time))},0.5\n" for time in t)).encode())


@pytest.mark.parametrize(
    ("rate", "start", "form"),
    [
        (1280, 0, ".4f"),
        (300, 0, ".3f"),
        (44100, 0, ".6f"),
        (44100, 0, ".5f"),
        (48000, -0.01, ".4e"),
        (3, 0, ".5g"),
        (1000, 1.7e9, "r"),
    ],
)
def test_rounded_times_give_the_true_step(rate, start, form):
    true = start + np.arange(2000) / rate
    recording = read_times(true, form)
    assert recording.dt == pytest.approx(1 / rate, rel=1e-12)
    np.testing.assert_allclose(recording.t, true, rtol=0, atol=1e-3 / rate)


def test_single_precision_times_are_even():
    assert read_times((100 + np.arange(2000) / 1000).astype(np.float32)).dt == 0.001


@pytest.mark.parametrize(
    "t",
    [
        [0, 0.1, 0.3, 0.6, 1.0],
        [0, 0.3, 0.5, 0.9, 1.2],
        np.geomspace(1e-6, 1, 50),
        np.arange(100) + np.random.default_rng(1).uniform(-0.02, 0.02, 100),
        np.concatenate([np.arange(100) * 0.01, 1 + np.arange(20) * 0.1]),
        np.cumsum(1 + 1e-4 * np.arange(500)),
    ],
)
def test_truly_uneven_times_are_kept(t):
    recording = read_times(t)
    assert recording.dt is None
    assert recording.t.tolist() == list(t)


@given(st.floats(1e-12, 1e4), st.integers(-1000, 1000), st.integers(20, 300), st.data())
def test_one_lost_row_is_never_taken_for_jitter(step, first, count, data):
    t = (first + np.arange(count)) * step
    assert read_times(t, ".7e").dt == pytest.approx(step, rel=1e-5)
    lost = data.draw(st.integers(1, count - 2))
    with pytest.raises(ReadError, match=f"Row {lost + 2}: time jumps"):
        read_times(np.delete(t, lost), ".7e")


@pytest.mark.parametrize(
    ("stamps", "step"),
    [
        (["23:59:59", "00:00:00", "00:00:01"], 1),
        (["12/31/2023 11:30:00 PM", "1/1/2024 12:00:00 AM", "1/1/2024 12:30:00 AM"], 1800),
        (["28.02.2024", "29.02.2024", "01.03.2024"], 86400),
        (["31-Jan-2024 23:59", "01-Feb-2024 00:00", "01-Feb-2024 00:01"], 60),
        (["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00", "2024-03-31T02:00Z"], 3600),
        ([f"2024-01-01T10:00:00.00000000{n}" for n in (2, 4, 6)], 2e-9),
    ],
)
def test_stamps_become_elapsed_seconds(stamps, step):
    recording = read_signal("".join(f"{stamp},1.5\n" for stamp in stamps).encode())
    assert recording.t.tolist() == [0, step, 2 * step]


def test_epoch_milliseconds_are_not_taken_for_seconds():
    text = b"timestamp,v\n1700000000000,1.5\n1700000000010,2.5\n1700000000020,0.5"
    with pytest.raises(ReadError, match="time_unit"):
        read_signal(text)
    assert read_signal(text, time_unit="ms").dt == 0.01
