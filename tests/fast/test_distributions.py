"""What `husimi`, `log_husimi` and `wigner` have in common."""

import csv
import math
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fast
import reference
from fast import batches
from verify.geometry import Geometry

PEAK = {"husimi": 1 / math.pi, "wigner": 2 / math.pi}
each_function = pytest.mark.parametrize("name", ["husimi", "wigner"])
with (Path(__file__).parents[1] / "data" / "known-values.csv").open() as stream:
    KNOWN = list(csv.DictReader(stream))


@each_function
@pytest.mark.parametrize("row", KNOWN)
def test_known_values(name, row):
    alpha, beta = (complex(float(row[f"{z}_re"]), float(row[f"{z}_im"])) for z in ("alpha", "beta"))
    value = getattr(fast, name)(alpha, beta, float(row["gamma"]))
    assert value == pytest.approx(float(row[name]), abs=1e-14)


@each_function
@pytest.mark.parametrize(
    ("alpha", "beta", "gamma"),
    [
        (0, 0, 0),
        (0, 0.3 - 1j, 0.7),
        (1.5j, 0, -0.7),
        (5e-324, 0.5, 1.0),
        (1e-130, 0.5, 1.0),
        (0.7, 5e-324j, 1.0),
        (2700, 2700.3 + 0.2j, 0.0),
        (2700, 2700.3 + 0.2j, 5e-324),
        (2700, 2700.3 + 0.2j, -1e-310),
        (2700, 2700.3 + 0.2j, math.pi),
        (2700, -1156.95 - 2439.56j, -1e-6),
        (1e12, 1e12 + 0.5 + 1.7j, 1e-36),
        (3 + 1j, 2 - 1j, 1e22),
        (3 + 1j, 2 - 1j, -1.7976931348623157e308),
        (30, 30j, 12345.678),
    ],
)
def test_edges(name, alpha, beta, gamma):
    exact = getattr(reference, name)(alpha, beta, gamma, digits=18)
    assert abs(exact - float(getattr(fast, name)(alpha, beta, gamma))) <= 1e-14


doubles = st.floats(allow_nan=False, allow_infinity=False)
# From 1e5 to 1e8 a wrapped state is answered too, but takes up to seconds.
amplitudes = st.builds(complex, doubles, doubles).filter(
    lambda z: not 1e5 < math.hypot(z.real, z.imag) < 1e8
)


@each_function
@settings(max_examples=8 * settings().max_examples)
@given(amplitudes, st.none() | st.builds(complex, doubles, doubles), doubles)
def test_any_doubles_give_a_value_in_range(name, alpha, beta, gamma):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", fast.AccuracyWarning)
        value = getattr(fast, name)(alpha, alpha if beta is None else beta, gamma)
        logarithm = fast.log_husimi(alpha, alpha if beta is None else beta, gamma)
    assert (0 if name == "husimi" else -PEAK[name]) <= value <= PEAK[name] * (1 + 1e-9)
    assert logarithm <= -math.log(math.pi) + 1e-9


@each_function
def test_a_coherent_state_of_any_size(name):
    assert getattr(fast, name)(1e300 + 1e300j, 1e300 + 1e300j, 0) == pytest.approx(PEAK[name])


@each_function
def test_a_state_past_the_reach_of_doubles_warns_only_where_it_lies(name):
    assert getattr(fast, name)(1e40, 2e40, 0.1) == 0
    with pytest.warns(fast.AccuracyWarning, match="past the reach of doubles"):
        getattr(fast, name)(1e40, 1e40, 0.1)


@each_function
def test_a_tolerance_that_cannot_be_met_warns_the_caller(name):
    function, point = getattr(fast, name), (2700, -1156.95 + 2439.56j, 1e-6)
    with pytest.warns(fast.AccuracyWarning, match="cannot meet tol=1e-19") as caught:
        value = function(*point, tol=1e-19)
    assert caught[0].filename == __file__
    assert value == function(*point)
    assert function(*point, tol=1e-14) == pytest.approx(value, abs=1e-14)


@each_function
@pytest.mark.parametrize("tol", [0, -1e-9, math.nan, math.inf, "1e-9"])
def test_a_bad_tolerance(name, tol):
    with pytest.raises(ValueError, match="tol must be a positive number"):
        getattr(fast, name)(1, 1, 1, tol=tol)


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        (("1", 1, 1), TypeError, "alpha must hold numbers, not str"),
        ((1, None, 1), TypeError, "beta must hold numbers"),
        ((1, 1, 1j), TypeError, "gamma must hold real numbers"),
        (([1, 2], [1, 2, 3], 1), ValueError, r"do not broadcast together: \(2,\), \(3,\) and \(\)"),
    ],
)
def test_bad_arguments(arguments, kind, message):
    with pytest.raises(kind, match=message):
        fast.wigner(*arguments)


@pytest.mark.parametrize("name", ["husimi", "log_husimi", "wigner"])
@pytest.mark.parametrize("state", [(2700, 1e-6), (3, 0.4), (3, 0.0), (40, 1.0)])
@pytest.mark.parametrize("argument", range(3))
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_what_is_not_finite_gives_nan_in_its_place_alone(name, state, argument, bad):
    beta = Geometry(*state).sample("husimi", "flanks", 7)
    arrays = [np.full(7, complex(state[0])), beta, np.full(7, state[1])]
    expected = getattr(fast, name)(*arrays)
    arrays[argument][3], expected[3] = bad, math.nan
    np.testing.assert_allclose(getattr(fast, name)(*arrays), expected, rtol=1e-13, atol=1e-16)


@each_function
def test_broadcasting_across_batches(name, monkeypatch):
    function = getattr(fast, name)
    alpha = np.array([0, 2, 1j, 2], np.complex64)[:, None, None]
    beta = np.asfortranarray(np.arange(6).reshape(2, 3)).T[::-1]
    gamma = [0.3, -7.0]
    expected = np.vectorize(function)(alpha, beta, gamma)
    monkeypatch.setattr(batches, "_BATCH", 7)
    values = function(alpha, beta, gamma)
    assert (values.shape, values.dtype) == ((4, 3, 2), np.float64)
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-15)


@each_function
def test_scalars_empty_arrays_and_fractions(name):
    function = getattr(fast, name)
    assert isinstance(function(1, 1, 1), np.float64)
    assert function(1, np.empty((0, 3)), 1).shape == (0, 3)
    assert function(Fraction(3, 2), [1], Fraction(1, 4)) == function(1.5, 1, 0.25)


@each_function
@pytest.mark.parametrize("state", [(2700, 1e-6), (3, 0.4)])
def test_results_do_not_depend_on_the_threads(name, state, monkeypatch):
    beta = Geometry(*state).sample(name, "flanks", 70_000)

    def values(_=None):
        return getattr(fast, name)(state[0], beta, state[1])

    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    alone = values()
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 3)
    with ThreadPoolExecutor(2) as callers:
        for together in callers.map(values, range(2)):
            np.testing.assert_array_equal(together, alone)
