import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fast.kernels import double_double as dd
from fast.kernels import elementary
from fast.kernels.circle_constants import modulo_pi


@pytest.fixture(autouse=True, scope="module")
def ample_precision():
    with mpmath.workprec(1300):
        yield


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_gamma_is_reduced_modulo_pi(gamma):
    exact = gamma - mpmath.pi * mpmath.nint(gamma / mpmath.pi)
    assert abs(mpmath.fsum(modulo_pi(gamma)) - exact) <= 1e-31 * abs(exact)


@given(st.floats(-1000, 1000))
def test_the_phasor_has_thirty_digits(angle):
    cos, sin = map(mpmath.fsum, dd.phasor((angle, 0.0)))
    assert abs(mpmath.mpc(cos, sin) - mpmath.expj(angle)) <= 1e-31 * (2 + abs(angle))


@given(st.floats(-800, 700))
def test_exp(x):
    assert abs(elementary.exp(x) - mpmath.exp(x)) <= 2.3e-16 * mpmath.exp(x) + 5e-324


@given(st.floats(-1e6, 1e6))
def test_cos_of_turns(turns):
    assert abs(elementary.cos_of_turns(turns) - mpmath.cospi(2 * turns)) <= 3e-16
