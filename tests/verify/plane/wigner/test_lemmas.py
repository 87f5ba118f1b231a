"""Each lemma of docs/methods/plane-wigner.md, against the quantity that it bounds."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from reference.bounds import debye
from tests.support.wigner_terms import error_term
from tests.verify.plane.draws import ROUNDING, Draws, draws
from verify.plane.region import Knobs, Region, Span
from verify.plane.wigner import cells, integral, oscillation, ray, sums
from verify.plane.wigner.oscillation import Run, interval_sum_bound, run_bound
from verify.plane.wigner.point import Terms
from verify.plane.wigner.slab import Ends, Slab, reduced_sizes


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(100):
        yield


def slab_of(*spans, stretched=False):
    return Slab(*(Ends(arb(low), arb(high)) for low, high in spans), stretched)


def root(a, r, gamma, k):
    z = 4 * a * a * r * np.exp(1j * k * gamma)
    return z, np.sqrt(z * z + k * k)


def factors(a, r, gamma, k):
    """E_k."""
    z, s = root(a, r, gamma, k)
    exponent = s - a * a * (2 * r * r + 1 + np.exp(2j * k * gamma)) + k * np.log(z / (s + k))
    return 2 / np.pi * np.exp(exponent)


def remainders(k, z, kept):
    """J − J_kept, by SciPy's Bessel function."""
    s = np.sqrt(z * z + k * k)
    value = special.ive(k, z) * np.exp(abs(z.real) - s - k * np.log(z / (s + k)))
    for n in range(kept):
        term = np.polyval([float(c) for c in debye.polynomial(n).coeffs()[::-1]], (k / s) ** 2)
        value = value - term / s**n / np.sqrt(2 * np.pi * s)
    return value


def terms(a, r, gamma, k, kept):
    return factors(a, r, gamma, k) * remainders(k, root(a, r, gamma, k)[0], kept)


def models(a, r, gamma, k, kept):
    z = root(a, r, gamma, k)[0]
    exponent = z - k * k / (2 * z) - a * a * (2 * r * r + 1 + np.exp(2j * k * gamma))
    size = 2 / np.pi * float(integral.leading_coefficient(kept)) / math.sqrt(2 * np.pi)
    return size * np.exp(exponent) / z ** (kept + 0.5)


def blocks(count, stretched=False):
    """A point (a, r, Γ), a slab round it, a block, and the k that the block holds at that point."""
    for draw in draws(count):
        a, gamma = draw.power(-0.3, 1), draw.power(-3, 0.2)
        first = int(draw.choice([0, 1, 4, 8]) * a * draw.random()) + stretched
        last = first + draw.choice([0, 0, 2, 10])
        r = draw.choice([1, draw.uniform(0.05, 1.5), abs(math.cos(first * gamma)) + 0.01])
        spans = [draw.around(value, -0.3) for value in (a, r, gamma)]
        if draw.random() < 0.1:
            spans[1] = Span(r, math.inf)
        t = Fraction(a) / Fraction(spans[0].low) if stretched else 1
        k = np.arange(math.ceil(first * t), math.ceil((last + 1) * t))
        yield (a, r, gamma), slab_of(*spans, stretched=stretched), (first, last), k, draw


@pytest.mark.parametrize("stretched", [False, True])
def test_a_block_bounds_the_root_the_factor_and_the_terms(stretched):
    for point, slab, (first, last), k, draw in blocks(1000, stretched):
        kept = draw.randrange(3)
        block, s = slab.block(first, last, kept), root(*point, k)[1]
        cosines, squares = slab.squared_cosines(first, last), np.cos(k * point[2]) ** 2
        assert cosines.low <= squares.min() * ROUNDING and squares.max() <= cosines.high * ROUNDING
        assert slab._least_sigma(arb(first), cosines.low) <= s.real.min() * ROUNDING
        assert block.modulus <= abs(s).min() * ROUNDING
        assert abs(factors(*point, k)).sum() <= block.factor * ROUNDING
        assert abs(terms(*point, k, kept)).sum() <= block.bound * (1 + 1e-4)


@pytest.mark.parametrize("stretched", [False, True])
def test_an_endless_block_bounds_its_terms(stretched):
    for point, slab, (first, _), k, _ in blocks(150, stretched):
        block, rest = slab.block(first, None, 0), np.arange(k[0], k[0] + 200)
        assert abs(factors(*point, rest)).sum() <= block.factor * ROUNDING
        assert abs(terms(*point, rest[:20], 0)).sum() <= block.bound * ROUNDING


@pytest.mark.parametrize(("r", "gamma"), [(1.0, 0.0), (0.9, 0.0), (1.1, 0.0), (1.0, 0.004)])
@pytest.mark.parametrize(("first", "last"), [(1, 1), (1, 9), (60, 60), (60, 300), (150, 400)])
def test_a_stretched_block_holds_at_every_amplitude(r, gamma, first, last):
    slab = slab_of((20, 41), (r, r), (gamma, gamma), stretched=True)
    for t in (1, 1.25, 2):
        k = np.arange(math.ceil(first * t), math.ceil((last + 1) * t))
        assert abs(factors(20 * t, r, gamma, k)).sum() <= slab.block(first, last, 0).factor


@pytest.mark.parametrize("r", [0.25, 1.0, 2.0])
def test_the_gap_holds_for_every_lift(r):
    gap = slab_of((5, 5), (r, r), (0, 0)).gap(Ends(arb(0.25), arb(0.5)), arb(0.125), arb(1))
    assert gap <= abs(r - np.sqrt(np.linspace(0.375, 1.5))).min() * ROUNDING


def test_debyes_expansion_has_its_leading_term_within_the_rest():
    for draw in draws(200):
        k, kept = draw.choice([0, 3, 30]), draw.randrange(3)
        z = draw.power(0, 2) * np.exp(1j * draw.uniform(0, 1.5))
        s, value = np.sqrt(z * z + k * k), remainders(k, z, kept)
        leading = float(integral.leading_coefficient(kept)) / s**kept / np.sqrt(2 * np.pi * s)
        arguments = arb(k), arb(abs(s)), arb(s.real), kept
        parts = integral.expansion(*arguments)
        assert abs(leading) <= parts.lead * ROUNDING and abs(value - leading) <= parts.rest
        whole = remainders(k, z, 0)
        assert abs(whole) + abs(whole - value) <= integral.sum_of_moduli(*arguments) * ROUNDING


def test_the_remainder_holds_all_of_a_ball():
    for draw in draws(150):
        k, kept, reach = draw.choice([0, 2, 9, 40]), draw.randrange(3), draw.power(-3, 0)
        centre = draw.power(0.3, 2) * np.exp(1j * draw.uniform(-3.1, 3.1))
        ball = integral.remainder(k, acb(arb(centre.real, reach), centre.imag), kept, 30)
        for z in (centre - reach, centre + reach):
            assert not ball.is_finite() or ball.contains(acb(remainders(k, z, kept)))


@pytest.mark.parametrize(("centre", "reach"), [(10, 9.5), (40, 0), (200, 0)])
def test_the_remainder_holds_on_a_wide_ball_and_to_few_bits(centre, reach):
    ball = integral.remainder(0, acb(arb(centre, reach)), 0, 10)
    assert ball.real.contains(arb(centre - reach).bessel_i(0, scaled=True))


def test_the_remainder_is_carried_along_a_ray():
    for draw in draws(200):
        k, kept, theta = draw.choice([0, 1, 5, 20]), draw.randrange(3), draw.uniform(0, 1.57)
        theta = draw.choice([theta, 1.57, 1.6])
        x = draw.power(-0.5, 1.7) * np.linspace(1, 1 + draw.power(-3, 0.3), 40)
        z = x * np.exp(1j * theta)
        moduli = abs(np.sqrt(z * z + k * k))
        bound = ray.carried(k, acb(z[0]), arb(x[-1]), arb(moduli.min()), kept, 40)
        h = abs(remainders(k, z, kept)) * np.sqrt(moduli / moduli.min())
        assert not bound < h.max() / ROUNDING


def test_the_ray_spans_the_slab(monkeypatch):
    slab, rays = slab_of((4, 4), (0.5, 0.6), (0.15, 0.15)), []
    monkeypatch.setattr(ray, "carried", lambda *ray: rays.append(ray) or arb(0))
    block = slab.block(10, 10, 1)
    slab.anchored(10, 1, block)
    ((_, start, outer, modulus, _, _),) = rays
    assert abs(start).overlaps(slab.x.low) and outer == slab.x.high and modulus == block.modulus


def test_the_variation_along_a_ray_is_bounded():
    for k, n, theta in [(0, 1, 0.0), (0, 3, 1.0), (10, 1, 1.57), (10, 2, 1.57)]:
        s = np.sqrt(np.linspace(14, 14.1, 50) ** 2 * np.exp(2j * theta) + k * k)
        values = [complex(debye.term(arb(k), acb(each), n)) for each in s]
        bound = ray.variation(k, arb(14), arb(14.1), arb(abs(s).min()), n)
        assert abs(np.diff(values)).sum() <= bound


def test_a_term_from_the_bessel_function_holds_for_the_whole_slab():
    used = 0
    for draw in draws(300):
        a, k, kept = draw.uniform(2, 6), draw.randrange(1, 20), draw.randrange(3)
        point = a, draw.power(-0.7, 0.7) * k / (4 * a * a), draw.uniform(1.3, 1.8) / k
        slab = slab_of((a, a), draw.around(point[1], -0.5), draw.around(point[2], -2))
        bound = slab.anchored(k, kept, slab.block(k, k, kept))
        if bound is not None:
            used += 1
            assert abs(terms(*point, k, kept)) <= bound * ROUNDING
    assert used > 200


def test_the_model_is_within_its_distance_of_the_terms():
    used = 0
    for draw in draws(200):
        a, kept = draw.uniform(4, 15), draw.randrange(3)
        k = draw.choice([0, int(draw.uniform(0, 12) * a), int(draw.uniform(2, 4) * a * a)])
        point = a, 1.0, draw.choice([0.0, 1e-4])
        slab = slab_of(*((value, value) for value in point))
        distance = slab.model_distance(slab.block(k, k, kept), k, kept)
        used += distance.is_finite()
        term = complex(error_term(a, a, point[2], k, kept))
        assert abs(term - models(*point, k, kept)) <= distance * ROUNDING
    assert used > 100


def test_the_model_says_nothing_beyond_its_radius_of_convergence():
    slab = slab_of((10, 10), (1, 1), (0, 0))
    block = slab.block(500, 500, 0)
    assert block.parts and not slab.model_distance(block, 500, 0).is_finite()


def widest_interval_sum(values):
    """The largest modulus of a sum over an interval, to 1 % from below."""
    partial = np.concatenate([[0], np.cumsum(values)])
    turned = (partial * np.exp(1j * np.linspace(0, np.pi, 16))[:, None]).real
    return np.ptp(turned, axis=1).max()


@pytest.mark.parametrize(
    ("curvature", "start", "sweep"),
    [(1e-4, -1.5, 3), (1e-3, -1, 60), (2 * math.pi, 0, 300), (100, 0, 1)],
)
def test_a_sum_of_curving_phases_is_bounded(curvature, start, sweep):
    steps = np.arange(start, start + sweep, curvature)
    widest = widest_interval_sum(np.exp(1j * np.cumsum(steps)))
    assert widest <= interval_sum_bound(arb(curvature), arb(sweep))


def runs(count):
    for draw in draws(count):
        a, stretched = draw.power(1.3, 2.5), draw.random() < 0.5
        point = a, 1 + draw.uniform(-1, 0.5) / a, draw.uniform(0.5, 4) * a ** (-5 / 3)
        spans = draw.around(a, -0.7), draw.around(point[1], -1), draw.around(point[2], -0.7)
        first = int(draw.uniform(0.3, 5) * a)
        run = Run(first, first + int(draw.uniform(0.1, 4) * a))
        t = a / spans[0].low if stretched else 1
        k = np.arange(math.ceil(first * t), math.ceil((run.last + 1) * t))
        yield point, slab_of(*spans, stretched=stretched), run, k, draw.randrange(3)


def test_a_run_has_the_curvature_the_sweep_and_the_height_that_its_bound_takes(monkeypatch):
    taken = []
    monkeypatch.setattr(oscillation, "interval_sum_bound", lambda *both: taken.append(both) or 1)
    monkeypatch.setattr(Slab, "model_distance", lambda *_: arb(0))
    for (a, r, gamma), slab, run, k, kept in runs(400):
        bound = run_bound(slab, run, kept)
        if bound.is_finite():
            (curvature, sweep), x, theta = taken[-1], 4 * a * a * r, k * gamma
            phases = (x + k * k / (2 * x)) * np.sin(theta) - a * a * np.sin(2 * theta)
            rises = np.diff(phases, 2)
            assert curvature <= rises.min() and rises.sum() <= sweep
            assert abs(models(a, r, gamma, k, kept)).max() <= bound * ROUNDING
    assert len(taken) > 250


def test_a_run_is_bounded_at_every_angle():
    for point, slab, run, k, kept in runs(60):
        values = terms(*point, k, min(kept, 1))
        assert abs(np.fft.fft(values, 4 * k.size)).max() <= run_bound(slab, run, min(kept, 1))


def test_a_run_adds_the_distance_of_its_model(monkeypatch):
    slab, run = slab_of((30, 30), (1, 1), (1e-3, 1e-3)), Run(300, 400)
    monkeypatch.setattr(Slab, "model_distance", lambda *_: arb(7))
    assert 7 < run_bound(slab, run, 0) < 8


@pytest.mark.parametrize(
    ("ratio", "last"), [((0.3, 0.3), 1100), ((1.9, 1.9), 500), ((1, math.inf), 200)]
)
def test_a_run_outside_its_hypotheses_has_no_bound(ratio, last):
    slab = slab_of((300, 300), ratio, (1e-3, 1e-3))
    assert not run_bound(slab, Run(100, last), 0).is_finite()


@pytest.mark.parametrize("last", [700, None])
def test_the_blocks_and_the_run_count_every_term(monkeypatch, last):
    """With a weight of 1 on one index, the bound must be 2: for k and for −k."""
    slab, real = slab_of((100, 100), (1, 1), (1e-3, 1e-3)), Slab.block
    run = oscillation.choose_run(slab, 1, last)
    for index in (0, 1, run.first - 1, run.first, run.last, run.last + 1, 700):

        def weight(first, last, index=index):
            return arb(first <= index <= (math.inf if last is None else last))

        def block(self, first, last, kept):
            spare = 100 * weight(first, last, run.first + 5)  # so that the run is worth taking
            return real(self, first, last, kept)._replace(bound=weight(first, last) + spare)

        monkeypatch.setattr(Slab, "block", block)
        monkeypatch.setattr(sums, "run_bound", lambda _, run, kept: weight(*run))
        assert sums.Sum(slab, 0, 0.1, blocks=8).bound(0, last, 0.0) == (2 if index else 1)


@pytest.mark.parametrize(
    ("alpha", "knobs"),
    [
        (Span(2, 2), Knobs(0, k_max=0)),
        (Span(2, 2), Knobs(0, k_max=6)),
        (Span(2, 2), Knobs(1, k_max=40)),
        (Span(2, 2.001), Knobs(0, k_per_alpha=Fraction(3))),
        (Span(11, 11.5), Knobs(0, k_per_alpha=Fraction(5))),
    ],
)
def test_a_cell_bounds_the_peak_of_a_coherent_state(alpha, knobs):
    """There the terms of each kind have one sign, and the sum of moduli is sharp."""
    cell = cells.Shell(Region(alpha, Span(0, 0)), knobs, Span(1, 1))
    for a in alpha:
        k, cut = np.arange(150), knobs.k_max_at(a)
        values = np.where(k <= cut, terms(a, 1, 0, k, knobs.order + 1), terms(a, 1, 0, k, 0)).real
        for enough in (0.0, 1.0):
            assert 2 * values.sum() - values[0] <= cell.bound(enough).upper


@pytest.mark.parametrize("alpha", [Span(2, 3), Span(20.1, 30)])
def test_the_head_and_the_tail_reach_every_cut_of_a_cell(monkeypatch, alpha):
    asked = {}

    def bound(self, first, last, *_):
        asked[self._kept] = first, last, self._slab.stretched
        return arb(1)

    monkeypatch.setattr(sums.Sum, "bound", bound)
    knobs = Knobs(k_per_alpha=Fraction(5))
    cells.Shell(Region(alpha, Span(0, 0)), knobs, Span(1, 1)).bound(0.0)
    start, last, stretched = asked[0]
    assert asked[1] == (0, knobs.k_max_at(alpha.high), False) and last is None
    for a in np.linspace(*alpha, 200):
        assert start * (a / alpha.low if stretched else 1) <= knobs.k_max_at(a) + 1


@pytest.mark.parametrize("gamma", [Span(-0.3, 0.1), Span(-0.1, 0.3), Span(3, 3.2), Span(-7, -6.5)])
def test_the_cells_of_a_range_hold_every_size_of_gamma(gamma):
    cell = cells.cover(Region(Span(3, 3), gamma), Knobs(k_max=1))[0]
    low, high = reduced_sizes(cell.region.gamma)
    for size in (abs(math.remainder(value, math.pi)) for value in np.linspace(*gamma, 41)):
        assert low - 1e-14 <= size <= high + 1e-14


@given(st.integers(0, 2**32), st.sampled_from(["dim", "banana", "onset", "cat"]))
@settings(max_examples=settings().max_examples * 2)
def test_no_box_round_a_circle_is_below_its_error_at_any_angle(seed, kind):
    draw = Draws(seed)
    a = draw.power(*{"dim": (-1, 1), "banana": (1.05, 1.8)}.get(kind, (0.5, 1.3)))
    gamma = {
        "dim": draw.power(-3, 1),
        "banana": draw.uniform(0, 5) * a ** (-5 / 3),
        "onset": draw.uniform(0.1, 0.6) / a,
        "cat": math.pi / draw.randint(1, 4) + draw.power(-6, -2),
    }[kind]
    share, order = Fraction(draw.randint(1, 150), 10), draw.randrange(2)
    knobs = draw.choice([Knobs(order, k_max=int(share * a)), Knobs(order, k_per_alpha=share)])
    b = draw.choice([a, a, a * math.cos(share * a * gamma), min(a, math.pi / (8 * a * gamma))])
    r, k = (abs(b + draw.gauss(0, 0.3)) + 1e-3) / a, np.arange(int(25 * a) + 40)
    k = k[abs(factors(a, r, gamma, k)) > 1e-60]
    head, values = k <= knobs.k_max_at(a), np.zeros(int(25 * a) + 40, complex)
    for part, kept in ((k[head], order + 1), (k[~head], 0)):
        values[part] = terms(a, r, gamma, part, kept) * np.where(part, 2, 1)
    error = abs(np.fft.fft(values, 8 * values.size).real).max()
    alpha, gammas, ratio = (draw.around(value, draw.choice([-3, -1])) for value in (a, gamma, r))
    cell = cells.Shell(Region(alpha, gammas), knobs, ratio)
    assert error <= cell.bound(draw.choice([0, error, 3 * error])).upper


def test_a_geometric_series_holds_its_block():
    used = 0
    for draw in draws(300):
        a, kept = draw.uniform(20, 60), draw.randrange(2)
        first, gamma = int(draw.power(0, 0.8) * a), draw.choice([0.0, draw.power(-4.5, -2.5)])
        gamma = draw.choice([gamma, gamma, draw.choice([3.0, 1.56]) / first])
        k = np.arange(first, first + draw.choice([1, 2, 4, 10, 30]))
        r, angle = max(abs(math.cos(first * gamma)), 0.2), draw.choice([0.0, draw.uniform(0, 6)])
        angle -= gamma * a * a * (4 * r * math.cos(first * gamma) - 2 * math.cos(2 * first * gamma))
        at = Terms(a, a * r * np.exp(-1j * (angle + gamma)), gamma)
        block = at._slab.block(first, int(k[-1]), kept)
        series = at._geometric(first, int(k[-1]), kept, block)
        if series.is_finite():
            used += 1
            assert series.contains(
                (terms(a, r, gamma, k, kept) * np.exp(1j * k * angle)).real.sum()
            )
    assert used > 200


@pytest.mark.parametrize("b", [0.5, 100.0, 299.0])
def test_sifting_keeps_every_term_that_is_not_faint(b):
    at, k = Terms(300, b, 1.0), np.arange(1, 1000)
    rest, *chosen = at._sifted(1, 999, 0, 1000)
    others = np.setdiff1d(k, [piece.first for piece in chosen])
    assert rest.value.contains(2 * abs(terms(300, b / 300, 1.0, others[others < 300], 0)).sum())
