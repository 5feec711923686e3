"""Which column is the time, which only numbers the rows, and what happens when a clock fails."""

import datetime

import pytest

from convlab.measured.reading import ReadError, read_signal

COUNT = 120
VALUES = [n * n % 7 + 0.5 for n in range(COUNT)]


def table(**columns):
    """CSV from functions of the row's index. The column v holds VALUES."""
    cells = (
        ",".join(str(VALUES[n] if cell is None else cell(n)) for cell in columns.values())
        for n in range(COUNT)
    )
    return "\n".join([",".join(columns), *cells]).encode()


def clock(seconds):
    return str(datetime.timedelta(seconds=seconds))


def stamp(seconds):
    return (datetime.datetime(2024, 1, 1) + datetime.timedelta(seconds=seconds)).isoformat()


@pytest.mark.parametrize("length", [7, 50, 119])
@pytest.mark.parametrize(
    ("whole", "part"),
    [
        (("Time(s)", int), ("StepTime(s)", int)),
        (("Test_Time(s)", int), ("Step_Time(s)", int)),
        (("Total Time (min)", lambda s: s / 60), ("Time (s)", int)),
        (("Total (s)", int), ("time", int)),
        (("Total Time", clock), ("Time", clock)),
        (("Date_Time", stamp), ("time", int)),
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (0, 2, 1), (1, 2, 0)])
def test_a_clock_that_starts_again_gives_way_to_one_that_runs_on(whole, part, length, order):
    columns = [
        (whole[0], lambda n: whole[1](2 * n)),
        (part[0], lambda n: part[1](2 * (n % length))),
        ("Step", lambda n: n // length),
    ]
    recording = read_signal(table(**dict(columns[place] for place in order), v=None), "v")
    assert (recording.dt, recording.t[0], recording.values.tolist()) == (2, 0, VALUES)
    assert whole[0] not in recording.columns


@pytest.mark.parametrize(
    ("time", "other", "options"),
    [
        (lambda n: n // 4, "elapsed (s)", {}),
        (lambda n: "" if n == 9 else n / 4, "elapsed (s)", {}),
        (lambda n: n % 60, "elapsed (s)", {}),
        (lambda n: n % 60 / 4, "uptime", {}),
        (lambda n: n % 60 / 4, "elapsed (s)", {"time_column": "time"}),
    ],
    ids=["too few digits", "an empty cell", "another pace", "no heading of time", "chosen by the caller"],
)
def test_advice_names_a_column_that_keeps_every_row(time, other, options):
    data = table(time=time, v=None, **{other: lambda n: n / 4})
    with pytest.raises(ReadError, match=f"Set time_column to '{other.split()[0]}'"):
        read_signal(data, **options)
    recording = read_signal(data, "v", time_column=other)
    assert (recording.dt, recording.values.tolist()) == (0.25, VALUES)


def test_runs_that_only_a_row_number_spans_are_still_told_apart():
    with pytest.raises(ReadError, match="such as 2-61"):
        read_signal(table(entry=lambda n: n, time=lambda n: n % 60, v=None))


def test_a_gap_in_the_signal_is_not_blamed_on_the_time():
    data = table(time=lambda n: n - (n == 5), a=lambda n: "" if n == 9 else 1, v=None, elapsed=lambda n: n)
    with pytest.raises(
        ReadError, match=r"Row 11: 'a' is empty \(another column, 'v', has a number.*Set gaps"
    ):
        read_signal(data)
    with pytest.raises(ReadError, match=r"Row 11: 'a' is empty\. Set gaps"):
        read_signal(data, "a")


def test_the_counter_that_runs_on_numbers_the_samples():
    data = table(packet=lambda n: n % 100, sample=lambda n: n, v=None)
    assert read_signal(data, dt=2).t.tolist() == list(range(0, 2 * COUNT, 2))


def test_any_column_of_stamps_can_be_chosen():
    data = table(sent=lambda n: stamp(n), received=lambda n: stamp(2 * n), v=None)
    assert (read_signal(data).dt, read_signal(data, time_column="received").dt) == (1, 2)


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("rownames", lambda n: n + 1),
        ("row.names", lambda n: 7 * n % 121),
        ("Messung", lambda n: n),
        ("entry_id", lambda n: 5001 + n + n // 50),
    ],
)
@pytest.mark.parametrize("time", [lambda n: 2.5 * n, lambda n: stamp(2.5 * n)])
def test_row_numbers_are_no_signal_whatever_their_name(name, number, time):
    data = table(**{name: number}, time=time, v=None)
    recording = read_signal(data)
    assert (recording.name, recording.dt, recording.values.tolist()) == ("v", 2.5, VALUES)
    assert read_signal(data, name).values.tolist() == list(map(number, range(COUNT)))
    # Both releases needed column=1 for such a file, and programs that say so must get the same signal.
    assert (recording.columns, read_signal(data, 1).name) == ((name, "v"), "v")


def test_a_ramp_is_still_a_signal():
    ramp, time = (lambda n: n), (lambda n: n / 4)
    assert read_signal(table(u=ramp, time=time)).name == "u"
    assert read_signal(table(time=time, u=ramp, v=None)).name == "u"
    assert read_signal(table(**{"u (V)": ramp}, time=time, v=None)).name == "u"
    assert read_signal(table(u=lambda n: n % 50, time=time, v=None)).name == "u"


@pytest.mark.parametrize(
    "name", ["year", "Month", "week", "Date", "cycle", "step", "Channel", "Frame no.", "N"]
)
@pytest.mark.parametrize("first", [1, 2001])
@pytest.mark.parametrize("level", [lambda n: VALUES[n], lambda n: n * n + 0.5], ids=["varying", "rising"])
def test_a_count_is_the_time_where_nothing_else_gives_it(name, first, level):
    data = table(**{name: lambda n: first + n}, level=level)
    recording = read_signal(data)
    assert (recording.t.tolist(), recording.name) == (list(range(first, first + COUNT)), "level")
    assert "taken to be in seconds" in " ".join(recording.notes)
    assert read_signal(data, dt=0.5).t.tolist() == [n / 2 for n in range(COUNT)]


@pytest.mark.parametrize(
    ("header", "name", "timed"),
    [("", "year", True), ("", "X", True), ("dt = 2.5\n", "x", True), ("dt = 2.5\n", "rownames", False)],
)
def test_a_signal_keeps_the_index_that_the_last_release_gave_it(header, name, timed):
    time = {"time": lambda n: 2.5 * n} if timed else {}
    assert read_signal(header.encode() + table(**{name: lambda n: n + 1}, **time, v=None), 0).name == "v"


def test_years_beside_row_numbers_or_under_a_remark():
    years = {"year": lambda n: 1901 + n, "v": None}
    for data in (table(rownames=lambda n: n + 1, **years), b"Sampling interval: 1 year\n" + table(**years)):
        assert (read_signal(data).t[0], read_signal(data).name) == (1901, "v")


@pytest.mark.parametrize(
    ("header", "name"), [("", "Sample"), ("", "index"), ("", "n"), ("TAC range: 50 ns\n", "Channel")]
)
def test_sample_numbers_and_calibrated_channels_need_a_step(header, name):
    with pytest.raises(ReadError, match="only numbers the rows"):
        read_signal(header.encode() + table(**{name: lambda n: n + 200}, v=None))


def test_one_empty_cell_in_the_clock_that_runs_on_does_not_cost_half_the_rows():
    data = table(Time=lambda n: "" if n == 9 else n, StepTime=lambda n: n % 60, v=None)
    with pytest.raises(ReadError, match=r"Row 11: 'Time' is empty\. Set gaps"):
        read_signal(data)
    assert len(read_signal(data, gaps="skip").t) == COUNT - 1


def test_words_in_the_first_rows_of_another_column_cost_no_rows():
    data = table(time=lambda n: n, v=None, heater=lambda n: "off" if n < 30 else 2.5)
    assert read_signal(data).values.tolist() == VALUES
