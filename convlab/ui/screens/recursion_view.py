"""The Formulas tab: H(s) and w(t), every line that makes the output, and what a step costs."""

import math
from itertools import pairwise, starmap

from convlab import paper
from convlab.core.model.system import has_delay
from convlab.core.support.formatting import number
from convlab.explorer import work
from convlab.explorer.comparison import Comparison
from convlab.explorer.delays import only_part
from convlab.explorer.listing import python_listing
from convlab.explorer.recursion import PrintedRecursion, RecursionLine, Stage, recursion_in_force
from convlab.explorer.residues import cancellation
from convlab.explorer.scenario import Scenario
from convlab.ui import markup
from convlab.ui.markup import heading, paragraph
from convlab.ui.screens import readout
from convlab.ui.screens.equations import line_in_symbols
from convlab.ui.screens.view import View
from convlab.ui.widgets.base import box, show
from convlab.ui.widgets.copy_box import CopyBox
from convlab.ui.widgets.live_html import LiveHtml

UNEVEN = "At uneven times every step has coefficients of its own."
# With more summands to a step than this, only the selected term's lines are typeset.
MOST_SUMMANDS = 400
# Each delay has a start of its own. With more stages than this, only the cursor's is typeset.
MOST_STAGES = 12
# Running the printed lines must give about this many digits of the output.
GOOD_DIGITS, ALL_DIGITS = 5, 17
_PAPERS_RULES = ("linear", "quadratic")


class RecursionView(View):
    follows_cursor = True

    def __init__(self, cursor: str) -> None:
        super().__init__(cursor)
        self.formulas = LiveHtml("cl-system-formulas")
        self.lines, self.cost, self.python = (
            LiveHtml("cl-equations"),
            LiveHtml("cl-aside"),
            CopyBox(label="Copy as Python"),
        )
        self.widget = box("cl-recursion", self.formulas, self.lines, self.cost, self.python)

    def show(self, scenario: Scenario, result: Comparison) -> None:
        setting = scenario.setting
        self.formulas.value = readout.formulas(scenario)
        if not setting.step:
            self.blank(UNEVEN)
            return
        recursion = recursion_in_force(setting.system, setting.step, setting.rule)
        self.lines.value = _stages(scenario, recursion)
        self.cost.value = _cost(scenario, recursion) + _source(recursion)
        self.python.text = python_listing(recursion)
        show(self.python, True)

    def blank(self, reason: str) -> None:
        self.lines.value, self.cost.value = paragraph(reason), ""
        show(self.python, False)


def legible(
    scenario: Scenario, lines: list[RecursionLine], recursion: PrintedRecursion
) -> tuple[list[int], str]:
    """Which of the lines to typeset, and a note if that is not all of them."""
    if sum(len(line.summands) for line in recursion.steady.lines) <= MOST_SUMMANDS:
        return list(range(len(lines))), ""
    kept = [
        n
        for n, line in enumerate(lines)
        if line.target.letter == "y" or line.target.term == scenario.selected
    ]
    note = (
        f"Shown for term {scenario.selected + 1}; choose another under Edit → Terms. The Python has them all."
    )
    return kept, paragraph(note) if len(kept) < len(lines) else ""


def _stages(scenario: Scenario, recursion: PrintedRecursion) -> str:
    setting, now = scenario.setting, recursion.stage_of(scenario.n)
    # A coefficient's rounding can add up over every step, and grows where the terms cancel.
    lost = math.log10(setting.last_sample * cancellation(setting.system, setting.span))
    digits = min(GOOD_DIGITS + math.ceil(lost), ALL_DIGITS)

    def typeset(stage: Stage, following: Stage | None) -> str:
        """A stage that serves one sample is written with that sample's number."""
        n = stage.first if following and following.first == stage.first + 1 else None
        kept = legible(scenario, stage.lines, recursion)[0]
        lines = "".join(line_in_symbols(recursion, stage.lines[k], n, digits) for k in kept)
        if following and n is None:
            lines = paragraph(f"From n = {stage.first:,} to {following.first - 1:,}:") + lines
        elif following and recursion.has_queue:
            # Without a label, its lines would seem to belong to the range of samples above.
            lines = paragraph(f"At n = {n:,}:") + lines
        return f'<div class="cl-stage{" cl-in-use" * (stage is now)}">{lines}</div>'

    start = [
        pair for pair in pairwise(recursion.stages) if len(recursion.stages) <= MOST_STAGES or pair[0] is now
    ]
    steady = heading(f"Every step from n = {recursion.steady.first:,}") + typeset(recursion.steady, None)
    opening = heading("The start") * bool(start) + "".join(starmap(typeset, start))
    notes = [f"The bar marks the lines for the cursor's sample, n = {scenario.n:,}."]
    if len(recursion.stages) > MOST_STAGES:
        notes.append("Move the cursor to see the other lines of the start.")
    if setting.free:
        notes.append("They give the forced response, to which the free response is added.")
    return "".join(
        [
            legible(scenario, recursion.steady.lines, recursion)[1],
            f'<div class="cl-steady">{steady}</div>',
            f'<div class="cl-start">{opening}</div>',
            paragraph(" ".join(notes)),
        ]
    )


def _cost(scenario: Scenario, recursion: PrintedRecursion) -> str:
    naive, recursive = work.multiplications(scenario.setting)
    n, longest = scenario.n, int(naive.max())
    additions = sum(len(line.summands[1:]) for line in recursion.stage_of(n).lines)
    rows = [
        (f"Multiplications, n = {n:,}", recursive[n], naive[n]),
        (f"Additions, n = {n:,}", additions, max(naive[n] - 1, 0)),
        ("Multiplications in all", recursive.sum(), naive.sum()),
        ("Numbers stored", recursion.cost.stored, paper.naive_cost(longest).stored),
    ]
    cells = [(name, *(f"{c:,}" if c < 1e8 else number(c, 3) for c in counts)) for name, *counts in rows]
    return markup.table(["Cost", "recursion", "naive"], cells)


def _source(recursion: PrintedRecursion) -> str:
    """Where the lines stand in the paper, and how its count differs."""
    system, rule = recursion.system, recursion.rule
    if not only_part(system):
        return paragraph(
            "Delays are beyond the paper. Each piece of the response is one recursion that adds the input as "
            "it enters, and one that takes it away as it leaves. convlab also restarts them regularly, "
            "at a little more work, so that their rounding errors cannot grow."
        )
    if has_delay(system):
        return paragraph("A delay is beyond the paper. It is the same recursion, run on older samples.")
    if rule not in _PAPERS_RULES:
        return paragraph("This rule is beyond the paper, but takes the form of its (4b) all the same.")
    tables = (paper.coefficients(term, recursion.dt, rule) for term in system.terms)
    cases = dict.fromkeys(
        f"{c.case}: equations {c.recursion_equation} and {c.output_equation}." for c in tables
    )
    theirs = paper.step_cost(system, rule)
    differs = (
        f"The paper counts {theirs.multiplications} multiplications, {theirs.additions} additions and "
        f"{theirs.stored} stored values: it also counts factors of 0 and 1, which are left out here."
    )
    return paragraph(" ".join(cases)) + (paragraph(differs) if theirs != recursion.cost else "")
