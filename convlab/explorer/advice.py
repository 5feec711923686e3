"""Plain warnings about a scenario. What they advise, the explorer accepts."""

import math
from functools import lru_cache

from convlab.core.coarse import REMEDY, CoarseStep, coarse_step
from convlab.core.formatting import number
from convlab.core.rules import RULES
from convlab.explorer.comparison import Comparison
from convlab.explorer.inputs import fastest_swing
from convlab.explorer.notation import typed_conversion
from convlab.explorer.residues import HEAVY_CANCELLATION, cancellation
from convlab.explorer.scenario import MAX_STEPS, Scenario, Setting

# About eight samples to a period.
COARSE_TURN = 0.8
# Where the error is known to be below this share of the peak, the step has done no harm to this input.
HARMLESS_ERROR = 0.01


def warnings(scenario: Scenario, result: Comparison) -> list[str]:
    setting, system, found = scenario.setting, scenario.setting.system, []
    conversion = typed_conversion(scenario.transfer, system)
    if conversion and conversion.warning:
        found.append(conversion.warning)
    elif (lost := cancellation(system, setting.span)) >= HEAVY_CANCELLATION:
        found.append(
            f"The terms nearly cancel, which costs about {math.log10(lost):.0f} of the 16 digits. "
            "Move crowded poles apart, or onto each other."
        )
    if coarse := too_coarse(setting, result):
        found.append(f"{coarse.cause}. {_remedy(setting, coarse.step)}.")
    if (signal := setting.signal) and (turn := fastest_swing(signal) * setting.dt) > COARSE_TURN:
        aliased = ", so it is aliased" if turn > math.pi else ""
        found.append(
            f"Δt is too coarse for the input: its period is only {number(math.tau / turn, 2)} Δt{aliased}."
        )
    if any(term.decay < 0 and term.amplitude for term in system.terms):
        found.append("A pole lies right of the axis, so the system is unstable and the output grows.")
    return found


@lru_cache(maxsize=1)
def too_coarse(setting: Setting, result: Comparison) -> CoarseStep | None:
    if not setting.step or (len(result.error) and result.error.max() <= HARMLESS_ERROR * result.peak):
        return None
    return coarse_step(
        setting.system, setting.step, RULES[setting.rule], result.x[None], result.recursive[None]
    )


def _remedy(setting: Setting, step: float) -> str:
    if setting.measured:
        return f"Use the {REMEDY} rule"
    # The numbers are written so that they can be typed back in.
    shorter = f"a duration of {step * MAX_STEPS:g} s and then " if setting.duration / step > MAX_STEPS else ""
    return f"Use the {REMEDY} rule, or {shorter}Δt = {step:g} s"
