"""Rounding jitter is even sampling; anything more is kept."""

import datetime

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
        (["2024-11-03T01:00-04:00", "2024-11-03T01:00-05:00", "2024-11-03T07:00Z"], 3600),
        (["2024-01-01T05:30+0530", "2024-01-01T00:30Z", "2023-12-31T21:30-03:30"], 1800),
        (["23:00:00", "1 day 0:00:00", "1 day 1:00:00"], 3600),
        ([f"2024-01-01T10:00:00.00000000{n}" for n in (2, 4, 6)], 2e-9),
    ],
)
def test_stamps_become_elapsed_seconds(stamps, step):
    recording = read_signal("".join(f"{stamp},1.5\n" for stamp in stamps).encode())
    assert recording.t.tolist() == [0, step, 2 * step]


@given(st.lists(st.integers(-48, 56), min_size=3, max_size=3))
def test_time_zones_are_read_as_python_writes_them(quarter_hours):
    start = datetime.datetime(2024, 6, 1, tzinfo=datetime.UTC)
    zones = [datetime.timezone(datetime.timedelta(minutes=15 * count)) for count in quarter_hours]
    stamps = [(start + datetime.timedelta(seconds=n)).astimezone(zone) for n, zone in enumerate(zones)]
    assert read_pairs([stamp.isoformat() for stamp in stamps], NOISE).t.tolist() == [0, 1, 2]


def test_epoch_milliseconds_are_not_taken_for_seconds():
    text = b"timestamp,v\n1700000000000,1.5\n1700000000010,2.5\n1700000000020,0.5"
    with pytest.raises(ReadError, match="time_unit"):
        read_signal(text)
    assert read_signal(text, time_unit="ms").dt == 0.01


def read_pairs(times, values, heading="time", **options):
    rows = "".join(f"{time},{value}\n" for time, value in zip(times, values, strict=False))
    return read_signal(f"{heading},v\n{rows}".encode(), **options)


NOISE = np.random.default_rng(2).normal(size=40).tolist()


@pytest.mark.parametrize("options", [{}, {"gaps": "skip"}, {"gaps": "interpolate"}, {"dt": 1}])
def test_two_rows_at_one_time_are_a_jump(options):
    assert read_pairs([0, 0, 1, 2], [0, 30, 30, 30], **options).values.tolist() == [30, 30, 30]
    square = read_pairs([0, 1, 1, 2, 3, 3, 4, 5, 5, 6], [0, 0, 5, 5, 5, 0, 0, 0, 5, 5], **options)
    assert (square.dt, square.values.tolist()) == (1, [0, 5, 5, 0, 0, 5, 5])


def test_stamps_made_in_bursts_give_way_to_the_step():
    stamps = [f"10:00:00.{ms:03}" for ms in (0, 90, 95, 100, 210, 215, 220, 300) for _ in range(5)]
    for recording in (read_pairs(stamps, NOISE, "# fs = 200 Hz\ntime"), read_pairs(stamps, NOISE, dt=0.005)):
        assert (recording.dt, recording.values.tolist()) == (0.005, NOISE)
    crowded = [n // 5 * 0.025 + n % 5 * 1e-5 for n in range(40)]
    assert read_pairs(crowded, NOISE, "# fs = 200 Hz\ntime").t.tolist() == [n * 0.005 for n in range(40)]
    with pytest.raises(ReadError, match=r"in bursts\. Set dt"):
        read_pairs(stamps, NOISE, "# fs = 20 kHz\ntime")


@pytest.mark.parametrize(
    ("heading", "time", "step"),
    [
        ("date", lambda n: f"{45352.4 + n / 1440:.5f}", 60),
        ("Datum", lambda n: 45352 + n, 86400),
        ("Date/Time", lambda n: 45352.25 + n / 86400, 1),
        ("Date of reading", lambda n: 739_000 + n / 4, 21600),
        ("date", lambda n: f"{datetime.date(2024, 2, 10) + datetime.timedelta(n):%Y%m%d}", 86400),
        ("Date,Time", lambda n: f"{45352 + (n + 130) // 144},{(n + 130) % 144 / 144:.6f}", 600),
    ],
)
def test_dates_written_as_numbers(heading, time, step):
    recording = read_pairs(map(time, range(40)), NOISE, heading)
    assert (recording.columns, recording.t[0], recording.dt) == (("v",), 0, step)


def test_numbers_that_may_be_dates_are_asked_about():
    days = [f"{45352 + n / 144:.6f}" for n in range(40)]
    for heading, times in (("Timestamp", days), ("date", range(240_101, 240_131))):
        with pytest.raises(ReadError, match="time_unit"):
            read_pairs(times, NOISE, heading)
    assert read_pairs(days, NOISE, time_unit="d").dt == 600
    assert read_pairs([f"{45352 + n / 100:.2f}" for n in range(40)], NOISE).dt == 0.01


@pytest.mark.parametrize(
    ("heading", "time", "step"),
    [
        ("t", lambda n: n / 4, 0.25),
        ("elapsed (ms)", lambda n: 5 * n, 0.005),
        ("x", lambda n: n / 4, 0.25),
        ("Date", lambda n: f"2024-03-{n + 1:02}", 86400),
        ("date", lambda n: 45352 + n, 86400),
        ("clock", lambda n: f"{(22 + n) % 24}:00:00", 3600),
    ],
)
def test_newest_first_rows_are_turned(heading, time, step):
    recording = read_pairs(map(time, reversed(range(20))), NOISE[19::-1], heading)
    assert (recording.t[0], recording.dt, recording.values.tolist()) == (0, step, NOISE[:20])
    assert "newest row comes first" in " ".join(recording.notes)


def test_gaps_at_either_end_are_left_out_and_not_filled():
    recording = read_pairs(range(8), ["", 1, "", 3, 4, "", "", ""], gaps="interpolate")
    assert (recording.t.tolist(), recording.values.tolist()) == ([1, 2, 3, 4], [1, 2, 3, 4])


@pytest.mark.parametrize(("bursts", "is_rebuilt"), [(4, False), (5, True)])
def test_a_few_crowds_of_rows_are_not_bursts(bursts, is_rebuilt):
    times = [n // 5 * 0.025 + n % 5 * 1e-5 for n in range(5 * bursts)]
    recording = read_pairs(times, NOISE, "# fs = 200 Hz\ntime", gaps="skip")
    assert recording.dt == (0.005 if is_rebuilt else None)
