import numpy as np
import pytest

from verify.observables.descent import descend


def test_a_narrow_slanted_valley_is_followed_to_its_lowest_point():
    def height(z):
        turned = (z - (20 + 9j)) * np.exp(-0.4j)
        return -np.exp(-((turned.real / 60) ** 2) - (turned.imag / 30) ** 2) * np.cos(turned.imag)

    place, lowest, fall = descend(height, np.array([0j, 7j, 22 + 16.5j]))
    assert place == pytest.approx(20 + 9j, abs=1e-2)
    assert lowest == pytest.approx(-1, abs=1e-9)
    assert 0 <= fall < 1e-9
