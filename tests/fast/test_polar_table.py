import cmath
import math
import tracemalloc

import numpy as np
import pytest

import fast
import reference
from fast import polar_table, series
from verify.geometry import Geometry


@pytest.fixture
def tables(monkeypatch):
    """The row counts of the tables that get built."""
    built, tabulate = [], polar_table._tabulate

    def spy(layout, rows):
        built.append(rows.size)
        return tabulate(layout, rows)

    monkeypatch.setattr(polar_table, "_tabulate", spy)
    return built


@pytest.fixture
def always_a_table(monkeypatch):
    monkeypatch.setattr(polar_table, "_OVERHEAD", -math.inf)


def scattered(alpha, gamma, count):
    beta = np.concatenate([*Geometry(alpha, gamma).points("wigner", count).values(), [0, np.nan]])
    return np.random.default_rng(0).permutation(beta)


def one_by_one(alpha, beta, gamma, monkeypatch):
    monkeypatch.setattr(series, "FEWEST_POINTS", math.inf)
    return fast.wigner(alpha, beta, gamma)


@pytest.mark.usefixtures("always_a_table")
@pytest.mark.parametrize(
    ("a", "gamma", "allowed"),
    [
        (2700, 1e-6, 2e-15),
        (1e6, -5e-11, 2e-15),
        (1e4, 1e-13, 2e-15),
        (30, 0.002, 2e-15),
        (0.01, 1, 2e-15),
        (2, -0.3, 2e-15),
        (5, 1.57, 1e-14),
        (10, 0.02, 1e-14),
    ],
)
def test_many_points_share_a_table_and_lose_nothing(a, gamma, allowed, tables, monkeypatch):
    alpha = cmath.rect(a, 1)
    beta = scattered(alpha, gamma, 200)
    values = fast.wigner(alpha, beta, gamma)
    assert len(tables) == 1
    assert np.isnan(values).sum() == 1
    expected = one_by_one(alpha, beta[:500], gamma, monkeypatch)
    np.testing.assert_allclose(values[:500], expected, rtol=0, atol=allowed)
    for point, value in zip(beta[:3].tolist(), values[:3].tolist(), strict=True):
        assert abs(reference.wigner(alpha, point, gamma, digits=18) - value) <= allowed


@pytest.mark.usefixtures("always_a_table")
def test_a_table_too_large_for_memory_is_built_in_bands(tables, monkeypatch):
    monkeypatch.setattr(polar_table, "_LARGEST_TABLE", 1536 * 100)
    beta = scattered(30, 0.003, 1000)
    values = fast.wigner(30, beta, 0.003)
    assert len(tables) > 1
    assert max(tables) <= 101
    expected = one_by_one(30, beta, 0.003, monkeypatch)
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize(("count", "expected"), [(60, 0), (5000, 1)])
def test_a_table_is_built_only_for_enough_points(count, expected, tables):
    assert np.nanmax(fast.wigner(2700, scattered(2700, 1e-6, count), 1e-6)) > 0.1
    assert len(tables) == expected


@pytest.mark.usefixtures("always_a_table")
@pytest.mark.parametrize("tol", [1e-2, 1e-6, 1e-10])
def test_a_table_meets_a_loose_tolerance(tol, tables):
    beta = scattered(2700, 1e-6, 200)
    errors = fast.wigner(2700, beta, 1e-6, tol=tol) - fast.wigner(2700, beta, 1e-6)
    assert len(tables) == 2
    assert 0 < np.nanmax(np.abs(errors)) <= tol


def test_points_where_no_order_counts():
    """Between the lobes of a bright cat the ladder is empty."""
    assert not fast.wigner(200, 100 * np.exp(1j * np.arange(1000)), 1.570796).any()


def test_the_empty_bands_of_a_ring_take_no_memory():
    beta = np.linspace(100, 7000, 300)
    expected = fast.wigner(7000, beta[::30], 1.0)
    tracemalloc.start()
    try:
        values = fast.wigner(7000, beta, 1.0, tol=1e-3)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100e6
    np.testing.assert_allclose(values[::30], expected, rtol=0, atol=1e-6)
