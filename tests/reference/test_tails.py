"""Each bound exceeds what it bounds, with the cut made early on purpose."""

import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import reference
from reference.bounds import tails
from reference.heuristics import cuts
from reference.inputs.point import Point, Polar
from reference.routes import direct, fock, series
from tests.support.regimes import amplitudes, functions

gammas = st.floats(0, 1.57)
moduli = st.floats(0.05, 5)


def coefficient(function, a, b, gamma, k):
    """|c_k|, from FLINT's Bessel function."""
    turn = acb(0, k * gamma).exp()
    if function == "husimi":
        return abs((-a * a - b * b).exp() * (2 * a * b * turn).bessel_i(k)) / arb.pi()
    weight = (-2 * b * b - a * a * (1 + turn * turn)).exp()
    return 2 * abs(weight * (4 * a * b * turn).bessel_i(k)) / arb.pi()


@given(st.floats(0.01, 60), st.integers(0, 90), st.integers(1, 60))
def test_poisson_tails(mean, start, length):
    with ctx.workprec(1500):
        mean, window = arb(mean), range(start, start + length)
        inside = sum((-mean).exp() * mean**n / arb.fac_ui(n) for n in window)
        assert 1 - inside < tails.outside_window(mean, window)


@given(st.floats(0, 1e12), st.integers(1, 300))
def test_poisson_window_meets_its_tolerance(mean, digits):
    with ctx.workprec(120):
        mean, tolerance = arb(mean), arb(10) ** -digits
        assert tails.outside_window(mean, cuts.poisson_window(mean, tolerance)) < tolerance


@given(functions, moduli, moduli, gammas, st.integers(0, 60))
def test_fourier_tail(function, a, b, gamma, k_max):
    with ctx.workprec(400):
        a, b, gamma = arb(a), arb(b), arb(gamma)
        true = 2 * sum(coefficient(function, a, b, gamma, k) for k in range(k_max + 1, 220))
        assert true < tails.fourier_tail(function, a, b, k_max)


@given(functions, st.floats(0.01, 1e7), st.integers(1, 100))
def test_k_max_meets_its_tolerance_and_grows_like_alpha(function, a, digits):
    with ctx.workprec(200):
        k_max = cuts.fourier_k_max(function, arb(a), arb(a), arb(10) ** -digits)
        assert tails.fourier_tail(function, arb(a), arb(a), k_max) < arb(10) ** -digits
    assert k_max < 5 * a * (digits + 9) ** 0.5 + 3 * digits + 9


@given(functions, st.floats(0.5, 12), st.floats(0.1, 1.2), gammas, st.integers(2, 12))
def test_skipped_coefficients_are_below_the_threshold(function, a, ratio, gamma, digits):
    with ctx.workprec(1500):
        a, b, gamma, threshold = arb(a), arb(a) * ratio, arb(gamma), arb(10) ** -digits
        bands = tails.significant_bands(function, Polar(a, b, arb(0), gamma), 80, threshold)
        kept = [k for band in bands for run in band.runs() for k in run]
        assert kept == sorted(set(kept))
        for k in set(range(81)) - set(kept):
            assert coefficient(function, a, b, gamma, k) < threshold


@given(st.integers(0, 40), st.integers(0, 50), st.integers(0, 50), st.integers(0, 50))
def test_runs_are_the_band(start, near, far, step):
    band = tails.Band(range(start, 90), near, far, step, 100)
    expected = [k for k in band.block if near <= min(k * step % 100, -k * step % 100) <= far]
    assert [k for run in band.runs() for k in run] == expected


@given(functions, amplitudes(3), amplitudes(8), gammas)
def test_ceiling(function, alpha, beta, gamma):
    ball = reference.evaluate(function, alpha, beta, gamma, digits=70, method="fourier").value
    with ctx.workprec(400):
        ceiling = tails.ceiling(function, abs(acb(alpha)), abs(acb(beta)))
        assert ball.abs_lower() <= ceiling.upper()


@given(amplitudes(3, 1), amplitudes(3, 1), gammas, st.integers(0, 3), st.integers(4, 30))
def test_sums_cut_early_are_wide_and_hold_the_truth(alpha, beta, gamma, start, stop):
    point, early, late = Point.read(alpha, beta, gamma), range(start, stop), range(150)
    q, w = (f(alpha, beta, gamma, digits=60) for f in (reference.husimi, reference.wigner))
    with ctx.workprec(400):
        early_cuts = [
            (direct.husimi(point.polar(), early), q),
            (fock.wigner(point, stop), w),
            (series.wigner(point.polar(), early, late), w),
            (series.wigner(point.polar(), late, early), w),
        ]
    for ball, truth in early_cuts:
        assert ball.is_finite() and ball.rad() > 1e-45
        assert ball.contains(truth)


@pytest.mark.parametrize("k_max", [0, 30, 120])
def test_fourier_tail_sums_the_envelope_on_both_sides(k_max):
    def envelope(k):  # T3 for Q at a = b = 20, with the best u
        u = (arb(k) / 800).asinh()
        return (800 * (u.cosh() - 1) - k * u).exp() / arb.pi()

    total = 2 * sum(map(envelope, range(k_max + 1, 400)))
    assert total < tails.fourier_tail("husimi", arb(20), arb(20), k_max)


@pytest.mark.parametrize("bits", [14, 100])  # with few bits, rounding Γ/π shifts the bands
@pytest.mark.parametrize(("function", "b"), [("husimi", 12), ("wigner", 12), ("wigner", 2)])
def test_edges_of_narrow_bands(function, b, bits):
    a, b, gamma, threshold = arb(12), arb(b), arb(1.03125), arb(2) ** -100
    with ctx.workprec(bits):
        bands = tails.significant_bands(function, Polar(a, b, arb(0), gamma), 240, threshold)
    skipped = set(range(241)).difference(*(run for band in bands for run in band.runs()))
    with ctx.workprec(1500):
        assert skipped and all(coefficient(function, a, b, gamma, k) < threshold for k in skipped)


@pytest.mark.parametrize("function", ["husimi", "wigner"])
def test_the_bound_route_holds_the_coherent_state_that_attains_it(function):
    result = reference.evaluate(function, 1, 11, 0)
    truth = reference.evaluate(function, 1, 11, 0, method="rational", relative=True).value
    assert result.route == "bound" and result.value.overlaps(truth)


def test_the_ceiling_holds_the_fringes_inside_the_ring():
    assert not abs(reference.wigner(4, 0, "pi/2")) > tails.ceiling("wigner", arb(4), arb(0))
    assert abs(reference.wigner(4, 0.1, "pi/2")) < tails.ceiling("wigner", arb(4), arb(0.1))


def test_rounding_gamma_loses_no_k_at_either_edge_of_a_band(monkeypatch):
    monkeypatch.setattr(tails, "_significant_cosines", lambda *_: (arb(0.25), arb(0.75)))
    gamma, one = arb(1.03125), arb(1)
    with ctx.workprec(14):
        bands = tails.significant_bands("wigner", Polar(one, one, one, gamma), 240, one)
    kept = {k for band in bands for run in band.runs() for k in run}
    assert {k for k in range(241) if 0.25 < abs((k * gamma).cos()) < 0.75} <= kept
