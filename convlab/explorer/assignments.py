"""A scenario from the arguments of `ui.explorer`, and the changes that Python makes to it later."""

import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from convlab.core.model.saved import read_document
from convlab.core.model.system import System, require_system
from convlab.core.support.checks import one_channel, positive_number
from convlab.explorer import edits, files
from convlab.explorer.presets import OPENING
from convlab.explorer.scenario import MAX_RECORDING, Scenario
from convlab.measured.reading import Recording
from convlab.signals import Signal


def opening(source: object, default: Scenario = OPENING) -> Scenario:
    """For a system, a saved file, or None."""
    if isinstance(source, System):
        return edits.use_system(edits.choose_input(OPENING, "step"), source)
    if source is not None and not isinstance(source, str | os.PathLike):
        raise TypeError(f"system must be a convlab.System or a saved file's path, got {reprlib.repr(source)}")
    if not (path := source or os.environ.get("CONVLAB_SCENARIO")):
        return default
    return files.scenario_from_json(read_document(path))


def assign(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """`values` may hold a system, an input, a dt, a duration and a rule."""
    times = {name: positive_number(name, values[name]) for name in ("dt", "duration") if name in values}
    if "system" in values:
        scenario = edits.set_system(scenario, require_system(values["system"]))
    if "input" in values:
        source = values["input"]
        if not isinstance(source, str | Signal | Recording):
            source = _recording(source, times.pop("dt", scenario.setting.step or scenario.setting.dt))
        scenario = edits.use_input(scenario, source)
    if times and scenario.setting.measured:
        raise ValueError(f"{' and '.join(times)} cannot be set: the input's own samples decide the times")
    if "dt" in times:
        scenario = edits.change(scenario, **times)
    elif times:
        scenario = edits.set_duration(scenario, times["duration"])
    return edits.change(scenario, rule=values["rule"]) if "rule" in values else scenario


def _recording(samples: Any, dt: float) -> Recording:
    x = one_channel("input", samples, MAX_RECORDING).copy()
    if len(x) < 2:
        raise ValueError(f"input must have 2 or more samples, got {len(x)}")
    return Recording(np.arange(len(x), dtype=float) * dt, x, dt, "samples", "", ("samples",), ())
