import math

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import reference
from fast import asymptotic
from fast.asymptotic import bisected_k_max, closed_form_k_max
from verify.certification.circle import tail_bound
from verify.formulas.fourier import coefficient
from verify.formulas.precision import working_precision


@given(st.floats(0.1, 12), st.floats(0, 1.3), st.floats(-2, 2), st.integers(1, 14))
def test_the_closed_form_leaves_a_true_tail_within_tol(a, share, gamma, digits):
    k_max = closed_form_k_max(a, tol=10.0**-digits)
    coefficients = reference.circle("wigner", a, share * a, gamma, digits=20).coefficients
    assert 2 * sum((abs(c) for c in coefficients[k_max + 1 :]), arb(0)) < 10.0**-digits


@pytest.mark.parametrize("a", [0.5, 30, 2700, 1e6])
def test_the_closed_form_is_the_least_that_its_bound_allows(a):
    k_max = closed_form_k_max(a, tol=1e-9)
    with working_precision(20, a):
        assert tail_bound(arb(a), k_max) < 1e-9 < tail_bound(arb(a), k_max - 1)


def test_the_bisection_finds_the_first_small_term():
    k_max = bisected_k_max(2700, 2700, 1e-6, tol=1e-12)
    with working_precision(20, 2700):
        before, at = (
            abs(coefficient(arb(2700), arb(2700), arb(1e-6), k, 0)) for k in (k_max - 1, k_max)
        )
    assert at < 1e-12 < before
    assert k_max < closed_form_k_max(2700, tol=1e-12)


def test_the_bisection_misses_a_split_maximum():
    assert bisected_k_max(300, 292, 2e-4, tol=1e-6) == 0
    betas = 292 * np.exp(1j * np.linspace(35.9, 36.1, 20))
    assert abs(asymptotic.wigner(300, betas, 2e-4)).max() > 1e-4


@pytest.mark.parametrize(("alpha", "tol"), [(1, 0), (1, math.nan), (math.inf, 1e-6)])
def test_bad_input_is_refused(alpha, tol):
    with pytest.raises(ValueError, match="finite"):
        closed_form_k_max(alpha, tol=tol)
