"""The inputs that the explorer offers, and how an input is sampled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from convlab import signals
from convlab.core.methods.naive import sample_weights
from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.pieces import Piece, Product, impulses_of, parts_of, pieces_of, without_impulses
from convlab.core.pieces.text import read_signal_text
from convlab.core.support.arrays import Floats, read_only
from convlab.core.support.formatting import number_as_typed
from convlab.signals import Signal

# The inputs that are not in INPUTS: an upload, a typed x(t), and a Signal from Python.
FILE, TYPED, GIVEN = "file", "typed", "given"
# Each piece and each impulse adds to the time that a frame takes.
MAX_PIECES = 200
NOISE_SINES = 24
# A time multiplied by this lies before a jump there, yet hardly differs.
JUST_BEFORE = 1 - 1e-12
# A jump counts if it is this share of the signal's size, which is judged at so many times.
_SMALLEST_JUMP, _SIZE_PROBES = 1e-6, 50
INTEGRATOR = System([Term()])


class Knobs(NamedTuple):
    """A Setting's fields that shape a built-in input."""

    input_frequency: float
    input_time: float
    noise_band: float
    noise_seed: int


@dataclass(frozen=True)
class InputKind:
    make: Callable[[Knobs], Signal]
    # As it would be typed, with {w} for the frequency and {T} for the time.
    formula: str = ""
    # The knobs that it uses, with their labels.
    knobs: tuple[tuple[str, str], ...] = ()

    def text(self, knobs: Knobs) -> str:
        w, time = (number_as_typed(value, 12) for value in (knobs.input_frequency, knobs.input_time))
        return self.formula.format(w=w, T=time)


def noise(band: float, seed: int) -> Signal:
    """Sines of random frequency and phase, with a mean square of 1.

    Unlike random samples, this is the same signal at every Δt, and it has an exact output.
    """
    random = np.random.default_rng(seed)
    frequencies = band * (np.arange(NOISE_SINES) + random.random(NOISE_SINES)) / NOISE_SINES
    phases = random.uniform(-math.pi, math.pi, NOISE_SINES)
    amplitude = math.sqrt(2 / NOISE_SINES)
    return sum((signals.sine(w, amplitude, p) for w, p in zip(frequencies, phases, strict=True)), Signal())


_OMEGA, _TAU = ("input_frequency", "Input ω (rad/s)"), ("input_time", "Time constant (s)")
INPUTS = {
    "step": InputKind(lambda k: signals.step(), "u(t)"),
    "impulse": InputKind(lambda k: signals.impulse(), "delta(t)"),
    "ramp": InputKind(lambda k: signals.ramp(), "t"),
    "sine": InputKind(lambda k: signals.sine(k.input_frequency), "sin({w}*t)", (_OMEGA,)),
    "cosine": InputKind(
        lambda k: signals.sine(k.input_frequency, phase=math.pi / 2), "cos({w}*t)", (_OMEGA,)
    ),
    "exponential": InputKind(lambda k: signals.exponential(1 / k.input_time), "exp(-t/{T})", (_TAU,)),
    "damped sine": InputKind(
        lambda k: signals.damped_sine(k.input_frequency, 1 / k.input_time),
        "exp(-t/{T})*sin({w}*t)",
        (_OMEGA, _TAU),
    ),
    "pulse": InputKind(
        lambda k: signals.pulse(k.input_time), "u(t)-u(t-{T})", (("input_time", "Width (s)"),)
    ),
    "square": InputKind(lambda k: signals.square(k.input_frequency), knobs=(_OMEGA,)),
    "triangle": InputKind(lambda k: signals.triangle(k.input_frequency), knobs=(_OMEGA,)),
    "noise": InputKind(
        lambda k: noise(k.noise_band, k.noise_seed),
        knobs=(("noise_band", "Up to ω (rad/s)"), ("noise_seed", "Seed")),
    ),
}


@lru_cache(maxsize=4)
def built_in(kind: str, knobs: Knobs) -> Signal:
    return INPUTS[kind].make(knobs)


@lru_cache(maxsize=4)
def typed(text: str) -> Signal:
    return read_signal_text(text)


def require_small(signal: Signal, duration: float) -> None:
    if (count := len(pieces_of(signal, duration)) + len(impulses_of(signal))) > MAX_PIECES:
        raise ValueError(f"the input is a sum of {count:,} parts, and the explorer takes {MAX_PIECES}")


def factors_of(signal: Signal) -> list[tuple[Piece, ...]]:
    """The signal, less its impulses and any part with no closed form, as a sum of products of pieces."""
    return list(map(factors_in, parts_of(signal)))


def factors_in(part: Piece | Product) -> tuple[Piece, ...]:
    return part.factors if isinstance(part, Product) else (part,)


def fastest_swing(signal: Signal) -> float:
    """In rad/s, for a sine or for a piece that repeats."""
    pieces = (piece for factors in factors_of(signal) for piece in factors)
    return max((max(abs(piece.term.frequency), math.tau / piece.period) for piece in pieces), default=0.0)


def switching_times(signal: Signal, until: float) -> Floats:
    """After t = 0, and for a piece that repeats, in its first period only."""
    times = np.array([time for p in pieces_of(signal, until) for time in (p.start, p.start + p.length)])
    return np.unique(times[(times > 0) & (times <= until)])


def jumps(signal: Signal, until: float) -> bool:
    times = switching_times(signal, until)
    if not len(times):
        return False
    x = without_impulses(signal)
    size = np.abs(x(np.linspace(0, times[-1], _SIZE_PROBES))).max()
    return bool(np.abs(x(times) - x(JUST_BEFORE * times)).max() > _SMALLEST_JUMP * size)


@lru_cache(maxsize=1)
def sampled(signal: Signal, dt: float, steps: int, rule: str) -> tuple[Floats, Floats]:
    """(t, x). An impulse has no values, so it becomes a spike in which the rule finds the impulse's area."""
    t = np.arange(steps + 1, dtype=float) * dt
    x = without_impulses(signal)(t)
    for time, area in impulses_of(signal):
        spike = np.maximum(1 - np.abs(np.arange(steps + 1) - round(time / dt, 9)), 0)
        if spike.any():
            x = x + area * spike / (dt * _unit_area(spike, rule))
    return read_only(t), read_only(x)


def _unit_area(spike: Floats, rule: str) -> float:
    """What the rule makes of a spike once it is past, on the chain that has only the widest panels."""
    chains, first = RULES[rule].chains, int(spike.argmax()) - 1
    # The weights repeat along a chain, so the stretch around the spike will do.
    begin = max(first // chains - 1, 0) * chains
    weights = sample_weights(INTEGRATOR, 1.0, rule, 6 * chains)
    near = spike[begin : begin + len(weights)]
    return float(near @ weights[: len(near)])
