"""Reads what earlier releases kept in a pickled Convolver. The names here are those releases' own."""

from __future__ import annotations

import cmath
from typing import Any

import numpy as np

from convlab.core.methods.rules import RULES, Rule
from convlab.core.methods.state import StreamState
from convlab.core.model.system import System, modes_of
from convlab.core.model.term import Term


def released_stream(old: dict[str, Any]) -> StreamState:
    """The stream whose attributes these were."""
    if "_setting" in old:
        system, dt, rule = old["_setting"]
        rule = RULES[rule.name]
    else:
        system, dt, rule = _setting_from_tables(old["_engine"])
    stepper = old.get("_stepper")
    state, pending = stepper.hand_over() if stepper else (old["_state"], old["_pending"])
    return StreamState(system, dt, rule, state, pending)


def _setting_from_tables(engine: Any) -> tuple[System, float, Rule]:
    """The first release kept only the engine's tables. They hold the poles, the weights and the step."""
    groups = engine._banks
    if not groups:
        return System([], engine._feedthrough), 1.0, RULES["linear"]
    chains, dt = groups[0]._chains, groups[0]._scan._h / engine._block
    terms = []
    for modes in (group._scan._modes for group in groups):
        for k, pole in enumerate(modes.poles[: len(modes.poles) // chains].tolist()):
            for power, weight in enumerate(modes.weights[:, k].tolist()):
                terms.append(Term(abs(weight), -pole.real, power, pole.imag, cmath.phase(weight)))
    system = System(terms, engine._feedthrough)

    def mismatch(rule: Rule) -> float:
        """The rules differ in how they correct for the first sample."""
        total = 0.0
        for group, modes in zip(groups, modes_of(system), strict=True):
            corrections = rule.first_taps(modes, dt)[1][..., 0].T.ravel()
            total += float(np.abs(corrections - group._start[:, 0].copy().view(complex)).sum())
        return total

    return system, dt, min((rule for rule in RULES.values() if rule.chains == chains), key=mismatch)
