import math

from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from reference.driver import estimate
from reference.routes import bessel_contour


@settings(max_examples=40)
@given(
    st.floats(600, 1500),
    st.floats(0.05, 2) | st.floats(0.99, 1.01),
    st.sampled_from([math.pi / 2, -math.pi / 2]),
    st.floats(-0.2, 0.2),
    st.integers(1, 25),
)
def test_agrees_with_flint_through_the_turning_point(modulus, ratio, axis, tilt, digits):
    k, z = int(modulus * ratio), (modulus * acb(0, axis + tilt).exp()).mid()
    with ctx.workprec(7000):
        truth = z.bessel_i(k)
    assert truth.rel_accuracy_bits() > 200
    with ctx.workprec(300):
        tolerance = (abs(truth) * arb(10) ** -digits).mid()
        ball = bessel_contour.bessel_i(k, z, tolerance)
    assert ball.contains(truth) and ball.rad() < tolerance


def test_origin_of_a_state_that_is_just_wrapping():
    point = 2700, 4.6j, 0.1 / 2700
    assert estimate("wigner", *point).seconds < 5
    coarse, fine = (reference.wigner(*point, digits=digits) for digits in (12, 20))
    assert coarse.contains(fine) and not fine.contains(0)
