"""Each sample is a Recording and a ReadError, as that release pickled them."""

import pickle
from pathlib import Path

import pytest

from convlab import ReadError, Recording


@pytest.mark.parametrize("release", ["c668cb6", "04f11ea"])
def test_pickles_of_the_releases_load(release):
    recording, error = pickle.loads(
        (Path(__file__).parents[1] / f"samples/reading-{release}.pickle").read_bytes()
    )
    assert (type(recording), type(error)) == (Recording, ReadError)
    assert (recording.t.tolist(), recording.dt, recording.unit) == ([0, 0.002, 0.004], 0.002, "N")
    assert (recording.name, recording.columns, len(recording.notes)) == ("force", ("force", "speed"), 3)
    assert error.naming("--gaps").startswith(
        "Row 3: 'v' holds 'n/a', which is not a usable number. Set --gaps"
    )
