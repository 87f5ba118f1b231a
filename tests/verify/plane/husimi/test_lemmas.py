"""Each lemma of docs/methods/plane-husimi.md, against the quantity that it bounds."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import pytest
from flint import acb, arb, ctx
from numpy.polynomial.legendre import leggauss
from scipy import special

from tests.verify.plane.draws import ROUNDING, draws
from verify.formulas.saddles import correction_polynomial, heaviest_branches
from verify.plane.husimi import bound, contour, far
from verify.plane.husimi import saddle as saddle_module
from verify.plane.husimi.box import Box, peak, reciprocal
from verify.plane.husimi.contour import Node
from verify.plane.husimi.saddle import Saddle, enclose_saddle
from verify.plane.husimi.series import Series, _Segment, expand
from verify.plane.region import DISC, Knobs, Span

NODES, WEIGHTS = leggauss(200)


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(120):
        yield


class Point(NamedTuple):
    """With |α| = |β| = √λ."""

    lam: float
    rho: float
    angle: float

    @property
    def gamma(self):
        return self.rho / (2 * self.lam)

    @property
    def z(self):
        return cmath.rect(self.rho, self.angle - self.rho - math.pi / 2)

    def box(self, draw=None, widest=-0.5):
        a = math.sqrt(self.lam)
        if draw is None:
            return Box(*(Span(value, value) for value in (a, a, self.gamma, self.angle)))
        spans = [draw.around(value, widest) for value in (a, a, self.gamma)]
        return Box(*spans, draw.beside(self.angle, widest))

    def branch(self, turns):
        """The k whose label is ε + 2π·turns."""
        return turns - round((cmath.phase(self.z) + self.rho + math.pi / 2 - self.angle) / math.tau)

    def saddle(self, k):
        return complex(acb(self.z).lambertw(k))

    def depth(self, w):
        return 1 + (1 + w.real) * w.imag / self.rho

    def series(self, w, order):
        shapes = ([float(c) for c in correction_polynomial(n).coeffs()] for n in range(order + 1))
        return sum(
            (1j * self.gamma / (1 + w)) ** n * np.polyval(shape[::-1], -w / (2 + 2 * w))
            for n, shape in enumerate(shapes)
        )

    def term(self, w, order):
        return math.exp(-self.lam * self.depth(w)) * abs(self.series(w, order) / (1 + w) ** 0.5)

    def along(self, start, end):
        """√(ν/2π)·∫|e^E| between two places s + iy."""
        z, nu = (start + end) / 2 + (end - start) / 2 * NODES, self.lam / self.rho
        wave = np.exp(-z.imag) * np.cos(self.angle + z.real)
        values = np.exp(self.lam * (wave - 1 + z.imag) + nu * z.real * z.imag)
        return math.sqrt(nu / math.tau) * abs(end - start) / 2 * (WEIGHTS @ values)

    def outward(self, start, side):
        return self.along(start, start + side * 30 * self.rho / self.lam / abs(start.imag))


def points(count, lam=(0, 2.5), rho=(-1.5, 1.7)):
    for draw in draws(count):
        angle = draw.uniform(-math.pi, math.pi) * draw.choice([1, 1, 0.1])
        yield Point(draw.power(*lam), draw.power(*rho), angle), draw


def inside(ball, value):
    return (acb(ball) + acb(arb(0, 1e-9), arb(0, 1e-9))).contains(acb(value))


def test_a_reciprocal_holds_all_of_a_wide_rectangle():
    for draw in draws(100):
        real, imaginary = (np.linspace(*sorted(draw.gauss(0, 2) for _ in "xy"), 7) for _ in "xy")
        ball = reciprocal(acb(*(Span(part[0], part[-1]).ball for part in (real, imaginary))))
        if ball.is_finite():
            assert all(inside(ball, 1 / complex(x, y)) for x in real for y in imaginary)


def test_the_peak_is_at_least_every_later_value():
    for rate, least in [(0.01, 1.0), (3.0, 1.0)]:
        x = np.geomspace(least, 1e3)
        assert (np.sqrt(x) * np.exp(-rate * x)).max() <= peak(arb(rate), arb(least)) * ROUNDING
    assert not peak(arb(-1), arb(1)).is_finite()


def test_no_candidate_is_shallower_or_heavier_than_its_label_allows():
    for point, draw in points(400, lam=(-1, 2)):
        box, turns, order = point.box(draw), draw.choice([0, 0, 0, 1, -1, -4]), draw.randrange(3)
        if (k := point.branch(turns)) <= 0:
            w, depth = point.saddle(k), far.depth_beyond(box, box.label(turns).abs_lower())
            assert depth.depth <= point.depth(w) * ROUNDING
            assert point.term(w, order) <= far.term_bound(box, depth, order)


@pytest.mark.parametrize("lam", [0.01, 1.0, 30.0])
def test_a_term_is_bounded_up_to_the_disc(lam):
    for draw in draws(80):
        reach = max(draw.power(-7, 0), 1.01 * DISC / math.sqrt(lam))
        z = (cmath.rect(reach, draw.uniform(-3, 3)) - 1) / math.e
        angle = math.remainder(cmath.phase(z) + abs(z) + math.pi / 2, math.tau)
        point, order = Point(lam, abs(z), angle), draw.randrange(3)
        limit = far.term_bound(point.box(draw), far.Depth(arb(0), arb(0)), order)
        assert all(point.term(point.saddle(k), order) <= limit for k in (0, -1))


def test_a_saddle_by_the_merger_is_as_deep_as_the_table_says():
    for edge, depth in far._NEAR_THE_MERGER:
        assert 1 - math.e * edge**2 / (2 * (1 - edge**2)) >= depth


def test_the_sum_is_bounded_far_from_the_ridge():
    for point, draw in points(200, lam=(0.5, 2), rho=(-3, 1)):
        n, box = np.arange(300), point.box(draw)
        weights = n * math.log(point.lam) - point.lam - special.gammaln(n + 1)
        value = np.exp(weights + 1j * n * (point.angle - point.rho + point.gamma * n)).sum()
        depth = far.depth_beyond(box, arb(box.angle.size.low))
        assert abs(value) - 1e-12 <= far.sum_bound(box, depth)


def test_the_sums_bound_covers_its_whole_contour():
    for point, draw in points(100, lam=(1, 3), rho=(-2, 1.5)):
        box = point.box(draw)
        depth = far.depth_beyond(box, arb(box.angle.size.low))
        if (limit := far.sum_bound(box, depth)) < 1:
            reach, nu = float(depth.reach), point.lam / point.rho
            sigma = np.linspace(-reach, reach, 50)
            curve = point.rho * sigma - 1j * np.log1p(sigma)
            wave = np.exp(-curve.imag) * np.cos(point.angle + curve.real)
            heights = wave - 1 + curve.imag + sigma * curve.imag
            assert heights.max() <= -depth.depth / ROUNDING
            lengths = abs(np.diff(curve)).sum() + (1 / (nu * abs(curve.imag[[0, -1]]))).sum()
            assert math.sqrt(nu / math.tau) * lengths * (-point.lam * depth.depth).exp() <= limit


def test_the_depth_holds_on_the_curve_of_any_reach():
    for point, draw in points(300, rho=(-2, 0.7)):
        box, reach = point.box(draw), draw.uniform(0.01, 0.85)
        depth = far.depth_within(box, arb(box.angle.size.low), arb(reach)).depth
        sigma = np.linspace(-reach, reach, 50)
        heights = (1 + sigma) * (np.cos(point.angle + point.rho * sigma) - np.log1p(sigma)) - 1
        assert depth <= -heights.max() * ROUNDING


def test_the_second_saddle_of_a_weak_state_is_faint_even_at_its_stokes_line():
    for angle in np.linspace(-math.pi, math.pi, 100):
        point = Point(2, 0.199, angle)
        for k in heaviest_branches(acb(point.z), arb(point.gamma), 2)[1:]:
            assert point.term(point.saddle(k), 0) <= far.weak_term_bound(point.box(), 0)


def test_a_weak_state_takes_the_principal_saddle_and_only_faint_others():
    for point, draw in points(200, lam=(-2, 0.5), rho=(-1.2, -0.3)):
        if (box := point.box(draw)).is_weak:
            order = draw.randrange(3)
            first, *others = heaviest_branches(acb(point.z), arb(point.gamma), 3)
            limit = far.weak_term_bound(box, order)
            assert first == 0 and all(point.term(point.saddle(k), order) <= limit for k in others)
            assert abs(point.saddle(0)) <= 0.26


def saddles(count, widest=-0.5, **ranges):
    for point, draw in points(count, **ranges):
        box = point.box(draw, widest)
        turns = 0 if box.is_weak else draw.choice([0, 0, 1, -1])
        if saddle := enclose_saddle(box, turns):
            k = 0 if box.is_weak else point.branch(turns)
            assert k <= 0
            yield point, box, saddle, point.saddle(k), draw


@pytest.mark.parametrize("widest", [-0.5, 0.7])
def test_a_saddle_holds_its_lambert_value_and_its_depth(widest):
    found = list(saddles(500, widest))
    assert len(found) > 200
    for point, box, saddle, w, _ in found:
        assert inside(saddle.w, w) and inside(saddle.shift, -w.imag - point.rho)
        assert saddle.least_depth - 1e-9 <= point.depth(w) <= saddle.most_depth + 1e-9
        assert w.real > -1 and (box.is_weak or w.imag < 0)
        (part,) = bound._expanded(box, [saddle], 0, 1.0)
        assert not point.term(w, 0) > part.leading * ROUNDING


def test_newtons_rectangle_holds_a_root_whatever_the_guess(monkeypatch):
    found = 0
    for point, draw in points(2500, rho=(-1, 0.5)):
        guess = complex(draw.uniform(-4, 4), draw.uniform(-3, 3))
        monkeypatch.setattr(saddle_module, "_guess", lambda *_, guess=guess: guess)
        if (xi := saddle_module._by_newton(arb(point.rho), arb(point.angle))) is not None:
            found += 1
            roots = (point.angle - point.rho + 1j * point.saddle(k) for k in (0, -1, 1, -2, 2))
            assert any(inside(xi, root) for root in roots)
    assert found > 100


def test_the_principal_saddle_is_enclosed_without_a_guess():
    for point, _ in points(30, rho=(-2, -0.7)):
        xi = saddle_module._principal(arb(point.rho), arb(point.angle))
        assert inside(xi, point.angle - point.rho + 1j * point.saddle(0))


def segment_integral(w, gamma, length):
    """J of lemma 6."""
    kappa = abs(1 + w) / (2 * gamma)
    t = min(length, 14 / math.sqrt(kappa)) * NODES
    u = t * cmath.exp(-1j * (math.pi / 4 + cmath.phase(1 + w) / 2))
    exponent = -kappa * t * t / 2 + 1j * w * (np.expm1(1j * u) - 1j * u + u * u / 2) / (2 * gamma)
    return math.sqrt(kappa / math.tau) * t[-1] / NODES[-1] * (WEIGHTS @ np.exp(exponent))


def test_a_segment_is_within_the_remainder_of_any_number_of_terms():
    for point, draw in points(200, lam=(-1.5, 2.5), rho=(-3, 1)):
        w, count = point.saddle(0), draw.randrange(1, 4)
        segment = _Segment(arb(point.gamma / abs(1 + w)), arb(abs(w / (1 + w))))
        distance = abs(
            segment_integral(w, point.gamma, segment.length) - point.series(w, count - 1)
        )
        assert distance - 1e-12 <= segment.remainder(count)


@pytest.mark.parametrize("size", [0.1, 1.0, 5.0])
def test_the_remainder_covers_the_integral_of_its_majorant(size):
    kappa, segment = 5000, _Segment(arb(1e-4), arb(size))
    tau, t = segment.length, 0.2 * NODES
    eta = size * (math.expm1(tau) - tau - tau * tau / 2) / tau**2
    values = (t / tau) ** 4 * np.expm1(kappa * eta * t * t) * np.exp(-kappa * t * t / 2)
    assert math.sqrt(kappa / math.tau) * 0.2 * (WEIGHTS @ values) <= segment.remainder(2)


def test_the_series_bounds_what_is_kept_and_what_is_left_out():
    for point, box, saddle, w, draw in saddles(400, lam=(0.5, 3)):
        order = draw.randrange(3)
        series = expand(box, saddle, order, draw.choice([0.0, 1e-4, 1.0]))
        kept = point.series(w, order)
        omitted = segment_integral(w, point.gamma, series.length) - kept
        assert not abs(kept) > series.kept * ROUNDING and not abs(omitted) - 1e-12 > series.omitted
        assert not abs((kept.conjugate() * omitted).real) - 1e-12 > series.along


def node(point, place):
    return Node(arb(point.angle + place.real), arb(place.imag), arb(place.real))


def test_half_lines_and_links_are_bounded():
    for point, draw in points(400, lam=(-1, 1.3), rho=(-1.5, 0.7)):
        box, side = point.box(draw), draw.choice([-1, 1])
        start = complex(side * draw.uniform(-1, 4), -side * draw.uniform(-0.3, 1.5))
        limit = contour._half_line(box, node(point, start), side)
        if side * start.imag > 0:
            assert not limit.is_finite()
        elif limit.is_finite():
            assert point.outward(start, side) <= limit * ROUNDING
        end = start + draw.choice([1, 1j, 1 + 1j]) * draw.power(-2, 0.5) * draw.choice([-1, 1])
        limit = contour._link(box, node(point, start), node(point, end))
        assert not limit.is_finite() or point.along(start, end) <= limit * ROUNDING


def test_a_link_is_bounded_where_it_peaks_between_its_corners():
    point, start, end = Point(100, 1, 2 - math.pi), -2 - 1.5j, -2 + 1.5j
    limit = contour._link(point.box(), node(point, start), node(point, end))
    assert point.along(start, end) <= limit


@pytest.mark.parametrize("point", [Point(100, 0.1, 0.1), Point(400, 30, 0.5)])
def test_the_contour_is_unbroken_from_left_to_right(monkeypatch, point):
    box, pieces = point.box(), []

    def place(corner):
        assert abs(math.remainder(float(corner.x - corner.shift) - point.angle, math.tau)) < 1e-9
        return complex(float(corner.shift), float(corner.y))

    def link(_, start, end):
        assert abs(float(end.x - start.x - end.shift + start.shift)) < 1e-9
        pieces.append(sorted((place(start), place(end)), key=lambda z: z.real))
        return arb(1)

    def half_line(_, start, side):
        pieces.append([place(start), complex(side * 1e9)][::side])
        return arb(1)

    monkeypatch.setattr(contour, "_link", link)
    monkeypatch.setattr(contour, "_half_line", half_line)
    found = bound._near_saddles(box, 1, 1e-30)
    assert contour.outer_bound(box, found, [0.7] * len(found)) == len(pieces)
    for saddle in found:
        w = complex(saddle.w)
        half = cmath.rect(0.7, -math.pi / 4 - cmath.phase(1 + w) / 2)
        pieces.append([1j * w - point.rho - half, 1j * w - point.rho + half])
    starts, ends = np.array(sorted(pieces, key=lambda piece: piece[0].real)).T
    assert starts[0] == -1e9 and ends[-1] == 1e9 and abs(starts[1:] - ends[:-1]).max() < 1e-9


def test_the_formula_takes_every_sure_saddle(monkeypatch):
    seen, real = [], bound._surely_chosen

    def spy(box, found, depth, branches):
        seen.append((found, depth, real(box, found, depth, branches)))
        return seen[-1][2]

    monkeypatch.setattr(bound, "_surely_chosen", spy)
    for point, draw in points(80, lam=(1, 2), rho=(0, 1.7)):
        branches, before = draw.choice([1, 2, 3]), len(seen)
        bound.bound_box(point.box(draw, 0), 0.0, Knobs(0, branches), 1e-3)
        for found, depth, sure in seen[before:]:
            taken = heaviest_branches(acb(point.z), arb(point.gamma), branches)
            for saddle, is_sure in zip(found, sure, strict=True):
                assert not is_sure or point.branch(saddle.turns) in taken
            for k in map(point.branch, (found[0].turns + 1, found[-1].turns - 1)):
                assert k > 0 or depth <= point.depth(point.saddle(k))
    assert sum(sum(sure) for _, _, sure in seen) > 40


def made_up(turns, least=0.0, most=0.0):
    return Saddle(turns, acb(0), acb(0), arb(0), arb(least), arb(most))


@pytest.mark.parametrize(
    ("found", "sure"),
    [
        ([made_up(0, 0.1, 0.12), made_up(-1, 0.13, 0.14)], [True, False]),
        ([made_up(0, 0.1, 0.12), made_up(-1, 0.12, 0.14)], [False, False]),  # they may tie
        ([made_up(0, 0.1, 0.25)], [False]),  # one beyond the contour may be heavier
        ([made_up(2, 0.1, 0.12)], [False]),  # the formula does not rank it
    ],
)
def test_a_saddle_is_sure_only_if_nothing_can_displace_it(found, sure):
    assert bound._surely_chosen(Point(100, 30, 0.5).box(), found, arb(0.2), 1) == sure


@pytest.mark.parametrize("rho", [0.1, 30])
def test_the_theorem_holds_for_any_phases_and_any_choice(monkeypatch, rho):
    """Real terms of either sign are the worst case, and the bound is then often attained."""
    box, given = Point(100, rho, 0.5).box(), {}
    monkeypatch.setattr(bound, "outer_bound", lambda *_: arb(given["outer"]))
    monkeypatch.setattr(bound, "_surely_chosen", lambda *_: given["sure"])
    monkeypatch.setattr(
        far, "weak_term_bound" if rho < 1 else "term_bound", lambda *_: given["far"]
    )
    for draw in draws(300):
        sure = [True] if rho < 1 else [draw.random() < 0.6 for _ in range(draw.randint(1, 3))]
        free, (outer, stray) = draw.randint(not any(sure), 2), (draw.power(-4, 0) for _ in "ab")
        given.update(outer=outer, sure=sure, far=arb(stray))
        sizes = [(draw.power(-2, 0), draw.power(-4, 0)) for _ in sure]
        parts = [
            bound._Part(made_up(-n), arb(2), Series(arb(k / 2), arb(o / 2), arb(k * o / 4), 1, 1))
            for n, (k, o) in enumerate(sizes)
        ]
        limit = bound._difference(box, parts, Knobs(0, sum(sure) + free)) * ROUNDING
        for _ in range(12):
            signs = draw.choices([-1, 1], k=4)
            kept = [k * (1 if s else signs[0]) for (k, _), s in zip(sizes, sure, strict=True)]
            exact = sum(kept) + signs[1] * (outer + sum(o for _, o in sizes))
            open_ones = [k for k, s in zip(kept, sure, strict=True) if not s]
            formula = sum(kept) - sum(open_ones)
            formula += sum(draw.sample([*open_ones, *[signs[2] * stray, 0] * free], free))
            assert abs(exact**2 - formula**2) <= limit


def test_the_crude_bound_covers_both_the_sum_and_all_the_formulas_terms():
    for point, branches in [(Point(100, 1e-3, 0.5), 1), (Point(0.05, 50, 0.0), 8)]:
        box = point.box()
        depth = far.depth_beyond(box, arb(point.angle))
        upper = bound.bound_box(box, 0.5, Knobs(0, branches), math.inf).upper
        largest = (branches * far.term_bound(box, depth, 0)).max(far.sum_bound(box, depth))
        assert upper * ROUNDING >= largest**2 * math.exp(-0.25) / math.pi
