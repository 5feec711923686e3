import dataclasses
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

import convlab as cl
from convlab.core.model.saved import system_from_json, system_to_json
from tests.support.systems import PAPER_EXAMPLE, random_system, seeds


def test_poles_count_multiplicity_and_conjugates():
    system = cl.System([cl.Term(1, 1, 1, -2), cl.Term(3, 1, 0, 2), cl.Term(decay=4)])
    assert np.sort_complex(system.poles).tolist() == [-4, -1 - 2j, -1 - 2j, -1 + 2j, -1 + 2j]


def test_systems_are_immutable_values():
    assert {cl.System([cl.Term(1)]), cl.System((cl.Term(1.0),))} == {cl.System([cl.Term()])}
    with pytest.raises(dataclasses.FrozenInstanceError):
        PAPER_EXAMPLE.terms = ()


def test_latex():
    system = cl.System([cl.Term(-1, 2, 1), cl.Term(2e-7, 0, 0, 3, -np.pi / 2), cl.Term(1, -1, 2, 1, -0.5)], 2)
    assert system._repr_latex_() == (
        r"$w(t) = 2\,\delta(t) -t\,e^{-2\,t} +2\times 10^{-7}\,\sin(3\,t) +t^{2}\,e^{t}\,\cos(t-0.5)$"
    )


@given(seeds)
def test_a_saved_system_comes_back_identical(rng):
    system = random_system(rng)
    text = system_to_json(system)
    assert system_from_json(text) == system_from_json(text.encode("utf-16")) == system


def test_save_and_load(tmp_path):
    real, link = tmp_path / "système.json", tmp_path / "link.json"
    cl.System().save(str(real))
    real.chmod(0o640)
    link.symlink_to(real)
    PAPER_EXAMPLE.save(link)
    assert cl.System.load(real) == PAPER_EXAMPLE
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)


def test_released_systems_and_scenarios_load():
    samples = sorted((Path(__file__).parents[1] / "samples").glob("*-v1.json"))
    assert len(samples) >= 2
    for path in samples:
        terms = json.loads(path.read_bytes())["system"]["terms"]
        assert cl.System.load(path).terms == tuple(cl.Term(**term) for term in terms)


def test_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "system.json"
    PAPER_EXAMPLE.save(path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*system\.json"):
        cl.System().save(path)
    assert cl.System.load(path) == PAPER_EXAMPLE
    assert list(tmp_path.iterdir()) == [path]


def test_errors_name_the_file(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"system\.json"):
        PAPER_EXAMPLE.save(tmp_path / "absent" / "system.json")
    (tmp_path / "data.csv").write_text("t,x")
    with pytest.raises(ValueError, match=r"data\.csv: .*not JSON"):
        cl.System.load(tmp_path / "data.csv")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:50], "not JSON"),
        (lambda text: "[" * 100_000, "not JSON"),
        (lambda text: json.dumps([1]), "not a convlab file"),
        (lambda text: text + " " * 5_000_000, "4 MB"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "newer"),
        (lambda text: text.replace('"decay"', '"dekay"'), "term 1 has the unknown entry 'dekay'"),
        (lambda text: text.replace("0.3", "NaN"), "decay must be finite"),
        (lambda text: text.replace("0.3", '"0.3"'), "decay must be a real number"),
    ],
)
def test_a_damaged_file_is_refused(damage, message):
    with pytest.raises(ValueError, match=message):
        system_from_json(damage(system_to_json(PAPER_EXAMPLE)))
