"""N6 and N7: the analytic term of a noisy series, and the strided sum built on it."""

import cmath
import math

import pytest
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from reference.bounds import debye
from reference.bounds.damping import Damping
from reference.bounds.noisy_term import NoisyTerm
from reference.heuristics import bessel
from reference.inputs.point import Point, Polar
from reference.inputs.state import NoiseBalls
from reference.plan import Goal
from reference.precision import working_bits
from reference.routes import fourier, strided_series
from tests.support.regimes import functions, on_banana

WARM, COLD = (0.3, 2, 1e-5, 0.8, 0.1), (0.3, 0, 0, 1, 0)


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(400):
        yield


def term_of(gamma, noise, a=100, b=80, function="wigner"):
    polar = Polar(*map(arb, (a, b, 0.3, gamma)))
    return NoisyTerm(Damping(function, polar, NoiseBalls(*map(arb, noise))))


@given(functions, st.complex_numbers(max_magnitude=500), st.sampled_from([WARM, COLD]))
def test_derivatives_and_symmetry(function, x, noise):
    term, series = term_of(1e-3, noise, function=function), debye.DebyeSeries(5)
    x, step = acb(x), arb(2) ** -80
    value, slope = term.jet(x)
    assert value.overlaps(term(x))
    assert abs((term(x + step) - term(x - step)) / (2 * step) - slope) < 1e-40
    assert abs((term(x + step) + term(x - step) - 2 * value) / step**2 - term.curvature(x)) < 1e-40
    assert term.value(series, -x.conjugate()).overlaps(term.value(series, x).conjugate())


@pytest.mark.parametrize("gamma", [0, 1e-3, -1e-3])
@pytest.mark.parametrize("noise", [WARM, COLD])
def test_the_amplitude_bound_is_no_less_than_lemma_n6(gamma, noise):
    term, series, reach = term_of(gamma, noise), debye.DebyeSeries(5), arb(500)
    damping, bound = term.damping, term.amplitude_bound(series, reach)
    weights, sizes = [], []
    for x in (acb(cmath.rect(500, j * math.pi / 12)) for j in range(24)):
        t = acb(0, gamma) * x
        v = damping.v(t, *damping.hyperbolic(t))
        weights.append(float(abs((noise[0] / 2 - t).exp() / v)) / math.pi)
        sizes.append(float(abs(damping.product / v)))
        assert abs(term.value(series, x)) < bound * term(x).real.exp()
    least = arb(min(sizes) * 3**0.5 / 2)
    lemma = max(weights) * series.bound(reach, least) / (2 * math.pi * least).sqrt()
    assert bound > lemma * (1 - 1e-12)


def test_no_amplitude_bound_where_a_root_may_cross_its_cut():
    series, turning = debye.DebyeSeries(3), term_of(0.01, COLD, 1e4, 1e4)
    assert turning.amplitude_bound(series, arb(50)) > 0
    assert turning.amplitude_bound(series, arb(320)) is None  # z reaches the negative axis
    still = term_of(0, (0, 0, 0, 1, 0.5), 10, 10)  # z = 200
    assert still.amplitude_bound(series, arb(99)) > 0
    assert still.amplitude_bound(series, arb(101)) is None


@pytest.mark.parametrize("noise", [WARM, COLD])
@pytest.mark.parametrize("length", [1, 4])
def test_the_term_interpolates_the_coefficients(noise, length):
    term, series, last = term_of(0.02, noise, 12, 10), debye.DebyeSeries(length), 30
    real_part, height = term.at_integers(last)
    bound = height * debye.remainder(length, arb(last), real_part)
    for k in range(last + 1):
        z, exponent, factor = term.damping.factors(k)
        assert abs(factor * exponent.exp() * z.bessel_i(k) - term.value(series, acb(k))) < bound
        assert (z * z + k * k).sqrt().real > real_part and term(acb(k)).real < 0
        assert abs(factor) * arb(noise[0] / 2).exp() < height * (1 + 1e-12)


def test_the_hypotheses_at_the_integers():
    still = term_of(0, (0, 0, 0, 1, 0.5), 10, 10)  # z = 200
    assert still.at_integers(80)[0] <= 200 - 80 * 80 // 200
    assert still.at_integers(101) is None
    turning = term_of(0.01, COLD, 1e4, 1e4)
    assert turning.at_integers(120) and turning.at_integers(160) is None


def test_a_large_argument_in_the_left_half_plane_is_refused(monkeypatch):
    monkeypatch.setattr(NoisyTerm, "_argument", lambda *_: (acb(-1e6, 1), acb(1)))
    term = term_of(0, COLD)
    assert term.amplitude_bound(debye.DebyeSeries(3), arb(9)) is None
    assert term.at_integers(9) is None


def strided(function, point, stretch):
    with working_bits(point.coarse_bits):
        prepared = strided_series.prepare(function, point, arb(1e-20), stretch)
    with working_bits(prepared.bits):
        return prepared.value()


@pytest.mark.parametrize(
    ("function", "noise"), [("wigner", (0.002, 1, 1e-6, 0.999)), ("husimi", (0.002, 0, 0, 1, 0.2))]
)
def test_a_long_stride_or_a_short_series_widens_the_ball(monkeypatch, function, noise):
    point = Point.read(*on_banana(150, 0.3), *noise)
    truth = fourier.plan(function, point, Goal(arb(1), 100)).run()
    sharp, aliased = strided(function, point, 1), strided(function, point, 5)
    monkeypatch.setattr(bessel, "debye_length", lambda *_: 1)
    assert sharp.rad() < 1e-20 and sharp.overlaps(truth)
    for ball in (aliased, strided(function, point, 1)):
        assert ball.is_finite() and ball.contains(truth) and abs(ball.mid() - truth) > 1e-12


@pytest.mark.parametrize("gamma", [0.01, -0.01])
def test_the_boxes_cover_the_half_disc_and_weigh_its_edge(monkeypatch, gamma):
    boxes = []
    monkeypatch.setattr(NoisyTerm, "_argument", lambda _, x: boxes.append(x) or (acb(1e6), acb(1)))
    bound = term_of(gamma, COLD).amplitude_bound(debye.DebyeSeries(1), arb(100))
    for x in (acb(cmath.rect(r, j * math.pi / 12)) for r in (9, 50, 99) for j in range(-6, 7)):
        assert any(box.contains(x) for box in boxes)
    assert bound > math.exp(COLD[0] / 2 + 1) / (math.pi * math.sqrt(2 * math.pi * 1e6))
