"""The exact algebra beneath the conversion, against SymPy and against roots known beforehand."""

from collections import Counter
from fractions import Fraction

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab.core.transfer import polynomial as poly
from convlab.core.transfer.roots import exact_roots
from tests.transfer.oracle import exact_poly

polynomials = st.lists(st.integers(-9, 9), min_size=1, max_size=5).map(poly.trimmed).filter(bool)


@given(polynomials, polynomials, polynomials)
def test_common_factor(a, b, shared):
    p, q = poly.multiply(a, shared), poly.multiply(b, shared)
    divisor, p_rest, q_rest = poly.common_factor(p, q)
    s = sympy.Symbol("s")
    assert divisor == sympy.Poly(p, s).gcd(sympy.Poly(q, s)).primitive()[1].all_coeffs()
    assert (poly.multiply(divisor, p_rest), poly.multiply(divisor, q_rest)) == (p, q)


places = st.sampled_from([0, -1, -1 - 2**-50, -1.001, 1e-9, 3e12, 2j, -1 + 1e-9j, -1 + 1j, -1.00000001 + 1j])


@settings(max_examples=20)
@given(st.lists(places, min_size=1, max_size=8))
def test_exact_roots(upper):
    roots = [*upper, *(z.conjugate() for z in upper if z.imag)]
    found = exact_roots(poly.scaled(exact_poly(roots), Fraction(-3, 7)))
    assert {complex(round(float(z.real), 30), float(z.imag)): m for z, m in found} == Counter(roots)
