"""Where an axis has its ticks, and what they say."""

import math
from functools import lru_cache
from typing import NamedTuple

from convlab.core.support.formatting import number, round_up
from convlab.ui.chart import Limits

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Between these powers of ten, labels need no common factor.
_PLAIN_FROM, _PLAIN_BELOW = -1.5, 4
# A logarithmic axis this long has ticks enough at its powers of ten.
_DECADES_FOR_POWERS = 2
# Keeps a tick that rounding has put just outside the limits.
_SLACK = 1e-9


class Ticks(NamedTuple):
    labels: dict[float, str]
    # What the axis label gains when the labels share a power of ten.
    factor: str = ""


@lru_cache(maxsize=32)
def ticks(limits: Limits, log: bool, count: int) -> Ticks:
    """About `count` ticks at round values."""
    low, high = limits
    if log:
        first, last = math.ceil(math.log10(low) - _SLACK), math.floor(math.log10(high) + _SLACK)
        stride = max(1, math.ceil((last - first) / (count + 1)))
        decades = math.log10(high) - math.log10(low)
        if decades >= _DECADES_FOR_POWERS:
            return Ticks({10.0**k: _power_of_ten(k) for k in range(first, last + 1) if k % stride == 0})
        if decades >= 1:
            values = (float(f"{lead}e{k}") for k in range(first - 1, last + 1) for lead in (1, 3))
            return Ticks({value: number(value) for value in values if low <= value <= high})
    size = math.log10(max(abs(low), abs(high)))
    exponent = 0 if _PLAIN_FROM <= size < _PLAIN_BELOW else 3 * math.floor(size / 3)
    unit = 10.0**exponent
    step = round_up((high - low) / unit / count)
    places = range(math.ceil(low / unit / step - _SLACK), math.floor(high / unit / step + _SLACK) + 1)
    labels = {k * step * unit: number(k * step, 13) for k in places}
    return Ticks(labels, f"  ×{_power_of_ten(exponent)}" if exponent else "")


def _power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)
