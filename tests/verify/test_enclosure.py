import math
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from verify.enclosure import Tolerance, Verdict, enclose, overall, round_down, round_up
from verify.errors import InputError

PASS, FAIL, UNDECIDED = Verdict


@pytest.mark.parametrize(
    ("value", "exact", "verdict"),
    [
        (1.25, arb(1), PASS),
        (math.nextafter(1.25, 2), arb(1), FAIL),
        (1.25, arb(1, 1e-30), UNDECIDED),
        (1.0, arb(1, 0.5), UNDECIDED),
        (1.0, arb("nan"), UNDECIDED),
        (math.nan, arb(1), FAIL),
        (-math.inf, arb("nan"), FAIL),
        (arb(1.2, 0.1), arb(1), UNDECIDED),
    ],
)
def test_verdicts(value, exact, verdict):
    assert enclose(value, exact, Tolerance(atol=0.125, rtol=0.125)).verdict == verdict


@given(st.floats(allow_nan=False, allow_infinity=False), st.fractions(-1, 1))
def test_the_bounds_hold_the_true_error(value, truth):
    with ctx.workprec(200):
        exact = arb(truth.numerator) / truth.denominator
    bounds = enclose(value, exact, Tolerance(1e-9))
    assert bounds.lower <= abs(Fraction(value) - truth) <= bounds.upper


def test_rounding_is_outward_past_the_range_of_doubles():
    assert (round_down(arb("1e-400")), round_up(arb("1e-400"))) == (0, 5e-324)
    assert math.isfinite(round_down(arb("1e400")))
    assert round_up(arb("1e400")) == round_up(arb("nan")) == math.inf


def test_the_overall_verdict():
    assert overall([PASS, PASS]) == PASS
    assert overall([PASS, UNDECIDED]) == overall([]) == UNDECIDED
    assert overall([PASS, UNDECIDED, FAIL]) == FAIL


@pytest.mark.parametrize("tolerances", [(0, 0), (-1, 1), (1, math.nan), (math.inf, 0)])
def test_a_tolerance_that_means_nothing(tolerances):
    with pytest.raises(InputError, match="tol"):
        Tolerance(*tolerances)
