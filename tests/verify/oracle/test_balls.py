from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from verify.oracle.balls import pack, unpack

exponents = st.integers(-(10**30), 10**30)


@given(st.integers(-(2**4000), 2**4000), exponents, st.integers(0, 2**30 - 1), exponents)
def test_a_ball_survives_any_working_precision(mantissa, exponent, radius, radius_exponent):
    ball = arb((mantissa, exponent), (radius, radius_exponent))
    with ctx.workprec(10):
        again = unpack(pack(ball))
    assert again.mid().man_exp() == ball.mid().man_exp()
    assert again.contains(ball)
    assert again.rad() <= ball.rad() * arb("1.000001").upper()
