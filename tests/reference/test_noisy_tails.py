"""N2 to N5: each bound exceeds what it bounds, and is no less than its lemma proves."""

import math

import numpy as np
import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import reference
from reference.bounds import noisy_tails
from reference.bounds.damping import Damping
from reference.bounds.noisy_tails import Envelope
from reference.inputs.point import Point, Polar
from reference.inputs.state import NoiseBalls
from reference.routes import selection
from tests.support.regimes import functions, log_uniform, signed

noises = st.tuples(
    st.just(0) | log_uniform(1e-3, 8),
    st.just(0) | log_uniform(1e-2, 20),
    st.just(0) | log_uniform(1e-4, 0.1),
    st.just(1) | st.floats(0.05, 1),
    st.just(0) | log_uniform(1e-2, 3),
)
moduli, gammas = log_uniform(0.1, 6), signed(log_uniform(1e-3, 5))


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(400):
        yield


def damped(function, a, b, gamma, noise):
    return Damping(function, Polar(*map(arb, (a, b, 0, gamma))), NoiseBalls(*map(arb, noise)))


def coefficient(damping, k):
    z, exponent, factor = damping.factors(k)
    return abs(factor * exponent.exp() * z.bessel_i(k))


def flow(theta, loss, thermal):
    """m and v at τ = 1, and −H by quadrature, in doubles."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    time, heat, decay = np.append((nodes + 1) / 2, 1), loss * thermal, loss - 2j * theta
    root = np.sqrt(decay**2 / 4 - 2j * theta * heat)
    sinh = np.sinh(root * time) / root
    m = 1 / (np.cosh(root * time) + decay * sinh / 2)
    v = heat * sinh * m + 0.5
    return m[-1], v[-1], (heat + loss / 2) * (weights / 2) @ (m.imag / v.real)[:-1] ** 2


@given(functions, moduli, moduli, gammas, noises, st.integers(0, 25))
def test_tail_and_blocks_exceed_the_coefficients(function, a, b, gamma, noise, first):
    envelope = Envelope(damping := damped(function, a, b, gamma, noise))
    true = [coefficient(damping, k) for k in range(first, first + 40)]
    assert 2 * sum(true[1:]) < envelope.tail(first)
    for length in (1, 2, 9):
        assert not any(c > envelope.block(first, first + length - 1) for c in true[:length])


@pytest.mark.parametrize(
    ("function", "blur", "gamma", "noise"),
    [("wigner", 0.6, 0.1, (0.3, 0.7, 0.01, 0.8, 0.1)), ("husimi", 1, -0.3, (0.5, 2, 0, 1, 0))],
)
def test_a_block_of_one_is_lemma_n3(function, blur, gamma, noise):
    (loss, thermal, dephasing, eta, _), a, b, k = noise, 3, 0.7, 5
    m, v, decoherence = flow(k * gamma, loss, thermal)
    excess, v0 = blur - eta / 2, 0.5 - thermal * math.expm1(-loss)
    w, spread = eta * v + excess, eta * a * a * math.exp(-loss) / (eta * v0 + excess)
    u, lean = math.asinh(k / spread) / 2, eta**0.5 * a * m * w.conjugate() / w.real
    crest = math.hypot(lean.real * math.cosh(u), lean.imag * math.sinh(u))
    drop = a * a * (decoherence + m.imag**2 * excess / (v.real * w.real))
    drop += (b - crest) ** 2 * (1 / w).real + k * u + dephasing * k * k / 2
    lemma = math.exp(spread * math.sinh(u) ** 2 - drop) / (math.pi * (eta / (4 * v0) + excess))
    assert float(Envelope(damped(function, a, b, gamma, noise)).block(k, k)) == pytest.approx(lemma)


def test_a_block_holds_a_revival_in_its_middle():
    damping = damped("wigner", 8, 8, math.pi / 10, (1e-4, 0.1, 0, 1, 0))
    assert 1e-3 < coefficient(damping, 10) < Envelope(damping).block(5, 15)


def test_a_block_too_wide_for_its_balls_keeps_the_envelope():
    damping = damped("wigner", 3, 3, 3, (0.01, 5, 0, 1, 0))
    assert coefficient(damping, 1) < Envelope(damping).block(1, 500) < 10


@pytest.mark.parametrize("theta", [0.01, 0.8, 3, 20])
@pytest.mark.parametrize(("loss", "thermal"), [(0.01, 0), (0.2, 1), (3, 0), (1, 5)])
def test_decoherence_is_lemma_n2(theta, loss, thermal):
    found = Envelope(damped("wigner", 2, 1, theta / 2, (loss, thermal, 0, 1, 0))).decoherence(2)
    kappa = loss * (thermal + 0.5)
    time = min(1, 3 / (2 * kappa + 4 * loss * thermal))
    hot = 1 - 2 * thermal * math.expm1(-loss * time)
    lemma = kappa * time * math.exp(-2 * kappa * hot * time) * min(1, theta * time / hot) ** 2
    assert float(found) == pytest.approx(4 * lemma / hot**3, rel=1e-9, abs=0)
    assert found < 4 * flow(theta, loss, thermal)[2]


@pytest.mark.parametrize("k_max", [0, 30, 120])
def test_the_tail_sums_the_envelope_on_both_sides(k_max):
    def envelope(k):  # N3 for Q at a = 20 with the added noise 1, and the best u
        u = math.asinh(k / 200) / 2
        return math.exp(200 * math.sinh(u) ** 2 - k * u) / (2 * math.pi)

    total = 2 * sum(map(envelope, range(k_max + 1, 400)))
    assert total < Envelope(damped("husimi", 20, 20, 0, (0, 0, 0, 1, 1))).tail(k_max)


@pytest.mark.parametrize("gamma", [1.03125, -1.03125, 2.5])
@pytest.mark.parametrize(
    ("function", "b", "noise"),
    [("husimi", 8, (1e-3, 0, 0, 0.9, 0.5)), ("wigner", 2, (1e-3, 0, 0, 1, 0))],
)
def test_bands_hold_every_large_coefficient(function, b, gamma, noise):
    damping, threshold = damped(function, 9, b, gamma, noise), arb(2) ** -40
    bands = Envelope(damping).bands(120, threshold)
    skipped = set(range(121)).difference(*(run for band in bands for run in band.runs()))
    assert skipped and all(coefficient(damping, k) < threshold for k in skipped)


def test_bands_are_those_of_the_pure_state_in_n4(monkeypatch):
    monkeypatch.setattr(noisy_tails.tails, "significant_bands", lambda *given: given)
    damping = damped("husimi", 12, 6, 3, (0, 0, 0, 0.25, 1))
    function, (a, b, _, gamma), _, level = Envelope(damping).bands(9, arb(1))
    assert (function, a, b, level) == ("wigner", 3, 3, 4) and gamma.overlaps(arb.pi() - 3)


def test_bands_refuse_a_warm_bath():
    with pytest.raises(ValueError, match="heat"):
        Envelope(damped("wigner", 9, 9, 1, (0.1, 0.1, 0, 1, 0))).bands(120, arb(1e-9))


@pytest.mark.parametrize("limit", [selection.GLANCE, 1])
@pytest.mark.parametrize(("gamma", "thermal"), [(0.01, 0), (0.01, 2), (0.4, 0), (0.4, 2)])
def test_the_selection_skips_only_small_coefficients(gamma, thermal, limit):
    noise = 0.003, thermal, 0, 1, 0
    kept = selection.select("wigner", Point.read(12, 11.5, gamma, *noise), arb(1e-6), limit)
    damping = damped("wigner", 12, 11.5, gamma, noise)
    skipped = set(range(kept.k_max + 1)).difference(*kept.runs)
    assert len(skipped) == kept.k_max + 1 - kept.terms
    assert all(coefficient(damping, k) < kept.threshold for k in skipped)
    assert kept.tail.overlaps(Envelope(damping).tail(kept.k_max) * arb(1, 1e-9))


@pytest.mark.parametrize("limit", [selection.GLANCE, 2e-4, 1])
def test_the_selection_drops_only_blocks_that_it_has_bounded(monkeypatch, limit):
    bounded = set()

    def block(_, first, last):
        bounded.update(range(first, last + 1) if first > 40 else ())
        return arb(first <= 40)

    monkeypatch.setattr(Envelope, "block", block)
    kept = selection.select("wigner", Point.read(12, 12, 0.01, 0.003, 2), arb(1e-6), limit)
    assert bounded and set(range(kept.k_max + 1)).difference(*kept.runs) == bounded


@given(functions, log_uniform(0.1, 3), log_uniform(0.1, 7), gammas, noises)
def test_ceiling(function, a, b, gamma, noise):
    named = dict(zip(NoiseBalls._fields, noise, strict=True))
    ball = reference.evaluate(function, a, b * 1j, gamma, method="fourier", **named).value
    assert not abs(ball) > noisy_tails.ceiling(function, damped(function, a, b, gamma, noise))


@pytest.mark.parametrize("b", [0.5, 4])
def test_a_coherent_state_attains_the_ceiling(b):
    q = reference.husimi(2, b, 0, loss=0.5, thermal=1, efficiency=0.8, added_noise=0.1)
    assert q.overlaps(
        noisy_tails.ceiling("husimi", damped("husimi", 2, b, 0, (0.5, 1, 0, 0.8, 0.1)))
    )
    centre = 2 * arb(-0.25).exp()
    w = reference.wigner(2, acb(centre.max(arb(b))), 0, loss=0.5)  # inside, a cat's fringes do
    assert w.overlaps(noisy_tails.ceiling("wigner", damped("wigner", 2, b, 0, (0.5, 0, 0, 1, 0))))


def test_decoherence_spares_the_first_coefficients():
    envelope = Envelope(damping := damped("wigner", 20, 15.5, 1e-3, (0.5, 0, 0, 1, 0)))
    assert coefficient(damping, 1) < envelope.tail(0).min(envelope.block(1, 1000))


def test_a_part_of_the_drop_is_taken_at_its_lower_end():
    assert noisy_tails._least(arb(3, 1), arb(2, 1)) <= 4
    assert noisy_tails._least(arb(3), arb(0, 1)) == 0
