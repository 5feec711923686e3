import base64
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

import convlab as cl
from convlab.core.model.saved import VERSION, system_from_json
from convlab.explorer import edits, files
from convlab.explorer.history import History
from convlab.explorer.presets import OPENING, PRESETS, example_of
from convlab.explorer.roots import Factored, PoleOrZero
from convlab.explorer.scenario import Scenario, Setting
from tests.support.systems import RULES, random_system, seeds

SAMPLES = Path(__file__).parents[1] / "samples"
SAMPLE_SYSTEM = cl.System([cl.Term(2, 0.5, 1, 3, -0.25), cl.Term(-1, 4)], feedthrough=0.5)


def test_every_format_version_has_samples():
    for version in range(1, VERSION + 1):
        assert json.loads((SAMPLES / f"scenario-v{version}.json").read_text())["version"] == version


def test_the_version_1_samples_open_whole():
    text = (SAMPLES / "scenario-v1.json").read_bytes()
    for scenario in (
        files.scenario_from_json(text),
        files.scenario_from_link((SAMPLES / "link-v1.txt").read_text().strip()),
    ):
        setting, pinned = scenario.setting, scenario.pinned
        assert replace(setting, input="step", recording=None) == Setting(
            SAMPLE_SYSTEM, 0.02, 8, "foh", "step", 1.5, 0.75
        )
        assert (setting.input, setting.measured.name, setting.measured.unit) == ("file", "force", "N")
        assert (setting.measured.t.tolist(), setting.measured.values.tolist()) == ([0, 0.1, 0.4], [1, -2, 3])
        assert (pinned.system, pinned.rule) == (cl.System([cl.Term(1, 1)]), "quadratic")
        assert pinned.measured.t.tolist() == [1, 1.5, 2]
        assert scenario.view == "compare"
        assert (scenario.selected, scenario.transfer, scenario.note) == (1, "1/(s+1)", "Compare the two.")
    alone = (SAMPLES / "system-v1.json").read_bytes()
    assert system_from_json(alone) == system_from_json(text) == SAMPLE_SYSTEM
    assert files.scenario_from_json(alone).setting.system == SAMPLE_SYSTEM


def test_a_version_1_pin_shares_the_upload_and_its_note_is_corrected_on_screen():
    document = json.loads((SAMPLES / "scenario-v1.json").read_text())
    old = "Two oscillations and an exponential cost 17 multiplications a step, however long the past grows."
    document["scenario"]["note"] = old
    document["scenario"]["pinned"] |= {"recording": "same", "rule": "zoh"}
    scenario = files.scenario_from_json(json.dumps(document))
    assert scenario.pinned.recording is scenario.setting.recording
    assert (scenario.note, example_of(old)) == (old, "The paper's example")


def test_the_version_2_samples_open_whole():
    text, t = (SAMPLES / "scenario-v2.json").read_bytes(), np.linspace(0, 4, 41)
    given = cl.signals.square(2) * cl.signals.exponential() + cl.signals.impulse().delayed(1)
    for scenario in (
        files.scenario_from_json(text),
        files.scenario_from_link((SAMPLES / "link-v2.txt").read_text().strip()),
    ):
        setting, pinned = scenario.setting, scenario.pinned
        assert scenario.edited == Factored(2, (PoleOrZero(-1, 2), PoleOrZero(-3), PoleOrZero(-3, 1, True)))
        assert setting.system == system_from_json(text) == cl.System([cl.Term(2, 1, 1)])
        assert (setting.dt, setting.duration, setting.rule) == (0.1, 4, "quadratic")
        assert (setting.noise_band, setting.noise_seed, setting.input_text) == (7, 3, "t*exp(-t)")
        assert setting.signal(t) == pytest.approx(given(t))
        assert (scenario.root, scenario.sample, scenario.view, scenario.form) == (2, 5, "step", "terms")
        assert (pinned.measured.values.tolist(), pinned.measurement.y.tolist()) == ([1, 0, 2], [0, 0.5, 0.25])
        assert (pinned.measurement.t.tolist(), pinned.measurement.name) == ([0, 0.5, 1], "tip")


def test_the_version_3_samples_open_whole():
    text, t = (SAMPLES / "scenario-v3.json").read_bytes(), np.linspace(0, 4, 41)
    for scenario in (
        files.scenario_from_json(text),
        files.scenario_from_link((SAMPLES / "link-v3.txt").read_text().strip()),
    ):
        setting, pinned = scenario.setting, scenario.pinned
        assert setting.system == system_from_json(text) == cl.System([cl.Term(2, 1, 1)]).delayed(0.25)
        assert (scenario.edited, setting.initial) == (Factored(2, (PoleOrZero(-1, 2),)), (3, -5))
        assert setting.signal(t) == pytest.approx(2 * np.sqrt(np.maximum(t - 1, 0)) + 1, abs=1e-6)
        assert (scenario.notation, scenario.response) == ("w(t)", "2(t-0.25)exp(-(t-0.25))u(t-0.25)")
        assert (scenario.view, scenario.n, scenario.keeps_gain, scenario.splits_output) == (
            "idea",
            7,
            False,
            True,
        )
        assert (pinned.system, pinned.formula) == (cl.System.from_text("(1-exp(-2s))/s"), "abs(sin(t))")


@pytest.mark.parametrize(
    ("scenario", "version"),
    [
        (PRESETS["A ringing pair"], 2),
        (edits.use_input(replace(OPENING, sample=3, view="step"), "rect(t-1)"), 2),
        (PRESETS["Dead time"], 3),
        (replace(OPENING, pinned=PRESETS["Box with box"].setting), 3),
        (edits.set_initial(OPENING, "1"), 3),
        (edits.use_input(OPENING, "sqrt(t)"), 3),
        (edits.use_input(OPENING, "tri(t-1)"), 3),
        (replace(OPENING, keeps_gain=False), 3),
    ],
)
def test_a_scenario_is_written_in_the_oldest_version_that_holds_it(scenario, version):
    text = files.scenario_to_json(scenario)
    assert (json.loads(text)["version"], files.scenario_from_json(text)) == (version, scenario)
    if version == 2:
        known = json.loads((SAMPLES / "scenario-v2.json").read_text())["scenario"]
        assert json.loads(text)["scenario"].keys() <= known.keys()
        assert json.loads(text)["scenario"].get("view") != "idea"


def test_saved_roots_must_give_the_saved_terms():
    document = json.loads((SAMPLES / "scenario-v2.json").read_text())
    document["scenario"]["edited"]["gain"] = 2.1
    with pytest.raises(ValueError, match="do not give its terms"):
        files.scenario_from_json(json.dumps(document))


def test_what_the_browser_keeps_comes_back_or_says_what_is_missing():
    scenario = replace(with_noise(1000), view="step")
    back = files.scenario_from_kept(*files.scenario_to_keep(scenario))
    assert (back.view, back.setting.measured.values.tolist()) == (
        "step",
        scenario.setting.measured.values.tolist(),
    )
    back = files.scenario_from_kept(*files.scenario_to_keep(with_noise(70_001)))
    assert (back.setting.system, back.note) == (OPENING.setting.system, files.UNKEPT_DATA)


@given(seeds)
def test_files_and_links_keep_everything(rng):
    setting = Setting(
        random_system(rng), rng.uniform(0.001, 1), 5, str(rng.choice(RULES)), "pulse", rng.uniform(1, 2)
    )
    scenario = Scenario(setting, OPENING.setting, len(setting.system.terms) - 1, "1/s", "Ω <b>")
    assert files.scenario_from_json(files.scenario_to_json(scenario)) == scenario
    assert files.scenario_from_link(files.scenario_to_link(scenario)) == scenario


def with_noise(count):
    noise = np.random.default_rng(0).normal(size=count)
    return edits.use_input(OPENING, cl.Recording(np.arange(count) / 8, noise, 0.125, "n", "", ("n",), ()))


def test_an_upload_is_stored_once_and_within_limits():
    scenario = edits.toggle_pin(with_noise(1000))
    back = files.scenario_from_link(files.scenario_to_link(scenario))
    assert back.pinned.recording is back.setting.recording
    assert np.array_equal(back.setting.samples(), scenario.setting.samples())
    with pytest.raises(ValueError, match="save it as a file"):
        files.scenario_to_link(with_noise(10_000))
    with pytest.raises(ValueError, match="holds up to 70,000"):
        files.scenario_to_json(with_noise(70_001))


@pytest.mark.parametrize(
    "junk", [None, [], {}, [[]], "<b>", "\ud800", -1, 1e308, 10**400, True, float("nan")]
)
@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_junk_in_any_place_opens_or_is_refused_cleanly(version, junk):
    def variants(node):
        yield junk
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            for variant in variants(node[key]):
                copy = node.copy()
                copy[key] = variant
                yield copy

    refusals = 0
    for document in variants(json.loads((SAMPLES / f"scenario-v{version}.json").read_text())):
        try:
            files.scenario_from_json(json.dumps(document))
        except ValueError as error:
            refusals += bool(str(error).encode())
    assert refusals > 20


def packed(content):
    return base64.urlsafe_b64encode(zlib.compress(content)).decode()


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (files.scenario_to_link(OPENING)[:-9], "cut short"),
        ("é!", "damaged"),
        ("A" * 40_000, "larger"),
        (packed(b" " * 10**7), "larger"),
        (packed(b'{"format": "convlab", "version": 99}'), "newer"),
    ],
    ids=["short", "junk", "long", "inflating", "newer"],
)
def test_a_bad_link_is_refused(link, message):
    with pytest.raises(ValueError, match=message):
        files.scenario_from_link(link)


def test_one_gesture_is_one_undo():
    history = History(OPENING)
    for dt in (0.1, 0.2, 0.3):
        history.record(edits.change(history.current, dt=dt), "slider")
    assert history.before("slider") == OPENING
    history.record(replace(history.current, selected=1, view="step"))
    history.record(PRESETS["Resonance"])
    history.undo()
    assert history.current.setting.dt == 0.3
    history.undo()
    assert history.current == OPENING
    assert not history.can_undo


@pytest.mark.parametrize("rate", [1e-3, 1, 1e9])
def test_duration_and_step_suit_the_poles(rate):
    setting = edits.use_system(OPENING, cl.System([cl.Term(rate, rate, 0, 5 * rate)])).setting
    assert 4 <= setting.duration * rate <= 15
    assert 0.01 <= setting.dt * 5 * rate <= 0.3
