"""Programs written against a release keep working. The samples were made by each release's own code."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

import convlab as cl
from convlab import paper, ui
from convlab.core.moved import PRESENT_NAMES
from tests.support.public_names import parameters_of

SAMPLES = Path(__file__).parent / "samples" / "releases"
each_release = pytest.mark.parametrize("release", ["c668cb6", "04f11ea"])


def still_accepts(now, released):
    """Whether every call that the released parameters allowed means the same with the present ones."""

    def name(parameter):
        return parameter.removeprefix("*, ").partition("=")[0]

    positional = [name(p) for p in released if not p.startswith("*, ")]
    defaults = {name(p): p.partition("=")[2] for p in now}
    old_defaults = {name(p): p.partition("=")[2] for p in released}
    return (
        [name(p) for p in now if not p.startswith("*, ")][: len(positional)] == positional
        and all(n in defaults and default in ("", defaults[n]) for n, default in old_defaults.items())
        and all(default or n in old_defaults or n.startswith("*") for n, default in defaults.items())
    )


@pytest.mark.parametrize(
    "now", [["b=1", "a"], ["a"], ["a", "b=2"], ["a", "b"], ["a", "*, b=1"], ["a", "b=1", "*, c"]], ids=str
)
def test_a_broken_call_would_be_caught(now):
    assert still_accepts(["a=0", "b=1", "*, c=2"], ["a", "b=1"])
    assert not still_accepts(now, ["a", "b=1"])


@each_release
def test_every_released_name_takes_its_released_arguments(release):
    calls = json.loads((SAMPLES / f"calls-{release}.json").read_text(encoding="utf-8"))
    if release == "c668cb6":  # The explorer's first place has another name now; the next test covers it.
        calls["convlab.ui.explorer"] = ["*, scenario=None"]
    for name, released in calls.items():
        item = resolve_name(name)
        assert released is None or still_accepts(parameters_of(item), released), name


def test_the_explorer_still_takes_a_saved_file_in_its_first_place():
    saved = SAMPLES.parent / "system-v1.json"
    assert ui.explorer(saved).system == cl.System.load(saved)


@pytest.mark.parametrize(
    ("path", "public"),
    [
        ("convlab.core.transfer.ParseError", cl.ParseError),
        ("convlab.core.transfer.parse_system", cl.parse_system),
        ("convlab.measured.export.columns_to_csv", cl.columns_to_csv),
        ("convlab.measured.fitting.fit_window", cl.fit_window),
    ],
)
def test_what_the_first_manual_imported_is_still_there(path, public):
    assert resolve_name(path) is public


@each_release
def test_pickles_of_the_papers_results_and_of_a_warning_load(release):
    stored = pickle.loads((SAMPLES / f"paper-{release}.pickle").read_bytes())
    assert stored["run"].y.tolist() == [0, 2, 4]
    assert stored["run"].trace == paper.convolve(cl.System([cl.Term()]), [2, 2, 2], dt=1).trace
    assert stored["cost"] == paper.Cost(multiplications=7, additions=6, stored=3)
    assert stored["state"] == paper.State(P=(3, 4))
    assert paper.case2_linear(stored["coefficients"], [2, 2, 2])[2] == stored["state"]
    assert isinstance(stored["erratum"], paper.Erratum)
    assert vars(stored["erratum"]).keys() == vars(paper.ERRATA[0]).keys()
    assert isinstance(stored["warning"], cl.AccuracyWarning)
    assert stored["warning"].loss == 0.25


@pytest.mark.parametrize("released", PRESENT_NAMES)
def test_a_module_that_has_moved_is_the_same_module_under_its_released_name(released):
    present = import_module(PRESENT_NAMES[released])
    assert import_module(released) is present
    assert present.__spec__.name == PRESENT_NAMES[released]


def test_released_paths_work_in_a_new_process():
    program = """
import convlab
assert convlab.core.system.System is convlab.System
from convlab.core.term import Term
from convlab.core.signal import Signal
from convlab.core import rules
import convlab.core.stream as stream
assert Term is convlab.Term and Signal is convlab.signals.Signal and stream.Convolver is convlab.Convolver
assert "foh" in rules.RULES and not hasattr(convlab.core, "nothing")
"""
    subprocess.run([sys.executable, "-c", program], check=True)
