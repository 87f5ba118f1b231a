import math

import numpy as np
import pytest
from flint import acb, acb_poly, arb, ctx

from fast.kernels import power_series
from fast.kernels.elementary import EPSILON


@pytest.mark.parametrize("gamma", [1e-5, 2e-3, -0.02, 0.7, math.pi / 2, math.pi / 5])
@pytest.mark.parametrize("count", [1, 16, 77])
def test_the_error_is_within_its_estimate(gamma, count):
    alpha, largest = 6 - 8j, power_series.LARGEST_PRODUCT
    radii, turns = np.random.default_rng(count).random((2, count))
    betas = radii * largest / abs(alpha) * np.exp(2j * np.pi * turns)
    table = power_series.coefficients((gamma, 0.0), largest)
    norms, errors = power_series.horner(table, alpha, betas)[:, :count]
    with ctx.workprec(1000):
        series = acb_poly(
            [acb(0, arb(gamma) * n * (n - 1)).exp() / arb.fac_ui(n) for n in range(1200)]
        )
        for beta, norm, error in zip(betas, norms, errors, strict=True):
            exact = abs(series(acb(alpha) * acb(beta.conjugate()))) ** 2
            assert error > 0.01 or abs(arb(norm) / exact - 1) < error + 4 * EPSILON
    assert count == 1 or min(errors) < 1e-20
