"""A linear system, held as the terms of its impulse response: the paper's (3a).

A system with delays is a sum of parts, each of which is such a system with one delay.

The packages that convert, combine and save systems all build on this class, so its methods import them
when they are called.
"""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.model.latex import segments_latex
from convlab.core.model.modes import Modes, group_modes
from convlab.core.model.term import Term, sample_term
from convlab.core.model.termsum import TermSum
from convlab.core.pieces import Signal
from convlab.core.pieces.piece import just_after
from convlab.core.pieces.response import delayed_terms
from convlab.core.pieces.text import signal_or_warn
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import finite_array, finite_number, no_overflow
from convlab.core.support.files import write_whole
from convlab.core.support.limits import MAX_PARTS, MAX_TERMS

if TYPE_CHECKING:
    from scipy.signal import dlti, lti

_CACHED = ("_modes", "_summed_parts")
_CONVERT_EACH_PART = (
    "exp(-sT) is not a ratio of polynomials. Convert each of system.parts, and keep its delay"
)


class _NoSingleTerms(ValueError, AttributeError):
    """It is an AttributeError too, so that `hasattr`, debuggers and tab completion can pass over `terms`."""


class Segment(NamedTuple):
    """From `start` until `end`, w(t) is `system(t - start)`. Its feedthrough is an impulse at `start`."""

    start: float
    end: float
    system: System

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, init=False, eq=False, repr=False)
class System:
    """A linear time-invariant system, as the terms of its impulse response w(t). It is immutable.

    `a + b` and `a - b` are systems in parallel, `a * b` in series, and `a / b` is their ratio.
    A number stands for a gain. A system may also hold delays: see `delayed` and `parts`.

    Parameters
    ----------
    terms : iterable of Term
        Their sum is w(t). Kept as a tuple in the attribute of that name. A system with a delay has no such
        attribute, since each of its `parts` has terms of its own.
    feedthrough : float
        Adds `feedthrough * x` to the output. Kept in the attribute of that name.

    Examples
    --------
    >>> lag = System([Term(amplitude=1, decay=2)])
    >>> (3 * lag * lag + 1).to_tf()
    (array([1., 4., 7.]), array([1., 4., 4.]))
    """

    terms: tuple[Term, ...]
    feedthrough: float

    # Lets a NumPy number on the left of an operator defer to this class.
    __array_ufunc__ = None
    # Only a system with a delay sets this, and it sets no terms.
    _delayed_parts: ClassVar[tuple[tuple[float, System], ...]] = ()

    def __init__(self, terms: Iterable[Term] = (), feedthrough: float = 0.0) -> None:
        if not isinstance(terms, Iterable):
            raise TypeError(f"terms must be a list of Term, got {reprlib.repr(terms)}")
        listed = tuple(islice(terms, MAX_TERMS + 1))
        if len(listed) > MAX_TERMS:
            raise ValueError(f"terms has more entries than the limit of {MAX_TERMS:,}")
        for index, term in enumerate(listed):
            if not isinstance(term, Term):
                raise TypeError(f"terms[{index}] must be a Term, got {reprlib.repr(term)}")
        object.__setattr__(self, "terms", listed)
        object.__setattr__(self, "feedthrough", finite_number("feedthrough", feedthrough))

    @staticmethod
    def from_tf(num: ArrayLike, den: ArrayLike) -> System:
        """The system num(s)/den(s).

        Like the other conversions, this issues an AccuracyWarning if the terms cannot hold the impulse
        response to 1e-8 of its peak.

        Parameters
        ----------
        num, den : array_like
            Coefficients in descending powers of s. The degree of num is at most that of den.

        Returns
        -------
        System

        Examples
        --------
        >>> System.from_tf([1], [1, 4, 4]).terms
        (Term(amplitude=1.0, decay=2.0, power=1, frequency=0.0, phase=0.0),)
        """
        from convlab.core.transfer import convert, sources

        return convert.system_or_warn(sources.convert_tf(num, den))

    @staticmethod
    def from_zpk(z: ArrayLike, p: ArrayLike, k: float) -> System:
        """The system k·Π(s − z)/Π(s − p).

        Parameters
        ----------
        z, p : array_like
            The zeros and the poles, with complex ones in conjugate pairs. No more zeros than poles.
        k : float
            The gain.

        Returns
        -------
        System

        Examples
        --------
        >>> System.from_zpk([-3], [-1 + 2j, -1 - 2j], 2).to_tf()
        (array([2., 6.]), array([1., 2., 5.]))
        """
        from convlab.core.transfer import convert, sources

        return convert.system_or_warn(sources.convert_zpk(z, p, k))

    @staticmethod
    def from_lti(obj: object) -> System:
        """A system from SciPy or python-control.

        Parameters
        ----------
        obj : object
            A continuous-time system with one input and one output, or a tuple (num, den), (z, p, k) or
            (A, B, C, D). Discrete-time systems are refused, and so are tuples that end in their dt.

        Returns
        -------
        System

        Examples
        --------
        >>> from scipy import signal
        >>> System.from_lti(signal.lti([3], [1, 2])).terms
        (Term(amplitude=3.0, decay=2.0, power=0, frequency=0.0, phase=0.0),)
        """
        from convlab.core.transfer import convert, sources

        return convert.system_or_warn(sources.convert_lti(obj))

    @staticmethod
    def from_text(text: str) -> System:
        """H(s) as typed. The text is parsed, never evaluated.

        Parameters
        ----------
        text : str
            Such as "(s+3)/((s+1)^2 (s^2+2s+5))", "exp(-0.5s)/(2s+1)", "[1, 3] / [1, 2, 5]" or
            "tf(1, [1 2])".

        Returns
        -------
        System

        Raises
        ------
        ParseError
            If the text is not a proper ratio of real polynomials in s, or a sum of such ratios with delays.
            Its `position` says where.

        Examples
        --------
        >>> System.from_text("1/((s+1+2j)(s+1-2j))").poles
        array([-1.+2.j, -1.-2.j])
        """
        from convlab.core.transfer import convert, sources

        return convert.system_or_warn(sources.parse_system(text))

    @staticmethod
    def from_impulse_response(w: str | Signal) -> System:
        """The system whose impulse response is w(t), which may have corners and may end.

        Parameters
        ----------
        w : str or Signal
            Text as for `signals.from_text`, such as "u(t) - u(t-2)" or "sin(t) u(pi-t)", or a signal from
            `convlab.signals`. An impulse in it passes the input straight on.

        Returns
        -------
        System
            It has one of its `parts` for each time at which w(t) changes its formula.

        Raises
        ------
        ParseError
            If the text cannot be read. Its `position` says where.
        ValueError
            If w(t) is not made of terms, as sqrt(t) is not. `fit` can approximate such a response.

        Examples
        --------
        >>> box = System.from_impulse_response("u(t) - u(t-2)")
        >>> box([0, 1, 2, 3])
        array([1., 1., 0., 0.])
        >>> box == System.from_text("(1 - exp(-2s))/s")
        True
        """
        if not isinstance(w, str | Signal):
            raise TypeError(
                f"w must be text or come from convlab.signals, got {reprlib.repr(w)}; "
                "to make a system from samples of its response, use fit"
            )
        signal = signal_or_warn(w) if isinstance(w, str) else w
        return from_parts((delay, System(terms, area)) for delay, terms, area in delayed_terms(signal))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> System:
        """The system in a file.

        Parameters
        ----------
        path : str or path
            A file from `save` or `convlab fit`, or a scenario saved by the explorer.

        Returns
        -------
        System

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     System.from_text("1/(s+2)").save(f"{folder}/lag.json")
        ...     System.load(f"{folder}/lag.json").poles
        array([-2.+0.j])
        """
        from convlab.core.model import saved

        content = saved.read_document(path)
        try:
            return saved.system_from_json(content)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the system as JSON, with every digit, for `load`, the explorer and the commands.

        Parameters
        ----------
        path : str or path
            A file that is already there is replaced, and is left as it was if saving fails.

        Returns
        -------
        None

        Examples
        --------
        >>> import tempfile
        >>> lag = System.from_text("1/(3s+1)")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     lag.save(f"{folder}/lag.json")
        ...     System.load(f"{folder}/lag.json") == lag
        True
        """
        from convlab.core.model import saved

        write_whole(Path(path), saved.system_to_json(self).encode())

    def to_tf(self) -> tuple[Floats, Floats]:
        """H(s) as a ratio of polynomials. At high order or multiplicity, `to_zpk` keeps more.

        Returns
        -------
        num, den : ndarray
            Coefficients in descending powers of s, with den[0] = 1.

        Examples
        --------
        >>> System.from_text("1/s - 1/(s+2)").to_tf()
        (array([2.]), array([1., 2., 0.]))
        """
        from convlab.core.transfer import export

        require_no_delay(self, "to_tf", _CONVERT_EACH_PART)
        return export.to_tf(self)

    def to_zpk(self) -> tuple[Complexes, Complexes, float]:
        """H(s) as k·Π(s − z)/Π(s − p).

        Returns
        -------
        z, p : ndarray
            The zeros and the poles.
        k : float
            The gain.

        Examples
        --------
        >>> System.from_text("(2s+6)/(s+1)").to_zpk()
        (array([-3.+0.j]), array([-1.+0.j]), 2.0)
        """
        from convlab.core.transfer import export

        require_no_delay(self, "to_zpk", _CONVERT_EACH_PART)
        return export.to_zpk(self)

    def to_lti(self) -> lti:
        """H(s) for SciPy.

        Returns
        -------
        scipy.signal.ZerosPolesGain
            The form that keeps the poles as they are.

        Examples
        --------
        >>> System.from_text("1/(s+2)^2").to_lti().poles
        array([-2.+0.j, -2.+0.j])
        """
        from scipy.signal import ZerosPolesGain

        require_no_delay(self, "to_lti", _CONVERT_EACH_PART)
        return ZerosPolesGain(*self.to_zpk())

    def to_dlti(self, dt: float, rule: str = "linear") -> dlti:
        """The recursion as a digital filter for SciPy.

        It gives what `recursive` gives if the first sample is zero (the first two, for the quadratic rule).
        Otherwise they differ by a free response, since the filter takes the input to rise from zeros before.

        Parameters
        ----------
        dt : float
            The step in seconds.
        rule : {"linear", "quadratic", "zoh", "foh"}
            As in `recursive`.

        Returns
        -------
        scipy.signal.dlti
            A read-only `ZerosPolesGain` for `dlsim` and `dfreqresp`. Its `to_ss()` keeps the poles too,
            whereas `to_tf()` loses them at small steps.

        Examples
        --------
        >>> from scipy.signal import dlsim
        >>> digital = System.from_text("1/(s+1)").to_dlti(0.1, "quadratic")
        >>> digital.poles.real.round(4)
        array([ 0.9048, -0.9048])
        >>> dlsim(digital, [0, 0, 1, 1])[1].ravel().round(4)
        array([0.    , 0.    , 0.0333, 0.154 ])
        """
        from convlab.core.discrete.recursion import DigitalFilter
        from convlab.core.discrete.scipy_filter import RecursionFilter

        require_no_delay(
            self, "to_dlti", "convert each of system.parts, or filter with recursive or Convolver"
        )
        return RecursionFilter(DigitalFilter(self, dt, rule))

    def __call__(self, t: ArrayLike) -> Floats:
        """The impulse response.

        Parameters
        ----------
        t : array_like
            Times in seconds.

        Returns
        -------
        ndarray
            w(t), in the shape of `t`: zero before t = 0, and without the feedthrough's impulse.

        Examples
        --------
        >>> System.from_text("1/s^2")([-1, 0, 2])
        array([0., 0., 2.])
        """
        times = finite_array("t", t)
        later, w = just_after(times), np.zeros(times.shape)
        with np.errstate(over="ignore", invalid="ignore"):
            for start, end, system in segments_of(self):
                inside = (start <= later) & (later < end)
                elapsed = np.maximum(times[inside] - start, 0.0)
                w[inside] = sum(sample_term(term, elapsed) for term in system.terms)
        return no_overflow("w(t)", w)[()]

    def frequency_response(self, omega: ArrayLike) -> Complexes:
        """H(iω): the gain and the phase shift of a sine, as one complex number.

        Parameters
        ----------
        omega : array_like
            Frequencies in rad/s.

        Returns
        -------
        ndarray
            H(iω), in the shape of `omega`. It is infinite at a pole on the imaginary axis.

        Examples
        --------
        >>> System.from_text("1/(s+1)").frequency_response([0, 1])
        array([1. +0.j , 0.5-0.5j])
        """
        from convlab.core.transfer import frequency

        return frequency.frequency_response(self, finite_array("omega", omega))[()]

    @property
    def poles(self) -> Complexes:
        """The poles of H(s).

        Returns
        -------
        ndarray
            Every pole, conjugates included, repeated as often as its multiplicity. A delay adds none, and
            a response that ends has none, because the poles of its parts cancel.

        Examples
        --------
        >>> System([Term(decay=3, power=1)]).poles
        array([-3.+0.j, -3.+0.j])
        """
        poles: list[complex] = []
        for modes in with_same_poles(self)._modes:
            for pole in modes.poles:
                poles += ([pole, pole.conjugate()] if pole.imag else [pole]) * modes.multiplicity
        return np.array(poles, dtype=complex)

    @property
    def parts(self) -> tuple[tuple[float, System], ...]:
        """The system as a sum of delayed systems: H(s) = Σ exp(−s·delay)·part(s).

        Returns
        -------
        tuple of (float, System)
            Each delay in seconds, shortest first, with a system that has no delay. A system without any
            delay is its own only part.

        Examples
        --------
        >>> for delay, part in System.from_text("(1 - exp(-2s))/s").parts:
        ...     print(delay, part.to_tf())
        0.0 (array([1.]), array([1., 0.]))
        2.0 (array([-1.]), array([1., 0.]))
        """
        return self._delayed_parts or ((0.0, self),)

    def delayed(self, delay: float) -> System:
        """The same system with a dead time, so that its output comes later.

        Parameters
        ----------
        delay : float
            Seconds, not negative. It need not be a whole number of steps.

        Returns
        -------
        System
            exp(−s·delay)·H(s).

        Examples
        --------
        >>> System.from_text("1/s^2").delayed(2)([1, 2, 3])
        array([0., 0., 1.])
        """
        delay = finite_number("delay", delay)
        if delay < 0:
            raise ValueError(
                f"delay must not be negative, got {delay:g}: the output would come before its input. "
                "Delay the signals that you compare it with instead"
            )
        return from_parts((own + delay, part) for own, part in self.parts)

    def feedback(self, b: System | float = 1) -> System:
        """This system in a loop with negative feedback.

        Parameters
        ----------
        b : System or float
            What the output passes through before it is subtracted from the input. Negate it for positive
            feedback.

        Returns
        -------
        System
            a/(1 + a·b), where a is this system. Neither may have a delay; `closed_loop` runs such loops.

        Examples
        --------
        >>> System.from_text("1/(s(s+2))").feedback().terms
        (Term(amplitude=1.0, decay=1.0, power=1, frequency=0.0, phase=0.0),)
        """
        if not isinstance(b, System | numbers.Real):
            raise TypeError(f"b must be a convlab.System or a real number, got {reprlib.repr(b)}")
        return _combined(self, "feedback", b)

    def __add__(self, other: System | float) -> System:
        return _combined(self, "+", other)

    def __radd__(self, other: float) -> System:
        return _combined(other, "+", self)

    def __sub__(self, other: System | float) -> System:
        return _combined(self, "-", other)

    def __rsub__(self, other: float) -> System:
        return _combined(other, "-", self)

    def __mul__(self, other: System | float) -> System:
        return _combined(self, "*", other)

    def __rmul__(self, other: float) -> System:
        return _combined(other, "*", self)

    def __truediv__(self, other: System | float) -> System:
        return _combined(self, "/", other)

    def __rtruediv__(self, other: float) -> System:
        return _combined(other, "/", self)

    def __neg__(self) -> System:
        return self * -1

    @cached_property
    def _modes(self) -> tuple[Modes, ...]:
        return group_modes(self.terms)

    @cached_property
    def _summed_parts(self) -> tuple[tuple[Segment, ...], System]:
        """The segments of w(t), and a system without delay that has the poles which are left at the end."""
        ends = [*(delay for delay, _ in self.parts[1:]), math.inf]
        segments, so_far = [], TermSum()
        for (start, part), end in zip(self.parts, ends, strict=True):
            is_alone = not so_far
            so_far.add(part.terms, start)
            so_far.drop_cancelled()
            summed = part if is_alone else System(so_far.terms(), part.feedthrough)
            segments.append(Segment(start, end, summed))
            if end < math.inf:
                so_far.advance(end - start)
        # A part that has just those poles is preferred, since it may remember its exact H(s).
        left = System(so_far.unit_terms())
        poles = Counter(left.poles)
        alike = (part for _, part in self.parts if Counter(part.poles) == poles)
        return tuple(segments), next(alike, left)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return NotImplemented
        if self._delayed_parts or other._delayed_parts:
            return self._delayed_parts == other._delayed_parts
        return (self.terms, self.feedthrough) == (other.terms, other.feedthrough)

    def __hash__(self) -> int:
        return hash(self._delayed_parts or (self.terms, self.feedthrough))

    def __getstate__(self) -> dict[str, object]:
        """A pickle leaves out what can be computed again, so that it names few internal classes."""
        return {name: value for name, value in vars(self).items() if name not in _CACHED}

    def __setstate__(self, state: dict[str, object]) -> None:
        """Older pickles do hold such results, in the layout of their release."""
        vars(self).update((name, value) for name, value in state.items() if name not in _CACHED)

    if not TYPE_CHECKING:  # A type checker would take this to allow any attribute.

        def __getattr__(self, name: str) -> object:
            if name == "terms" and self._delayed_parts:
                raise _NoSingleTerms(
                    "this system has a delay, which a single list of terms cannot hold: "
                    "use system.parts, each of which has its terms"
                )
            return object.__getattribute__(self, name)

    def __repr__(self) -> str:
        if not self._delayed_parts:
            return f"System(terms={self.terms!r}, feedthrough={self.feedthrough!r})"
        return " + ".join(
            f"{part!r}.delayed({delay!r})" if delay else repr(part) for delay, part in self.parts
        )

    def _repr_latex_(self) -> str:
        rows = [(start, end, system.terms, system.feedthrough) for start, end, system in segments_of(self)]
        return f"$w(t) = {segments_latex(rows)}$"


def _combined(a: System | float, operation: str, b: System | float) -> System:
    from convlab.core.transfer import convert, delayed

    if not all(isinstance(operand, System | numbers.Real) for operand in (a, b)):
        return cast(System, NotImplemented)
    first, second = (x if isinstance(x, System) else System([], finite_number("a gain", x)) for x in (a, b))
    return convert.system_or_warn(delayed.connected(first, operation, second), stacklevel=4)


def require_system(system: object) -> System:
    if not isinstance(system, System):
        raise TypeError(f"system must be a convlab.System, got {reprlib.repr(system)}")
    return system


def modes_of(system: System) -> tuple[Modes, ...]:
    """The system's poles and weights, grouped by multiplicity."""
    return require_system(system)._modes


def has_delay(system: System) -> bool:
    return bool(system._delayed_parts)


def require_no_delay(system: System, what: str, way_round: str) -> System:
    if has_delay(require_system(system)):
        raise ValueError(f"this system has a delay, which {what} cannot hold: {way_round}")
    return system


def segments_of(system: System) -> tuple[Segment, ...]:
    """w(t) from each delay to the next, without the terms that have cancelled by then.

    There is one segment for each part. The last goes on for ever, and has no terms if the response ends.
    """
    return system._summed_parts[0] if has_delay(require_system(system)) else (Segment(0.0, math.inf, system),)


def with_same_poles(system: System) -> System:
    """A system without delay that has this system's poles. Its weights mean nothing."""
    return system._summed_parts[1] if has_delay(require_system(system)) else system


def require_few_parts(count: int) -> None:
    if count > MAX_PARTS:
        raise ValueError(f"the system has {count:,} parts with different delays; the limit is {MAX_PARTS:,}")


def from_parts(parts: Iterable[tuple[float, System]]) -> System:
    """The sum of systems without delay, given with their delays in increasing order."""
    kept = tuple((finite_number("delay", t), part) for t, part in parts if part.terms or part.feedthrough)
    require_few_parts(len(kept))
    if (count := sum(len(part.terms) for _, part in kept)) > MAX_TERMS:
        raise ValueError(f"the system's parts have {count:,} terms together; the limit is {MAX_TERMS:,}")
    for (earlier, _), (later, _) in pairwise(kept):
        if later <= earlier:
            raise ValueError(
                f"each part needs a longer delay than the last, but {later!r} s follows {earlier!r} s"
            )
    if not any(delay for delay, _ in kept):
        return kept[0][1] if kept else System()
    system = object.__new__(System)
    first_delay, first = kept[0]
    vars(system).update(_delayed_parts=kept, feedthrough=0.0 if first_delay else first.feedthrough)
    return system
