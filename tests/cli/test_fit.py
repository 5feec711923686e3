import io
from pathlib import Path

import numpy as np
import pytest

from convlab import fit
from convlab.cli.main import main
from convlab.core.model.saved import system_from_json
from convlab.measured.export import columns_to_csv

T = np.arange(-20, 200) / 100


@pytest.fixture(autouse=True)
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ring = np.where(T < -0.1, 0, 2 * np.exp(-3 * (T + 0.1)) * np.cos(10 * np.pi * (T + 0.1))) + 0.5
    noise = np.random.default_rng(0).normal(size=len(T))
    columns = {"time": T, "growth": np.exp(T), "ring (V)": ring, "noise": noise}
    Path("data.csv").write_bytes(columns_to_csv(columns))


def saved_terms():
    return system_from_json(Path("fit.json").read_bytes()).terms


def test_a_window_of_a_column_is_fitted_printed_saved_and_drawn(capsys):
    window = ["--column", "ring", "--start", "-1e-1", "--stop", "1.5", "--offset"]
    assert main(["fit", "data.csv", *window, "--save", "fit.json", "--plot", "fit.svg"]) == 0
    (term,) = saved_terms()
    assert (term.amplitude, term.decay, term.frequency) == pytest.approx((2, 3, 10 * np.pi))
    out = capsys.readouterr().out
    assert ["2", "3", "0", "31.41593", "5"] in [line.split()[:5] for line in out.splitlines()]
    assert "counted from -0.1 s" in out
    assert "Offset: 0.5 " in out
    assert b"<svg" in Path("fit.svg").read_bytes()


def test_step_test_with_a_delay(capsys):
    level = 5 + 12 * (1 - np.exp(-np.maximum(T - 0.255, 0) / 0.5))
    Path("step.csv").write_bytes(columns_to_csv({"time": T, "level": level}))
    assert main(["fit", "step.csv", "--input", "step", "--origin", "0", "--offset", "--delay"]) == 0
    out, err = capsys.readouterr()
    assert err == ""
    for line in ("H(s) = 12/(0.5s + 1)", "Static gain: 12\n", "Delay: 0.255 s", "Time constant (s): 0.5\n"):
        assert line in out


@pytest.mark.parametrize("source", ["test.csv", "-"])
def test_input_column_drives_the_first_other_one(monkeypatch, source):
    columns = {"time": T, "power": 50.0 * (T > 0.195), "heat": 20 * (1 - np.exp(-4 * np.maximum(T - 0.2, 0)))}
    Path("test.csv").write_bytes(columns_to_csv(columns))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(columns_to_csv(columns))))
    assert main(["fit", source, "--input-column", "power", "--save", "fit.json"]) == 0
    (term,) = saved_terms()
    assert (term.amplitude, term.decay) == pytest.approx((1.6, 4))


def test_the_delay_is_saved_only_by_its_own_flag():
    level = 12 * (1 - np.exp(-np.maximum(T - 0.255, 0) / 0.5))
    Path("step.csv").write_bytes(columns_to_csv({"time": T, "level": level}))
    step = ["fit", "step.csv", "--input", "step", "--origin", "0", "--delay"]
    assert main([*step, "--sa", "fit.json", "--save-delayed", "late.json"]) == 0
    plain, late = (system_from_json(Path(name).read_bytes()) for name in ("fit.json", "late.json"))
    assert (plain.parts, late.parts) == (((0, plain),), ((pytest.approx(0.255), plain),))


def test_real_poles_and_another_candidate(capsys):
    command = ["fit", "data.csv", "--column", "ring", "--start", "0", "--offset", "--save", "fit.json"]
    assert main([*command, "--real", "--order", "2"]) == 0
    assert not any(term.frequency for term in saved_terms())
    assert "\n  2. " in capsys.readouterr().out
    assert main([*command, "--order", "3", "--candidate", "2"]) == 0
    assert len(saved_terms()) == 1
    assert main([*command, "--candidate", "99"]) == 1
    assert "--candidate must be from 1 to" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags", [["--sigma", "counts"], ["--sigma", "proportional"], ["--sigma-column", "s"]]
)
def test_errors_weight_the_samples(flags):
    counts = np.random.default_rng(0).poisson(900 * np.exp(-2 * T)).astype(float)
    Path("counts.csv").write_bytes(columns_to_csv({"time": T, "s": 1 + T**2, "n": counts}))
    sigma = {"counts": counts**0.5, "proportional": counts, "s": 1 + T**2}[flags[1]]
    column = ["--column", "n"] * (flags[0] == "--sigma")
    assert main(["fit", "counts.csv", *column, *flags, "--order", "1", "--save", "fit.json"]) == 0
    assert saved_terms()[0].decay == pytest.approx(
        fit(T - T[0], counts, 1, sigma=sigma).system.terms[0].decay
    )


def test_growth_needs_permission():
    command = ["fit", "data.csv", "--order", "1", "--save", "fit.json"]
    assert main(command) == 0
    assert saved_terms()[0].decay >= 0
    assert main([*command, "--allow-unstable"]) == 0
    assert saved_terms()[0].decay == pytest.approx(-1)


def test_a_poor_fit_is_a_warning(capsys):
    assert main(["fit", "data.csv", "--column", "noise", "--order", "2"]) == 0
    assert capsys.readouterr().err.startswith("convlab: warning: ")


def test_lanczos3_gives_the_certified_decays(shared_data):
    assert main(["fit", str(shared_data / "nist_Lanczos3.dat"), "--order", "3", "--save", "fit.json"]) == 0
    decays = sorted(term.decay for term in saved_terms())
    assert decays == pytest.approx([0.95498101505, 2.9515951832, 4.9863565084], rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--start", "5"], "must hold at least 2 samples"),
        (["--order", "0"], "order must be"),
        (["--column", "torque"], "Set --column to one of 'growth', 'ring', 'noise'"),
        (["--input-column", "torque"], "Set --input-column to one of"),
        (["--input-column", "ring", "--column", "1"], "must be different columns"),
        (["--input-column", "ring", "--origin", "0"], "choose --start"),
        (["--save", "data.csv"], "also an input"),
    ],
)
def test_a_failure_is_one_line_and_saves_nothing(capsys, arguments, message):
    before = Path("data.csv").read_bytes()
    assert main(["fit", "data.csv", "--save", "fit.json", *arguments]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"data.csv": before}
