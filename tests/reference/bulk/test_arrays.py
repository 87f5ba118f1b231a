"""`reference.enclose` as a user meets it."""

import csv
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb

import reference
from reference import bulk, driver
from tests.support.models import assert_holds
from tests.support.regimes import EXAMPLE

DATA = Path(__file__).parents[2] / "data"
AXIS = np.linspace(-5, 5, 60)
GRID = AXIS + 1j * AXIS[:, np.newaxis]


@pytest.fixture
def single_balls(monkeypatch):
    """The points that went to single balls."""
    points, evaluate = [], driver.evaluate

    def counted(function, alpha, beta, gamma, **options):
        points.append(beta)
        return evaluate(function, alpha, beta, gamma, **options)

    monkeypatch.setattr(driver, "evaluate", counted)
    return points


@pytest.mark.parametrize("function", ["husimi", "wigner"])
@pytest.mark.parametrize("noise", [{}, {"loss": "0.1", "thermal": 0.5, "efficiency": 0.9}])
def test_many_points_share_a_model(function, noise, single_balls):
    midpoints, radii = reference.enclose(function, 1 + 2j, GRID, "pi/5", **noise)
    assert not single_balls
    assert midpoints.shape == radii.shape == GRID.shape
    assert midpoints.dtype == radii.dtype == np.float64
    assert radii.max() <= 1e-13
    some = np.s_[3::14, 5::12]
    assert_holds(function, (1 + 2j, "pi/5", noise), GRID[some], midpoints[some], radii[some])


@pytest.mark.parametrize(("atol", "count"), [(1e-13, 3), (1e-16, 400)])
def test_few_points_or_the_last_digit_take_single_balls(atol, count, single_balls):
    betas = GRID.reshape(-1)[1500 : 1500 + count]
    midpoints, radii = reference.enclose("husimi", 1.5, betas, 0.3, atol=atol)
    assert len(single_balls) == count
    assert radii.max() <= atol
    assert_holds("husimi", (1.5, 0.3, {}), betas[::50], midpoints[::50], radii[::50])


@pytest.mark.parametrize("count", [4, 3600])
def test_a_point_that_is_not_finite_gives_nan_in_its_place(count):
    betas = GRID.reshape(-1)[:count].copy()
    betas[:3] = math.nan, complex(1, math.inf), -math.inf
    for result in reference.enclose("wigner", 1, betas, 0.3):
        assert np.isnan(result[:3]).all()
        assert np.isfinite(result[3:]).all()


def test_every_layout_of_an_array_gives_the_same_values():
    whole = reference.enclose("husimi", 1, GRID, 0.3)[0]
    masked = np.ma.masked_where(GRID.real > 4, GRID)
    assert np.array_equal(reference.enclose("husimi", 1, GRID.T, 0.3)[0], whole.T)
    assert np.array_equal(reference.enclose("husimi", 1, GRID.tolist(), 0.3)[0], whole)
    found = reference.enclose("husimi", 1, masked, 0.3)[0]
    assert np.array_equal(found, np.where(masked.mask, np.nan, whole), equal_nan=True)
    few = reference.enclose("husimi", 1, GRID[:2, :3].T * 0.2, 0.3)[0]
    assert np.array_equal(few, reference.enclose("husimi", 1, GRID[:2, :3] * 0.2, 0.3)[0].T)


@pytest.mark.parametrize("betas", [1, 0.5j, [], np.empty((0, 3)), np.ones((1, 2), np.float32)])
def test_the_result_has_the_shape_of_the_points(betas):
    midpoints, radii = reference.enclose("wigner", 1, betas, 0.3)
    assert midpoints.shape == radii.shape == np.shape(betas)
    assert np.all(radii <= 1e-13)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"function": "W"}, "function"),
        ({"atol": 1e-17}, "atol"),
        ({"atol": math.nan}, "atol"),
        ({"atol": "small"}, "atol"),
        ({"betas": ["1+2i"]}, "betas"),
        ({"betas": [Fraction(1, 3)]}, "betas"),
        ({"betas": [[1, 2], [3]]}, "betas"),
        ({"betas": [2**53 + 1]}, "betas"),
        ({"betas": [2**53 + 1, 0.5j]}, "betas"),
        ({"betas": [[-(2**53) - 1], [math.nan]]}, "betas"),
        ({"betas": np.ma.array([2**53 + 1, 0], mask=[False, True])}, "betas"),
        ({"loss": -1}, "loss"),
        ({"gamma": arb(0.3, 1e-9)}, "too wide"),
        ({"gamma": arb(0.3, 1e-9), "betas": GRID}, "too wide"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, cause):
    given = {"function": "wigner", "alpha": 1, "betas": [1], "gamma": 0.3} | change
    with pytest.raises(reference.InputError, match=cause):
        reference.enclose(**given)


@pytest.mark.parametrize(("alpha", "count"), [(1e4, 10**6), (1e15, 1)])
def test_work_past_the_budget_is_refused_before_any_ball(alpha, count, single_balls):
    with pytest.raises(reference.BudgetError, match="budget"):
        reference.enclose("wigner", alpha, np.full(count, 0.9 * alpha), 0.3)
    assert not single_balls
    assert bulk.model_seconds("wigner", alpha, 0.3, count) == math.inf


def test_a_model_of_the_papers_example_holds_the_known_values():
    alpha, _, gamma = EXAMPLE
    model = bulk.build_model("wigner", alpha, gamma)
    with (DATA / "known-values.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if _number(row, "alpha") == alpha]
    rows = [row for row in rows if float(row["gamma"]) == gamma]
    midpoints, radii = model.enclose([_number(row, "beta") for row in rows])
    assert rows
    assert radii.max() < 1e-14
    for row, middle, radius in zip(rows, midpoints, radii, strict=True):
        error = abs(Fraction(row["wigner"]) - Fraction(middle))
        assert error <= Fraction(radius) + Fraction("1e-22")


def _number(row, name):
    return complex(float(row[f"{name}_re"]), float(row[f"{name}_im"]))
