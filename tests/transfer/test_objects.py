"""SciPy and python-control systems in, coefficients and roots out, and what is refused."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from convlab import System, Term, recursive
from convlab.core.transfer import MAX_DEGREE
from tests.transfer.oracle import error_of, state_space_response, time_scales

NUM, DEN = [2, 1, 3], [1, 2, 5]
EXPECTED = System.from_tf(NUM, DEN)


def assert_same(system, expected):
    assert system.feedthrough == pytest.approx(expected.feedthrough, rel=1e-14)
    assert_allclose([*map(astuple, system.terms)], [*map(astuple, expected.terms)], rtol=1e-10)


@pytest.mark.parametrize("form", ["to_tf", "to_zpk", "to_ss"])
def test_scipy_objects(form):
    assert_same(System.from_lti(getattr(signal.lti(NUM, DEN), form)()), EXPECTED)


@pytest.mark.parametrize("arrays", [(NUM, DEN), signal.tf2zpk(NUM, DEN), signal.tf2ss(NUM, DEN)])
def test_scipy_tuples(arrays):
    assert_same(System.from_lti(arrays), EXPECTED)


@pytest.mark.parametrize("method", ["zoh", "foh", "bilinear", "impulse", "euler"])
@pytest.mark.parametrize("form", [lambda *tf: tf, signal.tf2zpk, signal.tf2ss], ids=["tf", "zpk", "ss"])
@pytest.mark.filterwarnings("ignore::scipy.signal.BadCoefficients")
def test_what_cont2discrete_returns_is_refused(form, method):
    for den in ([1, 1], [1, 0], [2, -1], [1, 2, 5]):
        with pytest.raises(ValueError, match=r"discrete-time system .*dt=0\.1"):
            System.from_lti(signal.cont2discrete(form([3], den), 0.1, method))


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
def test_continuous_tuples_of_like_shape_are_taken():
    for roots in [([-2], [1], 3), ([-1, -2], [1, -3], 0.1), ([[-1, -2]], [-3, -4], 0.1), ([], [1, -1], 1)]:
        assert System.from_lti(roots) == System.from_zpk(*roots)
    for matrices in [(-1, 1, 2, 0.5), ([[-1]], [[1]], [[2]], 0.5), ([-1], [1], [2], 0.5)]:
        assert System.from_lti(matrices) == System([Term(2, 1)], 0.5)


def test_a_tuple_with_both_readings_gets_a_warning():
    with pytest.warns(UserWarning, match="looks like a discrete") as caught:
        System.from_lti(([0, 0.095], [1, -0.905], 0.1))
    assert caught[0].filename == __file__


def test_python_control_objects():
    control = pytest.importorskip("control")
    tf = control.tf(NUM, DEN)
    for obj in (tf, control.ss(tf), control.zpk(*signal.tf2zpk(NUM, DEN)), control.tf(*EXPECTED.to_tf())):
        assert_same(System.from_lti(obj), EXPECTED)
    assert System.from_lti(control.ss([], [], [], 3)) == System([], 3)
    for obj, error, words in [
        (control.tf(NUM, DEN, 0.1), ValueError, "discrete-time"),
        (control.tf(NUM, DEN, True), ValueError, "discrete-time"),
        (control.tf([[[1], [2]]], [[[1, 1], [1, 2]]]), ValueError, "multi-input"),
        (control.tf([1, 0], [1]), ValueError, "improper"),
        (control.frd(tf, [1, 2]), TypeError, "obj must be"),
    ]:
        with pytest.raises(error, match=words):
            System.from_lti(obj)


@pytest.mark.parametrize("decades", [0, 8])
@pytest.mark.parametrize(
    "poles",
    [[-1] * 5, [-1, -2, -3, -4], [0, 0], [0, 0, 0, -1], [1j, -1j] * 2, [-1 + 2j, -1 - 2j] * 3],
    ids=str,
)
def test_a_dense_badly_scaled_realisation_gives_the_same_clean_terms(poles, decades):
    rng = np.random.default_rng(1)
    order = len(poles)
    a, b, c, d = signal.tf2ss([1], np.poly(poles))
    basis = rng.normal(size=(order, order)) * 10 ** rng.uniform(-decades, decades, (order, 1))
    inverse = np.linalg.inv(basis)
    a, b, c = basis @ a @ inverse, basis @ b, c @ inverse
    system = System.from_lti(signal.StateSpace(a, b, c, d))
    reference = state_space_response(a, b, c, *time_scales([*poles, -1]))
    assert error_of(system, *reference) < 1e-8
    assert_same(system, System.from_zpk([], poles, 1))


def test_an_unreachable_state_leaves_no_pole():
    assert System.from_lti((np.diag([-1, 2]), [3, 0], [1, 1], 0)) == System([Term(3, 1)])


def test_feedthrough_reaches_the_output():
    t = np.arange(200) * 0.05
    expected = signal.lsim((NUM, DEN), np.cos(t), t)[1]
    assert_allclose(recursive(EXPECTED, np.cos(t), 0.05, "foh"), expected, atol=1e-12)


terms = st.builds(
    Term,
    amplitude=st.floats(0.1, 10),
    decay=st.sampled_from([0, 0.5, 3]),
    power=st.integers(0, 2),
    frequency=st.sampled_from([0, 2, 7]),
    phase=st.sampled_from([0, 1, -np.pi / 2]),
)


@settings(max_examples=20)
@given(st.lists(terms, max_size=3), st.sampled_from([0, -2.5]))
def test_export_is_the_laplace_transform(listed, feedthrough):
    system, s = System(listed, feedthrough), 4 + 1j
    nodes, weights = np.polynomial.legendre.leggauss(200)
    t = 7 * (nodes + 1)
    expected = pytest.approx(feedthrough + 7 * weights @ (system(t) * np.exp(-s * t)), rel=1e-9, abs=1e-13)
    (num, den), (z, p, k) = system.to_tf(), system.to_zpk()
    assert np.polyval(num, s) / np.polyval(den, s) == expected
    assert k * np.prod(s - z) / np.prod(s - p) == expected


@pytest.mark.parametrize("cutoff", [1e-6, 1, 1e9])
def test_a_round_trip_invents_no_zeros(cutoff):
    num, den = signal.butter(12, cutoff, analog=True)
    system = System.from_tf(num, den)
    assert_allclose(np.concatenate(system.to_tf()), np.concatenate([num, den]), rtol=1e-11)
    assert_same(System.from_lti(system.to_lti()), system)


def test_export_drops_no_coefficient_that_matters():
    zeros, poles, gain = signal.bessel(24, 2, analog=True, output="zpk")
    omega = np.linspace(0, 4, 9)
    exported = signal.freqs_zpk(*System.from_zpk(zeros, poles, gain).to_zpk(), omega)[1]
    assert_allclose(exported, signal.freqs_zpk(zeros, poles, gain, omega)[1], atol=1e-8)


TOO_MANY = MAX_DEGREE + 1
WIDE = np.random.default_rng(0).normal(size=(30, 30)) * np.where(np.eye(30), 1e-300, 1)


@pytest.mark.parametrize(
    ("make", "arguments", "error", "words"),
    [
        (System.from_tf, ([1, 0, 0], [1, 1]), ValueError, "improper"),
        (System.from_tf, ([1], [0, 0]), ValueError, "den must have a coefficient"),
        (System.from_tf, ([], [1]), ValueError, "num must have at least one"),
        (System.from_tf, ([1], [1, np.nan]), ValueError, r"den\[1\] is nan"),
        (System.from_tf, ([1j], [1, 1]), TypeError, "num must hold real numbers"),
        (System.from_tf, ("1", [1, 1]), TypeError, "num must hold real numbers"),
        (System.from_tf, ([[1], [2]], [1, 1]), ValueError, "multi-output"),
        (System.from_tf, ([1], np.ones(10**6)), ValueError, "degree 999,999; the limit is 32"),
        (System.from_tf, ([1], [1, 1e-200]), ValueError, "root of size 1.0e-200"),
        (System.from_tf, ([1e300], [1e-20, 1]), ValueError, "beyond double precision"),
        (System.from_zpk, ([], [-1e15] * 24, 1), ValueError, "beyond double precision"),
        (System.from_zpk, ([], [-1e-15] * 24, 1), ValueError, "response too large"),
        (System.from_zpk, ([], [-1e-15] * 24, 1e-200), ValueError, "terms that overflow"),
        (System.from_zpk, ([], [-1] * 25, 1), ValueError, "multiplicity 25; the limit is 24"),
        (System.from_zpk, ([1, 2], [-1], 1), ValueError, "improper"),
        (System.from_zpk, ([], [-1 + 1j], 1), ValueError, "p has .* without its conjugate"),
        (System.from_zpk, ([], [np.inf], 1), ValueError, "p must be finite"),
        (System.from_zpk, (None, [-1], 1), TypeError, "z must hold numbers"),
        (System.from_zpk, ([], [-1], 1j), TypeError, "k must be a real number"),
        (System.from_zpk, ([], -np.arange(TOO_MANY), 1), ValueError, "33 roots"),
        (System.from_lti, (signal.dlti([1], [1, 0.5]),), ValueError, "discrete-time"),
        (System.from_lti, (signal.lti(-1, [[1, 1]], 1, [[0, 0]]),), ValueError, "multi-input"),
        (System.from_lti, (signal.lti(-1, 1, [[1], [1]], [[0], [0]]),), ValueError, "multi-output"),
        (System.from_lti, ((np.eye(2), [1], [1], 0),), ValueError, "must have shapes"),
        (System.from_lti, ((np.eye(TOO_MANY), 1, 1, 0),), ValueError, "33 states"),
        (System.from_lti, ((WIDE, np.ones(30), np.ones(30), 0),), ValueError, "decades"),
        (System.from_lti, ("1/s",), TypeError, "obj must be"),
        (System.from_text, (b"1/s",), TypeError, "text must be a string"),
        (System.to_tf, (System(Term(1, k) for k in range(101)),), ValueError, "101 poles"),
    ],
)
def test_refusals(make, arguments, error, words):
    with pytest.raises(error, match=words):
        make(*arguments)
