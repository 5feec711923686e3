import numpy as np
import pytest

import convlab as cl
from tests.support.systems import PAPER_EXAMPLE as SYSTEM
from tests.support.systems import RULES

UNSTABLE = cl.System([cl.Term(decay=-50)])


@pytest.mark.parametrize("method", [cl.recursive, cl.naive])
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((SYSTEM, [1, 2], 0), ValueError, "dt must be positive, got 0"),
        ((SYSTEM, [1, 2], np.nan), ValueError, "dt must be finite"),
        ((SYSTEM, [1, 2], "0.1"), TypeError, "dt must be a real number"),
        ((SYSTEM, [1, 2], 0.1, "cubic"), ValueError, "rule must be one of 'linear'.*got 'cubic'"),
        ((SYSTEM, [1j], 0.1), TypeError, "x must hold real numbers"),
        ((SYSTEM, [1, None], 0.1), TypeError, "x must hold real numbers"),
        ((SYSTEM, [[1], [1, 2]], 0.1), ValueError, "x must be a rectangular"),
        ((SYSTEM, np.ma.array([1, 2], mask=[0, 1]), 0.1), ValueError, "masked"),
        ((SYSTEM, 1.0, 0.1), ValueError, "sequence of samples"),
        ((SYSTEM, np.broadcast_to(0.0, 10**9), 0.1), ValueError, "the limit is 200,000"),
        (([cl.Term()], [1, 2], 0.1), TypeError, "system must be a convlab.System"),
        ((UNSTABLE, np.ones(1000), 0.1), ValueError, "overflows"),
    ],
)
def test_convolution_names_what_is_wrong(method, arguments, error, message):
    with pytest.raises(error, match=message):
        method(*arguments)


@pytest.mark.parametrize("method", [cl.recursive, cl.naive])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("system", [SYSTEM, cl.System([]), cl.System([cl.Term(power=1)])])
def test_a_bad_sample_is_found_wherever_it_is(method, rule, system):
    for length, index in [(1, 0), (2, 1), (64, 63), (100, 0), (100, 99)]:
        for bad in (np.nan, np.inf):
            x = np.ones(length)
            x[index] = bad
            with pytest.raises(ValueError, match=rf"x\[{index}\] is {bad}"):
                method(system, x, 0.1, rule)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cl.Term(power=-1), ValueError, "power must be a whole number from 0 to 23, got -1"),
        (lambda: cl.Term(power=1.5), ValueError, "power.*got 1.5"),
        (lambda: cl.Term(decay=np.inf), ValueError, "decay must be finite"),
        (lambda: cl.System([1.0]), TypeError, r"terms\[0\] must be a Term"),
        (lambda: cl.System([cl.Term()] * 1001), ValueError, "limit of 1,000"),
        (lambda: UNSTABLE(100), ValueError, "overflows"),
        (lambda: cl.exact(UNSTABLE, cl.signals.step(), [100]), ValueError, "overflows"),
        (lambda: cl.exact(SYSTEM, np.ones(3), [0, 1, 2]), TypeError, "convlab.signals"),
        (lambda: cl.exact(SYSTEM, "sin(t)", [0, 1, 2]), TypeError, "signals.from_text reads a formula"),
        (lambda: cl.exact(SYSTEM, cl.signals.square(), [1e12]), ValueError, "periods"),
        (lambda: cl.signals.step().delayed(-1), ValueError, "delay must not be negative"),
        (lambda: cl.signals.pulse(0), ValueError, "width must be positive"),
        (lambda: cl.recursive(SYSTEM, [1, 2]), TypeError, "either dt"),
        (lambda: cl.recursive(SYSTEM, [1, 2], [0, 1]), TypeError, "as t="),
        (lambda: cl.recursive(SYSTEM, [1, 2], 1, axis=1), ValueError, "axis"),
        (lambda: cl.recursive(SYSTEM, [1, 2], t=[0, 1]), ValueError, "need rule 'zoh' or 'foh'"),
        (lambda: cl.recursive(SYSTEM, [1, 2], t=[0], rule="foh"), ValueError, "one time for each"),
        (lambda: cl.recursive(SYSTEM, [1, 2], t=[1, 1], rule="foh"), ValueError, r"t\[1\] = 1 follows 1"),
        (lambda: cl.recursive(SYSTEM, [1, np.nan], t=[0, 1], rule="zoh"), ValueError, r"x\[1\] is nan"),
    ],
)
def test_errors_name_the_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
