"""What keeps the engines quick on a busy machine: work that stays on one thread, in memory that is reused.

BLAS shares a large product among its threads and then waits for the slowest. When the other cores are
busy that wait takes milliseconds, far longer than the product. So no call here is large enough to be shared.
"""

from __future__ import annotations

import math
import threading

import numpy as np

from convlab.core.support.arrays import Floats

# OpenBLAS keeps a matrix product on one thread up to this many multiplications,
ONE_THREAD_PRODUCT = (1 << 19) - 1
# and a dot product up to this length.
ONE_THREAD_DOT = 1 << 13
# Slices of fewer rows than this would cost more than the threads do.
MIN_ROWS = 8
# Scratch space of this many numbers is kept between calls. Less is quick to get, and more too much to keep.
MIN_SCRATCH, MAX_SCRATCH = 1 << 13, 1 << 18

_kept = threading.local()


def product(a: Floats, b: Floats, out: Floats) -> Floats:
    """a @ b into `out`, a slice of its longer side at a time."""
    rows, inner, columns = a.shape[-2], a.shape[-1], b.shape[-1]
    if rows * inner * columns <= ONE_THREAD_PRODUCT:
        return np.matmul(a, b, out)
    if columns > rows:
        return product(b.mT, a.mT, out.mT).mT
    # OpenBLAS multiplies a few rows at a time, so it is quickest on a multiple of that number.
    height = max(1, ONE_THREAD_PRODUCT // (inner * columns * MIN_ROWS)) * MIN_ROWS
    height = min(height, rows)
    whole = rows - rows % height
    np.matmul(
        a[..., :whole, :].reshape(*a.shape[:-2], -1, height, inner),
        b[..., None, :, :],
        out=out[..., :whole, :].reshape(*out.shape[:-2], -1, height, columns),
    )
    if whole < rows:
        np.matmul(a[..., whole:, :], b, out=out[..., whole:, :])
    return out


def surely_finite(values: Floats) -> bool:
    """Whether the sum of squares is finite, which is the quickest proof that every value is."""
    flat = values.ravel()
    if len(flat) <= ONE_THREAD_DOT:
        return math.isfinite(flat.dot(flat))
    whole = len(flat) - len(flat) % ONE_THREAD_DOT
    rows, rest = flat[:whole].reshape(-1, ONE_THREAD_DOT), flat[whole:]
    return math.isfinite(sum(np.vecdot(rows, rows).tolist()) + rest.dot(rest))


def scratch(use: str, *shape: int) -> Floats:
    """An array that lasts until this thread next asks for the same use.

    Fresh memory of this size comes from the operating system page by page, which takes longer than
    the arithmetic done in it.
    """
    size = math.prod(shape)
    if not MIN_SCRATCH <= size <= MAX_SCRATCH:
        return np.empty(shape)
    space: Floats | None = getattr(_kept, use, None)
    if space is None or len(space) < size:
        space = np.empty(size)
        setattr(_kept, use, space)
    return space[:size].reshape(shape)
