import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fast.asymptotic import closed_form_k_max
from verify.plane.region import DISC, Knobs, Region, Span, modulus_span
from verify.plane.wigner import cover, error_at, find_pole, find_witness, least_k_max


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


def prove(region, knobs, enough, most_cells=400):
    """The bound after splitting the worst cell until it is `enough`."""
    bounds = {cell: cell.bound(enough).upper for cell in cover(region, knobs)}
    for _ in range(most_cells // 2):
        worst = max(bounds, key=bounds.get)
        if bounds[worst] <= enough or not worst.split():
            break
        above = bounds.pop(worst)
        bounds |= {cell: min(above, cell.bound(enough).upper) for cell in worst.split()}
    return max(bounds.values())


def holds(cell, alpha, beta, gamma):
    region = cell.region
    ratio = getattr(cell, "ratio", Span(0, math.inf))
    return (
        region.alpha.holds(alpha)
        and region.gamma_size.holds(abs(gamma))
        and region.radius.holds(abs(beta))
        and ratio.holds(abs(beta) / alpha)
    )


@st.composite
def hard_places(draw):
    """A state, a cut, and radii by the ridge, by the cut's own circle or by the origin."""
    kind = draw(st.sampled_from(["dim", "banana", "onset", "cat"]))
    a = draw(powers(*{"dim": (-1, 1), "banana": (1.5, 6)}.get(kind, (0.7, 2))))
    gamma = {
        "dim": draw(st.one_of(powers(-4, 0), st.floats(0, 10))),
        "banana": draw(st.floats(0, 4)) * a ** (-5 / 3),
        "onset": draw(st.floats(0.1, 0.5)) / a,
        "cat": math.pi / draw(st.sampled_from([1, 2, 3, 4])) + draw(powers(-8, -2)),
    }[kind]
    per_alpha = Fraction(draw(st.integers(1, 160)), 10)
    turning = math.pi / (8 * a * max(gamma, 1e-9))
    b = draw(st.sampled_from([a, a * abs(math.cos(per_alpha * a * gamma)), min(turning, a), DISC]))
    return a, gamma * draw(st.sampled_from([1, -1])), per_alpha, max(b, DISC)


spreads = st.one_of(st.just(0.0), powers(-6, 0.5))


@settings(max_examples=40)
@given(hard_places(), st.tuples(*[spreads] * 4), st.booleans(), st.integers(0, 3), powers(-3, 0))
@example((100, 3e-3, Fraction(12), 1.31), (0, 0, 0, 0), False, 0, 0.05)
@example((1e4, 6e-7, Fraction(7), 1e4), (0.3, 0, 0, 0.1), True, 0, 1)
@example((1e4, 6e-7, Fraction(15), 1e4), (0, 0.1, 0, 0), True, 1, 1)
def test_no_cell_on_the_way_down_to_a_witness_is_below_its_error(
    place, spread, scaled, order, reach
):
    a, gamma, per_alpha, b = place
    knobs = (
        Knobs(order, k_per_alpha=per_alpha) if scaled else Knobs(order, k_max=int(per_alpha * a))
    )
    near = Region(Span(a, a), Span(gamma, gamma), Span(max(b - reach, DISC), b + reach))
    witness = find_witness(near, knobs)
    if witness is None:  # the error underflows
        return
    gammas = sorted([gamma * (1 - spread[2]), gamma * (1 + spread[3])])
    cells = cover(Region(Span(a / (1 + spread[0]), a * (1 + spread[1])), Span(*gammas)), knobs)
    for depth in range(45):
        cell = next(cell for cell in cells if holds(cell, a, witness.beta, gamma))
        cells = cell.split()
        if depth % 5 == 0 or not cells:
            assert witness.error <= cell.bound(0.0).upper
        if not cells:
            break


@pytest.mark.parametrize(
    ("a", "chi", "per_alpha", "order", "most"),
    [
        (2700, 1e-6 * 2700 ** (5 / 3), 13, 0, 1.5),
        (30, 3, 12, 0, 4),
        (100, 3, 12, 0, 4),
        (1000, 3, 25, 2, 3),
        (1e6, 3, 7, 0, 2),
        (1e6, 3, 25, 0, 3),
    ],
)
def test_a_bananas_bound_comes_close_to_its_witness(a, chi, per_alpha, order, most):
    region, knobs = Region.of_state(a, chi * a ** (-5 / 3)), Knobs(order, k_max=int(per_alpha * a))
    lower = find_witness(region, knobs).error
    assert lower <= prove(region, knobs, most * lower) <= most * lower


@pytest.mark.parametrize("per_alpha", [8, 14])
def test_a_decade_of_amplitudes_takes_few_cells(per_alpha):
    region, knobs = Region(Span(1e3, 1e4), Span(0, 1e-6)), Knobs(k_per_alpha=Fraction(per_alpha))
    lower = find_witness(region, knobs).error
    assert lower <= prove(region, knobs, 2 * lower, most_cells=60) <= 2 * lower


def test_the_fringes_by_the_origin_refute_and_a_radius_beyond_them_passes():
    knobs = Knobs(k_max=closed_form_k_max(100, tol=5e-7))
    witness = find_witness(Region.of_state(100, 3e-3), knobs)
    assert witness.error > 3.3e-3 and abs(witness.beta) < 2
    assert prove(Region.of_state(100, 3e-3, Span(12, math.inf)), knobs, 1e-6) <= 1e-6


@pytest.mark.parametrize("gamma", [math.pi / 2, 1.0, -1e22])
@pytest.mark.parametrize("a", [3, 300])
def test_cats_and_rings_are_refuted(a, gamma):
    witness = find_witness(Region.of_state(a * 1j, gamma), Knobs(k_max=int(13 * a)))
    assert witness.error > 1e-4 and witness.alpha == a * 1j and witness.gamma == gamma


@pytest.mark.parametrize("radius", [Span(29.9, 29.9), Span(0, 2e-6), Span(30.1, 30.100000000001)])
def test_a_witness_respects_the_radius_exactly(radius):
    a = 30 if radius.low else 1
    witness = find_witness(Region.of_state(a * 1j, 1e-6, radius), Knobs(k_max=400))
    assert all(radius.holds(end) and end >= DISC for end in modulus_span(witness.beta))


def test_a_range_of_gamma_that_holds_a_pole_is_unbounded_and_refuted():
    region, knobs = Region(Span(40, 50), Span(0.004, 0.005)), Knobs(k_max=600)
    pole = find_pole(region, knobs)
    assert (pole.k, pole.odd, pole.amplitude) == (315, 1, 50)
    (cell,) = cover(region, knobs)
    assert cell.bound(0).upper == math.inf and not cell.split()
    assert find_witness(region, knobs).error > 1
    far, near = (error_at(50, pole.radius, pole.gamma * (1 + e), knobs)[0] for e in (1e-9, 1e-13))
    assert near > 5 * far
    for other in (
        Region(region.alpha, region.gamma, Span(4, 9)),
        Region(region.alpha, Span(0, 0.0026)),
    ):
        assert find_pole(other, knobs) is None
    assert find_pole(region, Knobs(k_max=314)) is None


def test_amplitudes_down_to_zero_have_no_bound_and_a_witness():
    region, knobs = Region(Span(0, 1), Span(0, 0)), Knobs(k_max=20)
    assert prove(region, knobs, 1) == math.inf
    assert find_witness(region, knobs).error > 1e3


def test_a_region_inside_the_disc_is_empty():
    region, knobs = Region.of_state(3, 0.1, Span(0, DISC / 2)), Knobs(k_max=20)
    assert cover(region, knobs) == [] and find_witness(region, knobs) is None


def test_cells_can_be_sent_to_workers():
    cells = cover(Region.of_state(30, 1e-3), Knobs(k_max=300))
    assert pickle.loads(pickle.dumps(cells)) == cells


def test_the_least_k_max_is_proven_and_two_per_cent_less_is_refuted():
    region = Region.of_state(2700, 1e-6)
    least = least_k_max(region, 0, 1e-6)
    assert prove(region, Knobs(k_max=least), 1e-6) <= 1e-6
    assert find_witness(region, Knobs(k_max=int(0.98 * least))).error > 1e-6
    assert least_k_max(region, 0, 1e-9) is None


def test_the_least_cut_of_a_range_is_in_proportion_to_the_amplitude():
    region = Region(Span(1e3, 3e3), Span(0, 1e-6))
    least = least_k_max(region, 0, 1e-6)
    assert find_witness(region, Knobs(k_per_alpha=least)).error < 1e-6
    assert find_witness(region, Knobs(k_per_alpha=least * Fraction(97, 100))).error > 1e-6
