"""One small signal, written in the layouts of many instruments and programs."""

import numpy as np
import pytest

from convlab.measured.reading import read_signal

VALUES = [0.5, -1.25, 2.0, 0.125, -0.75, 0.25]
STEP = 0.002


def rows(template, start=0.0, comma=False):
    """A line for each sample: n counts from 0 and m from 1; t is in s and ms in ms; w is another signal."""
    lines = [
        template.format(n=n, m=n + 1, t=start + n * STEP, ms=1e3 * start + 2 * n, v=value, w=3.5 - value)
        for n, value in enumerate(VALUES)
    ]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


FROM_ZERO = {
    "no header": rows("{t},{v}"),
    "spaces": rows("  {t:.3f}   {v:8.3f}"),
    "bars": "t|v\n" + rows("{t}|{v}"),
    "markdown": "| t | v |\n|---|---|\n" + rows("| {t} | {v} |"),
    "comma and tab": "t,\tv\n" + rows("{t},\t{v}"),
    "semicolons, decimal commas": "Zeit [s];U [V]\n" + rows("{t:.3f};{v}", comma=True),
    "spaces, decimal commas": "t v\n" + rows("{t:.3f} {v}", comma=True),
    "quoted decimal commas": "t,v\n" + rows('"{t:.3f}"@"{v}"', comma=True).replace("@", ","),
    "a mark to each column": "t;v" + ("\n" + rows("{t};{v}", comma=True)).replace("\n0,", "\n0."),
    "separator hint": "sep=;\nt;v\n" + rows("{t};{v}"),
    "time last": "v,time\n" + rows("{v},{t}"),
    "time last, no header": rows("{v},{t}"),
    "a column of words": "state,t,v,remark\n" + rows("run 1,{t},{v},all ok"),
    "empty margins": ",,\n,Drop test,\n,,\n,t (s),v\n" + rows(",{t},{v}") + ",,\n,,\n",
    "double spacing": ("t,v\n" + rows("{t},{v}")).replace("\n", "\r\r\n"),
    "two-line headings": '"Time\n(ms)","Force\n(N)"\n' + rows("{ms},{v}"),
    "group names": "Setup,Measured\ntime (ms),v\n" + rows("{ms},{v}"),
    "numbers in the header": "Gain,2\n3,4\nOperator,me\nt,v\n" + rows("{t},{v}"),
    "settings but no names": "Gain,2.5\nRange,10\n" + rows("{t},{v}"),
    "footer": "t,v\n" + rows("{t},{v}") + "\nMean,0.146\nEnd of file\n",
    "comments": '# 5" probe, 2 ch\n# t_ms v\n' + rows("{ms} {v}").replace("\n", "\n# 1 2\n", 2),
    "savetxt": "# time (ms),v\n" + rows("{ms:.18e},{v:.18e}"),
    "true minus": "t\tv\n" + rows("{t}\t{v}").replace("-", "−"),
    "Fortran": rows(" {t:.4E} {v:.4E}").replace("E", "D"),
    "pandas": ",time,v\n" + rows("{n},{t},{v}"),
    "pandas twice": ",Unnamed: 0,time,v\n" + rows("{n},{n},{t},{v}"),
    "pandas, numbered columns": ",0,1\n" + rows("{n},{t},{v}"),
    "counter, no header": rows("{m},{t},{v}"),
    "R write.csv": '"","t","v"\n' + rows('"{m}",{t},{v}'),
    "R write.table": '"t" "v"\n' + rows('"{m}" {t} {v}'),
    "R write.table, no quotes": "t v\n" + rows("{m} {t} {v}"),
    "MATLAB ascii": "% ring-down\n" + rows("   {t:.7e}  {v: .7e}"),
    "MATLAB rows": ",".join(str(n * STEP) for n in range(6)) + "\n" + ",".join(map(str, VALUES)),
    "MATLAB timetable": "Time,Var1\n" + rows("{t} sec,{v}"),
    "units in the cells": "t;U\n" + rows("{ms} ms;{v}V"),
    "units after spaces": rows("{ms} ms {v} V"),
    "unit in a comment": "# time in ms\nt,v\n" + rows("{ms},{v}"),
    "unit among loose names": "Time (ms) Load cell (N)\n" + rows("{ms} {v}"),
    "a number as a name": "Time (ms),0.5\n" + rows("{ms},{v}"),
    "a count above the rows": "6\n" + rows("{t},{v}"),
    "pandas durations": "t,v\n" + rows("0 days 00:00:0{t:.6f},{v}"),
    "unit beside the data, remarks after": "Vertical Units,V,," + rows("{t},{v},,ok").replace("\n", "\n,,,"),
    "a row of totals": "state,t,v\n" + rows("**on**,{t},{v}") + "Total,0.03,0.875",
    "dates as day counts": "Date,Elapsed (ms),v\n" + rows("45352.4167,{ms},{v}"),
    "Octave": "# name: a\n# type: matrix\n# rows: 6\n# columns: 2\n" + rows(" {t} {v}"),
    "COMSOL": "% Model: beam.mph\n% Time (ms)      Displacement field (m)\n" + rows("{ms}       {v}"),
    "Saleae": "Time [s],Channel 0,Channel 1\n" + rows("{t:.9f},{v},{w}"),
    "phyphox": '"Time (s)";"Acceleration x (m/s^2)";"y"\n' + rows("{t:.9E};{v:.9E};{w}", comma=True),
    "Vernier text": "Vernier Format 2\nlab.cmbl 5/5/2019 9:37:43 .\nRun 1\nTime\tForce\nt\tF\nms\tN\n\n"
    + rows("{ms}\t{v}"),
    "Vernier CSV": '"Latest: Time (ms)","Latest: Force (N)"\n' + rows("{ms},{v}"),
    "ngspice": "Transient Analysis\n" + "-" * 30 + "\nIndex   time            v(out)\n" + "-" * 30 + "\n"
    + rows("{n}\t{t:e}\t{v:e}\t").replace("\n3", "\n\f\nIndex   time            v(out)\n" + "-" * 30 + "\n3"),
    "ngspice wrdata": rows(" {t:e} {v: e} {t:e} {w: e} "),
    "LTspice step": "time\tV(out)\nStep Information: R=1K  (Run: 1/1)\n" + rows("{t:e}\t{v:e}"),
    "Audacity": "take.txt   1 channel (mono)\nSample Rate: 500 Hz. Sample values on linear scale.\n"
    "Length processed: 6 samples 0.01200 seconds.\n\n" + rows("{v:.5f}"),
    "PEER": "PEER NGA STRONG MOTION DATABASE RECORD\nSomewhere, 1/1/2000, Station, 90\n"
    "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=    6, DT=   .0020 SEC,\n"
    "  .5000000E+00 -.1250000E+01  .2000000E+01  .1250000E+00\n -.7500000E+00  .2500000E+00\n",
    "PEER, old and touching": "RECORD\nPLACE\nUNITS OF G\n  6   0.0020   NPTS, DT\n"
    " .500E+00-.125E+01 .200E+01\n .125E+00-.750E+00 .250E+00\n",
    "LabVIEW with times": "Channels\t1\t\nSamples\t6\t\nX0\t0.0E+0\t\nDelta_X\t0.002000\t\n"
    "***End_of_Header***\t\t\nX_Value\tVoltage\tComment\n" + rows("{t:f}\t{v:f}"),
    "LabVIEW waveform": "waveform\t[0]\nt0\t01/02/2024  10:00:00.000000\ndelta t\t0.002000\n\ntime\tY[0]\n"
    + rows("01/02/2024  10:00:0{t:.6f}\t{v:e}"),
    "step in ms": "Sampling interval (ms): 2\nforce\n" + rows("{v}"),
    "step with a comma": "dt = 0,002 s\n" + rows("{v}", comma=True),
    "rate in kHz": "# fs = 0.5 kHz\n" + rows("{v},{w}"),
    "rate in a cell": "Sample rate,500,Hz\nleft,right\n" + rows("{v},{w}"),
    "counter and rate": "Sample rate;500\nSample;Force\n" + rows("{m};{v}"),
    "ISO stamps": "timestamp,v\n" + rows("2024-03-01T10:00:0{t:.3f}Z,{v}"),
    "stamps with a space": "when,v\n" + rows("2024-03-01 10:00:0{t:.6f}+01:00,{v}"),
    "date and clock apart": "Date;Time;v\n" + rows("01/03/2024;10:00:0{t:.3f};{v}", comma=True),
    "stamps among spaces": rows("2024-03-01 10:00:0{t:.3f} {v}"),
    "minutes and seconds": "t,v\n" + rows("00:0{t:.3f},{v}"),
    "stamps and elapsed time": "Date,Elapsed (ms),v\n" + rows("2024-03-01 10:00:00,{ms},{v}"),
    "two time columns": "time (s),time (ms),v\n" + rows("{t},{ms},{v}"),
    "temperature first": "T (°C),t (s),v\n" + rows("{v},{t},{w}"),
}  # fmt: skip

BEFORE_TRIGGER = {
    "Rigol, counted": "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4.000000e-03,2.000000e-03\n"
    + rows("{n},{v:e},{w:e},"),
    "Rigol, counted from 22": "X,CH1,Start,Increment,\nSequence,Volt,-4.8e-02,2e-03,\n"
    + "".join(f"{n},{v},\n" for n, v in enumerate(VALUES, 22)),
    "Rigol, settings in the headings": "CH1V,t0 =-4.000000e-03, tInc = 2.000000e-03,\n" + rows("{v:e},,"),
    "Rigol, empty times": "Time(s),CH1(V),t0 = -0.004s, tInc = 0.002s,\n" + rows(",{v:+E},,"),
    "Rigol, pairs": "X(CH1),CH1,X(CH2),CH2\nSecond,Volt,Second,Volt\n" + rows("{t},{v},{t},{w}", -0.004),
    "Siglent": "Record Length,Analog:6\nSample Interval,CH1:0.002\nVertical Units,CH1:V,,\nSource,CH1\n"
    "Second,Volt\n" + rows("{t:.11f},{v}", -0.004),
    "Keysight": "x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+E},{v:+E},{w:+E}", -0.004),
    "Keysight, values only": "Points:,6\nXInc:,2.0E-03\nXOrg:,-4.0E-03\nDate:,19 NOV 2025\nTime:,14:23:42\n"
    "Data:,\n" + rows("{v:E}"),
    "LeCroy": "LECROYHDO,1,Waveform\nSegments,1,SegmentSize,6\nSegment,TrigTime,TimeSinceSegment1\n"
    "#1,28-Dec-2020 13:34:10,0\nTime,Ampl\n" + rows("{t},{v}", -0.004),
    "Tektronix MSO": "Model,MSO58\n\nHorizontal Units,s\nSample Interval,2e-03\nRecord Length,6\n"
    "Vertical Units,V\n,\nLabel,\nTIME,CH1\n" + rows("{t:e},{v}", -0.004),
    "Tektronix, settings beside": '"Record Length",6,"Points",-0.004,0.5\n'
    '"Sample Interval",2e-3,s,-0.002,-1.25\n'
    + rows('"",,,{t},{v}', -0.004).split("\n", 2)[2],
    "PicoScope": "Time;Channel A\n(ms);(V)\n\n" + rows("{ms:.8f};{v:.8f}", -0.004, comma=True),
    "WaveForms": "#Digilent WaveForms Oscilloscope Acquisition\n#Sample rate: 500Hz\n#Samples: 6\n\n"
    "Time (s),Channel 1 (V)\n" + rows("{t},{v}", -0.004),
}  # fmt: skip


@pytest.mark.parametrize("layout", [*FROM_ZERO, *BEFORE_TRIGGER])
def test_every_layout_gives_the_same_signal(layout):
    recording = read_signal((FROM_ZERO | BEFORE_TRIGGER)[layout].encode())
    start = 0 if layout in FROM_ZERO else -0.004
    assert recording.values.tolist() == VALUES
    assert recording.dt == STEP
    np.testing.assert_allclose(recording.t, start + STEP * np.arange(6), rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("layout", "columns", "unit"),
    [
        ("semicolons, decimal commas", ("U",), "V"),
        ("two-line headings", ("Force",), "N"),
        ("pandas", ("v",), ""),
        ("R write.table", ("v",), ""),
        ("R write.table, no quotes", ("v",), ""),
        ("COMSOL", ("Displacement field",), "m"),
        ("Vernier text", ("Force",), "N"),
        ("ngspice", ("v(out)",), ""),
        ("ngspice wrdata", ("column 2", "column 4"), ""),
        ("LTspice step", ("V(out)",), ""),
        ("units in the cells", ("U",), "V"),
        ("settings but no names", ("column 2",), ""),
        ("PEER", ("column 1",), "g"),
        ("Rigol, counted", ("CH1", "CH2"), "Volt"),
        ("Rigol, pairs", ("CH1", "CH2"), "Volt"),
        ("Keysight", ("1", "2"), "Volt"),
        ("Tektronix MSO", ("CH1",), "V"),
        ("PicoScope", ("Channel A",), "V"),
    ],
)
def test_names_and_units(layout, columns, unit):
    recording = read_signal((FROM_ZERO | BEFORE_TRIGGER)[layout].encode())
    assert (recording.columns, recording.unit) == (columns, unit)


@pytest.mark.parametrize(
    "heading",
    [
        "t_us",
        "Time [µs]",
        "time/μs",
        "Time in microseconds",
        "TimeUs",
        "Zeit (us)",
        "micros",
        "t(us)",
        "x (µs)",
    ],
)
def test_the_heading_gives_the_unit_of_time(heading):
    assert read_signal(f"{heading},v\n0,1.5\n5,2.5\n10,1".encode()).dt == 5e-6


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    recording = read_signal(line_end.join(["t (µs)\tv", "0\t1.5", "5\t2.5"]).encode(encoding))
    assert (recording.dt, recording.values.tolist()) == (5e-6, [1.5, 2.5])


@pytest.mark.parametrize(
    "text",
    [
        't,v\n0,"1,234.5"\n1,-12.25\n2,"1,000,000"',
        "t;v\n0;1.234,5\n1;-12,25\n2;1.000.000",
        "t;v\n0;1\u202f234,5\n1;-12,25\n2;1\u00a0000\u00a0000",
        "t\tv\n0\t1 234.5\n1\t-12.25\n2\t1 000 000",
        "t;v\n0;1'234.5\n1;-12.25\n2;1’000’000",
    ],
)
def test_grouped_thousands(text):
    assert read_signal(text.encode()).values.tolist() == [1234.5, -12.25, 1e6]


def test_each_signal_takes_its_own_time_column():
    text = b"Time (s),a,Time (ms),b\n0,1.5,0,7\n1,2.5,5,8\n2,3.5,10,6\n3,1.5,,\n"
    first, second = read_signal(text, "a"), read_signal(text, "b")
    assert (first.dt, len(first.t)) == (1, 4)
    assert (second.dt, second.values.tolist()) == (0.005, [7, 8, 6])


def test_decimal_commas_that_begin_late_are_found():
    text = "t;v\n" + "".join(f"{n};0\n" for n in range(3000)) + "3000;0,5\n"
    assert read_signal(text.encode()).values[-1] == 0.5
