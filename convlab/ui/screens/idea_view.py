"""The tab called The idea: the work for one sample by each method, and the total work so far."""

from typing import Any

import numpy as np

from convlab.explorer import work
from convlab.explorer.comparison import Comparison
from convlab.explorer.delays import delay_of, end_of, terms_of
from convlab.explorer.recursion import PrintedRecursion, recursion_in_force
from convlab.explorer.scenario import Scenario, Setting
from convlab.ui.chart import Chart, Curve
from convlab.ui.screens.recursion_view import UNEVEN
from convlab.ui.screens.view import View
from convlab.ui.widgets.base import box
from convlab.ui.widgets.cursor import WorkPanel, as_bytes

TOTALS = "Multiplications up to n"


class IdeaView(View):
    titles = with_cursor = (TOTALS,)
    follows_cursor = True

    def __init__(self, cursor: str) -> None:
        super().__init__(cursor)
        self.panel = WorkPanel(cursor=cursor)
        self.widget = box("cl-idea", self.panel, *self.charts)

    def show(self, scenario: Scenario, result: Comparison) -> None:
        setting = scenario.setting
        if not setting.step:
            self.blank(f"{UNEVEN} Their cost cannot be counted in multiplications.")
            return
        self.panel.table = work_table(scenario, result)
        self.draw(totals_chart(setting))

    def blank(self, reason: str) -> None:
        super().blank(reason)
        self.panel.table = {}


def work_table(scenario: Scenario, result: Comparison) -> dict[str, Any]:
    """For work_panel.js: the counts and the stored numbers at each of the samples "n", and their words."""
    setting, numbers = scenario.setting, work.tabulated_samples(scenario)
    assert setting.step
    recursion = recursion_in_force(setting.system, setting.step, setting.rule)
    naive, recursive = work.multiplications(setting)
    listed = work.stored_numbers(setting, result)
    behind = np.flatnonzero(naive <= recursive)
    wins_from = int(behind[-1]) + 1 if len(behind) else 0
    return {
        "n": as_bytes(numbers),
        "naive": as_bytes(naive[numbers]),
        "recursive": as_bytes(recursive[numbers]),
        "winsFrom": wins_from if wins_from < len(naive) else None,
        "naiveWords": _naive_words(setting),
        "recursiveWords": _recursive_words(setting, recursion),
        "stored": [
            {
                "letter": variable.letter,
                "term": recursion.term_number(variable),
                "power": recursion.power_shown(variable),
                "lag": lag,
                "values": as_bytes(values[np.maximum(numbers - lag, 0)]),
            }
            for variable, lag, values in listed
        ],
        "unlisted": len(work.held(recursion)) - len(listed),
    }


def _naive_words(setting: Setting) -> str:
    if not terms_of(setting.system):
        return "The response is only impulses, so the sum just picks out input samples and scales them."
    if np.isfinite(end_of(setting.system)):
        return "It goes back over every sample under the response, so a longer response costs more."
    if delay_of(setting.system):
        return "It goes back over every sample older than the delay, and one more at each step."
    return "It goes back over every sample so far, and one more at each step."


def _recursive_words(setting: Setting, recursion: PrintedRecursion) -> str:
    held = len(work.held(recursion))
    numbers = f"{held:,} stored number{'s' * (held != 1)}"
    if queued := recursion.cost.stored - held:
        samples = f"{queued:,} input samples" if queued > 1 else "input sample"
        said = (
            f"It needs {f'{numbers}, and' if held else 'only'} a queue of the last {samples} for the delay."
        )
    elif held:
        said = f"Its work stays the same, as it keeps the whole past in {numbers}."
    else:
        said = "It stores nothing, as this output does not depend on the past."
    return said + " The free response is not counted." * bool(setting.free)


def totals_chart(setting: Setting) -> Chart:
    numbers = work.evenly_picked(setting.last_sample)
    naive, recursive = (np.cumsum(counts)[numbers] for counts in work.multiplications(setting))
    curves = Curve("naive", numbers, naive, "orange"), Curve("recursion", numbers, recursive, "blue")
    summary = (
        f"For all {setting.last_sample + 1:,} samples the naive sum takes {naive[-1]:,} multiplications, "
        f"and the recursion {recursive[-1]:,}."
    )
    return Chart(TOTALS, "sample n", "", curves, summary, xlim=(0, setting.last_sample), unit="")
