import cmath
import math
from fractions import Fraction

import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import reference
from reference.inputs.point import Point
from reference.routes import rational, revival
from tests.support.regimes import amplitudes, functions

turns = st.builds(Fraction, st.integers(-9, 9), st.integers(1, 8))


@pytest.mark.parametrize("q", range(1, 13))
def test_rotations_add_up_to_the_kerr_phase(q):
    for p in (p for p in range(-q, 2 * q) if math.gcd(p, q) == 1):
        parts = list(revival.components(Fraction(p, q)))
        gauss_sum = sum(weight for weight, _ in parts)
        assert (abs(gauss_sum) ** 2).contains(q)
        for n in range(2 * q):
            total = sum(weight * rotation**n for weight, rotation in parts)
            assert total.overlaps(gauss_sum * (acb(p * n * (n - 1)) / q).exp_pi_i())


def test_neighbours():
    found = list(revival.neighbours(arb(3 * math.pi / 7), 100))
    assert found == [0, Fraction(1, 2), Fraction(3, 7)]


@given(
    functions, amplitudes(4, 0.5), amplitudes(4), turns, st.floats(1e-6, 1e-2), st.integers(1, 4)
)
def test_taylor_series_cut_early_holds_the_truth(function, alpha, beta, turns, delta, order):
    gamma = math.pi * turns + delta
    truth = reference.evaluate(function, alpha, beta, gamma, digits=60, method="fourier").value
    with ctx.workprec(300):
        state = rational.superposition(Point.read(alpha, beta, gamma), turns, order)
        ball = getattr(rational, function)(state, acb(beta))
    assert state.error > 1e-40
    assert ball.is_finite() and ball.overlaps(truth)


@pytest.mark.parametrize(
    ("function", "beta", "gamma", "other"),
    [
        ("wigner", 0.03 + 0.37j, math.pi / 2, "fourier"),
        ("wigner", cmath.rect(40.2, math.pi / 3), math.pi / 3, "fourier"),
        ("wigner", 80.1j, -math.pi / 2 + 1e-9, "fourier"),
        ("husimi", cmath.rect(80.3, 2 * math.pi / 5), 2 * math.pi / 5, "direct"),
    ],
)
def test_cats_given_as_doubles(function, beta, gamma, other):
    result = reference.evaluate(function, 80, beta, gamma)
    assert result.route == "near-rational"
    assert abs(result.value) > 1e-3
    assert result.value.overlaps(reference.evaluate(function, 80, beta, gamma, method=other).value)


def test_cat_fringes_at_any_brightness():
    # At Γ = π/2 the state is (e^{−iπ/4}|iα⟩ + e^{iπ/4}|−iα⟩)/√2.
    with ctx.workprec(200):
        expected = 2 / arb.pi() * arb(-0.125).exp() * arb(10**12).sin()
        assert abs(reference.wigner(10**12, 0.25, "pi/2")).overlaps(abs(expected))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_error_is_the_norm_of_the_next_taylor_term(order):
    with ctx.workprec(300):
        state = rational.superposition(Point.read(3, 0, 2.0**-10), Fraction(0), order)
        moment = sum(arb(9) ** n / arb.fac_ui(n) * (n - 9) ** (4 * order) for n in range(150))
        norm = (moment * arb(-9).exp()).sqrt() / 1024**order / math.factorial(order)
        assert abs(state.error / norm - 1) < 1e-20
