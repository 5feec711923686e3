"""A system's delay, and the system behind it, which is what the s-plane edits."""

import math

from convlab.core.model.system import System, from_parts, segments_of
from convlab.core.model.term import Term


def delay_of(system: System) -> float:
    """The time before the response begins."""
    return system.parts[0][0]


def with_delay(system: System, delay: float) -> System:
    """The same response, beginning at `delay`."""
    first = delay_of(system)
    return from_parts((own - first + delay, part) for own, part in system.parts)


def only_part(system: System) -> System | None:
    """The system without its delay, or None if it is a sum of parts with different delays."""
    return system.parts[0][1] if len(system.parts) == 1 else None


def lasting_part(system: System) -> System:
    """What is left of the response after the last delay. Its poles are the system's."""
    return segments_of(system)[-1].system


def end_of(system: System) -> float:
    """The time from which the response is zero, or infinity."""
    return math.inf if lasting_part(system).terms else system.parts[-1][0]


def terms_of(system: System) -> list[Term]:
    """The terms of all the parts."""
    return [term for _, part in system.parts for term in part.terms]
