"""Each thing a user can do to a scenario, as a function that returns the next one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

import numpy as np

from convlab.core.accuracy.coarse import REMEDY
from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.model.term import Term, pole_and_weight
from convlab.core.support.checks import finite_number, positive_number
from convlab.core.support.formatting import round_up
from convlab.core.transfer.initial import free_response
from convlab.explorer.delays import delay_of, only_part, terms_of, with_delay
from convlab.explorer.inputs import FILE, GIVEN, INPUTS, TYPED
from convlab.explorer.measurement import Measurement
from convlab.explorer.notation import conversion_of, system_with_response
from convlab.explorer.presets import PRESETS, example_of
from convlab.explorer.residues import system_of
from convlab.explorer.roots import MAX_ORDER, Factored, PoleOrZero, nearest
from convlab.explorer.scales import suited
from convlab.explorer.scenario import MAX_STEPS, MIN_STEPS, TRANSFER, Scenario, Setting
from convlab.measured.reading import Recording
from convlab.signals import Signal

# Times count as even if their steps agree to this share.
EVEN_STEPS = 1e-6

_Entry = TypeVar("_Entry")


def change(scenario: Scenario, **changes: Any) -> Scenario:
    """When Δt changes, the cursor stays at its time."""
    old, new = scenario.setting, replace(scenario.setting, **changes)
    if scenario.sample is None or not old.step or not new.step or old.step == new.step:
        return replace(scenario, setting=new)
    return replace(
        scenario, setting=new, sample=min(round(scenario.n * old.step / new.step), new.last_sample)
    )


def toggle_pin(scenario: Scenario) -> Scenario:
    return replace(scenario, pinned=None if scenario.pinned else scenario.setting)


def use_preset(scenario: Scenario, name: str) -> Scenario:
    preset = PRESETS[name]
    return replace(
        _afresh(scenario, preset.setting, preset.note),
        transfer=preset.transfer,
        response=preset.response,
        notation=preset.notation,
    )


# Sampling and the input


def set_duration(scenario: Scenario, duration: float) -> Scenario:
    """Δt follows only as far as the limits on the number of steps demand."""
    duration = positive_number("duration", duration)
    dt = min(max(scenario.setting.dt, duration / MAX_STEPS), duration / MIN_STEPS)
    return change(scenario, duration=duration, dt=dt)


def fit_time_scale(scenario: Scenario) -> Scenario:
    """A duration and a Δt that suit the system. The input stays."""
    fitted = suited(scenario.setting, scenario.setting.system)
    return replace(change(scenario, duration=fitted.duration, dt=fitted.dt), sample=None)


def choose_input(scenario: Scenario, kind: str, **source: Any) -> Scenario:
    """A measured response belongs to its own input, and goes with it."""
    rule, recording = scenario.setting.rule, source.get("recording", scenario.setting.recording)
    if kind == FILE and recording and not recording.dt and not RULES[rule].takes_uneven_steps:
        rule = REMEDY
    unfitted = replace(scenario, note=_unfitted_note(scenario))
    return change(unfitted, input=kind, rule=rule, measurement=None, **source)


def use_input(scenario: Scenario, source: str | Signal | Recording) -> Scenario:
    """Text is a built-in input's name, or x(t)."""
    if isinstance(source, Recording):
        return replace(choose_input(scenario, FILE, recording=source), note="")
    if isinstance(source, Signal):
        return choose_input(scenario, GIVEN, given=source)
    if (name := source.strip().lower()) in INPUTS:
        return choose_input(scenario, name)
    return choose_input(scenario, TYPED, input_text=source)


# The system as a whole


def set_system(scenario: Scenario, system: System) -> Scenario:
    """Everything else stays, except an example's note, which was about its own system."""
    edited = _with_system(scenario, system)
    return replace(edited, selected=0, root=0, note="" if example_of(edited.note) else edited.note)


def use_system(scenario: Scenario, system: System, note: str = "") -> Scenario:
    """A new system, with a duration, Δt and input that suit its poles."""
    return _afresh(scenario, suited(scenario.setting, system), note)


def use_text(scenario: Scenario, text: str) -> Scenario:
    """The text is H(s) or w(t), whichever the box shows. The input and the times stay."""
    if scenario.notation == TRANSFER:
        return replace(set_system(scenario, conversion_of(text).system), transfer=text)
    return replace(set_system(scenario, system_with_response(text)), response=text)


def set_delay(scenario: Scenario, delay: float) -> Scenario:
    if finite_number("the delay", delay) < 0:
        raise ValueError("the delay cannot be negative, or the output would come before its cause")
    return _with_system(scenario, with_delay(scenario.setting.system, delay), scenario.edited)


def set_initial(scenario: Scenario, text: str) -> Scenario:
    """The text is y(0⁻), y′(0⁻) and so on, with commas between. Values left off the end are zero."""
    try:
        values = tuple(
            float(entry) for entry in text.replace("−", "-").strip("[] ").split(",") if text.strip("[] ")
        )
    except ValueError:
        raise ValueError("type the initial values as numbers with commas between, such as 1, -0.5") from None
    edited = change(scenario, initial=values)
    in_force = edited.setting.initial_in_force
    if values:
        # This refuses more values than there are poles, and says how many it takes.
        free_response(scenario.setting.system, max(values, in_force, key=len))
    return edited


def use_fit(scenario: Scenario, system: System, measured: Measurement, note: str) -> Scenario:
    """On the record's own span and step, driven as the record was."""
    t, steps = measured.t, np.diff(measured.t)
    span, usual = float(t[-1]), float(f"{np.median(steps):.9g}")
    dt = min(max(usual, span / MAX_STEPS), span / MIN_STEPS)
    if isinstance(measured.input, str):
        # The trapezoids sample w itself, which is exact for an impulse, as the hold is for a step.
        drive: dict[str, Any] = {
            "input": measured.input,
            "rule": "linear" if measured.input == "impulse" else REMEDY,
        }
    else:
        even = np.ptp(steps) <= EVEN_STEPS * usual
        recording = Recording(t, measured.input, usual if even else None, "input", "", ("input",), ())
        drive = {"input": FILE, "recording": recording, "rule": measured.rule}
    setting = replace(
        suited(scenario.setting, system, span), dt=dt, measurement=measured, initial=(), **drive
    )
    return _afresh(scenario, setting, note)


def _unfitted_note(scenario: Scenario) -> str:
    """The note that comes with a measurement tells of the fit, which an edit undoes."""
    return "" if scenario.setting.measurement else scenario.note


def _afresh(scenario: Scenario, setting: Setting, note: str) -> Scenario:
    """The pin, the tabs and the switches stay."""
    return replace(
        scenario,
        setting=setting,
        note=note,
        transfer="",
        response="",
        edited=None,
        selected=0,
        root=0,
        sample=None,
    )


def _with_system(scenario: Scenario, system: System, edited: Factored | None = None) -> Scenario:
    return replace(
        scenario,
        setting=replace(scenario.setting, system=system),
        selected=min(scenario.selected, max(len(terms_of(system)) - 1, 0)),
        edited=edited,
        transfer="",
        response="",
        note=_unfitted_note(scenario),
    )


def _with_part(scenario: Scenario, part: System, edited: Factored | None = None) -> Scenario:
    """The delay stays."""
    return _with_system(scenario, with_delay(part, delay_of(scenario.setting.system)), edited)


def _part_in(scenario: Scenario) -> System:
    if (part := only_part(scenario.setting.system)) is None:
        raise ValueError("this system is a sum of parts with different delays, so edit it in the text box")
    return part


# Poles and zeros


def product_in(scenario: Scenario) -> Factored:
    _part_in(scenario)
    if not scenario.product:
        raise ValueError(
            f"this system's zeros cannot be found (the plane takes {MAX_ORDER} poles, and a gain that fits "
            "floating point); edit it under Terms"
        )
    return scenario.product


def root_in(scenario: Scenario, index: int) -> PoleOrZero:
    return _entry(scenario.roots, index, "pole or zero")


def _entry(entries: Sequence[_Entry], index: int, name: str) -> _Entry:
    """A control's message can arrive just after its subject was removed."""
    if not 0 <= index < len(entries):
        raise ValueError(f"there is no such {name}")
    return entries[index]


def select_root(scenario: Scenario, index: int) -> Scenario:
    """Also selects a term of that pole, unless one is selected already."""
    root, terms = root_in(scenario, index), terms_of(scenario.setting.system)
    own = [n for n, term in enumerate(terms) if PoleOrZero(pole_and_weight(term)[0]).coincides(root)]
    selected = scenario.selected if scenario.selected in own or not own else own[0]
    return replace(scenario, root=index, selected=selected)


def move_root(scenario: Scenario, index: int, place: complex, copies: int | None = None) -> Scenario:
    product = product_in(scenario)
    if place == product.roots[index].place:
        return select_root(scenario, index)
    return _with_roots(
        scenario, product.moved(index, place, copies), PoleOrZero(place, 1, product.roots[index].is_zero)
    )


def move_with_partner(scenario: Scenario, index: int, partner: int, place: complex) -> Scenario:
    """One copy each of two real roots, or two copies of one, go to a place together."""
    product, root = product_in(scenario), root_in(scenario, index)
    joined = product.moved(partner, root.place, 1)
    return _with_roots(
        scenario,
        joined.moved(nearest(joined.roots, root.place, root.is_zero), place, 2),
        PoleOrZero(place, 1, root.is_zero),
    )


def set_multiplicity(scenario: Scenario, multiplicity: int) -> Scenario:
    product = product_in(scenario)
    root = replace(root_in(scenario, scenario.root), multiplicity=multiplicity)
    return _with_roots(scenario, product.with_roots(scenario.root, root), root)


def set_gain(scenario: Scenario, gain: float) -> Scenario:
    return _with_product(scenario, replace(product_in(scenario), gain=gain))


def add_root(scenario: Scenario, is_zero: bool, place: complex | None = None) -> Scenario:
    """With no place given, finds a free one on the real axis that shows within the duration."""
    product = product_in(scenario)
    root = PoleOrZero(_free_place(scenario) if place is None else place, 1, is_zero)
    # An emptied system has no gain to keep.
    gain = product.gain if product.roots or product.gain else 1.0
    return _with_roots(scenario, Factored(gain, (*product.roots, root)), root)


def remove_root(scenario: Scenario, index: int) -> Scenario:
    return _with_roots(scenario, product_in(scenario).with_roots(index))


def _free_place(scenario: Scenario) -> complex:
    rate = round_up(5 / scenario.setting.span)
    places = (complex(float(f"{-2 * k * rate:.12g}")) for k in count(1))
    return next(place for place in places if all(abs(root.place - place) >= rate for root in scenario.roots))


def _with_roots(scenario: Scenario, product: Factored, chosen: PoleOrZero | None = None) -> Scenario:
    kept = product.with_static_gain_of(product_in(scenario)) if scenario.keeps_gain else product
    return _with_product(scenario, kept, chosen)


def _with_product(scenario: Scenario, product: Factored, chosen: PoleOrZero | None = None) -> Scenario:
    edited = _with_part(scenario, system_of(product, scenario.setting.span), product)
    return select_root(edited, nearest(product.roots, chosen.place, chosen.is_zero)) if chosen else edited


# Terms


def select_term(scenario: Scenario, index: int) -> Scenario:
    """Also selects its pole."""
    pole = pole_and_weight(_entry(_part_in(scenario).terms, index, "term"))[0]
    return replace(scenario, selected=index, root=nearest(scenario.roots, pole))


def edit_term(scenario: Scenario, **changes: Any) -> Scenario:
    terms = enumerate(_part_in(scenario).terms)
    return _with_terms(
        scenario, (replace(term, **changes) if n == scenario.selected else term for n, term in terms)
    )


def add_term(scenario: Scenario) -> Scenario:
    terms = _part_in(scenario).terms
    amplitude = max((abs(term.amplitude) for term in terms if not term.power), default=0.0) or 1.0
    added = Term(amplitude, -_free_place(scenario).real)
    return select_term(_with_terms(scenario, [*terms, added]), len(terms))


def remove_term(scenario: Scenario) -> Scenario:
    terms = enumerate(_part_in(scenario).terms)
    return _with_terms(scenario, (term for n, term in terms if n != scenario.selected))


def _with_terms(scenario: Scenario, terms: Iterable[Term]) -> Scenario:
    edited = _with_part(scenario, System(terms, _part_in(scenario).feedthrough))
    return select_term(edited, edited.selected) if terms_of(edited.setting.system) else edited
