"""A scenario's bulkier parts in JSON: uploads, measurements and signals."""

import math
import reprlib
from dataclasses import asdict
from typing import Any

import numpy as np

from convlab import signals
from convlab.core.model import saved
from convlab.core.model.term import Term
from convlab.core.pieces import Piece, Product, impulses_of, sampled_of
from convlab.core.pieces.text import read_signal_text
from convlab.core.support import checks
from convlab.core.support.arrays import Floats
from convlab.explorer.inputs import FILE, MAX_PIECES, factors_in, factors_of
from convlab.explorer.measurement import Measurement
from convlab.explorer.scenario import MAX_TEXT
from convlab.measured.reading import Recording
from convlab.signals import Signal

Data = Recording | Measurement

MAX_SAVED_SAMPLES = 70_000
# A recording and a measurement, for the setting and for the pin.
MAX_DATA = 4


def data_entries(data: tuple[Data, ...]) -> list[dict[str, Any]]:
    if (samples := sum(len(item.t) for item in data)) > MAX_SAVED_SAMPLES:
        raise ValueError(
            f"a scenario holds up to {MAX_SAVED_SAMPLES:,} uploaded samples, and this has {samples:,}; "
            "choose a built-in input, and share the data file beside the scenario"
        )
    return [
        _recording_entries(item) if isinstance(item, Recording) else _measurement_entries(item)
        for item in data
    ]


def _recording_entries(data: Recording) -> dict[str, Any]:
    times = {"start": float(data.t[0]), "dt": data.dt} if data.dt else {"t": data.t.tolist()}
    return {
        "name": data.name[:MAX_TEXT],
        "unit": data.unit[:MAX_TEXT],
        **times,
        "values": data.values.tolist(),
    }


def _measurement_entries(data: Measurement) -> dict[str, Any]:
    cause = data.input if isinstance(data.input, str) else FILE
    return {
        "name": data.name[:MAX_TEXT],
        "response to": cause,
        "t": data.t.tolist(),
        "values": data.y.tolist(),
    }


def data_from(value: object) -> Data:
    keys = value if isinstance(value, dict) else {}
    kind = "response to" if "response to" in keys else "unit"
    entries = saved.section(
        value, "recording", ["name", kind, "values", *(["t"] if "t" in keys else ["start", "dt"])]
    )
    name, detail = entries["name"], entries[kind]
    if not all(isinstance(text, str) and len(text.encode()) <= 4 * MAX_TEXT for text in (name, detail)):
        raise ValueError("the recording's name and unit must be short text")
    values = numbers("values", entries["values"])
    if "t" in entries:
        dt, t = None, numbers("t", entries["t"])
    else:
        dt, start = (
            checks.positive_number("dt", entries["dt"]),
            checks.finite_number("start", entries["start"]),
        )
        with np.errstate(over="ignore"):
            t = numbers("t", start + np.arange(len(values)) * dt)
    if len(t) != len(values) or len(t) < 2:
        raise ValueError(
            f"the recording has {len(t)} times and {len(values)} values; it needs 2 or more of each"
        )
    checks.require_increasing("t", t)
    return (
        Recording(t, values, dt, name, detail, (name,), ())
        if kind == "unit"
        else Measurement(t, values, detail, name)
    )


def signal_entries(signal: Signal) -> dict[str, Any]:
    """JSON has no infinity, so a piece that never ends or repeats leaves out its length or period."""
    entries: dict[str, Any] = {
        "products": [_factor_entries(factors) for factors in factors_of(signal)],
        "impulses": [list(impulse) for impulse in impulses_of(signal)],
    }
    sampled = [
        {"product": _factor_entries(factors_in(item.envelope)), "formulas": list(map(list, item.formulas))}
        for item in sampled_of(signal)
    ]
    return entries | ({"sampled": sampled} if sampled else {})


def _factor_entries(factors: tuple[Piece, ...]) -> list[dict[str, Any]]:
    return [{key: value for key, value in asdict(piece).items() if value != math.inf} for piece in factors]


def _piece_from(value: object) -> Piece:
    entries = saved.section(value, "a piece", ["term", "start"], ["length", "period"])
    term = Term(**saved.section(entries["term"], "a piece's term", list(asdict(Term()))))
    spans = {key: checks.positive_number(key, entries[key]) for key in ("length", "period") if key in entries}
    piece = Piece(term, checks.finite_number("start", entries["start"]), **spans)
    if piece.start < 0 or piece.length > piece.period:
        raise ValueError("a piece cannot start before t = 0, or last longer than its period")
    return piece


def _product_from(value: object) -> Signal:
    factors = tuple(map(_piece_from, listed(value, "a product", MAX_PIECES)))
    return Signal(factors[0] if len(factors) == 1 else Product(factors)) if factors else Signal()


def _sampled_from(value: object) -> Signal:
    """A product of pieces, times typed formulas that have no closed form."""
    entries = saved.section(value, "a sampled signal", ["product", "formulas"])
    signal = _product_from(entries["product"])
    for formula in listed(entries["formulas"], "formulas", MAX_PIECES):
        text, delay = listed(formula, "a formula", 2)
        signal *= read_signal_text(text).delayed(delay)
    return signal


def signal_from(value: object) -> Signal:
    entries, signal = saved.section(value, "the signal", ["products", "impulses"], ["sampled"]), Signal()
    for item in listed(entries["products"], "products", MAX_PIECES):
        signal += _product_from(item)
    for item in listed(entries.get("sampled", []), "sampled", MAX_PIECES):
        signal += _sampled_from(item)
    for item in listed(entries["impulses"], "impulses", MAX_PIECES):
        time, area = numbers("an impulse", item).tolist()
        signal += area * signals.impulse().delayed(time)
    return signal


def numbers(name: str, value: Any) -> Floats:
    return checks.one_channel(name, value, MAX_SAVED_SAMPLES)


def listed(value: object, name: str, most: int) -> list[Any]:
    if not isinstance(value, list) or len(value) > most:
        raise ValueError(f"{name} must be a list of at most {most} entries, got {reprlib.repr(value)}")
    return value
