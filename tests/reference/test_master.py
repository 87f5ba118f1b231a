"""N1 against N8 and known values, and what the cuts of N8 lose."""

import csv
import math
from pathlib import Path

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from reference.bounds import fock_tails
from reference.inputs.point import Point
from reference.inputs.state import NoiseBalls
from reference.routes import master
from tests.support.regimes import amplitudes, functions

with (Path(__file__).parents[1] / "data" / "known-noisy-values.csv").open() as file:
    KNOWN = list(csv.DictReader(file))


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(200):
        yield


def balls(*noise):
    return NoiseBalls(*map(arb, noise))


def chernoff(mean, edge):
    return math.exp(edge - mean) * (mean / edge) ** edge


@pytest.mark.parametrize("function", ["husimi", "wigner"])
@pytest.mark.parametrize("row", KNOWN, ids=range(len(KNOWN)))
def test_known_values(function, row):
    alpha, beta = (complex(float(row[f"{x}_re"]), float(row[f"{x}_im"])) for x in ("alpha", "beta"))
    named = {name: float(row[name]) for name in ("gamma", *NoiseBalls._fields)}
    ball = reference.evaluate(function, alpha, beta, digits=23, **named).value
    assert abs(ball - arb(row[function])) < 1e-22


@settings(max_examples=8)
@given(functions, amplitudes(0.7, 0.3), amplitudes(2, 0.3), st.floats(-7, 7), st.floats(0.1, 1))
def test_the_routes_agree(function, alpha, beta, gamma, share):
    noise = dict(zip(NoiseBalls._fields, (share, 0.1, 0.05, share, share / 5), strict=True))
    direct, series = (
        reference.evaluate(function, alpha, beta, gamma, digits=6, method=method, **noise).value
        for method in ("direct", "fourier")
    )
    assert direct.overlaps(series)


@pytest.mark.parametrize(
    ("alpha", "thermal", "sizes"),
    [(1, 0, [3] * 25), (1, 0, [12] * 3), (0, 1, [2] * 9)],
    ids=["short diagonals", "few diagonals", "lifted by the bath"],
)
def test_early_cuts_widen_the_ball(alpha, thermal, sizes):
    truth = reference.wigner(alpha, 0.75, 0.3, loss=0.25, thermal=thermal)
    ball = master.value(
        "wigner", Point.read(alpha, 0.75, 0.3), balls(0.25, thermal, 0, 1, 0), sizes
    )
    assert ball.is_finite() and ball.contains(truth) and abs(ball.mid() - truth) > 1e-4


def test_the_radius_has_every_term_of_n8():
    noise, sizes = balls(0.5, 1, 0, 1, 0), [5, 4, 4]
    warmth, total = arb(-math.expm1(-0.5)), 2 * chernoff(1, 3) ** 0.5 / (1 - 3**-0.5)
    for k, j in enumerate(sizes):
        top = math.prod(float(fock_tails.warm_tail(arb(1), warmth, j - 1 + i)) for i in (0, k))
        error = (chernoff(1, j) * chernoff(1, j + k)) ** 0.5 + (j * (j + k) * top) ** 0.5 / 2
        total += 2 * error if k else error
    ball = master.value("wigner", Point.read(1, 0.5, 0.3), noise, sizes)
    assert float(ball.rad()) == pytest.approx(2 * total / math.pi)


def test_no_bound_on_the_diagonals_below_the_mean():
    assert not fock_tails.diagonals_beyond(arb(9), 4).is_finite()


@pytest.mark.parametrize("edge", [0, 1, 8, 25])
@pytest.mark.parametrize(("photons", "warmth"), [(0, 0.5), (4, 0.01), (2, 2)])
def test_warm_tail_is_no_less_than_the_best_chernoff_bound(photons, warmth, edge):
    ratio, x = arb(warmth) / (1 + warmth), acb(-photons / (warmth * (1 + warmth)))
    scale = arb(-photons / (1 + warmth)).exp() / (1 + warmth)
    true = 1 - scale * sum(ratio**n * x.laguerre_l(n).real for n in range(edge))
    best = min(
        (photons * s / (1 - warmth * s) - math.log(1 - warmth * s) - edge * math.log1p(s))
        for s in (j / (2000 * warmth) for j in range(2000))
    )
    bound = fock_tails.warm_tail(arb(photons), arb(warmth), edge)
    assert true <= bound and bound > 0.99 * math.exp(best)


def test_a_cold_diagonal_loses_what_it_held_beyond_the_cut():
    held = sum((arb.fac_ui(n) * arb.fac_ui(n + 2)).rsqrt() for n in range(6, 40)) / arb(1).exp()
    assert held < fock_tails.diagonal_error(arb(1), balls(0.5, 0, 0, 1, 0), 2, 6)
