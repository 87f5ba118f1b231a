import cmath
import math

import numpy as np
import pytest
from flint import acb, arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st

import reference
from fast import asymptotic
from verify.certification.blocks import Circle
from verify.certification.circle import bound_circle
from verify.enclosure import Point
from verify.formulas.fourier import coefficient


def true_sums(a, b, gamma, harmonics, order):
    """Σ|c_k| and Σ|c_k − c̃_k|, from the definition."""
    with ctx.workprec(1000):
        a, b, gamma = arb(a), arb(b), arb(gamma)
        size, error = arb(0), arb(0)
        for k in harmonics:
            turn = acb(0, k * gamma).exp()
            exact = 2 / arb.pi() * (-2 * b * b - a * a * (1 + turn * turn)).exp()
            exact *= (4 * a * b * turn).bessel_i(k)
            size += abs(exact)
            error += abs(exact - coefficient(a, b, gamma, k, order))
        return size, error


amplitudes = st.floats(0.2, 10)
shares = st.one_of(st.floats(0.9, 1.1), st.floats(0.01, 1.5))
gammas = st.one_of(st.floats(-6, 0).map(lambda power: 10**power), st.floats(-10, 10))


@given(
    amplitudes, shares, gammas, st.floats(0, 14), st.integers(0, 3), st.sampled_from([0, 3, 1000])
)
@example(6, 0.05, math.pi / 2 - 1e-9, 12, 0, 1000)
@example(10, 1, 0.01, 2, 1, 1000)
def test_each_part_exceeds_its_true_sum_even_when_cut_early(a, share, gamma, cut, order, steps):
    k_max = int(cut * a)
    state = (a, share * a, gamma)
    tail, _ = true_sums(*state, range(k_max + 1, k_max + 30 + int(6 * a)), order)
    _, constant = true_sums(*state, [0], order)
    _, others = true_sums(*state, range(1, k_max + 1), order)
    bound = bound_circle(Point(*state), k_max, order, steps=steps)
    with ctx.workprec(1000):
        assert 2 * tail <= bound.truncation
        assert constant + 2 * others <= bound.asymptotics
    assert bound.total >= bound.truncation + bound.asymptotics


@settings(max_examples=100)
@given(st.floats(2, 11), shares, gammas, st.integers(0, 100), st.integers(0, 8), st.integers(0, 3))
def test_a_block_exceeds_the_sum_over_it(a, share, gamma, first, length, order):
    last = first + length
    size, error = true_sums(a, share * a, gamma, range(first, last + 1), order)
    with ctx.workprec(100):
        circle = Circle(Point(a, share * a, gamma))
        assert size <= circle.size(first, last).bound
        assert error <= circle.error(first, last, order).bound


@given(amplitudes, shares, gammas, st.integers(0, 60), st.floats(0, 2), st.sampled_from([12, 53]))
def test_a_block_holds_with_a_bad_contour_and_few_bits(a, share, gamma, first, height, bits):
    size, error = true_sums(a, share * a, gamma, range(first, first + 3), 1)
    with ctx.workprec(bits):
        circle = Circle(Point(a, share * a, gamma))
        circle._saddle_height = lambda k: height
        assert size <= circle.size(first, first + 2).bound
        assert error <= circle.error(first, first + 2, 1).bound


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "b", "gamma"),
    [(2700, 2699.5, 1e-6), (300, 292, 2e-4), (200, 150, 0.004), (90, 91, 1.0168)],
)
def test_long_blocks_exceed_the_references_coefficients(a, b, gamma):
    k_max = 4 * a
    exact = reference.circle("wigner", a, b, gamma, digits=25).coefficients
    bound = bound_circle(Point(a, b, gamma), k_max, 0, steps=5000)
    with ctx.workprec(200):
        state = arb(a), arb(b), arb(gamma)
        errors = [abs(c - coefficient(*state, k, 0)) for k, c in enumerate(exact[: k_max + 1])]
        assert 2 * sum(errors) - errors[0] < bound.asymptotics < 4 * sum(errors)
        tail = 2 * sum(abs(c) for c in exact[k_max + 1 :])
        assert tail < bound.truncation < 2 * tail


@pytest.mark.parametrize(("k_max", "order"), [(90, 0), (200, 0), (400, 0), (400, 1)])
def test_the_bound_is_within_twice_the_error_of_a_dense_scan(k_max, order):
    a, gamma = 30, 0.001
    betas = a * np.exp(1j * (2 * a * a * gamma + np.linspace(-0.1, 0.1, 201)))
    errors = asymptotic.wigner(a, betas, gamma, k_max=k_max, order=order)
    errors -= asymptotic.wigner(a, betas, gamma, order=5)
    bound = bound_circle(Point(a, a, gamma), k_max, order)
    assert abs(errors).max() < bound.total < 2 * abs(errors).max()


@pytest.mark.parametrize("a", [2700, 1e6, 1e12])
def test_a_banana_takes_few_steps_at_any_amplitude(a):
    k_max = asymptotic.closed_form_k_max(a, tol=1e-30)
    bound = bound_circle(Point(a, a, 0.5 * a ** (-5 / 3)), k_max, 0, steps=100)
    assert not bound.over_budget
    # W's peak is near 2/π, and Debye's first correction is 1/32a².
    assert 0.9 < bound.total * 16 * math.pi * a * a < 1.2


def test_the_bound_has_the_symmetries_of_w():
    def total(beta, gamma):
        return bound_circle(Point(20, beta, gamma), 250, 1).total

    assert total(19.5, 0.004) == pytest.approx(total(cmath.rect(19.5, 2), -0.004), rel=1e-6, abs=0)
    assert total(19.5, 0.004) == pytest.approx(total(19.5, 0.004 + 5 * math.pi), rel=1e-6, abs=0)


def test_a_bright_ring_says_that_it_is_over_budget():
    assert bound_circle(Point(1e6, 1e6, 1.0), 15_000_000, 0, steps=50).over_budget


@pytest.mark.parametrize("point", [Point(0, 1, 0.1), Point(1, 0, 0.1)])
def test_there_is_no_bound_where_the_formula_has_no_value(point):
    assert bound_circle(point, 20, 0).total == math.inf
