"""The warning that a typed signal began before t = 0, where every signal is cut off.

A plain cos(t) is understood to switch on at t = 0. But whoever types u(t+1) or rect(t) means an earlier edge.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from convlab.core.expressions.constants import PIECEWISE_LINEAR
from convlab.core.expressions.errors import ParseError
from convlab.core.expressions.tree import Node
from convlab.core.pieces.closed_form import ClosedFormReader, NoClosedForm
from convlab.core.pieces.sampled import sampler_of, without_deltas
from convlab.core.support.arrays import Floats

# Where the signal is sampled between two edges, to see whether it is zero there. The spacing is uneven, so
# that the zeros of a sine cannot hide it.
_SHARES = np.sqrt([0.001, 0.03, 0.2, 0.5, 0.95])
# Where an argument that is no straight line is searched for edges: at times 1% apart, and just after t = 0.
_SEARCHED = np.append(-np.geomspace(1e9, 1e-9, 4000), 1e-9)
# An argument with more edges than this oscillates, so sign(sin(t)) simply switches on, as sin(t) does.
MAX_EDGES = 12
# Bisection takes an edge from 1% to the twelve digits that the message gives.
HALVINGS = 40


@np.errstate(all="ignore")
def cut_message(tree: Node) -> str | None:
    """What to tell the user, or None if nothing that the text switches on lies before t = 0."""
    edges = sorted(set(_early_edges(tree, ClosedFormReader(begin=-np.inf))))
    if not edges:
        return None
    # The first stretch stands for all the time before the first edge.
    starts = [2 * edges[0] or -1.0, *(edge for edge in edges if edge)]
    is_on = _is_on(tree, np.array([*starts, 0.0]))
    if not is_on.any():
        return None
    first_on = int(is_on.argmax())
    cut = "but signals are zero before t = 0, so that part is cut off."
    if first_on == 0 and not edges[0]:
        return (
            f"The signal as typed has a part before t = 0, {cut} To keep T seconds more of it, shift it "
            "by writing (t-T) in place of every t. The output then comes T seconds later too."
        )
    shift = f"{-starts[max(first_on, 1)]:.12g}"
    return (
        f"The signal as typed has an edge at t = -{shift}, {cut} To keep the edge, shift the signal by "
        f"writing (t-{shift}) in place of every t. The output then comes {shift} s later too."
    )


def _early_edges(node: Node, reader: ClosedFormReader) -> Iterator[float]:
    """The jumps and corners before t = 0. One at t = 0 counts if something ends there, as in u(-t)."""
    if node.name in (*PIECEWISE_LINEAR, "min", "max"):
        try:
            stretches = reader.read(node).stretches
        except NoClosedForm:
            with suppress(ParseError):  # Complex numbers cannot be sampled.
                yield from _searched_edges(without_deltas(node))
        except ParseError:
            pass
        else:
            for before, after in pairwise(stretches):
                if after.start < 0 or (after.start == 0 and before.formula):
                    yield float(after.start)
            return
    for operand in node.operands:
        yield from _early_edges(operand, reader)


def _searched_edges(node: Node) -> list[float]:
    """The early edges of a function such as u(1-t^2), found from samples of its argument."""
    first, *others = map(sampler_of, node.operands)
    if others:  # min and max have a corner where their two arguments cross.
        gaps = [lambda t: first(t, t) - others[0](t, t)]
    else:
        levels = [level for level, _, _ in PIECEWISE_LINEAR[node.name][1:]]
        gaps = [partial(lambda level, t: first(t, t) - level, level) for level in levels]
    edges = [edge for gap in gaps for edge in _crossings(gap)]
    just_before = _SEARCHED[-2:-1]
    ends_at_zero = 0 in edges and np.nan_to_num(sampler_of(node)(just_before, just_before)).any()
    return [edge for edge in edges if edge < 0 or ends_at_zero]


def _crossings(f: Callable[[Floats], Floats]) -> list[float]:
    """The times up to t = 0 at which f changes its sign, or none if it keeps doing so."""
    values = f(_SEARCHED)
    has_sign = np.abs(values) > 0
    t, positive = _SEARCHED[has_sign], values[has_sign] > 0
    changes = np.flatnonzero(positive[:-1] != positive[1:])
    if not 0 < len(changes) <= MAX_EDGES:
        return []
    before, after = t[changes], t[changes + 1]
    for _ in range(HALVINGS):
        middle = (before + after) / 2
        unchanged = (f(middle) > 0) == positive[changes]
        before, after = np.where(unchanged, middle, before), np.where(unchanged, after, middle)
    return [float(time) if time < _SEARCHED[-2] else 0.0 for time in after]


def _is_on(tree: Node, times: Floats) -> NDArray[np.bool_]:
    """Whether the signal differs from zero between each time and the next. sqrt(-1) counts as zero."""
    t = (times[:-1, None] + np.outer(np.diff(times), _SHARES)).ravel()
    try:
        x = np.nan_to_num(sampler_of(without_deltas(tree))(t, t))
    except ParseError:  # Complex numbers cannot be sampled, so the edges alone decide.
        x = np.ones(len(t))
    return np.asarray(x.reshape(-1, len(_SHARES)).any(axis=1))
