"""One fitted pole or pair, with its standard errors."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mode:
    """A fitted real pole or conjugate pair, in the terms of a lab report. `Fit.modes` holds them.

    Each `…_error` is a standard error: the truth should be within one of them about 68% of the time, and
    within two about 95%. Those of a repeated pole include how far apart the merged poles could be.

    Attributes
    ----------
    pole : complex
        −C + iE in 1/s, with E ≥ 0.
    multiplicity : int
        How often the pole is repeated.
    pole_error : complex
        The errors of the pole's real and imaginary parts.
    time_constant, time_constant_error : float
        1/C in seconds. It is negative if the term grows, and infinite if it neither grows nor decays.
    natural_frequency, natural_frequency_error : float
        The pole's distance from the origin, in rad/s.
    damping_ratio, damping_ratio_error : float
        C over the natural frequency: 1 for a stable real pole.

    Examples
    --------
    >>> import numpy as np, convlab as cl
    >>> t = np.linspace(0, 2, 200)
    >>> (mode,) = cl.fit(t, np.exp(-3 * t) * np.sin(4 * t)).modes
    >>> round(mode.natural_frequency, 6), round(mode.damping_ratio, 6)
    (5.0, 0.6)
    """

    pole: complex
    multiplicity: int
    pole_error: complex
    time_constant: float
    time_constant_error: float
    natural_frequency: float
    natural_frequency_error: float
    damping_ratio: float
    damping_ratio_error: float
