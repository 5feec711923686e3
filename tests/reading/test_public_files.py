"""The public data sets, against NumPy told exactly where the numbers are."""

import numpy as np
import pytest

from convlab.measured.reading import read_signal


@pytest.mark.parametrize(
    ("name", "separator", "skipped", "positions", "dt"),
    [
        ("el_centro_1940.csv", ",", 1, (0, 1), 0.02),
        ("hammer_vtb_case1.csv", ",", 1, (0, 1, 2), 1 / 1280),
        ("scope_pmt_ringdown.csv", ",", 2, (0, 1, 2), 1e-9),
        ("floating_cylinder_irf.csv", ",", 1, (0, 1, 2), 0.1),
        ("nist_Lanczos3.dat", None, 60, (1, 0), 0.05),
        ("tektronix_TDS2022C.csv", ",", 0, (3, 4), 2e-10),
        ("rigol_DS1102E.csv", ",", 2, (0, 1), 2e-8),
        ("ltspice_transient.txt", "\t", 1, (0, 1), None),
    ],
)
def test_files_read_with_no_options(shared_data, name, separator, skipped, positions, dt):
    t, *signals = np.loadtxt(shared_data / name, delimiter=separator, skiprows=skipped, usecols=positions).T
    for index, values in enumerate(signals):
        recording = read_signal(shared_data / name, index)
        assert (recording.dt, len(recording.columns)) == (dt, len(signals))
        np.testing.assert_array_equal(recording.values, values)
        np.testing.assert_allclose(recording.t, t, rtol=0, atol=1e-4 * (dt or 0))


def test_labview_takes_its_step_and_units_from_the_header(shared_data):
    recording = read_signal(shared_data / "labview_decimal_comma.lvm", "Response (Trigger)")
    assert (recording.dt, recording.unit, len(recording.t)) == (3.90625e-5, "m/s^2", 10)
    assert recording.values[[0, -1]].tolist() == [1.204792, 1.212775]
