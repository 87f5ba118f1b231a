import math

import numpy as np
import pytest
import qutip

import fast
import verify
from tests.support.fock import kerr_ket
from tests.verify.test_geometry import NOISY

STATES = [
    (0, 0.0),
    (0.3, 1.1),
    (2 - 1j, 0.1),
    (6, 0.3),
    (9j, math.pi / 2),
    (12, 0.01 - 5 * math.pi),
    (100, -2e-4),
    (2700, 1e-6),
    (1e4, 0.0),
    (6e5 + 8e5j, 5e-11),
    (1e6, -1e-10),
]


def failed(results, tolerance=1e-9):
    return {moment.name for moment in results if moment.verdict(tolerance) == "fail"}


@pytest.mark.parametrize("function", ["husimi", "wigner"])
@pytest.mark.parametrize(("alpha", "gamma"), STATES)
def test_fast_has_the_closed_form_moments(function, alpha, gamma):
    results = verify.moments(getattr(fast, function), function, alpha, gamma)
    assert len(results) == (4 if function == "wigner" else 3)
    tolerance = 1e-7 if abs(alpha) > 1e4 else 5e-11
    assert [moment.verdict(tolerance) for moment in results] == ["pass"] * len(results)


@pytest.mark.parametrize("function", ["husimi", "wigner"])
@pytest.mark.parametrize(("alpha", "gamma", "noise"), NOISY)
def test_fast_has_them_with_noise(function, alpha, gamma, noise):
    results = verify.moments(getattr(fast, function), function, alpha, gamma, **noise.keywords())
    assert {moment.verdict(1e-7 if abs(alpha) > 1e4 else 1e-10) for moment in results} == {"pass"}


def test_loss_applied_after_the_evolution_shows_in_the_mean_and_the_purity():
    def late(alpha, beta, gamma, loss):
        return fast.wigner(alpha, beta, gamma, efficiency=math.exp(-loss))

    assert failed(verify.moments(late, "wigner", 3, 0.1, loss=0.1)) == {"mean amplitude", "purity"}


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "gamma"), [(1e6, 3e-10), (300, 2.2e-4), (100, 0.05)])
def test_fast_has_them_at_the_edge_of_the_banana_regime_and_on_a_ring(alpha, gamma):
    results = verify.moments(fast.wigner, "wigner", alpha, gamma)
    assert {moment.verdict(1e-7) for moment in results} == {"pass"}


def test_the_closed_forms_are_qutips_expectations():
    ket = kerr_ket(2 - 1j, 0.1)
    *_, amplitude, photons = verify.moments(fast.husimi, "husimi", 2 - 1j, 0.1)
    for moment, operator in ((amplitude, qutip.destroy(60)), (photons, qutip.num(60))):
        assert moment.expected == pytest.approx(qutip.expect(operator, ket), abs=1e-13)
        assert moment.value == pytest.approx(moment.expected, abs=1e-12)


@pytest.mark.parametrize(
    ("candidate", "wrong"),
    [
        (lambda a, b, g: fast.wigner(a, b, g) * (1 + 1e-8), {"normalisation", "purity"}),
        (lambda a, b, g: fast.wigner(a, b, g * (1 + 1e-10)), {"mean amplitude"}),
        (
            lambda a, b, g: (
                (fast.wigner(a, b, g * 1.0000001) + fast.wigner(a, b, g * 0.9999999)) / 2
            ),
            {"purity"},
        ),
    ],
    ids=["scaled", "turned", "mixed"],
)
def test_each_fault_fails_its_own_moment(candidate, wrong):
    assert failed(verify.moments(candidate, "wigner", 2700, 1e-6)) == wrong


def test_a_slightly_brighter_state_fails_the_photon_number():
    results = verify.moments(lambda a, b, g: fast.husimi(a + 1e-6, b, g), "husimi", 1e6, 0)
    assert failed(results, 1e-7) == {"mean amplitude", "mean photon number"}


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e308])
def test_one_value_that_is_not_finite_or_is_absurd_passes_nothing(bad):
    def candidate(alpha, beta, gamma):
        values = fast.wigner(alpha, beta, gamma)
        values[7] = bad
        return values

    results = verify.moments(candidate, "wigner", 2, 0.1)
    assert "pass" not in {moment.verdict(1e-3) for moment in results}
    assert "purity" in failed(results)


def test_a_tolerance_below_the_resolution_is_undecided():
    results = verify.moments(fast.wigner, "wigner", 1e6, 5e-11)
    assert {moment.verdict(1e-14) for moment in results} == {"undecided"}


def test_the_points_are_counted_and_the_candidate_may_overwrite_them():
    seen = []

    def candidate(alpha, beta, gamma):
        seen.append(beta.size)
        values = fast.wigner(alpha, beta, gamma)
        beta[:] = 0
        return values.tolist()

    results = verify.moments(candidate, "wigner", 2, 0.1)
    assert results[0].points == sum(seen)
    assert not failed(results)
    with pytest.raises(verify.InputError, match="the limit is"):
        verify.moments(None, "wigner", 2, 0.1, max_points=sum(seen) // 2)


@pytest.mark.parametrize("candidate", [lambda a, b, g: 0.5, lambda a, b, g: b])
def test_a_wrong_shape_or_type_is_named(candidate):
    with pytest.raises(verify.InputError, match="real numbers, one for each β"):
        verify.moments(candidate, "wigner", 1, 0.1)
