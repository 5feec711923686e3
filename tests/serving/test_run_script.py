"""When `./run` installs. A stand-in for `subprocess.call` plays venv and pip."""

import runpy
import shutil
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.serving.environments import CHECKOUT, PINS


class Clone:
    def __init__(self, folder):
        (folder / "binder").mkdir()
        for name in ("run", "pyproject.toml", "binder/requirements.txt"):
            shutil.copy(CHECKOUT / name, folder / name)
        self.folder, self.script = folder, runpy.run_path(str(folder / "run"))
        self.pip = lambda: 0

    def call(self, command, **options):
        python = self.script["PYTHON"]
        if "venv" in command:
            self.steps.append("venv")
            shutil.rmtree(self.folder / ".venv", ignore_errors=True)
            python.parent.mkdir(parents=True)
            python.touch()
        elif "install" in command:
            self.steps.append("install")
            return self.pip()
        return int(command[0] == str(python) and not python.exists())

    def prepare(self):
        self.steps = []
        self.script["prepare"]()
        return self.steps


@pytest.fixture
def clone(tmp_path, monkeypatch):
    made = Clone(tmp_path)
    monkeypatch.setattr(subprocess, "call", made.call)
    return made


def test_it_installs_once_and_again_when_the_pins_change(clone):
    assert clone.prepare() == ["venv", "install"]
    assert clone.prepare() == []
    (clone.folder / "binder/requirements.txt").write_text("numpy==2.0.0\n")
    assert clone.prepare() == ["install"]
    assert clone.prepare() == []


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("pip", [interrupt, lambda: 1], ids=["interrupted", "failed"])
def test_an_unfinished_install_starts_afresh(clone, pip):
    clone.pip = pip
    with pytest.raises((KeyboardInterrupt, SystemExit)):
        clone.prepare()
    clone.pip = lambda: 0
    assert clone.prepare() == ["venv", "install"]


def test_an_environment_whose_python_has_gone_is_remade(clone):
    clone.prepare()
    clone.script["PYTHON"].unlink()
    assert clone.prepare() == ["venv", "install"]


def test_the_pins_are_exact_free_of_addresses_and_meet_the_project_s_needs():
    lines = [line for line in PINS.read_text().splitlines() if not line.startswith("#")]
    pins = [Requirement(line) for line in lines]
    assert all(pin.url is None and [clause.operator for clause in pin.specifier] == ["=="] for pin in pins)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for need in map(Requirement, project["dependencies"] + extras["test"] + extras["lint"]):
        versions = [clause.version for pin in pins if pin.name == need.name for clause in pin.specifier]
        assert versions, f"{need.name} is not pinned"
        assert all(version in need.specifier for version in versions), need
