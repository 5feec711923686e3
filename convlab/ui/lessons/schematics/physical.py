"""The physical systems that the lessons open with."""

from convlab.ui.lessons.schematics.schematic import Schematic
from convlab.ui.lessons.schematics.shapes import (
    arrow,
    block,
    hatching,
    junction,
    label,
    note,
    ring,
    tinted,
    wire,
    zigzag,
)

RC_CIRCUIT = Schematic(
    size=(440, 170),
    shapes=(
        ring(90, 100, 22),
        label(90, 90, "+"),
        label(90, 109, "−"),
        wire((90, 78), (90, 45), (140, 45)),
        zigzag(140, 220, 45),
        note(180, 20, "resistor, 1 MΩ"),
        wire((220, 45), (366, 45)),
        wire((280, 45), (280, 94)),
        wire((260, 94), (300, 94)),
        wire((260, 106), (300, 106)),
        wire((280, 106), (280, 155)),
        note(252, 100, "capacitor, 1 µF", "end"),
        wire((90, 122), (90, 155), (366, 155)),
        *(junction(280, y) + ring(370, y, 4) for y in (45, 155)),
        tinted("second", label(58, 100, "x(t)", "end")),
        tinted("accent", arrow((370, 143), (370, 57)), label(382, 100, "y(t)", "start")),
    ),
    description="A voltage source x(t) charges a capacitor through a resistor. The output y(t) is the "
    "voltage across the capacitor.",
    caption="Resistance times capacitance is 1 s, so $H(s) = 1/(s + 1)$ and $w(t) = e^{-t}$.",
)

MASS_AND_SPRING = Schematic(
    size=(440, 185),
    shapes=(
        hatching((40, 40), (40, 160)),
        hatching((40, 160), (400, 160)),
        wire((40, 78), (85, 78)),
        zigzag(85, 185, 78),
        wire((185, 78), (230, 78)),
        note(135, 55, "spring"),
        wire((40, 120), (115, 120)),
        wire((155, 109), (115, 109), (115, 131), (155, 131)),
        wire((138, 113), (138, 127)),
        wire((138, 120), (230, 120)),
        note(135, 144, "damper"),
        block(275, 100, "", 90, 84),
        note(275, 100, "mass"),
        *(ring(x, 151, 8) for x in (250, 300)),
        tinted("second", arrow((320, 100), (395, 100)), label(330, 82, "force x(t)", "start")),
        tinted("accent", wire((275, 26), (275, 58)), arrow((275, 36), (335, 36))),
        tinted("accent", label(305, 14, "position y(t)")),
    ),
    description="A mass on wheels is tied to a wall by a spring and a damper. A force x(t) pushes it, and "
    "the output y(t) is its position.",
    caption="The spring makes it ring, and the damper makes the ringing die away.",
)

SWAYING_BUILDING = Schematic(
    size=(440, 215),
    shapes=(
        hatching((70, 165), (350, 165)),
        *(f'<path d="M{x},165 C{x},115 {x - 50},125 {x - 50},76"/>' for x in (170, 290)),
        '<path class="cl-faint" d="M290,165 V20"/>',
        block(180, 60, "", 120, 32),
        note(180, 60, "mass"),
        note(120, 132, "springy columns", "end"),
        tinted("accent", arrow((290, 30), (240, 30)), label(232, 24, "sway y(t) < 0", "end")),
        tinted("second", arrow((270, 195), (330, 195))),
        tinted("second", label(262, 195, "ground acceleration a(t) > 0", "end")),
    ),
    description="A one-storey building: a heavy roof on two bent columns. The ground accelerates to the "
    "right by a(t), and leaves the roof behind. The sway y(t) is its distance from the ground beneath it.",
    caption="Both $a$ and $y$ count positive to the right. The ground sets off, and leaves the roof behind.",
)
