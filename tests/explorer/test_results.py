"""The numbers behind the explorer's charts."""

import numpy as np
import pytest

import convlab as cl
from convlab.explorer import edits
from convlab.explorer.comparison import compare
from convlab.explorer.frequency import band
from convlab.explorer.presets import OPENING
from convlab.explorer.result import Result
from convlab.explorer.scenario import Setting


def test_initial_values_hold_at_the_first_sample_of_a_record_that_starts_late():
    record = cl.read_signal(b"t,x\n" + b"".join(b"%g,0\n" % (5 + n / 10) for n in range(20)))
    scenario = edits.use_input(edits.use_text(OPENING, "1/(s+1)"), record)
    result = compare(edits.set_initial(scenario, "2").setting)
    assert result.recursive == pytest.approx(2 * np.exp(-np.arange(20) / 10))


@pytest.mark.parametrize(
    ("text", "lowest"),
    [("1/(s+0.5)", 0.05), ("1/(s+1e4)", np.pi), ("1/s", np.pi), ("1/(s+1e-9)", np.pi / 1e6)],
)
def test_the_band_starts_a_decade_below_the_slowest_pole_and_spans_two_to_eight(text, lowest):
    assert band(cl.System.from_text(text), 0.01) == pytest.approx((lowest, 100 * np.pi))


def test_changing_a_results_arrays_leaves_the_next_result_as_it_was():
    setting = Setting(cl.System.from_text("1/(s+1)"), dt=0.5, duration=2, input="ramp")
    for values in Result(setting).columns().values():
        values[:] = -1
    again = Result(setting)
    assert again.t.tolist() == again.x.tolist() == [0, 0.5, 1, 1.5, 2]
    assert again.exact == pytest.approx(again.t - 1 + np.exp(-again.t))
