import copy
import lzma
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import convlab as cl
from convlab.core.methods.naive import sample_weights
from tests.support.systems import PAPER_EXAMPLE, RULES, error_of_peak, random_system, seeds

every_rule = pytest.mark.parametrize("rule", RULES)
# (samples, whether they come one at a time)
turns = st.lists(
    st.tuples(st.sampled_from([0, 1, 1, 2, 3, 31, 128, 300]), st.booleans()), min_size=1, max_size=12
)


@given(seeds, st.sampled_from(RULES), turns)
def test_steps_and_chunks_mix_freely(rng, rule, turns):
    system, inputs, outputs = random_system(rng, max_power=7), [], []
    stream = cl.Convolver(system, 0.003, rule)
    for size, singly in turns:
        inputs.append(x := rng.normal(size=size))
        outputs.append([stream.step(sample) for sample in x] if singly else stream.process(x))
    expected = cl.naive(system, np.concatenate(inputs), 0.003, rule)
    assert error_of_peak(np.concatenate(outputs), expected) < 1e-11


@every_rule
@pytest.mark.parametrize("by_chunks", [False, True])
def test_peek_splits_the_weighted_sum_from_the_first_sample_on(rule, by_chunks):
    system = cl.System([cl.Term(1.3, 0.7, 0, 4, 0.4), cl.Term(0.5, 1, 2), cl.Term(2, 3)], feedthrough=0.25)
    stream, x = cl.Convolver(system, 0.02, rule), np.random.default_rng(0).normal(size=9)
    for n in range(len(x)):
        c = sample_weights(system, 0.02, rule, n)
        P, Q = stream.peek()
        assert (P, Q) == stream.peek() == pytest.approx((c[:-1] @ x[:n], c[-1]), abs=1e-15)
        if by_chunks:
            assert stream.process(x[n : n + 1])[0] == pytest.approx(P + Q * x[n], abs=1e-15)
        else:
            assert stream.step(x[n]) == P + Q * x[n]


@every_rule
def test_a_gain_steps_too(rule):
    stream = cl.Convolver(cl.System([], 2), 0.1, rule)
    outputs = [stream.step(1), stream.step(np.float32(2)), stream.step(np.array(3)), *stream.process([4])]
    assert (outputs, stream.peek()) == ([2, 4, 6, 8], (0, 2))


@every_rule
def test_tiny_steps_gather_no_rounding_error(rule):
    stream = cl.Convolver(PAPER_EXAMPLE, 1e-9, rule)
    for _ in range(50_001):
        y = stream.step(1.0)
    assert y == pytest.approx(cl.exact(PAPER_EXAMPLE, cl.signals.step(), 5e-5), rel=1e-13, abs=0)


@every_rule
@pytest.mark.parametrize("taken", [0, 1, 5])
@pytest.mark.parametrize(
    ("bad", "message"),
    [(np.nan, "x must be finite"), ("1", "real number"), ([1.0], "real number"), (1e308, "overflows")],
)
def test_a_refused_sample_changes_nothing(rule, taken, bad, message):
    system, x = cl.System([cl.Term(decay=1)], feedthrough=10), np.linspace(1, 2, 9)
    stream = cl.Convolver(system, 0.1, rule)
    y = [stream.step(sample) for sample in x[:taken]]
    with pytest.raises((ValueError, TypeError), match=message):
        stream.step(bad)
    with pytest.raises(ValueError, match="overflows"):
        stream.process([1e308])
    y += [stream.step(sample) for sample in x[taken:]]
    assert error_of_peak(y, cl.naive(system, x, 0.1, rule)) < 1e-14


def test_stepping_overflows_only_when_the_output_does():
    stream = cl.Convolver(cl.System([cl.Term(decay=-100)]), 1, "zoh")
    assert [stream.step(1) for _ in range(8)][-1] == pytest.approx(np.exp(700) / 100)
    for call in (stream.peek, lambda: stream.step(1)):
        with pytest.raises(ValueError, match="overflows"):
            call()


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda stream: pickle.loads(pickle.dumps(stream))]
)
def test_a_copy_goes_its_own_way(duplicate):
    stream = cl.Convolver(PAPER_EXAMPLE, 0.01, "quadratic")
    stream.process(np.ones(300))
    stream.step(2.0)
    other = duplicate(stream)
    assert [other.step(3.0), *other.process([4.0])] == [stream.step(3.0), *stream.process([4.0])]


@pytest.mark.parametrize("release", ["c668cb6", "04f11ea"])
def test_a_stream_pickled_by_a_release_goes_on(release):
    """Each took cos(n²) in a chunk and then singly. The release's own next 300 outputs are stored with it."""
    path = Path(__file__).parents[1] / "samples" / "releases" / f"convolvers-{release}.pickle.xz"
    cases = pickle.loads(lzma.decompress(path.read_bytes()))
    assert len(cases) >= 13
    for stream, taken, expected in cases:
        x, twin = np.cos(np.arange(taken, taken + 300) ** 2), pickle.loads(pickle.dumps(stream))
        assert type(stream) is cl.Convolver
        assert error_of_peak(stream.process(x), expected) < 1e-12
        assert error_of_peak([twin.step(sample) for sample in x], expected) < 1e-12
