"""Hard systems against the matrix exponential of exactly the numbers given."""

import pickle
from collections import Counter

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from convlab import System
from convlab.core.transfer import AccuracyWarning, parse_system
from tests.transfer.oracle import (
    error_of,
    exact_poly,
    state_space_response,
    tf_response,
    time_scales,
    with_loss,
)

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


def pair(pole, multiplicity=1):
    return [pole, pole.conjugate()] * multiplicity


def multiplicities(poles):
    return sorted(Counter(poles).values())


def accurate_from_tf(poles, zeros=()):
    num, den = np.atleast_1d(np.poly(zeros)), np.poly(poles).real
    system = System.from_tf(num, den)
    assert error_of(system, *tf_response(num, den, *time_scales(poles))) < 1e-8
    return system


def accurate_from_zpk(poles, zeros=()):
    system = System.from_zpk(zeros, poles, 1)
    assert error_of(system, *tf_response(exact_poly(zeros), exact_poly(poles), *time_scales(poles))) < 1e-8
    return system


def test_the_reference_agrees_with_mpmath():
    a, b, c, _ = signal.tf2ss([1, 2], np.poly([-0.3] * 3 + pair(-0.1 + 50j)))
    t, response = state_space_response(a, b, c, 40, 50)
    with mpmath.workdps(40):
        for n in (1, len(t) // 2, -1):
            expected = mpmath.matrix(c) * mpmath.expm(mpmath.matrix(a) * t[n]) * mpmath.matrix(b)
            assert response[n] == pytest.approx(float(expected[0]), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "poles",
    [
        *([-0.37] * m for m in range(2, 9)),
        *(pair(-1.1 + 2.3j, m) for m in (2, 3, 5, 8)),
        pair(0.7j, 4),
        [-1e-6] * 8,
        [-1.1e9] * 8,
        [0.3] * 3,
        [-0.1] * 4 + [-0.2] * 4 + [-0.3] * 4,
        [0] * 3 + pair(0.3j, 2) + [-0.7] * 2,
        [-1e-6] * 2 + [-1e9] * 2,
        [-1e-6, -1e-3, -1, -1e3, -1e6, -1e9],
        [-1e-4, -5e-4, -9e-4],
        [-1, -1.00001],
    ],
    ids=lambda poles: str(dict(Counter(poles))),
)
def test_multiplicities_survive_rounded_coefficients(poles):
    assert multiplicities(accurate_from_tf(poles).poles) == multiplicities(poles)


def test_repeated_poles_are_found_where_their_scatters_overlap():
    poles = [-0.1] * 8 + [-0.2] * 8 + [-0.3] * 8
    system, _ = with_loss(System.from_tf, [1], np.poly(poles))
    assert_allclose(np.sort(system.poles), np.sort(poles), rtol=1e-9)


def test_coefficients_too_coarse_for_a_repeated_pole_are_followed_as_given():
    accurate_from_tf(pair(-0.011 + 1.1j, 6))


@pytest.mark.parametrize("gap", [1e-1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-11, 1e-14])
@pytest.mark.parametrize("make", [accurate_from_tf, accurate_from_zpk])
def test_close_poles(make, gap):
    make([-1.3 * (1 + gap * k) for k in range(5)])
    make(pair(-0.2 + 1j) + pair(-0.2 + (1 + gap) * 1j))
    make([-1, -1, -2, -3], zeros=[-1 - gap, -2 + gap])


@pytest.mark.parametrize(
    "poles",
    [[-1] * 8 + [-1.5] * 8, [1, 1 + 1e-9, 1 + 2e-9, -1], pair(1j) + pair(1.0000000001j)],
    ids=["crowded", "unstable", "undamped"],
)
def test_clusters(poles):
    accurate_from_zpk(poles)


def test_a_slow_cluster_is_accurate_however_small_its_share_of_the_impulse_response():
    system = System.from_zpk([-2e-6, -2e-6], [-1e-6, -1.0000000001e-6, -1e6], 1)
    num, den = system.to_tf()
    assert num[-1] / den[-1] == pytest.approx(4e-6 / 1.0000000001, rel=1e-11, abs=0)


@pytest.mark.parametrize("design", [signal.butter, signal.bessel])
@pytest.mark.parametrize(("order", "cutoff"), [(3, 1), (8, 1e9), (11, 1), (12, 1e-6)])
def test_filters(design, order, cutoff):
    num, den = design(order, cutoff, analog=True)
    system = System.from_tf(num, den)
    assert multiplicities(system.poles) == [1] * order
    assert error_of(system, *tf_response(num, den, 40 / cutoff)) < 1e-8


@settings(max_examples=15)
@given(exponent=st.floats(-6, 9), gap=st.sampled_from([0, 1e-3, 1e-12]))
def test_the_unit_of_time_does_not_matter(exponent, gap):
    unit = 10**exponent
    poles = np.array([-1, -1 - gap, -3, -3, -3, *pair(-0.5 + 2j, 2)])
    plain, scaled = System.from_tf([1], np.poly(poles)), System.from_tf([unit**8], np.poly(poles * unit))
    assert [term.power for term in scaled.terms] == [term.power for term in plain.terms]
    t = np.linspace(0, 20, 50)
    assert error_of(scaled, t / unit, plain(t)) < 1e-9


clusters = st.tuples(
    st.floats(-1, 1), st.sampled_from([0, 0.2, 1, 8]), st.integers(1, 3), st.floats(-15, -1) | st.just(-99)
)


@settings(max_examples=15)
@given(st.lists(clusters, min_size=1, max_size=2), st.floats(-6, 9))
def test_never_silently_wrong(groups, exponent):
    poles = []
    for size, slope, count, gap in groups:
        for k in range(count):
            pole = 10 ** (size + exponent) * (1 + k * 10**gap) * complex(-1, slope)
            poles += pair(pole) if slope else [pole]
    den = np.poly(poles).real
    system, loss = with_loss(System.from_tf, [1], den)
    assert error_of(system, *tf_response([1], den, *time_scales(poles))) <= (loss or 1e-8)


def test_a_loss_is_reported_with_its_size():
    poles = [-1.1] * 12 + [-2.3] * 12
    with pytest.warns(AccuracyWarning, match=r"off by \d\.\de-0\d of its peak") as caught:
        system = System.from_zpk([], poles, 1)
    error = error_of(system, *tf_response([1], exact_poly(poles), 64))
    warning = caught[0]
    assert 1e-8 < error <= warning.message.loss < 30 * error
    assert warning.filename == __file__
    assert pickle.loads(pickle.dumps(warning.message)).loss == warning.message.loss


@pytest.mark.parametrize(
    "poles", [pair(-0.001 + 1.1j, 8), [*pair(0.3j, 4), -1e-3]], ids=["damped", "undamped"]
)
def test_rounding_never_pushes_a_repeated_pole_to_the_right(poles):
    with pytest.warns(AccuracyWarning):
        system = System.from_tf([1], np.poly(poles))
    assert_allclose(np.sort(system.poles), np.sort(poles), rtol=1e-12)


def test_parse_system_returns_the_warning_instead_of_issuing_it():
    text = "1/((s+1)^12 (s+2)^12)"
    with pytest.warns(AccuracyWarning) as caught:
        system = System.from_text(text)
    conversion = parse_system(text)
    assert (conversion.system, conversion.warning) == (system, str(caught[0].message))
    assert parse_system("1/(s+1)").warning is None
