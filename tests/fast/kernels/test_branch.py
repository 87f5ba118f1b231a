"""The saddles that the kernels find, against the plain formula with SciPy's Lambert function."""

import cmath
import math

import numpy as np
import pytest
from scipy.special import lambertw

import fast
from fast.kernels.branch import lambert_value, least_decay, saddle
from fast.kernels.revivals import convergents


def branches():
    """(ρ, ε, w found, w expected) over the branches 0 to −2, short of the cuts themselves."""
    for rho in np.geomspace(0.02, 300, 61):
        for branch in range(0, -3, -1):
            for phase in np.linspace(-math.pi + 1e-6, math.pi - 1e-6, 41):
                height = phase + 2 * math.pi * branch
                epsilon, is_upper = height + rho + math.pi / 2, bool(height > 0)
                v = saddle(rho, epsilon, is_upper, height + (-math.pi if is_upper else math.pi))
                yield rho, epsilon, lambert_value(rho, v), lambertw(cmath.rect(rho, phase), branch)


def test_the_iteration_finds_the_branch_it_is_asked_for():
    for _, _, found, expected in branches():
        assert found == pytest.approx(expected, rel=1e-11)


def test_shares_decay_at_least_as_fast_as_the_search_assumes():
    for rho, epsilon, _, w in branches():
        decay = 1 + w.imag * (1 + w.real) / rho
        assert decay >= least_decay(epsilon**2 / (1 + rho**2)) - 1e-13


def test_the_tuned_kernel_agrees_with_the_papers_formula():
    x, y = np.random.default_rng(0).normal(0, 1.5, (2, 500))
    beta = (300 + x + 1j * y) * np.exp(2j * 4e-5 * (300 + x) ** 2)
    plain = fast.asymptotic.husimi(300, beta, 4e-5, order=3)
    np.testing.assert_allclose(fast.husimi(300, beta, 4e-5), plain, rtol=1e-9)


@pytest.mark.parametrize("gamma", [1.0, -0.3, math.pi / 2, math.pi / 3, 1e-6, 1.199981614864326])
def test_convergents(gamma):
    rows = convergents((gamma, 0.0)).tolist()
    assert len(rows) > 1
    for p, q, inverse in rows:
        assert p * inverse % q == 1 % q
        assert abs(gamma / math.pi - p / q) <= 1 / q**2 + 1e-16
