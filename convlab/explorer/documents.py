"""A scenario as a JSON document: a saved system with two more sections.

"scenario" holds the settings. "data" holds the uploads and measurements, which the settings name by number.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from convlab.core.model import saved
from convlab.core.model.system import System, has_delay
from convlab.explorer import stored
from convlab.explorer.delays import only_part
from convlab.explorer.edits import use_system
from convlab.explorer.inputs import GIVEN, TYPED, Knobs
from convlab.explorer.measurement import Measurement
from convlab.explorer.presets import OPENING
from convlab.explorer.residues import cancellation, system_of
from convlab.explorer.roots import MAX_ORDER, Factored, PoleOrZero
from convlab.explorer.scenario import Scenario, Setting
from convlab.explorer.stored import Data
from convlab.measured.reading import Recording

_SETTING = ("dt", "duration", "rule", "input", *Knobs._fields, "input_text")
_SOURCES = ("given", "recording", "measurement", "initial")
_ALWAYS_WRITTEN = ("selected", "transfer", "note", "root", "form")
_SINCE_VERSION_3 = ("notation", "response", "keeps_gain", "splits_output")
# These are written only where they differ from their defaults, which version 2 did not have.
_OPTIONAL = ("sample", "view", *_SINCE_VERSION_3)
_EXTRAS = (*_ALWAYS_WRITTEN, *_OPTIONAL)
# What x(t) can hold since version 3, apart from inputs with no closed form.
_NEWER_SIGNALS = re.compile(r"tri|abs|\||(?<![a-z])r\s*\(")
# Saved roots must give the saved terms to this share of the peak, times the terms' cancellation.
_AGREEMENT = 1e-7


def data_in(scenario: Scenario) -> tuple[Data, ...]:
    """The uploads and measurements that are in use, once each."""
    settings = [scenario.setting, *([scenario.pinned] if scenario.pinned else [])]
    return tuple(dict.fromkeys(data for s in settings for data in (s.measured, s.measurement) if data))


def document_of(scenario: Scenario) -> dict[str, Any]:
    """All but the section "data", which is large and seldom changes."""
    data = data_in(scenario)
    entries = _setting_entries(scenario.setting, data)
    entries |= {name: getattr(scenario, name) for name in _ALWAYS_WRITTEN}
    defaults = Scenario(scenario.setting)
    entries |= {
        name: value for name in _OPTIONAL if (value := getattr(scenario, name)) != getattr(defaults, name)
    }
    if pinned := scenario.pinned:
        entries["pinned"] = {
            "system": saved.new_document(pinned.system)["system"],
            **_setting_entries(pinned, data),
        }
    if product := scenario.edited:
        roots = [
            [root.place.real, root.place.imag, root.multiplicity, root.is_zero] for root in product.roots
        ]
        entries["edited"] = {"gain": product.gain, "roots": roots}
    settings = [scenario.setting, *([pinned] if pinned else [])]
    is_new = any(name in entries for name in _SINCE_VERSION_3) or any(map(_needs_version_3, settings))
    # The oldest version that holds it, so that an older release can open what it is able to show.
    return saved.new_document(scenario.setting.system) | {"version": 3 if is_new else 2, "scenario": entries}


def _needs_version_3(setting: Setting) -> bool:
    newer_text = setting.input == TYPED and _NEWER_SIGNALS.search(setting.input_text.lower())
    newer_input = newer_text or (setting.signal and not setting.closed_form)
    return bool(has_delay(setting.system) or setting.initial or newer_input)


def scenario_in(document: dict[str, Any]) -> Scenario:
    """A document that holds only a system opens with a duration and Δt that suit it."""
    system = saved.document_system(document)
    if "scenario" not in document:
        return use_system(OPENING, system)
    try:
        document = _from_version_1(document) if document["version"] == 1 else document
        entries = saved.section(
            document["scenario"], "scenario", _SETTING, (*_SOURCES, *_EXTRAS, "pinned", "edited")
        )
        data = [
            stored.data_from(item)
            for item in stored.listed(document.get("data", []), "data", stored.MAX_DATA)
        ]
        setting, pinned = _setting(system, entries, data), None
        if "pinned" in entries:
            own = saved.section(entries["pinned"], "pinned", ("system", *_SETTING), _SOURCES)
            pinned = _setting(saved.document_system(own), own, data)
        edited = _product(entries["edited"], setting) if "edited" in entries else None
        return Scenario(
            setting, pinned, edited=edited, **{name: entries[name] for name in _EXTRAS if name in entries}
        )
    except (TypeError, ValueError) as error:
        raise ValueError(f"the scenario cannot be used: {error}") from None


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Version 1 has no noise and no typed input, and each setting holds its own recording.

    In the pinned setting, "same" stands for the main one's. Its one screen is now the Accuracy tab.
    """
    data: list[Any] = []
    added = {name: getattr(OPENING.setting, name) for name in ("noise_band", "noise_seed", "input_text")}

    def upgraded(entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        entries = added | entries
        if (recording := entries.pop("recording", None)) is not None:
            data.extend([] if recording == "same" else [recording])
            entries["recording"] = len(data) - 1
        return entries

    scenario = upgraded(document["scenario"])
    if isinstance(scenario, dict):
        scenario.setdefault("view", "compare")
        if "pinned" in scenario:
            scenario["pinned"] = upgraded(scenario["pinned"])
    return document | {"version": 2, "scenario": scenario, "data": data}


def _setting_entries(setting: Setting, data: tuple[Data, ...]) -> dict[str, Any]:
    entries = {name: getattr(setting, name) for name in _SETTING}
    if setting.initial:
        entries["initial"] = list(setting.initial)
    if setting.given and setting.input == GIVEN:
        entries["given"] = stored.signal_entries(setting.given)
    in_use = {"recording": setting.measured, "measurement": setting.measurement}
    return entries | {name: data.index(item) for name, item in in_use.items() if item}


def _setting(system: System, entries: dict[str, Any], data: Sequence[Data]) -> Setting:
    values = {name: entries[name] for name in _SETTING}
    values["initial"] = entries.get("initial", ())
    if "given" in entries:
        values["given"] = stored.signal_from(entries["given"])
    for name, kind in (("recording", Recording), ("measurement", Measurement)):
        if name in entries:
            number = entries[name]
            if type(number) is not int or not 0 <= number < len(data) or not isinstance(data[number], kind):
                raise ValueError(f"its {name} is missing from the data")
            values[name] = data[number]
    return Setting(system, **values)


def _product(value: object, setting: Setting) -> Factored:
    entries, roots = saved.section(value, "edited", ["gain", "roots"]), []
    for root in stored.listed(entries["roots"], "roots", 2 * MAX_ORDER):
        real, imaginary, multiplicity, is_zero = stored.listed(root, "a root", 4)
        roots.append(
            PoleOrZero(complex(*stored.numbers("a root", [real, imaginary])), multiplicity, is_zero is True)
        )
    product, system = Factored(entries["gain"], tuple(roots)), only_part(setting.system)
    if system is None:
        raise ValueError('a system with several delays has no list of zeros; delete "edited"')
    theirs = system_of(product, setting.span)
    # Soon enough that not even an unstable pole overflows.
    span = 1 / max([1 / setting.span, *(root.place.real for root in roots)])
    ours, other = (np.append(each(np.linspace(0, span, 50)), each.feedthrough) for each in (system, theirs))
    if np.abs(ours - other).max() > _AGREEMENT * cancellation(system, span) * np.abs(ours).max():
        raise ValueError('its poles and zeros do not give its terms; delete "edited" to keep the terms')
    return product
