import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx, fmpq

from verify.array_enclosure import enclose_all, scale_balls
from verify.enclosure import NOT_FINITE, UNKNOWN, Tolerance, Verdict


def rationals(*arrays):
    return zip(*(map(Fraction, array.tolist()) for array in arrays), strict=True)


def balls(random, size, count=1500):
    middle = size * random.normal(size=count) * 10 ** random.uniform(-3, 0, count)
    return middle, abs(middle) * 10 ** random.uniform(-19, 0.3, count) * (
        random.random(count) > 0.2
    )


@pytest.mark.parametrize(
    ("size", "atol", "rtol"),
    [(1, 0.3, 0), (1e-3, 0.7, 0), (1, 0, 0.7), (1, 0.1, 0.3), (1, 0, 3.3), (1e-320, 0, 0.3)],
)
def test_bounds_and_verdicts_hold_in_rationals_at_the_edge_of_the_tolerance(size, atol, rtol):
    random = np.random.default_rng(1)
    middle, radius = balls(random, size)
    side, sign = random.choice([-1, 1], (2, len(middle)))
    values = middle + sign * (atol + rtol * (abs(middle) + side * radius) + side * radius)
    values += random.integers(-9, 10, len(middle)) * np.spacing(values)
    found = enclose_all(values, middle, radius, Tolerance(atol, rtol))
    assert min(found.passed.sum(), found.failed.sum(), found.undecided.sum()) > 50
    for at, (v, m, r) in enumerate(rationals(values, middle, radius)):
        least, most = max(abs(v - m) - r, 0), abs(v - m) + r
        assert Fraction(found.lower[at]) <= least and most <= Fraction(found.upper[at])
        if found.passed[at]:
            assert most <= Fraction(atol) + Fraction(rtol) * max(abs(m) - r, 0)
        if found.failed[at]:
            assert least > Fraction(atol) + Fraction(rtol) * (abs(m) + r)


def test_what_is_not_finite_never_passes():
    nan, inf = math.nan, math.inf
    rows = [(nan, 0, 0), (inf, inf, 0), (0, nan, 0), (0, 0, nan), (0, 0, inf), (0, 0, -1)]
    found = enclose_all(*np.transpose([*rows, (1e308, -1e308, 0)]), Tolerance(1, 1))
    assert [found[at] for at in range(6)] == [NOT_FINITE] * 2 + [UNKNOWN] * 4
    assert found[6].verdict is Verdict.FAIL and math.isfinite(found[6].lower)


@pytest.mark.parametrize("size", [1, 1e-320])
@pytest.mark.parametrize("width", [0, 1e-12])
def test_scaled_balls_hold_every_product(size, width):
    middle, radius = balls(np.random.default_rng(2), size, 500)
    with ctx.workprec(200):
        scaled = scale_balls(middle, radius, arb(fmpq(-22, 7)) + arb(0, width))
    for m, r, centre, spread in rationals(middle, radius, *scaled):
        for factor in (Fraction(-22, 7) + side * Fraction(width) for side in (-1, 1)):
            assert max(abs(x * factor - centre) for x in (m - r, m + r)) <= spread
        assert spread <= 3.2 * r + 2e-12 * abs(m) + 1e-322
