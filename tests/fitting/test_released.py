"""What programs and pickles of earlier releases expect of a Fit. The released code wrote the pickles."""

import copy
import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import convlab as cl

T = np.arange(40) / 4
RECORDS = {
    "impulse": (T + 1, 2 + 3 * np.exp(-T / 2) * np.cos(2 * T)),
    "step": (T, 5 + 3 * (1 - np.exp(-np.maximum(T - 1.1, 0) / 0.8)) + 0.02 * T),
    "samples": (T, 7 + 6 * (1 - np.exp(-np.maximum(T - 2, 0)))),
}


@pytest.fixture(scope="module")
def result():
    return cl.fit(*RECORDS["step"], input="step", offset=True, delay=True)


def test_astuple_and_asdict_hold_the_first_releases_five_fields(result):
    _, offset, residual, origin, warnings = dataclasses.astuple(result)
    assert (offset, residual, origin, warnings) == (result.offset, result.residual, 0, result.warnings)
    written = json.loads(json.dumps(dataclasses.asdict(result)))
    assert list(written) == ["system", "offset", "residual", "origin", "warnings"]


def test_later_attributes_are_still_constructed_replaced_compared_and_shown(result):
    moved = dataclasses.replace(result, offset=result.offset + 1)
    np.testing.assert_allclose(moved(T), result(T) + 1)
    assert (moved.gain, moved.modes) == (result.gain, result.modes)
    assert dataclasses.replace(result, delay=2.0) != result == dataclasses.replace(result)
    assert "delay=2.0, input='step'" in repr(cl.Fit(result.system, 0.0, 0.0, 0.0, (), 2.0, "step"))


@pytest.mark.parametrize(
    ("release", "kind"), [("c668cb6", "impulse"), *(("04f11ea", kind) for kind in RECORDS)]
)
def test_released_pickles_load_and_work(release, kind):
    loaded = pickle.loads((Path(__file__).parents[1] / "samples" / f"fits-{release}.pickle").read_bytes())
    old, (t, w) = loaded[kind], RECORDS[kind]
    for same in (old, dataclasses.replace(old), copy.deepcopy(old), pickle.loads(pickle.dumps(old))):
        np.testing.assert_allclose(same(t), w, atol=1e-9)
        assert same.report().startswith("H(s) = ")
        assert "Static gain: infinite" not in same.report()


def test_a_new_fit_survives_pickling(result):
    loaded = pickle.loads(pickle.dumps(result))
    assert (loaded, loaded.report()) == (result, result.report())
    np.testing.assert_array_equal(loaded(T), result(T))
