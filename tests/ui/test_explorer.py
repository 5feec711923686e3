"""The explorer's widgets, driven without a browser."""

import html
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import convlab as cl
from convlab import ui
from convlab.explorer import edits, files
from convlab.explorer.comparison import compare
from convlab.explorer.inputs import INPUTS
from convlab.explorer.measurement import Measurement
from convlab.explorer.presets import FRONT_PAGE, OPENING, PRESETS
from convlab.explorer.scenario import FORMS, VIEWS, Setting
from convlab.ui.screens.app import App
from convlab.ui.screens.readout import note
from tests.support.systems import RULES, weighted_sum


def text(widget):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", widget.value)).split())


def press(root, label):
    if getattr(root, "description", None) == label:
        root.click()
        return True
    return any(press(child, label) for child in getattr(root, "children", ()))


@pytest.fixture
def app():
    app = App()
    app.saved = {}
    app.bridge.download = app.saved.__setitem__
    return app


@pytest.fixture
def explorer(app):
    return app.explorer


def test_presets_warn_only_where_that_is_their_point(explorer):
    warned = {}
    for name in PRESETS:
        press(explorer.widget, name)
        assert text(explorer.note) == f"{name}. {PRESETS[name].note}"
        warned[name] = text(explorer.results.remarks)
    assert "too coarse for the pole at −60" in warned.pop("A stiff pole")
    assert "unstable" in warned.pop("An unstable pole")
    assert not any(warned.values())


sizes = st.sampled_from([0, -1, 1, 0.3, 7, -40, 1e-300, 1e-17, 1e-6, 1e6, 1e17, 1e249, -1e300])
moves = st.one_of(
    st.tuples(
        st.sampled_from(["amplitude", "decay", "frequency", "phase", "real", "imaginary", "gain", "delay"]),
        sizes,
    ),
    st.tuples(st.sampled_from(["dt", "duration", "input_frequency", "input_time", "noise_band"]), sizes),
    st.tuples(st.sampled_from(["multiplicity", "power"]), st.sampled_from([0, 1, 3, 8, 30])),
    st.tuples(st.just("text"), st.sampled_from(["(1-exp(-s))/s", "exp(-0.33s)*s/(s+1)", "tri(t-1)", "3"])),
    st.tuples(st.just("notation"), st.sampled_from(["H(s)", "w(t)"])),
    st.tuples(st.just("initial"), st.sampled_from(["", "1", "1, -2", "1e300", "nan"])),
    st.tuples(st.just("rule"), st.sampled_from(RULES)),
    st.tuples(st.just("input"), st.sampled_from(list(INPUTS))),
    st.tuples(st.just("view"), st.sampled_from(list(VIEWS))),
    st.tuples(
        st.just("press"), st.sampled_from(["+ Pole", "+ Zero", "+ Term", "Remove", "Undo", "Pin curves"])
    ),
)


def control(explorer, name):
    """A control by its name, with its tab opened."""
    forms = explorer.system.forms
    if name in ("amplitude", "decay", "power", "frequency", "phase"):
        forms.tabs.value = "terms"
        return forms.panels["terms"].sliders[name]
    if name in ("multiplicity", "delay", "text", "initial", "notation"):
        return getattr(explorer.system, name)
    if name in ("real", "imaginary", "gain"):
        forms.tabs.value = "roots"
        return getattr(forms.panels["roots"], name)
    if name in ("input_frequency", "input_time", "noise_band"):
        explorer.sampling.input.value = "noise" if name == "noise_band" else "damped sine"
        return explorer.sampling.knobs.get(name, explorer.sampling.dt)
    return explorer.results.views.tabs if name == "view" else getattr(explorer.sampling, name)


@settings(max_examples=25)
@given(st.lists(moves, min_size=4, max_size=8))
def test_no_setting_raises_and_the_controls_stay_true(sequence):
    explorer = App().explorer
    for name, value in sequence:
        if name == "press":
            press(explorer.widget, value)
        else:
            control(explorer, name).value = value
        scenario = explorer.scenario
        assert explorer.sampling.dt.value == scenario.setting.dt
        assert [complex(re, im) for re, im, *_ in explorer.system.plane.roots] == [
            r.place for r in scenario.roots
        ]
    assert files.scenario_from_json(files.scenario_to_json(scenario)) == scenario


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("form", FORMS)
def test_an_emptied_system_shows_in_every_tab_and_can_be_filled_again(view, form):
    explorer = App(replace(PRESETS["RC low-pass"], view=view, form=form)).explorer
    (explorer.system if form == "roots" else explorer.system.forms.panels[form]).remove.click()
    control(explorer, "real" if form == "roots" else "decay").value = 5
    assert "There are no poles" in text(explorer.results.remarks)
    press(explorer.widget, "+ Pole" if form == "roots" else "+ Term")
    assert explorer.scenario.setting.system.terms == (cl.Term(2 if form == "roots" else 1, 2),)


def test_overflow_is_said_in_place_and_passes(explorer):
    control(explorer, "decay").value = -500
    assert "overflows" in text(explorer.results.remarks)
    control(explorer, "decay").value = 1
    assert text(explorer.results.remarks) == ""
    assert explorer.results.output.chart.curves


def test_a_slider_takes_a_pole_past_another_without_sweeping_it_up(explorer):
    explorer.system.text.value = "1/((s+1)(s+2))"
    for real in (-2, -3):
        control(explorer, "real").value = real
    assert explorer.system.text.value == "3/((s+3)(s+2))"
    press(explorer.widget, "Undo")
    assert explorer.system.text.value == "1/((s+1)(s+2))"


def test_the_zeros_follow_the_terms(explorer):
    explorer.system.text.value = "1/(s+1) + 1/(s+3)"
    control(explorer, "amplitude").value = 3
    assert explorer.system.text.value == "4(s+2.5)/((s+1)(s+3))"


@pytest.mark.parametrize("duration", [5, 5000])
def test_the_advised_step_is_accepted_and_ends_the_warning(duration):
    explorer = App(edits.change(PRESETS["A stiff pole"], duration=duration)).explorer
    shorter, dt = re.search(
        r"or (?:a duration of (\S+) s and then )?Δt = (\S+) s", text(explorer.results.remarks)
    ).groups()
    explorer.sampling.duration.value, explorer.sampling.dt.value = float(shorter or duration), float(dt)
    assert (explorer.scenario.setting.dt, "too coarse" in text(explorer.results.remarks)) == (
        float(dt),
        False,
    )


def test_a_typed_input_has_its_exact_output_and_a_bad_one_is_refused_by_name(explorer):
    press(explorer.widget, "RC low-pass")
    explorer.sampling.formula.value = "t*exp(-t)"
    result = compare(explorer.scenario.setting)
    assert result.exact == pytest.approx(result.t**2 / 2 * np.exp(-result.t))
    explorer.sampling.formula.value = "wobble(t)"
    assert "wobble" in text(explorer.message)
    assert (explorer.scenario.setting.formula, explorer.sampling.formula.value) == ("t*exp(-t)", "wobble(t)")


@pytest.mark.parametrize("kind", [kind for kind in INPUTS if INPUTS[kind].formula])
def test_the_formula_shown_for_an_input_is_that_input(kind):
    setting = replace(OPENING.setting, input=kind, input_time=0.75)
    t = setting.samples()[0]
    assert cl.signals.from_text(setting.formula)(t) == pytest.approx(setting.signal(t), abs=1e-12)


def test_python_reads_and_sets_the_screen():
    system, signal = cl.System.from_text("1/(s+1)"), cl.signals.ramp()
    ex = ui.explorer(system, input=signal, dt=0.01, duration=10, rule="foh")
    explorer = ex._explorer
    assert (ex.system, ex.input, ex.dt, ex.duration, ex.rule) == (system, signal, 0.01, 10, "foh")
    assert ex.result.recursive == pytest.approx(ex.result.t - 1 + np.exp(-ex.result.t))
    explorer.sampling.dt.value = 0.001
    ex.rule, ex.duration, ex.system = "quadratic", 6, cl.System([cl.Term(2, 3)])
    assert (ex.dt, explorer.sampling.rule.value, explorer.system.text.value) == (
        0.001,
        "quadratic",
        "2/(s+3)",
    )
    result = ex.result
    assert len(result.t) == 6001
    assert result.naive == pytest.approx(result.recursive, abs=1e-13)
    assert result.exact == pytest.approx(result.recursive, abs=1e-8)
    ex.input = [1, 2, 3]
    assert (ex.result.t.tolist(), ex.result.exact) == ([0, 0.001, 0.002], None)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("dt", -1, "dt must be positive"),
        ("dt", 1e-9, "takes 2 to 200,000"),
        ("duration", "long", "duration must be a real number"),
        ("rule", "cubic", "rule must be one of"),
        ("system", "1/s", "must be a convlab.System"),
        ("input", "wobble(t)", "wobble"),
        ("input", np.sin, "input must hold real numbers"),
    ],
)
def test_a_bad_assignment_is_refused_and_changes_nothing(name, value, message):
    ex = ui.explorer()
    with pytest.raises((TypeError, ValueError), match=message):
        setattr(ex, name, value)
    assert ex._explorer.scenario == OPENING


def test_a_scenario_path_opens_by_position_and_by_name(tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text(files.scenario_to_json(PRESETS["Resonance"]))
    assert (
        ui.explorer(path).system
        == ui.explorer(scenario=str(path)).system
        == PRESETS["Resonance"].setting.system
    )


@pytest.mark.parametrize("cause", ["impulse", "step", "samples"])
def test_a_fit_opens_on_its_record_with_the_measurement_behind_the_model(explorer, cause):
    system, t = cl.System([cl.Term(900, 3, 0, 1333, -np.pi / 2)]), np.arange(2560) / 1280
    x = np.sin(40 * t)
    y = {
        "impulse": system(t),
        "step": cl.exact(system, cl.signals.step(), t),
        "samples": cl.recursive(system, x, t[1], "foh"),
    }
    measured = Measurement(t, y[cause], x if cause == "samples" else cause, "a")
    explorer.load(edits.use_fit(OPENING, system, measured, "Fitted."))
    drawn = {curve.label: curve for curve in explorer.results.output.chart.curves}
    assert drawn["recursive"].x == pytest.approx(t)
    assert drawn["recursive"].y == pytest.approx(drawn["measured a"].y, abs=1e-8)
    assert "cl-warning" not in explorer.results.remarks.value
    assert edits.set_gain(explorer.scenario, 1).note == ""
    explorer.sampling.input.value = "sine"
    assert "measured a" not in [curve.label for curve in explorer.results.output.chart.curves]


def test_a_refused_step_changes_nothing(explorer):
    explorer.sampling.dt.value = 1e-9
    assert "the explorer takes 2 to 200,000" in text(explorer.message)
    assert (explorer.scenario, explorer.sampling.dt.value) == (OPENING, 0.05)


def test_the_finest_step_says_where_the_naive_sum_stops(explorer):
    explorer.sampling.dt.value = explorer.sampling.dt.low
    assert re.search(r"naive sum stops at 5,000 of the 19\d,\d\d\d samples", text(explorer.results.remarks))


@pytest.mark.parametrize("kind", ["square", "pulse", "sine"])
@pytest.mark.parametrize("rule", RULES)
def test_the_sampled_error_finds_the_true_largest(kind, rule):
    setting = Setting(OPENING.setting.system, 3.1e-4, rule=rule, input=kind)
    result = compare(setting)
    true = np.abs(result.recursive - cl.exact(setting.system, setting.signal, result.t)).max()
    assert len(result.checked) < len(result.t) / 10
    assert result.error.max() == pytest.approx(true, rel=0.02)


def is_offered(explorer):
    return explorer.results.refit.layout.display != "none"


@pytest.mark.parametrize("typed", ["1/(s+6)", "1/(1e-9s+1)", "1/(1000s+1)"])
def test_typing_a_system_changes_nothing_else_and_one_button_fits_the_times(explorer, typed):
    explorer.sampling.dt.value = 0.25
    before = explorer.scenario.setting
    explorer.system.text.value = typed
    system = cl.System.from_text(typed)
    assert explorer.scenario.setting == replace(before, system=system)
    assert is_offered(explorer)
    press(explorer.widget, "Fit the time scale")
    after, rate = explorer.scenario.setting, abs(system.poles[0])
    assert replace(after, dt=0.25, duration=10) == replace(before, system=system)
    assert 4 <= after.duration * rate <= 15
    assert after.dt * rate <= 0.1
    assert not is_offered(explorer)


def test_a_delay_beyond_the_duration_is_explained_and_one_button_brings_the_output_into_view():
    app = App(FRONT_PAGE)
    app.explorer.system.text.value = "exp(-20s)/(s+1)"
    assert "longer than the duration" in text(app.explorer.results.remarks)
    assert is_offered(app.explorer)
    press(app.widget, "Fit the time scale")
    assert app.widget.result.recursive[-1] == pytest.approx(1, abs=0.01)
    assert text(app.explorer.results.remarks) == ""


def test_the_time_scale_is_offered_only_where_it_can_help(explorer):
    explorer.system.text.value = "1/(s-500)"
    assert ("overflows" in text(explorer.results.remarks), is_offered(explorer)) == (True, True)
    # The poles are too far apart for any one duration and step.
    explorer.system.text.value = "1/(s+0.001) + 1e6/(s+1e6)"
    press(explorer.widget, "Fit the time scale")
    assert ("too coarse" in text(explorer.results.remarks), is_offered(explorer)) == (True, False)
    explorer.system.text.value, explorer.sampling.formula.value = "1/(s+1)", "1/t"
    assert ("no finite real value" in text(explorer.results.remarks), is_offered(explorer)) == (True, False)


def test_an_error_of_many_times_the_peak_is_written_alike_in_both_places():
    system = cl.System.from_text("s/(0.01s+1)")
    ex = ui.explorer(system, input="t", dt=0.02, duration=1)
    share = np.abs(ex.result.recursive - ex.result.exact).max() / np.abs(ex.result.exact).max()
    assert f"off by {share:.3g} times its peak" in text(ex._explorer.results.remarks)
    assert f"({share:.3g} times the exact peak)" in text(ex._explorer.results.figures)
    ex.rule = "foh"
    assert re.search(r"against exact \S+ \(rounding\)", text(ex._explorer.results.figures))


def test_no_example_but_the_stiff_one_asks_for_other_times():
    assert [name for name in PRESETS if is_offered(App(PRESETS[name]).explorer)] == ["A stiff pole"]


@pytest.mark.parametrize(
    ("formula", "rule"), [("sin(2t)", "linear"), ("t", "quadratic"), ("u(t-1)", "linear")]
)
def test_the_warning_quotes_the_error_on_the_chart(formula, rule):
    system = cl.System.from_text("1/(s+1) + 9/(s+20)")
    results = ui.explorer(system, input=formula, dt=0.2, duration=4, rule=rule)._explorer.results
    drawn = {curve.label: curve for curve in results.output.chart.curves}
    true = cl.exact(system, cl.signals.from_text(formula), drawn["recursive"].x)
    share = np.abs(drawn["recursive"].y - true).max() / np.abs(true).max()
    assert f"off by {share:.0%} of its peak" in text(results.remarks)
    assert f"({share:.0%} of the exact peak)" in text(results.figures)


@pytest.mark.parametrize(
    ("formula", "x"),
    [
        ("sqrt(t)", np.sqrt),
        ("abs(sin(t))", lambda t: abs(np.sin(t))),
        ("exp(-t^2)", lambda t: np.exp(-t * t)),
    ],
)
@pytest.mark.parametrize("view", VIEWS)
def test_an_input_with_no_closed_form_runs_without_an_exact_curve(formula, x, view):
    app = App(replace(FRONT_PAGE, view=view))
    app.explorer.sampling.formula.value = formula
    result = app.widget.result
    assert result.recursive == pytest.approx(weighted_sum(app.widget.system, x(result.t), 0.2, "linear"))
    assert result.exact is None
    assert "no exact curve" in text(app.explorer.results.remarks)


def test_an_input_that_begins_before_zero_is_said_to_be_cut(explorer):
    explorer.sampling.formula.value = "u(t+1)"
    assert "before t = 0" in text(explorer.results.remarks)


def test_initial_values_add_the_free_response_which_can_be_shown_apart():
    app = App(FRONT_PAGE)
    controls, results = app.explorer.system, app.explorer.results
    controls.text.value, controls.initial.value = "1/(s^2+1)", "3, 5"
    assert "free" not in [curve.label for curve in results.output.chart.curves]
    controls.splits_output.value = True
    drawn = {curve.label: curve for curve in results.output.chart.curves}
    t = drawn["free"].x
    free = 3 * np.cos(t) + 5 * np.sin(t)
    assert drawn["free"].y == pytest.approx(free)
    assert drawn["forced"].y == pytest.approx(1 - np.cos(t), abs=0.01)
    result = app.widget.result
    assert result.exact == pytest.approx(free + 1 - np.cos(t))
    assert result.naive == pytest.approx(result.recursive)
    assert "cl-warning" not in results.remarks.value

    controls.initial.value = "1, 2, 3"
    assert "has 2 poles" in text(app.explorer.message)
    controls.text.value = "1/(s+1)"
    assert app.widget.result.exact == pytest.approx(1 + 2 * np.exp(-t))
    assert "more initial values than poles" in text(results.remarks)


def test_the_delay_stays_through_edits_and_cannot_be_negative():
    explorer = App(PRESETS["Dead time"]).explorer
    control(explorer, "real").value = -2
    explorer.system.delay.value = 0.7
    assert explorer.scenario.setting.system == cl.System.from_text("2exp(-0.7s)/(s+2)")
    assert cl.System.from_text(explorer.system.text.value) == explorer.scenario.setting.system
    explorer.system.delay.value = -1
    assert ("negative" in text(explorer.message), explorer.system.delay.value) == (True, 0.7)


def test_the_cursor_keeps_its_time_and_is_no_change_to_undo():
    explorer = App(FRONT_PAGE).explorer
    explorer.system.text.value = "1/(s+"
    explorer.results.cursor.n = 10
    assert (explorer.undo.disabled, "cl-error" in explorer.message.value) == (True, True)
    explorer.sampling.dt.value = 0.05
    assert explorer.results.cursor.n == explorer.scenario.n == 40


def test_play_during_a_drag_leaves_it_one_change():
    explorer = App(FRONT_PAGE).explorer
    for n, real in enumerate([-1, -2, -3]):
        control(explorer, "real").value = real
        explorer.results.cursor.n = n
    assert explorer.scenario.n == 2
    press(explorer.widget, "Undo")
    assert (explorer.scenario, explorer.undo.disabled) == (replace(FRONT_PAGE, sample=2), True)


def test_a_fit_to_a_record_at_uneven_times_is_driven_at_those_times(explorer):
    t = np.array([0, 0.1, 0.25, 0.3, 0.7, 0.8, 1.5])
    system, y = cl.System([cl.Term(1, 1)]), t - 1 + np.exp(-t)
    explorer.load(edits.use_fit(OPENING, system, Measurement(t, y, t, "a"), "Fitted."))
    result = compare(explorer.scenario.setting)
    assert (explorer.scenario.setting.step, result.t.tolist()) == (None, t.tolist())
    assert result.recursive == pytest.approx(y)


def test_a_fitted_dead_time_arrives_with_its_system(explorer):
    t = np.arange(200) * 0.05
    y = np.where(t > 1.23, 1 - np.exp(1.23 - t), 0)
    fitted = edits.use_fit(
        OPENING, cl.System([cl.Term(1, 1)]).delayed(1.23), Measurement(t, y, "step", "a"), ""
    )
    explorer.load(files.scenario_from_link(files.fit_to_link(fitted)))
    assert explorer.system.delay.value == 1.23
    assert compare(explorer.scenario.setting).recursive == pytest.approx(y)


@pytest.mark.parametrize(
    ("formula", "noted"),
    [("u(t-1)", True), ("(t-1)*u(t-1)", False), ("cos(t)", False), ("square", True), ("triangle", False)],
)
def test_a_jump_in_the_input_is_noted(explorer, formula, noted):
    explorer.sampling.formula.value = formula
    explorer.results.views.tabs.value = "compare"
    assert ("jumps" in text(explorer.results.views.panels["compare"].notes)) == noted


def test_a_typing_error_is_marked_and_kept_as_text(explorer):
    explorer.system.text.value = "1/(s+<b>)"
    assert "1/(s+<mark>&lt;</mark>b&gt;)" in explorer.message.value
    assert (explorer.scenario, explorer.system.text.value) == (OPENING, "1/(s+<b>)")


def test_pin_undo_and_reset(explorer):
    assert press(explorer.widget, "Pin curves")
    explorer.sampling.rule.value = "zoh"
    pinned = next(curve for curve in explorer.results.output.chart.curves if curve.colour == "purple")
    assert pinned.label == "pinned: linear, Δt = 0.05 s"
    assert np.array_equal(pinned.y, compare(OPENING.setting).recursive)
    press(explorer.widget, "RC low-pass")
    assert explorer.results.output.chart.curves[-1].label.endswith(
        "poles −0.4±3i, −1.2±7i, −2, x = cos(1.5*t)"
    )
    explorer.sampling.rule.value = "zoh"
    press(explorer.widget, "Reset")
    assert explorer.scenario == OPENING
    press(explorer.widget, "Undo")
    assert (explorer.sampling.rule.value, explorer.pin.description) == ("zoh", "Unpin")


def test_uneven_times_switch_to_a_hold_and_refuse_the_others(explorer):
    explorer.source.open("log.csv", b"t,x\n0,1\n0.13,2\n0.5,0\n0.61,1\n1.7,3\n1.99,1\n")
    assert explorer.sampling.rule.value == "foh"
    assert "must be zoh or foh" in text(explorer.results.remarks)
    explorer.sampling.rule.value = "linear"
    assert "uneven" in text(explorer.message)
    assert explorer.sampling.rule.value == "foh"


def test_a_file_without_times_asks_for_the_step(explorer):
    explorer.source.open("<i>.csv", b"1.5\n0.2\n2.5\n-1\n")
    assert "Set “Step (s)”" in text(explorer.message)
    assert "<i>" not in explorer.message.value
    assert explorer.scenario == OPENING
    explorer.source.options["dt"].value = "0,01"
    assert explorer.scenario.setting.step == 0.01


def test_downloads_hold_what_is_shown(app, explorer):
    explorer.source.open("a.csv", b"t,$\\bad{ <b>$\n0,1\n0.1,2\n0.2,0\n")
    for label in (
        "Download the numbers as CSV",
        "Download the charts as PNG",
        "Download the charts as SVG",
        "Save",
    ):
        press(explorer.widget, label)
    expected = cl.recursive(OPENING.setting.system, [1, 2, 0], 0.1)
    assert cl.read_signal(app.saved["convlab.csv"], "recursive").values.tolist() == expected.tolist()
    assert Image.open(io.BytesIO(app.saved["convlab.png"])).size == (1760, 1320)
    assert ElementTree.fromstring(app.saved["convlab.svg"]).tag.endswith("svg")
    assert files.scenario_from_json(app.saved["scenario.json"]).setting.measured.values.tolist() == [1, 2, 0]


def test_the_fitted_example_is_carried_into_the_explorer(app):
    press(app.widget, "Fit measured data…")
    press(app.widget, "Simulated example")
    press(app.widget, "Use in the explorer")
    scenario = app.explorer.scenario
    assert sorted(term.frequency for term in scenario.setting.system.terms) == pytest.approx(
        [14, 45], rel=0.005
    )
    assert "simulated" in scenario.note


def test_an_empty_window_is_refused_and_the_screen_recovers(app):
    app.open_fitter()
    app.fitter.open_example()
    app.fitter.start.value = 99
    assert (app.fitter.result, "cl-error" in app.fitter.message.value) == (None, True)
    app.fitter.start.value = 0.5
    assert app.fitter.result.origin == 0.5


def test_a_loss_of_accuracy_in_the_conversion_is_shown(explorer):
    typed = "1/((s^2+1)^3 (s^2+1.00001)^3 (s+0.0001))"
    with pytest.warns(cl.AccuracyWarning) as caught:
        cl.System.from_text(typed)
    explorer.system.text.value = typed
    assert str(caught[0].message) in text(explorer.results.remarks)


def test_an_examples_note_stays_while_it_is_tried_and_a_teachers_stays_for_good():
    assert note(edits.add_term(edits.change(OPENING, dt=0.01))) == note(OPENING)
    assert edits.use_text(OPENING, "1/s").note == ""
    assert (
        note(edits.use_text(replace(OPENING, note="Make it <b>ring."), "1/s"))
        == "<p>Make it &lt;b&gt;ring.</p>"
    )


def test_a_drags_last_move_cannot_alter_a_system_that_came_after_it(explorer):
    def move(grip, to):
        pole = {"from": [-1, 0], "zero": False, "copies": 1}
        explorer.system.plane.gesture = pole | {"kind": "move", "re": to, "im": 0, "grip": grip}

    press(explorer.widget, "RC low-pass")
    move(1, -2)
    press(explorer.widget, "RC low-pass")
    move(1, -3)
    assert explorer.scenario.setting.system.poles.tolist() == [-1]
    move(2, -3)
    assert explorer.scenario.setting.system.poles.tolist() == [-3]
