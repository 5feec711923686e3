"""The exact output of a loop that has neither an actuator nor a delay."""

from __future__ import annotations

import numpy as np

from convlab.core.fast.scan import toeplitz
from convlab.core.methods.statespace import StateSpace, continuous_form
from convlab.core.model.system import System, has_delay
from convlab.core.support.arrays import Floats

# Past this many poles in the plant and the controller together, the loop's matrices take too long.
MAX_POLES = 256
# The output is found 2 to this power samples at a time.
BLOCK_DOUBLINGS = 6


def has_matrices(plant: System, controller: System) -> bool:
    """Whether the loop has a state-space form, and one small enough to work with."""
    if has_delay(plant) or has_delay(controller):
        return False
    return len(plant.poles) + len(controller.poles) <= MAX_POLES


def true_loop(plant: System, controller: System, slope: float = 1.0) -> StateSpace:
    """From the reference to the output, with a gain of `slope` for the actuator."""
    return continuous_form(plant).then(continuous_form(controller)).closed(slope)


def true_output(loop: StateSpace, r: Floats, dt: float, is_staircase: bool) -> Floats:
    """The output from rest, for samples that are joined by lines or else held constant."""
    from scipy.linalg import expm

    # The input and its rise over the step are two more numbers of the state.
    size = len(loop.b)
    rates = np.zeros((size + 2, size + 2))
    rates[:size, :size], rates[size, :size], rates[size + 1, size] = loop.a * dt, loop.b * dt, 1.0
    move = expm(rates)[:, :size]
    a, newer = move[:size], move[size + 1] * (not is_staircase)
    older = move[size] - newer
    # Leaving the newest sample's share out of the state makes this an ordinary recursion.
    stepped = StateSpace(a, older + newer @ a, loop.c, loop.d + float(newer @ loop.c))
    return _outputs(stepped, r, -r[0] * newer)


def _outputs(form: StateSpace, x: Floats, state: Floats) -> Floats:
    """Runs the recursion from the state, a block at a time as `engine.py` does."""
    # Row k is what a sample leaves in the state k steps later, and what a state gives k steps later.
    inputs, outputs, move = form.b[None], form.c[None], form.a
    for _ in range(BLOCK_DOUBLINGS):
        inputs, outputs = np.vstack([inputs, inputs @ move]), np.vstack([outputs, outputs @ move.T])
        move = move @ move
    blocks = np.zeros((-(-len(x) // len(inputs)), len(inputs)))
    blocks.ravel()[: len(x)] = x
    states = blocks @ inputs[::-1]
    for row in states:
        row[:], state = state, state @ move + row
    y: Floats = blocks @ toeplitz(np.append(form.d, inputs[:-1] @ form.c)) + states @ outputs.T
    return y.ravel()[: len(x)]
