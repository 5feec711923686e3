"""A scenario as a file, as the text of a link, and as the browser keeps it across a reload."""

import base64
import json
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from convlab.core.model import saved
from convlab.explorer.documents import data_in, document_of, scenario_in
from convlab.explorer.scenario import Scenario, Setting
from convlab.explorer.stored import MAX_SAVED_SAMPLES, Data, data_entries

MAX_LINK_LENGTH = 30_000
UNKEPT_DATA = "The uploaded data was too long to keep across a reload; upload it again."


def scenario_to_json(scenario: Scenario) -> str:
    data = data_entries(data_in(scenario))
    return json.dumps(document_of(scenario) | {"data": data}, indent=None if data else 2) + "\n"


def scenario_from_json(text: str | bytes) -> Scenario:
    return scenario_in(saved.parse_document(text))


def scenario_to_link(scenario: Scenario) -> str:
    text = (
        base64.urlsafe_b64encode(zlib.compress(scenario_to_json(scenario).encode(), 9)).decode().rstrip("=")
    )
    if len(text) > MAX_LINK_LENGTH:
        raise ValueError("this scenario has too much data for a link; save it as a file instead")
    return text


def scenario_from_link(text: str) -> Scenario:
    too_large = ValueError("the link is larger than any that convlab makes")
    if len(text) > MAX_LINK_LENGTH:
        raise too_large
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), saved.MAX_DOCUMENT_BYTES)
    except (ValueError, zlib.error):
        content = b""
    if len(content) == saved.MAX_DOCUMENT_BYTES:
        raise too_large
    if not unpacker.eof:
        raise ValueError("the link is damaged or was cut short; copy all of it again")
    return scenario_from_json(content)


def fit_to_link(scenario: Scenario) -> str:
    """Without the measurement, and then without a recorded input, where the link has no room for them."""
    setting = replace(scenario.setting, measurement=None)
    for lighter in (scenario.setting, setting):
        with suppress(ValueError):
            return scenario_to_link(_noted(scenario, lighter))
    return scenario_to_link(_noted(scenario, replace(setting, input="step")))


def _noted(scenario: Scenario, setting: Setting) -> Scenario:
    note = scenario.note if setting.measurement else f"{scenario.note} The record was too long for a link."
    return replace(scenario, setting=setting, note=note)


def is_keepable(scenario: Scenario) -> bool:
    return sum(len(item.t) for item in data_in(scenario)) <= MAX_SAVED_SAMPLES


def scenario_to_keep(scenario: Scenario) -> tuple[str, str]:
    """The document and its data apart, as only the first changes with every frame."""
    if not is_keepable(scenario):
        setting, pinned = (
            s and replace(s, input="step" if s.measured else s.input, measurement=None)
            for s in (scenario.setting, scenario.pinned)
        )
        scenario = replace(scenario, setting=setting or scenario.setting, pinned=pinned, note=UNKEPT_DATA)
    return json.dumps(document_of(scenario)), _data_text(data_in(scenario))


def scenario_from_kept(document: str, data: str) -> Scenario:
    return scenario_from_json(f'{document.removesuffix("}")}, "data": {data}}}')


@lru_cache(maxsize=1)
def _data_text(data: tuple[Data, ...]) -> str:
    return json.dumps(data_entries(data))
