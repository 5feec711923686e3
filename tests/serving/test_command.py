import subprocess
import sys
from types import SimpleNamespace

import pytest

from convlab import __version__
from convlab.cli import dashboard
from convlab.cli.main import COMMANDS, main


@pytest.fixture
def executed(monkeypatch):
    calls = []
    monkeypatch.setattr(dashboard, "execute", lambda args: calls.append(args) or 0)
    return calls


@pytest.mark.parametrize(
    ("words", "port"), [([], 8866), (["--port", "9"], 9), (["dashboard", "--port=7"], 7)]
)
def test_the_dashboard_is_the_default_command_and_stays_on_loopback(executed, words, port):
    assert main(words) == 0
    assert [(args.port, args.host, args.token) for args in executed] == [(port, "127.0.0.1", None)]


@pytest.mark.parametrize(
    ("words", "token"), [(["--token"], True), (["--token", "a"], "a"), (["--no-token"], False)]
)
def test_token_options(executed, words, token):
    main(words)
    assert executed[0].token == token


@pytest.mark.parametrize(
    ("platform", "words", "places", "notice"),
    [
        ("linux", [], 100, ""),
        ("linux", ["--no-fork"], 40, ""),
        ("darwin", [], 40, ""),
        ("darwin", ["--max-visitors=100"], 100, ""),
        ("win32", [], 35, ""),
        ("win32", ["--max-visitors=20"], 20, ""),
        ("win32", ["--max-visitors=60"], 35, "On Windows the dashboard can hold 35 visitors, not 60.\n"),
    ],
)
def test_windows_admits_no_more_than_its_sockets_allow(monkeypatch, capsys, platform, words, places, notice):
    plans = []
    monkeypatch.setattr("convlab.cli.serving.server.serve", plans.append)
    monkeypatch.setattr(dashboard, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(dashboard, "CAN_FORK", platform == "linux")
    assert main(words) == 0
    assert (plans[0].max_visitors, capsys.readouterr().out) == (places, notice)


def test_version_loads_no_command():
    script = "import sys, convlab.cli.main as m\ntry: m.main(['--version'])\nfinally: print(*sys.modules)"
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.splitlines()
    assert lines[0] == f"convlab {__version__}"
    assert not {"voila", "tornado", *(f"convlab.cli.{name}" for name in COMMANDS)} & set(lines[1].split())


@pytest.mark.parametrize("name", ["dashboard", "lab"])
def test_help(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    assert "--no-browser" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [
        (ValueError("dt must be\npositive"), 1, "convlab: error: dt must be positive"),
        (TypeError("x must be real"), 1, "convlab: error: x must be real"),
        (FileNotFoundError(2, "No such file", "a.csv"), 1, "convlab: error: a.csv: No such file"),
        (KeyboardInterrupt(), 130, "convlab: interrupted"),
    ],
)
def test_a_failure_is_one_line(monkeypatch, capsys, error, status, line):
    def fail(args):
        raise error

    monkeypatch.setattr(dashboard, "execute", fail)
    assert main([]) == status
    assert capsys.readouterr() == ("", line + "\n")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["dashbord"], "invalid choice"),
        (["--port", "70000"], "from 0 to 65535"),
        (["lab", "--port", "http"], "from 0 to 65535"),
        (["--max-visitors", "0"], "from 1 to 100"),
        (["--token", "a", "--no-token"], "not allowed with"),
    ],
)
def test_bad_options(executed, capsys, words, complaint):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert complaint in capsys.readouterr().err


@pytest.mark.parametrize(
    "content", [None, b"{", b"[]", b" " * 20_000_000], ids=["absent", "cut", "list", "huge"]
)
def test_a_bad_scenario_stops_the_start(tmp_path, capsys, monkeypatch, content):
    monkeypatch.setattr("convlab.cli.serving.server.serve", lambda plan: pytest.fail("it started"))
    path = tmp_path / "week1.json"
    if content is not None:
        path.write_bytes(content)
    assert main(["--scenario", str(path)]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "week1.json" in line


def test_an_old_jupyter_is_named_with_the_command_that_mends_it(capsys, monkeypatch):
    monkeypatch.setattr("convlab.cli.serving.server.serve", lambda plan: pytest.fail("it started"))
    versions = {"ipykernel": "7.0.0a1", "jupyter-client": "8.9.1", "jupyter-server": "2.21.0"}
    monkeypatch.setattr("convlab.cli.serving.startup.version", versions.get)
    assert main([]) == 1
    message = capsys.readouterr().err
    assert "than jupyter-client 8.9.1." in message
    assert message.endswith('pip install "jupyter-client>=8.10"\n')
