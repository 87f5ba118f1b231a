import cmath
import math
from fractions import Fraction

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from reference.bounds.contour import Path
from reference.bounds.fresnel import Fresnel
from reference.driver import estimate
from reference.heuristics import husimi_path
from reference.inputs.point import Point
from reference.precision import working_bits
from reference.routes import strided_husimi
from tests.support.regimes import EXAMPLE, angles, banana_points, on_banana


def relative(point, method="strided", digits=20):
    return reference.evaluate("husimi", *point, digits=digits, method=method, relative=True)


def at_lambert_argument(a, z):
    """A point with |β| = |α| and −2iAΓ = z."""
    gamma = abs(z) / (2 * a * a)
    return a, (z / (-2j * gamma) * cmath.exp(1j * gamma) / a).conjugate(), gamma


@given(banana_points(30, 1000), st.integers(3, 40))
def test_strided_overlaps_the_window(point, digits):
    result = relative(point, digits=digits)
    assert result.route == "strided"
    assert result.value.overlaps(relative(point, "direct", digits + 5).value)


@given(st.floats(10, 35), angles, st.floats(-9, 0.5), st.sampled_from([1, -1]))
def test_any_angle_and_gamma_against_the_window(a, angle, log_gamma, sign):
    point = a, cmath.rect(a + 1, angle), sign * 10**log_gamma
    assert relative(point).value.overlaps(relative(point, "direct").value)


@pytest.mark.parametrize("offset", [0, 1e-9, 1e-3j, -1e-3j, 0.01, -0.01, -0.05 + 0.05j, -1, 0.3])
def test_near_the_branch_point_and_on_the_cut(offset):
    point = at_lambert_argument(45, offset - 1 / math.e)
    result = relative(point)
    assert result.route == "strided"
    assert result.value.overlaps(relative(point, "direct").value)
    assert relative(at_lambert_argument(1e5, offset - 1 / math.e)).terms < 300


@settings(max_examples=100)
@given(st.floats(2, 7), st.floats(-300, 0.47), angles)
def test_terms_stay_few_in_the_deepest_tails(log_a, log_chi, angle):
    result = relative(on_banana(10**log_a, 10**log_chi, turn=angle))
    assert (result.route, result.terms < 400) == ("strided", True)


def test_a_subnormal_gamma_is_the_coherent_state():
    ball = relative((2700, 2700j, 5e-324)).value
    assert ball.overlaps(relative((2700, 2700j, 0), "rational").value)


@pytest.mark.parametrize("gamma", [math.pi / 2, 2 * math.pi / 3, -math.pi / 5 + 1e-7])
def test_between_the_components_of_a_cat(gamma):
    point = 45, cmath.rect(45, 0.7), gamma
    assert relative(point).value.overlaps(relative(point, "direct").value)
    assert relative((3000, cmath.rect(3000, 0.7), gamma), "auto").terms < 300


@pytest.mark.parametrize("inputs", [EXAMPLE, on_banana(1e6, 0.5), (100, 100.5j, 0.01)])
def test_too_long_a_stride_widens_the_ball_around_the_truth(inputs):
    truth, point, balls = reference.husimi(*inputs, digits=60), Point.read(*inputs), []
    for stretch in (1, 1.5, 2, 3, 5):
        with working_bits(300):
            prepared = strided_husimi.prepare(point, Fraction(0), arb(1e-21), 300, stretch)
            balls.append(prepared.value())
    assert all(ball.is_finite() and ball.contains(truth) for ball in balls)
    radii = [ball.rad() for ball in balls]
    assert radii == sorted(radii) and radii[0] < 1e-20 and radii[-1] > 1e-8
    assert not balls[-1].mid().overlaps(truth + arb(0, 1e-9))  # the aliasing is really there


@given(angles, st.floats(-3, 3), st.floats(0.1, 1), st.sampled_from([1, -1]))
def test_fresnel_derivatives_and_half_line_bound(phi, x, height, side):
    with ctx.workprec(200):
        exponent = Fresnel(arb(5), 5 * acb(0, phi).exp(), arb(0.1))
        z, step = acb(x, side * height), arb(2) ** -40
        value, slope = exponent.jet(z)
        ahead, behind = exponent(z + step), exponent(z - step)
        assert abs((ahead - behind) / (2 * step) - slope) < 1e-20
        assert abs((ahead + behind - 2 * value) / step**2 - exponent.curvature(z)) < 1e-20
        part = sum(abs(exponent.value(z - side * (j + 0.5) / 50)) for j in range(400)) / 50
        assert part < exponent.beyond(z)


@pytest.mark.parametrize("height", [1e-9, -1e-9])
def test_a_path_that_misses_the_saddle_is_charged_or_refused(monkeypatch, height):
    def stub(exponent, level, _):
        path = Path(exponent, acb(0, height), level)
        path.link(acb(0, -height))
        return path

    inputs = on_banana(30, 0.5)
    truth = reference.husimi(*inputs)
    monkeypatch.setattr(husimi_path, "lay", stub)
    with working_bits(200):
        prepared = strided_husimi.prepare(Point.read(*inputs), Fraction(0), arb(1e-21), 200)
        assert prepared is None if height < 0 else prepared.value().contains(truth)


def test_a_state_wrapped_hundreds_of_times_keeps_its_stride():
    assert estimate("husimi", 1e7, 1e7, 1e-5).route == "strided"
