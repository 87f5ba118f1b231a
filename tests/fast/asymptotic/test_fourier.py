import cmath
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from fast import asymptotic
from fast.asymptotic.debye import debye_polynomial
from verify import formulas

EXAMPLE = (2700.0, -1156.9526108965845 + 2439.561570475231j, 1e-6)
EXAMPLE_W = 0.411098644908076900576908


def test_the_papers_example_needs_one_correction_for_all_its_digits():
    assert asymptotic.wigner(*EXAMPLE) / EXAMPLE_W - 1 == pytest.approx(-1 / 32 / 2700**2, rel=0.01)
    assert asymptotic.wigner(*EXAMPLE, order=1) == pytest.approx(EXAMPLE_W, abs=1e-11)


@pytest.mark.parametrize("order", range(4))
def test_the_error_falls_as_the_photon_number_to_the_order_plus_one(order):
    def error(a):
        point = (a, a * cmath.exp(0.4j), 0.2 / a**2)
        return abs(float(float(asymptotic.wigner(*point, order=order)) - reference.wigner(*point)))

    assert math.log(error(7) / error(14), 4) == pytest.approx(order + 1, abs=0.1)


def test_the_regions_past_the_first_carry_the_sign_of_the_reflection():
    point = (200, 199.5j, 0.01)
    exact = float(reference.wigner(*point))
    assert asymptotic.wigner(*point, order=2) == pytest.approx(exact, abs=1e-11)
    assert abs(asymptotic.wigner(*point, order=2, k_max=157) - exact) > 1e-4


@given(
    st.floats(1, 3000),
    st.floats(-0.9, 2),
    st.floats(-math.pi, math.pi),
    st.floats(-3, 3),
    st.integers(0, 300),
    st.integers(0, 4),
)
def test_it_rounds_the_formula_in_balls(a, offset, angle, twist, k_max, order):
    point = (cmath.rect(a, 1), cmath.rect(a + offset, angle), twist / a)
    ball = float(formulas.wigner(*point, k_max=k_max, order=order))
    value = asymptotic.wigner(*point, k_max=k_max, order=order)
    assert value == pytest.approx(ball, abs=1e-12, rel=1e-9)


def test_debyes_polynomials_are_the_tabulated_ones():
    assert debye_polynomial(2) == tuple(Fraction(n, 1152) for n in (81, -462, 385))


def test_states_can_differ_within_one_array_and_nan_keeps_its_place():
    alphas, betas = np.array([[5], [7j]]), np.array([5, np.nan, 7j])
    values = asymptotic.wigner(alphas, betas, 1e-3)
    assert np.isnan(values[:, 1]).all()
    assert values[0, 0] == asymptotic.wigner(5, 5, 1e-3)
    assert values[1, 2] == asymptotic.wigner(7j, 7j, 1e-3)


def test_there_is_no_fallback_at_the_origin():
    assert not np.isfinite(asymptotic.wigner([0, 1], [1, 0], 0.1)).any()


def test_too_many_terms_are_refused():
    with pytest.raises(ValueError, match=r"use fast\.wigner"):
        asymptotic.wigner(1e9, 1e9, 0)
    with pytest.raises(ValueError, match="k_max"):
        asymptotic.wigner(1, 1, 0, k_max=-1)
