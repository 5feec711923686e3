import errno
import io
import os
import sys

import numpy as np
import pytest

import convlab as cl
from convlab.cli import run
from convlab.cli.main import main
from convlab.core.model.saved import system_to_json
from convlab.measured.reading import read_signal

STEP = "t (ms);force (N)\n" + "".join(f"{100 * n};1,0\n" for n in range(21))
UNEVEN = "t,x\n0,1\n0.1,1\n0.35,1\n1,1\n"
LAG = ["--tf", "1/(s+1)"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "step.csv").write_text(STEP)
    (tmp_path / "uneven.csv").write_text(UNEVEN)
    (tmp_path / "bare.csv").write_text("1.5\n2.5\n")
    (tmp_path / "out.csv").write_text("precious")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("system", [("--tf", "-2/(s+1)"), ("--impulse-response", "-exp(-t)*2")])
def test_a_typed_system_gives_the_step_response(capsys, system):
    assert main(["run", "step.csv", *system, "--rule", "zoh", "-o", "out.csv"]) == 0
    t, x, y = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose([t, x], [np.arange(21) / 10, np.ones(21)])
    np.testing.assert_allclose(y, 2 * np.expm1(-t), atol=1e-14)
    assert "\r" not in capsys.readouterr().err


def test_a_saved_system_uneven_times_and_pipes(folder, capsys, monkeypatch):
    (folder / "lag.json").write_text(system_to_json(cl.System([cl.Term(1, 1)])))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(UNEVEN.encode())))
    assert main(["run", "-", "--system", "lag.json"]) == 0
    out, err = capsys.readouterr()
    result = read_signal(out.encode(), "output")
    np.testing.assert_allclose(result.values, -np.expm1(-np.array([0, 0.1, 0.35, 1])), atol=1e-14)
    assert "foh rule" in err


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--tf", "exp(-0.55s)/(2s+1)"], lambda t: -np.expm1(-np.maximum(t - 0.55, 0) / 2)),
        (["--system", "late.json"], lambda t: np.maximum(t - 0.25, 0)),
        (["--impulse-response", "u(t)-u(t-0.75)"], lambda t: np.minimum(t, 0.75)),
    ],
)
@pytest.mark.parametrize("file", ["step.csv", "uneven.csv"])
def test_delays_and_responses_that_end(file, options, expected):
    cl.System.from_text("exp(-0.25s)/s").save("late.json")
    assert main(["run", file, *options, "--rule", "foh", "-o", "out.csv"]) == 0
    t, _, y = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(y, expected(t), atol=1e-13)


@pytest.mark.parametrize("values", ["-3,0.5", "[-3, 1/2]", "-3 5e-1"])
def test_initial_values_hold_at_the_first_sample(folder, values):
    (folder / "late.csv").write_text("t,x\n10,1\n11,1\n12,1\n")
    assert main(["run", "--initial", values, "late.csv", "--tf", "2/s^2", "-o", "out.csv"]) == 0
    np.testing.assert_allclose(read_signal("out.csv", "output").values, [-3, -1.5, 2])


def test_initial_values_must_be_numbers(capsys):
    with pytest.raises(SystemExit):
        main(["run", "step.csv", *LAG, "--initial", "y0"])
    assert "as in 3,5" in capsys.readouterr().err


def test_a_response_that_is_cut_at_zero_is_reported(capsys):
    assert main(["run", "step.csv", "--impulse-response", "rect(t)"]) == 0
    assert "convlab: warning: The signal as typed has an edge at t = -0.5" in capsys.readouterr().err


def test_el_centro_peak_matches_the_textbook(shared_data):
    oscillator = f"386.4/(s^2 + {0.04 * 2 * np.pi}s + {4 * np.pi**2})"
    assert (
        main(["run", str(shared_data / "el_centro_1940.csv"), "--tf", oscillator, "--rule", "foh", "-o", "y"])
        == 0
    )
    assert np.abs(read_signal("y", "output").values).max() == pytest.approx(5.9710, abs=5e-5)


def test_an_accuracy_warning_is_one_line(capsys):
    assert main(["run", "step.csv", "--tf", "1/((s+1)^12 (s+2)^12)"]) == 0
    last = capsys.readouterr().err.splitlines()[-1]
    assert last.startswith("convlab: warning: The impulse response may be off")


def test_the_plot_is_written(folder):
    assert main(["run", "step.csv", *LAG, "-o", "out.csv", "--plot", "out.PNG"]) == 0
    assert (folder / "out.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv", *LAG], "missing.csv: No such file"),
        (["bare.csv", *LAG], "Set --dt to"),
        (["step.csv", *LAG, "--time-column", "clock"], "Set --time-column to"),
        (["uneven.csv", *LAG, "--rule", "linear"], "use --rule foh or zoh"),
        (["step.csv", "--system", "uneven.csv"], "uneven.csv: the file is damaged or is not JSON"),
        (["step.csv", "--tf", "1/(s-1000)"], "overflows"),
        (["step.csv", "--tf", "exp(s)/s"], "negative delay"),
        (["step.csv", "--impulse-response", "sqrt(t)"], "no recursion has this impulse response"),
        (["step.csv", *LAG, "--initial", "1,2"], "has 1 pole"),
        (["out.csv", *LAG], "out.csv is also an input"),
        (["step.csv", "--system", "./out.csv"], "out.csv is also an input"),
        (["step.csv", *LAG, "--plot", "nowhere/y.png"], "y.png: No such file"),
        (["step.csv", *LAG, "--plot", "y.svg", "-o", "y.svg"], "also another output"),
        (["step.csv", *LAG, "-o", "."], "Is a directory"),
    ],
)
def test_a_failure_is_one_line_and_changes_no_file(folder, capsys, arguments, message):
    before = contents(folder)
    assert main(["run", "-o", "out.csv", *arguments]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert contents(folder) == before


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_while_writing_undoes_both_files(folder, monkeypatch, failure):
    def failing_chunks(columns):
        yield b"time", 0.5
        raise failure

    monkeypatch.setattr(run, "csv_chunks", failing_chunks)
    before = contents(folder)
    assert main(["run", "step.csv", *LAG, "-o", "out.csv", "--plot", "out.svg"]) != 0
    assert contents(folder) == before


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_links_are_followed_and_permissions_kept(folder):
    (folder / "out.csv").chmod(0o600)
    (folder / "link.csv").symlink_to("out.csv")
    assert main(["run", "out.csv", *LAG, "-o", "link.csv"]) == 1
    assert main(["run", "step.csv", *LAG, "-o", "link.csv"]) == 0
    assert (folder / "link.csv").is_symlink()
    assert (folder / "out.csv").read_text().startswith("time (s),input,output\n")
    assert (folder / "out.csv").stat().st_mode & 0o777 == 0o600


def test_a_terminal_sees_progress(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["run", "step.csv", *LAG, "-o", "out.csv"]) == 0
    *progress, wiped, report = capsys.readouterr().err.split("\r")
    assert any(line.endswith("100%") for line in progress)
    assert wiped.isspace()
    assert report.startswith("Read 21 samples")


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
@pytest.mark.parametrize(
    ("options", "final", "said"),
    [
        ([], 1, "Took the foh rule, because Δt = 0.1 s is too coarse for the pole at −200"),
        (["--rule", "linear"], 10, "convlab: warning: Δt = 0.1 s is too coarse for the pole at −200"),
    ],
)
def test_a_coarse_step_changes_the_default_rule_but_not_a_chosen_one(options, final, said, capsys):
    assert main(["run", "step.csv", "--tf", "1/(0.005s+1)", "-o", "out.csv", *options]) == 0
    assert read_signal("out.csv", "output").values[-1] == pytest.approx(final)
    assert said in capsys.readouterr().err


def test_a_step_that_is_too_coarse_only_for_this_signal_changes_the_default_rule_too(tmp_path, capsys):
    t = np.arange(4000.0)
    np.savetxt(tmp_path / "hum.csv", np.c_[t, np.sin(t / 2)], delimiter=",", header="time,x", comments="")
    assert main(["run", str(tmp_path / "hum.csv"), "--tf", "1/(s+0.002) - 1/(s+50)"]) == 0
    assert "Took the foh rule, because Δt = 1 s is too coarse for the pole at −50" in capsys.readouterr().err
