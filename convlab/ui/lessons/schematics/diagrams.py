"""Block diagrams of the recursion, and of what is built from it."""

from convlab.ui.lessons.schematics.schematic import Schematic
from convlab.ui.lessons.schematics.shapes import (
    ADDER,
    adder,
    arrow,
    block,
    junction,
    label,
    note,
    ring,
    tinted,
    wire,
)

RECURSION = Schematic(
    size=(560, 215),
    shapes=(
        label(14, 115, "x_{n}"),
        arrow((30, 115), (80, 115)),
        junction(52, 115),
        block(110, 115, "delay", 60),
        arrow((140, 115), (196, 115)),
        label(166, 98, "x_{n−1}"),
        block(220, 115, "× W"),
        arrow((244, 115), (290 - ADDER, 115)),
        tinted(
            "accent",
            adder(290, 115),
            arrow((290 + ADDER, 115), (490 - ADDER, 115)),
            label(385, 98, "P_{n}"),
            junction(460, 115),
            arrow((460, 115), (460, 185), (440, 185)),
            block(410, 185, "delay", 60),
            arrow((380, 185), (314, 185)),
            label(350, 168, "P_{n−1}"),
            block(290, 185, "× R"),
            arrow((290, 168), (290, 115 + ADDER)),
            note(252, 185, "the past", "end"),
        ),
        tinted(
            "second",
            arrow((52, 115), (52, 40), (266, 40)),
            block(290, 40, "× Q"),
            arrow((314, 40), (490, 40), (490, 115 - ADDER)),
            note(160, 26, "the present"),
        ),
        adder(490, 115),
        arrow((490 + ADDER, 115), (532, 115)),
        label(546, 115, "y_{n}"),
    ),
    description="The input is delayed by one step, multiplied by W and added to R times the previous P, "
    "which gives the new P. A second path multiplies the undelayed input by Q. The output is their sum.",
    caption="Each delay holds one number for one step. The lower loop carries the whole past.",
)

_TERM_ROWS = {
    35: ("an oscillation", "P, P̄"),
    100: ("another oscillation", "P, P̄"),
    165: ("an exponential", "P"),
}

PARALLEL_TERMS = Schematic(
    size=(520, 200),
    shapes=(
        label(16, 100, "x_{n}"),
        wire((34, 100), (85, 100)),
        junction(85, 100),
        *(
            arrow((85, 100), (85, y), (135, y))
            + tinted("accent", block(235, y, "", 200, 50))
            + note(235, y - 11, name)
            + label(235, y + 10, f"keeps its own {state}")
            for y, (name, state) in _TERM_ROWS.items()
        ),
        arrow((335, 35), (420, 35), (420, 100 - ADDER)),
        arrow((335, 100), (420 - ADDER, 100)),
        arrow((335, 165), (420, 165), (420, 100 + ADDER)),
        adder(420, 100),
        arrow((420 + ADDER, 100), (485, 100)),
        label(502, 100, "y_{n}"),
    ),
    description="The input branches into three recursions side by side, for two oscillations and an "
    "exponential. Each keeps its own state, and their outputs are added.",
    caption="One recursion for each term. They share the input and nothing else.",
)

_NODE = 19
_INPUT_ROW = 115


def _column(n: int) -> float:
    return 95 + 58 * n


def _chain(first: int, y: float) -> str:
    """Every other P, each fed by the P before it and by the two samples since then."""
    side = 1 if y > _INPUT_ROW else -1
    shapes = []
    for n in range(first, 8, 2):
        x = _column(n)
        shapes.append(ring(x, y, _NODE, f"P_{{{n}}}"))
        if n > 2:
            shapes.append(arrow((_column(n - 2) + _NODE, y), (x - _NODE, y)))
        # The older sample arrives at the node's shoulder, and the newer nearer its crown.
        for age, (across, up) in {2: (16, 11), 1: (8, 18)}.items():
            if n >= age:
                tail = (_column(n - age) + 8, _INPUT_ROW + 14 * side)
                shapes.append(arrow(tail, (x - across, y - up * side)))
    return "".join(shapes)


TWO_CHAINS = Schematic(
    size=(530, 230),
    shapes=(
        tinted("accent", note(4, 30, "even chain", "start"), _chain(2, 30)),
        note(4, _INPUT_ROW, "input", "start"),
        *(label(_column(n), _INPUT_ROW, f"x_{{{n}}}") for n in range(7)),
        tinted("second", note(4, 200, "odd chain", "start"), _chain(1, 200)),
    ),
    description="A row of input samples lies between two chains. Above, P2 leads to P4 and P6. Below, P1 "
    "leads to P3, P5 and P7. Each P also takes the two samples before it. No arrow joins the chains.",
    caption="Each $P_n$ is made from $P_{n-2}$, $x_{n-2}$ and $x_{n-1}$. The chains never meet.",
)

FEEDBACK_LOOP = Schematic(
    size=(580, 150),
    shapes=(
        label(12, 55, "r_{n}"),
        arrow((26, 55), (66 - ADDER, 55)),
        adder(66, 55),
        arrow((66 + ADDER, 55), (120, 55)),
        label(98, 38, "e_{n}"),
        block(155, 55, "K", 70, 46),
        note(155, 18, "controller"),
        arrow((190, 55), (235, 55)),
        block(270, 55, "", 70, 46),
        wire((246, 68), (260, 68), (280, 42), (294, 42)),
        note(270, 18, "actuator"),
        arrow((305, 55), (360, 55)),
        label(331, 38, "u_{n}"),
        tinted("accent", block(425, 55, "P_{n} + Q u_{n}", 130, 46), note(425, 18, "plant")),
        arrow((490, 55), (550, 55)),
        label(566, 55, "y_{n}"),
        tinted(
            "second",
            junction(518, 55),
            arrow((518, 55), (518, 120), (66, 120), (66, 55 + ADDER)),
            label(80, 84, "−"),
            note(292, 135, "the output of the same instant"),
        ),
    ),
    description="The output y is subtracted from the command r to give the error e. It passes through the "
    "controller and then an actuator with limits, which gives the input u of the plant. The plant's output "
    "y is P plus Q times u.",
    caption="The command $r$ says what the output should be, and the controller acts on the error $e$.",
)

WINDOW = Schematic(
    size=(600, 215),
    shapes=(
        label(24, 60, "x_{n−1}"),
        arrow((50, 60), (260 - ADDER, 60)),
        tinted(
            "second",
            junction(72, 60),
            arrow((72, 60), (72, 150), (90, 150)),
            block(140, 150, "M delays", 100),
            arrow((190, 150), (236, 150)),
            block(260, 150, "× a"),
            arrow((260, 133), (260, 60 + ADDER)),
            label(274, 92, "−"),
            note(180, 192, "drop the oldest"),
        ),
        adder(260, 60),
        arrow((260 + ADDER, 60), (316, 60)),
        tinted(
            "accent",
            block(340, 60, "× G"),
            arrow((364, 60), (410 - ADDER, 60)),
            adder(410, 60),
            arrow((410 + ADDER, 60), (570, 60)),
            junction(550, 60),
            arrow((550, 60), (550, 150), (530, 150)),
            block(500, 150, "delay", 60),
            arrow((470, 150), (434, 150)),
            block(410, 150, "× R"),
            arrow((410, 133), (410, 60 + ADDER)),
            note(465, 192, "the recursion of one pole"),
        ),
        label(586, 60, "y_{n}"),
    ),
    description="The input passes through M delays, is multiplied by a, and is subtracted from the undelayed "
    "input. The difference is multiplied by G and added to R times the previous output.",
    caption="The work does not depend on $M$, but the memory does: the delays hold the whole window.",
)
