"""Response spectra of a ground motion, simulated or read from a file."""

import math
import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from convlab.core.methods.recursive import recursive
from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.arrays import Floats
from convlab.measured.reading import Recording

GRAVITY = 9.80665
# In m/s².
UNITS = {
    "g": GRAVITY,
    "mg": GRAVITY / 1000,
    "m/s²": 1.0,
    "cm/s²": 0.01,
    "mm/s²": 0.001,
    "in/s²": 0.0254,
    "ft/s²": 0.3048,
}
# A quarter of an hour at 200 samples a second. A spectrum convolves the record some 250 times.
MAX_SAMPLES = 200_000
_SIMULATED_PEAK = 0.3 * GRAVITY


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """Accelerations in m/s², at steps of `dt` seconds."""

    name: str
    acceleration: Floats
    dt: float

    @property
    def t(self) -> Floats:
        return np.arange(len(self.acceleration), dtype=float) * self.dt

    @property
    def peak(self) -> float:
        return float(np.abs(self.acceleration).max())


def oscillator(period: float, damping: float) -> System:
    """1/(s² + 2ζωs + ω²), for a damping ratio ζ below 1."""
    omega = 2 * math.pi / period
    ringing = omega * math.sqrt(1 - damping**2)
    return System([Term(1 / ringing, damping * omega, 0, ringing, -math.pi / 2)])


def sway(ground: GroundMotion, period: float, damping: float, rule: str) -> Floats:
    """The displacement relative to the ground, in metres."""
    return recursive(oscillator(period, damping), -ground.acceleration, ground.dt, rule)


def interpolated(ground: GroundMotion, parts: int) -> GroundMotion:
    """The same record with each step cut into `parts`, along straight lines between its samples."""
    t = np.linspace(0, ground.t[-1], (len(ground.t) - 1) * parts + 1)
    return GroundMotion(ground.name, np.interp(t, ground.t, ground.acceleration), ground.dt / parts)


def peak_sways(ground: GroundMotion, periods: Floats, damping: float, rule: str) -> Floats:
    return np.array([np.abs(sway(ground, period, damping, rule)).max() for period in periods])


def pseudo_acceleration(periods: Floats, peak_sway: Floats) -> Floats:
    """In g."""
    return (2 * math.pi / periods) ** 2 * peak_sway / GRAVITY


@cache
def simulated_record() -> GroundMotion:
    """30 s of noise that swells and fades, coloured by a soil layer that resonates at 2.5 Hz."""
    dt = 0.02
    t = np.arange(1501, dtype=float) * dt
    bedrock = np.random.default_rng(4).normal(size=len(t)) * t**2 * np.exp(-t / 2.5)
    # The zeros at s = 0 keep the ground from drifting away.
    soil = System.from_zpk([0, 0], [-1.5 + 1.5j, -1.5 - 1.5j, -7 + 14j, -7 - 14j], 1)
    surface = recursive(soil, bedrock, dt, "foh")
    return GroundMotion("a simulated earthquake", surface * _SIMULATED_PEAK / np.abs(surface).max(), dt)


def unit_named(text: str) -> str | None:
    """The key of UNITS that a file's unit spells, as in "cm/sec/sec", "m s-2", "Gal" or "G"."""
    plain = re.sub(r"\s|'s$", "", text.casefold()).replace("sec", "s")
    plain = re.sub(r"(/s(\^?2|\*\*2|/s)|[.·*]?s(\^?-2|⁻²))$", "/s²", plain)
    return "cm/s²" if plain == "gal" else plain if plain in UNITS else None


def ground_motion(recording: Recording, unit: str | None) -> GroundMotion:
    """`unit` is a key of UNITS. None is refused, since a guess could be out by a factor of 1,000."""
    if recording.dt is None:
        raise ValueError("the record's times are uneven, and the paper's rules need equal steps")
    if len(recording.values) > MAX_SAMPLES:
        raise ValueError(
            f"the record has {len(recording.values):,} samples, more than the limit of {MAX_SAMPLES:,}; "
            "choose the rows that hold the shaking"
        )
    if not recording.values.any():
        raise ValueError(f"the column “{recording.name}” is zero throughout")
    if unit is None:
        said = (
            f"“{recording.unit}” is no unit of acceleration" if recording.unit else "the file names no unit"
        )
        raise ValueError(f"{said}, so choose the record's unit")
    return GroundMotion("your record", recording.values * UNITS[unit], recording.dt)
