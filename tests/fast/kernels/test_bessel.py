import cmath
import math

import numpy as np
from flint import acb
from hypothesis import given, settings
from hypothesis import strategies as st

from fast.kernels.bessel import LARGEST_ARGUMENT, scaled_bessel
from reference.precision import working_bits


@settings(max_examples=300)
@given(
    k=st.integers(0, 5) | st.integers(0, 900),
    size=st.floats(0, 3) | st.floats(0, LARGEST_ARGUMENT),
    angle=st.floats(-math.pi / 2, math.pi / 2),
)
def test_against_balls(k, size, angle):
    z = cmath.rect(size, angle)
    with working_bits(2000):
        exact = complex(acb(z).bessel_i(k) * acb(-z).exp())
    (value,) = scaled_bessel(np.array([float(k)]), np.array([z]))
    assert abs(value - exact) < 2e-15


def test_no_value_depends_on_its_neighbours():
    sizes, angles, orders = np.random.default_rng(0).random((3, 50))
    z, orders = LARGEST_ARGUMENT * sizes**3 * np.exp(3j * (angles - 0.5)), np.floor(40 * orders)
    singly = [scaled_bessel(orders[n : n + 1], z[n : n + 1])[0] for n in range(z.size)]
    assert scaled_bessel(orders, z).tolist() == singly
