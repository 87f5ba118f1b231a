import math

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fast.asymptotic.debye import debye_polynomial
from reference.bounds import debye
from verify.formulas.debye import bessel_i


def remainder_and_bound(k, z, order):
    with ctx.workprec(1500):
        s = (z * z + k * k).sqrt()
        factor = (s - k * (k / z).asinh()).exp()
        remainder = abs((z.bessel_i(k) - bessel_i(k, z, order)) / factor)
        return remainder, debye.remainder_bound(arb(k), s, s.real.lower(), order)


@settings(max_examples=150)
@given(st.integers(0, 400), st.floats(-1, 2.7), st.floats(-1.57, 1.57), st.integers(0, 6))
def test_the_bound_exceeds_the_remainder(k, log_size, angle, order):
    z = acb(10**log_size * math.cos(angle), 10**log_size * math.sin(angle))
    remainder, bound = remainder_and_bound(k, z, order)
    assert remainder < bound


@pytest.mark.parametrize("order", [0, 1, 3])
def test_the_bound_is_sharp_for_a_large_argument(order):
    remainder, bound = remainder_and_bound(30, acb(1000, 300), order)
    assert remainder < bound < 1.01 * remainder


@given(st.integers(0, 50), st.floats(0.1, 50), st.floats(-3.2, 3.2), st.integers(1, 6))
def test_the_series_bound_holds_in_every_direction(k, modulus, angle, order):
    s = 1.001 * modulus * acb(0, angle).exp()
    assert abs(debye.series(arb(k), s, order)) < debye.series_bound(arb(k), arb(modulus), order)


@pytest.mark.parametrize("n", range(8))
def test_gaussian_moments_give_the_polynomials_of_the_recurrence(n):
    expected = [fmpq(c.numerator, c.denominator) for c in debye_polynomial(n)]
    assert debye.polynomial(n).coeffs() == expected
