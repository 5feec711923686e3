"""Plain warnings about a scenario. What they advise, the explorer accepts."""

import math
from functools import lru_cache

import numpy as np

from convlab.core.accuracy.coarse import REMEDY, CoarseStep, coarse_step
from convlab.core.methods.rules import RULES
from convlab.core.pieces import cut_warning
from convlab.core.support.formatting import number
from convlab.explorer.comparison import Comparison
from convlab.explorer.delays import delay_of, lasting_part
from convlab.explorer.inputs import fastest_swing
from convlab.explorer.notation import typed_conversion
from convlab.explorer.residues import HEAVY_CANCELLATION, cancellation
from convlab.explorer.scales import fastest_rate, is_out_of_scale, suited
from convlab.explorer.scenario import MAX_STEPS, Scenario, Setting

# A sine that turns by more radians than this in a step has fewer than about eight samples to a period.
COARSE_TURN = 0.8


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
        found.append(f"{coarse.cause}. {_remedy(setting, coarse)}.")
    found += _about_the_input(setting)
    if (delay := delay_of(system)) > setting.span:
        found.append(
            f"The delay of {number(delay)} s is longer than the duration, so no input arrives in time."
        )
    if any(term.decay < 0 and term.amplitude for term in lasting_part(system).terms):
        found.append("A pole lies right of the axis, so the system is unstable and the output grows.")
    return found


def _about_the_input(setting: Setting) -> list[str]:
    if not (signal := setting.signal):
        return []
    found = [cut] if (cut := cut_warning(signal)) else []
    if (turn := fastest_swing(signal) * setting.dt) > COARSE_TURN:
        aliased = ", so it is aliased" if turn > math.pi else ""
        found.append(
            f"Δt is too coarse for the input: its period is only {number(math.tau / turn, 2)} Δt{aliased}."
        )
    return found


@lru_cache(maxsize=1)
def too_coarse(setting: Setting, result: Comparison) -> CoarseStep | None:
    """Measured against the exact output where there is one, so that it quotes the error on the charts."""
    if not setting.step:
        return None
    true = None
    if len(result.exact):
        true = np.full((1, len(result.t)), np.nan)
        true[0, result.checked] = result.exact
    x, y, free = result.x[None], result.recursive[None], result.free[None]
    return coarse_step(setting.system, setting.step, RULES[setting.rule], x, y, true, free)


def needs_other_times(setting: Setting, result: Comparison) -> bool:
    """Whether to offer a duration and a Δt that suit the system."""
    misses_a_pole = fastest_rate(setting.system) * setting.dt > COARSE_TURN
    unsuited = is_out_of_scale(setting) or (misses_a_pole and too_coarse(setting, result) is not None)
    return unsuited and has_other_times(setting)


def has_other_times(setting: Setting) -> bool:
    """Whether fitting the time scale would change anything. A record's own times stay."""
    if setting.measured or setting.measurement:
        return False
    fitted = suited(setting, setting.system)
    return (fitted.duration, fitted.dt) != (setting.duration, setting.dt)


def _remedy(setting: Setting, coarse: CoarseStep) -> str:
    if setting.measured:
        return f"Use the {REMEDY} rule"
    # The numbers are written so that they can be typed back in.
    step, other_rule = coarse.step, f"the {REMEDY} rule, or " * coarse.hold_helps
    shorter = f"a duration of {step * MAX_STEPS:g} s and then " if setting.duration / step > MAX_STEPS else ""
    return f"Use {other_rule}{shorter}Δt = {step:g} s"
