"""`fit` and `fit_window`: check the arguments, run the search and report in the caller's units."""

from __future__ import annotations

import reprlib

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from convlab.core.support.arrays import Floats
from convlab.core.support.checks import finite_array, finite_number, require_increasing, whole_number
from convlab.core.support.limits import MAX_SAMPLES
from convlab.measured.fitting.outcome import outcome
from convlab.measured.fitting.result import Fit
from convlab.measured.fitting.scaled import FitOptions, ScaledSamples
from convlab.measured.fitting.search import ModelSearch, Progress

MAX_FIT_SAMPLES = 2_000_000
MAX_FIT_ORDER = 100
# Samples times poles.
MAX_FIT_WORK = 40_000_000
# Sums and differences of a whole record must not overflow.
MAX_MAGNITUDE = 1e300
# The ratio of the largest standard deviation to the smallest, whose square must not overflow.
MAX_SIGMA_RATIO = 1e100


def fit(
    t: ArrayLike,
    w: ArrayLike,
    order: int | None = None,
    offset: bool = False,
    *,
    input: str | ArrayLike = "impulse",
    delay: bool = False,
    stable: bool = True,
    origin: float = 0.0,
    progress: Progress | None = None,
    sigma: ArrayLike | None = None,
    real: bool = False,
) -> Fit:
    """Find the system behind a measured response. No starting values are needed.

    Parameters
    ----------
    t : array_like
        Increasing times, evenly spaced or not.
    w : array_like
        The measured output at those times.
    order : int, optional
        The number of poles: two for a pair, and each as often as it is repeated. By default the data
        decides.
    offset : bool, default False
        Also fit the baseline, the output's level while the system is at rest.
    input : {"impulse", "step"} or array_like, default "impulse"
        What drove the system: a unit impulse or a unit step at `origin`, or the input's own samples at
        the times `t`. With samples the system may already be in motion, and its initial state is then fitted.
    delay : bool, default False
        Also fit a dead time, by which the input reaches the system late, if the data shows one.
    stable : bool, default True
        Keep every pole in the left half-plane. False allows terms that grow.
    origin : float, default 0
        The time of the impulse or the step; before it the model is the offset alone. A sampled input
        starts at ``t[0]``, whatever this says.
    progress : callable, optional
        Called now and then with the fraction done.
    sigma : array_like, optional
        Each sample's standard deviation. As in SciPy's `curve_fit`, only their ratios matter.
    real : bool, default False
        Allow real poles only, so that the system cannot oscillate.

    Returns
    -------
    Fit
        The system, its modes and gain with standard errors, the runners-up, and warnings to read first.

    See Also
    --------
    fit_window : The same for part of a record.

    Examples
    --------
    A step test that starts from 5 and responds 1.25 s late:

    >>> import numpy as np, convlab as cl
    >>> t = np.arange(100) / 10
    >>> y = 5 + 3 * (1 - np.exp(-np.maximum(t - 1.25, 0) / 2))
    >>> result = cl.fit(t, y, input="step", offset=True, delay=True)
    >>> [round(v, 6) for v in (result.offset, result.gain, result.modes[0].time_constant, result.delay)]
    [5.0, 3.0, 2.0, 1.25]

    The response to any known input:

    >>> x = np.sin(t**2)
    >>> y = cl.recursive(cl.System.from_text("1/(s+2)"), x, 0.1, "foh")
    >>> cl.fit(t, y, input=x).system.poles.real.round(6)
    array([-2.])
    """
    times, values = _record(t, w, MAX_FIT_SAMPLES)
    options = FitOptions(*map(_flag, FitOptions._fields, (offset, delay, stable, real)))
    deviations = _deviations(sigma, len(times))
    drive, origin = _input(input, len(times)), finite_number("origin", origin)
    if not isinstance(drive, str):
        origin = float(times[0])
        if not drive.any():
            raise ValueError("input is zero throughout, so it cannot have driven the system")
    if not (progress is None or callable(progress)):
        raise TypeError(f"progress must be a function or None, got {reprlib.repr(progress)}")
    report = progress or (lambda fraction: None)
    skipped = int(times.searchsorted(origin))
    count = len(times) - skipped
    if skipped and count < 2 + offset:
        raise ValueError(
            f"origin = {origin:g} leaves {count} samples to fit, as a system is zero before it; "
            f"set origin to the time the response starts, such as {times[0]:g}"
        )
    order = _checked_order(order, count, options.offset, options.delay)
    # The runners-up are finished later, by when the caller may have changed the arrays.
    record = times.copy(), values.copy(), deviations
    samples = ScaledSamples(record, drive, origin, options)
    report(0.0)
    # The matrices are small, and on a busy machine BLAS threads slow them down many times over.
    with threadpool_limits(1, "blas"):
        search = ModelSearch(samples, order, MAX_FIT_WORK // count)
        result = outcome(search, search.run(report), *record[:2], origin)
    report(1.0)
    return result


def fit_window(
    t: ArrayLike,
    w: ArrayLike,
    start: float | None = None,
    stop: float | None = None,
    *,
    order: int | None = None,
    offset: bool = False,
    input: str | ArrayLike = "impulse",
    delay: bool = False,
    stable: bool = True,
    origin: float | None = None,
    progress: Progress | None = None,
    sigma: ArrayLike | None = None,
    real: bool = False,
) -> Fit:
    """Fit the part of a record with start ≤ t ≤ stop.

    Parameters
    ----------
    t, w : array_like
        The whole record's times and measured output.
    start, stop : float, optional
        The window's ends, which are included. By default the record's own.
    order, offset, input, delay, stable, progress, sigma, real
        As for `fit`. An input's samples and `sigma` cover the whole record, and are cut with it.
    origin : float, optional
        The time of the impulse or the step. By default that of the window's first sample.

    Returns
    -------
    Fit
        The fit to the window. It is called with times on the record's own clock.

    Examples
    --------
    >>> import numpy as np, convlab as cl
    >>> t = np.arange(200) / 10
    >>> result = cl.fit_window(t, np.where(t < 5, 0, 1 - np.exp(5 - t)), start=5, input="step")
    >>> result.origin, round(result.gain, 6)
    (5.0, 1.0)
    """
    times, values = _record(t, w, MAX_SAMPLES)
    drive, window = _input(input, len(times)), window_of(times, start, stop)
    return fit(
        times[window],
        values[window],
        order,
        offset,
        input=drive if isinstance(drive, str) else drive[window],
        delay=delay,
        stable=stable,
        origin=times[window][0] if origin is None else origin,
        progress=progress,
        sigma=_deviations(sigma, len(times), window),
        real=real,
    )


def window_of(times: Floats, start: float | None, stop: float | None) -> slice:
    """The samples that `fit_window` takes."""
    start = times[0] if start is None else finite_number("start", start)
    stop = times[-1] if stop is None else finite_number("stop", stop)
    # A typed 0.3 should include the sample at 3 × 0.1.
    slack = 1e-3 * np.diff(times).min()
    window = slice(times.searchsorted(start - slack), times.searchsorted(stop + slack, side="right"))
    if len(times[window]) < 2:
        raise ValueError(
            f"the window from start = {start:g} to stop = {stop:g} must hold at least 2 samples; "
            f"the times run from {times[0]:g} to {times[-1]:g}"
        )
    return window


def _record(t: ArrayLike, w: ArrayLike, limit: int) -> tuple[Floats, Floats]:
    times, values = _bounded("t", t, limit), _bounded("w", w, limit)
    if times.ndim != 1 or times.shape != values.shape:
        raise ValueError(
            f"t and w must be one-dimensional and equally long, got shapes {times.shape} and {values.shape}"
        )
    if len(times) < 2:
        raise ValueError(f"t and w must hold at least 2 samples, got {len(times)}")
    require_increasing("t", times)
    return times, values


def _bounded(name: str, values: ArrayLike, limit: int) -> Floats:
    array = finite_array(name, values, limit)
    if (peak := np.abs(array).max(initial=0)) > MAX_MAGNITUDE:
        raise ValueError(f"{name} must stay below {MAX_MAGNITUDE:g} in size, got {peak:g}")
    return array


def _input(input: str | ArrayLike, count: int) -> str | Floats:
    wanted = f"input must be 'impulse', 'step' or one sample for each of the {count:,} times"
    if isinstance(input, str) and input in ("impulse", "step"):
        return input
    if isinstance(input, str) or input is None or callable(input):
        raise ValueError(f"{wanted}, got {reprlib.repr(input)}")
    samples = _bounded("input", input, MAX_SAMPLES)
    if samples.shape != (count,):
        raise ValueError(f"{wanted}, got shape {samples.shape}")
    return samples


def _deviations(sigma: ArrayLike | None, count: int, window: slice = slice(None)) -> Floats:
    given = _bounded("sigma", 1.0 if sigma is None else sigma, MAX_SAMPLES)
    if given.shape not in ((), (count,)):
        raise ValueError(f"sigma must have a value for each of the {count:,} times, got shape {given.shape}")
    used = np.broadcast_to(given, count)[window]
    if used.min() <= used.max() / MAX_SIGMA_RATIO:
        raise ValueError(
            f"sigma must be above zero, but its smallest value is {used.min():g}. "
            "For counts, give a count of 0 the sigma of a count of 1"
        )
    return used


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {reprlib.repr(value)}")
    return bool(value)


def _checked_order(order: int | None, count: int, offset: bool, delay: bool) -> int | None:
    if order is not None:
        order = whole_number("order", order, 1, MAX_FIT_ORDER)
        if order * count > MAX_FIT_WORK:
            raise ValueError(
                f"order = {order} is too high for {count:,} samples: their product is limited to "
                f"{MAX_FIT_WORK:,}. Lower the order or fit a shorter window"
            )
    needed = 2 * (order or 1) + offset + delay
    if count < needed:
        extras = " and ".join(["an offset"] * offset + ["a delay"] * delay)
        raise ValueError(
            f"order = {order or 1}{extras and ' with '}{extras} needs at least {needed} samples, got {count}"
        )
    return order
