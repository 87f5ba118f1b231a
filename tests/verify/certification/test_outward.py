import math
from fractions import Fraction

from flint import arb, ctx, fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

from verify.certification.outward import ball_text, error_text
from verify.enclosure import NOT_FINITE, Enclosure, Verdict


@settings(max_examples=200)
@given(st.floats(0, allow_infinity=False))
@example(0.1)
@example(9.995e-7)
@example(5e-324)
def test_bounds_round_outward_and_stay_sharp(error):
    lower, upper = map(Fraction, error_text(Enclosure(error, error, Verdict.PASS)))
    assert lower <= Fraction(error) <= upper
    assert upper - lower <= Fraction(error) / 100


def test_infinity_is_text():
    assert error_text(NOT_FINITE) == ["inf", "inf"]


@settings(max_examples=200)
@given(st.floats(-1, 1), st.floats(0, 1), st.integers(0, 80), st.integers(1, 60))
def test_a_printed_ball_contains_the_ball(middle, radius, smallness, digits):
    ball = arb(middle, math.ldexp(radius, -4 * smallness))
    text = ball_text(ball, digits)
    mantissa, exponent = ball.rad().man_exp()
    true_radius = int(mantissa) * Fraction(2) ** int(exponent)
    shift = abs(Fraction(text["midpoint"]) - Fraction(middle))
    assert shift + true_radius <= Fraction(text["radius"])


def test_long_and_tiny_balls_print():
    with ctx.workprec(20_000):
        assert ball_text(arb(fmpq(1, 3)), 5000)["midpoint"] == f"3.{'3' * 4999}e-01"
    with ctx.workprec(200):
        assert ball_text(arb(-1e20).exp(), 5)["midpoint"] == "7.7110e-43429448190325182766"
