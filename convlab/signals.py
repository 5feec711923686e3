"""Standard and typed inputs. Each is zero before t = 0; frequencies are in rad/s, times in seconds.

>>> (2 * step() - ramp().delayed(1.0))([0.0, 1.0, 2.5]).tolist()
[2.0, 2.0, 0.5]
"""

from __future__ import annotations

import math

from convlab.core.model.term import Term
from convlab.core.pieces import Piece, Signal
from convlab.core.pieces.impulses import Impulse
from convlab.core.pieces.text import signal_or_warn
from convlab.core.support.checks import finite_number, positive_number

__all__ = [
    "Signal",
    "damped_sine",
    "exponential",
    "from_text",
    "impulse",
    "pulse",
    "ramp",
    "sine",
    "square",
    "step",
    "triangle",
]


def from_text(text: str) -> Signal:
    """x(t) as typed. The text is parsed, never evaluated.

    Parameters
    ----------
    text : str
        A formula in t, such as "t*exp(-t) + u(t-2)", "tri(t-1)" or "sqrt(t)". Every formula can be sampled.
        `exact` takes sums, products and whole powers of t and of exp, sin, cos, sinh, cosh, u (the step),
        delta, ramp, rect, tri, abs and sign, each of a straight line in t.

    Returns
    -------
    Signal

    Raises
    ------
    ParseError
        If the text cannot be read. Its `position` says where.

    Warns
    -----
    AccuracyWarning
        If the signal has an edge before t = 0, as u(t+1) has, since that part is cut off.

    Examples
    --------
    >>> from_text("t*exp(-t) + u(t-2)")([0, 1, 2]).round(4)
    array([0.    , 0.3679, 1.2707])
    """
    return signal_or_warn(text)


def impulse(area: float = 1.0) -> Signal:
    """area · δ(t), whose output is the impulse response.

    Parameters
    ----------
    area : float
        The integral of the signal.

    Returns
    -------
    Signal
        Its samples have that area under the trapezoid rule, so they depend on the times asked for.

    Examples
    --------
    >>> impulse()([0, 0.1, 0.2])
    array([20.,  0.,  0.])
    """
    return Signal(Impulse(0.0, finite_number("area", area)))


def step(amplitude: float = 1.0) -> Signal:
    """A constant that switches on at t = 0.

    Parameters
    ----------
    amplitude : float
        The constant.

    Returns
    -------
    Signal

    Examples
    --------
    >>> step(2)([-1, 0, 1])
    array([0., 2., 2.])
    """
    return Signal(Piece(Term(amplitude)))


def ramp(slope: float = 1.0) -> Signal:
    """slope · t.

    Parameters
    ----------
    slope : float
        The rise in one second.

    Returns
    -------
    Signal

    Examples
    --------
    >>> ramp(0.5)([0, 1, 2])
    array([0. , 0.5, 1. ])
    """
    return Signal(Piece(Term(finite_number("slope", slope), power=1)))


def sine(frequency: float = 1.0, amplitude: float = 1.0, phase: float = 0.0) -> Signal:
    """amplitude · sin(frequency·t + phase).

    Parameters
    ----------
    frequency : float
        In rad/s.
    amplitude : float
        The peak value.
    phase : float
        In radians.

    Returns
    -------
    Signal

    Examples
    --------
    >>> sine(frequency=2)([0, 0.5, 1]).round(4)
    array([0.    , 0.8415, 0.9093])
    """
    return damped_sine(frequency, 0.0, amplitude, phase)


def exponential(decay: float = 1.0, amplitude: float = 1.0) -> Signal:
    """amplitude · exp(−decay·t).

    Parameters
    ----------
    decay : float
        In 1/s; negative for growth.
    amplitude : float
        The value at t = 0.

    Returns
    -------
    Signal

    Examples
    --------
    >>> exponential(decay=2)([0, 0.5]).round(4)
    array([1.    , 0.3679])
    """
    return Signal(Piece(Term(amplitude, decay)))


def damped_sine(
    frequency: float = 1.0, decay: float = 1.0, amplitude: float = 1.0, phase: float = 0.0
) -> Signal:
    """amplitude · exp(−decay·t) · sin(frequency·t + phase).

    Parameters
    ----------
    frequency : float
        In rad/s.
    decay : float
        In 1/s; negative for growth.
    amplitude : float
        The envelope at t = 0.
    phase : float
        In radians.

    Returns
    -------
    Signal

    Examples
    --------
    >>> damped_sine(frequency=2, decay=1)([0, 0.5, 1]).round(4)
    array([0.    , 0.5104, 0.3345])
    """
    return Signal(Piece(Term(amplitude, decay, 0, frequency, finite_number("phase", phase) - math.pi / 2)))


def pulse(width: float = 1.0, amplitude: float = 1.0) -> Signal:
    """On from t = 0 until t = width.

    Parameters
    ----------
    width : float
        In seconds, positive.
    amplitude : float
        The value while it is on.

    Returns
    -------
    Signal

    Examples
    --------
    >>> pulse(width=2, amplitude=3)([0, 1, 2])
    array([3., 3., 0.])
    """
    return Signal(Piece(Term(amplitude), length=positive_number("width", width)))


def square(frequency: float = 1.0, amplitude: float = 1.0) -> Signal:
    """+amplitude for half a period, then −amplitude: the sign of the sine.

    Parameters
    ----------
    frequency : float
        In rad/s, positive.
    amplitude : float
        The peak value.

    Returns
    -------
    Signal

    Examples
    --------
    >>> from math import pi
    >>> square(frequency=pi)([0, 0.5, 1, 1.5, 2])
    array([ 1.,  1., -1., -1.,  1.])
    """
    half = math.pi / positive_number("frequency", frequency)
    high = Signal(Piece(Term(amplitude), length=half, period=2 * half))
    return high - high.delayed(half)


def triangle(frequency: float = 1.0, amplitude: float = 1.0) -> Signal:
    """Straight lines through the zeros and peaks of the sine.

    Parameters
    ----------
    frequency : float
        In rad/s, positive.
    amplitude : float
        The peak value.

    Returns
    -------
    Signal

    Examples
    --------
    >>> from math import pi
    >>> triangle(frequency=pi)([0.25, 0.5, 1.25, 1.5])
    array([ 0.5,  1. , -0.5, -1. ])
    """
    quarter = math.pi / 2 / positive_number("frequency", frequency)
    level = Signal(Piece(Term(amplitude), length=quarter, period=4 * quarter))
    rise = Signal(Piece(Term(amplitude / quarter, power=1), length=quarter, period=4 * quarter))
    upper = rise + (level - rise).delayed(quarter)
    return upper - upper.delayed(2 * quarter)
