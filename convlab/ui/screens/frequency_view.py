"""The Frequency tab: the recursion as a digital filter, beside the system that it stands for."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from convlab.core.discrete import rule_poles, rule_zeros
from convlab.core.model.system import System, has_delay
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.formatting import number
from convlab.explorer.comparison import Comparison
from convlab.explorer.curves import Points
from convlab.explorer.delays import lasting_part
from convlab.explorer.frequency import Responses, band, responses
from convlab.explorer.scenario import Scenario
from convlab.ui.chart import FREQUENCY, Chart, Curve, Limits
from convlab.ui.screens.charts import Look
from convlab.ui.screens.view import View

GAIN, PHASE, PLANE = "Gain, up to the Nyquist frequency", "Phase", "z-plane"
# The gain's axis reaches this many powers of ten below its peak at most.
GAIN_DECADES = 10
# A larger system's zeros take too long to find, and a zero further out would shrink the unit circle.
MOST_POLES_FOR_ZEROS, FAR_ZERO = 12, 1.5


class FrequencyView(View):
    titles = (GAIN, PHASE, PLANE)
    follows_cursor = True

    def show(self, scenario: Scenario, result: Comparison) -> None:
        setting = scenario.setting
        if not setting.step:
            self.blank("At uneven times there is no one filter.")
            return
        system, dt, rule = setting.system, setting.step, setting.rule
        self.draw(*_bode_charts(system, dt, rule), _z_plane(system, dt, rule, scenario.n))


@lru_cache(maxsize=1)
def _bode_charts(system: System, dt: float, rule: str) -> tuple[Chart, Chart]:
    window, within = band(system, dt), lru_cache(maxsize=2)(partial(responses, system, dt, rule))

    def chart(title: str, label: str, pair: Callable[[Responses], tuple[Floats, Floats]], log: bool) -> Chart:
        def points(which: int, window: Limits) -> Points:
            return within(window).omega, pair(within(window))[which]

        looks = Look("|H(iω)|" if log else "arg H(iω)", "grey", "band"), Look(f"{rule} rule", "blue")
        curves = tuple(look.over(window, partial(points, which)) for which, look in enumerate(looks))
        true, ruled = (_reading(values[-1]) for values in pair(within(window)))
        summary = f"Just below {number(window[1])} rad/s, H has {true} and the recursion {ruled}."
        return Chart(title, FREQUENCY, label, curves, summary, xlog=True, ylog=log, xlim=window)

    return chart(GAIN, "|H|", _gains, log=True), chart(PHASE, "degrees", Responses.phases, log=False)


def _reading(value: float) -> str:
    return "next to nothing" if np.isnan(value) else number(value, 3)


def _gains(found: Responses) -> tuple[Floats, Floats]:
    """What is only rounding, such as the depth of a null, is left out."""
    true, ruled = np.abs(found.true), np.abs(found.ruled)
    least = max(true.max(), ruled.max()) / 10**GAIN_DECADES
    return np.where(true < least, np.nan, true), np.where(ruled < least, np.nan, ruled)


@lru_cache(maxsize=1)
def _poles_and_zeros(system: System, dt: float, rule: str) -> tuple[Complexes, Complexes]:
    """A delay adds poles at z = 0 and moves the zeros, so a delayed system's zeros are left out."""
    poles = rule_poles(lasting_part(system), dt, rule)
    has_few_zeros = len(system.poles) <= MOST_POLES_FOR_ZEROS and not has_delay(system)
    return poles, rule_zeros(system, dt, rule) if has_few_zeros else poles[:0]


def _z_plane(system: System, dt: float, rule: str, n: int) -> Chart:
    (poles, zeros), order = _poles_and_zeros(system, dt, rule), len(system.poles)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
    # Each step multiplies the stored past by the pole, so this is what is left of the first sample.
    with np.errstate(all="ignore"):
        powers = poles[:order] ** n

    def marks(label: str, places: Complexes, colour: str, pen: str) -> Curve:
        return Curve(label, places.real, places.imag, colour, pen)

    curves = (
        marks("", circle, "grey", "thin"),
        marks("poles", poles[:order], "blue", "crosses"),
        marks("mirror poles", poles[order:], "purple", "crosses"),
        marks("nearby zeros", zeros[np.abs(zeros) <= FAR_ZERO], "blue", "rings"),
        marks("pole to the power n", powers[np.abs(powers) <= FAR_ZERO], "ink", "dots"),
    )
    outermost = number(np.abs(poles).max(initial=0))
    summary = f"The filter has {len(poles)} poles, and none beyond |z| = {outermost}."
    title = f"{PLANE}: poles, without the delay's" if has_delay(system) else PLANE
    return Chart(title, "Re z", "Im z", curves, summary, square=True)
