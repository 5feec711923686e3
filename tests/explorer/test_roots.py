"""Editing H(s) by its poles and zeros."""

import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.signal
from hypothesis import given

import convlab as cl
from convlab.explorer import edits
from convlab.explorer.notation import response_text, transfer_latex, transfer_text
from convlab.explorer.presets import OPENING, PRESETS
from convlab.explorer.residues import product_of, system_of
from convlab.explorer.roots import Factored, PoleOrZero, nearest
from convlab.explorer.scenario import Scenario, Setting
from tests.support.systems import seeds

T = np.linspace(0, 10, 201)


def typed(text):
    return edits.use_text(replace(OPENING, keeps_gain=False), text)


def move(scenario, origin, place, copies=None, is_zero=False):
    return edits.move_root(scenario, nearest(scenario.roots, origin, is_zero), complex(place), copies)


def response(zeros, poles, gain):
    """By SciPy's matrix exponential, which knows nothing of partial fractions."""
    return scipy.signal.impulse((zeros, poles, gain), T=T)[1]


def test_a_pole_dropped_on_another_is_a_double_pole_and_can_be_pulled_out():
    start = typed("1/((s+1)(s+2))")
    merged = move(start, -1, -2)
    assert merged.setting.system.terms == (cl.Term(1, 2, 1),)
    assert (merged.roots, transfer_text(merged)) == ((PoleOrZero(-2, 2),), "1/(s+2)^2")
    assert move(merged, -2, -1, copies=1).setting.system(T) == pytest.approx(np.exp(-T) - np.exp(-2 * T))


@pytest.mark.parametrize("multiplicity", [1, 2, 4])
@pytest.mark.parametrize("height", [1, 0.1, 1e-3, 1e-6, 1e-10, 0])
def test_the_response_is_continuous_as_a_pair_reaches_the_axis(multiplicity, height):
    scenario = move(typed(f"1/((s+1)^2+4)^{multiplicity}"), -1 + 2j, complex(-1, height))
    expected = response([], [complex(-1, height), complex(-1, -height)] * multiplicity, 1)
    assert scenario.setting.system(T) == pytest.approx(expected, abs=1e-8 * expected.max())
    assert scenario.roots[0].multiplicity == (multiplicity if height else 2 * multiplicity)


def test_two_real_poles_leave_the_axis_as_a_pair_and_a_third_stays():
    assert set(move(typed("1/(s+1)^3"), -1, -1 + 2j).roots) == {PoleOrZero(-1 + 2j), PoleOrZero(-1)}
    assert move(typed("1/(s+1)"), -1, -1 + 2j).roots == (PoleOrZero(-1 + 2j),)


@pytest.mark.parametrize(("text", "partner"), [("1/((s+1)(s+2))", -2), ("1/(s+1)^2", -1)])
def test_a_real_pole_takes_its_partner_along_and_the_order_stays(text, partner):
    start = typed(text)
    lifted = edits.move_with_partner(start, nearest(start.roots, -1), nearest(start.roots, partner), -3 + 1j)
    assert lifted.roots == (PoleOrZero(-3 + 1j),)


def test_the_multiplicity_is_the_poles():
    eightfold = edits.set_multiplicity(PRESETS["RC low-pass"], 8)
    assert transfer_text(eightfold) == "1/(s+1)^8"
    assert eightfold.setting.system(T) == pytest.approx(T**7 * np.exp(-T) / math.factorial(7))
    assert typed("s/(s+1)^3").roots == (PoleOrZero(-1, 3), PoleOrZero(0, 1, True))


def test_a_zero_on_a_pole_cancels_it_until_it_is_moved_away():
    cancelled = move(typed("(s+3)/((s+1)(s+2))"), -3, -1, is_zero=True)
    assert (cancelled.setting.system.terms, len(cancelled.roots)) == ((cl.Term(1, 2),), 3)
    restored = move(cancelled, -1, -3, is_zero=True)
    assert restored.setting.system(T) == pytest.approx(2 * np.exp(-T) - np.exp(-2 * T))


def test_a_repeated_zero_is_found_as_one():
    zeros = [
        root for root in typed("(s+3)^3 (s^2+4)^2/((s+1)^4 (s+2.1)(s+4.3)(s+5)(s+7))").roots if root.is_zero
    ]
    assert sorted(
        (root.multiplicity, round(root.place.real, 6), round(root.place.imag, 6)) for root in zeros
    ) == [
        (2, 0, 2),
        (3, -3, 0),
    ]


def test_more_zeros_than_poles_are_refused():
    proper = edits.add_root(typed("1/(s+1)"), is_zero=True)
    assert proper.setting.system.feedthrough == 1
    for edit in (lambda: edits.add_root(proper, is_zero=True), lambda: edits.remove_root(proper, 0)):
        with pytest.raises(ValueError, match="more zeros"):
            edit()


@pytest.mark.parametrize(
    "edit",
    [
        lambda s: edits.set_multiplicity(s, 3),
        lambda s: edits.add_root(s, False, -7 + 2j),
        lambda s: edits.add_root(s, True, 5),
        lambda s: edits.remove_root(s, nearest(s.roots, -3)),
        lambda s: move(s, -3, -0.5),
    ],
)
def test_an_edit_keeps_the_static_gain_or_else_the_gain_k(edit):
    start = typed("-6(s+4)/((s+3)(s^2+s+2))")
    assert edit(replace(start, keeps_gain=True)).setting.system.frequency_response(0) == pytest.approx(-4)
    assert edit(start).product.gain == pytest.approx(-6)


@pytest.mark.parametrize("text", ["3/(s(s+2))", "3/((s-1)(s+2))", "3s/((s+5)(s+2))", "3/((s^2+1)(s+2))"])
def test_with_no_static_gain_to_keep_the_gain_k_stays(text):
    start = replace(typed(text), keeps_gain=True)
    assert edits.add_root(start, False, -9).product.gain == pytest.approx(3)


def test_a_pole_dragged_across_the_axis_does_not_turn_the_output_over():
    assert move(PRESETS["RC low-pass"], -1, 2).setting.system.terms == (cl.Term(2, -2),)


@pytest.mark.parametrize(
    "text",
    [
        "(s+3)/(s^2+s+4)^2",
        "s/(s+1)",
        "-2/(s^2+9) + s/(s^2+1)",
        "exp(-0.5s)*s/(s-1)",
        "(1-exp(-2s))^2/s^2",
        "0",
    ],
)
def test_either_notation_can_be_typed_back_in(text):
    system, omega = cl.System.from_text(text), [0.3, 2.1]
    scenario = Scenario(Setting(system))
    for back in (
        cl.System.from_text(transfer_text(scenario)),
        cl.System.from_impulse_response(response_text(scenario)),
    ):
        assert back.frequency_response(omega) == pytest.approx(system.frequency_response(omega), rel=1e-4)


def test_a_gain_of_zero_loses_nothing():
    silent = edits.set_gain(typed("3/(s+1)^2"), 0)
    assert edits.set_gain(silent, 3).setting.system.terms == (cl.Term(3, 1, 1),)


def random_product(rng):
    def root(is_zero):
        place = complex(rng.integers(-12, 0) / 4, rng.choice([0, rng.integers(1, 16) / 4]))
        return PoleOrZero(place + 0.1 * is_zero, rng.integers(1, 3), is_zero)

    poles = [root(False) for _ in range(3)] + [PoleOrZero(-5, 2)]
    return Factored(rng.uniform(-3, 3), (*poles, *(root(True) for _ in range(rng.integers(2)))))


@given(seeds)
def test_the_terms_follow_the_roots_and_the_roots_the_terms(rng):
    product = random_product(rng)
    system, expected = system_of(product, 10), response(product.zeros, product.poles, product.gain)
    assert system(T) == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())
    found = product_of(system)
    assert system_of(found, 10)(T) == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())


@given(seeds)
def test_the_text_in_the_box_gives_the_system(rng):
    product = random_product(rng)
    scenario = Scenario(Setting(system_of(product, 10)), edited=product)
    w = scenario.setting.system(T)
    assert cl.System.from_text(transfer_text(scenario))(T) == pytest.approx(w, abs=1e-5 * np.abs(w).max())


@pytest.mark.parametrize("name", [name for name in PRESETS if PRESETS[name].roots])
def test_a_preset_has_its_transfer_function_and_survives_a_drag_there_and_back(name):
    preset = replace(PRESETS[name], keeps_gain=False)
    w, pole = preset.setting.system(T), preset.roots[0].place
    assert cl.System.from_text(transfer_text(preset))(T) == pytest.approx(w, abs=1e-5 * np.abs(w).max())
    back = move(move(preset, pole, pole - 0.37), pole - 0.37, pole)
    assert back.setting.system(T) == pytest.approx(w, abs=1e-13 * np.abs(w).max())


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("-s/(s+1)^3", r"\frac{-s}{(s+1)^{3}}"),
        ("(s-2)/(s^2+2s+5)", r"\frac{s-2}{(s+1)^{2}+2^{2}}"),
        ("2/(s^2 (s+1e6))", r"\frac{2}{s^{2}(s+1\times 10^{6})}"),
        ("1/((s+1)(s+1.00001))", r"\frac{1}{(s+1)(s+1.00001)}"),
        ("3", "3"),
    ],
)
def test_the_typeset_transfer_function(text, latex):
    assert transfer_latex(typed(text).product) == latex


def test_crowded_poles_keep_their_digits():
    """Five poles within a ten-thousandth of each other respond as one fivefold pole does."""
    product = Factored(1.0, tuple(PoleOrZero(complex(-1 + 1e-5 * k)) for k in range(-2, 3)))
    np.testing.assert_allclose(system_of(product, 10)(T), T**4 * np.exp(-T) / 24, atol=1e-7)
