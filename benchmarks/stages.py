"""A profile of the engine: the operations and the time in each kind of matrix product."""

import sys
import time
from collections import Counter
from unittest import mock

import numpy as np

# Each kind of product, by the function of the engine that calls `np.matmul` for it.
PRODUCTS = {"_pass": "Own output", "add_past": "To and from the state", "solve": "Scan"}
STAGES = [*PRODUCTS.values(), "Outside products"]


def profile_once(run):
    spent, operations, matmul = Counter(), [], np.matmul

    def timed(a, b, **out):
        start = time.perf_counter_ns()
        product = matmul(a, b, **out)
        spent[PRODUCTS[sys._getframe(1).f_code.co_name]] += time.perf_counter_ns() - start
        operations.append(2 * product.size * a.shape[-1])
        return product

    with mock.patch("numpy.matmul", timed):
        start = time.perf_counter_ns()
        run()
        whole = time.perf_counter_ns() - start
    return sum(operations), [*(spent[stage] for stage in PRODUCTS.values()), whole - spent.total()]


def fastest_profile(run, repeats=200):
    """The floating-point operations, and the nanoseconds in each of STAGES, of the fastest repeat."""
    return min((profile_once(run) for _ in range(repeats)), key=lambda profile: sum(profile[1]))
