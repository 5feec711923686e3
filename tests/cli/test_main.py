"""What every command shares: abbreviated options, and printing to a pipe that lacks a character."""

import argparse
import io
import sys
from pathlib import Path

import numpy as np
import pytest

from convlab.cli import main as cli
from convlab.cli.streams import escape_what_cannot_be_printed
from convlab.measured.export import columns_to_csv

RELEASED = (Path(__file__).parents[1] / "samples" / "options.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: "-".join(line.split()[:2]))
def test_every_released_abbreviation_keeps_its_meaning(line):
    _, command, *options = line.split()
    (commands,) = (a for a in cli._parser(command)._actions if isinstance(a, argparse._SubParsersAction))
    assert set(options) <= set(commands.choices[command]._option_string_actions)
    for option in options:
        for typed in (option[:length] for length in range(3, len(option) + 1)):
            if typed == option or sum(other.startswith(typed) for other in options) == 1:
                words = cli._spelled_out([command, typed, f"{typed}=a=b", "--", typed])
                assert words == [command, option, f"{option}=a=b", "--", typed]


def test_de_is_decimal_and_del_is_delay(tmp_path, capsys):
    t = np.arange(60) / 10
    table = columns_to_csv({"t": t, "y": 1 - np.exp(-np.maximum(t - 1.25, 0))}).decode()
    (tmp_path / "step.csv").write_text(table.replace(",", ";").replace(".", ","))
    assert cli.main(["fit", str(tmp_path / "step.csv"), "--de", ",", "--input", "step", "--del"]) == 0
    assert "Delay: 1.25 s" in capsys.readouterr().out


def pipe(monkeypatch, name, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    monkeypatch.setattr(sys, name, stream)
    return lambda: stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_fit_prints_a_minus_that_the_pipe_has(tmp_path, monkeypatch, encoding):
    t = np.arange(60) / 10
    (tmp_path / "decay.csv").write_bytes(columns_to_csv({"t": t, "y": -np.exp(-2 * t)}))
    printed = pipe(monkeypatch, "stdout", encoding)
    assert cli.main(["fit", str(tmp_path / "decay.csv")]) == 0
    assert "Pole (1/s): -2\n" in printed()
    assert "\\u" not in printed()
    assert "\\x" not in printed()


@pytest.mark.parametrize("name", ["stdout", "stderr"])
@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "−1 ± 2, 3–4, Δt ≤ 10⁻⁶, λ₁ ≈ 5 µs… Łé"),
        ("cp1252", "-1 ± 2, 3–4, Deltat <= 10^-6, lambda1 ~ 5 µs… \\u0141é"),
        ("ascii", "-1 +/- 2, 3-4, Deltat <= 10^-6, lambda1 ~ 5 mus... \\u0141\\xe9"),
    ],
)
def test_missing_symbols_are_written_as_they_are_typed(monkeypatch, name, encoding, shown):
    printed = pipe(monkeypatch, name, encoding)
    escape_what_cannot_be_printed()
    getattr(sys, name).write("−1 ± 2, 3–4, Δt ≤ 10⁻⁶, λ₁ ≈ 5 µs… Łé")
    assert printed() == shown
