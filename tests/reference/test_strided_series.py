import dataclasses

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from reference.bounds import debye
from reference.bounds.contour import Strip
from reference.bounds.pure_term import PureTerm
from reference.driver import estimate
from reference.heuristics import bessel
from reference.inputs.point import Point
from reference.precision import working_bits
from reference.routes import selection, strided_series
from tests.support.regimes import EXAMPLE, banana_points, on_banana


def strided(inputs, stretch, tolerance=1e-20):
    point = Point.read(*inputs)
    with working_bits(point.coarse_bits):
        prepared = strided_series.prepare("wigner", point, arb(tolerance), stretch)
    with working_bits(prepared.bits):
        return prepared.value()


@given(banana_points(30, 300, most_chi=0.6) | banana_points(300, 500), st.integers(3, 30))
def test_strided_overlaps_unstrided(point, digits):
    result = reference.evaluate("wigner", *point, digits=digits, method="strided")
    assert result.value.overlaps(reference.wigner(*point, digits=digits + 5, method="fourier"))


def test_strided_overlaps_the_fock_basis():
    point = on_banana(16, 0.3)
    result = reference.evaluate("wigner", *point, digits=10, method="strided")
    assert result.route == "strided"
    assert result.value.overlaps(reference.wigner(*point, digits=15, method="direct"))


@pytest.mark.slow
@pytest.mark.parametrize("chi", [0.1, 0.5, 3])
@pytest.mark.parametrize("across", [0, -0.05, -1])
def test_strided_overlaps_unstrided_at_1e4(chi, across):
    point = on_banana(1e4, chi, across=across)
    assert reference.wigner(*point).overlaps(reference.wigner(*point, method="fourier"))


@settings(max_examples=100)
@given(banana_points(400, 1e7))
def test_terms_do_not_grow_with_alpha(point):
    plan = estimate("wigner", *point, digits=20, method="strided")
    assert (plan.route, plan.terms < 200) == ("strided", True)


@pytest.mark.parametrize(
    "point",
    [EXAMPLE, on_banana(100, 0.01), on_banana(1e6, 0.5), on_banana(2700, 3, across=-1)],
    ids=["example", "gaussian", "bright", "over a saddle"],
)
def test_too_long_a_stride_widens_the_ball_around_the_truth(point):
    truth = reference.wigner(*point, digits=60)
    balls = [strided(point, stretch) for stretch in (1, 1.5, 2, 3, 5)]
    assert all(ball.is_finite() and ball.contains(truth) for ball in balls)
    radii = [ball.rad() for ball in balls]
    assert radii == sorted(radii) and radii[0] < 1e-20 and radii[-1] > 1e-8
    assert not balls[-1].mid().overlaps(truth + arb(0, 1e-9))  # the aliasing is really there


@given(banana_points(400, 1e6), st.floats(1, 8), st.integers(2, 25))
def test_any_stride_holds_the_truth(point, stretch, digits):
    assert strided(point, stretch, 10.0**-digits).overlaps(reference.wigner(*point, digits=60))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_too_short_a_debye_series_widens_the_ball(monkeypatch, order):
    point = on_banana(100, 0.5)
    truth = reference.wigner(*point, digits=60)
    monkeypatch.setattr(bessel, "debye_length", lambda *_: order)
    ball = strided(point, 1)
    assert ball.contains(truth) and not ball.mid().overlaps(truth + arb(0, 1e-20))


def test_the_cut_at_k_is_charged(monkeypatch):
    select = selection.select

    def with_a_heavy_tail(*args, **options):
        return dataclasses.replace(select(*args, **options), tail=arb(1e-7))

    monkeypatch.setattr(selection, "select", with_a_heavy_tail)
    assert strided(EXAMPLE, 1).rad() >= 1e-7


@given(st.complex_numbers(max_magnitude=900))
def test_derivatives_symmetry_and_amplitude(nu):
    with ctx.workprec(400):
        term = PureTerm(Point.read(*on_banana(100, 1)).polar())
        series = debye.DebyeSeries(9)
        nu, step = acb(nu), arb(2) ** -80
        value, slope = term.jet(nu)
        assert value.overlaps(term(nu))
        assert abs((term(nu + step) - term(nu - step)) / (2 * step) - slope) < 1e-40
        bend = (term(nu + step) + term(nu - step) - 2 * value) / step**2
        assert abs(bend - term.curvature(nu)) < 1e-40
        assert term.value(series, -nu.conjugate()).overlaps(term.value(series, nu).conjugate())
        assert (
            abs(term.value(series, nu)) < term.amplitude_bound(series, arb(901)) * value.real.exp()
        )
        assert term(acb(nu.real)).real < 0
        assert term.amplitude_bound(series, arb(4000)) is None


def test_a_wrapped_state_falls_back_to_stride_one():
    assert reference.evaluate("wigner", 60, 59j, 0.3, method="strided").route == "fourier"


def test_the_error_has_every_term_of_theorem_w(monkeypatch):
    charged = {}

    class Aliased(Strip):
        def aliasing(self, stride, level):
            charged.update(unit=15 * level.exp(), last=self.end.real - 0.5, reach=self.reach())
            return charged["unit"]

    monkeypatch.setattr(strided_series, "Strip", Aliased)
    monkeypatch.setattr(debye, "remainder", lambda *_: arb(1e-26))
    point = Point.read(*EXAMPLE)
    with working_bits(point.coarse_bits):
        term, series, path, error, _ = strided_series.prepare("wigner", point, arb(1e-20))
        interpolation = (2 * charged["last"] + 1) * 2 / arb.pi() * 1e-26
        amplitude = term.amplitude_bound(series, max(charged["reach"], path.reach))
        assert error > interpolation + 2 * amplitude * (charged["unit"] + path.error)


def test_no_amplitude_bound_where_the_root_may_cross_its_cut():
    term = PureTerm(Point.read(1e4, 1e4, 0.01).polar())
    series = debye.DebyeSeries(3)
    assert term.amplitude_bound(series, arb(190)) > 0
    assert term.amplitude_bound(series, arb(310)) is None


def test_gamma_may_be_a_ball_around_zero():
    ball = reference.wigner(2700, 2700, arb(0, 1e-60), method="strided")
    assert ball.overlaps(reference.wigner(2700, 2700, 0, digits=60))


def test_the_amplitude_bound_is_lemma_5():
    term, series = PureTerm(Point.read(10, 10, 0.01).polar()), debye.DebyeSeries(4)
    least = 400 * arb(-0.5).exp() * arb(3).sqrt() / 2
    lemma = 2 / arb.pi() * series.bound(arb(50), least) / (2 * arb.pi() * least).sqrt()
    assert float(term.amplitude_bound(series, arb(50))) == pytest.approx(float(lemma))


def test_the_hypotheses_of_lemma_6():
    still, turning = (PureTerm(Point.read(10, 10, gamma).polar()) for gamma in (0, 0.125))
    assert still.at_integers(100)[0] <= 400 - 100 * 100 // 400
    assert still.at_integers(201) is None
    assert turning.at_integers(8) and turning.at_integers(50) is None  # though cos 6.25 > 0
