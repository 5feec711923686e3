"""Whether a richer model earns its extra parameters."""

import math

import numpy as np

from convlab.core.checks import Floats
from convlab.measured.fitting.projection import Model

# Real data is never exactly of this form, so significance alone would admit poles without end.
# Each must also explain a share of the data's variation or cut the residual by a factor.
NOTABLE_SHARE = 1e-3
NOTABLE_FACTOR = 1.1
# Once the relative residual is this small, the larger factor applies.
CLOSE_FIT = 2e-3
CLOSE_FIT_FACTOR = 1.6


def significant(simple: Model, rich: Model, inflation: float = 1.0) -> bool:
    """Schwarz's information criterion, for noise `inflation` times as strong as it seems on average."""
    if simple.exact or rich.squares >= simple.squares:
        return False
    if rich.exact:
        return True
    count = len(rich.samples.x)
    ratio = (simple.squares - rich.squares) / (inflation * rich.squares)
    extra = max(rich.parameters - simple.parameters, 1)
    return (count - rich.parameters) * math.log1p(ratio) > extra * (math.log(count) + 2)


def notable(simple: Model, rich: Model) -> bool:
    if rich.exact:
        return True
    extra, variation = rich.order - simple.order, rich.samples.variation
    factor = CLOSE_FIT_FACTOR if simple.squares < CLOSE_FIT**2 * variation else NOTABLE_FACTOR
    return (
        simple.squares - rich.squares > extra * NOTABLE_SHARE * variation
        or simple.squares > factor ** (2 * extra) * rich.squares
    )


def worthwhile(simple: Model, rich: Model) -> bool:
    """Whether the gain matters and stands out from the noise where, in time and frequency, it was made."""
    if not significant(simple, rich):
        return False
    if rich.exact:
        return True
    noise, change = rich.misfit, simple.misfit - rich.misfit
    in_time = _concentration(noise**2, change**2)
    in_frequency = _concentration(np.abs(np.fft.rfft(noise)) ** 2, np.abs(np.fft.rfft(change)) ** 2)
    return notable(simple, rich) and significant(simple, rich, max(in_time, 1) * max(in_frequency, 1))


def _concentration(noise: Floats, change: Floats) -> float:
    """The noise power around the change, over the mean noise power."""
    from scipy.ndimage import uniform_filter1d

    nearby = uniform_filter1d(noise, 25, mode="reflect")
    return float(nearby @ change / (noise.mean() * change.sum() + 1e-300))
