"""What plain samples show: their resolution, when they first move, and any pattern in their noise."""

import math

import numpy as np

from convlab.core.support.arrays import Floats

# Changes below this part of the first swing do not count as movement.
STILL = 1e-4
# A stretch is level if its halves differ by less than this part of the swing in the next one.
LEVEL = 0.1
# How many earlier samples are used to predict the noise.
MEMORY = 4


def quantum(y: Floats) -> float:
    """The step between the levels that the values keep returning to; 0 if there is none."""
    gaps = np.diff(np.unique(y))
    if not 4 <= len(gaps) <= 0.8 * len(y):
        return 0.0
    # Levels are often rounded again when they are written down, so the gaps differ a little.
    usual = float(np.median(gaps))
    single = np.abs(gaps - usual) < 0.4 * usual
    return float(gaps[single].mean()) if single.mean() > 0.5 and gaps.min() > 0.6 * usual else 0.0


def quiet_samples(y: Floats) -> int:
    """How many samples precede the first large swing: the split that best parts two variances."""
    departure = y - y[0]
    swing = float(np.abs(departure).max())
    head = departure[: int(np.argmax(np.abs(departure) > swing / 2)) + 3]
    if not swing:
        return 0
    counts = np.arange(1, len(head))
    means = np.cumsum(head)[:-1] / counts
    before = np.cumsum(head**2)[:-1] / counts - means**2
    # What follows is measured from the quiet level.
    sums, squares = (np.cumsum(head[::-1] ** power)[-2::-1] / counts[::-1] for power in (1, 2))
    after = squares - 2 * means * sums + means**2
    # A few equal samples do not prove that there is no noise.
    floor = (STILL * swing) ** 2 + np.median(np.diff(head) ** 2) / counts**2
    return int(np.argmin(counts * np.log(before + floor) + counts[::-1] * np.log(after + floor))) + 1


def starts_flat(y: Floats) -> bool:
    """Whether the quiet samples are level, and not just the gentle start of a smooth curve."""
    count = quiet_samples(y)
    if count < 2:
        return False
    rise = abs(y[count // 2 : count].mean() - y[: count // 2].mean())
    return bool(rise < LEVEL * np.ptp(y[count - 1 : 2 * count + 1]))


def predictor(noise: Floats) -> tuple[float, float]:
    """The strength of any pattern in the noise, and the factor by which it may widen a standard error.

    Both come from predicting each sample from the few before it. The strength is 0 if chance explains the
    prediction's success, about the correlation of neighbours if that is weak, and over 1 for a smooth curve.
    The factor is the root of the highest level in the spectrum that the predictor implies, over the mean.
    """
    from scipy.linalg import solve_toeplitz

    count, lags = len(noise), min(MEMORY, len(noise) // 8)
    if not (lags and noise.any()):
        return 0.0, 1.0
    products = np.array([noise[lag:] @ noise[: count - lag] for lag in range(lags + 1)]) / (noise @ noise)
    weights = solve_toeplitz(products[:-1], products[1:])
    errors = np.convolve(noise, [1, *-weights], "valid"), np.convolve(noise[::-1], [1, *-weights], "valid")
    left = max(np.sum(np.square(errors)) / np.sum(noise[lags:] ** 2 + noise[:-lags] ** 2), 1e-16)
    if (evidence := -math.log(left) - lags * math.log(count) / count) <= 0:
        return 0.0, 1.0
    least_gain = np.abs(np.fft.rfft([1, *-weights], 256)).min()
    return math.sqrt(evidence), math.sqrt(max(1 - weights @ products[1:], 0)) / least_gain
