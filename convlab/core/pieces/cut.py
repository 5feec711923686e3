"""The warning that a typed signal began before t = 0, where every signal is cut off.

A plain cos(t) is understood to switch on at t = 0. But whoever types u(t+1) or rect(t) means an earlier edge.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from convlab.core.arrays import Floats
from convlab.core.expressions.constants import PIECEWISE_LINEAR
from convlab.core.expressions.errors import ParseError
from convlab.core.expressions.tree import Node
from convlab.core.pieces.closed_form import ClosedFormReader, NoClosedForm
from convlab.core.pieces.sampled import sampler_of, without_deltas

# Where the signal is sampled between two edges, to see whether it is zero there. The spacing is uneven, so
# that the zeros of a sine cannot hide it.
_SHARES = np.sqrt([0.001, 0.03, 0.2, 0.5, 0.95])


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
    if node.name in PIECEWISE_LINEAR:
        try:
            stretches = reader.read(node).stretches
        except (NoClosedForm, ParseError):
            pass
        else:
            for before, after in pairwise(stretches):
                if after.start < 0 or (after.start == 0 and before.formula):
                    yield float(after.start)
            return
    for operand in node.operands:
        yield from _early_edges(operand, reader)


def _is_on(tree: Node, times: Floats) -> NDArray[np.bool_]:
    """Whether the signal differs from zero between each time and the next. sqrt(-1) counts as zero."""
    t = (times[:-1, None] + np.outer(np.diff(times), _SHARES)).ravel()
    try:
        x = np.nan_to_num(sampler_of(without_deltas(tree))(t, t))
    except ParseError:  # Complex numbers cannot be sampled, so the edges alone decide.
        x = np.ones(len(t))
    return np.asarray(x.reshape(-1, len(_SHARES)).any(axis=1))
