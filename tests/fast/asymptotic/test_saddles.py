import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from fast import asymptotic
from fast.asymptotic.saddles import MAX_ORDER, heaviest_branches
from verify import formulas

EXAMPLE = (2700.0, -1156.9526108965845 + 2439.561570475231j, 1e-6)
EXAMPLE_Q = 0.0217807807197222226799017


def relative_error(alpha, beta, gamma, **knobs):
    exact = reference.husimi(alpha, beta, gamma, digits=20, relative=True)
    return abs(float(float(asymptotic.husimi(alpha, beta, gamma, **knobs)) / exact - 1))


def point_with(z, gamma):
    """α = |β|, and Z = −2iΓαβ*e^{−iΓ} as given."""
    a = math.sqrt(abs(z / (2 * gamma)))
    return a, (1j * z / (2 * gamma) * cmath.exp(1j * gamma) / a).conjugate(), gamma


def test_the_papers_example_needs_one_correction_for_all_its_digits():
    assert 1e-8 < abs(asymptotic.husimi(*EXAMPLE) / EXAMPLE_Q - 1) < 1e-7
    assert asymptotic.husimi(*EXAMPLE, order=2) == pytest.approx(EXAMPLE_Q, rel=1e-11)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("order", range(4))
def test_the_error_falls_as_gamma_to_the_order_plus_one(order, sign):
    z = 2 * cmath.exp(-1j * sign * (2 + math.pi / 2 - 0.3))
    coarse, fine = (relative_error(*point_with(z, sign * g), order=order) for g in (0.01, 0.0025))
    assert math.log(coarse / fine, 4) == pytest.approx(order + 1, abs=0.15)


def test_two_branches_of_equal_weight_need_both():
    point = point_with(cmath.rect(5, math.pi / 2 - 5), 0.02)
    assert relative_error(*point, order=3) > 1e-3
    assert relative_error(*point, order=3, branches=2) < 1e-9


def test_a_ring_converges_with_the_branch_count():
    errors = [relative_error(60, 60.5j, 0.03, branches=n, order=3) for n in (1, 4, 8, 20)]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] > 1e-2 and errors[-1] < 1e-11


@pytest.mark.parametrize("branches", [1, 2, 6])
@pytest.mark.parametrize("z", [-0.1 + 1e-3j, -0.1 + 0j, -0.1 - 1e-3j, -0.07 + 0.07j])
def test_saddles_beyond_the_stokes_line_are_left_out(z, branches):
    assert relative_error(*point_with(z, 0.002), branches=branches, order=3) < 1e-7


@pytest.mark.parametrize("gap", [1e-6, 2e-3, 4e-3, 1e-2])
def test_no_saddle_is_lost_near_the_branch_point(gap):
    for turn in range(24):
        point = point_with(-1 / math.e + cmath.rect(gap, (turn + 0.5) * math.pi / 12), 0.01)
        ball = formulas.husimi(*point, branches=2)
        assert asymptotic.husimi(*point, branches=2) / float(ball) == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize("imaginary", [0.0, -0.0, 1e-300, -1e-300])
def test_the_heaviest_saddle_is_the_same_on_both_sides_of_the_cut(imaginary):
    _, lambert, on_contour = heaviest_branches(np.array(complex(-0.6, imaginary)), 1)
    assert on_contour.all()
    assert lambert[0] == pytest.approx(-0.6706236 - 0.9942000j, abs=0.05)


@given(
    st.floats(3, 3000),
    st.floats(-2, 2),
    st.floats(-math.pi, math.pi),
    st.floats(0.01, 30),
    st.sampled_from([1, -1]),
    st.integers(1, 4),
    st.integers(0, 4),
)
def test_it_rounds_the_formula_in_balls(a, offset, angle, twist, sign, branches, order):
    gamma = sign * min(twist / a**2, 0.05)
    alpha = cmath.rect(a, angle)
    beta = cmath.rect(a + offset, angle + 2 * a * (a + offset) * gamma + offset / a)
    knobs = {"branches": branches, "order": order}
    ball = formulas.husimi(alpha, beta, gamma, **knobs)
    assert asymptotic.husimi(alpha, beta, gamma, **knobs) == pytest.approx(
        float(ball), rel=1e-9, abs=0
    )


@pytest.mark.parametrize("gamma", [0.0, 5e-324, -1e-310, 1e-150])
@pytest.mark.parametrize("branches", [1, 300])
def test_a_vanishing_gamma_gives_the_coherent_state(gamma, branches):
    betas = np.array([0, 2, -1j, -2, 2 + 1j])
    values = asymptotic.husimi(2, betas, gamma, branches=branches, order=2)
    assert values == pytest.approx(np.exp(-(abs(betas - 2) ** 2)) / np.pi, rel=1e-14, abs=0)


def test_it_broadcasts_and_keeps_nan_in_its_place():
    values = asymptotic.husimi(5, [5, np.nan, np.inf], [[1e-3], [-1e-3]])
    assert np.isfinite(values).tolist() == [[True, False, False]] * 2
    assert asymptotic.husimi(5, [], 0.1).shape == (0,)


def test_the_last_order_is_still_finite():
    assert asymptotic.husimi(*EXAMPLE, order=MAX_ORDER) == pytest.approx(EXAMPLE_Q, rel=1e-11)


@pytest.mark.skipif(np.iinfo(np.long).bits < 64, reason="SciPy cannot name such a branch here")
def test_a_branch_past_two_to_the_31_has_its_value():
    point = (1e6, 1e6 + 0.5, 1.5)
    assert asymptotic.husimi(*point) == pytest.approx(
        float(formulas.husimi(*point)), rel=1e-6, abs=0
    )


@pytest.mark.parametrize(
    ("knobs", "error"),
    [({"branches": 0}, ValueError), ({"order": -1}, ValueError), ({"order": 1.5}, TypeError)],
)
def test_a_bad_knob_is_named(knobs, error):
    with pytest.raises(error, match=next(iter(knobs))):
        asymptotic.husimi(*EXAMPLE, **knobs)
