"""The examples. Each makes one point, and its note says what to try and what to look for."""

import math

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.explorer.scenario import RESPONSE, Scenario, Setting

SINE = -math.pi / 2
PAPER_EXAMPLE = System([Term(1, 0.4, 0, 3, 0.4), Term(0.5, 1.2, 0, 7, -1), Term(0.7, 2)])
_RINGING, _BOX, _DEAD_TIME = "4/(s^2 + 0.8s + 4)", "u(t) - u(t-2)", "exp(-1.5s)/(2s + 1)"

PRESETS = {
    "A ringing pair": Scenario(
        Setting(System.from_text(_RINGING), dt=0.2, duration=12),
        transfer=_RINGING,
        note="Drag the pole, and then the cursor n: the output is always the shaded area, and only the "
        "naive sum's work grows.",
    ),
    "The paper's example": Scenario(
        Setting(PAPER_EXAMPLE, input="cosine", input_frequency=1.5),
        note="Make Δt smaller: the error falls and the naive sum grows longer, while the recursion's work "
        "for a sample stays the same.",
    ),
    "RC low-pass": Scenario(
        Setting(System([Term(1, 1)]), dt=0.1, duration=6),
        note="Press Play and watch the stored number P: it holds the past, as the capacitor's voltage does.",
    ),
    "Box with box": Scenario(
        Setting(System.from_impulse_response(_BOX), 0.1, 7, "zoh", "pulse", input_time=3),
        notation=RESPONSE,
        response=_BOX,
        note="Drag the cursor to slide one box over the other: their overlap grows, stays and shrinks, "
        "so the output is a trapezoid.",
    ),
    "Dead time": Scenario(
        Setting(System.from_text(_DEAD_TIME), dt=0.2, duration=12),
        transfer=_DEAD_TIME,
        note="Change the delay: the output shifts and the pole stays, while new samples wait in a queue.",
    ),
    "Ringing RLC": Scenario(
        Setting(System([Term(5.05, 0.5, 0, 5, SINE)]), dt=0.02),
        note="Press Play and watch the stored numbers P and P̄: they turn into each other as it rings.",
    ),
    "Critical damping": Scenario(
        Setting(System([Term(4, 2, 1)]), duration=5),
        note="Raise the multiplicity: the output starts more slowly, and one more number is stored.",
    ),
    "Double integrator": Scenario(
        Setting(System([Term(1, 0, 1)]), dt=0.1, input="sine"),
        note="Open Accuracy: this system never forgets its input, so its error does not fade either.",
    ),
    "Repeated complex pair": Scenario(
        Setting(System([Term(1, 0.6, 2, 4)]), duration=15, input="exponential"),
        note="Drag the cursor: the flipped response swells before it fades, and the work for a sample is "
        "still fixed.",
    ),
    "Resonance": Scenario(
        Setting(System([Term(1, 0, 0, 2, SINE)]), duration=30, input="sine"),
        note="The input has the poles' own frequency, so the output grows. Type sin(2.4*t) as x(t) "
        "to see beats.",
    ),
    "A stiff pole": Scenario(
        Setting(System([Term(60, 60), Term(1, 1)]), dt=0.1, duration=5, input="sine"),
        note="The fast pole's response is over within one step. Set Interpolation to foh, and watch the "
        "error fall.",
    ),
    "An unstable pole": Scenario(
        Setting(System([Term(1, -0.3, 0, 3)]), duration=12),
        note="Drag the poles left across the axis: the output stops growing, and the recursion follows it "
        "either way.",
    ),
}
# What the course's front page opens on, and what `ui.explorer()` does.
FRONT_PAGE, OPENING = PRESETS["A ringing pair"], PRESETS["The paper's example"]

# Scenarios of versions 1 and 2 can hold these notes, which stand for the examples' present ones.
_RELEASED_NOTES = {
    "The paper's example": (
        "Two oscillations and an exponential cost 17 multiplications a step, however long the past grows.",
        "Two oscillations and an exponential take the same few multiplications a step, "
        "however long the past grows.",
    ),
    "RC low-pass": (
        "One real pole keeps the whole past in one number, just as the capacitor keeps it in one voltage.",
        "One real pole sums up the whole past in one quantity, P, just as the capacitor does in its voltage.",
    ),
    "Ringing RLC": (
        "A complex pair needs two numbers, P and P̄, that turn into each other as the circuit rings.",
        "A complex pair needs two quantities, P and P̄, that turn into each other as the circuit rings.",
    ),
    "Critical damping": (
        "A double pole brings a factor t, so the recursion carries one more power: the general case.",
    ),
    "Double integrator": (
        "Acceleration in, position out: Case 2 never forgets, so its error does not fade either.",
    ),
    "Repeated complex pair": (
        "A triple pair swells before it fades, and still takes a fixed amount of work for each sample.",
    ),
    "Resonance": (
        "Driven at its own frequency, an undamped pair grows without end; detune the input to see beats.",
    ),
    "A stiff pole": (
        "The fast pole is over within one step, so the paper's rules misjudge it; try the foh rule.",
    ),
    "An unstable pole": (
        "The recursion follows the true growth: the error grows too, but keeps its proportion to the output.",
    ),
}


def example_of(note: str) -> str:
    """The name of the example that a note belongs to. Empty for any other note, such as a teacher's."""
    return next(
        (name for name, preset in PRESETS.items() if note in (preset.note, *_RELEASED_NOTES.get(name, ()))),
        "",
    )
