import cmath
import math

import pytest
from flint import acb, arb, ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from reference.bounds import debye
from reference.heuristics import bessel
from reference.routes.fourier import bessel_by_series


def debye_error(order, k, z):
    """The true δ of the expansion, and Re R."""
    root = (z * z + k * k).sqrt()
    scaled = z.bessel_i(k) * (-root).exp() * ((root + k) / z) ** k
    leading = debye.DebyeSeries(order)(k, 1 / root) / (2 * arb.pi() * root).sqrt()
    return abs(scaled - leading), root.real


@settings(max_examples=100)
@given(st.integers(1, 25), st.integers(0, 300), st.floats(1, 600), st.floats(-3.14, 3.14))
def test_remainder_exceeds_the_error_at_any_order(order, k, modulus, angle):
    with ctx.workprec(3000):
        z = acb(cmath.rect(modulus, angle))
        assume((z * z + k * k).sqrt().real > 0.1)
        error, real_part = debye_error(order, k, z)
        assert error < debye.remainder(order, arb(k), real_part)
        assert error < debye.remainder(order, arb(2 * k), real_part / 2)


@given(st.integers(1, 25), st.integers(0, 300), st.floats(0.1, 600))
def test_remainder_is_no_less_than_lemma_b1_proves(order, k, rho):
    """True errors stay some twenty times below the bound, so they cannot show a lost term."""
    r = min(1, 10 * order / (3 * (k + 1))) ** (1 / 3)
    outside = math.exp(-rho * r**2 / 2)
    largest = 7 / 6 * math.cosh(k * r**3 / 5)
    moment = math.prod(range(1, 2 * order, 2)) / (rho * r**2) ** order
    lemma = outside + (order + 1) * largest * moment / math.sqrt(2 * math.pi * rho)
    assert debye.remainder(order, arb(k), arb(rho)) > lemma * (1 - 1e-12)


@given(st.integers(20, 200), st.integers(0, 60_000))
def test_chosen_order_reaches_its_accuracy(bits, k):
    with ctx.workprec(900):
        z = 29_160_000 * acb(0, k * 1e-6).exp()
        order = bessel.debye_length(arb(k), z.real, bits)
        error, real_part = debye_error(order, k, z)
        bound = debye.remainder(order, arb(k), real_part)
        assert error < bound < arb(2) ** -bits / real_part.sqrt()


@given(st.integers(1, 20), st.complex_numbers(max_magnitude=100), st.floats(-3.14, 3.14))
def test_bound_on_the_series(order, k, angle):
    series = debye.DebyeSeries(order)
    assert abs(series(acb(k), 1 / acb(cmath.rect(51, angle)))).lower() <= series.bound(
        arb(101), arb(50)
    )


@given(st.integers(0, 900), st.floats(1e-3, 600), st.floats(-3.14, 3.14))
def test_summation_keeps_its_bits(k, modulus, angle):
    z = acb(cmath.rect(modulus, angle))
    summation = bessel.Summation.choose(k, z, 100)
    with ctx.workprec(100 + summation.lost_bits):
        ball = bessel_by_series(k, z, summation)
    with ctx.workprec(4000):
        assert ball.overlaps(z.bessel_i(k))
    assert ball.rel_accuracy_bits() > 50


@pytest.mark.parametrize("order", [0, 1, 3])
@pytest.mark.parametrize(("k", "z"), [(0, 3), (5, 4 + 6j), (30, 40 + 20j), (30, 900 - 300j)])
def test_corollary_b2_exceeds_the_error(order, k, z):
    with ctx.workprec(600):
        root = (acb(z) ** 2 + k * k).sqrt()
        integral = acb(z).bessel_i(k) * (-root).exp() * ((root + k) / z) ** k
        error = abs(integral - debye.series(arb(k), root, order) / (2 * arb.pi() * root).sqrt())
        assert error < debye.beyond(arb(k), abs(root), root.real, order)
        assert error < debye.remainder_bound(arb(k), root, root.real, order)


def test_corollary_b2_has_both_of_its_parts(monkeypatch):
    rest = 2.0**-10
    monkeypatch.setattr(debye, "remainder", lambda length, *_: arb(rest if length == 4 else 1))
    unshared = 1 / 8 / 10 + 9 / 128 / 100 + 75 / 1024 / 1000 + 5 / 24 * 49 / 1000  # S_4 − 1
    found = debye.beyond(arb(7), arb(10), arb(5), 0)
    assert float(found) == pytest.approx(rest + unshared / math.sqrt(20 * math.pi))


def test_no_remainder_without_a_positive_real_part():
    for real_part in (arb(-1), arb(0, 1)):
        assert debye.remainder(3, arb(1), real_part) == arb.pos_inf()
        assert debye.beyond(arb(1), arb(9), real_part, 1) == arb.pos_inf()


def test_the_sizes_of_the_series_are_the_sums_of_their_moduli():
    first = 1 + 1 / 8 / 10 + 5 / 24 * 49 / 1000
    assert float(debye.series_bound(arb(7), arb(10), 1)) == pytest.approx(first)
    found = debye.DebyeSeries(4).bound(arb(7), arb(10))
    assert float(found) == pytest.approx(first + 9 / 128 / 100 + 75 / 1024 / 1000)


def test_corollary_b2_counts_the_terms_that_only_debye_keeps(monkeypatch):
    monkeypatch.setattr(debye, "remainder", lambda length, *_: arb(length != 2))
    found = debye.beyond(arb(7), arb(10), arb(5), 1)
    assert float(found) == pytest.approx(5 / 24 * 49 / 1000 / math.sqrt(20 * math.pi))
