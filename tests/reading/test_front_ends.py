"""Every reading option is also a flag of the commands and a control of the upload."""

import argparse
import inspect

import ipywidgets
import pytest

from convlab.cli.signal_file import add_file_arguments, column_reader, read_file
from convlab.measured.reading import read_signal
from convlab.ui.screens.file_source import FileSource
from tests.reading.test_records import NOISE, lines

OPTIONS = set(inspect.signature(read_signal).parameters) - {"path"}
RECORD = ("dt = 0.02\n" + lines(NOISE, 5)).encode()


def parsed(*words):
    parser = argparse.ArgumentParser()
    add_file_arguments(parser)
    return parser.parse_args(map(str, words))


def test_the_flags(tmp_path):
    path = tmp_path / "record.txt"
    path.write_bytes(RECORD)
    assert set(vars(parsed(path))) == OPTIONS | {"file"}
    with pytest.raises(ValueError, match="Set --wrapped to true"):
        read_file(parsed(path))
    assert read_file(parsed(path, "--wrapped", "true")).values.tolist() == NOISE.tolist()
    with pytest.raises(ValueError, match="Set --input to one of"):
        column_reader(parsed(path, "--wrapped", "true"))("force", "--input")


def test_the_controls():
    recordings, message = [], ipywidgets.HTML()
    source = FileSource("Upload", recordings.append, message)
    source.open("record.txt", RECORD)
    assert set(source.options) == OPTIONS
    assert source.options["wrapped"].label == "not set"
    assert "Set “Wrapped rows” to true" in message.value
    source.options["rows"].value = "2-10"
    source.options["wrapped"].value = False
    source.options["column"].value = 4
    source.options["wrapped"].value = True  # Only one signal is left, so the choice of the fifth must go.
    assert (message.value, recordings[-1].values.tolist()) == ("", NOISE[:45].tolist())


def test_a_gap_in_the_first_signal_leaves_the_others_to_choose():
    recordings, message = [], ipywidgets.HTML()
    source = FileSource("Upload", recordings.append, message)
    source.open("log.csv", b"t,event,v\n0,1,5\n1,,6\n2,1,7\n3,1,9")
    assert "another column" in message.value
    source.options["column"].label = "v"
    assert (message.value, recordings[-1].values.tolist()) == ("", [5, 6, 7, 9])
