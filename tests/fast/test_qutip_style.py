import numpy as np
import pytest
import qutip

import fast
from tests.support.fock import kerr_ket

XVEC, YVEC = np.linspace(-4, 5, 13), np.linspace(-3, 3.5, 8)


@pytest.mark.parametrize("options", [{}, {"g": 1}, {"g": 2.0}, {"g": 0.7}])
@pytest.mark.parametrize(("alpha", "gamma"), [(1.5 + 1j, 0.13), (-2j, -np.pi / 3)])
@pytest.mark.parametrize("name", ["wigner", "qfunc"])
def test_the_array_is_qutips(name, alpha, gamma, options):
    theirs = getattr(qutip, name)(kerr_ket(alpha, gamma), XVEC, YVEC, **options)
    ours = getattr(fast, f"qutip_{name}")(alpha, XVEC, YVEC, gamma, **options)
    assert ours.shape == theirs.shape == (len(YVEC), len(XVEC))
    assert ours.dtype == theirs.dtype
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-13)


# The rows of the table in docs/conventions.md: H·t/ħ at a rate of 0.3, Γ, and the turn of α.
@pytest.mark.parametrize(
    ("phase", "gamma", "turn"),
    [
        (lambda n, a: -0.3 * n * (n - 1), 0.3, 0),
        (lambda n, a: 0.3 * a.dag() ** 2 * a**2, -0.3, 0),
        (lambda n, a: 0.3 / 2 * a.dag() ** 2 * a**2, -0.15, 0),
        (lambda n, a: -0.3 / 2 * a.dag() ** 2 * a**2, 0.15, 0),
        (lambda n, a: 0.3 * n**2, -0.3, -0.3),
        (lambda n, a: 0.3 / 2 * n**2, -0.15, -0.15),
        (lambda n, a: 0.3 * (n + 0.5) ** 2, -0.3, -0.6),
        (lambda n, a: 1.1 * n + 0.3 * n * (n - 1), -0.3, -1.1),
    ],
)
def test_hamiltonians_translate_as_documented(phase, gamma, turn):
    evolution = (-1j * phase(qutip.num(40), qutip.destroy(40))).expm()
    theirs = qutip.wigner(evolution * kerr_ket(1.5, 0, 40), XVEC, YVEC)
    ours = fast.qutip_wigner(1.5 * np.exp(1j * turn), XVEC, YVEC, gamma)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)


def test_axes_may_be_lists_numbers_or_empty():
    assert fast.qutip_wigner(0, 0, [0, 1], 0.1) == pytest.approx(
        np.array([[1], [1 / np.e]]) / np.pi
    )
    assert fast.qutip_qfunc(1, [], YVEC, 0.1).shape == (len(YVEC), 0)


def test_nan_on_an_axis_stays_in_its_row():
    values = fast.qutip_wigner(1, XVEC, [0, np.nan], 0.1)
    assert np.isfinite(values[0]).all()
    assert np.isnan(values[1]).all()


@pytest.mark.parametrize(
    ("arguments", "g", "cause"),
    [
        ((1, 0.1, XVEC, YVEC), 2, "alpha, xvec, yvec, gamma"),
        ((1, np.eye(2), YVEC, 0.1), 2, "xvec"),
        ((1, XVEC, 1j * YVEC, 0.1), 2, "yvec"),
        ((1, XVEC, YVEC, 0.1), 0, "g must"),
        ((1, XVEC, YVEC, 0.1), np.nan, "g must"),
    ],
)
def test_bad_arguments_are_named(arguments, g, cause):
    with pytest.raises(ValueError, match=cause):
        fast.qutip_wigner(*arguments, g=g)
