import numpy as np
import pytest

import convlab as cl
from convlab import paper

ERRATA = {erratum.key: erratum for erratum in paper.ERRATA}
RIGHT_ORDERS = {"linear": (2, 2), "quadratic": (4, 3)}
WRONG_ORDERS = {
    "linear-start": (1, 1),
    "quadratic-start": (1, 1),
    "middle-weight": (0, 0),
    "odd-end-weight": (4, 1),
    "integrator-factor": (0, 0),
    "input-factor": (1, 1),
}


def outputs(erratum, dt, errata):
    """The computed and the exact response to cos 2t on [0, 2]."""
    system, signal = cl.System([erratum.example]), cl.signals.sine(frequency=2, phase=np.pi / 2)
    t = np.arange(round(2 / dt) + 1) * dt
    return paper.convolve(system, signal(t), dt, erratum.rule, errata=errata).y, cl.exact(system, signal, t)


def orders(erratum, errata):
    """Measured on even and on odd samples."""
    coarse, fine = (np.abs(np.subtract(*outputs(erratum, dt, errata))) for dt in (0.02, 0.01))
    return [np.log2(coarse[parity::2].max() / fine[parity::2].max()) for parity in (0, 1)]


@pytest.mark.parametrize("key", ERRATA)
def test_each_erratum_spoils_the_order_as_it_says(key):
    erratum = ERRATA[key]
    assert orders(erratum, []) == pytest.approx(RIGHT_ORDERS[erratum.rule], abs=0.15)
    assert orders(erratum, [key]) == pytest.approx(WRONG_ORDERS[key], abs=0.15)


@pytest.mark.parametrize(("key", "share"), [("middle-weight", 2 / 3), ("integrator-factor", 1 / 4)])
def test_a_wrong_weight_converges_to_a_share_of_the_output(key, share):
    y, exact = outputs(ERRATA[key], 0.002, [key])
    assert np.abs(y - share * exact).max() < 0.005 * np.abs(exact).max()


@pytest.mark.parametrize(
    ("key", "term", "x_0"),
    [
        ("linear-start", cl.Term(1, 1), 0),
        ("odd-end-weight", cl.Term(1, 1, frequency=2, phase=np.pi / 2), 1),
        ("middle-weight", cl.Term(power=2), 1),
        ("integrator-factor", cl.Term(1, 1, 2), 1),
        ("input-factor", cl.Term(1, 1), 1),
    ],
)
def test_an_erratum_hides_where_its_equation_plays_no_part(key, term, x_0):
    arguments = cl.System([term]), [x_0, 2, -1, 3, 1, 2], 0.1, ERRATA[key].rule
    assert paper.convolve(*arguments, errata=[key]).trace == paper.convolve(*arguments).trace


@pytest.mark.parametrize(
    ("errata", "error"),
    [(["typo"], ValueError), ([[]], ValueError), ("linear-start", TypeError), (3, TypeError)],
)
def test_unknown_errata_are_refused(errata, error):
    with pytest.raises(error, match="errata must be"):
        paper.convolve(cl.System(), [1], 0.1, errata=errata)
