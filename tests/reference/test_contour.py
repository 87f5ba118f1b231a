"""Lemmas 1 to 3, on integrands whose integrals are known."""

import pytest
from flint import acb, acb_poly, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.bounds.contour import Path, Strip
from reference.bounds.segment import peak

points = st.complex_numbers(max_magnitude=4).map(acb)


class Polynomial:
    def __init__(self, coefficients, symmetric=False):
        self.poly, self.symmetric = acb_poly(coefficients), symmetric

    def __call__(self, z):
        return self.poly(z)

    def jet(self, z):
        return self.poly(z), self.poly.derivative()(z)

    def curvature(self, z):
        return self.poly.derivative().derivative()(z)


@settings(max_examples=100)
@given(
    st.lists(points, min_size=1, max_size=6),
    points,
    points,
    st.integers(-99, 99),
    st.integers(0, 50),
)
def test_peak_is_above_every_sample(coefficients, start, end, enough, decay):
    exponent = Polynomial(coefficients)
    bound = peak(exponent, start, end, arb(enough), decay).bound
    assert bound.is_finite()
    for s in (j / 64 for j in range(65)):
        assert (exponent(start + (end - start) * s).real - decay * s).lower() <= bound


@settings(max_examples=100)
@given(points, points, st.floats(0.1, 4), st.floats(0.1, 4), st.integers(1, 30))
def test_aliasing_bounds_the_midpoint_rule_on_any_segment(start, end, left, right, cells):
    end += 9  # keeps the ends apart
    strip = Strip(Polynomial([0, 0, -1]), start, end, (arb(left), arb(right)), arb(-30))
    step = (end - start) / cells
    total = step * sum((-((start + step * (j + 0.5)) ** 2)).exp() for j in range(cells))
    exact = (end.erf() - start.erf()) * arb.pi().sqrt() / 2
    assert abs(total - exact).lower() <= strip.aliasing(abs(step), arb(-30)).upper()


@pytest.mark.parametrize("stretch", [1, 1.5, 2, 3])
@pytest.mark.parametrize("symmetric", [False, True])
def test_path_error_is_a_bound_and_nearly_sharp(stretch, symmetric):
    exponent, start = Polynomial([0, 0, -1], symmetric), acb(0 if symmetric else -6)
    path = Path(exponent, start, arb(-25))
    path.stride(acb(6), (arb(4), arb(4)), stretch)
    path.link(acb(9, 1))
    exact = (acb(9, 1).erf() - start.erf()) * arb.pi().sqrt() / 2
    error = abs((path.integral(lambda z: exponent(z).exp()) - exact).real)
    assert error < path.error
    assert path.error < (1e-9 if stretch == 1 else 1e4 * error)


def test_a_link_over_high_ground_is_charged_or_declined():
    path = Path(Polynomial([0, 0, -1]), acb(-6), arb(-25))
    assert abs(path.link(acb(6), insist=False).worst) < 1
    assert (path.position, path.error) == (-6, 0)
    path.link(acb(6))
    assert path.error > arb.pi().sqrt()


def test_aliasing_of_a_constant_is_the_bracket_of_lemma_2():
    strip = Strip(Polynomial([0]), acb(0), acb(5), (arb(0.125), arb(0.25)), arb(-30))
    bracket = sum(5 / (2 * arb.pi() * y).expm1() + 2 * y for y in (0.125, 0.25))
    assert abs(strip.aliasing(arb(1), arb(-30)) - bracket) < 0.1


@pytest.mark.parametrize(("start", "tilt", "symmetric"), [(0.5, 0, True), (0, 1, False)])
def test_the_first_edge_is_charged_unless_it_is_a_mirror(start, tilt, symmetric):
    exponent = Polynomial([-(tilt**2), 2 * tilt, -1], symmetric)
    path = Path(exponent, acb(start), arb(-25))
    path.stride(acb(8), (arb(4), arb(4)))
    exact = (arb(8 - tilt).erf() - arb(start - tilt).erf()) * arb.pi().sqrt() / 2
    assert 1e-6 < abs((path.integral(lambda z: exponent(z).exp()) - exact).real) < path.error


def test_reach_covers_the_strips():
    path = Path(Polynomial([0, 0, -1]), acb(-3), arb(-25))
    path.stride(acb(3), (arb(1), arb(4)))
    assert path.reach >= 5
