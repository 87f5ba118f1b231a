import math

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from reference import uncertified
from tests.support.regimes import amplitudes, functions


@settings(max_examples=12)
@given(functions, amplitudes(3), amplitudes(3), st.floats(-4, 4))
def test_mpmath_agrees_with_flint(function, alpha, beta, gamma):
    with mpmath.workprec(61):
        second = getattr(uncertified, function)(alpha, beta, gamma, digits=25)
        assert mpmath.mp.prec == 61
    ball = reference.evaluate(function, alpha, beta, gamma).value
    with ctx.workprec(200):
        assert abs(ball - arb(mpmath.nstr(second, 40))) < 1e-25


@pytest.mark.parametrize(("alpha", "words"), [(30, "stop at"), (math.nan, "finite")])
def test_refusals(alpha, words):
    with pytest.raises(reference.InputError, match=words):
        uncertified.wigner(alpha, 1, 0.1)
