"""The bounds on boxes, against the true error of the paper's Q at points inside them."""

import cmath
import math
import pickle
from typing import NamedTuple

import pytest
from flint import acb, arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import optimize, special

import reference
from tests.verify.plane.draws import Draws
from verify import formulas
from verify.plane.husimi import cover, error_at, find_witness
from verify.plane.husimi.cells import Cell
from verify.plane.husimi.witness import is_in_disc
from verify.plane.region import DISC, Knobs, Region, Span, modulus_span
from verify.plane.search import prove

KINDS = ("origin", "dim", "weak", "banana", "merger", "tie", "stokes", "onset", "ring")


class Point(NamedTuple):
    a: float
    beta: complex
    gamma: float

    @classmethod
    def at(cls, a, b, gamma, angle):
        """At this angle from the ridge."""
        turn = 2 * a * b * abs(gamma) - angle - abs(gamma)
        return cls(a, cmath.rect(b, math.copysign(1, gamma) * turn), gamma)

    def coordinates(self):
        """Spans that hold the offset d and the angle ε exactly."""
        with ctx.workprec(200):
            beta, size = (
                acb(self.beta if self.gamma > 0 else self.beta.conjugate()),
                abs(self.gamma),
            )
            angle = 2 * abs(beta) * self.a * size - beta.arg() - size
            values = abs(beta) - self.a, acb(0, angle).exp().arg()
            return [Span(*(math.nextafter(float(v), end) for end in (-9e9, 9e9))) for v in values]

    def error(self, knobs):
        options = {"branches": knobs.branches, "order": knobs.order, "digits": 40}
        exact, formula = reference.husimi(*self, digits=40), formulas.husimi(*self, **options)
        with ctx.workprec(200):
            return abs(exact - formula)


def stokes_angle(rho):
    """Where branch −1 joins the contour."""

    def excess(phase):
        principal, other = (special.lambertw(cmath.rect(rho, phase), k) for k in (0, -1))
        return ((1 + other) ** 2 - (1 + principal) ** 2).real

    return optimize.brentq(excess, -3.14, 3.14) + rho + math.pi / 2


def hard_point(kind, draw):
    a = draw.power(*{"dim": (-1.5, 0.5), "weak": (0.5, 4), "banana": (1.5, 4)}.get(kind, (0, 1.1)))
    b, nudge = abs(a + draw.gauss(0, 0.7)), draw.choice([-1, 1]) * draw.power(-5, -1)
    rho, angle = draw.power(-2, 1.5), draw.uniform(-math.pi, math.pi)
    if kind == "origin":
        b = draw.power(-8, -0.5)
        rho = 2 * a * b * draw.power(-3, 0.5)
    elif kind in ("weak", "banana"):
        rho = draw.power(-4, -0.6) if kind == "weak" else 2 * draw.uniform(0.05, 3) * a ** (1 / 3)
        angle = draw.gauss(0, 1.5) * math.hypot(1, rho) / a
    elif kind == "merger":
        rho = (1 + nudge) / math.e
        angle = rho - math.pi / 2 + draw.choice([0, nudge])
    elif kind == "tie":
        rho, angle = draw.uniform(1, 3 * a), math.pi + nudge
    elif kind == "stokes":
        rho = draw.uniform(0.02, 0.36)
        angle = stokes_angle(rho) + nudge
    elif kind in ("onset", "ring"):
        rho = 2 * b * (draw.uniform(0.1, 1) if kind == "onset" else draw.uniform(1, 4))
    return Point.at(a, b, draw.choice([-1, 1]) * rho / (2 * a * b), angle)


seeds = st.integers(0, 2**32)
any_knobs = st.builds(Knobs, st.sampled_from([0, 0, 1, 2, 5]), st.sampled_from([1, 1, 2, 3, 8]))


@pytest.mark.parametrize("kind", KINDS)
@given(seeds, any_knobs)
def test_no_box_round_a_point_is_below_its_error(kind, seed, knobs):
    draw = Draws(seed)
    point = hard_point(kind, draw)
    if is_in_disc(*point):
        return
    error, (offset, angle), size = point.error(knobs), point.coordinates(), abs(point.gamma)
    for widest in (-12, -2, -1, 0.5):
        alpha, gamma = draw.around(point.a, widest), draw.around(size, widest)
        spans = [
            Span(span.low + extra.low, span.high + extra.high)
            for span, extra in ((span, draw.beside(0.0, widest)) for span in (offset, angle))
        ]
        cell = Cell(Region(alpha, gamma), knobs, alpha, gamma, *spans)
        enough = draw.choice([0.0, float(error), 100 * float(error)])
        assert not error > cell.bound(enough).upper


def holds(cell, point):
    offset, angle = point.coordinates()
    return (
        cell.alpha.holds(point.a)
        and cell.gamma.holds(abs(point.gamma))
        and cell.offset.holds(offset.low)
        and cell.angle.holds(angle.low)
    )


@settings(max_examples=settings().max_examples * 2)
@given(st.sampled_from(KINDS), seeds, any_knobs)
def test_the_cells_hold_a_point_and_its_error_at_every_depth(kind, seed, knobs):
    draw = Draws(seed)
    point = hard_point(kind, draw)
    if is_in_disc(*point):
        return
    low, high = modulus_span(point.beta)
    radius = draw.choice([Span(0, math.inf), Span(low, math.inf), Span(low / 2, high)])
    region = Region(draw.around(point.a, 0.5), draw.around(point.gamma, 0.5), radius)
    error, cells = point.error(knobs), cover(region, knobs)
    for depth in range(40):
        cell = next(cell for cell in cells if holds(cell, point))
        assert cell.region.radius.holds(low) and cell.region.gamma.holds(point.gamma)
        cells = cell.split()
        if depth % 4 == 0 or not cells:
            assert not error > cell.bound(float(error)).upper
        if not cells:
            break


@given(st.floats(0.5, 3), st.floats(8.01, 20), st.integers(0, 6))
@example(1.0, 8.01, 0)
@example(1.0, 8.01, 4)
def test_the_outer_cell_holds_at_the_edge_of_the_disc(a, offset, order):
    b, knobs = a + offset, Knobs(order, branches=2)
    gamma = 1 / (2 * math.e * a * (b - 1.1 * DISC))
    point = Point.at(a, b, gamma, 2 * a * b * gamma - math.pi / 2)
    (cell,) = (cell for cell in cover(Region.of_state(a, gamma), knobs) if holds(cell, point))
    assert not is_in_disc(*point) and not point.error(knobs) > cell.bound(0.0).upper
    assert any(holds(part, point) for part in cell.split())


def test_the_outer_cell_has_no_bound_while_the_series_can_outgrow_the_gaussian():
    cells = cover(Region.of_state(1, 1e-30), Knobs(order=43))
    assert cells[-1].bound(0.0).upper == math.inf


@pytest.mark.parametrize(
    ("a", "gamma", "knobs"),
    [(2700, 1e-6, Knobs()), (30, -3 * 30 ** (-5 / 3), Knobs(1, 2)), (1e6, 1e-10, Knobs())],
)
def test_a_bananas_bound_comes_close_to_its_witness(a, gamma, knobs):
    proof = prove("husimi", Region.of_state(a, gamma), knobs, sharpness=2)
    error = Point(*proof.witness[1:]).error(knobs)
    assert proof.lower <= error <= proof.upper <= 2 * proof.lower


def test_a_witness_keeps_to_its_radii_and_out_of_the_disc():
    region = Region.of_state(1j, 0.2, Span(0.5, 1.5))
    witness = find_witness(region, Knobs())
    assert witness.alpha == 1j and region.radius.holds(abs(witness.beta)) and witness.error > 1
    assert not is_in_disc(*witness[1:])
    centre = (1 / (2j * math.e * 1j * cmath.exp(-0.2j) * 0.2)).conjugate()
    assert is_in_disc(1j, centre + 0.99 * DISC, 0.2) and abs(witness.beta - centre) < 2 * DISC


@pytest.mark.parametrize(("a", "gamma"), [(0, 0.1), (3, 0.0)])
def test_the_formula_is_exact_where_z_is_zero(a, gamma):
    knobs = Knobs(2, 3)
    assert cover(Region.of_state(a, gamma), knobs) == []
    assert arb(error_at(a, 1 + 1j, gamma, knobs)[1]) < 1e-18


def test_cells_can_be_sent_to_workers():
    cells = cover(Region.of_state(30, 1e-3), Knobs())
    assert pickle.loads(pickle.dumps(cells)) == cells
