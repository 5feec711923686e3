"""What a pinned curve was."""

import textwrap

from convlab.core.support.formatting import number
from convlab.explorer.delays import delay_of, only_part
from convlab.explorer.inputs import INPUTS
from convlab.explorer.notation import product_text
from convlab.explorer.residues import product_of
from convlab.explorer.scenario import Setting

_LONGEST_PART = 48


def pin_label(pinned: Setting, now: Setting) -> str:
    """Its rule and step, and whatever else has changed since."""
    parts = [pinned.rule, f"Δt = {number(pinned.step)} s" if pinned.step else "uneven steps"]
    if pinned.system != now.system:
        part, delay = only_part(pinned.system), delay_of(pinned.system)
        product = product_of(part) if part else None
        text = f"H(s) = {product_text(product, digits=3)}" if product else ""
        parts.append(text if 0 < len(text) <= _LONGEST_PART else _poles(pinned))
        if delay:
            parts.append(f"delay {number(delay)} s")
    if pinned.initial != now.initial:
        parts.append(f"initial values {', '.join(map(number, pinned.initial or [0]))}")
    if _input(pinned) != _input(now):
        parts.append(_input(pinned))
    return "pinned: " + ", ".join(textwrap.shorten(part, _LONGEST_PART, placeholder="…") for part in parts)


def _poles(setting: Setting) -> str:
    places = [pole for pole in setting.system.poles if pole.imag >= 0]
    if not places:
        return "no poles"
    return "poles " + ", ".join(
        number(p.real, 3) + (f"±{number(p.imag, 3)}i" if p.imag else "") for p in places
    )


def _input(setting: Setting) -> str:
    if setting.measured:
        return f"input {setting.measured.name}"
    if setting.formula:
        return f"x = {setting.formula}"
    knobs = INPUTS[setting.input].knobs if setting.input in INPUTS else ()
    return ", ".join(
        [f"{setting.input} input", *(f"{label} {number(getattr(setting, name))}" for name, label in knobs)]
    )
