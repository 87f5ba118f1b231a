import pytest
from flint import ctx

import reference
from verify import formulas
from verify.formulas.fourier import partial_sums

POINT = (30.0, -26.0 - 14.75j, 0.002)


@pytest.mark.parametrize("mirror", [False, True])
def test_high_orders_reach_the_reference_far_below_double_precision(mirror):
    point = (POINT[0], POINT[1].conjugate(), -POINT[2]) if mirror else POINT
    with ctx.workprec(200):
        assert abs(formulas.husimi(*point, order=12) - reference.husimi(*point)) < 1e-27
        assert abs(formulas.wigner(*point, k_max=800, order=8) - reference.wigner(*point)) < 1e-27


@pytest.mark.parametrize("a", [3.0, 2700.0, 1e9])
def test_the_balls_are_as_sharp_as_asked_and_the_precision_is_left_alone(a):
    before = ctx.prec
    point = (a, a + 0.25j, 1e-3 / a**2)
    assert formulas.husimi(*point, branches=2, order=2, digits=50).rad() < 1e-50
    assert formulas.wigner(*point, k_max=50, order=2, digits=50).rad() < 1e-50
    assert ctx.prec == before


def test_each_partial_sum_is_the_formula_at_that_cut():
    sums = partial_sums(*POINT, k_max=40)
    assert len(sums) == 41
    assert sums[17].overlaps(formulas.wigner(*POINT, k_max=17))
    assert not sums[18].overlaps(sums[17])


def test_a_coherent_state_is_exact():
    assert formulas.husimi(2, 1j, 0.0, branches=3).overlaps(reference.husimi(2, 1j, 0.0))
