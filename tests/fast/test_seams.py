import numpy as np
import pytest

import fast
from fast.seams import seams


@pytest.mark.parametrize(
    ("name", "noise"), [("wigner", {}), ("wigner", {"loss": 1e-9}), ("husimi", {"loss": 1e-9})]
)
def test_points_straddle_the_edges_of_the_sum(name, noise):
    moved = seams(name, 2700, np.full(8, -1156.95 + 2439.56j), 1e-6, **noise)
    assert (abs(moved[::2] - moved[1::2]) < 1e-8).all()
    summed = (
        fast.wigner(2700, moved, 1e-6, **noise | {"added_noise": 0.5 * (name == "husimi")}) != 0
    )
    assert summed[4:].tolist() == [True, False, False, True]


def test_q_changes_its_method_with_the_product_of_the_amplitudes():
    products = abs(8 * seams("husimi", 8, np.full(6, 1j), 0.1))
    assert np.sign(products - np.repeat([16, 256, 3e4], 2)).tolist() == [-1, 1] * 3


def test_a_gaussian_has_none():
    assert np.isnan(seams("wigner", 8, np.ones(3, complex), 0.0, loss=0.1)).all()
