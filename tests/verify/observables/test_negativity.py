import math

import numpy as np
import pytest
import qutip
from scipy import integrate, optimize, special

import fast
import reference
import verify
from tests.support.fock import kerr_ket
from verify.observables.negativity import negative_area


def test_the_papers_example_has_a_certified_negative_minimum():
    found = verify.negativity(2700, 1e-6)
    assert found.minimum == pytest.approx(-0.200, abs=1e-3)
    assert found.certified_negative
    exact = reference.wigner(2700, found.beta, 1e-6, digits=40)
    assert exact <= found.upper_bound
    assert abs(exact - found.minimum) < found.minimum_error < 1e-9
    assert 0 < found.volume_error < 1e-6


@pytest.mark.parametrize("chi", [0.3, 0.5, -0.8])
def test_bright_states_reach_airys_limit(chi):
    """As |α| grows at fixed χ, W tends to exp(−2x²) times a damped Airy function."""
    cubic = 16 * abs(chi) ** 3

    def profile(z):
        """The density in Airy's argument, −z."""
        return np.exp(-1 / (24 * cubic**2) - z / (2 * cubic ** (2 / 3))) * special.airy(-z)[0]

    zeros = -special.ai_zeros(2000)[0].reshape(-1, 2)
    volume = -sum(integrate.fixed_quad(profile, *valley, n=12)[0] for valley in zeros)
    minimum = optimize.minimize_scalar(profile, bounds=zeros[0]).fun
    found = verify.negativity(1e6, chi / 1e10)
    assert found.volume == pytest.approx(volume, rel=2e-3)
    assert found.minimum == pytest.approx(minimum * (8 / np.pi) ** 0.5 / cubic ** (1 / 3), rel=2e-3)


def test_a_cat_matches_its_closed_form_within_the_estimates():
    """Near the origin W = (2/π)·exp(−2|β|²)·sin(4a·Re β), and |sin| has the mean 2/π."""
    a = 7
    found = verify.negativity(a, math.pi / 2)
    lowest = optimize.minimize_scalar(
        lambda x: -2 / np.pi * np.exp(-2 * x * x) * np.sin(4 * a * x),
        bounds=(0, np.pi / (4 * a)),
        options={"xatol": 1e-10},
    )
    assert abs(found.minimum - lowest.fun) < found.minimum_error < 1e-8
    # The lobes fill in the far fringes, where both are below exp(−a²/2).
    assert abs(found.volume - 1 / np.pi) < found.volume_error < 1e-5


@pytest.mark.parametrize(("alpha", "gamma"), [(2, 0.1), (1 + 1j, -0.7)])
def test_faint_states_agree_with_qutip_on_a_grid(alpha, gamma):
    axis, step = np.linspace(-5.5, 5.5, 331, retstep=True)
    grid = qutip.wigner(kerr_ket(alpha, gamma, 28), axis, axis, g=2)
    found = verify.negativity(alpha, gamma)
    assert found.volume == pytest.approx(-np.minimum(grid, 0).sum() * step**2, abs=5e-5)
    assert grid.min() - 2e-3 < found.minimum < grid.min() + 1e-7


@pytest.mark.parametrize(("alpha", "gamma"), [(0, 1), (3, 0), (1e4, 0), (2700, 1e-8)])
def test_a_gaussian_state_is_not_called_negative(alpha, gamma):
    found = verify.negativity(alpha, gamma)
    assert found.volume <= found.volume_error < 1e-8
    assert abs(found.minimum) <= found.minimum_error < 1e-8
    assert not found.certified_negative


def test_only_the_reference_certifies(monkeypatch):
    """The true W is positive, whatever a faulty `fast` says."""
    wigner = fast.wigner
    monkeypatch.setattr(fast, "wigner", lambda *point: -wigner(*point))
    found = verify.negativity(50, 0)
    assert found.minimum < -0.6
    assert not found.certified_negative
    assert found.minimum_error > 1


def test_negative_area_is_integrated_between_the_zeros():
    edges, step = np.linspace(0.1, 0.1 + 2 * np.pi, 41, retstep=True)
    values, means = np.cos(edges[:-1]) + 0.5, np.diff(np.sin(edges)) / step + 0.5
    area = negative_area(values[np.newaxis], means[np.newaxis])[0] * step
    assert area == pytest.approx(3**0.5 - np.pi / 3, abs=2e-6)


@pytest.mark.parametrize(("alpha", "gamma"), [(1e6, 1), (500, math.pi / 2), (1e6, 4e-10)])
def test_too_much_work_is_refused(alpha, gamma):
    with pytest.raises(verify.InputError, match="the limit is"):
        verify.negativity(alpha, gamma)


@pytest.mark.parametrize(("alpha", "gamma"), [(2700, 1e-6), (300, 2.4e-5), (1.5, 1.31)])
def test_the_volumes_error_estimate_covers_a_finer_run(monkeypatch, alpha, gamma):
    usual = verify.negativity(alpha, gamma)
    for name, value in {"_UPSAMPLING": 16, "_TARGET": 1e-8, "_FIRST_WIDTH": 1.3}.items():
        monkeypatch.setattr(f"verify.observables.negativity.{name}", value)
    assert 0 < abs(verify.negativity(alpha, gamma).volume - usual.volume) < usual.volume_error
