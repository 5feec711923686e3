"""Round durations, steps and ranges that suit a system, whether its poles are in mHz or GHz."""

import math
from dataclasses import replace

from convlab.core.model.system import System
from convlab.core.model.term import Term
from convlab.core.support.formatting import round_up
from convlab.explorer.delays import delay_of, lasting_part, terms_of
from convlab.explorer.roots import PoleOrZero
from convlab.explorer.scenario import Scenario, Setting

# A zero this many times further out than the poles is left off the plane, or they would shrink to a dot.
FAR_ZERO = 4
# A duration this many times longer or shorter than the one that suits the system shows little of it.
OTHER_SCALE = 10


def fastest_rate(system: System) -> float:
    return max((math.hypot(term.decay, term.frequency) for term in terms_of(system)), default=0.0)


def reach(scenario: Scenario) -> float:
    """A rate that takes in every pole, and the zeros near them, with room to spare."""

    def needed(root: PoleOrZero) -> float:
        return max(-root.place.real, 2 * root.place.real, root.place.imag)

    poles = max([needed(root) for root in scenario.roots if not root.is_zero] + [10 / scenario.setting.span])
    near = [needed(root) for root in scenario.roots if needed(root) <= FAR_ZERO * poles]
    room = 1.15 * max([poles, *near])
    return min(round_up(room), 1.5 * round_up(room / 1.5))


def decay_reach(scenario: Scenario) -> float:
    """Less than `reach` where every root is lightly damped, or the slider would jump past them all."""
    fastest = max((abs(root.place.real) for root in scenario.roots), default=0.0)
    return min(reach(scenario), round_up(max(4 * fastest, 100 / scenario.setting.span)))


def suited(setting: Setting, system: System, duration: float | None = None) -> Setting:
    duration = duration or _duration_for(system) or 10.0
    fine_enough = 0.1 / (fastest_rate(system) or 1 / duration)
    return replace(
        setting,
        system=system,
        duration=duration,
        dt=round_up(min(max(fine_enough, duration / 20_000), duration / 200)),
        input_frequency=round_up(20 / duration),
        input_time=duration / 5,
        noise_band=round_up(50 / duration),
    )


def is_out_of_scale(setting: Setting) -> bool:
    """Whether the duration is far too long or too short to show the system's response."""
    if delay_of(setting.system) >= setting.duration:
        return True
    wanted = _duration_for(setting.system)
    return bool(wanted) and not 1 / OTHER_SCALE <= setting.duration / wanted <= OTHER_SCALE


def _duration_for(system: System) -> float:
    """Zero for a system with no time scale of its own, such as an integrator."""
    settling = max(map(_time_to_show, lasting_part(system).terms), default=0.0)
    last_delay = system.parts[-1][0]
    needed = last_delay + max(settling, last_delay)
    return round_up(needed) if needed else 0.0


def _time_to_show(term: Term) -> float:
    """Long enough to see it die away, grow clearly, or swing a good many times. Zero for a pole at 0."""
    times = [(5 + 2 * term.power if term.decay > 0 else -3) / term.decay] if term.decay else []
    if term.frequency:
        times.append((150 if term.decay else 40) / abs(term.frequency))
    return min(min(times, default=0.0), 1e30)
