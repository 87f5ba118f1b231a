"""The paths for few points of many states, and for curved bananas, against the reference."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fast
import reference
from fast.harmonics import FULL_DEPTH, harmonics_of
from fast.kernels.dim_wigner import BRIGHTEST


def exact(alpha, beta, gamma, **noise):
    return float(reference.wigner(complex(alpha), complex(beta), gamma, digits=18, **noise).mid())


@settings(max_examples=100)
@given(
    alpha=st.complex_numbers(max_magnitude=BRIGHTEST) | st.just(BRIGHTEST),
    beta=st.complex_numbers(max_magnitude=9) | st.complex_numbers(max_magnitude=0.1),
    gamma=st.floats(-4, 4) | st.just(math.pi / 2),
)
def test_a_dim_state(alpha, beta, gamma):
    assert fast.wigner(alpha, beta, gamma) == pytest.approx(exact(alpha, beta, gamma), abs=3e-15)


def test_a_sweep_over_every_kind_of_state_gives_what_single_calls_give():
    alpha = np.array([0, 3, 2700, 2700, 9, math.nan, 1e200, 5, 3, 2700] * 30)
    gamma = np.array([1, 0.1, 1e-6, 0, 0.1, 1e-6, 0, math.pi / 2, math.nan, 1e-20] * 30)
    gamma *= 1 + np.arange(300) // 10 * 1e-9
    beta = np.where(alpha == 2700, -1156.95 + 2439.56j, 1 + 2j)
    single = [fast.wigner(*point) for point in zip(alpha, beta, gamma, strict=True)]
    np.testing.assert_array_equal(fast.wigner(alpha, beta, gamma), single)
    assert np.isnan(single[:10]).nonzero()[0].tolist() == [5, 8]


@pytest.mark.parametrize(
    ("a", "chi", "noise"),
    [(1e3, 2, {}), (1e5, -10, {}), (1e6, 300, {}), (1e5, 10, {"loss": 1e-9, "thermal": 2})],
)
def test_a_curved_banana_up_to_the_ends_of_its_sector(a, chi, noise):
    gamma = chi / a ** (5 / 3)
    assert harmonics_of(complex(a), (gamma, 0.0), FULL_DEPTH).count < 120 * abs(chi) * a ** (1 / 3)
    for d, x in ((0, 0), (-1, -1), (-7, 1), (-5, -2.9), (3, 3), (-4.4, -4.4)):
        beta = cmath.rect(a + d, (2 * a * a - 1 + 4 * a * x) * gamma)
        value = fast.wigner(a, beta, gamma, **noise)
        assert value == pytest.approx(exact(a, beta, gamma, **noise), abs=2e-15)


def test_scattered_points_of_a_ring_each_get_their_own_orders():
    beta = np.array([0.2j, 900, 4000j, 4001, 4999.5])
    together = fast.wigner(5000, beta, 0.01)
    assert together == pytest.approx([fast.wigner(5000, one, 0.01) for one in beta], abs=1e-15)
    assert together[-1] == pytest.approx(exact(5000, beta[-1], 0.01), abs=1e-13)
