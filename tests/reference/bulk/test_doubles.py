"""D1 to D5 of docs/methods/bulk-doubles.md, against exact arithmetic."""

import math
import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

from reference.bulk import pairs, spline, tabulation, transform
from reference.bulk.chart import Chart, Locator
from reference.bulk.pairs import EPSILON, UNIT, Pair
from reference.precision import cis, working_bits

RING = Chart(
    step=2**-6, inner=5000, rows=64, twist=arb(3), shear=0.7, columns=64, stride=1, bits=256
)
DISC = replace(RING, inner=0, shear=0.0)
BRIGHT = replace(RING, inner=2**40, stride=2**36 + 1, shear=1e-9)


@pytest.fixture(autouse=True)
def precision():
    with working_bits(256):
        yield


def random_pairs(shape, seed):
    random = np.random.default_rng(seed)
    high = random.normal(size=shape) * 2.0 ** random.integers(-3, 3, shape)
    return Pair(high, high * UNIT * random.uniform(-1, 1, shape))


def balls(pair):
    return [arb(high) + low for high, low in zip(pair.high.flat, pair.low.flat, strict=True)]


@pytest.mark.parametrize(
    ("computed", "true"),
    [
        (pairs.add, operator.add),
        (pairs.multiply, operator.mul),
        (pairs.divide, operator.truediv),
        (lambda x, _: pairs.root(Pair(abs(x.high), x.low * np.sign(x.high))), None),
    ],
    ids=["add", "multiply", "divide", "root"],
)
def test_an_operation_on_pairs_errs_by_under_a_quarter_of_epsilon(computed, true):
    x, y = random_pairs(400, 1), random_pairs(400, 2)
    y.high[:50], y.low[:50] = -x.high[:50], x.low[:50] / 3
    result = computed(x, y)
    assert np.all(np.abs(result.low) <= UNIT * np.abs(result.high))
    for first, second, found in zip(balls(x), balls(y), balls(result), strict=True):
        value = true(first, second) if true else abs(first).sqrt()
        size = abs(first) + abs(second) if true is operator.add else abs(value)
        assert abs(found - value) < size * EPSILON / 4


def test_conversions_round_outwards():
    third = arb(1) / 3
    assert pairs.downward(third) < third < pairs.upward(third)
    assert pairs.upward(arb(1, 0.5)) >= 1.5 and pairs.upward(arb(2) ** -2000) > 0
    assert pairs.upward(arb.nan()) == math.inf
    assert abs(sum(map(arb, Pair.near(third))) - third) < third * EPSILON / 8
    middle, error = pairs.rounded(acb(third, third))
    assert error >= abs(acb(third, third) - middle).lower() > 0
    assert pairs.sum_above(np.array([1, UNIT / 2])) > 1 + arb(UNIT) / 2
    assert pairs.sum_above(np.array([1e-200]) ** 2) > arb(1e-200) ** 2


def test_a_whole_number_is_split_off_with_the_low_part():
    whole, rest = pairs.split_whole(Pair(np.array([2.0**50 + 0.5] * 2), np.array([0.1, -0.1])))
    assert (whole - 2**50).tolist() == [1, 0]
    assert rest == pytest.approx([-0.4, 0.4], abs=UNIT)


def test_the_transform_is_within_its_bound():
    modes = random_pairs((2, 32, 1), 3)
    given, found = (
        [acb(*parts) for parts in zip(balls(z.at(0)), balls(z.at(1)), strict=True)]
        for z in (modes, transform.synthesise(modes))
    )
    allowed = 5 * 5 * EPSILON * sum(map(abs, given))
    for j, value in enumerate(found):
        true = sum(z * cis(arb.pi() * j * n / 16) for n, z in enumerate(given))
        assert abs(value - true) < allowed


def slips(chart, unit, true_unit, z):
    """The error in x plus that in y of each point that is kept, and the bound."""
    locate = Locator(chart, acb(unit))
    cells, unplaced = locate(z)
    assert not len(unplaced) and len(cells.chosen)
    errors = []
    for n, row, s, column, t in zip(*(part.tolist() for part in cells), strict=True):
        assert 0 <= row < chart.rows and max(abs(s), abs(t)) <= 0.5
        beta = acb(true_unit) * complex(z[n])
        turns = (chart.twist.mid() + chart.shear * abs(beta) - beta.arg()) / (2 * arb.pi())
        x = abs(beta) / chart.step - chart.inner
        y = (turns * chart.stride + 0.5 - (arb(column) + 0.5 + t) / chart.columns).mid()
        errors.append(abs(x - row - 0.5 - s) + abs(y - (y + 0.5).floor()) * chart.columns)
    return errors, locate.slip


def on_grid(chart, count=150):
    x, y = np.random.default_rng(4).uniform(1, 63, (2, count))
    return np.array([chart.beta(*point) for point in zip(x, y, strict=True)])


@pytest.mark.parametrize(
    "chart",
    [RING, DISC, replace(RING, stride=12345), replace(RING, inner=2**22, stride=2**22), BRIGHT],
)
@pytest.mark.parametrize("unit", [1, -0.5 + 1e-30j])
def test_points_are_located_within_the_slip(chart, unit):
    errors, slip = slips(chart, unit, unit, on_grid(chart) / unit)
    assert all(error < slip for error in errors) and slip < 1e-12


@pytest.mark.parametrize(
    ("chart", "unit", "true_unit"),
    [
        (DISC, arb(1, 1e-12), 1 + 0.99e-12),
        (replace(RING, shear=1e4), arb(1, 1e-15), 1 + 2**-50),
        (DISC, acb(1, arb(0, 1e-12)), 1 + 0.99e-12j),
    ],
    ids=["scale", "shear", "twist"],
)
def test_the_slip_holds_every_unit_of_a_ball(chart, unit, true_unit):
    errors, slip = slips(chart, unit, true_unit, on_grid(chart, 20))
    assert all(error < slip for error in errors) and slip < 1e-6


def test_tiny_points_keep_their_angle():
    z = np.array([5e-324j, -1e-310 + 3e-310j, 1e-170 - 2e-170j, 1e-89j + 1e-320])
    errors, slip = slips(DISC, 1, 1, z)
    assert len(errors) == len(z) and all(error < slip for error in errors)


def test_the_slip_counts_each_rounding():
    """These are too small to be seen beside the others, so the sum is held to D3's."""
    locate = Locator(BRIGHT, acb(1))
    rows = BRIGHT.inner + BRIGHT.rows
    turns = rows * BRIGHT.step * BRIGHT.shear / (2 * math.pi)
    in_turns = 64 * EPSILON * (1 + turns) + 4 * UNIT * locate.near**3 / (2 * math.pi)
    total = 32 * EPSILON * (1 + 2 * rows) + in_turns * BRIGHT.columns * BRIGHT.stride + 2 * UNIT
    assert float(locate.slip) / total == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(
    "change",
    [
        {"twist": arb(3, 1e-3)},
        {"inner": 2**49},
        {"step": 2.0**-200},
        {"step": 2.0**200, "shear": 0},
    ],
)
def test_a_chart_beyond_the_hypotheses_has_no_slip(change):
    assert not Locator(replace(RING, **change), acb(1)).slip.is_finite()


@pytest.mark.parametrize("error", [0.01, math.pi])
def test_a_wrong_arctangent_places_no_point(error, monkeypatch):
    z, arctan2 = on_grid(RING, 20), np.arctan2
    monkeypatch.setattr(np, "arctan2", lambda y, x: arctan2(y, x) + error)
    cells, unplaced = Locator(RING, acb(1))(z)
    assert not len(cells.chosen) and len(unplaced) == len(z)


def test_only_points_well_on_the_grid_are_kept():
    chart, edge = replace(RING, stride=3), 64 * 2.0**-12
    kept = [(0.6, 9), (63.4, 9), (9, 1.1 * edge), (9, 64 - 1.1 * edge)]
    left = [(0.4, 9), (63.6, 9), (9, 0.9 * edge), (9, 64 - 0.9 * edge), (9, 100)]
    cells, _ = Locator(chart, acb(1))(np.array([chart.beta(*point) for point in kept + left]))
    assert cells.chosen.tolist() == [0, 1, 2, 3]


def weights(order, offset):
    """By the recursion of Cox and de Boor."""
    t, found = Fraction(offset) + Fraction(1, 2), [Fraction(1)]
    for degree in range(1, order):
        padded = [0, *found, 0]
        found = [
            ((t + degree - i) * padded[i] + (i + 1 - t) * padded[i + 1]) / degree
            for i in range(degree + 1)
        ]
    return np.array(found)


@pytest.mark.parametrize("orders", [(4, 6), (16, 32)])
def test_a_spline_is_evaluated_within_its_rounding(orders):
    random = np.random.default_rng(5)
    curve = spline.Spline(-random.uniform(0.5, 1, np.add(orders, 1)), orders)
    assert curve.largest == np.abs(curve.table).max()
    s, t = random.uniform(-0.5, 0.5, (2, 6))
    s[:2] = t[:2] = -0.5, 0.5
    values = curve(np.ones(6, int), s, np.zeros(6, int), t)
    table = np.vectorize(Fraction)(curve.table[1:, :-1])
    for value, down, across in zip(values, s, t, strict=True):
        true = weights(orders[0], down) @ table @ weights(orders[1], across)
        assert float(abs(Fraction(value) - true)) < curve.rounding() < 100 * UNIT


def test_the_rounding_of_a_cubic_spline_is_that_of_d4():
    """The outer weights are (½ ∓ t)³/6, and the inner ones 23/48 ∓ 5t/8 − t²/4 ± t³/2."""
    outer, inner = (4 / 48, 4 / 48), (23 / 48 + 5 / 16, 1 / 16 + 1 / 16)  # at ⌊p/2⌋ = 0 and 1
    places = enumerate([outer, outer, inner, inner])
    count = sum(low * (9 - place) + high * (12 - place) for place, (low, high) in places)
    rounding = spline.Spline(np.full((4, 4), 3.0), (4, 4)).rounding()
    assert float(rounding) / UNIT == pytest.approx(1.01 * 3 * (1 + 2 * count), rel=1e-12)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-9])
@pytest.mark.parametrize(("wave", "term"), [(3, 0), (-5, 0), (0, 4), (7, 3), (8, 1)])
def test_a_table_follows_a_mode_within_its_aliasing(wave, term, tolerance):
    samples, stride = np.zeros((16, 5), complex), 3
    samples[:, term] = np.exp(2j * np.pi * wave * np.arange(16) / 16)
    made = tabulation.tabulate(samples, stride, 2, tolerance)
    rows, columns = made.spline.cells
    assert rows == 13 * made.fineness

    random = np.random.default_rng(6)
    row, column = random.integers(rows, size=300), random.integers(columns, size=300)
    s, t = random.uniform(-0.5, 0.5, (2, 300))
    radial = np.exp(2j * np.pi * wave * (2 + (row + 0.5 + s) / made.fineness) / 16)
    angular = np.exp(2j * np.pi * term * ((column + 0.5 + t) / columns - 0.5))
    true = stride * (2 if term else 1) * ((radial.real if wave == 8 else radial) * angular).real
    error = np.abs(made.spline(row, s, column, t) - true).max()
    assert made.aliasing / 20 < error < made.aliasing
    assert made.rounding > 2**11 * EPSILON * stride * 16
