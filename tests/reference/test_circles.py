import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import reference
from tests.support.regimes import amplitudes, angles, functions, on_banana


def at_angle(function, alpha, radius, angle, gamma):
    with ctx.workprec(500):
        beta = radius * acb(0, angle).exp()
    return reference.evaluate(function, alpha, beta, gamma, digits=45).value


@given(functions, amplitudes(6), st.floats(0, 7), st.floats(-7, 7), angles, st.integers(1, 30))
def test_values_agree_with_single_points(function, alpha, radius, gamma, angle, digits):
    (ball,) = reference.circle(function, alpha, radius, gamma, digits=digits).values([angle])
    assert ball.rad() <= 10.0**-digits
    assert ball.overlaps(at_angle(function, alpha, radius, angle, gamma))


def test_thousands_of_coefficients_stay_sharp():
    alpha, beta, gamma = on_banana(300, 0.3)
    circle = reference.circle("wigner", alpha, abs(beta), gamma, digits=20)
    angle = float(acb(beta).arg())
    on, off = circle.values([angle, "pi"])
    assert circle.k_max > 5000 and on > 0.01 and max(on.rad(), off.rad()) < 1e-20
    assert on.overlaps(at_angle("wigner", alpha, abs(beta), angle, gamma))


def test_coefficients_use_gamma_as_given():
    circle = reference.circle("husimi", 2, 1.5, 3.0)
    with ctx.workprec(200):
        for k, ball in enumerate(circle.coefficients):
            bessel = (6 * acb(0, 3 * k).exp()).bessel_i(k)
            assert ball.overlaps(bessel * arb(-6.25).exp() / arb.pi())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("wigner", 1, -1, 0.1), "radius.*negative"),
        (("wigner", 1, 1j, 0.1), "radius.*real"),
        (("glauber", 1, 1, 0.1), "function"),
        (("wigner", arb(1, 1e-9), 1, 0.1), "too wide"),
        (("wigner", 1e6, 1e6, 1e-10), "single points"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(reference.InputError, match=words):
        reference.circle(*arguments)


def test_skipped_coefficients_are_enclosed():
    coarse, fine = (reference.circle("wigner", 8, 8, 1.0, digits=d) for d in (3, 70))
    assert any(ball.mid() == 0 for ball in coarse.coefficients)
    assert all(x.overlaps(y) for x, y in zip(coarse.coefficients, fine.coefficients, strict=False))


@pytest.mark.parametrize("angles", ["12", 3.0])
def test_one_angle_is_not_a_list(angles):
    with pytest.raises(reference.InputError, match="angles: expected a list"):
        reference.circle("wigner", 2, 1, 0.1).values(angles)
