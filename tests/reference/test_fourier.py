"""What the Fourier series leaves out or approximates is in the radius."""

import pytest
from flint import arb, ctx

import reference
from reference.bounds import tails
from reference.heuristics import bessel
from reference.inputs.point import Point
from reference.plan import Goal
from reference.routes import fourier

INPUTS = 2, 1.5j, 0.3
pytestmark = pytest.mark.parametrize("function", ["husimi", "wigner"])


@pytest.mark.parametrize(("k_max", "threshold"), [(3, 1e-40), (200, 0.5)], ids=["cut", "skipped"])
def test_terms_left_out_widen_the_ball(monkeypatch, function, k_max, threshold):
    truth = reference.evaluate(function, *INPUTS, method="direct").value
    with ctx.workprec(200):
        tail = tails.fourier_tail(function, arb(2), arb(1.5), k_max)
        selection = fourier.Selection([range(4)], k_max, arb(threshold), tail, 60)
        monkeypatch.setattr(fourier, "select", lambda *_: selection)
        monkeypatch.setattr(bessel, "debye_length", lambda *_: None)
        ball = fourier.plan(function, Point.read(*INPUTS), Goal(arb(1), 60)).run()
        assert ball.is_finite() and ball.contains(truth) and abs(ball.mid() - truth) > 1e-6


def test_too_short_a_debye_series_widens_the_ball(monkeypatch, function):
    inputs = 20, 20j, 0.002
    truth = reference.evaluate(function, *inputs).value
    monkeypatch.setattr(bessel, "debye_length", lambda *_: 1)
    with ctx.workprec(200):
        ball = fourier.plan(function, Point.read(*inputs), Goal(arb(1), 60)).run()
        assert ball.is_finite() and ball.contains(truth) and abs(ball.mid() - truth) > 1e-12


def test_a_skipped_coefficient_counts_for_k_and_minus_k(function):
    with ctx.workprec(200):
        kept = fourier.select(function, Point.read(12, 12, 1), arb(1e-6))
        skipped = set(range(1, kept.k_max + 1)).difference(*kept.runs)
        assert skipped and not kept.left_out < kept.tail + 2 * len(skipped) * kept.threshold
