"""The convolution integral in closed form."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from convlab.core.model.integrals import overlap
from convlab.core.model.modes import Modes
from convlab.core.model.system import Segment, System, modes_of, segments_of
from convlab.core.model.term import Term, pole_and_weight
from convlab.core.pieces import Piece, Signal, impulses_of, pieces_of, require_closed_form, without_impulses
from convlab.core.pieces.piece import just_after
from convlab.core.support.arrays import Complexes, Floats
from convlab.core.support.checks import finite_array, no_overflow
from convlab.core.transfer.initial import free_response

WORK_SIZE = 1 << 13

# The time at which an impulse or a piece is over, and the state [power, pole, 1] that it leaves behind.
FinalState = tuple[float, Complexes]


@np.errstate(all="ignore")
def exact(system: System, signal: Signal, t: ArrayLike, *, initial: ArrayLike | None = None) -> Floats:
    """The output in closed form, with no time step and so no discretisation error.

    Parameters
    ----------
    system : System
        It may have delays, and a response that ends.
    signal : Signal
        The input, from `convlab.signals`. One with no closed form, such as sqrt(t), is refused.
    t : array_like
        Any times in seconds, in any order.
    initial : array_like, optional
        y(0⁻), y′(0⁻) and so on, one value for each pole. Their free response is added from t = 0 on.
        Without them the system starts at rest.

    Returns
    -------
    ndarray
        y(t), in the shape of `t`. An impulse gives w(t), delayed and scaled; as in `system(t)`, the
        impulse that a feedthrough passes on is left out.

    Examples
    --------
    >>> from convlab import System, signals
    >>> exact(System.from_text("1/(s+1)"), signals.step(), [0, 1, 2]).round(4)
    array([0.    , 0.6321, 0.8647])

    A box convolved with a longer box is a trapezoid:

    >>> exact(System.from_impulse_response("u(t) - u(t-2)"), signals.pulse(3), [1, 2.5, 4, 6])
    array([1., 2., 1., 0.])
    """
    segments, times = segments_of(system), finite_array("t", t)
    require_closed_form(
        signal, "there is no exact output", "pass its samples to recursive, with a small step"
    )
    order = np.argsort(times, axis=None, kind="stable")
    ordered = times.ravel()[order]
    y = np.zeros(times.size) if initial is None else free_response(system, initial)(ordered)
    for segment in segments:
        x = signal.delayed(segment.start) if segment.start else signal
        y += _endless(segment.system, x, ordered) if segment.end == math.inf else _ending(segment, x, ordered)
        if segment.system.feedthrough:
            y += segment.system.feedthrough * without_impulses(x)(ordered)
    result = np.empty(times.size)
    result[order] = y
    return no_overflow("The exact output", result.reshape(times.shape))[()]


def _endless(system: System, signal: Signal, t: Floats) -> Floats:
    """The signal convolved with terms that go on for ever, at increasing times."""
    later, y = just_after(t), np.zeros(len(t))
    pieces = pieces_of(signal, until=later.max(initial=0))
    for modes in modes_of(system):
        finals = [(time, _after_impulse(modes, area)) for time, area in impulses_of(signal)]
        for piece in pieces:
            begin, end = np.searchsorted(later, [piece.start, piece.end])
            for chunk in _chunks(modes, begin, end):
                y[chunk] += modes.output(_state(modes, piece, *piece.locate(t[chunk])))
            if end < len(y):
                finals.append((piece.end, _driven(modes, piece.term, np.array([piece.length]))))
        if finals:
            y += _free_output(modes, finals, t)
    return y


def _ending(segment: Segment, signal: Signal, t: Floats) -> Floats:
    """The signal convolved with terms that stop after the segment's length, at increasing times.

    Only the input within that length of each time is integrated. Subtracting two endless responses would
    give the same in theory, but their rounding errors grow with time.
    """
    later, y, length = just_after(t), np.zeros(len(t)), segment.length
    for time, area in impulses_of(signal):
        begin, end = np.searchsorted(later, [time, time + length])
        y[begin:end] += area * segment.system(np.maximum(t[begin:end] - time, 0.0))
    for piece in pieces_of(signal, until=later.max(initial=0)):
        begin, end = np.searchsorted(later, [piece.start, piece.end + length])
        for modes in modes_of(segment.system):
            for chunk in _chunks(modes, begin, end):
                y[chunk] += modes.output(_recent_state(modes, piece, t[chunk], length))
    return y


def _recent_state(modes: Modes, piece: Piece, t: Floats, memory: float) -> Complexes:
    """The state that the piece leaves if only the last `memory` seconds of it count."""
    periods, since = piece.locate(t)
    since = np.maximum(since, 0.0)
    if math.isinf(piece.period):
        return _clipped_state(modes, piece, since, memory)
    # The oldest period in memory may be cut short. All those after it count in full.
    newer = np.clip(np.ceil((memory - since) / piece.period), 0, periods)
    state = _clipped_state(modes, piece, since + newer * piece.period, memory)
    if (more := newer > 0).any():
        state[..., more] += _state(modes, piece, newer[more] - 1, since[more])
    return state


def _clipped_state(modes: Modes, piece: Piece, since: Floats, memory: float) -> Complexes:
    """The same for one occurrence of the piece, which began `since` seconds ago."""
    oldest = np.minimum(since, memory)
    newest = np.clip(since - piece.length, 0.0, oldest)
    forgotten = np.minimum(since - oldest, piece.length)
    return modes.advance(_driven(modes, piece.term, oldest - newest, forgotten), newest)


def _chunks(modes: Modes, begin: int, end: int) -> Iterator[slice]:
    step = max(64, WORK_SIZE // len(modes.poles))
    return (slice(first, min(first + step, end)) for first in range(begin, end, step))


def _after_impulse(modes: Modes, area: float) -> Complexes:
    state = np.zeros((*modes.weights.shape, 1), dtype=complex)
    state[0] = area
    return state


def _free_output(modes: Modes, finals: list[FinalState], t: Floats) -> Floats:
    """The free response of the final states at increasing times. Each state is added to the one before, so
    that a time need only look at the last."""
    finals = sorted(finals, key=lambda final: final[0])
    firsts = np.searchsorted(just_after(t), [*(time for time, _ in finals), np.inf])
    y, state, previous = np.zeros(len(t)), _after_impulse(modes, 0), finals[0][0]
    for (time, added), begin, end in zip(finals, firsts, firsts[1:], strict=False):
        state, previous = modes.advance(state, np.array([time - previous])) + added, time
        for chunk in _chunks(modes, begin, end):
            y[chunk] = modes.output(modes.advance(state, np.maximum(t[chunk] - time, 0.0)))
    return y


def _state(modes: Modes, piece: Piece, periods: Floats, since: Floats) -> Complexes:
    """The state after that many whole periods of the piece, and `since` seconds of the next."""
    since = np.maximum(since, 0.0)
    over = since >= piece.length
    if not over.any() and not periods.any():
        return _driven(modes, piece.term, since)
    whole = _driven(modes, piece.term, np.array([piece.length]))
    state = np.empty((*modes.weights.shape, len(since)), dtype=complex)
    state[..., over] = modes.advance(whole, since[over] - piece.length)
    state[..., ~over] = _driven(modes, piece.term, since[~over])
    if (again := periods > 0).any():
        earlier = _repeated(modes, whole, piece.period, periods[again])
        state[..., again] += modes.advance(earlier, since[again] + (piece.period - piece.length))
    return state


def _driven(modes: Modes, term: Term, t: Floats, skipped: Floats | None = None) -> Complexes:
    """The state after the term has been the input for a time t, leaving out its first `skipped` seconds."""
    pole, weight = pole_and_weight(term)
    halves = (
        [(pole, weight / 2), (pole.conjugate(), weight.conjugate() / 2)] if pole.imag else [(pole, weight)]
    )
    exponents, power = modes.poles[:, None] * t, term.power
    state = np.zeros((modes.multiplicity, *exponents.shape), dtype=complex)
    for rate, half in halves:
        # A term that starts part of the way through has all the lower powers too, by the binomial theorem.
        weights: dict[int, complex | Complexes] = {power: half}
        if skipped is not None:
            grown = half * np.exp(rate * skipped)
            weights = {q: grown * math.comb(power, q) * skipped ** (power - q) for q in range(power + 1)}
        for p, (q, factor) in product(range(modes.multiplicity), weights.items()):
            state[p] += factor * t ** (p + q + 1) * overlap(p, q, exponents, np.multiply(rate, t))
    return state


def _repeated(modes: Modes, once: Complexes, period: float, counts: Floats) -> Complexes:
    """Σ M(j·period)·once over j < count. Doubling needs no division, so resonance is no special case."""
    distinct, index = np.unique(counts.astype(np.int64), return_inverse=True)
    total = np.zeros((*modes.weights.shape, len(distinct)), dtype=complex)
    for bit in range(int(distinct[-1]).bit_length()):
        span = np.array([period * 2**bit])
        chosen = (distinct >> bit) & 1 == 1
        total[..., chosen] = modes.advance(total[..., chosen], span) + once
        once = modes.advance(once, span) + once
    return total[..., index]
