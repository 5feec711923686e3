"""Systems, signals and errors that a release pickled still load and work. Each release made its samples."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import convlab as cl
from convlab import signals

SAMPLES = Path(__file__).parents[1] / "samples" / "releases"
T = np.linspace(0, 4, 41)
LAG = cl.System([cl.Term(2, 3)], 0.5)


def stored_by(release):
    return pickle.loads((SAMPLES / f"model-{release}.pickle").read_bytes())


@pytest.fixture(params=["c668cb6", "04f11ea"])
def stored(request):
    return stored_by(request.param)


def test_terms_and_systems(stored):
    assert stored["term"] == cl.Term(2, 3, 1, 4, 0.5)
    assert {stored["system"], LAG} == {LAG}
    assert stored["conversion"].system == cl.System([cl.Term(1, 2)])
    assert stored["conversion"].warning is None


def test_a_system_that_had_been_used_does_all_that_a_new_one_does(stored):
    """Its pickle also holds what it had computed."""
    old, new = stored["used"], cl.System.from_text("(s+3)/((s+1)^2 (s^2+2s+5))")
    for use in (
        lambda system: cl.recursive(system, np.sin(T), 0.1, "foh"),
        lambda system: cl.exact(system.delayed(0.25), signals.step(), T, initial=[1, 2, 3, 4]),
        lambda system: (system * LAG).feedback()(T),
        lambda system: pickle.loads(pickle.dumps(system)).frequency_response(T),
    ):
        assert_allclose(use(old), use(new), atol=1e-13)


def test_signals(stored):
    old = stored["signal"]
    new = 2 * signals.square(3) - signals.pulse(1.5).delayed(0.5) + signals.damped_sine(2, 0.5)
    assert type(old) is signals.Signal
    assert_allclose((old * signals.ramp()).delayed(1)(T + 1), new(T) * T, atol=1e-13)
    assert_allclose(cl.exact(LAG, old, T), cl.exact(LAG, new, T))


def test_products_and_impulses():
    new = signals.square(3) * signals.from_text("t*u(2-t)") + signals.impulse(2).delayed(1)
    assert_allclose(cl.exact(LAG, stored_by("04f11ea")["product"], T), cl.exact(LAG, new, T))


def test_parse_errors(stored):
    assert type(stored["error"]) is cl.ParseError
    assert str(stored["error"]) == "this bracket is never closed (at character 3)"
