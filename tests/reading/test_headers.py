"""What a header states is used or reported, and names stay over their columns."""

import pytest

from convlab.measured.reading import ReadError, read_signal
from tests.reading.test_layouts import STEP, VALUES, rows


def read(text, **options):
    return read_signal(text.encode(), **options)


def notes(text, **options):
    return " ".join(read(text, **options).notes)


@pytest.mark.parametrize(
    "header",
    [
        "Time calibration: 2.000000E+00ms/ch",
        "Time calibration: 2 ms",
        "Calibration (us/channel) = 2000",
        "Binned at 0,002 s per bin",
        "Dwell time: 2 ms",
        "Logging interval, 2 ms",
        "Recorded at a sampling rate of 500 Hz",
        "Station XY, 500 sps, counts",
        "Samples per second: 500",
        "Values equally spaced at .002 sec.",
        "2E-3 // Sample interval (seconds)",
        "500 Hz sampling rate",
        "0.002 = DT",
        "DT = 2.0D-03",
        "Sample rate: 30000 samples/min",
        "Sample rate: 30000 per minute",
        "Sample rate: 2 ms",
        "Sample rate (ms): 2",
        "Logging interval: 00:00:00.002",
        "Time calibration: 2000 microsec/ch",
        "#channels\n6\n#ms/channel\n2.0\n#counts",
        "Frame rate: 30\nSample rate: 500",
    ],
)
@pytest.mark.parametrize("body", [rows("{v}"), rows("{m}\t{v}"), "Chan\tData\n" + rows("{m}\t{v}")])
def test_a_stated_step_is_used(header, body):
    recording = read(f"{header}\n{body}")
    assert (recording.dt, recording.t[0], recording.values.tolist()) == (STEP, 0, VALUES)


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("Sample interval: 1 min 30 s", 90),
        ("Logging interval: 1h 0min 10sec", 3610),
        ("Interval,00:05:00", 300),
        ("Sample rate: 0:00:10", 10),
        ("Sample rate: 4 samples per hour", 900),
        ("Sample rate: 2 seconds", 2),
        ("Sample rate: 2 S/s", 0.5),
        ("Sample rate: 2 samples", 0.5),
        ("Sample rate: 2 s^-1", 0.5),
        ("Sample rate: 2, min: 0", 0.5),
        ("Sample rate,2,ms", 0.002),
    ],
)
def test_the_steps_of_slow_loggers(line, step):
    assert read(f"{line}\n" + rows("{v}")).dt == pytest.approx(step, rel=1e-14)


def test_a_time_of_day_is_not_a_step_or_a_start():
    header = "Start time: 10:30:00\nSample time: 10:30:00\nInterval: 10:30:00 - 10:31:00\ndt = 0.002\n"
    recording = read(header + rows("{v}"))
    assert (recording.t[0], recording.dt) == (0, STEP)


@pytest.mark.parametrize("header", ["0.002\n12", "12\n0.002"])
@pytest.mark.parametrize("per_line", [1, 4])
def test_a_count_and_a_step_on_rows_of_their_own(header, per_line):
    values = [n * n % 7 + 0.5 for n in range(12)]
    lines = [" ".join(map(str, values[n : n + per_line])) for n in range(0, 12, per_line)]
    recording = read("\n".join([header, *lines]))
    assert (recording.dt, recording.name, recording.values.tolist()) == (STEP, "column 1", values)


def test_a_count_for_each_channel_is_no_step():
    recording = read("2 msec/sample\nCH1\tCH2\n6\t6\n" + "1.5\t0.5\n0.5\t2.5\n" * 3)
    assert (recording.dt, recording.name, recording.values.tolist()) == (STEP, "CH1", [1.5, 0.5] * 3)


@pytest.mark.parametrize("header", ["Interval: unknown\nlevel", "Sample rate\nlevel", "dt\n(s)"])
def test_the_first_sample_is_not_the_value_of_a_key_above_it(header):
    with pytest.raises(ReadError, match="Set dt"):
        read(f"{header}\n" + rows("{v}"))


def test_cells_in_single_quotes():
    text = "'Elapsed time','II'\n'hh:mm:ss.mmm','mV'\n" + rows("'0:0{t:.3f}',{v}")
    recording = read(text, column="'II'")
    assert (recording.dt, recording.name, recording.unit) == (STEP, "II", "mV")
    with pytest.raises(ReadError, match="only numbers the rows"):
        read("'sample #','II'\n" + rows("{n},{v}"))
    assert read("'sample interval','II'\n'0.002 sec','mV'\n" + rows("{n},{v}")).dt == STEP


def test_a_unit_before_a_comma():
    assert read(rows("Time: {ms} ms, Level: {v} V")).dt == STEP


def test_a_time_since_1970_beside_the_elapsed_time():
    body = "".join(f"{1_700_000_000_000 + 20 * n},{n / 50},{n % 3}\n" for n in range(6))
    for names in ("time,seconds_elapsed,z", "epoch (ms),elapsed (s),z"):
        recording = read(f"{names}\n{body}")
        assert (recording.t[1], recording.columns) == (0.02, ("z",))


def test_minutes_and_seconds_pass_the_hour():
    text = "Time,v\n59:58.5,1\n59:59.5,2\n00:00.5,3\n00:01.5,4\n"
    assert read(text).t.tolist() == [0, 1, 2, 3]
    assert "passes the hour in row 4" in notes(text)


@pytest.mark.parametrize("date", ['"Mar {}, 2024"', '"March {}, 2024"', "{} March 2024"])
def test_a_ledger_with_its_newest_row_first(date):
    amounts = ['"$1,200.50"', "($3.00)", "$(2.00)", "-$1.00"]
    recording = read("Date,Net\n" + "".join(f"{date.format(9 - n)},{a}\n" for n, a in enumerate(amounts)))
    assert (recording.dt, recording.values.tolist()) == (86400, [-1, -2, -3, 1200.5])


def test_values_before_their_labels():
    text = "* Peak: 2\n6 // Length\n2E-3 // Sample interval (seconds)\n-4E-3 // Start time (seconds)\n"
    recording = read(text + rows("{v}"))
    assert (recording.name, recording.dt, recording.t[0]) == ("column 1", STEP, -0.004)
    assert read(text + rows("{v}"), rows=(7, None)).t[0] == 0


@pytest.mark.parametrize(
    "line",
    [
        "Sample rate: 1000 Hz",
        "dt = 1/256 s",
        "Calibration: 0.5 keV/ch",
        "Scale factor 2000(gal)/8388608",
        "Rate: 10 K/min",
        "SR=100",
    ],
)
def test_a_setting_that_is_not_used_is_reported(line):
    reported = f"Seen in the header and not used: {line!r}."
    assert reported in notes(f"{line}\ntime,v\n" + rows("{t},{v}"))
    assert reported in notes(f"{line}\n" + rows("{v}"), dt=2)


def test_a_setting_that_cannot_be_used_is_quoted_in_the_refusal():
    with pytest.raises(ReadError, match="no step could be made of 'TAC range: 50 ns'"):
        read("TAC range: 50 ns\n" + rows("{m}\t{v}"))


def test_counts_that_may_be_seconds():
    assert "if these are sample numbers" in notes(rows("{m},{v}"))
    assert read("Filter: 50 Hz\n" + rows("{m} {v}")).dt == 1
    assert read("time,reading\n" + rows("{t},{m}")).name == "reading"
    assert read("Sample,v\n" + rows("{ms},{v}"), dt=0.001).dt == STEP


@pytest.mark.parametrize("line", ["Sample rate: 500", "Step: 50"])
def test_whole_seconds_under_a_time_heading_outrank_the_header(line):
    text = f"{line}\ntime,v\n" + rows("{n},{v}")
    assert read(text).dt == 1
    assert notes(text).endswith(f"sample numbers, give the step. Seen in the header and not used: {line!r}.")
    assert read(text, dt=STEP).dt == STEP


def test_a_counter_that_overflows_is_counted_on():
    text = "fs = 4\nSample,v\n" + "".join(f"{n % 16},{n % 3}\n" for n in range(5, 45))
    assert read(text).t.tolist() == [n / 4 for n in range(40)]


@pytest.mark.parametrize(
    "text",
    [
        ",Unnamed: 0,Unnamed: 0.1,Time,T1\n" + rows("{n},{n},{ms:.0f},{t},{v}"),
        ",level_0,index,Time,T1\n" + rows("{ms:.0f},{n},{n},{t},{v}"),
        '"","X.1","X","time","T1"\n' + rows('"{m}",{m},{m},{t},{v}'),
    ],
)
def test_copies_of_the_index_are_not_signals(text):
    assert read(text).columns == ("T1",)


@pytest.mark.parametrize(
    ("text", "columns", "said"),
    [
        ("Ready\nU (V),I (A)\n" + rows("{t},{v},{w}"), ("U", "I"), "2 names for 3 columns; the first column"),
        ("U (V) I (A)\n" + rows("{t} {v} {w}"), ("U", "I"), "the first column"),
        ("T1,T2\n" + rows("10:00:0{t:.3f},{v},{w}"), ("T1", "T2"), "the first column"),
        ("Time,U\n" + rows("{n},{t},{v}"), ("U",), "the first column"),
        ("Stamp U\n" + rows("2024-03-01 10:00:0{t:.3f} {v}"), ("U",), "the first column"),
        ("Time,U\n" + rows("{t},{v},{w}"), ("U", "column 3"), "matched from the left"),
        ("Time,U,\n" + rows("{t},{v},{w}"), ("U", "column 3"), "2 names for 3 columns"),
        ("t,U,I,P\n" + rows("{t},{v},{w}"), ("U", "I"), "4 names for 3 columns"),
        ("Date,Time,U\n" + rows("2024-03-01 10:00:0{t:.3f},{v}"), ("U",), "share a column"),
        ("left right\n" + rows("{t} {v} {w}"), ("column 2", "column 3"), "one name to each column"),
    ],
)
def test_too_few_or_too_many_names(text, columns, said):
    recording = read(text)
    assert (recording.columns, recording.dt, recording.values.tolist()) == (columns, STEP, VALUES)
    assert said in " ".join(recording.notes)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("-0.002,oops\n" + rows("{t},{v}"), 1),
        ("-0.0O2,1.5\n" + rows("{t},{v}"), 1),
        ("-0.002,1.#QNAN\n" + rows("{t},{v}"), 1),
        ("09:59:59.998,0.#5\n" + rows("10:00:0{t:.3f},{v}"), 1),
        ("dt = 0.002\n0.1x5\n" + rows("{v}"), 2),
        ("dt = 0.002\n\x02\ufffd17,4\n" + rows("{v},{w}"), 2),
        ("dt = 0.002\nleft,right\n5x3,4\n" + rows("{v},{w}"), 3),
    ],
)
def test_a_garbled_first_row_is_a_gap(text, row):
    with pytest.raises(ReadError) as caught:
        read(text)
    assert (caught.value.row, caught.value.option) == (row, "gaps")
    assert read(text, gaps="skip").values.tolist() == VALUES


def test_a_first_row_that_may_be_either_is_reported():
    assert "Row 1, 'x,1.5', was taken as header" in notes("x,1.5\n" + rows("{t},{v}"))
    assert "taken as header" in notes("09:59:59,ready\n" + rows("10:00:0{t:.3f},{v}"))


def test_names_beside_settings():
    header = "Record Length,6,,Source,CH1,CH2\nSample Interval,CH1:0.002 CH2:0.002,,Second,Volt,Volt\n"
    recording = read(header + rows(",,,{t},{v},{w}"))
    assert (recording.columns, recording.unit, recording.dt) == (("CH1", "CH2"), "Volt", STEP)


@pytest.mark.parametrize("run", [0, 1, 8])
def test_every_run_of_a_sweep_has_the_names_at_the_top(run):
    runs = (f"Step Information: R={n}K  (Run: {n + 1}/9)\n" + rows("{t}\t{v}", -0.004) for n in range(9))
    recording = read("time\tI(R1)\n" + "".join(runs), rows=(3 + 7 * run, 8 + 7 * run))
    assert (recording.name, recording.values.tolist()) == ("I(R1)", VALUES)


def test_stray_nuls_are_dropped_but_never_join_digits():
    recording = read("Zeit\tU\n\0Sekunden\t( mV )\n\0" + rows("{t:.3f}\t{v}", comma=True))
    assert (recording.unit, recording.values.tolist()) == ("mV", VALUES)
    with pytest.raises(ReadError, match="Row 3: 'v' holds"):
        read("t,v\n0,1\n1,2\0\0\x005\n2,3\n")


def test_brackets_are_negatives_but_not_around_uncertainties_or_column_numbers():
    assert read('t,v\n0,(1.50)\n1,2.25\n2,"(1,234.50)"').values.tolist() == [-1.5, 2.25, -1234.5]
    assert read(rows("{t} {v} (0.02)")).columns == ("column 2",)
    assert read("t,v\n(1),(2)\n" + rows("{t},{v}")).values.tolist() == VALUES
    assert read("t,v\n(ms),(1)\n" + rows("{ms},{v}")).values.tolist() == VALUES


def test_a_stated_unit_decides_whether_brackets_belong_to_the_name():
    recording = read("Y unit,N,V\ntime,force (N),probe (left)\n" + rows("{t},{v},{w}"), column=1)
    assert (recording.columns, recording.unit) == (("force", "probe (left)"), "V")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark_is_told_from_the_opening_alone(encoding):
    text = "t,v\n" + "".join(f"{n},1.5\n" for n in range(40)) + "# " + "終" * 2000
    assert read_signal(text.encode(encoding)).values.tolist() == [1.5] * 40
