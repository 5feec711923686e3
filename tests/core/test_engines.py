import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.core.fast import engines, short, workspace
from convlab.core.fast.cache import BoundedCache
from convlab.core.fast.engine import Engine
from convlab.core.fast.short import ShortEngine
from convlab.core.methods.rules import RULES
from tests.support.systems import PAPER_EXAMPLE, error_of_peak, random_system, seeds

near_a_power_of_two = st.builds(lambda power, more: 2**power + more, st.integers(1, 14), st.integers(-1, 1))


@given(seeds, st.sampled_from(list(RULES.values())), near_a_power_of_two)
def test_the_two_engines_agree_at_every_size_of_table(rng, rule, length):
    system, x = cl.System(random_system(rng, max_power=1).terms[:2], 0.3), rng.normal(size=length)
    y = ShortEngine(system, 1e-3, rule, 1 << (length - 1).bit_length()).run(x)
    assert error_of_peak(y, Engine(system, 1e-3, rule).run(x[None])[0]) < 1e-12


@pytest.mark.parametrize("length", [100, 2 * short.MAX_SAMPLES])
def test_tables_are_built_once_for_equal_systems(length, monkeypatch):
    built = []
    for name, kind in [("Engine", Engine), ("ShortEngine", ShortEngine)]:
        monkeypatch.setattr(engines, name, lambda *key, kind=kind: built.append(key) or kind(*key))
    for dt, feedthrough in [(0.0123, 1), (0.0123, 1), (0.0124, 1), (0.0123, 2)]:
        y = cl.recursive(cl.System([cl.Term(1, 0.77)], feedthrough), np.ones(length), dt, "zoh")
        assert y[99] == pytest.approx(feedthrough - np.expm1(-0.77 * 99 * dt) / 0.77)
    assert len(built) == 3


def test_the_cache_drops_the_oldest_to_stay_within_its_budget():
    cache = BoundedCache(10)
    for key, cost in [("a", 4), ("b", 4), ("b", 4), ("huge", 11), ("c", 5)]:
        assert cache.keep(key, key.upper(), cost) == key.upper()
    assert [cache.get(key) for key in ("a", "b", "c", "huge")] == [None, "B", "C", None]


@quietly()
def test_memory_stays_bounded_however_many_systems_pass():
    x = np.ones(1000)
    tracemalloc.start()
    for n in range(300):  # whose tables take 70 MB
        cl.recursive(PAPER_EXAMPLE, x, 0.01 + n * 1e-6)
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 20e6


def test_threads_share_tables_without_mixing_results(monkeypatch):
    monkeypatch.setattr(engines, "_engines", BoundedCache(4 * engines.MIN_COST))
    monkeypatch.setattr(engines, "_short_engines", BoundedCache(4 * engines.MIN_COST))
    x = np.random.default_rng(0).normal(size=70_000)
    jobs = [(x[n:][:size], 0.002 * n, rule) for n in (1, 2) for size in (900, 60_000) for rule in RULES]
    alone = [cl.recursive(PAPER_EXAMPLE, *job) for job in jobs]
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(lambda job: cl.recursive(PAPER_EXAMPLE, *job), jobs * 10))
    assert all(error_of_peak(y, expected) < 1e-14 for y, expected in zip(together, alone * 10, strict=True))


@pytest.mark.parametrize("length", [50, 40_001])
def test_a_result_is_the_callers_own(length):
    x = np.ones(length)
    first = cl.recursive(PAPER_EXAMPLE, x, 0.01)
    kept = first.copy()
    cl.recursive(PAPER_EXAMPLE, 2 * x, 0.01)[:] = np.nan
    assert (first == kept).all()
    assert (x == 1).all()


@pytest.mark.parametrize("length", [50, 40_001])
def test_an_output_whose_square_overflows_is_still_returned(length):
    assert cl.recursive(cl.System([cl.Term()]), np.full(length, 1e200), 1)[-1] == pytest.approx(
        1e200 * (length - 1)
    )


@pytest.mark.parametrize("index", [0, 20_000, 40_000])
def test_a_bad_sample_is_found_in_a_long_signal(index):
    x = np.ones(40_001)
    x[index] = np.nan
    with pytest.raises(ValueError, match=rf"x\[{index}\] is nan"):
        cl.recursive(PAPER_EXAMPLE, x, 0.01)


@pytest.mark.parametrize(
    "shapes", [((5001, 16), (16, 16)), ((3, 18, 18), (3, 18, 4001)), ((130, 64), (2, 64, 90))]
)
def test_a_large_product_is_cut_into_slices_that_stay_on_one_thread(shapes, monkeypatch):
    a, b = (np.random.default_rng(0).normal(size=shape) for shape in shapes)
    expected, sizes, matmul = a @ b, [], np.matmul

    def counted(a, b, out):
        sizes.append(a.shape[-2] * a.shape[-1] * b.shape[-1])
        return matmul(a, b, out=out)

    monkeypatch.setattr(np, "matmul", counted)
    assert error_of_peak(workspace.product(a, b, np.empty(expected.shape)), expected) < 1e-14
    assert max(sizes) <= workspace.ONE_THREAD_PRODUCT
