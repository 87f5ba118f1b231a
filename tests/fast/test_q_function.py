import cmath
import math
import threading

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fast
import reference
from fast.kernels.power_series import FEW, LARGEST_PRODUCT
from tests.support import regimes

many = settings(max_examples=4 * settings().max_examples)


def relative_error(alpha, beta, gamma):
    """Of Q down to 1e-100, and of ln Q below that."""
    exact = reference.husimi(alpha, beta, gamma, digits=18, relative=True)
    with ctx.workprec(128):
        if exact > 1e-100:
            return float(abs(arb(float(fast.husimi(alpha, beta, gamma))) / exact - 1).upper())
        return float(abs(float(fast.log_husimi(alpha, beta, gamma)) / exact.log() - 1).upper())


@many
@given(regimes.on_state("husimi", regimes.examples) | regimes.down_the_tails(regimes.examples))
def test_the_papers_example(point):
    assert relative_error(*point) <= 1e-13


@many
@given(regimes.on_state("husimi", regimes.bananas()) | regimes.down_the_tails(regimes.bananas()))
def test_the_banana_regime(point):
    assert relative_error(*point) <= 1e-12


@many
@given(regimes.on_state("husimi", regimes.general_states | regimes.cats))
def test_everywhere_else(point):
    error = abs(reference.husimi(*point, digits=18) - float(fast.husimi(*point)))
    assert error <= max(1e-13, 1e-15 * abs(point[0]) ** 2)


@many
@given(regimes.general_states, regimes.polar(st.floats(0, 25)))
def test_the_tails_of_any_state_keep_their_digits(state, beta):
    assert relative_error(state[0], beta, state[1]) <= 1e-11


@given(regimes.general_states | regimes.cats, regimes.polar(st.floats(0.2, 1.2)))
def test_many_points_at_once_keep_their_digits(state, place):
    """They take the series further out than a single point does."""
    alpha, gamma = state
    betas = place * np.linspace(1, 0.2, 2 * FEW) * LARGEST_PRODUCT / max(abs(alpha), 10)
    singly = np.array([fast.log_husimi(alpha, beta, gamma) for beta in betas])
    assert fast.log_husimi(alpha, betas, gamma) == pytest.approx(singly, rel=1e-11, abs=1e-11)
    assert fast.husimi(alpha, betas, gamma) == pytest.approx(np.exp(singly), rel=1e-10, abs=1e-300)


@given(regimes.polar(st.floats(3, 60)), regimes.fractions_of_pi, regimes.polar(st.floats(0, 1.5)))
def test_the_gaps_between_the_lobes_of_a_cat(alpha, gamma, place):
    exact = reference.husimi(alpha, alpha * place, gamma, digits=18, relative=True)
    # Midway between two lobes they can cancel, which is a zero of Q.
    lobe = math.exp(min(-(abs(alpha) ** 2) * (1 + abs(place) ** 2) - float(exact.log()), 30))
    assert relative_error(alpha, alpha * place, gamma) <= 1e-11 * max(1, lobe)


near_the_branch_point = regimes.polar(regimes.log_uniform(1e-9, 1.5)).map(
    lambda z: -cmath.exp(z - 1)
)
on_the_cut = regimes.log_uniform(1e-3, 3).map(lambda r: complex(-r))


@many
@given(near_the_branch_point | on_the_cut, regimes.log_uniform(5, 1500), regimes.signs)
@example(complex(-1 / math.e), 1000.0, 1)
@example(complex(-1 / math.e), 30.0, -1)
@example(complex(-0.4939), 65.56, 1)  # on the Stokes line, where the contour has a long step
@example(complex(-0.2), 400.0, 1)  # the real saddle of branch −1 is not on the contour
def test_lamberts_branch_point_and_cut(z, product, sign):
    assert relative_error(*regimes.at_lambert_argument(z, product, sign)) <= 1e-12


@pytest.mark.parametrize(("a", "chi"), [(30, 3), (100, 3), (160, 3), (60, -2)])
def test_two_branches_of_equal_weight(a, chi):
    """Opposite the peak the banana's ends meet, and Q has fringes and zeros."""
    gamma = chi / a ** (5 / 3)
    far_side = a * np.exp(1j * (gamma * (2 * a * a - 1) + math.pi + np.linspace(-0.3, 0.3, 20_000)))
    meeting = far_side[np.argmin(fast.log_husimi(a, far_side, gamma))]
    beta = meeting * np.exp(1j * gamma * np.linspace(-1, 1, 9))
    exact = [float(reference.husimi(a, b, gamma, digits=18, relative=True)) for b in beta.tolist()]
    assert min(exact) < max(exact) / 4
    # Two equal branches make four times the Q of one.
    assert np.abs(fast.husimi(a, beta, gamma) - exact).max() <= 1e-12 * max(exact) / 4


def test_the_logarithm_is_finite_where_q_underflows():
    beta = 2700 * np.exp(1j * np.linspace(-math.pi, math.pi, 9)) * [[1e-9], [0.5], [1], [40]]
    logarithm = fast.log_husimi(2700, beta, 1e-6)
    assert np.isfinite(logarithm).all()
    assert (fast.husimi(2700, beta, 1e-6)[logarithm < -746] == 0).all()
    assert fast.log_husimi(2700, 0, 1e-6) == pytest.approx(-(2700**2) - math.log(math.pi), abs=1e-8)
    assert fast.log_husimi(3, 1e100, 0.3) == pytest.approx(-1e200, rel=1e-15)
    assert relative_error(2700, beta[2, 3], 1e-6) <= 1e-14


def test_q_underflows_gradually():
    beta = cmath.rect(2700 + 26.9, 1e-6 * (2 * 2700 * 2726.9 - 1))
    value = fast.husimi(2700, beta, 1e-6)
    assert 0 < value < 1e-310
    assert value == pytest.approx(math.exp(fast.log_husimi(2700, beta, 1e-6)), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "point",
    [(1e9, -1e9, 1e-20), (1e9, 1e16j, 1e-26), (4e15 + 1e15j, -3e15j, -8e-33), (3e9, 3e9j, 1e-30)],
)
def test_a_logarithm_so_large_that_its_last_place_exceeds_the_depth_of_the_search(point):
    assert relative_error(*point) <= 1e-14


@pytest.mark.parametrize(
    "point",
    [
        (
            162.302847929165 - 63.23738980659325j,
            162.98935949912044 - 52.13085335108689j,
            -5.338286931757369e-9,
        ),
        (
            13.0548845690627 - 27.072156747659054j,
            22.81866063912425 + 19.561196505271724j,
            1.0472116920886643,
        ),
    ],
)
def test_the_estimate_in_the_tails_counts_the_rounding_of_the_exponent(point):
    value = float(fast.husimi(*point))
    with pytest.warns(fast.AccuracyWarning, match="cannot meet"):
        fast.husimi(*point, tol=relative_error(*point) * value)


@pytest.mark.parametrize(
    ("alpha", "beta", "gamma"),
    [(2700, -1156.95 + 2439.56j, 1e-6), (3, 1 + 2j, 0.1), (30, 30j, 0.1)],
)
def test_a_method_compiled_alone_gives_what_all_three_give(monkeypatch, alpha, beta, gamma):
    monkeypatch.setattr("fast.q_function._needed_all", needed := threading.Event())
    first = fast.husimi(alpha, beta, gamma)
    assert needed.is_set() == (alpha == 30)
    needed.set()
    assert fast.husimi(alpha, beta, gamma) == first
