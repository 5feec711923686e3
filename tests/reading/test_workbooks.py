"""The same sheets as xlsx, xls and ods."""

import datetime
import re

import pytest

from convlab.measured.reading import ReadError, read_signal
from tests.reading.files import Days, ods, placed, unzipped, xls, xlsx, zipped

every_kind = pytest.mark.parametrize("book", [xlsx, xls, ods])
VALUES = [n % 7 + 0.125 for n in range(30)]
TABLE = [["t", "v"], *([n / 2, value] for n, value in enumerate(VALUES))]
NEW_YEAR = datetime.datetime(2024, 1, 1)


@every_kind
def test_sheets_titles_and_rows(book):
    data = book(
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


@every_kind
@pytest.mark.parametrize(
    ("time", "step"),
    [
        (lambda n: [NEW_YEAR + datetime.timedelta(seconds=n / 2)], 0.5),
        (lambda n: [NEW_YEAR + datetime.timedelta(hours=9, seconds=n / 800)], 0.00125),
        (lambda n: [datetime.timedelta(hours=30, seconds=n / 2)], 0.5),
        (lambda n: [datetime.timedelta(hours=20 + n)], 3600),
        (lambda n: [Days(0.25 + n / 1600 / 86400)], 0.000625),
        (lambda n: [Days((23 + n / 4) / 24)], 900),
        (lambda n: [Days((23 + n / 4) % 24 / 24)], 900),
        (lambda n: [datetime.date(2024, 1, 1 + n // 12), Days(n % 12 / 12)], 7200),
        (lambda n: [f"{n / 2:g}".replace(".", ",")], 0.5),
    ],
    ids=["dates", "dates at 800 Hz", "durations", "durations past a day", "a clock at 1600 Hz",
         "a clock that runs on", "a clock that starts again", "date and clock apart", "numbers as text"],
)  # fmt: skip
def test_times_in_cells(book, time, step):
    recording = read_signal(book(Data=[[*time(n), value] for n, value in enumerate(VALUES)]))
    assert (recording.dt, recording.values.tolist()) == (step, VALUES)


def test_text_left_in_one_column():
    recording = read_signal(xlsx(Data=[["t;v"], ["0;0,125"], ["0,5;1,125"], ["1;2,125"]]))
    assert (recording.dt, recording.values.tolist()) == (0.5, [0.125, 1.125, 2.125])


@every_kind
def test_a_hidden_sheet_is_read_only_on_request(book):
    data = book(hidden=["Scratch"], Scratch=[[0, 9], [1, 9], [2, 9]], Data=TABLE)
    assert read_signal(data).values.tolist() == VALUES
    assert read_signal(data, sheet="Scratch").values.tolist() == [9, 9, 9]
    with pytest.raises(ReadError, match="Set sheet to one of 'Data'"):
        read_signal(book(hidden=["Data"], Cover=[["Results"]], Data=TABLE))


@pytest.mark.parametrize(
    ("book", "place", "name"),
    [
        (xlsx, (1_048_575, 16_383), "XFD1048576"),
        (xlsx, (1_048_575, 1), "B1048576"),
        (xlsx, (3, 16_383), "XFD4"),
        (ods, (1_048_575, 1_023), "AMJ1048576"),
        (xls, (65_535, 3), "D65536"),
        (xls, (65_535, 255), "IV65536"),
    ],
)
def test_a_stray_cell_is_named_and_left_out(book, place, name):
    recording = read_signal(book(Data=placed(TABLE) | {place: 1}))
    assert (recording.columns, recording.values.tolist()) == (("v",), VALUES)
    assert name in recording.notes[1]


def test_far_cells_that_cannot_be_left_out_are_refused_by_name():
    with pytest.raises(ReadError, match=r"XFD1048576.*50,000,000 cells"):
        read_signal(xlsx(Data={(0, 0): 1, (1_048_575, 16_383): 1}))


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb'<c r="[AB]\d+"', b"<c", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["plain", "cells without places", "a prefix on every tag"],
)
def test_a_packed_sheet_reads_as_it_would_unpacked(rewrite):
    rows = [["time", "v"], *([Days(n / 24), value] for n, value in enumerate(VALUES))]
    parts = unzipped(xlsx(Data=placed(rows) | {(0, 700): "a remark", (1_048_575, 16_383): 1}))
    parts["xl/worksheets/sheet1.xml"] = rewrite(parts["xl/worksheets/sheet1.xml"])
    recording = read_signal(zipped(parts))
    assert (recording.dt, recording.name, recording.values.tolist()) == (3600, "v", VALUES)


def test_repeats_in_ods_are_expanded_within_the_limits():
    parts = unzipped(ods(Data=[[1.5], [2.5]]))

    def repeated(rows, columns):
        xml = parts["content.xml"].replace(b"-row>", b'-row table:number-rows-repeated="%d">' % rows, 1)
        xml = xml.replace(b"-cell office", b'-cell table:number-columns-repeated="%d" office' % columns)
        return zipped({"content.xml": xml})

    recording = read_signal(repeated(3, 2), column=1, dt=1)
    assert recording.values.tolist() == [1.5, 1.5, 1.5, 2.5]
    with pytest.raises(ReadError, match="50,000,000 cells"):
        read_signal(repeated(1_000_000, 1_000))


@pytest.mark.parametrize("decimal", [None, ","])
def test_the_bulk_of_a_long_sheet_keeps_every_digit(decimal):
    values = [750.0] * 1001 + [1.25, 1.234, 1 / 3, 1e-20, 2.0]
    data = ods(Data=[["t", "v"], *([float(n), value] for n, value in enumerate(values))])
    assert read_signal(data, decimal=decimal).values.tolist() == values
