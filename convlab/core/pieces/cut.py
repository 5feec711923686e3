"""The warning that a typed signal began before t = 0, where every signal is cut off.

A plain cos(t) is understood to switch on at t = 0. But whoever types u(t+1) or rect(t) means an earlier edge.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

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
    spans = list(pairwise([2 * edges[0] or -1.0, *(edge for edge in edges if edge), 0.0]))
    first_on = next((n for n, span in enumerate(spans) if not _is_zero(tree, *span)), None)
    if first_on is None:
        return None
    cut = "but signals are zero before t = 0, so that part is cut off."
    if first_on == 0 and not edges[0]:
        return (
            f"The signal as typed has a part before t = 0, {cut} To keep T seconds more of it, shift it "
            "by writing (t-T) in place of every t. The output then comes T seconds later too."
        )
    shift = f"{-spans[max(first_on, 1)][0]:.12g}"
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


def _is_zero(tree: Node, start: float, end: float) -> bool:
    """A formula with no real value, such as sqrt(t) before t = 0, counts as zero."""
    t = start + (end - start) * _SHARES
    try:
        return not np.nan_to_num(sampler_of(without_deltas(tree))(t, t)).any()
    except ParseError:  # Complex numbers cannot be sampled, so the edge alone decides.
        return False
