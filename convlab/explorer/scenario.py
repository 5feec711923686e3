"""The explorer's state. It is immutable, and one that exists is within the explorer's limits."""

import math
import reprlib
from collections.abc import Collection
from dataclasses import dataclass

from convlab.core.methods.rules import rule_named
from convlab.core.model.system import System, require_system
from convlab.core.pieces import has_closed_form
from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_number, positive_number, whole_number
from convlab.core.transfer.initial import free_response, initial_count
from convlab.explorer import inputs
from convlab.explorer.delays import only_part, terms_of
from convlab.explorer.inputs import FILE, GIVEN, INPUTS, TYPED, Knobs
from convlab.explorer.measurement import Measurement
from convlab.explorer.residues import poles_of, product_of
from convlab.explorer.roots import Factored, PoleOrZero
from convlab.measured.reading import Recording
from convlab.signals import Signal

MAX_STEPS = 200_000
MIN_STEPS = 2
MAX_TERMS = 64
MAX_POLES = 128
MAX_PARTS = 32
MAX_RECORDING = 2_000_000
MAX_UNEVEN_RECORDING = 100_000
MAX_TEXT = 4_000
MAX_SEED = 999_999
# Times, rates and amplitudes stay where their products still fit in floating point.
SMALLEST, LARGEST = 1e-18, 1e18
LARGEST_AMPLITUDE = 1e250

# The tabs for the results, and those for the system, with their labels.
VIEWS = {
    "idea": "The idea",
    "compare": "Accuracy",
    "step": "One step",
    "recursion": "Formulas",
    "frequency": "Frequency",
}
FORMS = {"roots": "Poles and zeros", "terms": "Terms"}
# The system is typed as its transfer function or as its impulse response.
TRANSFER, RESPONSE = NOTATIONS = ("H(s)", "w(t)")
# Until it is moved, the cursor stands at this share of the duration, where the naive sum has grown long.
FIRST_CURSOR = 0.6


@dataclass(frozen=True)
class Setting:
    """All that decides the curves. With input "file", the recording's times replace dt and duration."""

    system: System
    dt: float = 0.05
    duration: float = 10.0
    rule: str = "linear"
    input: str = "step"
    input_frequency: float = 2.0
    input_time: float = 2.0
    noise_band: float = 8.0
    noise_seed: int = 1
    # What the inputs "typed", "given" and "file" stand for. Each stays on offer while another is in use.
    input_text: str = ""
    given: Signal | None = None
    recording: Recording | None = None
    # The response that the system was fitted to, for as long as the input is the one that caused it.
    measurement: Measurement | None = None
    # y(0⁻), y′(0⁻) and so on, as they were typed. The number of poles may have changed since.
    initial: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for name in ("dt", "duration", "input_frequency", "input_time", "noise_band"):
            label = "Δt" if name == "dt" else name.replace("_", " ")
            value = positive_number(label, getattr(self, name))
            if not SMALLEST <= value <= LARGEST:
                raise ValueError(f"{label} must be from {SMALLEST:g} to {LARGEST:g}, got {value:g}")
            object.__setattr__(self, name, value)
        object.__setattr__(self, "noise_seed", whole_number("the seed", self.noise_seed, 0, MAX_SEED))
        if not MIN_STEPS <= self.steps <= MAX_STEPS:
            raise ValueError(
                f"Δt = {self.dt:g} s divides {self.duration:g} s into {self.duration / self.dt:.4g} steps; "
                f"the explorer takes {MIN_STEPS} to {MAX_STEPS:,}"
            )
        object.__setattr__(self, "initial", _initial_values(self.initial))
        _require_text("x(t)", self.input_text)
        rule_named(self.rule)
        _check_system(require_system(self.system))
        if self.input == FILE:
            _check_recording(self.recording, self.rule)
        _require_one_of("input", self.input, self.inputs_on_offer)
        if signal := self.signal:
            inputs.require_small(signal, self.duration)

    @property
    def inputs_on_offer(self) -> list[str]:
        own = {TYPED: self.input_text, GIVEN: self.given, FILE: self.recording}
        return [*INPUTS, *(name for name, source in own.items() if source)]

    @property
    def steps(self) -> int:
        return math.floor(self.duration / self.dt + 1e-9)

    @property
    def measured(self) -> Recording | None:
        """The recording, if it is the input now."""
        return self.recording if self.input == FILE else None

    @property
    def knobs(self) -> Knobs:
        return Knobs(*(getattr(self, name) for name in Knobs._fields))

    @property
    def signal(self) -> Signal | None:
        """The input as a function of time. An upload is known only at its samples, and has none."""
        if self.input in INPUTS:
            return inputs.built_in(self.input, self.knobs)
        return inputs.typed(self.input_text) if self.input == TYPED else None if self.measured else self.given

    @property
    def closed_form(self) -> Signal | None:
        """The input, if its exact output can be worked out."""
        signal = self.signal
        return signal if signal and has_closed_form(signal) else None

    @property
    def initial_in_force(self) -> tuple[float, ...]:
        """One value for each pole: missing ones are zero, and spare ones are left out."""
        count = initial_count(self.system) if self.initial else 0
        return (*self.initial, *[0.0] * count)[:count]

    @property
    def free(self) -> System | None:
        """The system whose impulse response is the free response, unless that is zero."""
        return free_response(self.system, self.initial_in_force) if any(self.initial_in_force) else None

    @property
    def formula(self) -> str:
        """x(t) as it would be typed, where it can be."""
        if self.input in INPUTS:
            return INPUTS[self.input].text(self.knobs)
        return self.input_text if self.input == TYPED else ""

    @property
    def step(self) -> float | None:
        """The Δt in force, or None for uneven times."""
        return self.measured.dt if self.measured else self.dt

    @property
    def span(self) -> float:
        """The duration in force."""
        return float(self.measured.t[-1] - self.measured.t[0]) if self.measured else self.duration

    @property
    def last_sample(self) -> int:
        return len(self.measured.t) - 1 if self.measured else self.steps

    def samples(self) -> tuple[Floats, Floats]:
        """The input as (t, x)."""
        if signal := self.signal:
            return inputs.sampled(signal, self.dt, self.steps, self.rule)
        assert self.recording
        return self.recording.t, self.recording.values


@dataclass(frozen=True)
class Scenario:
    setting: Setting
    pinned: Setting | None = None
    # The term that the sliders edit.
    selected: int = 0
    # The H(s) that was typed, for as long as the system is the one it gave.
    transfer: str = ""
    note: str = ""
    # The poles and zeros, if the system was last edited by them. A pole that a zero cancels lives on here.
    edited: Factored | None = None
    # The pole or zero that the sliders edit, and the sample at the cursor if that has been moved.
    root: int = 0
    sample: int | None = None
    view: str = "idea"
    form: str = "roots"
    # Which of H(s) and w(t) the system's box shows, and the w(t) that was typed, as for `transfer`.
    notation: str = TRANSFER
    response: str = ""
    # Whether an edit of the poles or zeros rescales the gain k so that H(0) stays as it was.
    keeps_gain: bool = True
    # Whether the output chart shows the free and the forced response beside their sum.
    splits_output: bool = False

    def __post_init__(self) -> None:
        last = max(len(terms_of(self.setting.system)) - 1, 0)
        object.__setattr__(self, "selected", whole_number("selected", self.selected, 0, last))
        # Zeros can vanish from under the selection, and samples too; both give way without a complaint.
        root = whole_number("root", self.root, 0, 2 * MAX_POLES)
        object.__setattr__(self, "root", min(root, max(len(self.roots) - 1, 0)) if root else 0)
        if self.sample is not None:
            object.__setattr__(self, "sample", whole_number("the sample n", self.sample, 0, MAX_RECORDING))
        if not isinstance(self.keeps_gain, bool) or not isinstance(self.splits_output, bool):
            raise ValueError("keeps_gain and splits_output must be true or false")
        _require_one_of("notation", self.notation, NOTATIONS)
        _require_text("transfer", self.transfer)
        _require_text("response", self.response)
        _require_text("note", self.note)
        _require_one_of("view", self.view, VIEWS)
        _require_one_of("form", self.form, FORMS)

    @property
    def product(self) -> Factored | None:
        """The poles and zeros. None if the system has several delays, or too many poles to find its zeros."""
        part = only_part(self.setting.system)
        return self.edited or (product_of(part) if part else None)

    @property
    def roots(self) -> tuple[PoleOrZero, ...]:
        """What the plane shows."""
        return self.product.roots if self.product else poles_of(self.setting.system)

    @property
    def n(self) -> int:
        """The sample at the cursor."""
        last = self.setting.last_sample
        return round(FIRST_CURSOR * last) if self.sample is None else min(self.sample, last)

    @property
    def work(self) -> tuple[object, ...]:
        """All but what is being looked at."""
        return (
            self.setting,
            self.pinned,
            self.transfer,
            self.response,
            self.note,
            self.edited,
            self.keeps_gain,
        )


def _initial_values(values: object) -> tuple[float, ...]:
    if not isinstance(values, list | tuple) or len(values) > MAX_POLES:
        raise ValueError(f"initial must be a list of at most {MAX_POLES} numbers, got {reprlib.repr(values)}")
    return tuple(finite_number("an initial value", value) for value in values)


def _require_text(name: str, text: object) -> None:
    if not isinstance(text, str) or len(text) > MAX_TEXT:
        raise ValueError(f"{name} must be text of at most {MAX_TEXT:,} characters")
    text.encode()  # Half a surrogate pair could not be sent to the browser.


def _require_one_of(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, got {reprlib.repr(value)}")


def _check_system(system: System) -> None:
    terms, poles = terms_of(system), sum(len(part.poles) for _, part in system.parts)
    if len(terms) > MAX_TERMS or poles > MAX_POLES:
        raise ValueError(
            f"the explorer shows up to {MAX_TERMS} terms and {MAX_POLES} poles, "
            f"got {len(terms)} terms with {poles} poles"
        )
    if len(system.parts) > MAX_PARTS:
        raise ValueError(f"the explorer shows up to {MAX_PARTS} different delays, got {len(system.parts)}")
    if system.parts[-1][0] > LARGEST:
        raise ValueError(f"a delay must be at most {LARGEST:g} s")
    for term in terms:
        if max(abs(term.decay), abs(term.frequency), abs(term.phase)) > LARGEST:
            raise ValueError(f"decay, frequency and phase must be at most {LARGEST:g} in size")
        if abs(term.amplitude) > LARGEST_AMPLITUDE:
            raise ValueError(f"amplitude must be at most {LARGEST_AMPLITUDE:g} in size")


def _check_recording(recording: Recording | None, rule: str) -> None:
    if recording is None:
        raise ValueError("upload a file first, to use it as the input")
    limit, kind = (MAX_RECORDING, "even") if recording.dt else (MAX_UNEVEN_RECORDING, "uneven")
    if len(recording.t) > limit:
        raise ValueError(
            f"the file has {len(recording.t):,} samples and the explorer takes {limit:,} at {kind} times; "
            "choose fewer rows, or use the command convlab run"
        )
    if not SMALLEST <= recording.t[-1] - recording.t[0] <= LARGEST:
        raise ValueError(f"the file's times must span from {SMALLEST:g} to {LARGEST:g} s")
    if not recording.dt and not rule_named(rule).takes_uneven_steps:
        raise ValueError("the file's times are uneven, and only the zoh and foh rules take those")
