"""The claims of lessons 11 to 13, against formulas, SciPy and a published table."""

import re

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import solve_ivp

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.course.experiments import earthquake, loops
from convlab.course.experiments.filters import METHODS, TUSTIN, digital, resonator
from convlab.ui.lessons.figures import FIGURES
from convlab.ui.lessons.ground_motion import RecordPicker
from tests.course.reading import NOTEBOOKS, source
from tests.support.systems import error_of_peak

EARTHQUAKE = "13_response_spectrum.ipynb"
INCHES_PER_G = 386.4
# (T, ζ): peak sways in inches. Chopra's, then by the linear, quadratic and foh rules, computed elsewhere.
EL_CENTRO = {
    (0.5, 0.02): (2.67, 2.6944, 2.6945, 2.6760),
    (1, 0.02): (5.97, 5.9846, 5.9898, 5.9710),
    (2, 0.02): (7.47, 7.4719, 7.5417, 7.4710),
    (2, 0): (9.91, 9.9219, 9.9596, 9.9191),
    (2, 0.05): (5.37, 5.3768, 5.3750, 5.3750),
}


@pytest.fixture(autouse=True)
def _coarse_on_purpose():
    with quietly():
        yield


def test_the_linear_rules_response_is_the_sum_of_the_aliases():
    system, omega, shifts = resonator(45), np.array([0.0, 7, 18, 31]), np.arange(-5000, 5001)
    aliases = [system.frequency_response(w + shifts * 2 * np.pi / 0.1).sum() for w in omega]
    assert digital(system, 0.1, "linear").response(omega) == pytest.approx(aliases, abs=3e-4)


def test_tustins_filter_does_at_a_lower_frequency_what_the_system_does():
    system, omega = resonator(20), np.array([1.0, 20, 300])
    warped = 2 / 0.1 * np.arctan(omega * 0.1 / 2)
    assert digital(system, 0.1, TUSTIN).response(warped) == pytest.approx(system.frequency_response(omega))


def test_which_methods_keep_the_gain_for_a_constant_and_which_agree_on_an_integrator():
    gains = {method: digital(resonator(10), 0.1, method).response(np.zeros(1))[0] for method in METHODS}
    assert {method for method, gain in gains.items() if abs(gain - 1) < 1e-9} == {"zoh", "foh", TUSTIN}
    omega = np.array([1.0, 20])
    for method in ("linear", "foh", TUSTIN):
        response = digital(cl.System([cl.Term()]), 0.1, method).response(omega)
        assert response == pytest.approx(0.05 / np.tan(omega * 0.05) / 1j)


@pytest.mark.parametrize("dt", [0.05, 0.01])
def test_the_mirror_resonance_is_a_third_as_high_at_any_step(dt):
    true, mirrored = np.abs(digital(resonator(10), dt, "quadratic").response(np.array([10, np.pi / dt - 10])))
    assert mirrored / true == pytest.approx(1 / 3, rel=0.01)


def test_scipys_sections_drop_the_delay_and_dlsim_keeps_it():
    system, x = resonator(4), np.sin(0.1 * np.arange(50))
    discrete, y = system.to_dlti(0.05), cl.recursive(system, x, 0.05)
    sections = signal.zpk2sos(discrete.zeros, discrete.poles, discrete.gain)
    assert error_of_peak(signal.sosfilt(sections, x)[:-1], y[1:]) < 1e-12
    assert error_of_peak(signal.dlsim(discrete, x)[1][:, 0], y) < 1e-12


def test_a_delay_costs_the_loop_an_order():
    solved, delayed = FIGURES["loop-delay"].scene().charts[1].curves
    for curve, order in ((solved, 2), (delayed, 1)):
        assert np.log2(curve.y[-2] / curve.y[-1]) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize(("gain_times_step", "grows"), [(1.9, False), (2.1, True)])
def test_a_delayed_loop_round_an_integrator_blows_up_past_two(gain_times_step, grows):
    plant, r = cl.System([cl.Term(gain_times_step / 0.1)]), np.ones(400)
    assert (np.abs(loops.delayed_loop(plant, r, 0.1)[-20:] - 1).max() > 1) == grows
    assert loops.solved_loop(plant, r, 0.1)[-1] == pytest.approx(1)


@pytest.mark.parametrize("dt", [0.05, 0.02])
@pytest.mark.parametrize(("gain", "unstable"), [(2.9, False), (3.1, True)])
def test_simpsons_mirror_leaves_the_unit_circle_at_a_gain_of_three(gain, unstable, dt):
    poles = digital(cl.System([cl.Term(gain, 1)]), dt, "quadratic").loop_poles()
    assert (poles.real.min() < -1) == unstable


@pytest.mark.parametrize(("degrees", "lost"), [(2, False), (6, False), (7, True)])
def test_the_rocket_flies_as_its_differential_equation_does(degrees, lost):
    def rates(time, state):
        pitch, rate, lagged = state
        error = degrees * (1 - np.exp(-2 * time)) - pitch
        lag_rate = (error - lagged) / 0.04
        return [rate, pitch + 4 * np.clip(2 * lag_rate + 5 * lagged, -3, 3), lag_rate]

    t, _ = loops.pitch_command(degrees)
    true = solve_ivp(rates, (0, t[-1]), [0, 0, 0], t_eval=t, rtol=1e-7, atol=1e-9).y[0]
    pitch, nozzle = loops.flight(degrees, 3)
    assert error_of_peak(pitch, true) < 0.02
    assert np.abs(nozzle).max() == pytest.approx(3)
    assert (abs(pitch[-1]) > 12) if lost else pitch[-1] == pytest.approx(degrees * 20 / 19, rel=1e-3)


def test_only_the_hold_meets_the_grounds_peak_at_short_periods():
    ground, periods = earthquake.simulated_record(), np.array([0.021, 0.04, 0.06, 0.2])
    foh, linear = (earthquake.peak_sways(ground, periods, 0.05, rule) for rule in ("foh", "linear"))
    assert earthquake.pseudo_acceleration(periods, foh)[0] == pytest.approx(0.3, rel=0.01)
    ratios = linear / foh
    assert (ratios > [5, 0, 0.6, 0.97]).all()
    assert (ratios < [np.inf, 0.01, 2 / 3, 1.03]).all()
    omega = 2 * np.pi / 0.04
    _, held, _ = signal.lsim(([1], [1, 0.1 * omega, omega**2]), -ground.acceleration, ground.t)
    assert foh[1] == pytest.approx(np.abs(held).max(), rel=1e-9)


@pytest.fixture
def scope():
    """The variables of the earthquake lesson's own code."""
    names = {}
    for cell in NOTEBOOKS[EARTHQUAKE].cells:
        if cell.cell_type == "code" and "ui." not in cell.source:
            exec(cell.source, names)
    return names


def test_the_lessons_code_makes_the_record_that_its_figures_show(scope):
    shown = earthquake.simulated_record()
    np.testing.assert_allclose(scope["t"], shown.t)
    np.testing.assert_allclose(scope["ground"] / 9.81, shown.acceleration / earthquake.GRAVITY, atol=1e-12)


def test_the_lessons_own_function_reproduces_the_el_centro_table(shared_data, scope):
    record = cl.read_signal(shared_data / "el_centro_1940.csv")
    for (period, damping), (textbook, *expected) in EL_CENTRO.items():
        found = [
            scope["peak_sway"](record.values * INCHES_PER_G, record.dt, period, damping, rule)
            for rule in ("linear", "quadratic", "foh")
        ]
        assert found == pytest.approx(expected, abs=5e-5)
        assert found[-1] == pytest.approx(textbook, abs=0.01)
        assert f"| {period} | {damping} | {textbook} | {found[-1]:.3f} | {found[0]:.3f} |" in source(
            EARTHQUAKE
        )


def test_uploading_el_centro_gives_the_same_table(shared_data):
    picker = RecordPicker()
    picker.source.open("el_centro.csv", (shared_data / "el_centro_1940.csv").read_bytes())
    scene = FIGURES["response-spectrum"].scene(ground=picker.value, damping=0.02)
    periods, spectrum = scene.charts[1].curves[0].x, scene.charts[1].curves[0].y
    for period in (0.5, 1, 2):
        inches = spectrum[periods == period] * INCHES_PER_G / (2 * np.pi / period) ** 2
        assert inches == pytest.approx([EL_CENTRO[period, 0.02][-1]], abs=5e-5)
    assert "simulated" not in scene.given + scene.charts[0].title


def record_file(unit, times=(0, 0.01, 0.02, 0.03), values=(0, 50, -100, 20)):
    return "\n".join([f"time (s),acceleration{unit}", *map("{},{}".format, times, values)]).encode()


@pytest.mark.parametrize(
    ("unit", "peak"),
    [("g", 980.665), ("mg", 0.980665), ("m/s^2", 100), ("m s-2", 100), ("cm/sec/sec", 1), ("Gal", 1)],
)
def test_an_uploaded_record_is_converted_from_the_unit_it_names(unit, peak):
    picker = RecordPicker()
    picker.source.open("quake.csv", record_file(f" ({unit})"))
    assert picker.value.peak == pytest.approx(peak)


@pytest.mark.parametrize("unit", ["", " (cm/s)", " (counts)"])
def test_a_unit_is_asked_for_rather_than_guessed_or_kept_from_the_last_file(unit):
    picker = RecordPicker()
    picker.source.open("first.csv", record_file(" (mg)"))
    before = picker.value
    picker.source.open("second.csv", record_file(unit))
    assert picker.value is before
    assert re.search("choose the record.*s unit", picker.message.value)
    picker.unit.value = "cm/s²"
    assert (picker.value.peak, picker.message.value) == (1, "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (record_file(" (g)", times=(0, 0.01, 0.035, 0.04)), "uneven"),
        (record_file(" (g)", values=(0, 0, 0, 0)), "zero throughout"),
        (record_file(" (g)", range(6), range(1, 13, 2)), "limit of 5"),
    ],
)
def test_a_record_that_has_no_spectrum_is_refused_in_place(content, cause, monkeypatch):
    monkeypatch.setattr(earthquake, "MAX_SAMPLES", 5)
    picker = RecordPicker()
    picker.source.open("quake.csv", content)
    assert picker.value is None
    assert cause in picker.message.value
